# SPDX-License-Identifier: GPL-2.0-only
"""Carry out the pages about a datasheet, the backlight, undoing, and the i.MX6 device tree."""

import shlex
import shutil

import manual
from checks import our_panel
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from doctor import diagnose_tree
from install_case import InstallCase
from manual_samples import read_sample
from panel_options import SMALL
from pi_systems import RaspberryPi
from systems import UBootMenu
from trees import KERNEL, TOP, WANDBOARD, compile_tree


def blocks_of(page, title):
    return manual.blocks(manual.section((TOP / "Documentation" / page).read_text(), title))


def options_of(command):
    """Return the options of a command that starts with "sudo cmo-overlay"."""
    return shlex.split(command)[2:]


class FromADatasheet(ToolCase):
    def test_each_figure_of_the_example_reaches_its_property(self):
        table, _ = blocks_of("from-a-datasheet.rst", "An example")
        (self.dir / "timing.txt").write_text(table)
        shutil.copy(bare(WANDBOARD), self.dir / "imx6q-wandboard.dtb")
        example, = manual.read_examples("Documentation/from-a-datasheet.rst")
        manual.check_example(self, example, self.dir)

        tree = Tree(self.merged)
        panel = our_panel(tree)
        expected = {"cmo,vcc-microvolt": 3_300_000, "cmo,links": 1, "width-mm": 344,
                    "height-mm": 194, "cmo,signal-on-delay-ms": 30,
                    "cmo,backlight-on-delay-ms": 250, "cmo,backlight-off-delay-ms": 200,
                    "cmo,vcc-off-time-ms": 1000}
        self.assertEqual({name: tree.cell(panel, name) for name in expected}, expected)
        self.assertEqual(tree.string(panel, "data-mapping"), "jeida-18")

        timing = f"{panel}/panel-timing"
        self.assertEqual(tree.cells(timing, "clock-frequency"),
                         [65_000_000, 72_000_000, 80_000_000])
        for axis, active, total in (("h", 1366, 1520), ("v", 768, 790)):
            parts = [tree.cell(timing, axis + name)
                     for name in ("active", "front-porch", "sync-len", "back-porch")]
            self.assertEqual((parts[0], sum(parts)), (active, total))


class Dimming(InstallCase):
    def test_command_adds_dimming_to_an_installed_panel(self):
        system = self.system(RaspberryPi)
        self.install(system, *SMALL)
        command, = blocks_of("backlight.rst", "2. Put it in the device tree")
        self.do(system, *options_of(command))

        tree = system.boots()
        backlight = tree.follow(our_panel(tree), "backlight")
        self.assertEqual(backlight, "/backlight-cmo")
        self.assertEqual(tree.cells(backlight, "pwms")[2], 1_000_000)
        self.assertEqual(tree.cells(backlight, "brightness-levels"), [0, 255])
        self.assertEqual(tree.cell(backlight, "default-brightness-level"), 192)


class Undoing(InstallCase):
    def test_renaming_the_original_and_then_uninstalling_restores_every_file(self):
        system = self.system(UBootMenu)
        before = system.files()
        self.install(system, *SMALL)
        for original in list(system.path.rglob("*.cmo-stock")):
            original.rename(original.with_suffix(""))
        self.assert_boots_without_panel(system)

        command, = blocks_of("undoing.rst", "1. Take the panel out of the device tree")
        self.do(system, *options_of(command))
        self.assertEqual(system.files(), before)


class HandWrittenTree(ToolCase):
    def compile_sample(self, more=""):
        return compile_tree(self.dir / "by-hand.dtb", read_sample("imx6-device-tree") + more,
                            (KERNEL / "arch" / WANDBOARD).parent)

    def test_it_fits_the_bindings_and_feeds_the_panel(self):
        dtb = self.compile_sample()
        self.assert_valid(dtb, WANDBOARD)
        self.assertIn("fsl,imx6q-ldb", self.upstream(Tree(dtb), "/panel/port/endpoint"))
        self.assertEqual(diagnose_tree(dtb, 1).returncode, 0)

    def test_one_property_makes_it_dual_link(self):
        dtb = self.compile_sample("&ldb { fsl,dual-channel; };")
        self.assertEqual([diagnose_tree(dtb, links).returncode for links in (2, 1)], [0, 1])
