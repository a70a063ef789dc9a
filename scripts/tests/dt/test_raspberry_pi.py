# SPDX-License-Identifier: GPL-2.0-only
"""The parameters of the Raspberry Pi overlays."""

import functools

from checks import OUT, PANEL, TreeCase
from firmware import Merged
from trees import PI, TOP, compile_board, compile_tree

LAMP = "/backlight-cmo"
PLL_HZ = 3_000_000_000

# Where Raspberry Pi's own tree has the display connector's bus, and how it leaves it.
CONNECTOR_BUS = """&i2c0 { status = "disabled"; };
&{/soc} { i2c0mux { status = "disabled"; i2c@1 { }; }; };"""


@functools.cache
def base(pi5):
    if pi5:
        return compile_tree(OUT / "pi5.dtb", (TOP / "scripts/tests/dt/pi5.dts").read_text())
    return compile_board(OUT / "schemas", PI, CONNECTOR_BUS)


def merged(name, parameters=""):
    return Merged(base(name.endswith("pi5")), TOP / f"build/overlays/{name}.dtbo", parameters)


def bridge_of(tree):
    return next(path for path in tree.nodes if path.endswith("/bridge@2d"))


def lanes_of(tree):
    return tree.cells(f"{bridge_of(tree)}/ports/port@0/endpoint", "data-lanes")


class Parameters(TreeCase):
    def test_pins_clock_and_rotation(self):
        for name in ("cmo-sn65dsi83", "cmo-sn65dsi83-pi5"):
            tree = merged(name, "n141i1-l03,clock=62490000,rotation=180,power_gpio=5,"
                          "backlight_gpio=6,bridge_gpio=13,addr=0x2c")
            self.assertEqual(tree.string(PANEL, "compatible"), "cmo,n141i1-l03")
            self.assertEqual(tree.cells(PANEL, "cmo,pixel-clock-hz"), [62490000])
            self.assertEqual(tree.cells(PANEL, "rotation"), [180])
            self.assertEqual(tree.cells("/regulator-cmo-panel", "gpio")[1], 5)
            self.assertEqual(tree.string(LAMP, "compatible"), "gpio-backlight")
            self.assertEqual(tree.cells(LAMP, "gpios")[1], 6)
            self.assertEqual(tree.cells(bridge_of(tree), "enable-gpios")[1], 13)
            self.assertEqual(tree.cells(bridge_of(tree), "reg"), [0x2c])

    def test_serialisers_edge(self):
        self.assertIsNone(merged("cmo-dpi").raw(PANEL, "pclk-sample"))
        for edge in (0, 1):
            self.assertEqual(merged("cmo-dpi", f"pclk-sample={edge}").cells(PANEL, "pclk-sample"),
                             [edge])

    def test_each_model_has_a_parameter(self):
        small = ("n121i1-l02", "n141i1-l02", "n141i1-l03", "n141i3-l05", "n154i1-l07")
        for name, models in (("cmo-sn65dsi83", small), ("cmo-sn65dsi83-pi5", small),
                             ("cmo-dpi", small), ("cmo-sn65dsi84", ["n201j4-l01"])):
            for model in models:
                with self.subTest(f"{name},{model}"):
                    self.assertEqual(merged(name, model).string(PANEL, "compatible"),
                                     f"cmo,{model}")

    def test_pi_4_clocks_follow_the_lanes(self):
        for name, parameter, lanes in (
            ("cmo-sn65dsi83", "", 2), ("cmo-sn65dsi83-n141i3", "", 2), ("cmo-sn65dsi84", "", 4),
            ("cmo-sn65dsi83", "three-lane", 3), ("cmo-sn65dsi83", "four-lane", 4),
            ("cmo-sn65dsi84", "two-lane", 2),
        ):
            with self.subTest(f"{name},{parameter}"):
                tree = merged(name, parameter)
                self.assertEqual(lanes_of(tree), list(range(1, lanes + 1)))
                # From 1 Gbit/s a lane down, within what the bridge's driver takes.
                steps = [PLL_HZ // n * lanes // 24 for n in range(20, 2, -1)]
                steps = [hz for hz in steps if 30e6 < hz <= 154e6]
                clocks = tree.cells(PANEL, "cmo,host-clocks-hz")
                self.assertEqual([(hz // 1000 - 10) * 1000 for hz in steps], clocks)

    def test_pi_5_has_no_list(self):
        for name, parameter, lanes, ports in (("cmo-sn65dsi83-pi5", "", 2, 1),
                                              ("cmo-sn65dsi83-pi5", "four-lane", 4, 1),
                                              ("cmo-sn65dsi84-pi5", "", 4, 2)):
            tree = merged(name, parameter)
            self.assertEqual(len(lanes_of(tree)), lanes)
            self.assertIsNone(tree.raw(PANEL, "cmo,host-clocks-hz"))
            self.assertEqual([self.upstream(tree, end) for end in self.endpoints(tree, PANEL)],
                             [{f"ti,sn65dsi8{2 + ports}", "raspberrypi,rp1dsi"}] * ports)

    def test_pi_5s_other_port(self):
        tree = merged("cmo-sn65dsi83-pi5", "dsi0,i2c_csi_dsi0")
        self.assertEqual(bridge_of(tree), "/i2c-connector-0/bridge@2d")
        self.assertEqual(tree.follow(f"{bridge_of(tree)}/ports/port@0/endpoint", "remote-endpoint"),
                         "/dsi-0/port/endpoint")
        self.assertEqual((tree.is_enabled("/dsi-0"), tree.is_enabled("/dsi")), (True, False))

    def test_pwm(self):
        for name, channel in (("cmo-sn65dsi83", 0), ("cmo-sn65dsi84-pi5", 2)):
            tree = merged(name, "backlight_gpio=6,pwm,pwm_period=1000000")
            self.assertEqual(tree.string(LAMP, "compatible"), "pwm-backlight")
            self.assertEqual(tree.cells(LAMP, "pwms")[1:], [channel, 1000000, 0])
            self.assertEqual(tree.cells(LAMP, "enable-gpios")[1], 6)

            controller = tree.follow(LAMP, "pwms")
            self.assertTrue(tree.is_enabled(controller))
            pin = tree.follow(controller, "pinctrl-0")
            self.assertIn(tree.cells(pin, "brcm,pins") or tree.string(pin, "pins"),
                          ([18], "gpio18"))

    def test_connectors_bus_takes_the_bridge_and_the_eeprom(self):
        for name, bus in (("cmo-sn65dsi83", "/soc/i2c0mux/i2c@1"),
                          ("cmo-sn65dsi83-n141i3", "/soc/i2c0mux/i2c@1"),
                          ("cmo-sn65dsi83-pi5", "/i2c-connector")):
            tree = merged(name, "i2c_csi_dsi")
            self.assertEqual(bridge_of(tree), f"{bus}/bridge@2d")
            self.assertEqual(tree.follow(PANEL, "ddc-i2c-bus"), bus)
            self.assertTrue(tree.is_enabled(bus) and tree.is_enabled("/soc/i2c@7e205000"))
