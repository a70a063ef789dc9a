# SPDX-License-Identifier: GPL-2.0-only
"""From the model number on a sticker to a device tree, with the whole command."""

import os
import re
import shlex
import shutil
import subprocess
from unittest import mock

from checks import our_panel
from edids import git_settings, make_edid, write_collection, write_files, write_repository
from install_case import REQUEST, InstallCase
from systems import FlashKernel
from trees import TOP, WANDBOARD, cmo_overlay

STICKER = ("--model", "LP156WH4 (TL)(N2)")
SEARCH = (*STICKER, "--edid", "EDID/Digital")


def clock_of(tree):
    return tree.cell(f"{our_panel(tree)}/panel-timing", "clock-frequency")


class Sticker(InstallCase):
    def test_report_names_the_file_and_the_other_timing(self):
        write_collection(self.dir / "EDID")
        self.assertEqual(clock_of(self.tree(WANDBOARD, *SEARCH)), 70_000_000)
        self.assertIn("file 'EDID/Digital/LG Display/LGD033A/2469E09946CF'", self.report)

        # The advice is to leave out --model, and to use the other file.
        output = cmo_overlay(self.dir, "--board", "imx6q", *SEARCH).stdout
        other, = shlex.split(re.search(r"(?s)\nAssumed\n.*76.5 MHz.*?('[^\n]*')", output)[1])
        self.assertEqual(clock_of(self.tree(WANDBOARD, "--edid", other)), 76_500_000)

    def test_model_number_needs_no_quotes(self):
        write_collection(self.dir / "EDID")
        tree = self.tree(WANDBOARD, "--model", "AUO", "B156XW02", "V.6", "--edid", "EDID")
        self.assertEqual(clock_of(tree), 71_800_000)

    def test_listed_model_needs_no_file(self):
        for options in ((), ("--edid", ".")):
            tree = self.tree(WANDBOARD, "--model", "Chi Mei N141I3-LO5 Rev.C1", *options)
            self.assertEqual(tree.compatibles(our_panel(tree)), "cmo,n141i3-l05")

    def test_edid_with_a_shorter_number_is_an_assumption(self):
        write_files(self.dir, {"EDID/a": make_edid("HSD160PHW1", "HSD")})
        self.assertRegex(self.make("--board=imx6q", "--model=HSD160PHW1-B00", "--edid=EDID"),
                         "Assumed .* The EDID of HSD160PHW1 suits your HSD160PHW1-B00")

    def test_saved_configuration_does_not_need_the_directory(self):
        write_collection(self.dir / "EDID")
        system = self.system(FlashKernel)
        self.install(system, *STICKER, "--edid", self.dir / "EDID")
        self.assertNotIn("--model", (system.path / REQUEST).read_text())
        shutil.rmtree(self.dir / "EDID")

        system.add_kernel(system.new, module=True)
        self.do(system, "--hook", f"kernel {system.new}")
        self.assertEqual(clock_of(system.boots()), 70_000_000)
        self.do(system, "--mapping", "vesa-24", "--install")
        self.assertEqual(clock_of(system.boots()), 70_000_000)

    def test_mistakes(self):
        for reason, *options in (
            ("is a directory, but there is no model number.*Add --model", "--edid", "."),
            ("EDID/Digital is not a directory.*Check the path", *SEARCH),
            ("--model and --timing each describe", *STICKER, "--edid=.", "--timing=a=1"),
            ("has no EDID files", *STICKER, "--edid", "."),
            ("'LG' has no model number of at least 5", "--model", "LG", "--edid", "."),
            ("LP156WH4-TPA1 is an eDP panel", "--model", "LP156WH4 (TP)(A1)", "--edid", "."),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--board", "imx6q", *options)

    def test_interrupted_search_ends_quietly(self):
        system = self.system(FlashKernel)
        with mock.patch("os.scandir", side_effect=KeyboardInterrupt):
            self.assertEqual(system.run(*STICKER, "--edid", self.dir, "--install"), (130, ""))

    def local_collection(self):
        """Make a repository, and return an environment in which git clones it instead."""
        write_repository(self.dir / "server")
        settings = self.dir / "gitconfig"
        settings.write_text(git_settings((self.dir / "server").as_uri()))
        return {**os.environ, "PATH": f"{TOP / 'scripts'}:{os.environ['PATH']}",
                "GIT_CONFIG_GLOBAL": str(settings)}

    def test_commands_for_a_model_that_is_not_listed(self):
        error = cmo_overlay(self.dir, "--board", "imx6q", *STICKER).stderr
        commands = re.findall(r"(?m)^  (\S.*)", error)
        output = subprocess.run(["sh", "-ec", "\n".join(commands)], cwd=self.dir, text=True,
                                env=self.local_collection(), capture_output=True)
        self.assertEqual(output.returncode, 0, output.stderr)
        self.assertIn("LGD033A/2469E09946CF", output.stdout)

        # The monitor and the index are neither checked out nor downloaded.
        clone = self.dir / "EDID"
        self.assertEqual(sorted(os.listdir(clone / "Digital")), ["AU Optronics", "LG Display"])
        objects = subprocess.check_output(["git", "rev-list", "--objects", "--missing=print",
                                           "HEAD"], cwd=clone, text=True)
        self.assertEqual(len(re.findall(r"(?m)^\?", objects)), 2)
