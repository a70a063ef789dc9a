# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of cmo-overlay --install share."""

from checks import our_panel
from command_case import ToolCase
from trees import compile_tree

REQUEST = "etc/panel-cmo/request"


class InstallCase(ToolCase):
    def system(self, kind):
        self.count = getattr(self, "count", 0) + 1
        return kind(self.dir / f"card {self.count}")

    def do(self, system, *options, live=False):
        status, said = system.run(*options, live=live)
        self.assertEqual(status, 0, said)
        return said

    def install(self, system, *options):
        return self.do(system, *system.first_run, *options, "--install")

    def assert_untouched(self, system, reason, *options, live=False):
        """Check that --install refuses for this reason and changes nothing. Return the error."""
        before = system.files()
        status, said = system.run(*options, "--install", live=live)
        self.assertRegex(said, f"^error: .*{reason}")
        self.assertEqual((status, system.files()), (1, before))
        return said

    def assert_boots_with_panel(self, system):
        self.assertTrue(system.boots().has_cmo_panel())

    def assert_boots_without_panel(self, system):
        self.assertFalse(system.boots().has_cmo_panel())

    def panel(self, system, name):
        tree = system.boots()
        return tree.string(our_panel(tree), name)

    def compiled(self, source):
        return compile_tree(self.dir / "one.dtbo", f"/dts-v1/; /plugin/; {source}").read_bytes()
