# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --with, on boards whose connector is an overlay."""

import sys

from boards import kernels_pairs, makers
from checks import board_tree, our_panel
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from connector_case import PLUGIN, USERS_PANEL
from panel_options import SMALL
from trees import EVK, HD_PLUS, KERNEL, apply, cmo_overlay, compile_board

MBA8 = "arm64/boot/dts/freescale/imx8mm-tqma8mqml-mba8mx"
MBA8MP = "arm64/boot/dts/freescale/imx8mp-tqma8mpql-mba8mpxl"
RINGNECK = "arm64/boot/dts/rockchip/px30-ringneck-haikou"
EVK_SOURCE = KERNEL / f"arch/{EVK}-mx8-dlvds-lcd1.dtso"


class MakersOverlays(ToolCase):
    def test_same_as_a_tree_merged_by_hand(self):
        count = {"right": 0, "refused as by hand": 0}
        for board, name in kernels_pairs():
            with self.subTest(name):
                base, overlay = board_tree(board), makers(name)
                results = []
                for options in ((apply(base, overlay),), (base, "--with", overlay)):
                    status = cmo_overlay(self.dir, *SMALL, "--dtb", *options).returncode
                    results.append(status or self.merged.read_bytes())
                self.assertEqual(*results)
                count["refused as by hand" if status else "right"] += 1
        print(count, end=" ", file=sys.stderr)
        self.assertGreater(count["right"], 5)

    def test_own_overlay_goes_after_the_makers(self):
        tree = self.tree(board_tree(EVK), "--with", EVK_SOURCE, "--modeline", HD_PLUS)
        self.assertIn(f"Apply the .dtbo after {EVK_SOURCE}", self.report)
        self.assertIn("Apply the .dtbo after", (self.dir / "cmo-panel.dtso").read_text())
        both = Tree(apply(apply(board_tree(EVK), makers(f"{EVK}-mx8-dlvds-lcd1")), self.overlay))
        for one in (tree, both):
            self.assertEqual(one.cells("/panel-lvds/panel-timing", "hactive"), [1600])
            self.assertEqual(one.follow(our_panel(one), "backlight"), "/backlight-lvds")

    def test_several_are_merged_in_order(self):
        (self.dir / "turn.dtso").write_text(
            "/dts-v1/; /plugin/; &{/panel-lvds} { rotation = <180>; };")
        options = (board_tree(EVK), *SMALL, "--with", EVK_SOURCE, "--with", "turn.dtso")
        self.assertEqual(self.tree(*options).cells("/panel-lvds", "rotation"), [180])
        self.assert_refused("turn.dtso does not apply", "--dtb", *options[:3], *options[5:])

    def test_panel_whose_names_do_not_show_it(self):
        """Toradex names one for its bridge, and TI's has nothing but its two ports."""
        lit = EVK_SOURCE.read_text()
        unlit = lit.replace("backlight = <&backlight_lvds>;", "")
        for node, source in (("panel-lvds-bridge", lit), ("display", unlit)):
            with self.subTest(node):
                (self.dir / "lcd.dtso").write_text(source.replace("panel-lvds", node))
                tree = self.tree(board_tree(EVK), "--with", "lcd.dtso", "--modeline", HD_PLUS)
                self.assertEqual(our_panel(tree), f"/{node}")

    def test_label_on_an_overlay_node(self):
        """Raspberry Pi's overlays have these. The label stands for the fragment's target."""
        (self.dir / "lit.dtso").write_text("""/dts-v1/; /plugin/;
            / { fragment@9 { target = <&pwm1>; dimmer: __overlay__ { status = "okay"; }; }; };
            &{/backlight-lvds} { pwms = <&dimmer 0 100000 0>; };""")
        tree = self.tree(board_tree(EVK), "--with", EVK_SOURCE, "--with", "lit.dtso", *SMALL)
        original = Tree(board_tree(EVK))
        pwm = original.symbols()["pwm1"]
        self.assertEqual(tree.follow("/backlight-lvds", "pwms"), pwm)
        self.assertEqual(tree.raw(pwm, "phandle"), original.raw(pwm, "phandle"))

    def test_each_mistake_gets_one_line_and_one_of_advice(self):
        for name, text in (("notes", "hello"), ("broken", "/dts-v1/; /plugin/; &{/} { oops };")):
            (self.dir / name).write_text(text)
        (self.dir / "cut").write_bytes(makers(f"{MBA8MP}-lvds").read_bytes()[:200])
        for reason, base, overlay in (
            ("needs symbols, but .* has none", bare(EVK), EVK_SOURCE),
            ("another board: .* has no .*lcdif2", board_tree(MBA8), EVK_SOURCE),
            ("another board, tq,imx8mp", board_tree(EVK), makers(f"{MBA8MP}-lvds-g133han01")),
            ("is not an overlay", board_tree(EVK), board_tree(EVK)),
            ("neither a .dtbo file nor overlay source", board_tree(EVK), "notes"),
            ("broken: .*syntax error", board_tree(EVK), "broken"),
            ("cut is a damaged", board_tree(EVK), "cut"),
            ("has includes", board_tree(MBA8), KERNEL / f"arch/{MBA8}-lvds-tm070jvhg33.dtso"),
        ):
            with self.subTest(reason):
                self.assert_refused(rf"{reason}[^\n]*\n[A-Z][^\n]*\.\n\Z", "--dtb", base, *SMALL,
                                    "--with", overlay)
        self.assert_refused("Use --dtb", "--board", "imx8mp", *SMALL, "--with", EVK_SOURCE)

    def test_refusal_of_a_tree_with_no_panel_names_the_way(self):
        self.assert_refused("add it with --with", "--dtb", bare(MBA8), *SMALL)

    def test_users_overlay_on_a_px30(self):
        (self.dir / "px30.dtso").write_text(PLUGIN + USERS_PANEL + """
            &{/syscon@ff140000/lvds/ports/port@1} {
                to_panel: endpoint { remote-endpoint = <&panel_in>; }; };""")
        tree = self.tree(compile_board(self.dir, RINGNECK, symbols=False), "--with", "px30.dtso",
                         *SMALL, "--power-gpio", "GPIO2_B4", "--pwm", "GPIO0_C0")
        self.assertLessEqual({"rockchip,px30-lvds", "rockchip,px30-vop-big"},
                             self.upstream(tree, "/panel/port/endpoint"))
        lvds = "/syscon@ff140000/lvds"
        self.assertTrue(all(map(tree.is_enabled, (
            "/display-subsystem", tree.follow(lvds, "phys"), tree.follow("/vop@ff460000", "iommus"),
            tree.follow(tree.follow("/panel", "backlight"), "pwms")))))
        self.assertEqual(tree.string("/panel", "data-mapping"), "jeida-18")
