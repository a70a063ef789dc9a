# SPDX-License-Identifier: GPL-2.0-only
"""What a pasted text states besides the timing, and figures that are written as arithmetic."""

import re
import unittest

from cmo_overlay import Refused
from cmo_overlay.panel.delays import Delay
from cmo_overlay.panel.mappings import DataMapping
from cmo_overlay.panel.timing_text.reader import read_timing

# The totals are 1440 and 823.
MODE = """static const struct drm_display_mode mode = {
    .clock = %s,
    .hdisplay = 1280, .hsync_start = 1280 + 48, .hsync_end = (1280 + 48) + 32,
    .htotal = 1280
        + 2 * (48 + 32),
    .vdisplay = 800, .vsync_start = 803, .vsync_end = 809, .vtotal = 823,
};
"""
ENTRY = MODE % 71000 + "static const struct panel_desc panel = { .modes = &mode, %s };"
NODE = """panel { %s
    panel-timing { clock-frequency = <%s>; hactive = <1280>; htotal = <1440>;
                   vactive = <800>; vtotal = <823>; };
};"""
TOTALS = "hactive=1280 htotal=1440 vactive=800 vtotal=823"


def delays(text):
    stated = read_timing(text).delays_ms
    return [stated.get(delay) for delay in (Delay.SIGNAL_ON, Delay.BACKLIGHT_ON,
                                            Delay.BACKLIGHT_OFF, Delay.VCC_OFF)]


class Arithmetic(unittest.TestCase):
    def test_clock_is_worked_out(self):
        for text, khz in (
            (MODE % "(1280 + 48 + 32 + 80) * (800 + 3 + 6 + 14) * 60 / 1000", 71107),
            (MODE % "(1280 + 160) *\n\t(800 + 23) * 60 / 1000 /* kHz */", 71107),
            (MODE % "142000 / 2", 71000),
            (MODE % "71.1 * 1000", 71100),
            (MODE % "71999 / 1000 * 1000", 71000),
            (MODE % "71000000UL / 1000", 71000),
            (MODE % "((71000))", 71000),
            (MODE.replace(".clock", ".pixclock") % "KHZ2PICOS(142000 / 2)", 71000),
            (NODE % ("", "(142000000 / 2)"), 71000),
            (f"clock=141/2 MHz {TOTALS}", 70500),
            (f"#define LCD_CLOCK (1440 * 823 * 60)\n{TOTALS}", 71107),
        ):
            with self.subTest(text):
                timing = read_timing(text).timing
                self.assertEqual((timing.clock_hz, timing.h.total), (khz * 1000, 1440))

    def test_anything_else_is_refused_and_quoted(self):
        for expression in ("71000 * SCALE", "DIV_ROUND_UP(71000000, 1000)", "142000 >> 1",
                           "71000 / 0", "9 ** 9 ** 9", "1 - 71000", "(71000", "KHZ * 71"):
            with self.subTest(expression):
                with self.assertRaisesRegex(Refused, f"clock is '{re.escape(expression.lower())}"):
                    read_timing(MODE % expression)


class ClockLimits(unittest.TestCase):
    def test_three_cells_are_the_limits(self):
        in_c = MODE.replace(".clock", ".pixelclock") % "{ 60 * 1000000, 71000000, 160000000 / 2 }"
        for text in (in_c, NODE % ("", "60000000 71000000 80000000"), f"clock 60 71 80 {TOTALS}"):
            self.assertEqual(read_timing(text).clock_limits, (60_000_000, 80_000_000))
        self.assertFalse(read_timing(MODE % 71000).clock_limits.exist)

    def test_typical_clock_outside_them_is_refused(self):
        with self.assertRaisesRegex(Refused, "typical clock is 71 MHz.* 72 to 80 MHz"):
            read_timing(NODE % ("", "72000000 71000000 80000000"))


class Delays(unittest.TestCase):
    def test_entry_of_panel_simple(self):
        members = ".prepare = 30, /* t2 */\n.enable = 400 + 50,\n.disable = 400, .unprepare = 1000"
        self.assertEqual(delays(ENTRY % f".delay = {{ {members} }},"), [30, 450, 400, 1000])
        self.assertEqual(delays(ENTRY % ".delay.unprepare = 900,"), [None, None, None, 900])
        self.assertEqual(delays(ENTRY % ".enable = 1, .prepare = 1"), [None] * 4)

    def test_rockchips_properties(self):
        properties = ("prepare-delay-ms = <20>; reset-delay-ms = <0x0a>; init-delay-ms = <5>; "
                      "enable-delay-ms = <300>; disable-delay-ms = <20>; "
                      "unprepare-delay-ms = <0x3e8>; post-pwm-on-delay-ms = <999>;")
        self.assertEqual(delays(NODE % (properties, 71000000)), [35, 300, 20, 1000])

    def test_the_drivers_own_properties(self):
        self.assertEqual(delays(NODE % ("cmo,vcc-off-time-ms = <900>;", 71000000))[3], 900)

    def test_of_two_values_the_longer_counts(self):
        twice = "enable-delay-ms = <450>; enable-delay-ms = <20>;"
        self.assertEqual(delays(NODE % (twice, 71000000))[1], 450)

    def test_refusals(self):
        for value, reason in (("10001", "10001 ms.* 10000 ms"), ("T5_MS", "'t5_ms'"),
                              ("-1", "'-1'")):
            with self.subTest(value), self.assertRaisesRegex(Refused, reason):
                read_timing(ENTRY % f".delay = {{ .enable = {value} }}")


class OtherFigures(unittest.TestCase):
    def test_size(self):
        for members in (".size = { .width = 261, .height = 163 },",
                        ".size = {\n.height = 163, /* mm */\n.width = 261,\n},",
                        ".size.width = 261, .size.height = 163,"):
            self.assertEqual(read_timing(ENTRY % members).size_mm, (261, 163))

    def test_u_boots_pixel_format(self):
        for name, mapping in (("RGB24", DataMapping.VESA_24), ("LVDS666", DataMapping.JEIDA_18),
                              ("RGB666", DataMapping.JEIDA_18), ("RGB565", None)):
            self.assertEqual(read_timing(ENTRY % f".pixfmt = IPU_PIX_FMT_{name},").mapping, mapping)

    def test_settings_of_rockchips_frame_buffer_kernel(self):
        node = """timing0 { screen-type = <%s>; lvds-format = <%s>; out-face = <OUT_P888>;
            clock-frequency = <88750000>;
            hactive = <1440>; hfront-porch = <48>; hsync-len = <32>; hback-porch = <80>;
            vactive = <900>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <17>; };"""
        for screen, lvds_format, links, mapping in (
                ("SCREEN_LVDS", "LVDS_8BIT_1", 1, DataMapping.VESA_24),
                ("SCREEN_DUAL_LVDS", "LVDS_8BIT_2", 2, DataMapping.JEIDA_24),
                ("SCREEN_LVDS", "LVDS_8BIT_3", 1, DataMapping.JEIDA_18),
                ("0x03", "0x03", 2, DataMapping.JEIDA_18),
                ("SCREEN_RGB", "LVDS_8BIT_1", None, None)):
            reading = read_timing(node % (screen, lvds_format))
            self.assertEqual((reading.links, reading.mapping), (links, mapping))

    def test_rows_with_a_voltage_are_found(self):
        for row in ("Power supply voltage VDD 4.5 5.0 5.5 V", "Logic,4.5,5.0,5.5,V", "/* 12V */",
                    "VDD (V) 4.5 5.0 5.5", "regulator-min-microvolt = <5000000>;",
                    "power-supply = <&vcc_5v0>;", "Input: 5 VDC"):
            self.assertEqual(read_timing(f"{MODE % 71000}\n  {row}").voltage_rows, [row])

    def test_other_rows_are_not(self):
        for row in ("// B156XW02 V.6", "// B156XW02 V6", "// H back 50 V active 768",
                    "// H: 48 32 80 V: 3 6 14", "// 14 vsync"):
            self.assertEqual(read_timing(f"{MODE % 71000}\n{row}").voltage_rows, [])
