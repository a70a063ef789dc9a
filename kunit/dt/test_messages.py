# SPDX-License-Identifier: GPL-2.0-only
"""The mistakes of a new user. Each test makes one, and then follows the advice that it gets."""

import re
import shlex
import subprocess

from checks import board_tree
from cmo_overlay.devicetree.tree import Tree
from test_wired_boards import NITROGEN, SABRE_LITE, SMALL
from tool import ToolCase, bare
from trees import HD_PLUS, TOP, WANDBOARD, cmo_overlay, compile_board

OVERLAY_SOURCE = '/dts-v1/; /plugin/; &{/} { model = "changed"; };'


class Messages(ToolCase):
    def error(self, *options):
        result = cmo_overlay(self.dir, *options)
        self.assertEqual(result.returncode, 1)
        return result.stderr

    def test_source_is_to_be_compiled(self):
        (self.dir / "my board.dts").write_text((TOP / "kunit/dt/rockchip-vendor.dts").read_text())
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
                                ("--lamp-gpio", "the backlight's on/off input")):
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

    def test_usage_shows_the_options_that_name_a_panel(self):
        usage = self.make("--help").partition("Put a panel")[0]
        self.assertNotIn("PANEL", usage)
        self.assertIn("(--model NAME | --edid FILE | --timing FILE-OR-TEXT | --ddc [BUS])", usage)

    def test_second_link_is_free_once_its_channel_is_disabled(self):
        options = ("--modeline", HD_PLUS, "--replace", "panel-lvds0")
        self.assertRegex(self.error("--dtb", bare(NITROGEN), *options),
                         "lvds-channel@1, .* is in use.\nUse a DTB in which that node is disabled")
        freed = compile_board(self.dir, NITROGEN,
                              '&{/ldb/lvds-channel@1} { status = "disabled"; };')
        self.make("--dtb", freed, *options)
        self.assertTrue(Tree(self.merged).has("/ldb", "fsl,dual-channel"))
