# SPDX-License-Identifier: GPL-2.0-only
"""Carry out the examples in build-systems.rst, and test the module that reads them.

With BUILDROOT set to the path of Buildroot's source, its own commands run too.
"""

import hashlib
import os
import re
import shutil
import unittest

import manual
from boards import SABRE_LITE
from checks import board_tree
from command_case import ToolCase
from includes import BoardSource, compare
from trees import KERNEL, TOP, WANDBOARD, compile_tree

PAGE = "Documentation/build-systems.rst"
PACKAGE = TOP / "scripts/packaging/buildroot/package/panel-cmo"
BUILDROOT = os.environ.get("BUILDROOT")
BUILDROOTS_COMMANDS = ("make ", "utils/config ")


class Examples(ToolCase):
    def test_include_file(self):
        shutil.copy(board_tree(SABRE_LITE), self.dir)
        for example in manual.read_examples(PAGE, "The include file"):
            manual.check_example(self, example, self.dir)

    def buildroot_after_first_build(self):
        """Return a Buildroot directory with those results of "make" that the example reads."""
        top = self.dir / "buildroot"
        if BUILDROOT:
            shutil.copytree(BUILDROOT, top, symlinks=True)
        (top / "output/images").mkdir(parents=True)
        (top / "output/build").mkdir()
        (top / "output/build/linux-6.12").symlink_to(KERNEL)
        BoardSource(top / "output/images", KERNEL / f"arch/{WANDBOARD}.dts", symbols=True)
        (self.dir / "panel-cmo").symlink_to(TOP)
        return top

    def test_buildroot(self):
        top = self.buildroot_after_first_build()
        for title in ("Example: an N141I1-L03 on a Wandboard", "The package's files"):
            for example in manual.read_examples(PAGE, title):
                if BUILDROOT or not example.command.startswith(BUILDROOTS_COMMANDS):
                    manual.check_example(self, example, top)

        source = top / "board/lid/dts/nxp/imx/imx6q-wandboard.dts"
        built = compile_tree(self.dir / "built.dtb", f'#include "{source}"\n',
                             (KERNEL / "arch" / WANDBOARD).parent)
        self.assertEqual(compare(top / "board/lid/lid.dtb", built), [])
        if BUILDROOT:
            options = re.findall(r"--enable (\w+)", (TOP / PAGE).read_text())
            expected = {f"{option}=y" for option in options}
            expected.add('BR2_LINUX_KERNEL_CUSTOM_DTS_DIR="board/lid/dts"')
            self.assertLessEqual(expected, set((top / ".config").read_text().splitlines()))


class Recipes(unittest.TestCase):
    def test_buildroot_enables_what_kbuild_needs(self):
        needed = re.search(r"cmo-needs := (.*)", (TOP / "Kbuild").read_text())[1].split()
        enabled = re.findall(r"ENABLE_OPT,CONFIG_(\w+)", (PACKAGE / "panel-cmo.mk").read_text())
        # These have no prompt. DRM turns the first on, and DRM_PANEL_LVDS the second.
        self.assertEqual(set(needed) - set(enabled), {"DRM_PANEL", "VIDEOMODE_HELPERS"})
        self.assertIn("DRM_PANEL_LVDS", enabled)

    def test_yocto_has_the_licences_checksum(self):
        checksum = hashlib.md5((TOP / "LICENSE").read_bytes()).hexdigest()
        self.assertIn(f"file://LICENSE;md5={checksum}", (TOP / PAGE).read_text())


class Reading(unittest.TestCase):
    def test_omitted_lines(self):
        for expected, is_right in (("a|b|c", True), ("a|...", True), ("...|b|...", True),
                                   ("a|...|b|c", True), ("a|b", False), ("b|...", False),
                                   ("...|c|...|a", False), ("a|.|c", False)):
            self.assertEqual(manual.matches(expected.split("|"), "a\nb\nc\n"), is_right, expected)
        self.assertFalse(manual.matches([], "a\n"))

    def test_both_kinds_of_page(self):
        markdown = "# A\n\n```sh\n# comment\n$ one\n```\n\n    $ two\n    2\n\n## B\n\n    $ no\n"
        rst = "A\n=====\n\n::\n\n    # comment\n    $ one\n\nText::\n\n    $ two\n    2\n\nB\n---\n"
        for text in (markdown, rst):
            self.assertEqual(manual.blocks(manual.section(text, "A")),
                             ["# comment\n$ one", "$ two\n2"])
