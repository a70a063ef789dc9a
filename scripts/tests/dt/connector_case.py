# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of new connectors, and of the devices that feed a connector, share."""

import re
import shutil
import subprocess

from command_case import ToolCase
from doctor import diagnose_tree
from trees import cmo_overlay, compile_board

PLUGIN = "/dts-v1/; /plugin/; "
# This is a panel as a user's overlay describes it. The output's endpoint has the label "to_panel".
USERS_PANEL = """&{/} { panel { compatible = "panel-lvds";
    port { panel_in: endpoint { remote-endpoint = <&to_panel>; }; }; }; };"""


class ConnectorCase(ToolCase):
    def kernels_board(self, board, more=""):
        return compile_board(self.dir, board, more)

    def with_overlay(self, source, name="connector.dtso"):
        """Save an overlay, and return the option that adds it."""
        (self.dir / name).write_text(PLUGIN + source)
        return "--with", name

    def follow_advice(self, reason, *options):
        """Check that the command is refused, and return the option for the overlay it advises."""
        self.assert_refused(reason, *options)
        error = cmo_overlay(self.dir, *options).stderr
        return self.with_overlay(re.search(f"{PLUGIN}(.*)", error)[1], "fix.dtso")

    def output_of(self, tree, panel="/panel-cmo"):
        """Return the port that a single-link panel is on. Both ends must point to each other."""
        own_end, = self.endpoints(tree, panel)
        far_end = tree.follow(own_end, "remote-endpoint")
        self.assertEqual(tree.follow(far_end, "remote-endpoint"), own_end)
        self.assertTrue(tree.is_enabled(far_end))
        return far_end.rpartition("/")[0]

    def assert_doctor_accepts(self, links=1):
        result = diagnose_tree(self.merged, links)
        self.assertEqual((result.stderr, result.returncode), ("", 0), result.stdout)

    def assert_doctor_finds(self, fault, node, name, value):
        """Check the doctor on a copy of the DTB with one other property. Return the copy."""
        faulty = shutil.copy(self.merged, self.dir / "faulty.dtb")
        kind = "s" if isinstance(value, str) else "u"
        subprocess.run(["fdtput", "-t", kind, faulty, node, name, str(value)], check=True)
        result = diagnose_tree(faulty, links=1)
        self.assertRegex(result.stdout, f"WRONG .*{fault}")
        self.assertEqual((result.stderr, result.returncode), ("", 1))
        return faulty
