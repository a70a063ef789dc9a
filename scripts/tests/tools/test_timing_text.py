# SPDX-License-Identifier: GPL-2.0-only
"""One timing in each kind of form, and the texts that hold none for certain."""

import html
import unittest

from cmo_overlay import Refused
from cmo_overlay.panel.description import from_timing
from cmo_overlay.panel.mappings import DataMapping
from cmo_overlay.panel.timing_text.fex_wiring import PinKind
from cmo_overlay.panel.timing_text.reader import looks_like_a_mode, read_timing

# 69.3 MHz; 1366 + 16 + 34 + 50; 768 + 2 + 6 + 12.
RIGHT = (69_300_000, (1366, 16, 34, 50), (768, 2, 6, 12))
NUMBERS = "1366 1382 1416 1466 768 770 776 788"
NODE = """{
    clock-frequency = <69300000>;  // or <72000000>
    hactive = <1366>; vactive = <768>;
    /* hfront-porch = <48>; */
    hfront-porch = <16>; hsync-len = <34>; hback-porch = <50>;
    vfront-porch = <2>;
    vsync-len = <6>;
    vback-porch = <12>;
};"""
OTHER = NODE.replace("<69300000>", "<46200000>")
FEX = """[lcd0_para]
lcd_used = 1
;lcd_x = 1024
lcd_x = 1366
lcd_y = 768 ; lines
lcd_width = 344
lcd_dclk_freq = 69.3
lcd_hbp = 84
lcd_ht = 1466
lcd_vbp = 18
lcd_vt = 1576
lcd_hv_hspw = 34
lcd_hv_vspw = 6

[lcd1_para]
lcd_used = 0
lcd_x = 800
lcd_y = 480
lcd_ht = 1055
lcd_vt = 1050
"""

FORMS = [
    ("a device tree node", f"panel-timing {NODE}"),
    ("a device tree node", f"i2c {{ clock-frequency = <100000>; }}; timing {NODE}"),
    ("a device tree node", NODE.replace("<1366>", "<0x556>").replace("<16>", "<8 16 200>")),
    ("a device tree node", f"t {{ native-mode = <&own>; slow: a {OTHER} own: b {NODE} }};"),
    ("a device tree node", f"native-mode = <0x07>; a {OTHER} b {NODE[:-2]} phandle = <0x07>; }};"),
    ("a device tree node", "@@ -1 +1 @@\n" + "".join(
        f"> -{line.replace('6', '7')}\n> +{line}\n" for line in NODE.splitlines())),
    ("a modeline", f'Modeline "1366x768_60.00"  69,3  {NUMBERS} -HSync -VSync'),
    ("a modeline", f'[ 9.1] (II) intel(0): Modeline "1366x768"x40.0 46.2 {NUMBERS} (31.5 kHz e)\n'
                   f'[ 9.1] (II) intel(0): Modeline "1366x768"x60.0 69.3 {NUMBERS} (47.3 kHz eP)'),
    ("the kernel's log", f'[drm] Modeline "1366x768": 60 69300 {NUMBERS} 0x48 0xa'),
    ("modetest's list", f"  #0 1366x768 59.99 {NUMBERS} 69300 flags: nhsync, nvsync; type: driver"),
    ("an X mode", "DotClock 69.300000\nHTimings 1366 1382 1416 1466\nVTimings 768 770 776 788"),
    ("xrandr", "1366x768 (0x4b) 69.300MHz -HSync -VSync *current +preferred\n"
     " h: width 1366 start 1382 end 1416 total 1466 skew 0 clock 47.27KHz\n"
     " v: height 768 start 770 end 776 total 788 clock 59.99Hz\n"
     "640x480 (0x4c) 25.175MHz -HSync -VSync\n"
     " h: width 640 start 656 end 752 total 800 skew 0 clock 31.47KHz\n"
     " v: height 480 start 490 end 492 total 525 clock 59.94Hz"),
    ("Xorg's log", "(II) RADEON(0): Supported detailed timing:\n(II) RADEON(0): clock: 69.3 MHz\n"
     "h_active: 1366 h_sync: 1382 h_sync_end 1416 h_blank_end 1466 h_border: 0\n"
     "v_active: 768 v_sync: 770 v_sync_end 776 v_blanking: 788 v_border: 0"),
    ("edid-decode", "".join(
        f"DTD {n}: 1366x768 59.989 Hz 683:384 47.271 kHz {clock} MHz (344 mm x 193 mm)\n"
        "Hfront 16 Hsync 34 Hback 50 Hpol N\nVfront 2 Vsync 6 Vback 12 Vpol N\n"
        for n, clock in ((1, "69.300"), (2, "46.200")))),
    ("edid-decode", "24 50 54 10 11 12 13 14 15 16 17 18 19 20 21 22\n"
     "Detailed mode: Clock 69.300 MHz, 344 mm x 193 mm\n"
     "  1366 1382 1416 1466 hborder 0\n  768 770 776 788 vborder 0\n  -hsync -vsync"),
    ("fbset", 'mode "m"\n geometry 1366 768 1366 768 32\n timings 14430 50 16 12 2 34 6\nendmode'),
    ("an Allwinner fex file", FEX),
    ("an Allwinner fex file", FEX.replace("lcd_hv_", "lcd_").replace("1576", "788")),
    ("an Allwinner fex file", FEX.replace("lcd_hv_", "lcd_")),
    ("U-Boot's video mode", "x:1366,y:768,depth:18,pclk_khz:69300,le:50,ri:16,up:12,lo:2,hs:34,"
                            "vs:6,sync:0,vmode:0"),
    ("Raspberry Pi's config.txt", "dtoverlay=vc4-kms-dpi-generic,hactive=1366,hfp=16,hsync=34\n"
     "#dtparam=hbp=80\ndtparam=hbp=50,vactive=768,vfp=2,vsync=6,vbp=12,clock-frequency=69300000"),
    ("Raspberry Pi's config.txt", "dpi_timings=1366 0 16 34 50 768 0 2 6 12 0 0 0 60 0 69300000 3"),
    ("a driver's C source", "{ .clock = 69300, .hdisplay = 1366, .hsync_start = 1366 + 16,\n"
     ".hsync_end = 1366 + 16 + 34, .htotal = 1366 + 16 + 34 + 50, .vdisplay = 768,\n"
     ".vsync_start = 768 + 2, .vsync_end = 768 + 2 + 6, .vtotal = 768 + 2 + 6 + 12, };"),
    ("a driver's C source", "{ .pixelclock = { 50000000, 69300000, 80000000 },\n"
     ".hactive = { 1366, 1366, 1366 }, .hfront_porch = { 8, 16, 99 }, .hsync_len = { 2, 34, 40 },\n"
     ".hback_porch = { 8, 50, 99 }, .vactive = { 768, 768, 768 }, .vfront_porch = { 1, 2, 9 },\n"
     ".vsync_len = { 1, 6, 9 }, .vback_porch = { 1, 12, 20 }, };"),
    ("a driver's C source", "{ .refresh = 60, .xres = 1366, .yres = 768,"
     ".pixclock = KHZ2PICOS(69300),"
     ".left_margin = 50, .right_margin = 16, .upper_margin = 12, .lower_margin = 2,\n"
     ".hsync_len = 34, .vsync_len = 6, .vmode = FB_VMODE_NONINTERLACED }"),
    ("a datasheet's table", "DCLK Frequency 1/Tc 50 69.3 80 MHz -\n"
     "DE\tHorizontal Total Time\tT _{H}\t1400\t1466\t1900\tTc\t(2)\n"
     "| Horizontal Active Display Period | THD | - | 1366 | - | Tc |\n"
     "Horizontal Front Porch 16\nHorizontal Sync Width 34\nVertical Active: 768\n"
     "Vertical Front Porch: 2\nVertical Sync Width: 6\nVertical Back Porch: 12"),
    ("a datasheet's table", "DCLK Frequency fCLK - 69.3 - MHz\nHsync Period tHP 1400 1466 1900\n"
     "Width tWH 20 34 40\nWidth-Active tWHA 1366 1366 1366\nVsync Period tVP 779 788 801\n"
     "Width tWV 2 6 8\nWidth-Active tWVA 768\nHorizontal back porch tHBP 8 50 99\n"
     "Vertical back porch tVBP 8 12 20"),
    ("a datasheet's table", "Pixel Clock: 69.3MHz\nInterlaced: false\n" + "".join(
        f"{side} Active: {active}\n{side} Blanking: {blank}\n{side} Sync Offset: {front}\n"
        f"{side} Sync Pulse: {sync}\n{side} Display Size: 200\n{side} Sync Polarity: 0\n"
        for side, active, blank, front, sync in (("Horizontal", 1366, 100, 16, 34),
                                                 ("Vertical", 768, 20, 2, 6)))),
    ("a device tree node", html.escape(NODE)),
    ("kmsprint", "Crtc 0 (31) 1366x768@59.99 69.300 1366/16/34/50/- 768/2/6/12/- 60 (59.99) P|D"),
    ("names and numbers", "clk[69300] type[48]\nH: 1366 1382 1416 1466\nV: 768 770 776 788"),
    ("U-Boot's video mode", "x:1366,y:768,pclk:14430,le:50,ri:16,up:12,lo:2,hs:34,vs:6,sync:0"),
    ("a driver's C source", 'DRM_MODE("m", 0, 69300, 1366, 1382, 1416, 1466, 0,\n'
                            "768, 770, 776, 788, 0, DRM_MODE_FLAG_NHSYNC)"),
    ("names and numbers", "1366x768 at 69.3 MHz\n#define LCD_HFP (16)\n#define LCD_HSW 34\n"
     "#define LCD_HBP 50\n#define LCD_VFP 2\n#define LCD_VSW 6\n#define LCD_VBP 12"),
    ("names and numbers", '{"Pixel clock": "69,3 MHz", "H_ACTIVE": 1366, "HFP": 16, "HSW": 34, '
     '"HBP": 50, "V_ACTIVE": 768, "VFP": 2, "VSW": 6, "VBP": 12}'),
]
TOTALS = "clock=69.3MHz hactive=1366 htotal=1466 vactive=768 vtotal=788"
# Two lines: "the pixel clock is missing." and "Add it with its unit."
PROBLEM_THEN_ADVICE = r"\A[a-z].*\.\n[A-Z].*\.\Z"


class TimingText(unittest.TestCase):
    def test_each_form_plain_and_as_a_mail_quotes_it(self):
        for form, text in FORMS:
            for variant in (text, "> > " + text.replace("\n", "\r\n> > ")):
                with self.subTest(variant):
                    reading = read_timing(variant)
                    clock_hz, h, v = reading.timing
                    self.assertEqual((reading.form, clock_hz, h[:4], v[:4]), (form, *RIGHT))
                    self.assertFalse(h.sync_high or v.sync_high or reading.blanking_was_split)

    def test_totals_alone_are_split_with_no_zero(self):
        for vtotal in range(771, 790):
            reading = read_timing(TOTALS.replace("788", str(vtotal)))
            _, h, v = reading.timing
            self.assertEqual((h.active, h.total, v.active, v.total), (1366, 1466, 768, vtotal))
            self.assertTrue(reading.blanking_was_split and min(*h[:4], *v[:4]) > 0)

    def test_allwinners_sync_of_0_is_1(self):
        self.assertEqual(read_timing(FEX.replace("hspw = 34", "hspw = 0")).timing.h[:4],
                         (1366, 16, 1, 83))

    def test_fex_file_without_sync_lengths_has_syncs_of_1(self):
        _, h, v = read_timing(FEX.replace("lcd_hv_", ";")).timing
        self.assertEqual((h[:4], v[:4]), ((1366, 16, 1, 83), (768, 2, 1, 17)))

    def test_only_a_later_chip_has_a_total_of_over_twice_the_height(self):
        a20 = FEX.replace("lcd_hv_", "lcd_")
        for key, total in (("lcd_lvds_ch", 788), ("lcd_lvds_if", 1576),
                           ("lcd_lvds_colordepth", 1576)):
            text = a20.replace("lcd_width", f"{key} = 0\nlcd_width")
            self.assertEqual(read_timing(text).timing.v.total, total)

    def test_what_else_a_text_states(self):
        reading = read_timing('panel { data-mapping = "vesa-24"; width-mm = <344>; '
                              f"height-mm = <0xc1>; panel-timing {NODE[:-2]} "
                              "vsync-active = <1>; }; };")
        self.assertEqual((reading.mapping, reading.size_mm), (DataMapping.VESA_24, (344, 193)))
        self.assertEqual((reading.timing.h.sync_high, reading.timing.v.sync_high), (False, True))

    def test_mode_type_that_is_no_number_is_ignored(self):
        reading = read_timing(f'"1366x768": 60 69300 {NUMBERS} 0xzz 0xa')
        self.assertEqual((reading.timing.clock_hz, reading.timing.h.total), (69_300_000, 1466))

    def test_a_rows_symbol_tells_its_axis(self):
        reading = read_timing(
            "Clock frequency 1/TClock 65 69.3 80 MHz\nPeriod TV 776 788 1023\nVertical Section\n"
            "Active TVD 768\nPeriod TH 1396 1466 2047\nHorizontal Section\nActive THD 1366")
        _, h, v = reading.timing
        self.assertEqual((h.active, h.total, v.active, v.total), (1366, 1466, 768, 788))

    def test_remarks_and_a_cell_a_line(self):
        rows = (("Clock frequency", "1/Tc", "65", "69.3", "80", "MHz", "Note 1"),
                ("Horizontal total", "Th", "1400", "1466", "1700", "clk", "(Note 2, 3)"),
                ("Horizontal active", "Thd", "-", "1366", "-", "clk", "-"),
                ("Vertical total", "Tv", "780", "788", "850", "line", "See Note (2)"),
                ("Vertical active", "Tvd", "-", "768", "-", "line", "(*1)"))
        for between in ("  ", " | ", "\n", "\r\n\r\n"):
            for columns in (range(7), range(6), (0, 2, 3, 4, 5)):
                text = "\n".join(between.join(row[at] for at in columns) for row in rows)
                with self.subTest(text):
                    clock_hz, h, v = read_timing(text).timing
                    self.assertEqual((clock_hz, h.active, h.total, v.active, v.total),
                                     (69_300_000, 1366, 1466, 768, 788))

    def test_a_stated_mapping_or_second_link_is_not_guessed(self):
        def fex(*lines):
            return FEX.replace("lcd_width", "\n".join((*lines, "lcd_width"))) + "lcd_lvds_mode = 9"

        for mapping, links, text in (
            (DataMapping.VESA_24, None,
             f'fsl,data-mapping = "spwg"; fsl,data-width = <0x18>; t {NODE}'),
            (DataMapping.JEIDA_18, None,
             'data-mapping = "vesa-24"; fsl,data-mapping = "spwg"; '
             f"fsl,data-width = <18>; t {NODE}"),
            (DataMapping.JEIDA_24, None, f"bus-format = <0x1012>; t {NODE}"),
            (DataMapping.VESA_24, None, f"t {NODE} .bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_SPWG,"),
            (DataMapping.VESA_24, 2,
             fex("lcd_if = 3", "lcd_lvds_bitwidth = 0", "lcd_lvds_mode = 0", "lcd_lvds_ch = 1")),
            (DataMapping.JEIDA_24, 1,
             fex("lcd_if = 3", "lcd_lvds_colordepth = 0", "lcd_lvds_mode = 1", "lcd_lvds_if = 0")),
            (DataMapping.JEIDA_18, None, fex("lcd_if = 3", "lcd_lvds_bitwidth = 1")),
            (None, None,
             fex("lcd_if = 0", "lcd_lvds_bitwidth = 0", "lcd_lvds_mode = 0", "lcd_lvds_ch = 0")),
            (None, None, f'data-mapping = "vesa-24"; data-mapping = "jeida-24"; t {NODE}'),
        ):
            with self.subTest(text):
                reading = read_timing(text)
                self.assertEqual((reading.mapping, reading.links), (mapping, links))

    def test_refusals_name_the_figure(self):
        for reason, text in (
            ("no timing", "Dear all, my 1366x768 panel stays dark."),
            ("pixel clock is missing", TOTALS.replace("clock=69.3MHz", "refresh=60")),
            ("vertical back porch is missing", NODE.replace("vback", "v-something")),
            ("horizontal sync length and back porch are missing", f"{TOTALS} hfp=16"),
            ("horizontal total is 1500, but according to its parts it is 1466",
             f"{NODE[:-2]} htotal=1500"),
            ("hactive is 1366, but xres is 1280", f"{TOTALS} xres=1280"),
            ("hsync-len is '30 34'", NODE.replace("<34>", "<30 34>")),
            ("htotal is 1466.5, .* whole", TOTALS.replace("1466", "1466.5")),
            ("clock of 0.07 MHz", NODE.replace("69300000", "69300")),
            ("vtotal is 770, but it must be at least 3 more", TOTALS.replace("788", "770")),
            ("refresh rate is 120 Hz.* 60.0", f"{TOTALS} refresh=120"),
            ("2 timings .*40.0 Hz.*60.0 Hz.*native-mode", f"a {OTHER} b {NODE}"),
            ("2 timings", "".join(
                f"Manufacturer: X\nFirst detailed timing is preferred timing\nDTD 1: {size} 60 Hz "
                "69.3 MHz\nHfront 16 Hsync 34 Hback 50\nVfront 2 Vsync 6 Vback 12\n"
                for size in ("1366x768", "1280x800"))),
            ("lcd_vt is 788", FEX.replace("1576", "788")),
            (r"12.5 Hz.*\n.* with its unit", TOTALS.replace("69.3MHz", "14430")),
            ("interlaced", f"{NODE[:-2]} interlaced; }};"),
        ):
            with self.subTest(reason):
                with self.assertRaisesRegex(Refused, reason) as refusal:
                    read_timing(text)
                self.assertRegex(str(refusal.exception), PROBLEM_THEN_ADVICE)

    def test_what_looks_like_a_mode(self):
        for line in (f"69.3 {NUMBERS}", f"69.3 MHz {NUMBERS} -HSync", "1366x768@60", "1366X768"):
            with self.subTest(line):
                self.assertTrue(looks_like_a_mode(line))
        for line in ("69.3 1366 1382", NUMBERS, TOTALS):
            with self.subTest(line):
                self.assertFalse(looks_like_a_mode(line))

    def test_a_whole_datasheet_is_to_be_cut_to_its_table(self):
        with self.assertRaisesRegex(Refused, "(?s)vsync is .* 500 lines.*timing's table or node"):
            from_timing("sheet", "Handle with care.\n" * 499 + f"VSYNC 18 00011000\n{TOTALS}", None)

    def test_half_of_a_two_link_panel(self):
        half = "clock=48.9MHz hactive=800 htotal=880 vactive=900 vtotal=926"
        advice = "(?s)half of 1600x900.*97.8MHz .*htotal=1760.*--links 1"
        with self.assertRaisesRegex(Refused, advice):
            from_timing("--timing", half, None)
        self.assertEqual(from_timing("--timing", half, 1).timing.h.active, 800)
        portrait = half.replace("900", "1280").replace("926", "1300")
        self.assertEqual(from_timing("--timing", portrait, None).timing.v.active, 1280)


class FexWiring(unittest.TestCase):
    def read(self, *lines):
        return read_timing(FEX.replace("lcd_width", "\n".join((*lines, "lcd_width")))).fex_wiring

    def test_file_that_names_no_pins(self):
        self.assertIsNone(self.read(";lcd_power = port:PH08<1><0><default><1>"))

    def test_forms_of_a_pin(self):
        for value, kind, name, is_active_low in (
            ("port:PH08<1><0><default><1>", PinKind.SOC, "PH8", False),
            ("port:PH10<1><1><default><0> ; through a PNP", PinKind.SOC, "PH10", True),
            ("port:PB3&lt;1&gt;&lt;0&gt;&lt;2&gt;&lt;0&gt;", PinKind.SOC, "PB3", True),
            ("port:PH08<1><0><default><default>", PinKind.SOC, "PH8", None),
            ("port:PH08", PinKind.SOC, "PH8", None),
            ("port:power1<1><0><default><1>", PinKind.PMIC, "power1", False),
            ('"axp22_dc1sw"', PinKind.REGULATOR, '"axp22_dc1sw"', None),
            ("port:8", PinKind.UNREADABLE, "port:8", None),
            ("port:PH1\nlcd_power = port:PH2", PinKind.UNREADABLE, "port:ph1 and port:ph2", None),
        ):
            with self.subTest(value):
                pin = self.read(f"lcd_power\t= {value}").power
                self.assertEqual((pin.kind, pin.name, pin.is_active_low),
                                 (kind, name, is_active_low))

    def test_pin_that_is_empty_or_not_used(self):
        for lines in (["lcd_power ="], ['lcd_power = ""'],
                      ["lcd_power_used = 0", "lcd_power = port:PH08<1><0><default><1>"]):
            wiring = self.read(*lines, "lcd_bl_en = port:PH07<1><0><default><1>")
            self.assertEqual((wiring.power, wiring.backlight.name), (None, "PH7"))

    def test_pwm(self):
        lines = ("lcd_pwm = port:PB02<2><0><default><default>", "lcd_pwm_freq = 12500",
                 "lcd_pwm_pol = 1")
        wiring = self.read(*lines, "lcd_pwm_used = 1", "lcd_pwm_not_used = 0")
        self.assertEqual((wiring.pwm.name, wiring.pwm_hz, wiring.pwm_inverted),
                         ("PB2", 12500, True))
        for off in ("lcd_pwm_used = 0", "lcd_pwm_not_used = 1"):
            self.assertIsNone(self.read(*lines, off).pwm)

    def test_pins_of_an_unused_output_are_not_read(self):
        self.assertIsNone(read_timing(FEX + "lcd_power = port:PH06<1><0><default><1>").fex_wiring)
