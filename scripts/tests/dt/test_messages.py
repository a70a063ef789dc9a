# SPDX-License-Identifier: GPL-2.0-only
"""The mistakes of a new user. Each test makes one, and then follows the advice that it gets."""

import re
import shlex
import subprocess

from boards import NITROGEN, PHG, SABRE_LITE
from checks import board_tree
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from facts import SHEETS
from panel_options import FULL_HD, SMALL
from trees import HD_PLUS, TOP, WANDBOARD, cmo_overlay, compile_board

OVERLAY_SOURCE = '/dts-v1/; /plugin/; &{/} { model = "changed"; };'


class Messages(ToolCase):
    def error(self, *options):
        result = cmo_overlay(self.dir, *options)
        self.assertEqual(result.returncode, 1)
        return result.stderr

    def test_source_is_to_be_compiled(self):
        source = (TOP / "scripts/tests/dt/rockchip-vendor.dts").read_text()
        (self.dir / "my board.dts").write_text(source)
        for more in ((), ("--install", "--root", self.dir)):
            error = self.error("--dtb", "my board.dts", *SMALL, *more)
            self.assertIn("is device tree source, but --dtb needs the board's complete, compiled",
                          error)
        command = shlex.split(re.search("Compile it first: (.*)", error)[1])
        subprocess.run(command, cwd=self.dir, check=True, capture_output=True)
        self.assertTrue(self.tree(self.dir / "my board.dtb", *SMALL).has_cmo_panel())

    def test_overlay_goes_to_with(self):
        (self.dir / "extra.dts").write_text(OVERLAY_SOURCE)
        subprocess.run(["dtc", "-o", "extra.dtbo", "extra.dts"], cwd=self.dir, check=True)
        for name in ("extra.dts", "extra.dtbo"):
            self.assertRegex(self.error("--dtb", name, *SMALL),
                             f"{name} is an overlay, but --dtb needs .*\n.* add --with {name}")
            self.assertEqual(self.tree(SABRE_LITE, *SMALL, "--with", name).string("/", "model"),
                             "changed")

    def test_default_pin_is_called_a_default(self):
        options = [*SMALL, "--lvds", "1"]
        for option, purpose in (("--power-gpio", "the Vcc switch"),
                                ("--backlight-gpio", "the backlight's on/off input")):
            self.assertRegex(self.error("--dtb", bare(SABRE_LITE), *options),
                             f"GPIO2_IO1[01] is the default pin for {purpose}, but .*mmc.*\n"
                             f"Use {option} to name the pin .* or use {option} none")
            options += [option, "none"]
        self.assertTrue(self.tree(SABRE_LITE, *options).is_enabled("/ldb/lvds-channel@1"))

    def test_next_steps_ask_only_for_what_is_missing(self):
        def next_steps(*options):
            return self.make(*SMALL, *options).partition(" Next ")[2]

        with_dtb = ("--dtb", board_tree(WANDBOARD))
        self.assertRegex(next_steps("--board", "imx6q"), "add --dtb .*, and --boot")
        self.assertNotIn("--dtb", next_steps(*with_dtb))
        self.assertIn("add --boot with one of", next_steps(*with_dtb))
        self.assertNotIn("--boot", next_steps("--board", "imx6q", "--boot", "armbian"))
        self.assertRegex(next_steps(*with_dtb, "--boot", "armbian"), "sudo cp .* To undo")

    def test_fast_panel_is_told_of_more_lanes_or_links(self):
        for board, too_few, advice in (("cm4", "--lanes=2", "--lanes 4"),
                                       ("imx6q", "--links=1", "--links 2")):
            options = ("--board", board, "--modeline", FULL_HD)
            self.assertIn(f"use {advice}.", self.error(*options, too_few))
            self.assertIn("1920x1080", self.make(*options, *advice.split()))
        self.assertNotIn("--lanes", self.error("--board", "pi4", "--modeline", FULL_HD))

    def test_option_that_does_not_apply_is_to_be_left_out(self):
        for board, option in ((("--dtb", bare(PHG)), "--lvds=1"),
                              (("--board", "pi4-dpi"), "--pwm-hz=300"),
                              (("--board", "imx6q"), "--pclk-sample=1"),
                              (("--board", "imx6q"), "--bridge-address=2c")):
            self.assertIn(f"\nLeave out {option.partition('=')[0]}",
                          self.error(*board, *SMALL, option))
            self.assertIn("Wrote", self.make(*board, *SMALL))

    def test_node_of_the_board_needs_its_dtb(self):
        options = (*SMALL, "--backlight", "backlight-lvds")
        self.assertIn("\nUse --dtb", self.error("--board", "imx6q", *options))
        self.tree(SABRE_LITE, *options)
        self.assertIn("backlight /backlight-lvds, as given", self.report)

    def test_node_that_is_no_backlight_is_refused(self):
        for node in ("/ldb", "i2c1", "/panel-lvds0"):
            error = self.error("--dtb", bare(SABRE_LITE), *SMALL, "--backlight", node)
            self.assertIn("but that node is not a backlight.\nUse --backlight none, or", error)
        offered = re.findall(r"/backlight[\w-]+", error)
        self.assertEqual(offered, ["/backlight-lcd", "/backlight-lvds"])
        self.assertEqual(self.tree(SABRE_LITE, *SMALL, "--backlight", offered[1])
                         .follow("/panel-lvds0", "backlight"), offered[1])

    def test_dual_link_panel_on_an_a20_is_sent_to_boards_that_can_drive_it(self):
        for panel in (("--modeline", FULL_HD), ("--model", "n201j4-l01")):
            error = self.error("--board", "a20", *panel)
            self.assertNotIn("--", error)
            for board in re.search("can drive it: (.*)\\.", error)[1].split(", "):
                self.assertIn("links dual-link", self.make("--board", board, *panel))

    def test_one_link_can_be_forced_but_is_not_advised(self):
        options = ("--board", "a20", "--modeline", FULL_HD, "--links", "1")
        self.assertNotIn("--clock", self.error(*options))
        self.assertRegex(self.make(*options, "--clock", "108"),
                         "Assumed .* cannot work on one link at any clock")
        self.assertIn("use --links 1", self.error("--board", "a20", "--modeline", HD_PLUS))
        self.assertIn("1600x900", self.make("--board", "a20", "--modeline", HD_PLUS, "--links=1"))

    def test_pwm_is_not_advised_where_it_cannot_work(self):
        for options in (("--board", "pi4-dpi", *SMALL),
                        ("--board", "imx6q", "--model", "n141i3-l05", "--inverter-bus", "i2c1")):
            self.assertNotIn("--pwm", self.make(*options))
            self.assertRegex(self.error(*options, "--pwm-hz=300"), "\nLeave out --pwm-hz.$")

    def test_report_names_every_pin_that_vcc_needs(self):
        first = self.tree(WANDBOARD, *SMALL).source.rename(self.dir / "first.dtb")
        self.tree(first, *SMALL, "--power-gpio", "GPIO2_IO08")
        self.assertRegex(self.report, "Vcc on while GPIO2_IO08 is high.* Kept .* "
                         "switch GPIO2_IO11, which turns on /regulator-cmo-panel")
        self.tree(first, *SMALL, "--power-active-low")
        self.assertIn("Vcc on while the pin of its switch is low", self.report)

    def test_standard_input(self):
        def run(option, data):
            return subprocess.run([TOP / "scripts/cmo-overlay", "--board=imx6q", option, "-"],
                                  cwd=self.dir, input=data, capture_output=True)

        self.assertIn(b"N141I1-L03, a listed", run("--edid", SHEETS["N141I1_L03"].edid).stdout)
        self.assertIn(b"1920x1080 at", run("--timing", FULL_HD.encode()).stdout)
        self.assertIn(b"the standard input is empty", run("--timing", b"").stderr)

    def test_compiled_tree_is_no_timing_text(self):
        self.assertIn("is a compiled device tree. Decompile it",
                      self.error("--board", "imx6q", "--timing", bare(WANDBOARD)))

    def test_usage_shows_the_options_that_name_a_panel(self):
        usage = self.make("--help").partition("Put a panel")[0]
        self.assertNotIn("PANEL", usage)
        self.assertIn("(--model NAME [--edid DIR] | --edid FILE | --timing FILE-OR-TEXT | "
                      "--ddc [BUS])", usage)

    def test_second_link_is_free_once_its_channel_is_disabled(self):
        options = ("--modeline", HD_PLUS, "--replace", "panel-lvds0")
        self.assertRegex(self.error("--dtb", bare(NITROGEN), *options),
                         "lvds-channel@1, .* is in use.\nUse a DTB in which that node is disabled")
        freed = compile_board(self.dir, NITROGEN,
                              '&{/ldb/lvds-channel@1} { status = "disabled"; };')
        self.make("--dtb", freed, *options)
        self.assertTrue(Tree(self.merged).has("/ldb", "fsl,dual-channel"))
