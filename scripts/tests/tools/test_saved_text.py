# SPDX-License-Identifier: GPL-2.0-only
"""Whatever --install saves loads again as the same request, and a person can edit the file."""

import contextlib
import io
import random
import unittest
from dataclasses import fields, replace

from cmo_overlay import Refused
from cmo_overlay.arguments import parse_command_line
from cmo_overlay.connector.steps import describe_panel
from cmo_overlay.request import PANEL_FIELDS, UNSAVED_FIELDS, File, Request, flag_of
from cmo_overlay.system import saved
from cmo_overlay.system.boot.detect import BY_NAME

MODELINE = 'Modeline "1368x768_60.00"   85.25  1368 1440 1576 1784  768 771 781 798 -hsync +vsync'
COMMENT = "# 1368x768 59.88 Hz (CVT) hsync: 47.79 kHz; pclk: 85.25 MHz"
NAMES = ("gpio@30230000:30", "/soc/panel@0", "&lcd_3v3", "none", "Pänel 1", "a=b")
# Each saved option has its values here. A switch has None.
VALUES = {
    **dict.fromkeys(("dtb", "replace", "model", "rail", "power_gpio", "backlight",
                     "backlight_gpio", "inverter_bus", "bridge_bus", "bridge_gpio"), NAMES),
    **dict.fromkeys(("ddc", "pwm"), (*NAMES, None)),
    **dict.fromkeys(("swap_links", "adapter", "power_active_low", "pwm_inverted"), (None,)),
    **dict.fromkeys(("signal_on_delay", "backlight_on_delay", "backlight_off_delay",
                     "vcc_off_time"), ("0", "1", "450 ms", "10000")),
    **dict.fromkeys(("lvds", "dsi", "pclk_sample"), ("0", "1")),
    "modeline": (MODELINE, f"{COMMENT}\n{MODELINE}", f"{MODELINE} # mine", f"\t{COMMENT}\n\n| 1"),
    "board": ("pi4", "IMX6Q"), "boot": ("file", "armbian"), "links": ("1", "2"),
    "mapping": ("vesa-24", "JEIDA-18"), "clock": ("10", "69.3", "148.501", "655.35"),
    "size": ("1x1", "344x194"), "rotation": ("0", "270"), "vcc": ("1.8", "3,3", "12.345", "24"),
    "fex_pins": ("use", "ignore"), "pwm_hz": ("50", "100000"), "lanes": ("2", "4"),
    "bridge_address": ("2c", "0x2D"),
}
FILE_FIELDS = ("edid", "timing", "with_")
AWKWARD = ("#", " # x", "|", "  | y", "\n", "\n\n", "\r\n", "\r", "\f", "\x85",
           "\N{LINE SEPARATOR}", "\ufeff", "\0", "\udcff", "--install", "\n--adapter", "\nformat 1",
           "'", '"', "\\", "=", " ", "\t", "text")
TIMING = "--timing t.txt\n  | clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790\n"


def parse(*arguments):
    return parse_command_line(arguments, list(BY_NAME))


def saved_fields(request):
    return {field.name: getattr(request, field.name) for field in fields(request)
            if field.name not in UNSAVED_FIELDS}


def awkward_text(chance):
    return "".join(["x", *chance.choices(AWKWARD, k=5), "x"])


class RoundTrip(unittest.TestCase):
    def test_table_has_every_option(self):
        self.assertEqual({*VALUES, *FILE_FIELDS}, set(saved_fields(Request())))

    def test_every_option_loads_as_it_was_given(self):
        chance = random.Random(1)
        others = [name for name in VALUES if name not in PANEL_FIELDS]
        for _ in range(200):
            arguments = []
            for name in (chance.choice(["model", "modeline"]), *chance.sample(others, 12)):
                value = chance.choice(VALUES[name])
                arguments.append(flag_of(name) if value is None else f"{flag_of(name)}={value}")
            request = parse(*arguments)
            self.assertEqual(saved_fields(saved.parse(saved.as_bytes(request))),
                             saved_fields(request), arguments)

    def test_awkward_text_is_saved_faithfully_or_refused(self):
        chance = random.Random(1)
        kept = 0
        for _ in range(500):
            text = awkward_text(chance)
            file = File(chance.choice([None, "-", awkward_text(chance)]), text)
            name, value = chance.choice([("timing", file), ("edid", file), ("with_", (file, file)),
                                         ("modeline", text), ("power_gpio", text)])
            try:
                first = saved.as_saved(Request(**{name: value}))
            except Refused as refusal:
                self.assertIn("cannot be saved", str(refusal))
                continue
            kept += 1
            self.assertEqual(saved_fields(saved.parse(saved.as_bytes(first))), saved_fields(first))
            self.assertEqual([flag for flag in saved_fields(first) if getattr(first, flag)], [name])
        self.assertGreater(kept, 300)

    def test_modeline_with_the_comment_of_cvt(self):
        request = saved.as_saved(parse("--modeline", f"{COMMENT}\n{MODELINE}"))
        as_1_4_saved_it = saved.parse(f"format 1\n--modeline {COMMENT} {MODELINE}\n".encode())
        for loaded in (request, as_1_4_saved_it):
            self.assertEqual(describe_panel(loaded).timing.clock_hz, 85_250_000)


class EmptyValues(unittest.TestCase):
    def test_each_option_refuses_one(self):
        for flag in (*map(flag_of, (*VALUES, *FILE_FIELDS)), "--root", "-o", "--lamp-gpio"):
            for arguments in ((flag, ""), (flag, " "), (f"{flag}=",)):
                with self.subTest(arguments), contextlib.redirect_stderr(io.StringIO()) as said:
                    with self.assertRaises(SystemExit) as status:
                        parse(*arguments, "--install")
                    self.assertEqual(status.exception.code, 2)
                    self.assertIn(f"{flag} has an empty value", said.getvalue())


class EditedByHand(unittest.TestCase):
    def load(self, text):
        return replace(saved.parse(text.encode()), named=frozenset())

    def test_what_works(self):
        plain = f"format 2\n{TIMING}--mapping vesa-24\n--adapter\n"
        for old, new in (("\n", "\r\n"), ("\n", "\n\n  # a comment\n"), ("format", "\ufeffformat"),
                         ("--mapping ", "  --mapping\t"), ("--mapping ", "--mapping="),
                         ("vesa-24", "'vesa-24'  # was jeida-18"),
                         ("--adapter", "--adapter # 5 V")):
            self.assertEqual(self.load(plain.replace(old, new)), self.load(plain), new)

    def test_errors_name_the_line(self):
        for line in ("--maping vesa-24", "--mapping vesa", "--power-gpio", "mapping vesa-24",
                     "--help", "--version", "--uninstall", "--root /mnt", "--with fix.dtso",
                     "--model n141i1-l03", "--adapter yes", "--tim x", "--modeline"):
            with self.subTest(line), self.assertRaisesRegex(Refused, "^line 6: "):
                self.load(f"# mine\nformat 2\n{TIMING}\n{line}\n")
