# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of overlays ask of a merged tree."""

import functools
import re
import subprocess
import unittest

from cmo_overlay.devicetree.tree import Tree
from trees import TOP, compile_board

OUT = TOP / "build/dt"
PANEL = "/panel-cmo"
ODD, EVEN = "dual-lvds-odd-pixels", "dual-lvds-even-pixels"

EXCUSED = re.compile(
    # The kernel's binding leaves out the port that its own driver needs.
    r"dsi@7e700000: Unevaluated properties are not allowed \('port' was unexpected\)"
    # imx-pins.dtsi says why its groups are not the binding's.
    r"|pinctrl@30330000: (cmo\w+grp: |'pinctrl' does not match)")


def our_panel(tree):
    panel, = (path for path in tree.nodes if tree.compatibles(path).startswith("cmo,"))
    return panel


def output_of(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    return result.stdout + result.stderr


def complaints(dtb):
    """What dt-validate says of a tree."""
    report = output_of("dt-validate", "-s", OUT / "schemas.json", dtb)
    found = re.findall(rf"(?m)^{re.escape(str(dtb))}\S*: (.*(?:\n\t.*)*)", report)
    return {complaint for complaint in found if not EXCUSED.match(complaint)}


@functools.cache
def board_tree(board, symbols=True):
    return compile_board(OUT, board, symbols=symbols)


@functools.cache
def board_complaints(board):
    return complaints(board_tree(board))


class TreeCase(unittest.TestCase):
    def assert_valid(self, merged, board):
        self.assertEqual(complaints(merged) - board_complaints(board), set())

    def endpoints(self, tree, device):
        return [path for path in tree.under(device) if tree.raw(path, "remote-endpoint")]

    def upstream(self, tree, endpoint):
        """The compatibles of the enabled devices that feed an endpoint."""
        remote = tree.follow(endpoint, "remote-endpoint")
        self.assertEqual(tree.follow(remote, "remote-endpoint"), endpoint)
        if not tree.is_enabled(remote):
            return set()

        # A device's input is its first port, unless that is the way out.
        device = tree.device_of(remote)
        inputs = re.sub(r"/port(@\d+)?/endpoint.*", "/port@0/", remote)
        found = {tree.string(device, "compatible")}
        for path in self.endpoints(tree, device):
            if path.startswith(inputs) and not remote.startswith(inputs):
                found |= self.upstream(tree, path)
        return found

    def assert_fed(self, merged, controller, ports):
        tree = Tree(merged)
        endpoints = self.endpoints(tree, PANEL)
        self.assertEqual(len(endpoints), ports)
        for endpoint in endpoints:
            self.assertIn(controller, self.upstream(tree, endpoint))
        return tree

    def microvolts(self, tree):
        return tree.cells(tree.follow(PANEL, "power-supply"), "regulator-max-microvolt")[0]
