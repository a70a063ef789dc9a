# SPDX-License-Identifier: GPL-2.0-only
"""Hosts and bridges that do not do as the panel's node says, and old panels that tell more."""

import re

from boards import IMX, vendor_tree
from chain_case import TIMING, ChainCase
from checks import EVEN, ODD, our_panel
from command_case import bare
from facts import SHEETS
from panel_options import HD_MODE, SMALL, WIDE
from trees import HD, OLINUXINO, cmo_overlay


class TheWayToThePanel(ChainCase):
    def test_own_timing_or_depth_is_refused_anywhere(self):
        for node in ("out", "middle", "lcd"):
            self.refused(f"/{node} has its own display-timings", self.board(
                more=f"&{node} {{ display-timings {{ t {{ {TIMING} }}; }}; }};"))
        self.refused("/out has its own ti,lvds-bpp.*mainline's driver for ti,sn65dsi83",
                     self.board("ti,sn65dsi83", "&out { ti,lvds-bpp = <24>; };"))

    def test_timing_that_only_stands_in_for_a_panel_goes(self):
        board = self.board("fsl,imx-parallel-display", "&out { display-timings { }; };")
        self.assertNotIn("/out/display-timings",
                         self.tree(board, *HD_MODE, "--replace", "panel").nodes)

    def test_known_settings_are_changed_and_others_named(self):
        tree = self.tree(self.board(more="""
            &out { rockchip,data-mapping = "jeida"; rockchip,data-width = <18>; };
            &middle { maker,burst-clock-frequency = <891000000>; maker,dual-mode; };
            &a { bus-width = <18>; };
            &lcd { assigned-clocks = <&ccm 2>; assigned-clock-rates = <65000000>; };"""),
                         *HD_MODE, "--mapping", "vesa-24")
        self.assertEqual((tree.string("/out", "rockchip,data-mapping"),
                          tree.cells("/out", "rockchip,data-width")), ("vesa", [24]))
        chosen, _, assumed = self.report.partition("Assumed")
        self.assertIn("only assumed to be sent", chosen)
        for named in (r"/middle .* maker,burst-clock-frequency \(891000000\), maker,dual-mode",
                      r"/lcd .* assigned-clock-rates \(65000000\)", r"bus-width \(18\)",
                      "sends the mapping and the links"):
            self.assertRegex(assumed, named)

    def test_frame_buffer_driver_takes_no_panel(self):
        self.refused("lvds-channel@0 has a crtc property.*mainline's imx-ldb",
                     self.nxps("imx6q", '&channel { crtc = "ipu1-di0"; };'))

    def test_logo_route_through_a_bridge(self):
        tree = self.tree(self.board("toshiba,tc358775", """/ { display-subsystem { route {
            route-dsi0 { connect = <&a>; }; route-hdmi { }; }; }; };"""), *HD_MODE)
        self.assertEqual([tree.is_enabled(f"/display-subsystem/route/route-{name}")
                          for name in ("dsi0", "hdmi")], [False, True])

    def test_the_controllers_other_outputs_are_not_on_the_way(self):
        tree = self.tree(vendor_tree("""/ {
            hdmi { bus-width = <8>; port { hdmi_in: endpoint { remote-endpoint = <&vp0>; }; }; };
            vop { ports { port@0 { vp0: endpoint { remote-endpoint = <&hdmi_in>; }; }; }; };
            display-subsystem { route { route-hdmi { connect = <&vp0>; }; }; }; };"""), *HD_MODE)
        self.assertTrue(tree.is_enabled("/display-subsystem/route/route-hdmi"))
        self.assertNotIn("On the way", self.report)

    def test_rk628_has_its_own_links(self):
        for was, options, now in (("", WIDE, "odd-even"), ("left-right", WIDE, "odd-even"),
                                  ("odd-even", (*WIDE, "--swap-links"), "even-odd"),
                                  ("even-odd", WIDE, "even-odd"), ("odd-even", HD_MODE, "")):
            more = f'&out {{ rockchip,link-type = "dual-link-{was}-pixels"; }};' if was else ""
            self.assertEqual(self.tree(self.board("rockchip,rk628-lvds", more), *options)
                             .string("/out", "rockchip,link-type"),
                             now and f"dual-link-{now}-pixels")

    def test_ptn3460_has_its_own_edids(self):
        board = self.board("nxp,ptn3460", "&out { edid-emulation = <0>; };")
        self.assertEqual(self.tree(board, *HD_MODE).cells("/out", "edid-emulation"), [5])
        self.refused("1280x800, but /out .* edid-emulation", board, *SMALL)


class Clocks(ChainCase):
    def clock(self, board, *options):
        self.result = self.tree(board, *options)
        return self.result.cells(f"{our_panel(self.result)}/panel-timing", "clock-frequency")[0]

    def test_nxps_imx8mp(self):
        self.assertEqual(self.clock(self.nxps("imx8mp"), *HD_MODE), 74_250_000)
        self.assertRegex(self.report, "mode 1366x768 at 64.3 Hz; 74.25 MHz")
        self.assertEqual(self.clock(self.nxps("imx8mp"), "--modeline",
                                    "138.5 1920 1968 2000 2080 1080 1083 1088 1111"), 148_500_000)
        self.refused("can only make 74.25", self.nxps("imx8mp"), "--modeline",
                     "51.2 1024 1184 1204 1344 600 612 615 635")

    def test_imx93s_pll_is_at_a_rate_of_its_table(self):
        pinned = """&lcd { assigned-clocks = <&ccm 10>, <&ccm 80>;
                           assigned-clock-rates = <498000000>, <71142857>; };"""
        for make in (lambda: self.nxps("imx93", pinned),
                     lambda: self.board("fsl,imx93-ldb", pinned)):
            for line, pll_hz, divider in ((HD, 484_000_000, 7),
                                          ("51.2 1024 1184 1204 1344 600 612 615 635", 650_000_000,
                                           14)):
                self.assertEqual(self.clock(make(), "--modeline", line), pll_hz // divider)
                self.assertEqual(self.result.cells("/lcd", "assigned-clock-rates"),
                                 [pll_hz, pll_hz // divider])
                self.assertIn(f"Hz; {pll_hz / divider / 1e6:.2f} MHz", self.report)
        tree = self.tree(self.nxps("imx93", pinned), *SMALL)
        self.assertEqual(tree.cells("/panel", "cmo,host-clocks-hz"), [498_000_000 // 7])

    def test_a20_has_steps_of_six_sevenths(self):
        self.assertEqual(7 * self.clock(OLINUXINO, *HD_MODE) // 6_000_000 * 6, 486)
        self.assertIn("69.43 MHz", self.report)
        self.assertEqual(self.clock(OLINUXINO, *HD_MODE, "--clock", "70") // 1000, 70_286)
        self.assertIn("70.29 MHz, the nearest that the output can make to 70 MHz", self.report)

    def test_too_slow_a_timing_needs_clock(self):
        wide = ("--timing", "clock=69.25MHz hactive=1920 htotal=2080 vactive=1080 vtotal=1111")
        slow = ("--timing", "clock=27MHz hactive=1366 htotal=1526 vactive=768 vtotal=790")
        self.refused("30.0 Hz.*one link's clock.* 138.5.*--clock 138.65", self.board(), *wide)
        self.refused("22.4 Hz.*mistyped.*--clock 72.33", self.board(), *slow)
        for clock in (27, 72):
            self.assertEqual(self.clock(self.board(), *slow, "--clock", str(clock)), clock * 10**6)


class Mappings(ChainCase):
    def test_bridges_with_one(self):
        for compatible, only, other in (("toshiba,tc358764", "vesa-24", "jeida-18"),
                                        ("parade,ps8625", "jeida-18", "vesa-24"),
                                        ("microchip,sam9x75-lvds", "jeida-24", "vesa-24")):
            self.assertEqual(self.mapping(self.board(compatible), *HD_MODE), only)
            self.assertIn(f"mapping {only}, the only one", self.report)
            self.refused(f"can only send {only}", self.board(compatible), *HD_MODE,
                         "--mapping", other)
        self.refused("needs jeida-18 or jeida-24.* only send vesa-24",
                     self.board("toshiba,tc358764"), *SMALL)
        self.refused("can only send single-link", self.board("parade,ps8622"), *WIDE)

    def test_serialiser_sends_what_it_is_wired_for(self):
        board = self.board("lvds-encoder", '&panel { data-mapping = "vesa-24"; };')
        self.assertEqual(self.mapping(board, *HD_MODE), "vesa-24")
        self.refused("wired for vesa-24.*--mapping", board, *SMALL)
        self.assertEqual(self.mapping(board, *SMALL, "--mapping", "jeida-18"), "jeida-18")

    def test_same_timing_keeps_the_old_mapping_and_links(self):
        timing = f"display-timings {{ t {{ {TIMING} }}; }};"
        for stated in ('data-mapping = "vesa-24";', "bus-format = <0x1011>;",
                       'rockchip,data-mapping = "vesa"; rockchip,data-width = <24>;'):
            board = self.board(more=f"&panel {{ {stated} {timing} }};")
            self.assertEqual(self.mapping(board, *HD_MODE), "vesa-24")
            self.assertIn("vesa-24, as for the old panel", self.report)
            self.assertEqual(self.mapping(board, "--modeline", HD.replace("1466", "1500")),
                             "jeida-18")
            self.assertRegex(self.report,
                             "Assumed .* jeida-18, although the device tree has vesa-24")

        tree = self.tree(self.nxps("imx8qxp", f"""&out {{ fsl,dual-channel; }};
            &channel {{ fsl,data-mapping = "jeida"; fsl,data-width = <24>; }};
            &panel {{ {timing} }};"""), *HD_MODE)
        self.assertEqual((tree.string("/panel", "data-mapping"), tree.cells("/panel", "cmo,links"),
                          tree.has("/out", "fsl,dual-channel")), ("jeida-24", [2], True))


class Wires(ChainCase):
    INVERTED = "&panel { power-invert; };"

    def test_power_invert_moves_to_the_switch(self):
        low = "&rail { /delete-property/ enable-active-high; regulator-boot-on; };"
        for compatible in ("toshiba,tc358775", "rockchip,rk3568-lvds", "maker,lvds"):
            for more, is_high in (("", False), (low, True)):
                tree = self.tree(self.board(compatible, self.INVERTED + more), *HD_MODE)
                self.assertEqual((tree.has("/rail", "enable-active-high"),
                                  tree.cells("/rail", "gpio")[1:]), (is_high, [5, not is_high]))
                self.assertFalse(tree.has("/rail", "regulator-boot-on"))
                self.assertFalse(tree.has("/panel", "power-invert") or self.overlay.exists())

    def test_what_cannot_be_followed_is_refused(self):
        for more in ("&rail { /delete-property/ gpio; };", "&rail { regulator-always-on; };",
                     "&out { vcc-supply = <&rail>; };"):
            self.refused("/panel has power-invert", self.board(more=self.INVERTED + more))
        self.refused("/panel has data-mirror", self.board(more="&panel { data-mirror; };"))

    def test_halves_become_odd_and_even_pixels(self):
        board = vendor_tree("""&lvds { dual-channel; };
            / { lvds1 { compatible = "rockchip,rk3568-lvds";
                        port { second: endpoint { remote-endpoint = <&right>; }; }; };
                panel { ports { port@0 { dual-lvds-left-pixels; };
                                port@1 { dual-lvds-right-pixels;
                                         right: endpoint { remote-endpoint = <&second>; }; };
            }; }; };""")
        for options, order in (((), [ODD, EVEN]), (("--swap-links",), [EVEN, ODD])):
            tree = self.tree(board, *WIDE, *options)
            self.assertEqual([name for port in "01"
                              for name in tree.nodes[f"/panel/ports/port@{port}"]], order)

    def test_nothing_that_is_disabled_is_kept(self):
        board = self.board(more="""&ddc { status = "disabled"; }; &rail { status = "disabled"; };
                                   &panel { ddc-i2c-bus = <&ddc>; };""")
        tree = self.tree(board, *HD_MODE)
        self.assertEqual((tree.has("/panel", "ddc-i2c-bus"), tree.is_enabled("/rail")),
                         (False, True))
        self.assertRegex(self.report, "enabled /rail.*EEPROM is not read")
        self.assertNotIn("DDC /i2c", self.report)
        self.refused("/i2c, is disabled", board, "--ddc")

    def test_serialisers_edge_is_kept_from_display_timings(self):
        tree = self.tree(self.board("maker,lcdif", """&panel { data-mapping = "jeida-18";
            display-timings { t { pixelclk-active = <0>; }; }; };"""), *HD_MODE)
        self.assertEqual(tree.cells("/panel", "pclk-sample"), [1])


class Input(ChainCase):
    def test_size_in_pixels(self):
        self.refused("--size is 1366x768.*millimetres", self.board(), *HD_MODE,
                     "--size", "1366x768")

    def test_size_of_another_shape_than_the_pixels(self):
        for timing, header, right in (((451, 113), (19, 11), [190, 110]),
                                      ((344, 215), (16, 10), [344, 215])):
            edid = bytearray(SHEETS["N141I1_L03"].edid)
            edid[10], edid[21:23] = 0x77, header
            edid[66:69] = timing[0] - 256, timing[1], 0x10
            edid[127] = -sum(edid[:127]) % 256
            tree = self.tree(self.board(), *self.edid(bytes(edid)))
            self.assertEqual(tree.cells("/panel", "width-mm") + tree.cells("/panel", "height-mm"),
                             right)

    def test_misread_model(self):
        self.assertIn("N141I1-L03, a listed", self.make("--dtb", self.board(), "--model=n141i1l03"))
        for name in ("n14111l03", "n14111-l03", "N141L1-LO3"):
            self.refused(r"Do you mean --model n141i1-l03\?", self.board(), "--model", name)

    def test_size_and_rate_alone(self):
        for text in ("hdmi_cvt=1366 768 60 3 0 0 0", "video=LVDS-1:1366x768M@60", "1366x768@60"):
            for option in ("--timing", "--modeline"):
                self.refused("holds no timing.*datasheet", self.board(), option, text)

    def test_two_links_on_a_sabre_sd(self):
        board = bare(IMX + "imx6q-sabresd")
        error = cmo_overlay(self.dir, "--dtb", board, *WIDE).stderr
        way = re.search("add these options: (.*)", error)[1]
        tree = self.assert_fed(self.tree(board, *WIDE, *way.split()).source, "fsl,imx6q-ipu", 1)
        self.assertTrue(tree.has("/ldb", "fsl,dual-channel"))
        self.assertEqual([path for path in ("/panel", "/backlight-lvds", "/ldb/lvds-channel@0",
                                            "/ldb/lvds-channel@1") if tree.is_enabled(path)],
                         [tree.follow(our_panel(tree), "backlight"), "/ldb/lvds-channel@0"])
