# SPDX-License-Identifier: GPL-2.0-only
"""Read what a text says about the panel's power: its delays, and rows that are only quoted."""

from __future__ import annotations

import re

from ... import Refused
from ..delays import MAX_DELAY_MS, Delay
from .arithmetic import evaluate_c
from .clean import simplify_characters

# panel-simple and Rockchip's kernel name each delay after the DRM callback that waits for it.
CALLBACK_NAMES = {
    Delay.SIGNAL_ON: "prepare",
    Delay.BACKLIGHT_ON: "enable",
    Delay.BACKLIGHT_OFF: "disable",
    Delay.VCC_OFF: "unprepare",
}
# Rockchip's driver waits for these after "prepare", and also before the signal starts.
MORE_BEFORE_THE_SIGNAL = ("reset", "init")

# ".delay = { .prepare = 30, .enable = 450 }" or ".delay.enable = 450"
DELAY_MEMBERS = re.compile(r"\.delay\s*=\s*\{[^{}]{0,1000}|\.delay\.[^,;{}]{0,200}")
# ".enable = 450"
MEMBER = re.compile(r"\.(?P<name>\w+)\s*=(?!\s*\{)(?P<value>[^,;]*)")
# "enable-delay-ms = <450>" or "cmo,vcc-off-time-ms = <1000>"
DELAY_PROPERTY = re.compile(
    r"(?<![\w,-])(?P<name>[a-z,-]{1,40}-ms)\s*=\s*<(?P<value>[^<>]{0,200})>")

VOLTAGE = re.compile(r"""
    volt                                        # "supply voltage", "regulator-min-microvolt"
    | (?<![a-z\d.])\d\d?v\d                     # "vcc_3v3"
    | (?<![a-z\d.])\d\d?(?:[.,]\d{1,3})?        # "5v", "4.5,5.0,5.5,v"
      [-\s,;|")]{0,12} v(?:dc)?\b
      (?![:=-]|\.\d|\s(?:active|total|sync|front|back|blank))
    | \b(?:vcc|vdd|vled|vin)\b.{0,40}?\d[.,]\d  # "vdd (v) 4.5 5.0 5.5"
""", re.VERBOSE)
# A row of a datasheet's power sequence: "vdd to signal t2 30 - 50 ms", "t5 200 - - ms".
DELAY_ROW = re.compile(r"""
    ^(?![^\n]*(?:period|cycle|total|frame|vertical|horizontal))
    (?=.{0,200}$)
    .*\b(?:t\d\d?|vcc|vdd|power|signal|backlight|lamp)\b
    .*\d [-\s,;|")]{0,12} (?:ms|msec|s|sec)\b
""", re.VERBOSE)
MAX_QUOTED_LENGTH = 80


def find_written_delays(text: str) -> list[tuple[str, str]]:
    """Return the name and the value of each delay. A member gets the name of its property."""
    written = [(found["name"], found["value"]) for found in DELAY_PROPERTY.finditer(text)]
    for members in DELAY_MEMBERS.findall(text):
        for found in MEMBER.finditer(members):
            written.append((f"{found['name']}-delay-ms", found["value"]))
    return written


def longest_ms(written: list[tuple[str, str]], name: str) -> int:
    """Return the longest delay of this name, which is the safe one, or 0 if there is none."""
    values = [evaluate_c(name, value) for other_name, value in written if other_name == name]
    return max(values, default=0)


def read_delays(text: str) -> dict[Delay, int]:
    """Return the delays that a text states, in ms. One that the driver cannot take is refused."""
    written = find_written_delays(text)
    delays = {}
    for delay, callback in CALLBACK_NAMES.items():
        ms = longest_ms(written, f"{callback}-delay-ms")
        if delay is Delay.SIGNAL_ON:
            ms += sum(longest_ms(written, f"{step}-delay-ms") for step in MORE_BEFORE_THE_SIGNAL)
        ms = max(ms, longest_ms(written, delay.property_name))

        if ms > MAX_DELAY_MS:
            raise Refused(f"the {callback} delay is {ms} ms, but the limit is {MAX_DELAY_MS} ms.\n"
                          "Check that it is in milliseconds, and correct it in the text.")
        if ms:
            delays[delay] = ms
    return delays


def shortened(line: str, position: int) -> str:
    """Return a line, or if it is long, the part of it around a position."""
    if len(line) <= MAX_QUOTED_LENGTH:
        return line
    start = max(position - MAX_QUOTED_LENGTH // 2, 0)
    return f"...{line[start:start + MAX_QUOTED_LENGTH]}..."


def find_rows(pattern: re.Pattern[str], pasted: str) -> list[str]:
    """Return the lines that have this pattern, as the user wrote them. Comments count too."""
    rows = []
    for line in pasted.splitlines():
        mention = pattern.search(simplify_characters(line))
        if mention:
            words = shortened(line, mention.start()).split()
            rows.append("".join(filter(str.isprintable, " ".join(words))))
    return list(dict.fromkeys(rows))


def find_voltage_rows(pasted: str) -> list[str]:
    return find_rows(VOLTAGE, pasted)


def find_delay_rows(pasted: str) -> list[str]:
    return find_rows(DELAY_ROW, pasted)
