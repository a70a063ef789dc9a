# SPDX-License-Identifier: GPL-2.0-only
"""Run cmo-overlay as a user does, on the kernel's trees compiled without symbols."""

import tempfile
from pathlib import Path

from checks import TreeCase, board_tree
from cmo_overlay.devicetree.tree import Tree
from trees import cmo_overlay


def bare(board):
    return board_tree(board, symbols=False)


class ToolCase(TreeCase):
    def setUp(self):
        self.dir = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.merged = self.dir / "cmo-panel.dtb"
        self.overlay = self.dir / "cmo-panel.dtbo"

    def make(self, *options):
        result = cmo_overlay(self.dir, *options)
        self.assertEqual((result.stderr, result.returncode), ("", 0))
        return " ".join(result.stdout.split())

    def tree(self, board, *options):
        """The board is a file, or the name of one of the kernel's."""
        self.report = self.make("--dtb", bare(board) if isinstance(board, str) else board, *options)
        return Tree(self.merged)

    def edid(self, data):
        (self.dir / "edid.txt").write_text("[ 1.0] (II) intel(0): " + data.hex())
        return "--edid", "edid.txt"

    def assert_refused(self, reason, *options):
        before = {path: path.read_bytes() for path in self.dir.iterdir()}
        result = cmo_overlay(self.dir, *options)
        self.assertRegex(result.stderr, f"(?s)error: .*{reason}")
        self.assertIn(result.returncode, (1, 2))
        self.assertEqual({path: path.read_bytes() for path in self.dir.iterdir()}, before)
