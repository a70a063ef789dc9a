# SPDX-License-Identifier: GPL-2.0-only
"""The facts that several scripts repeat: the version, and what cmo-overlay knows."""

import re
import subprocess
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

    def test_each_command_prints_the_version_that_dkms_reads(self):
        version = subprocess.check_output(["bash", "-c", ". ./dkms.conf; echo $PACKAGE_VERSION"],
                                          cwd=shared_facts.SCRIPTS.parent, text=True)
        for command in ("cmo-doctor", "cmo-overlay", "cmo-picture"):
            with self.subTest(command):
                output = subprocess.check_output([shared_facts.SCRIPTS / command, "--version"],
                                                 text=True)
                self.assertEqual(output, f"{command} (panel-cmo) {version}")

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
