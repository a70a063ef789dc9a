# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay on boards whose tree has no LVDS panel, and its options."""

import os
import re
import subprocess

from boards import CASES, SOLO
from checks import OUT, PANEL, TreeCase, board_tree
from cmo_overlay.boards.detect import BOARDS
from cmo_overlay.devicetree.tree import Tree
from cmo_overlay.panel.models import read_models
from cmo_overlay.toolchain import run
from command_case import ToolCase, bare
from facts import SHEETS, mended
from panel_options import FULL_HD
from trees import (EVK, FIREFLY, HD, HD_PLUS, KERNEL, OLINUXINO, PI, TOP, WANDBOARD, apply,
                   cmo_overlay, compile_board, compile_tree)

MICKEY = "arm/boot/dts/rockchip/rk3288-veyron-mickey"
TIMING = f"{PANEL}/panel-timing"


def clock_bytes(mhz):
    """A pixel clock as an EDID's detailed timing holds it."""
    return (mhz * 100).to_bytes(2, "little")


def unlisted(changes):
    """The N141I1-L03's EDID under another code."""
    edid = bytearray(SHEETS["N141I1_L03"].edid)
    for at, data in {10: b"\x09\x15", **changes}.items():
        edid[at:at + len(data)] = data
    return mended(bytes(edid))


class Results(ToolCase):
    def test_every_board_is_found_from_its_tree(self):
        for name, (board, controller, clock_hz) in CASES.items():
            with self.subTest(name):
                before = bare(board).read_bytes()
                self.tree(board, "--modeline", HD, "--pwm", "--rotation", "90")
                self.assertEqual(bare(board).read_bytes(), before)
                self.assertRegex(self.report, "^Warning - The panel is assumed to need 3.3 V.* "
                                 f"Next .*cmo-doctor.* board {name}:")

                tree = self.assert_fed(self.merged, controller, 1)
                self.assertEqual(tree.cells(TIMING, "clock-frequency"), [clock_hz])
                self.assertEqual([tree.cells(TIMING, name)[0] for name in (
                    "hactive", "hfront-porch", "hsync-len", "hback-porch", "vactive",
                    "vfront-porch", "vsync-len", "vback-porch")], [1366, 16, 34, 50, 768, 2, 6, 12])
                self.assertEqual(tree.cells(PANEL, "rotation"), [90])
                self.assertEqual(self.microvolts(tree), 3300000)
                self.assertIsNone(tree.raw(PANEL, "ddc-i2c-bus"))
                pwm = tree.follow(tree.follow(PANEL, "backlight"), "pwms")
                self.assertTrue(tree.is_enabled(pwm) and tree.follow(pwm, "pinctrl-0"))

    def test_source_builds_the_overlay_and_the_overlay_applies(self):
        self.make("--board", "imx8mp", "--modeline", HD_PLUS, "--size", "382x215", "--pwm")
        overlay = self.dir / "cmo-panel.dtbo"
        run("dtc", "-q", "-@", "-o", self.dir / "again", self.dir / "cmo-panel.dtso")
        self.assertEqual((self.dir / "again").read_bytes(), overlay.read_bytes())

        merged = apply(board_tree(EVK), overlay)
        self.assert_valid(merged, EVK)
        tree = self.assert_fed(merged, "fsl,imx8mp-lcdif", 2)
        self.assertEqual((self.microvolts(tree), tree.string(PANEL, "data-mapping"),
                          tree.cells(PANEL, "width-mm")), (3300000, "jeida-18", [382]))

    def test_listed_model_by_name_or_by_edid(self):
        for sheet in SHEETS.values():
            for options in (("--model", sheet.compatible[4:].upper()), self.edid(sheet.edid)):
                tree = self.tree(WANDBOARD, *options)
                self.assertEqual(tree.string(PANEL, "compatible"), sheet.compatible)
                self.assertEqual(self.microvolts(tree), sheet.millivolts * 1000)
                self.assertEqual(tree.raw("/ldb", "fsl,dual-channel") is not None, sheet.links == 2)
                self.assertNotIn(TIMING, tree.nodes)

    def test_report_gives_the_rate_that_the_host_allows(self):
        self.assertIn("1280x800 at 56.7 Hz; 62.49 MHz",
                      self.make("--board", "pi4", "--model", "n141i1-l03"))
        self.assertIn("1280x800 at 60.0 Hz; 71.42 MHz",
                      self.make("--board", "cm4", "--lanes", "4", "--model", "n141i1-l03"))
        self.assertIn("The panel has to accept 62.49 MHz instead of its own 69.3",
                      self.make("--board", "pi4", "--modeline", HD))

    def test_clock_may_be_chosen(self):
        self.assertIn("--clock can also be 49.99 MHz.", self.make("--board=pi4", "--modeline", HD))
        self.assertEqual(self.tree(EVK, "--modeline", HD, "--clock", "49.5")
                         .cells(TIMING, "clock-frequency"), [49500000])
        self.assertEqual(self.tree(PI, "--model", "n141i1-l03", "--clock", "62.5")
                         .cells(PANEL, "cmo,pixel-clock-hz"), [62490000])

    def test_edid_gives_links_depth_and_size(self):
        edid = unlisted({19: b"\4\xa0", 54: clock_bytes(108), 121: b"\2\0\n  "})
        tree = self.tree(FIREFLY, *self.edid(edid))
        self.assertEqual(tree.string("/lvds@ff96c000", "rockchip,output"), "duallvds")
        self.assertEqual(tree.string(PANEL, "data-mapping"), "vesa-24")
        self.assertEqual([tree.cells(PANEL, name)[0] for name in (
            "cmo,links", "width-mm", "height-mm")], [2, 303, 190])

    def test_link_byte_that_does_not_suit_the_timing_is_not_used(self):
        hd_at_70_mhz = {54: clock_bytes(70), 56: bytes([1366 % 256]), 59: bytes([768 % 256])}
        tree = self.tree(WANDBOARD, *self.edid(unlisted({**hd_at_70_mhz, 121: b"\2\1\n  "})))
        self.assertIsNone(tree.raw("/ldb", "fsl,dual-channel"))
        self.assertIsNone(tree.raw(PANEL, "cmo,links"))
        self.assertRegex(self.report,
                         "link byte is 2, .* not used.*Assumed.*is single-link.*--links 2")

        wide_at_140_mhz = {54: clock_bytes(140), 56: b"\x80", 58: b"\x70"}
        tree = self.tree(WANDBOARD, *self.edid(unlisted({**wide_at_140_mhz, 121: b"\1\1\n  "})))
        self.assertIsNotNone(tree.raw("/ldb", "fsl,dual-channel"))

    def test_allwinner_node_is_out_of_panel_lvds_reach(self):
        tree = self.tree(OLINUXINO, *self.edid(unlisted({})), "--power-gpio", "ph10")
        self.assertEqual(tree.strings(PANEL, "compatible"), ["cmo,lvds-panel", "panel-lvds"])
        self.assertIsNone(tree.raw(PANEL, "width-mm"))
        self.assertEqual(tree.cells("/regulator-cmo-panel", "gpio")[1:], [7, 10, 0])

    def test_built_in_inverter(self):
        self.assertIn("needs --inverter-bus", self.make("--board", "pi4", "--model", "n141i3-l05"))
        for board, bus in ((WANDBOARD, "i2c2"), (PI, "i2c1")):
            tree = self.tree(board, "--model", "n141i3-l05", "--inverter-bus", bus)
            self.assertEqual(tree.string(tree.follow(PANEL, "backlight"), "compatible"),
                             "maxim,max8759")
        result = cmo_overlay(self.dir, "--dtb", bare(WANDBOARD), "--model", "n141i3-l05",
                             "--inverter-bus", "i2c3")
        self.assertIn("no pins", result.stderr)

    def test_ddc_alone(self):
        tree = self.tree(WANDBOARD, "--ddc", "i2c2")
        self.assertRegex(tree.follow(PANEL, "ddc-i2c-bus"), "@21a4000$")
        self.assertNotIn(TIMING, tree.nodes)

    def test_pins_may_be_inverted_or_missing(self):
        tree = self.tree(SOLO, "--modeline", HD, "--power-gpio", "gpio4.7", "--power-active-low",
                         "--backlight-gpio", "none", "--pwm", "GPIO1_IO09", "--pwm-hz", "1000")
        self.assertEqual(tree.cells("/regulator-cmo-panel", "gpio")[1:], [7, 1])
        self.assertIsNone(tree.raw("/regulator-cmo-panel", "enable-active-high"))
        self.assertIsNone(tree.raw("/backlight-cmo", "enable-gpios"))
        self.assertEqual(tree.cells("/backlight-cmo", "pwms")[1:], [0, 1000000, 0])

        tree = self.tree(WANDBOARD, "--modeline", HD, "--power-gpio", "none",
                         "--backlight-gpio", "none")
        self.assertFalse({"power-supply", "backlight"} & tree.nodes[PANEL].keys())
        self.assertRegex(self.report, r"no switch for Vcc.*a pause with Vcc off \(t4\)")

    def test_modelines_as_they_are_printed(self):
        for line in (f'Modeline "1366x768_60.00"  {HD}', HD.replace(".", ","),
                     f'(II) intel(0): Modeline "1366x768"x60.0   {HD} (47.3 kHz eP)'):
            self.assertIn("1366x768 at 60.0 Hz; 69.3",
                          self.make("--board=imx6q", "--modeline", line))

    def test_pi_5_and_dpi(self):
        pi5 = compile_tree(self.dir / "pi5.dtb", (TOP / "scripts/tests/dt/pi5.dts").read_text())
        self.make("--dtb", pi5, "--modeline", FULL_HD, "--bridge-bus", "i2c_csi_dsi", "--pwm")
        tree = self.assert_fed(self.merged, "raspberrypi,rp1dsi", 2)
        self.assertEqual(tree.cells(TIMING, "clock-frequency"), [138500000])
        self.assertIn("/i2c-connector/bridge@2d", tree.nodes)

        self.tree(PI, "--board", "pi4-dpi", "--modeline", HD, "--pclk-sample", "rising")
        tree = self.assert_fed(self.merged, "brcm,bcm2835-dpi", 1)
        self.assertEqual(tree.cells(PANEL, "pclk-sample"), [1])

    def test_pi_5s_other_port_and_the_bridges_other_address(self):
        pi5 = compile_tree(self.dir / "pi5.dtb", (TOP / "scripts/tests/dt/pi5.dts").read_text())
        tree = self.tree(pi5, "--modeline", FULL_HD, "--dsi", "0", "--bridge-bus", "i2c_csi_dsi",
                         "--bridge-address", "0x2c", "--swap-links", "--power-gpio", "BCM5")
        self.assertEqual((tree.is_enabled("/dsi-0"), tree.is_enabled("/dsi")), (True, False))
        self.assertEqual(tree.cells("/i2c-connector-0/bridge@2c", "reg"), [0x2c])
        self.assertTrue(tree.has(f"{PANEL}/ports/port@0", "dual-lvds-even-pixels"))
        self.assertEqual(tree.cells("/regulator-cmo-panel", "gpio")[1], 5)

    def test_second_output_and_inverted_pwm(self):
        for board, controller, output in ((WANDBOARD, "fsl,imx6q-ipu", "lvds-channel@1/"),
                                          (EVK, "fsl,imx8mp-lcdif", "port@2/")):
            self.tree(board, "--modeline", HD, "--lvds", "1", "--pwm", "--pwm-inverted")
            tree = self.assert_fed(self.merged, controller, 1)
            self.assertIn(output, tree.follow(f"{PANEL}/port/endpoint", "remote-endpoint"))
            self.assertEqual(tree.cells("/backlight-cmo", "pwms")[1:], [0, 5000000, 1])

    def test_tree_with_clocks_and_pads_of_its_own(self):
        base = compile_board(self.dir, WANDBOARD, """
            &clks { assigned-clocks = <&clks 200>; assigned-clock-parents = <&clks 6>; };
            &{/ldb/lvds-channel@0} { fsl,data-mapping = "spwg"; };
            &pinctrl_hog { fsl,pins = <MX6QDL_PAD_DI0_PIN4__GPIO4_IO20 0x1b0b0>; };
            """, symbols=False)
        tree = self.tree(base, "--modeline", HD, "--power-gpio", "4.20")
        self.assertIsNone(tree.raw("/regulator-cmo-panel", "pinctrl-0"))
        self.assertIsNone(tree.raw("/ldb/lvds-channel@0", "fsl,data-mapping"))
        clks = next(path for path in tree.nodes if path.endswith("@20c4000"))
        self.assertEqual([tree.cells(clks, name)[1::2] for name in (
            "assigned-clocks", "assigned-clock-parents")], [[33, 200], [195, 6]])

    def test_values_as_people_type_them(self):
        for clock in (["74.25MHz"], ["74,25"], ["74250000"], ["74.25", "MHz"], ["74250kHz"]):
            self.assertIn("74.25 MHz, as given",
                          self.make("--board=imx6q", "--modeline", *HD.split(), "--clock", *clock))
        for bus in ("2", "i2c2", "i2c-1"):
            self.assertIn("on i2c2, which 'i2cdetect -y 1' scans",
                          self.make("--board", "imx6q", "--ddc", bus))
        self.assertIn("'i2cdetect -y 1'", self.make("--dtb", bare(WANDBOARD), "--ddc", "2"))

    def test_model_number_is_printed(self):
        self.assertIn("model N141I1-L03; check",
                      self.make("--board=a20", *self.edid(unlisted({}))))
        self.assertIn("model R767G8N141I3; check",
                      self.make("--board=a20", *self.edid(SHEETS["N141I3_L05"].edid)))

    def test_warnings_and_advice_fit_the_board(self):
        self.assertRegex(self.make("--board", "pi4", "--modeline", HD, "--pwm"),
                         "HDMI stays dark too.*analogue audio")
        self.assertNotIn("--mapping", self.make("--board", "pi4-dpi", "--modeline", HD))

    def test_backlight_and_rail_of_a_bare_boards_tree(self):
        tree = self.tree(EVK, "--modeline", HD, "--backlight", "backlight-lvds", "--rail",
                         "regulator-vext-3v3")
        self.assertEqual([tree.follow(PANEL, name) for name in ("backlight", "power-supply")],
                         ["/backlight-lvds", "/regulator-vext-3v3"])
        self.assertTrue(tree.is_enabled("/backlight-lvds"))
        self.assertFalse({"/backlight-cmo", "/regulator-cmo-panel"} & tree.nodes.keys())

        for reason, rail in (("connector 12 V", "regulator-per-12v"), ("not a regulator", "/cpus")):
            self.assert_refused(reason, "--dtb", bare(EVK), "--modeline", HD, "--rail", rail)
        tree = self.tree(EVK, "--modeline", HD, "--rail", "regulator-per-12v", "--adapter")
        self.assertEqual(self.microvolts(tree), 3300000)
        self.assertEqual(tree.follow("/regulator-cmo-adapter", "vin-supply"), "/regulator-per-12v")

    def test_with_no_tree_there_is_only_an_overlay(self):
        self.tree(WANDBOARD, "--ddc=2")
        self.assertRegex(self.make("--board=imx6q", "--ddc=2", "--boot", "armbian"),
                         "removed cmo-panel.dtb.* apply cmo-panel.dtbo.* --dtb")
        self.assertFalse(self.merged.exists())

    def test_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        for options in (["--help"], ["--board=a20", "--ddc=1"]):
            result = subprocess.run([TOP / "scripts/cmo-overlay", *options], cwd=self.dir,
                                    stdout=writer, stderr=subprocess.PIPE)
            self.assertEqual(result.stderr, b"")
        os.close(writer)


class Refusals(ToolCase):
    def test_pairs_that_cannot_work(self):
        for reason, board, *options in (
            (r"dual-link, .*datasheet.*\(a20\) can only send single", "a20", "--model=n201j4-l01"),
            ("dual-link, .*1400.* only send single.*--links 1", "pi4-dpi", "--modeline", HD_PLUS),
            ("100 to 165 MHz.* 2 DSI lanes can only make .*83.32", "pi4", "--model", "n201j4-l01"),
            ("90.03 to 152.35 MHz", "pi4", "--modeline", FULL_HD),
            ("154 MHz.* 3 DSI lanes only reaches 125", "pi5", "--model", "n201j4-l01", "--lanes=3"),
            ("97.75 MHz.* single-link only reaches 85", "imx6q", "--modeline", HD_PLUS,
             "--links", "1"),
            ("--lanes is 4.* has 2", "pi4", "--modeline", HD, "--lanes", "4"),
            ("jeida-24.* only send jeida-18 or vesa-24", "a20", "--ddc=1", "--mapping", "jeida-24"),
            ("porch of 300.* 255", "pi4", "--modeline", "70 1024 1324 1334 1344 768 771 777 806"),
            ("porch is 1", "imx6q", "--modeline", HD.replace("1382", "1367")),
            ("74.25.* only make 62.49", "pi4", "--model", "n141i1-l03", "--clock", "74.25"),
            ("--clock is 81.* 50 to 80", "imx6q", "--model", "n141i1-l03", "--clock", "81"),
            ("P11 is not a pin.*GPIO17", "pi4", "--modeline", HD, "--power-gpio", "P11"),
            ("--dsi is 0", "pi4", "--modeline", HD, "--dsi", "0"),
            ("--lvds is 1.* both", "imx6q", "--modeline", HD_PLUS, "--lvds", "1"),
            ("--swap-links needs a dual-link", "cm4", "--modeline", HD, "--swap-links"),
            ("both have the I2C address 0x2c", "pi4", "--model", "n141i3-l05", "--inverter-bus",
             "1", "--bridge-address", "2c"),
            ("every PWM pin", "pi4-dpi", "--modeline", HD, "--pwm"),
            ("GPIO2, but that pin carries the picture", "pi4-dpi", "--ddc", "i2c1"),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--board", board, *options)

    def test_bad_options(self):
        for reason, *options in (
            ("no panel is named.*--model",),
            ("n156b6-l0b is not one of the listed .* n121i1-l02.*--edid", "--model", "n156b6-l0b"),
            (r"linuxhw/EDID.*\(N2\)' --edid EDID/Digital", "--model", "LP156WH4 (TL)(N2)"),
            ("N156BGE-E21 is an eDP panel", "--model", "n156bge-e21 Rev.C1"),
            ("no timing in it", "--timing", "hello: world"),
            ("N141I1-L03 is single-link", "--model", "n141i1-l03", "--links", "2"),
            ("vesa-24.* needs jeida-18", "--model", "n141i1-l03", "--mapping", "vesa-24"),
            ("eight numbers", "--modeline", "69.3 1366 1382"),
            ("have to rise", "--modeline", HD.replace("1416", "1316")),
            ("69300 MHz.* 10 to 655", "--modeline", HD.replace("69.3", "69300")),
            ("interlaced", "--modeline", f"{HD} Interlace"),
            ("No such file", "--edid", "missing"),
            ("9, but .* no such I2C bus.*one of i2c1", "--ddc", "9"),
            ("PH8 is not a pin.*GPIO2_IO11", "--ddc", "2", "--power-gpio", "PH8"),
            ("both need GPIO2_IO10", "--ddc", "2", "--power-gpio", "2.10"),
            ("no PWM.*GPIO1_IO01", "--ddc", "2", "--pwm", "2.8"),
            ("5 is not from 50", "--ddc", "2", "--pwm", "--pwm-hz", "5"),
            ("is for the N141I3-L05", "--ddc", "2", "--inverter-bus", "2"),
            ("has no bridge", "--ddc", "2", "--bridge-gpio", "2.8"),
            ("among the boot files", "--ddc", "2", "-o", "/boot/no-such-directory/panel"),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--board", "imx6q", *options)

    def test_bad_edids(self):
        for reason, edid in (("damaged EDID: its checksum", unlisted({})[:-1] + b"\0"),
                             ("DisplayPort", unlisted({19: b"\4\x95"})),
                             ("LP156WH4-TPA1 is an eDP.*--timing",
                              unlisted({113: b"LP156WH4-TPA1"})),
                             ("analog", unlisted({20: b"\x0e"})),
                             ("no detailed timing", unlisted({54: bytes(2)})),
                             ("product code of the N201J4-L01, but not",
                              unlisted({10: b"\0\x20"}))):
            with self.subTest(reason):
                self.assert_refused(reason, "--board", "imx6q", *self.edid(edid))

    def test_each_option_points_to_the_other(self):
        (self.dir / "decoded").write_text(f"Modeline {HD}")
        self.assert_refused("--timing, which reads", "--board", "imx6q", "--edid", "decoded")
        self.assert_refused("use --edid", "--board=imx6q", "--timing", self.edid(unlisted({}))[1])

    def test_trees_that_do_not_fit(self):
        (self.dir / "cut").write_bytes(bare(WANDBOARD).read_bytes()[:999])
        other = compile_tree(OUT / "other.dtb", '/dts-v1/; / { compatible = "ti,am33xx"; };')
        empty = compile_tree(OUT / "empty.dtb", '/dts-v1/; / { compatible = "fsl,imx6q"; };')
        for reason, dtb, *options in (
            ("not a compiled device tree", __file__), ("damaged device tree", "cut"),
            ("ti,am33xx.* no LVDS encoder", other), ("fsl,imx6q.* no LVDS encoder", empty),
            ("a20 needs.* fsl,imx6q", bare(WANDBOARD), "--board", "a20"),
            ("over the limit of 2097152 bytes", "/dev/zero"),
            ("PWM channel 0 of /pwm@ff680010, but .* to /vdd-logic", bare(MICKEY), "--pwm",
             "--power-gpio", "none", "--backlight-gpio", "none"),
            ("PH2, but .* to .*led", bare(OLINUXINO), "--backlight-gpio", "PH2"),
            ("GPIO7_A0, but .* to .*ir-receiver", bare(FIREFLY), "--pwm", "GPIO7_A0"),
            ("GPIO14, but .* to .*serial", bare(PI), "--power-gpio", "14"),
            ("hdmi.* 0x50", bare(WANDBOARD), "--ddc", "i2c1"),
            ("disabled", bare(WANDBOARD), "--ddc", "i2c3"),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--dtb", dtb, "--modeline", HD, *options)

    def test_overwrites_only_its_own_files(self):
        self.tree(WANDBOARD, "--modeline", HD)
        self.merged.write_bytes(bare(WANDBOARD).read_bytes())
        self.assert_refused("exists", "--dtb", self.merged, "--modeline", HD)
        (self.dir / "cmo-panel.dtso").write_text("mine")
        self.assert_refused("exists", "--board", "imx6q", "--modeline", HD)


class Tables(TreeCase):
    def test_models_are_the_datasheets(self):
        self.assertEqual(
            [(m.compatible, m.timing.clock_hz, list(m.clock_limits), list(m.htotal_limits),
              list(m.vtotal_limits), m.voltage.typical_microvolts // 1000, m.links)
             for m in read_models()],
            [(s.compatible, s.clock_hz, s.clock_limits, s.htotal_limits, s.vtotal_limits,
              s.millivolts, s.links) for s in SHEETS.values()])

    def test_labels_are_the_kernels(self):
        for name, (board, _, _) in CASES.items():
            labelled = Tree(board_tree(board))
            self.assertEqual(BOARDS[name].find_labels(Tree(bare(board))),
                             {label: labelled.string("/__symbols__", label)
                              for label, end in BOARDS[name].labels.items() if end})

    def test_imx_pads_are_the_kernels(self):
        for name in ("imx6q", "imx6dl", "imx8mp"):
            header = (KERNEL / "arch" / CASES[name][0]).with_name(f"{name}-pinfunc.h")
            functions = {(pad, function): [int(number, 16) for number in numbers.split()]
                         for pad, function, numbers
                         in re.findall(r"#define (\w+)__(\w+)\s+(.*)", header.read_text())}
            pads = {function: pad for pad, function in functions if re.match(r"GPIO\d_", function)}
            pins = BOARDS[name].pins
            self.assertEqual(pins.lines.keys(), pads.keys())

            for pin, pad in pads.items():
                self.assertEqual(list(pins.pad_function(pin, None)), functions[pad, pin])
                if pwm := pins.pwms.get(pin):
                    self.assertEqual(list(pins.pad_function(pin, pwm)),
                                     functions[pad, f"{pwm.controller.upper()}_OUT"])
