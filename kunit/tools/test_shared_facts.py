# SPDX-License-Identifier: GPL-2.0-only
"""The facts that the shell scripts share with cmo-overlay."""

import re
import unittest

import shared_facts
from cmo_overlay.hosts.base import Host
from cmo_overlay.hosts.detect import HOSTS


class SharedFacts(unittest.TestCase):
    def test_copies_are_up_to_date(self):
        for file, block in shared_facts.blocks().items():
            script = file.read_text()
            self.assertEqual(script, shared_facts.with_block(script, block),
                             f"{file.name} is out of date. Run make shared-facts.")

    def test_doctor_has_a_condition_for_each_host_that_overrides_fits(self):
        doctor = (shared_facts.SCRIPTS / "cmo-doctor").read_text()
        function = re.search(r"(?ms)^condition_holds\(\) \{.*?^\}", doctor)[0]
        for host in HOSTS:
            with self.subTest(host.__name__):
                if host.fits.__func__ is Host.fits.__func__:
                    self.assertIsNone(host.doctor_condition)
                else:
                    self.assertIn(f"\t{host.doctor_condition})", function)

    def test_pattern_that_a_shell_cannot_match_is_refused(self):
        for pattern in (r"lvds\b", "(?!dsi)lvds", "ldb /"):
            with self.assertRaisesRegex(ValueError, "cannot match"):
                shared_facts.as_posix_pattern(pattern)
