# SPDX-License-Identifier: GPL-2.0-only
"""Carry out the examples in examples.rst and in the README."""

import contextlib
import shlex

import manual
from boards import SABRE_LITE
from checks import complaints
from cmo_overlay.devicetree.tree import Tree
from command_case import bare
from edids import write_collection
from install_case import InstallCase
from pi_systems import RaspberryPi
from systems import UBootMenu
from trees import TOP, compile_tree

PAGE = "Documentation/examples.rst"

KERNEL_CONFIGURATION = """
CONFIG_BACKLIGHT_PWM=m
CONFIG_DRM_IMX_LDB=m
CONFIG_DRM_TI_SN65DSI83=m
CONFIG_DRM_VC4=m
CONFIG_REGULATOR_FIXED_VOLTAGE=y
"""
# The README's node goes into a board that has the three labels which it refers to.
BOARD_FOR_README = """/dts-v1/;
/ {
    compatible = "acme,board";
    model = "board";
    #address-cells = <1>;
    #size-cells = <1>;
    lcd_3v3: regulator { compatible = "regulator-fixed"; regulator-name = "lcd"; };
    backlight: backlight { };
    encoder { port { lvds_out: endpoint { remote-endpoint = <&panel_in>; }; }; };
    %s
};"""


class SabreLite(UBootMenu):
    def add_trees(self, release):
        super().add_trees(release)
        self.tree.unlink()
        self.tree = self.put(f"usr/lib/linux-image-{release}/imx6q-sabrelite.dtb",
                             bare(SABRE_LITE).read_bytes())


def as_paragraphs(text):
    """Join the lines that the report has wrapped. A mock's long paths move the line breaks."""
    return text.replace("\n" + " " * 13, " ").replace("\n" + " " * 4, " ")


class Examples(InstallCase):
    def carry_out(self, system, title):
        system.put(f"boot/config-{system.old}", KERNEL_CONFIGURATION)
        for example in manual.read_examples(PAGE, title):
            sudo, command, *options = shlex.split(example.command)
            self.assertEqual((sudo, command), ("sudo", "cmo-overlay"))
            with contextlib.chdir(self.dir):
                _, printed = system.run_verbatim(*options, live=True)
            joined = as_paragraphs(printed).replace(str(system.path), "")
            shown = as_paragraphs("\n".join(example.output)).splitlines()
            self.assertTrue(manual.matches(shown, joined),
                            f"the manual must show:\n$ {example.command}\n{printed}")
        self.assert_boots_with_panel(system)

    def test_imx6(self):
        system = self.system(SabreLite)
        system.boot()
        self.carry_out(system, "A listed panel on an i.MX6 board")

    def test_raspberry_pi(self):
        write_collection(self.dir / "EDID")
        system = self.system(RaspberryPi)
        system.tree = system.tree.with_name("bcm2711-rpi-4-b.dtb")
        system.boot(system.tree)
        self.carry_out(system, "An unlisted LED panel on a Raspberry Pi 4")

    def test_readmes_node_fits_the_binding(self):
        node, = [block for block in manual.blocks((TOP / "README.md").read_text())
                 if block.startswith("panel {")]
        dtb = compile_tree(self.dir / "readme.dtb", BOARD_FOR_README % node)
        self.assertTrue(Tree(dtb).has_cmo_panel())
        self.assertEqual(complaints(dtb), set())
