# SPDX-License-Identifier: GPL-2.0-only
"""The RK3566 and the RK3568. What their driver needs is from the source of Rockchip's kernel."""

from pathlib import Path

from cmo_overlay.devicetree.tree import Tree
from command_case import bare
from connector_case import USERS_PANEL, ConnectorCase
from install_case import InstallCase
from panel_options import HD_MODE, SMALL, WIDE
from systems import NAME, Armbian
from trees import apply, compile_tree

STOCK = Path(__file__).with_name("rk3568-stock.dts").read_text()
LVDS0, LVDS1 = "/syscon@fdc60000/lvds", "/syscon@fdc60000/lvds1"
PHY0, PHY1 = "/phy@fe850000", "/phy@fe860000"
DSI0, EDP = "/dsi@fe060000", "/edp@fe0c0000"
ROUTES = "/display-subsystem/route"

ON = '{ status = "okay"; };'
WITH_DSI = f"&dsi0 {ON} &video_phy0 {ON} &route_dsi0 {ON} &route_lvds {ON}"
CONNECTOR = USERS_PANEL + """&lvds0 { ports { port@1 { reg = <1>;
    to_panel: endpoint { remote-endpoint = <&panel_in>; }; }; }; };"""
WIRED = CONNECTOR.replace("&{/}", "/").replace("panel-lvds", "simple-panel")
# An RK3566 has no second encoder.
RK3566 = "/delete-node/ &lvds1; /delete-node/ &vp1_out_lvds1; /delete-node/ &vp2_out_lvds1;"


class Rk3568(ConnectorCase):
    def board(self, more=""):
        return compile_tree(self.dir / "board.dtb", STOCK + more)

    def video_ports(self, tree, encoder):
        """Return the display controller's ports to which the encoder has an enabled input."""
        inputs = [path for path in tree.under(f"{encoder}/ports/port@0") if tree.is_enabled(path)]
        return [tree.follow(path, "remote-endpoint").split("/")[-2] for path in inputs]

    def assert_lvds0_works(self, tree, panel):
        self.assertEqual(self.output_of(tree, panel), f"{LVDS0}/ports/port@1")
        self.assertEqual(tree.cells(f"{LVDS0}/ports/port@1", "reg"), [1])
        self.assertEqual(self.video_ports(tree, LVDS0), ["port@1"])
        self.assertTrue(tree.is_enabled(PHY0))
        for node in (DSI0, LVDS1, f"{ROUTES}/route-dsi0", f"{ROUTES}/route-lvds"):
            self.assertFalse(tree.is_enabled(node), node)

    def test_stock_dtb_gets_a_connector(self):
        board = self.board()
        tree = self.tree(board, *SMALL)
        self.assert_lvds0_works(tree, "/panel-cmo")
        self.assert_doctor_accepts()
        self.assertIn("Its driver was checked against its source, but not tested", self.report)
        self.assertIn("CONFIG_ROCKCHIP_LVDS", self.report)
        self.assert_lvds0_works(Tree(apply(board, self.overlay)), "/panel-cmo")

    def test_no_pin_is_guessed(self):
        tree = self.tree(self.board(), *SMALL)
        self.assertFalse(tree.has("/panel-cmo", "power-supply"))
        self.assertFalse(tree.has("/panel-cmo", "backlight"))
        self.assertRegex(self.report, "Warning .* no switch for Vcc.* --power-gpio")

        tree = self.tree(self.board(), *SMALL, "--power-gpio", "GPIO0_C7")
        self.assertEqual(tree.cells(tree.follow("/panel-cmo", "power-supply"), "gpio")[1:], [23, 0])

    def test_dsi0_and_the_routes_are_turned_off_on_every_path(self):
        for more, options, panel in (
                (WITH_DSI, (), "/panel-cmo"),
                (WITH_DSI, self.with_overlay(CONNECTOR), "/panel"),
                (f'{WITH_DSI} {WIRED} &{{/panel}} {{ status = "disabled"; }};',
                 ("--replace", "panel"), "/panel"),
                (f"{WITH_DSI} {WIRED} &lvds0 {ON}", (), "/panel")):
            with self.subTest(options=options, panel=panel):
                self.assert_lvds0_works(self.tree(self.board(more), *HD_MODE, *options), panel)
                self.assert_doctor_accepts()
                for node in (DSI0, f"{ROUTES}/route-dsi0", f"{ROUTES}/route-lvds"):
                    self.assertIn(f"{node} is turned off", self.report)

    def test_phy_with_two_nodes(self):
        board = self.board(f"&dsi0 {ON} &dsi0 {{ phys = <&dsi_phy0>; }}; &dsi_phy0 {ON}")
        tree = self.tree(board, *SMALL)
        self.assert_lvds0_works(tree, "/panel-cmo")
        self.assertFalse(tree.is_enabled("/mipi-dphy@fe850000"))
        self.assert_doctor_finds(f"{DSI0} uses the same PHY", DSI0, "status", "okay")

    def test_video_port_that_is_free_is_preferred(self):
        tree = self.tree(self.board(f"&edp {ON} &route_edp {ON}"), *SMALL)
        self.assertEqual(self.video_ports(tree, LVDS0), ["port@2"])
        self.assertTrue(tree.is_enabled(EDP) and tree.is_enabled(f"{ROUTES}/route-edp"))
        self.assertNotIn("shares a port", self.report)

        self.tree(self.board(f"&edp {ON} &lvds1 {ON} &lvds1_in_vp2 {ON}"), *SMALL)
        self.assertIn(f"shares a port of the display controller with {EDP}", self.report)

    def test_input_that_the_board_enables_stays_the_only_one(self):
        tree = self.tree(self.board(f"&lvds0_in_vp2 {ON}"), *SMALL)
        self.assertEqual(self.video_ports(tree, LVDS0), ["port@2"])

    def test_second_output_leaves_dsi0_on(self):
        tree = self.tree(self.board(WITH_DSI), *SMALL, "--lvds", "1")
        self.assertEqual(self.output_of(tree), f"{LVDS1}/ports/port@1")
        self.assertEqual(self.video_ports(tree, LVDS1), ["port@2"])
        self.assertTrue(tree.is_enabled(PHY1) and tree.is_enabled(DSI0))
        self.assert_doctor_accepts()

    def test_dual_link_takes_both_encoders_from_one_video_port(self):
        for more, port in ((WITH_DSI, "port@1"), (f"&edp {ON}", "port@2"), (WIRED, "port@1")):
            tree = self.tree(self.board(more), *WIDE, "--power-gpio", "none")
            self.assertEqual([self.video_ports(tree, LVDS0), self.video_ports(tree, LVDS1)],
                             [[port], [port]])
            self.assertEqual([tree.has(lvds, "dual-channel") for lvds in (LVDS0, LVDS1)],
                             [True, False])
            self.assertTrue(tree.is_enabled(PHY0) and tree.is_enabled(PHY1))
            for lvds, pixels in ((LVDS0, "odd"), (LVDS1, "even")):
                panels_end = tree.follow(f"{lvds}/ports/port@1/endpoint", "remote-endpoint")
                self.assertTrue(tree.has(panels_end.rpartition("/")[0],
                                         f"dual-lvds-{pixels}-pixels"))
            self.assert_doctor_accepts(links=2)

    def test_rk3566_has_one_link(self):
        self.assert_refused("An RK3566 has only one", "--dtb", self.board(RK3566), *WIDE)
        self.assert_refused("only LVDS0", "--dtb", self.board(RK3566), *SMALL, "--lvds", "1")

    def test_mainline_dtb_needs_rockchips_kernel(self):
        for board in ("rk3566-orangepi-3b-v2.1", "rk3568-rock-3a"):
            self.assert_refused("needs Rockchip's own kernel", *SMALL,
                                "--dtb", bare(f"arm64/boot/dts/rockchip/{board}"))

    def test_doctor_finds_what_the_command_would_correct(self):
        for node, status, fault in (
                (f"{LVDS0}/ports/port@0/endpoint@1", "disabled",
                 "each of its inputs.* is disabled: .*endpoint@1 .*endpoint@2"),
                ("/vop@fe040000", "disabled", "gets no picture"),
                (LVDS0, "disabled", f"{LVDS0} .* is disabled"),
                (PHY0, "disabled", f"{PHY0}, is disabled"),
                (DSI0, "okay", f"{DSI0} uses the same PHY")):
            with self.subTest(node):
                self.tree(self.board(), *SMALL)
                faulty = self.assert_doctor_finds(fault, node, "status", status)

                # Running the command again, as the doctor advises, corrects it.
                self.tree(faulty, *SMALL)
                self.assert_doctor_accepts()


class Installation(InstallCase):
    def test_bootloaders_overlay_that_turns_dsi0_on_is_refused(self):
        system = self.system(Armbian)
        system.tree.write_bytes(compile_tree(self.dir / "board.dtb", STOCK).read_bytes())
        system.put("boot/overlay-user/dsi.dtbo", self.compiled(f"&dsi0 {ON}"))
        system.put("boot/armbianEnv.txt", "user_overlays=dsi\n")
        self.assert_untouched(system, f"turns on {DSI0}, but it uses the same PHY.* remove dsi",
                              "--dtb", NAME, *SMALL)

        system.put("boot/armbianEnv.txt", "")
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)
