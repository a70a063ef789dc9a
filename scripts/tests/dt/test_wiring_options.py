# SPDX-License-Identifier: GPL-2.0-only
"""Where each pin comes from, what is assumed about it, and nodes of the wrong kind."""

import dataclasses
import re
import shlex

from boards import SABRE_LITE
from checks import TreeCase, board_tree
from cmo_overlay import Refused
from cmo_overlay.arguments import parse_command_line
from cmo_overlay.boards.detect import BOARDS, identify_board
from cmo_overlay.connector.steps import fit
from cmo_overlay.devicetree.overlay import compile_source
from cmo_overlay.devicetree.tree import Tree
from cmo_overlay.explain.plan import explain_plan
from cmo_overlay.request import File
from install_case import REQUEST, InstallCase
from panel_options import SMALL
from systems import NAME, UBootMenu
from trees import OLINUXINO

A711 = "arm/boot/dts/allwinner/sun8i-a83t-tbs-a711"
VCC = "/regulator-cmo-panel"
BACKLIGHT = "/backlight-cmo"
# The cells of an Allwinner pin are its bank, its number and its flags. Bank 7 is H.
PH = 7
ACTIVE_HIGH, ACTIVE_LOW = 0, 1

# This board has its backlight on PH8, which is the A20's default pin for Vcc.
FEX_KEYS = {
    "x": 1280, "y": 800, "dclk_freq": 71, "ht": 1440, "hbp": 112, "hspw": 32, "vt": 1646,
    "vbp": 20, "vspw": 6, "if": 3,
    "power": "port:PH10<1><0><default><1>", "bl_en": "port:PH08<1><0><default><1>",
    "pwm": "port:PI03<2><0><default><default>", "pwm_freq": 10000, "pwm_pol": 1,
}

# A board of no known SoC, whose panel has no wiring. It has nodes of every kind.
PLAIN_BOARD = """/dts-v1/;
/ {
    compatible = "acme,board";
    lvds { compatible = "acme,lvds"; port { out: endpoint { remote-endpoint = <&in>; }; }; };
    panel { compatible = "panel-lvds"; port { in: endpoint { remote-endpoint = <&out>; }; }; };
    gpio: gpio { compatible = "acme,gpio"; gpio-controller; #gpio-cells = <2>; };
    pxa: pwm-a { compatible = "marvell,pxa270-pwm", "marvell,pxa250-pwm"; #pwm-cells = <1>; };
    ec: pwm-b { compatible = "google,cros-ec-pwm"; #pwm-cells = <1>; };
    pinctrl {
        pinctrl_i2c1: i2c1 { pins = "A1", "A2"; };
        regulator-pins { pins = "A3"; };
        backlight-pins { pins = "A4"; };
    };
    regulator-backlight { compatible = "regulator-fixed"; regulator-name = "leds"; };
    lcd_bl { compatible = "acme,led-driver"; };
    i2c1: i2c@100 {
        compatible = "acme,i2c"; #address-cells = <1>; #size-cells = <0>;
        led-controller@36 { compatible = "ti,lm3630a"; reg = <0x36>; };
        touch: touch@10 { compatible = "hid-over-i2c"; reg = <0x10>; };
        pmic@34 { reg = <0x34>; regulators { ldo1 { }; }; };
        mux: i2c-mux@70 {
            compatible = "nxp,pca9540"; reg = <0x70>; #address-cells = <1>; #size-cells = <0>;
            i2c@0 { reg = <0>; };
        };
    };
};"""


def fex(**changes):
    """Return the --timing option for a fex file. A key whose value is None is left out."""
    keys = {**FEX_KEYS, **changes}
    lines = [f"lcd_{key} = {value}" for key, value in keys.items() if value is not None]
    return "--timing", "\n".join(["[lcd0_para]", *lines])


class WiringCase(TreeCase):
    def fit(self, board, *options, **fields):
        """Fit the panel to a board's name, to one of the kernel's boards, or to a tree."""
        request = dataclasses.replace(parse_command_line(options, []), **fields)
        if board in BOARDS:
            plan = fit(request, BOARDS[board], None)
        else:
            dtb = Tree(board_tree(board)) if isinstance(board, str) else board
            plan = fit(request, identify_board(dtb, None), dtb)
        report = explain_plan(plan)
        self.chosen = [f"{topic}: {text}" for topic, text in report.wiring + report.chosen]
        self.assumed = " ".join(report.assumed)
        self.notes = " ".join(report.notes)
        self.tree = plan.tree

    def arguments(self, node, name):
        """Return the cells of a property after its phandle."""
        return self.tree.cells(node, name)[1:]

    def assert_refused(self, reason, *arguments, **fields):
        with self.assertRaisesRegex(Refused, reason):
            self.fit(*arguments, **fields)

    def assert_default_pins(self):
        self.assertEqual(self.arguments(VCC, "gpio"), [PH, 8, ACTIVE_HIGH])
        self.assertEqual(self.arguments(BACKLIGHT, "gpios"), [PH, 7, ACTIVE_HIGH])


def overlay(source):
    return (File("extra.dtso", f"/dts-v1/; /plugin/; {source}"),)


class FexPins(WiringCase):
    def test_pins_and_pwm_are_the_files(self):
        for board in ("a20", OLINUXINO):
            self.fit(board, *fex())
            self.assertEqual(self.arguments(VCC, "gpio"), [PH, 10, ACTIVE_HIGH])
            self.assertTrue(self.tree.has(VCC, "enable-active-high"))
            self.assertEqual(self.arguments(BACKLIGHT, "enable-gpios"), [PH, 8, ACTIVE_HIGH])
            # PI3 is channel 1, and 10 kHz is 100000 ns.
            self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [1, 100_000, 1])
        self.assertEqual(self.chosen[:4] + self.chosen[-1:], [
            "Vcc: on while PH10 is high, as the fex file states",
            "backlight: on while PH8 is high, as the fex file states",
            "dimming: by PWM on PI3, as the fex file states",
            "pads: PD0 to PD9 carry the picture",
            "PWM: 10000 Hz, inverted, as the fex file states"])
        self.assertIn("The fex file is this board's own", self.assumed)
        self.assertNotRegex(self.assumed, "default pin|Hz|level")

    def test_level_0_means_active_low(self):
        self.fit("a20", *fex(power="port:PH10<1><0><default><0>", bl_en="port:PH08<1><0><2><0>"))
        self.assertEqual(self.arguments(VCC, "gpio"), [PH, 10, ACTIVE_LOW])
        self.assertFalse(self.tree.has(VCC, "enable-active-high"))
        self.assertEqual(self.arguments(BACKLIGHT, "enable-gpios"), [PH, 8, ACTIVE_LOW])

    def test_pin_that_is_not_used_gets_no_default(self):
        self.fit("a20", *fex(power_used=0, pwm_used=0))
        self.assertNotIn(VCC, self.tree.nodes)
        self.assertEqual(self.arguments(BACKLIGHT, "gpios"), [PH, 8, ACTIVE_HIGH])
        self.assertIn("Vcc: no on/off pin, as the fex file has none", self.chosen)

        self.fit("a20", *fex(power="port:PH07<1><0><default><1>", bl_en=None))
        self.assertEqual(self.arguments(VCC, "gpio"), [PH, 7, ACTIVE_HIGH])
        self.assertFalse(self.tree.has(BACKLIGHT, "enable-gpios"))

    def test_timing_alone_has_the_default_pins(self):
        only_timing = fex(power=None, bl_en=None, pwm=None)
        self.fit("a20", *only_timing)
        self.assert_default_pins()
        self.fit("a20", *only_timing, "--pwm")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [0, 100_000, 1])

    def test_each_option_overrides_only_its_own_pin(self):
        self.fit("a20", *fex(power="port:PH10<1><0><default><0>"), "--power-gpio=PH11")
        self.assertEqual(self.arguments(VCC, "gpio"), [PH, 11, ACTIVE_HIGH])
        self.assertEqual(self.arguments(BACKLIGHT, "enable-gpios"), [PH, 8, ACTIVE_HIGH])
        self.assertIn("Vcc: on while PH11 is high, as given", self.chosen)
        self.assertIn("lcd_power = PH10. That is not used, because the options", self.notes)

        self.fit("a20", *fex(), "--power-active-low", "--backlight-gpio=none", "--pwm-hz=500")
        self.assertEqual(self.arguments(VCC, "gpio"), [PH, 10, ACTIVE_LOW])
        self.assertFalse(self.tree.has(BACKLIGHT, "enable-gpios"))
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [1, 2_000_000, 1])

        self.fit("a20", *fex(), "--pwm=PB2")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [0, 100_000, 0])
        self.fit("a20", *fex(), "--pwm=none")
        self.assertEqual(self.tree.compatibles(BACKLIGHT), "gpio-backlight")
        self.fit("a20", *fex(), "--backlight=none")
        self.assertNotIn(BACKLIGHT, self.tree.nodes)

    def test_pin_of_the_pmic_needs_the_dtb(self):
        options = fex(power="port:power1<1><0><default><1>")
        self.assert_refused("(?s)lcd_power = power1 .*Use --dtb .*--power-gpio PIN", "a20",
                            *options)
        self.fit("a20", *options, "--power-gpio=PH10")
        self.fit(OLINUXINO, *options)
        self.assertEqual(self.tree.compatibles(self.tree.follow(VCC, "gpio")),
                         "x-powers,axp209-gpio")
        self.assertEqual(self.arguments(VCC, "gpio"), [1, ACTIVE_HIGH])

    def test_unreadable_pin_is_not_replaced_by_a_default(self):
        self.assert_refused("lcd_power = ph10 for the Vcc switch, but that is not one pin",
                            "a20", *fex(power="PH10"))

    def test_file_of_another_allwinner_soc(self):
        # The A20's bank A ends at PA17, and its PH13 has no PWM.
        for change in ({"bl_en": "port:PA25<1><0><default><1>"}, {"power": '"axp22_dc1sw"'},
                       {"pwm": "port:PH13<2><0><default><0>"}):
            self.fit("a20", *fex(**change))
            self.assert_default_pins()
            self.assertIn("the file is for another SoC", self.notes)

    def test_board_of_another_vendor(self):
        self.fit("imx6q", *fex(), "--pwm")
        self.assertIn("Vcc: on while GPIO2_IO11 is high, by default; or use --power-gpio PIN",
                      self.chosen)
        self.assertIn("PWM: 200 Hz, not inverted, by default", self.chosen)
        self.assertIn("lcd_pwm = PI3. That is not used, because this is not an Allw", self.notes)

    def test_wiring_in_the_device_tree_stays(self):
        original = Tree(board_tree(A711))
        self.fit(original, *fex(pwm=None))
        self.assertEqual(self.tree.nodes["/backlight"], original.nodes["/backlight"])
        self.assertEqual(self.tree.raw("/panel", "power-supply"),
                         original.raw("/panel", "power-supply"))
        self.assertFalse(self.tree.has("/panel", "enable-gpios"))
        self.assertIn("because the device tree describes that wiring", self.notes)

    def test_file_adds_what_the_device_tree_leaves_out(self):
        without_supply = Tree(board_tree(A711))
        del without_supply.nodes["/panel"]["power-supply"]
        self.fit(without_supply, *fex(pwm=None, power="port:PD14<1><0><default><0>"))
        self.assertEqual(self.arguments("/panel", "enable-gpios"), [3, 14, ACTIVE_LOW])
        self.assert_refused("(?s)is a regulator.*Use --rail", without_supply,
                            *fex(pwm=None, power='"axp81x_dc1sw"'))
        self.fit(without_supply, *fex(pwm=None, power='"axp81x_dc1sw"'), "--rail=reg_sw")

    def test_pin_of_another_device_is_refused(self):
        # The OLinuXino's LED is on PH2.
        self.assert_refused("PH2 is the fex file's pin for the Vcc switch, but .* /leds", OLINUXINO,
                            *fex(power="port:PH02<1><0><default><1>"))

    def test_backlight_that_has_the_pin_is_offered(self):
        extra = overlay('&{/} { light { compatible = "gpio-backlight"; gpios = <&pio 7 8 0>; }; };')
        self.assert_refused("use --backlight /light instead", OLINUXINO, *fex(), with_=extra)
        self.fit(OLINUXINO, *fex(), "--backlight=/light", with_=extra)
        self.assertEqual(self.tree.follow("/panel-cmo", "backlight"), "/light")


class A20System(UBootMenu):
    def add_trees(self, release):
        super().add_trees(release)
        self.tree.write_bytes(board_tree(OLINUXINO).read_bytes())


class SavedFexFile(InstallCase):
    def vcc_pin_after_update(self, system):
        system.add_kernel(system.new)
        self.do(system, "--hook", f"apply {system.new}")
        return system.boots().cells(VCC, "gpio")[1:3]

    def test_update_keeps_the_files_pins(self):
        system = self.system(A20System)
        self.install(system, *fex())
        self.assertEqual(self.vcc_pin_after_update(system), [PH, 10])

    def test_configuration_of_1_3_keeps_the_default_pins(self):
        system = self.system(A20System)
        # Release 1.3.0 only accepted this file with the total in whole lines.
        _, text = fex(vt=823)
        lines = "".join(f"  | {line}\n" for line in text.splitlines())
        system.put(REQUEST, f"format 1\n--dtb {NAME}\n--timing board.fex\n{lines}")
        self.assertEqual(self.vcc_pin_after_update(system), [PH, 8])
        self.assertFalse(system.boots().has(BACKLIGHT, "pwms"))

        said = self.do(system, *fex(vt=823, dclk_freq=70), "--install")
        self.assertRegex(said, "lcd_power = PH10.* is not used.* use --fex-pins use")
        self.assertEqual(self.vcc_pin_after_update(system), [PH, 8])

        self.do(system, "--fex-pins", "use", "--install")
        self.assertEqual(self.vcc_pin_after_update(system), [PH, 10])


class ReplacedFexFile(InstallCase):
    def installed(self, *options):
        system = self.system(A20System)
        self.install(system, *options)
        return system

    def wiring(self, system):
        """Return the controller and the cells of each pin, and the Vcc switch's polarity."""
        tree = system.boots()
        wiring = {"Vcc is active high": tree.has(VCC, "enable-active-high")}
        for node in (VCC, BACKLIGHT):
            for name in ("gpio", "gpios", "enable-gpios", "pwms"):
                if tree.has(node, name):
                    wiring[node, name] = (tree.follow(node, name), tree.cells(node, name)[1:])
        return wiring

    def advised_options(self, system, *options):
        said = self.assert_untouched(system, "wiring comes from the saved fex file", *options)
        return shlex.split(re.search("add these options: (.*) If the panel", said)[1])

    def test_advised_options_keep_the_wiring(self):
        for changes in ({},
                        {"power": "port:PH10<1><0><default><0>", "pwm_pol": 0},
                        {"power": "port:power1<1><0><default><1>"},
                        {"bl_en": None, "pwm": None}):
            with self.subTest(changes):
                system = self.installed(*fex(**changes))
                before = self.wiring(system)
                self.do(system, *SMALL, *self.advised_options(system, *SMALL), "--install")
                self.assertIn("cmo,n141i1-l03", system.boots().compatibles("/panel-cmo"))
                self.assertEqual(self.wiring(system), before)

    def test_only_what_is_not_named_is_advised(self):
        system = self.installed(*fex(), "--power-gpio=PH9", "--pwm-hz=500")
        self.assertEqual(self.advised_options(system, *SMALL, "--backlight-gpio=PH12"),
                         ["--pwm", "PI3", "--pwm-inverted"])

    def test_default_pins_on_request(self):
        system = self.installed(*fex())
        self.assert_untouched(system, "default pins, add --fex-pins ignore", *SMALL)
        self.do(system, *SMALL, "--fex-pins", "ignore", "--install")
        self.assertEqual(system.boots().cells(VCC, "gpio")[1:3], [PH, 8])

    def test_file_whose_pins_were_not_used(self):
        system = self.installed(*fex(), "--fex-pins=ignore")
        before = self.wiring(system)
        self.do(system, *SMALL, "--install")
        self.assertEqual(self.wiring(system), before)

    def test_active_low_backlight_is_kept_by_editing_the_file(self):
        active_low = "port:PH08<1><0><default><0>"
        system = self.installed(*fex(bl_en=active_low))
        before = self.wiring(system)
        self.assert_untouched(system, "active low.* new timing in the fex file", *SMALL)
        self.do(system, *fex(bl_en=active_low, dclk_freq=70), "--install")
        self.assertEqual(self.wiring(system), before)


class Assumptions(WiringCase):
    def test_default_pwm_signal(self):
        self.fit("a20", *SMALL, "--pwm")
        self.assertRegex(self.assumed, "PWM at 200 Hz.* --pwm-hz.* is high.* --pwm-inverted")
        self.fit("a20", *SMALL, "--pwm", "--pwm-hz=10000", "--pwm-inverted")
        self.assertNotRegex(self.assumed, "--pwm-hz|--pwm-inverted")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [0, 100_000, 1])

    def test_old_backlights_frequency(self):
        # The Sabre Lite's period is 5000000 ns.
        self.fit(SABRE_LITE, *SMALL)
        self.assertRegex(self.assumed, "PWM at 200 Hz.* --pwm-hz")
        self.assertNotIn("--pwm-inverted", self.assumed)

    def test_polarity_and_a_backlight_without_dimming(self):
        self.fit("a20", *SMALL)
        self.assertRegex(" ".join(self.chosen), "dimming: none; .* use --pwm")
        self.assertRegex(self.assumed, "high level means on for the Vcc switch and the "
                         "backlight's .* --power-active-low")
        self.fit("a20", *SMALL, "--power-active-low")
        self.assertRegex(self.assumed, "high level means on for the backlight's on/off input.$")


class KindsOfNode(WiringCase):
    @classmethod
    def setUpClass(cls):
        cls.board = Tree("plain.dtb", compile_source(PLAIN_BOARD))

    def test_backlight(self):
        for node in ("/lvds", "/regulator-backlight", "backlight-pins", "touch"):
            self.assert_refused("is not a backlight.\n.* one of /i2c@100/led-controller@36.$",
                                self.board, *SMALL, "--backlight", node)
        self.fit(self.board, *SMALL, "--backlight", "led-controller@36")
        self.assertEqual(self.tree.follow("/panel", "backlight"), "/i2c@100/led-controller@36")
        self.fit(self.board, *SMALL, "--backlight", "lcd_bl")
        self.assertEqual(self.tree.follow("/panel", "backlight"), "/lcd_bl")

    def test_regulator(self):
        for node in ("/lvds", "regulators", "regulator-pins", "pmic@34"):
            self.assert_refused("is not a regulator", self.board, *SMALL, "--rail", node)
        self.fit(self.board, *SMALL, "--rail", "ldo1")
        self.assertEqual(self.tree.follow("/panel", "power-supply"),
                         "/i2c@100/pmic@34/regulators/ldo1")

    def test_i2c_bus(self):
        for option in ("--ddc", "--inverter-bus"):
            for name in ("gpio", "touch", "mux", "pinctrl_i2c1", "/i2c@100/touch@10"):
                self.assert_refused("no such I2C bus.\nUse one of i2c1.$", self.board,
                                    "--model=n141i3-l05", option, name)
        for name, path in (("i2c1", "/i2c@100"), ("/i2c@100/i2c-mux@70/i2c@0",) * 2):
            self.fit(self.board, *SMALL, "--ddc", name)
            self.assertEqual(self.tree.follow("/panel", "ddc-i2c-bus"), path)

    def test_ddc_bus_that_is_too_fast(self):
        def with_bus_at(hz):
            source = f"/dts-v1/; /plugin/; &i2c1 {{ clock-frequency = <{hz}>; }};"
            return File("bus.dtso", source)

        fast, corrected = with_bus_at(400_000), with_bus_at(100_000)
        self.fit(self.board, *SMALL, "--ddc", "i2c1", with_=(fast,))
        self.assertRegex(self.notes, "400 kHz, but .* 100 kHz at most. Set its clock-frequency")
        self.fit(self.board, *SMALL, "--ddc", "i2c1", with_=(fast, corrected))
        self.assertNotIn("kHz", self.notes)

    def test_second_link_is_only_offered_where_there_is_one(self):
        self.fit("imx6q", *fex(**{"if": None}))
        self.assertIn("use --links 2", self.assumed)
        self.fit("a20", *fex(**{"if": None}))
        self.assertRegex(self.assumed, "two clock pairs, it is dual-link, and this output cannot")

    def test_controller_of_a_pin(self):
        for option in ("--power-gpio", "--backlight-gpio"):
            self.assert_refused("not a GPIO controller", self.board, *SMALL, option, "pxa:0")
        for name in ("gpio:1", "lvds:0"):
            self.assert_refused("not a PWM controller", self.board, *SMALL, "--pwm", name)

    def test_channel_that_the_controller_lacks(self):
        self.assert_refused("last channel of /pwm is 1", "a20", *SMALL, "--pwm=pwm:2")
        self.assert_refused("last channel of /pwm-a is 0", self.board, *SMALL, "--pwm=pxa:1")

    def test_single_pwm_cell_is_what_the_binding_says(self):
        # marvell,pxa-pwm.yaml has the period in ns, and google,cros-ec-pwm.yaml the channel.
        self.fit(self.board, *SMALL, "--pwm=pxa:0")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [5_000_000])
        self.fit(self.board, *SMALL, "--pwm=pxa:0", "--pwm-hz=1000")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [1_000_000])
        self.fit(self.board, *SMALL, "--pwm=ec:1")
        self.assertEqual(self.arguments(BACKLIGHT, "pwms"), [1])
        self.assertNotIn("Hz", self.assumed)
