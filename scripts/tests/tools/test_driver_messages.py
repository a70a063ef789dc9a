# SPDX-License-Identifier: GPL-2.0-only
"""driver-messages.rst shows every message that the drivers can log, and no other."""

from __future__ import annotations

import re
import unittest
from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
PAGE = (TOP / "Documentation/driver-messages.rst").read_text()
MODULES = {"panel": "panel-cmo", "backlight": "max8759-backlight"}

C_STRING = r'"(?:[^"\\]|\\.)*"'
# The drivers use only a few of these functions, but a new message may use any of them.
LOG_CALL = re.compile(
    r"\b(?P<function>(?:dev|pr|drm)_(?:emerg|alert|crit|err|warn|WARN|notice|info)\w*|printk\w*)"
    rf'\((?P<arguments>(?:{C_STRING}|[^";])*)\);')
CONVERSION = re.compile(r"(%\d*(?:pOF|ph|l*[dux]|s))")
# This is what a conversion can print, by its last letter.
PRINTED = {
    "d": r"-?\d+",
    "u": r"\d+",
    "x": r"[0-9a-f]+",
    "h": r"[0-9a-f ]+",
    "F": r"/\S+",
    "s": r".*",
}
# A %s that stands for anything would let this format pass for every other "cannot get" message.
NARROWER_PATTERNS = {"cannot get %s": r"cannot get \w+-supply"}

# The kernel puts one of these in front of the driver's own text.
LOGGED_LINE = re.compile(
    r"(?P<module>panel-cmo|max8759-backlight) \S+: (?:error (?P<error>-E[A-Z]+): )?(?P<text>.*)")
DEFERRED_LINE = re.compile(r"platform \S+: deferred probe pending: (?P<module>\S+): (?P<text>.*)")


@dataclass(frozen=True)
class Line:
    """A line of the kernel log, as the page shows it."""

    module: str
    error: str | None
    text: str


@dataclass(frozen=True)
class Message:
    """A call in a driver that writes to the kernel log."""

    module: str
    # This is a pattern for the error that dev_err_probe() prints, or None for another function.
    error: str | None
    format: str
    # These are the strings among the arguments, such as "open lamp".
    variants: tuple[str, ...]

    def pattern(self):
        """Return a regular expression for the texts that the format can give."""
        if self.format in NARROWER_PATTERNS:
            return NARROWER_PATTERNS[self.format]
        pattern = ""
        for part in CONVERSION.split(self.format):
            if CONVERSION.fullmatch(part):
                pattern += PRINTED[part[-1]]
            else:
                pattern += re.escape(part)
        return pattern

    def can_print(self, line):
        if line.module != self.module or not re.fullmatch(self.error or "", line.error or ""):
            return False
        return re.fullmatch(self.pattern(), line.text) is not None


def c_strings(source):
    """Return the value of each string in some C source. Adjacent strings count as one."""
    values = []
    for adjacent in re.findall(rf"(?:{C_STRING}\s*)+", source):
        value = "".join(string[1:-1] for string in re.findall(C_STRING, adjacent))
        values.append(value.replace('\\"', '"').removesuffix("\\n"))
    return values


def expand_string_macros(source):
    """Return the source with each macro that is defined as a string replaced by that string."""
    for name, string in re.findall(rf"#define (\w+)\s+({C_STRING})\n", source):
        source = re.sub(rf"\b{name}\b", string, source)
    return source


def error_pattern(call):
    """Return a pattern for the error that a call prints before its text, or None."""
    if not call["function"].endswith("_probe"):
        return None
    error = call["arguments"].split(",")[1].strip()
    if error.startswith("-E"):
        return error
    return r"-E\w+"


def messages_in(source, module):
    messages = []
    for call in LOG_CALL.finditer(expand_string_macros(source)):
        format_string, *variants = c_strings(call["arguments"])
        messages.append(Message(module, error_pattern(call), format_string, tuple(variants)))
    return messages


def driver_messages():
    messages = []
    for directory, module in MODULES.items():
        for file in sorted((TOP / "drivers" / directory).glob("*.[ch]")):
            messages += messages_in(file.read_text(), module)
    return messages


def lines_in(page):
    """Return the kernel log lines in a page's literal blocks."""
    lines = []
    for text in re.findall(r"(?m)^    (\S.*)", page):
        if logged := LOGGED_LINE.fullmatch(text):
            lines.append(Line(logged["module"], logged["error"], logged["text"]))
        elif deferred := DEFERRED_LINE.fullmatch(text):
            lines.append(Line(deferred["module"], "-EPROBE_DEFER", deferred["text"]))
    return lines


def missing_from(page, messages):
    """Return the formats, and the strings among their arguments, that the page does not show."""
    lines = lines_in(page)
    missing = []
    for message in messages:
        shown = [line.text for line in lines if message.can_print(line)]
        if not shown:
            missing.append(message.format)
            continue
        for variant in message.variants:
            if not any(variant in text for text in shown):
                missing.append(variant)
    return missing


def left_over_in(page, messages):
    """Return the page's lines that none of the messages can print."""
    return [line.text for line in lines_in(page)
            if not any(message.can_print(line) for message in messages)]


def strings_of_function(file, name):
    """Return the strings in the body of one of the panel driver's functions."""
    source = (TOP / "drivers/panel" / file).read_text()
    body = re.search(rf"(?s)\b{name}\([^;{{]*\n\{{\n(.*?)\n\}}\n", source)[1]
    return c_strings(body)


class DriverMessages(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.messages = driver_messages()

    def test_page_has_every_message(self):
        self.assertEqual(missing_from(PAGE, self.messages), [])

    def test_drivers_have_every_message_of_the_page(self):
        self.assertEqual(left_over_in(PAGE, self.messages), [])

    def test_table_has_exactly_the_reasons_for_a_missing_edid(self):
        reasons = set(strings_of_function("edid.c", "cmo_edid_problem_text")) - {"no problem"}
        reasons.add(strings_of_function("mode.c", "cmo_refuse_without_timing")[0])
        first_column = "".join(re.findall(r"(?m)^   \* - (.*)", PAGE))
        self.assertEqual(set(re.findall(r"``(.*?)``", first_column)), reasons)

    def test_page_has_every_reason_to_refuse_an_edid(self):
        reasons = strings_of_function("edid.c", "cmo_edid_why_not_lvds")
        reasons.append(strings_of_function("identify.c", "cmo_model_of_edid")[0])
        shown = re.findall(r"refused: EDID .* has (.*)", PAGE)
        self.assertCountEqual(shown, reasons)

    def test_new_message_is_noticed(self):
        source = """#define NAME "cmo,new"
            dev_warn_once(dev, NAME " is %u; too big\\n",
                          value);"""
        messages = self.messages + messages_in(source, "panel-cmo")
        self.assertEqual(missing_from(PAGE, messages), ["cmo,new is %u; too big"])

    def test_removal_of_any_message_is_noticed(self):
        """This fails if the page's lines for one message also fit the format of another."""
        for removed in self.messages:
            with self.subTest(removed.format):
                others = [message for message in self.messages if message != removed]
                self.assertNotEqual(left_over_in(PAGE, others), [])
