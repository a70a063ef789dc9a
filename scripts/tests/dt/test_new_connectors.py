# SPDX-License-Identifier: GPL-2.0-only
"""Adding a connector on the SoCs that --board does not know, with the kernel's own boards."""

import re

from cmo_overlay.devicetree.tree import Tree
from command_case import bare
from connector_case import ConnectorCase
from includes import BoardSource
from panel_options import HD_MODE, SMALL, WIDE
from trees import CM4, EVK, FIREFLY, KERNEL, OLINUXINO, PI, WANDBOARD, apply, cmo_overlay

PX30 = "arm64/boot/dts/rockchip/px30-evb"
RZ_G2E = "arm64/boot/dts/renesas/r8a774c0-ek874"
RZ_G2E_LVDS1 = "/soc/lvds-encoder@feb90100"
IMX53 = "arm/boot/dts/nxp/imx/imx53-usbarmory"
PINETAB = "arm64/boot/dts/allwinner/sun50i-a64-pinetab"

# Each board has the end of the path of the port that its driver reads, and its display controller.
BOARDS = {
    PX30: ("/lvds/ports/port@1", "rockchip,px30-vop-big"),
    RZ_G2E: ("@feb90000/ports/port@1", "renesas,du-r8a774c0"),
    "arm64/boot/dts/renesas/r8a77951-salvator-xs": ("@feb90000/ports/port@1", "renesas,du-r8a7795"),
    "arm/boot/dts/renesas/r8a7791-porter": ("@feb90000/ports/port@1", "renesas,du-r8a7791"),
    IMX53: ("/lvds-channel@0/port@2", "fsl,imx53-ipu"),
    "arm/boot/dts/allwinner/sun8i-a23-evb":
        ("@1c0c000/ports/port@1", "allwinner,sun8i-a23-display-backend"),
    "arm/boot/dts/allwinner/sun8i-r16-parrot":
        ("@1c0c000/ports/port@1", "allwinner,sun8i-a33-display-backend"),
    "arm/boot/dts/allwinner/sun8i-a83t-allwinner-h8homlet-v2":
        ("@1c0c000/ports/port@1", "allwinner,sun8i-a83t-de2-mixer-0"),
    "arm64/boot/dts/allwinner/sun50i-a64-amarula-relic":
        ("@1c0c000/ports/port@1", "allwinner,sun50i-a64-de2-mixer-0"),
}


def lvds_pads_in_driver(soc):
    """Return the pads that have the function lvds0 in the kernel's pin controller driver."""
    table = (KERNEL / f"drivers/pinctrl/sunxi/pinctrl-{soc}.c").read_text()
    pads = []
    for entry in table.split("SUNXI_PINCTRL_PIN(")[1:]:
        bank, number = re.match(r"(\w), (\d+)", entry).groups()
        if '"lvds0"' in entry:
            pads.append(f"P{bank}{number}")
    return pads


class NewConnectors(ConnectorCase):
    def test_each_encoder_gets_a_panel_and_a_picture(self):
        for board, (port, controller) in BOARDS.items():
            with self.subTest(board):
                source = BoardSource(self.dir, KERNEL / f"arch/{board}.dts", symbols=True)
                self.tree(source.dtb, *SMALL)
                self.assertIn("checked against its source, but not tested", self.report)
                self.assert_doctor_accepts()
                self.assertEqual(source.differences(self.dir / "cmo-panel"), [])
                for dtb in (self.merged, apply(source.dtb, self.overlay)):
                    self.assertTrue(self.output_of(self.assert_fed(dtb, controller, 1))
                                    .endswith(port))

    def test_allwinner_pads_are_those_of_the_pin_controller(self):
        socs = {"sun7i-a20": "sun4i-a10", "sun8i-r16": "sun8i-a33"}
        for board in (OLINUXINO, *[board for board in BOARDS if "allwinner" in board]):
            with self.subTest(board):
                tree = self.tree(board, *SMALL)
                soc = re.search(r"sun\w+-\w+", board)[0]
                group = tree.follow(tree.device_of(self.output_of(tree)), "pinctrl-0")
                self.assertEqual(tree.strings(group, "pins"),
                                 lvds_pads_in_driver(socs.get(soc, soc)))
                self.assertEqual(tree.strings(group, "function"), ["lvds0"])
                self.assertEqual(tree.strings("/panel-cmo", "compatible")[-1], "panel-lvds")

    def test_imx53_pads_are_those_of_the_kernels_header(self):
        header = (KERNEL / "arch/arm/boot/dts/nxp/imx/imx53-pinfunc.h").read_text()
        for options, outputs in ((SMALL, "0"), ((*SMALL, "--lvds", "1"), "1"), (WIDE, "01")):
            expected = [[int(cell, 16) for cell in cells.split()] for cells in
                        re.findall(rf"__LDB_LVDS[{outputs}]_\w+\s+(.*)", header)]
            tree = self.tree(IMX53, *options)
            group = tree.follow(tree.device_of(self.output_of(tree)), "pinctrl-0")
            cells = tree.cells(group, "fsl,pins")
            self.assertCountEqual([cells[at:at + 5] for at in range(0, len(cells), 6)], expected)
            depths = {path.count("/") for path in tree.nodes if tree.has(path, "fsl,pins")}
            self.assertEqual(len(depths), 1)

    def test_dsi_that_needs_the_phy_or_the_tcon_is_turned_off(self):
        for board, dsi in ((PX30, "/dsi@ff450000"), (PINETAB, "/soc/dsi@1ca0000")):
            with self.subTest(board):
                self.assertTrue(Tree(bare(board)).is_enabled(dsi))
                self.assertFalse(self.tree(board, *SMALL).is_enabled(dsi))
                self.assertIn(f"{dsi} is turned off", self.report)
                self.assert_doctor_accepts()
                self.assert_doctor_finds(f"{dsi} .* both are enabled", dsi, "status", "okay")

    def test_renesas_pll_gets_an_input(self):
        for number, encoder in enumerate(("/soc/lvds-encoder@feb90000",
                                          "/soc/lvds-encoder@feb90100")):
            board = self.kernels_board(RZ_G2E, f"""&lvds{number} {{ status = "disabled";
                clocks = <&cpg CPG_MOD 727>; /delete-property/ clock-names; }};""")
            tree = self.tree(board, *SMALL, "--lvds", str(number))
            self.assertEqual(self.output_of(tree), f"{encoder}/ports/port@1")
            self.assertEqual(tree.strings(encoder, "clock-names"), ["fck", "extal"])
            self.assertEqual(tree.by_phandle[tree.cells(encoder, "clocks")[-1]], "/extal")

    def test_renesas_other_encoder_is_enabled_for_its_clock(self):
        self.assertFalse(Tree(bare(RZ_G2E)).is_enabled(RZ_G2E_LVDS1))
        tree = self.tree(RZ_G2E, *SMALL)
        self.assertTrue(tree.is_enabled(RZ_G2E_LVDS1))
        self.assertEqual(tree.strings(RZ_G2E_LVDS1, "clock-names"), ["fck", "extal"])

    def test_renesas_second_link_is_on_the_companion(self):
        tree = self.tree(RZ_G2E, *WIDE)
        ports = [tree.follow(end, "remote-endpoint").rpartition("/")[0]
                 for end in self.endpoints(tree, "/panel-cmo")]
        self.assertEqual(ports, ["/soc/lvds-encoder@feb90000/ports/port@1",
                                 f"{RZ_G2E_LVDS1}/ports/port@1"])
        self.assertTrue(tree.is_enabled(RZ_G2E_LVDS1))
        self.assertIn("extal", tree.strings(RZ_G2E_LVDS1, "clock-names"))
        self.assert_doctor_accepts(links=2)

    def test_renesas_second_link_on_the_same_encoder_is_refused(self):
        overlay = self.with_overlay("""
            &{/} { panel { compatible = "panel-lvds"; ports {
                port@0 { reg = <0>; dual-lvds-odd-pixels;
                         odd_in: endpoint { remote-endpoint = <&odd_out>; }; };
                port@1 { reg = <1>; dual-lvds-even-pixels;
                         even_in: endpoint { remote-endpoint = <&even_out>; }; }; }; }; };
            &lvds0 { ports {
                port@1 { reg = <1>; odd_out: endpoint { remote-endpoint = <&odd_in>; }; };
                port@2 { reg = <2>; even_out: endpoint { remote-endpoint = <&even_in>; }; };
            }; };""")
        options = ("--dtb", self.kernels_board(RZ_G2E), *overlay, *WIDE)
        self.assert_refused("only sends a second link from the encoder that renesas,companion",
                            *options)
        self.make(*options, *self.with_overlay("&lvds0 { cmo,vendor-driver; };", "fix.dtso"))

    def test_imx53_gets_the_pads_of_a_link_that_is_added(self):
        self.tree(IMX53, *SMALL)
        tree = self.tree(self.merged.rename(self.dir / "single.dtb"), *WIDE)
        ldb = tree.device_of(tree.follow(self.endpoints(tree, "/panel-cmo")[0], "remote-endpoint"))
        # Each link has five pads, and each pad has six cells.
        self.assertEqual(len(tree.cells(tree.follow(ldb, "pinctrl-0"), "fsl,pins")), 2 * 5 * 6)

    def test_example_of_a_pin_works_without_symbols(self):
        options = ("--dtb", bare(IMX53), *SMALL, "--power-gpio")
        error = cmo_overlay(self.dir, *options, "GPIO2_IO11").stderr
        self.make(*options, re.search(r"such as (\S+)\.", error)[1])

    def test_pwm_of_the_old_displays_backlight_leads_to_that_backlight(self):
        self.assert_refused("use --backlight /backlight instead", "--dtb", bare(PX30), *SMALL,
                            "--pwm", "GPIO0_C0")
        tree = self.tree(PX30, *SMALL, "--backlight", "/backlight")
        self.assertEqual(tree.follow("/panel-cmo", "backlight"), "/backlight")

    def test_bridge_that_had_the_output_is_turned_off(self):
        tree = self.tree("arm64/boot/dts/renesas/r8a77970-eagle", *HD_MODE)
        self.assertFalse(tree.is_enabled("/lvds-decoder"))
        self.assertIn("/lvds-decoder used this output before", self.report)

    def test_other_socs_are_refused_with_their_own_reason(self):
        for board, reason in (
                ("arm/boot/dts/allwinner/sun4i-a10-cubieboard", "only on the A20.*serialiser"),
                ("arm/boot/dts/nxp/imx/imx6sx-udoo-neo-basic", "connected to a display controller"),
                ("arm64/boot/dts/freescale/imx93-11x11-evk", "no node for its LVDS encoder"),
                ("arm64/boot/dts/freescale/imx8qxp-mek", "no driver for the display controller"),
                ("arm64/boot/dts/st/stm32mp257f-ev1", "no node for its LVDS encoder"),
                ("arm64/boot/dts/ti/k3-am654-base-board", "a port of the display controller"),
                ("arm/boot/dts/qcom/qcom-apq8064-ifc6410", "needs supplies"),
                ("arm64/boot/dts/freescale/imx8mm-phyboard-polis-rdk", "ti,sn65dsi83.* is wired"),
                ("arm/boot/dts/broadcom/bcm2837-rpi-3-b", "serialiser to its DPI pins"),
                ("arm64/boot/dts/rockchip/rk3399-rockpro64", "no LVDS encoder.*serialiser")):
            with self.subTest(board):
                self.assert_refused(f"No connector can be added, because .*{reason}.*--with",
                                    "--dtb", bare(board), *SMALL)


class ShippedOverlays(ConnectorCase):
    """The shipped overlays describe the same connectors as the command, in another form."""

    def display_nodes(self, tree):
        """Return each enabled node, with the node that it is connected to."""
        return {path: tree.follow(path, "remote-endpoint") for path in tree.enabled_nodes()
                if not path.startswith("/__")}

    def test_command_enables_and_connects_the_same_nodes(self):
        for overlay, board, name, *options in (
                ("cmo-imx6q-single", WANDBOARD, "imx6q", *SMALL),
                ("cmo-imx6q-dual", WANDBOARD, "imx6q", *WIDE),
                ("cmo-imx8mp-single", EVK, "imx8mp", *SMALL),
                ("cmo-imx8mp-dual", EVK, "imx8mp", *WIDE),
                ("cmo-a20", OLINUXINO, "a20", *SMALL),
                ("cmo-rk3288", FIREFLY, "rk3288", *SMALL),
                ("cmo-dpi", PI, "pi4-dpi", *SMALL),
                ("cmo-sn65dsi83", PI, "pi4", *SMALL),
                ("cmo-sn65dsi84", CM4, "cm4", *WIDE)):
            with self.subTest(overlay):
                dtb = self.kernels_board(board)
                expected = self.display_nodes(Tree(apply(dtb, overlay)))
                self.make("--board", name, *options)
                without_dtb = Tree(apply(dtb, self.overlay))
                for tree in (without_dtb, self.tree(dtb, "--board", name, *options)):
                    found = self.display_nodes(tree)
                    found.pop("/panel-cmo/panel-timing", None)
                    self.assertEqual(found, expected)
