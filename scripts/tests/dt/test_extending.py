# SPDX-License-Identifier: GPL-2.0-only
"""Follow extending.rst in a copy of the project: add a model, a display controller or an SoC."""

import re
import shutil
import subprocess
import textwrap
from pathlib import Path

from chain_case import ChainCase
from cmo_overlay.devicetree.tree import Tree
from doctor import diagnose_tree
from facts import SHEETS, mended
from panel_options import WIDE
from trees import TOP, compile_tree

# This is a made-up model. What matters is that its name does not start with "n".
NEW_MODEL = """.compatible = "cmo,g121x1-l99",
    .data = &(const struct cmo_model) {
        .name = "G121X1-L99", .product_codes = { 0x1299 },
        .htotal = { 1380, 1680 }, .vtotal = { 802, 1050 },
        WXGA_INTERFACE, WXGA_71_MHZ_TIMING, USUAL_DELAYS,
    },
}, {
"""
# The manual's example leaves these out.
HOST_IMPORTS = """
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..panel.mappings import DataMapping
from .base import NOT_TESTED, Host
from .drivers import Driver
from .link_settings import HostFlag
"""


class Extending(ChainCase):
    def setUp(self):
        super().setUp()
        self.project = self.dir / "project"
        for name in ("scripts", "drivers", "dt-bindings"):
            shutil.copytree(TOP / name, self.project / name)
        shutil.copy(TOP / "Makefile", self.project)
        shutil.copy(TOP / "dkms.conf", self.project)

    def insert(self, name, new_text, before):
        file = self.project / name
        self.assertIn(before, file.read_text())
        file.write_text(file.read_text().replace(before, new_text + before, 1))

    def run_copy(self, board, *options):
        result = subprocess.run([self.project / "scripts/cmo-overlay", "--dtb", board, *options],
                                cwd=self.dir, capture_output=True, text=True)
        self.assertEqual((result.stderr, result.returncode), ("", 0))
        return Tree(self.merged)

    def test_model_whose_name_does_not_start_with_n(self):
        self.insert("drivers/panel/models.c", NEW_MODEL, before='.compatible = "cmo,lvds-panel"')
        edid = bytearray(SHEETS["N121I1_L02"].edid)
        edid[10:12] = (0x1299).to_bytes(2, "little")
        for options in (("--model", "G121X1-L99"), self.edid(mended(bytes(edid)))):
            tree = self.run_copy(self.board(), *options)
            self.assertEqual(tree.compatibles("/panel"), "cmo,g121x1-l99")
        self.assertEqual(diagnose_tree(self.merged, 1).returncode, 0)

    def add_class_from_the_manual(self, name, before):
        manual = (TOP / "Documentation/contributing/extending.rst").read_text()
        example = re.search(rf"(?s) +class {name}.*?\n(?=\S)", manual)[0]
        hosts = "scripts/cmo_overlay/hosts"
        (self.project / hosts / "acme.py").write_text(HOST_IMPORTS + textwrap.dedent(example))
        self.insert(f"{hosts}/detect.py", "from . import acme\n", before="from .base import")
        self.insert(f"{hosts}/detect.py", f"acme.{name},\n", before=before)
        subprocess.run(["make", "-s", "shared-facts"], cwd=self.project, check=True)

    def test_soc_from_the_manual(self):
        self.add_class_from_the_manual("Rk3568Lvds", before="    channel_ldb.Imx6Ldb,")
        stock = Path(__file__).with_name("rk3568-stock.dts").read_text()
        tree = self.run_copy(compile_tree(self.dir / "stock.dtb", stock), "--model", "n141i1-l03")
        self.assertIn("rockchip,rk3568-vop", self.upstream(tree, "/panel-cmo/port/endpoint"))
        doctor = self.project / "scripts/cmo-doctor"
        self.assertEqual(diagnose_tree(self.merged, 1, doctor).returncode, 0)

    def test_display_controller_from_the_manual(self):
        self.add_class_from_the_manual("AcmeLvds", before="    generic.Serialiser,")
        tree = self.run_copy(self.board("acme,lvds-tx"), *WIDE)
        self.assertTrue(tree.has("/out", "acme,dual-link"))
        doctor = self.project / "scripts/cmo-doctor"
        self.assertEqual([diagnose_tree(self.merged, links, doctor).returncode for links in (2, 1)],
                         [0, 1])
