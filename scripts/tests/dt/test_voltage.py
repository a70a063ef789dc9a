# SPDX-License-Identifier: GPL-2.0-only
"""--vcc and the delays: in the device tree, in the report and in the saved configuration."""

from checks import PANEL, our_panel
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from facts import SHEETS
from install_case import REQUEST, InstallCase
from panel_options import SMALL
from pi_systems import RaspberryPi
from trees import HD, HD_PLUS, WANDBOARD, cmo_overlay, compile_board

LARGE = ("--model", "n201j4-l01")
UNLISTED = ("--modeline", HD)
DELAYS = {"signal-on-delay": 0, "backlight-on-delay": 450, "backlight-off-delay": 50,
          "vcc-off-time": 10000}
DELAY_OPTIONS = [f"--{name}={ms}" for name, ms in DELAYS.items()]
FIVE_VOLT_CONNECTOR = """
/ { five: regulator-five { compatible = "regulator-fixed"; regulator-name = "five";
        regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>; };
    panel { compatible = "panel-lvds"; power-supply = <&five>;
        port { in: endpoint { remote-endpoint = <&out>; }; }; }; };
&ldb { status = "okay"; lvds-channel@0 { status = "okay";
        port@4 { reg = <4>; out: endpoint { remote-endpoint = <&in>; }; }; }; };"""


def voltages(tree):
    """Return the voltage that the panel's node states, and that of its supply."""
    panel = our_panel(tree)
    supply = tree.follow(panel, "power-supply")
    return tree.cell(panel, "cmo,vcc-microvolt"), tree.cell(supply, "regulator-max-microvolt")


class Options(ToolCase):
    def test_unlisted_panel_gets_what_is_given(self):
        for typed, microvolts in (("5", 5_000_000), ("12V", 12_000_000), ("3,3", 3_300_000)):
            tree = self.tree(WANDBOARD, *UNLISTED, "--vcc", typed, *DELAY_OPTIONS)
            self.assertEqual(voltages(tree), (microvolts, microvolts))
        for name, ms in DELAYS.items():
            self.assertEqual(tree.cells(PANEL, f"cmo,{name}-ms"), [ms])
        self.assertIn("backlight off 50 ms, Vcc off 10000 ms, as given", self.report)
        self.assert_valid(self.merged, WANDBOARD)

    def test_bad_values(self):
        for option, value, reason in (
            ("--vcc", "3300", "1.8 V to 24 V"), ("--vcc", "0", "1.8 V"), ("--vcc", "nan", "1.8 V"),
            ("--vcc", "", "empty value"), ("--vcc-off-time", "10001", "0 to 10000"),
            ("--signal-on-delay", "-1", "0 to 10000"), ("--backlight-on-delay", "0.2", "whole"),
        ):
            self.assert_refused(reason, "--board", "imx6q", *UNLISTED, f"{option}={value}")

    def test_listed_model_keeps_its_datasheet(self):
        board = ("--board", "imx6q")
        self.assert_refused("--vcc is 5 V.* N141I1-L03 needs 3.3 V", *board, *SMALL, "--vcc", "5")
        self.assert_refused("--vcc is 3.3 V.* needs 5 V", *board, "--vcc", "3.3",
                            *self.edid(SHEETS["N201J4_L01"].edid))
        self.assert_refused("at least 400 ms", *board, "--model", "n154i1-l07",
                            "--vcc-off-time", "399")
        self.assert_refused("less than 45 ms", *board, "--model", "n154i1-l07",
                            "--signal-on-delay", "45")
        self.assert_refused("--adapter makes 3.3 V", *board, *UNLISTED, "--vcc", "5", "--adapter")

    def test_boards_own_voltage_is_never_overridden(self):
        dtb = compile_board(self.dir, WANDBOARD, FIVE_VOLT_CONNECTOR)
        self.assert_refused("gives the connector 5 V.*--vcc", "--dtb", dtb, *UNLISTED)
        for wrong in ("3.3", "12"):
            self.assert_refused("gives the connector 5 V", "--dtb", dtb, *UNLISTED, "--vcc", wrong)
        self.assertEqual(voltages(self.tree(dtb, *UNLISTED, "--vcc", "5")), (5_000_000, 5_000_000))

    def test_regulator_of_an_earlier_run_only_changes_with_vcc(self):
        self.tree(WANDBOARD, *LARGE)
        earlier = self.merged.rename(self.dir / "earlier.dtb")
        self.assert_refused("gives the connector 5 V", "--dtb", earlier, *SMALL)
        self.assertEqual(voltages(self.tree(earlier, *SMALL, "--vcc", "3.3")), (0, 3_300_000))

    def test_abbreviations_that_these_options_would_make_ambiguous(self):
        self.assertIn("(panel-cmo)", self.make("--v"))
        tree = self.tree(WANDBOARD, *UNLISTED, "--no-si", "--si", "344x194", "--no-backlight-",
                         "--backlight-", "none")
        self.assertEqual((tree.cell(PANEL, "width-mm"), tree.follow(PANEL, "backlight")),
                         (344, None))


class Warnings(ToolCase):
    def warnings(self, *options):
        """Return the report's first section."""
        printed = cmo_overlay(self.dir, "--dtb", bare(WANDBOARD), *options).stdout
        self.assertTrue(printed.startswith("Warning\n"), printed)
        return " ".join(printed.partition("\nChosen\n")[0].split())

    def test_panel_larger_than_a_notebooks(self):
        for size in ("376x301", "410x230", "477x268"):
            options = ("--modeline", HD_PLUS, "--size", size)
            self.assertRegex(self.warnings(*options), f"^Warning - At {size} mm.*12 V.*--vcc")
            self.assertNotIn("12 V", self.warnings(*options, "--vcc", "5"))
        self.assertNotIn("12 V", self.warnings("--modeline", HD_PLUS, "--size", "382x215"))

    def test_voltage_in_the_text_is_quoted_and_not_used(self):
        rows = ("Supply VDD 4.5 5.0 5.5 V", "LED supply 10.8 12 13.2 V")
        said = self.warnings("--timing", "\n".join([*rows, HD]))
        self.assertRegex(said, f'--vcc.*"{rows[0]}", "{rows[1]}"')
        self.assertEqual(voltages(Tree(self.merged)), (0, 3_300_000))

    def test_delays_that_may_be_too_short(self):
        row = "Signal to backlight on T3 500 - - ms"
        self.assertRegex(self.warnings("--timing", f"{HD}\n{row}"),
                         f'--backlight-on-delay.*"{row}"')
        self.assertIn("--vcc-off-time is 1 ms", self.warnings(*UNLISTED, "--vcc-off-time", "1"))
        self.assertNotIn(" ms", self.warnings(*UNLISTED, "--vcc-off-time", "1000"))

    def test_pwm_input_is_only_tied_to_a_vcc_of_3_3_v(self):
        board = ("--board", "imx6q")
        self.assertIn("tie that to the panel's Vcc", self.make(*board, *UNLISTED))
        for panel, vcc in (((*UNLISTED, "--vcc", "12"), 12), ((*UNLISTED, "--vcc", "4"), 4),
                           (("--model", "n201j4-l01"), 5)):
            self.assertRegex(self.make(*board, *panel),
                             f"tie that to the high level.* {vcc} V of Vcc")

    def test_clock_outside_the_limits_is_obeyed_and_the_driver_can_take_it(self):
        timing = "clock 65 69.3 75 MHz hactive=1366 htotal=1466 vactive=768 vtotal=788"
        self.assertRegex(self.warnings("--timing", timing, "--clock", "60"), "60 MHz.*65 to 75 MHz")
        self.assertEqual(Tree(self.merged).cells(f"{PANEL}/panel-timing", "clock-frequency"),
                         [60_000_000, 60_000_000, 75_000_000])


class Saved(InstallCase):
    def installed(self, *options):
        system = self.system(RaspberryPi)
        self.install(system, *options)
        return system

    def test_5_v_wiring_is_not_forgotten(self):
        for first in (LARGE, ("--modeline", HD_PLUS, "--clock", "100", "--vcc", "5")):
            system = self.installed(*first)
            by_eeprom = ("--no-model", "--no-modeline", "--no-clock", "--ddc=1")
            for panel in (SMALL, UNLISTED, by_eeprom):
                self.assert_untouched(system, "wired for 5 V.*--vcc 3.3.*--adapter", *panel)
            self.assertRegex(self.do(system, "--uninstall"), "^Warning - .* wired for 5 V")

    def test_user_goes_on_by_stating_the_wiring(self):
        for options, expected in (((*SMALL, "--vcc", "3.3"), (0, 3_300_000)),
                                  ((*SMALL, "--adapter"), (0, 3_300_000)),
                                  ((*UNLISTED, "--vcc", "5"), (5_000_000, 5_000_000))):
            system = self.installed(*LARGE)
            self.do(system, *options, "--install")
            self.assertEqual(voltages(system.boots()), expected)

    def test_dropping_the_option_that_states_the_wiring(self):
        self.assert_untouched(self.installed(*UNLISTED, "--vcc", "12"), "12 V", "--no-vcc")
        system = self.installed(*SMALL, "--adapter")
        self.assert_untouched(system, "has --adapter.*--vcc 3.3", "--no-adapter")
        self.do(system, "--no-adapter", "--vcc", "3.3", "--install")

    def test_panel_that_needs_more(self):
        said = self.do(self.installed(*SMALL), *LARGE, "--install")
        self.assertRegex(said, "^Warning - The last panel was wired for 3.3 V.* needs 5 V")
        system = self.installed(*SMALL, "--vcc", "3.3")
        self.assert_untouched(system, "wired for 3.3 V.*--vcc 5", *LARGE)
        self.do(system, *LARGE, "--vcc", "5", "--install")

    def test_files_for_the_running_board_are_checked_too(self):
        system = self.installed(*LARGE)
        system.boot()
        status, said = system.run(*SMALL, "-o", self.dir / "out", live=True)
        self.assertEqual(status, 1)
        self.assertIn("wired for 5 V", said)

    def test_figures_stay_with_their_panel_only(self):
        system = self.installed(*UNLISTED, "--vcc", "3.3", *DELAY_OPTIONS)
        self.do(system, "--rotation", "180", "--install")
        system.add_kernel(system.new)
        self.do(system, "--hook", "apply")
        self.assertEqual(system.boots().cells(PANEL, "cmo,signal-on-delay-ms"), [0])
        self.assertEqual(system.boots().cells(PANEL, "cmo,vcc-off-time-ms"), [10000])

        self.do(system, "--modeline", HD_PLUS, "--install")
        self.assertNotRegex(system.files()[REQUEST].decode(), "vcc|delay")
        self.assertEqual([name for name in system.boots().nodes[PANEL] if "-ms" in name], [])
