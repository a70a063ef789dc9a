# SPDX-License-Identifier: GPL-2.0-only
"""cmo-doctor on the display controllers and bridges that QEMU lacks.

The driver and the connector are real. The controller's node and its clocks are mock files. They
are mounted over the kernel's, and look as that controller's driver would leave them.
"""

import unittest

from board import Board, panel_source

TREE = "/sys/firmware/devicetree/base"
CLOCKS = "/sys/kernel/debug/clk"
HOST, BRIDGE, PANEL = f"{TREE}/host", f"{TREE}/bridge", f"{TREE}/panel"

POSER = """/ {
    host { compatible = "none"; port { fake_out: endpoint { }; }; };
    bridge { compatible = "ti,sn65dsi83"; ports {
        #address-cells = <1>; #size-cells = <0>;
        port@0 { reg = <0>; endpoint { remote-endpoint = <&fake_out>; data-lanes = <1 2>; }; };
        port@2 { reg = <2>; bridge_out: endpoint { remote-endpoint = <&panel_in>; }; };
    }; };
};
&panel_in { remote-endpoint = <&fake_out>; other-end = <&bridge_out>; };"""


class Posing(unittest.TestCase):
    source = panel_source("cmo,n141i1-l03")

    @classmethod
    def setUpClass(cls):
        cls.board = cls.enterClassContext(Board(cls.source + POSER))
        cls.board.load_suppliers()
        cls.board.run("modprobe panel-cmo")
        cls.board.show_pattern()
        cls.board.status()
        cls.board.run(f"cp -r {TREE} /tmp/tree && mount -t ramfs none {TREE} && "
                      f"mount -t ramfs none {CLOCKS}")

    def pose(self, compatible, bridged=False, **rates):
        self.board.run(f"rm -rf {TREE}/* {CLOCKS}/*; cp -r /tmp/tree/* {TREE}")
        self.put(HOST, "compatible", compatible)
        if bridged:
            self.board.run(f"cd {PANEL}/port/endpoint && mv other-end remote-endpoint; cd /")
        for clock, hz in rates.items():
            self.board.run(f"mkdir {CLOCKS}/{clock} && echo {hz} >{CLOCKS}/{clock}/clk_rate && "
                           f"echo 1 >{CLOCKS}/{clock}/clk_enable_count")

    def put(self, node, name, *strings):
        self.board.run(f"printf '%s\\0' {' '.join(strings)} >{node}/{name}")

    def pose_as_rockchip(self, mapping="jeida-18", output="lvds", **rates):
        self.pose("rockchip,rk3288-lvds", **rates)
        self.put(HOST, "rockchip,output", output)
        self.put(PANEL, "data-mapping", mapping)

    def assert_finds(self, wrong, fix=""):
        status, report = self.board.attempt("cmo-doctor")
        self.assertRegex(report, f"(?m)^WRONG .*{wrong}.*\nFix: .*{fix}")
        self.assertEqual(status, 1)

    def assert_sends(self, hz):
        self.assertRegex(self.board.run("cmo-doctor"), f"(?s)sends {hz} Hz.*\nNothing is wrong")


class SingleLink(Posing):
    def test_pi_4_dsi(self):
        self.pose("brcm,bcm2711-dsi1", bridged=True, plld_dsi1=999999996)
        self.assert_finds("clock of 83333333 Hz.* 50000000 to 80000000", "cmo,host-clocks-hz")
        self.pose("brcm,bcm2711-dsi1", bridged=True, plld_dsi1=857142857)
        self.assert_sends(71428571)

    def test_pi_dpi_and_pi_5(self):
        self.pose("brcm,bcm2835-dpi", dpi=70996000)
        self.assert_sends(70996000)
        self.pose("raspberrypi,rp1dsi", bridged=True, clk_mipi1_dpi=70833333)
        self.assert_sends(70833333)

    def test_imx8mp_with_two_clocks_that_disagree(self):
        self.pose("fsl,imx8mp-ldb", media_ldb=519750000, media_disp2_pix=69300000)
        self.assert_finds("pixels at 69300000 Hz, but sends them at 74250000")

    def test_rockchip_clock(self):
        self.pose_as_rockchip(dclk_vop0=148500000, dclk_vop1=71428572)
        self.assert_sends(71428572)
        self.pose_as_rockchip(dclk_vop0=49500000)
        self.assert_finds("clock of 49500000 Hz")

    def test_rockchip_settings(self):
        for mapping in ("vesa-24", "jeida18"):
            self.pose_as_rockchip(mapping)
            self.assert_finds(f"Rockchip.*data-mapping.*{mapping}", "jeida-18")
        self.pose_as_rockchip(output="rgb")
        self.assert_finds("parallel RGB", "rockchip,output")
        self.pose_as_rockchip(output="duallvds")
        self.assert_finds("sends dual-link, but the panel is single-link")

    def test_rockchips_own_kernel(self):
        route = f"{TREE}/display-subsystem/route/route-lvds"
        self.pose("rockchip,rk3568-lvds")
        self.board.run(f"mkdir -p {route}")
        self.assert_finds("route-lvds is enabled.*oops", "disabled")
        self.put(route, "status", "disabled")
        self.assertIn("No fault was found", self.board.run("cmo-doctor"))
        self.put(HOST, "dual-channel")
        self.assert_finds("sends dual-link")

        self.pose("rockchip,rk3568-rgb")
        self.board.run(f"mkdir -p {route} {route.replace('lvds', 'rgb')}")
        self.assert_finds("route-rgb is enabled.*oops", "disabled")

    def test_logo_route_through_a_bridge(self):
        route = f"{TREE}/display-subsystem/route/route-dsi0"
        self.pose("rockchip,rk3568-mipi-dsi", bridged=True)
        self.board.run(f"mkdir -p {route}")
        self.assert_finds("route-dsi0 is enabled.*oops", "disabled")

    def test_logo_route_of_the_controllers_other_output_is_no_fault(self):
        hdmi, to_hdmi = f"{TREE}/hdmi", f"{HOST}/ports/port@0/endpoint"
        self.pose("rockchip,rk3568-vop", bridged=True)
        self.board.run(f"mkdir -p {TREE}/display-subsystem/route/route-hdmi {hdmi} {to_hdmi}")
        self.put(hdmi, "compatible", "rockchip,rk3568-dw-hdmi")
        self.put(hdmi, "phandle", "abc")
        self.put(to_hdmi, "remote-endpoint", "abc")
        self.assertIn("No fault was found", self.board.run("cmo-doctor"))

    def test_sn65dsi83_that_does_not_answer(self):
        """The line is the one that test-bridge.c gets from the real driver."""
        self.pose("brcm,bcm2711-dsi1", bridged=True, plld_dsi1=857142857)
        self.addCleanup(self.board.run, "dmesg -c >/dev/null")
        self.board.run("echo '<3>sn65dsi83 bridge: failed to lock PLL, ret=-6' >/dev/kmsg")
        self.assert_finds("bridge does not answer.*failed to lock PLL", "address.*EN pin")


class WideUnlisted(Posing):
    source = panel_source("cmo,lvds-panel") + """&panel { data-mapping = "jeida-24"; panel-timing {
        clock-frequency = <97750000>; hactive = <1600>; hfront-porch = <480>; hsync-len = <32>;
        hback-porch = <80>; vactive = <900>; vfront-porch = <3>; vsync-len = <5>;
        vback-porch = <18>; }; };"""

    def test_links_go_by_the_status_file(self):
        self.pose("fsl,imx6q-ldb fsl,imx53-ldb")
        self.board.run(f"mkdir {HOST}/lvds-channel@0 && mv {HOST}/port {HOST}/lvds-channel@0/")
        self.assert_finds("single-link, but the panel is dual-link .from width",
                          "dual-channel.*\n.*cmo,links")

    def test_jeida_24_on_allwinner(self):
        self.pose("allwinner,sun7i-a20-tcon0")
        self.assert_finds("allwinner.*jeida-24", "jeida-18")

    def test_porch_that_the_pi_4_makes_too_long(self):
        self.pose("brcm,bcm2711-dsi1", bridged=True, plld_dsi1=1200000000)
        self.put(BRIDGE, "compatible", "ti,sn65dsi84")
        self.board.run(f"cp -r {PANEL}/port {PANEL}/port@1")
        self.assert_finds("front porch of 530.* 255")
