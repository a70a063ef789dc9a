# SPDX-License-Identifier: GPL-2.0-only
"""What has to be right before the output: its pads, its source's limits, and its endpoint."""

import shlex

import manual
from command_case import bare
from connector_case import USERS_PANEL, ConnectorCase
from panel_options import HD_MODE, SMALL
from trees import EVK, OLINUXINO, TOP

PINE64 = "arm64/boot/dts/allwinner/sun50i-a64-pine64-plus"
PI3 = "arm/boot/dts/broadcom/bcm2837-rpi-3-b-plus"
BEAGLEBONE = "arm/boot/dts/ti/omap/am335x-bonegreen"
TCON = "/soc/lcd-controller@1c0c000"
ON_TCON = USERS_PANEL + """&tcon0_out { #address-cells = <1>; #size-cells = <0>;
    to_panel: endpoint@0 { reg = <0>; remote-endpoint = <&panel_in>; }; };"""
ON_LCDC = USERS_PANEL + """
    &lcdc { port { to_panel: endpoint { remote-endpoint = <&panel_in>; }; }; };"""


class Pads(ConnectorCase):
    def test_pads_that_ethernet_has_are_refused_until_it_is_off(self):
        options = ("--dtb", self.kernels_board(PINE64), *self.with_overlay(ON_TCON), *HD_MODE)
        fix = self.follow_advice("PD12 to PD21, .* 9 of them to /soc/ethernet", *options)
        tree = self.tree(*options[1:], *fix)
        group = tree.follow(TCON, "pinctrl-0")
        self.assertEqual(tree.strings(group, "pins"), [f"PD{pad}" for pad in range(12, 22)])
        self.assertEqual(tree.strings(group, "function"), ["lvds0"])

    def test_pad_that_is_used_as_a_gpio_is_refused(self):
        self.assert_refused("1 of them to .*regulator-fixed.*: PD2", *SMALL,
                            "--dtb", bare("arm/boot/dts/allwinner/sun7i-a20-pcduino3-nano"))

    def test_one_overlay_frees_the_pads_of_every_device(self):
        options = ("--dtb", bare("arm/boot/dts/allwinner/sun8i-a83t-bananapi-m3"), *SMALL)
        fix = self.follow_advice("/reg-usb1-vbus.*/soc/ethernet.*depend on it", *options)
        self.make(*options, *fix)

    def test_no_option_may_use_a_pad(self):
        board = self.kernels_board(OLINUXINO)
        for overlay in ((), self.with_overlay(ON_TCON)):
            self.assert_refused("--power-gpio needs PD9, but that pin carries the picture",
                                "--dtb", board, *overlay, *SMALL, "--power-gpio", "PD9")

    def test_boards_own_group_stays_unless_it_has_another_function(self):
        pads = ", ".join(f'"PD{pad}"' for pad in range(8))
        for function, name in (("lvds0", "own-pins"), ("lcd0", "cmo-lvds-pins")):
            overlay = self.with_overlay(ON_TCON + f"""
                &pio {{ own: own-pins {{ pins = {pads}; function = "{function}"; }}; }};
                &tcon0 {{ pinctrl-names = "default"; pinctrl-0 = <&own>; }};""")
            tree = self.tree(self.kernels_board(OLINUXINO), *overlay, *SMALL)
            groups = [tree.by_phandle[phandle] for phandle in tree.cells(TCON, "pinctrl-0")]
            self.assertEqual(groups, [f"/soc/pinctrl@1c20800/{name}"])

    def test_manuals_serialiser_on_a_pi_3(self):
        text = manual.section((TOP / "Documentation/connectors.rst").read_text(),
                              "A serialiser or a bridge")
        overlay, command = manual.blocks(text)
        (self.dir / "pi3.dtso").write_text(overlay)
        tree = self.tree(PI3, *shlex.split(command)[1:])

        group = tree.follow("/soc/dpi@7e208000", "pinctrl-0")
        self.assertEqual(tree.cells(group, "brcm,pins"), list(range(22)))
        self.assertEqual(tree.cells(group, "brcm,function"), [6])
        for device in ("/soc/i2c@7e205000", "/soc/i2c@7e804000", "/soc/serial@7e215040"):
            self.assertFalse(tree.is_enabled(device))
            self.assertIn(f"{device} is turned off", self.report)
        # This serial port is Bluetooth's, and is on other pins.
        self.assertTrue(tree.is_enabled("/soc/serial@7e201000"))
        self.assert_doctor_accepts()

    def test_missing_group_of_an_unknown_soc_is_reported(self):
        board = self.kernels_board(BEAGLEBONE)
        self.tree(board, *self.with_overlay(ON_LCDC), *SMALL)
        self.assertRegex(self.report, "Assumed .* has no pin group")
        group = """&am33xx_pinmux { lcd: lcd-pins { }; };
            &lcdc { pinctrl-names = "default"; pinctrl-0 = <&lcd>; };"""
        self.tree(board, *self.with_overlay(ON_LCDC + group), *SMALL)
        self.assertNotIn("has no pin group", self.report)


class OverlayOfTheUser(ConnectorCase):
    def test_device_whose_endpoint_it_takes_is_reported(self):
        board = self.kernels_board("arm/boot/dts/ti/omap/am335x-boneblack")
        self.tree(board, *self.with_overlay(ON_LCDC), *SMALL)
        self.assertRegex(self.report, "tda19988@70 gets no picture now")

    def test_target_that_the_board_lacks_is_named(self):
        self.assert_refused("has no node /panel", "--dtb", bare(BEAGLEBONE), *SMALL,
                            *self.with_overlay("&{/panel} { cmo,links = <2>; };"))


class SourceLimits(ConnectorCase):
    SERIALISER = USERS_PANEL + """
        &lcdc { port { from_lcdc: endpoint { remote-endpoint = <&parallel_in>; }; }; };
        &{/} { serialiser { compatible = "lvds-encoder"; ports {
            port@0 { reg = <0>; parallel_in: endpoint { remote-endpoint = <&from_lcdc>; }; };
            port@1 { reg = <1>; to_panel: endpoint { remote-endpoint = <&panel_in>; }; };
        }; }; };"""
    DSI = "/soc@0/bus@32c00000/dsi@32e60000"

    def bridge_on_dsi(self, lanes, rate_hz):
        return self.with_overlay(USERS_PANEL + f"""
            &mipi_dsi {{ samsung,burst-clock-frequency = <{rate_hz}>; ports {{ port@1 {{
                from_dsi: endpoint {{ remote-endpoint = <&dsi_in>; }}; }}; }}; }};
            &i2c2 {{ bridge@2d {{ compatible = "lontium,lt9211"; reg = <0x2d>; ports {{
                port@0 {{ reg = <0>; dsi_in: endpoint {{ remote-endpoint = <&from_dsi>;
                                                        data-lanes = <{lanes}>; }}; }};
                port@2 {{ reg = <2>; to_panel: endpoint {{ remote-endpoint = <&panel_in>; }}; }};
            }}; }}; }};""")

    def test_width_must_be_a_multiple_of_16_on_an_am335x(self):
        board = self.kernels_board(BEAGLEBONE)
        for connector in (ON_LCDC, self.SERIALISER):
            overlay = self.with_overlay(connector)
            self.assert_refused("1366 pixels wide, .*tilcdc.* multiple of 16",
                                "--dtb", board, *overlay, *HD_MODE)
            self.tree(board, *overlay, "--modeline", "69.3 1360 1382 1416 1466 768 770 776 788")
            self.assert_doctor_accepts()
            self.assert_doctor_finds("multiple of 16", "/panel/panel-timing", "hactive", 1366)

    def test_fixed_dsi_rate_must_carry_the_clock(self):
        # 71 MHz of 24-bit pixels are 1,704 Mbit/s.
        board = self.kernels_board(EVK)
        for lanes, needed_mhz in (("1 2 3 4", 426), ("1 2", 852)):
            options = (*self.bridge_on_dsi(lanes, (needed_mhz - 1) * 1_000_000), *SMALL)
            fix = self.follow_advice(f"clock is 71 MHz, .* at least {needed_mhz} MHz",
                                     "--dtb", board, *options)
            self.assertEqual(self.tree(board, *options, *fix)
                             .cells(self.DSI, "samsung,burst-clock-frequency"),
                             [needed_mhz * 1_000_000])

    def test_doctor_checks_the_dsi_rate(self):
        self.tree(self.kernels_board(EVK), *self.bridge_on_dsi("1 2", 832_000_000), *HD_MODE)
        self.assert_doctor_accepts()
        self.assert_doctor_finds("69.30 MHz, .* 2 DSI lanes carry 69.25 MHz",
                                 self.DSI, "samsung,burst-clock-frequency", 831_000_000)

    def test_limit_that_cannot_be_checked_is_reported(self):
        self.tree(self.kernels_board(BEAGLEBONE), *self.with_overlay(ON_LCDC), "--ddc", "i2c2")
        self.assertRegex(self.report, "Assumed .*lcdc.* can make the panel's mode")


class Endpoints(ConnectorCase):
    def test_bridge_gives_way_whatever_its_endpoint_is_called(self):
        for endpoint in ("endpoint {", "endpoint@0 { reg = <0>;"):
            board = self.kernels_board(OLINUXINO, f"""
                &tcon0_out {{ to_vga: {endpoint} remote-endpoint = <&vga_in>; }}; }};
                / {{ vga-bridge {{ compatible = "dumb-vga-dac"; ports {{ port@0 {{
                    vga_in: endpoint {{ remote-endpoint = <&to_vga>; }}; }}; }}; }}; }};""")
            # An overlay overwrites "endpoint@0", so only the other name leaves two of them.
            overlays = [(), self.with_overlay(ON_TCON)] if "@" not in endpoint else [()]
            for overlay in overlays:
                with self.subTest(endpoint=endpoint, overlay=overlay):
                    tree = self.tree(board, *overlay, *SMALL)
                    first, = [path for path in tree.under(f"{TCON}/ports/port@1")
                              if tree.cell(path, "reg") == 0]
                    self.assertRegex(tree.follow(first, "remote-endpoint"), "^/panel")
                    self.assertFalse(tree.is_enabled("/vga-bridge"))
                    self.assertIn("/vga-bridge used this output before", self.report)

    def test_panel_that_is_only_named_in_a_property_gets_a_port(self):
        board = self.kernels_board("arm/boot/dts/rockchip/rk3288-firefly-reload", """
            / { old: panel { compatible = "simple-panel"; }; };
            &lvds { status = "okay"; rockchip,output = "lvds"; rockchip,panel = <&old>; };""")
        tree = self.tree(board, *HD_MODE)
        self.assertEqual(self.output_of(tree, "/panel"), "/lvds@ff96c000/ports/port@1")


class SelectableSupply(ConnectorCase):
    def board(self, more):
        return self.kernels_board(EVK, f"""/ {{
            vcc: panel-supply {{ compatible = "regulator-gpio"; enable-active-high;
                gpios = <&gpio5 12 0>; states = <3300000 0>, <5000000 1>; {more}
                regulator-min-microvolt = <3300000>; regulator-max-microvolt = <3300000>; }};
            panel {{ compatible = "panel-lvds"; power-supply = <&vcc>;
                port {{ panel_in: endpoint {{ remote-endpoint = <&ldb_lvds_ch0>; }}; }}; }}; }};
            &ldb_lvds_ch0 {{ remote-endpoint = <&panel_in>; }};""")

    def test_enable_gpio_is_the_switch(self):
        for options in ((), ("--power-gpio", "GPIO3_IO06")):
            tree = self.tree(self.board("enable-gpios = <&gpio3 6 0>;"), *SMALL, *options)
            self.assertIn("switch GPIO3_IO06, which turns on /panel-supply", self.report)
            self.assertFalse(tree.has("/panel", "enable-gpios"))

    def test_pin_that_selects_the_voltage_is_no_switch(self):
        self.tree(self.board(""), *SMALL)
        self.assertIn("no switch for Vcc", self.report)
        self.assert_refused("needs GPIO5_IO12, but .* to /panel-supply", "--dtb", self.board(""),
                            *SMALL, "--power-gpio", "GPIO5_IO12")

    def test_startup_delay_is_compared_with_t2(self):
        def board(delay_ms):
            return self.board(f"enable-gpios = <&gpio3 6 0>; startup-delay-us = <{delay_ms}000>;")

        self.tree(board(60), *SMALL)
        self.assertRegex(self.report, "^Warning .* 60 ms without a signal. That breaks t2.* 50 ms")
        self.tree(board(60), *HD_MODE)
        self.assertRegex(self.report, "^Warning .* 60 ms without a signal")
        for delay_ms, options in ((40, SMALL), (60, (*HD_MODE, "--signal-on-delay", "60"))):
            self.tree(board(delay_ms), *options)
            self.assertNotIn("startup-delay-us", self.report)
