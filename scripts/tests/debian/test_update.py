# SPDX-License-Identifier: GPL-2.0-only
"""A real Debian root, after the README's commands and a kernel update."""

import os
import unittest
from pathlib import Path

from board import NAME
from machines import UBoot, fit_for_qemu

ROOT = Path(os.environ["DEBIAN_ROOT"])


class AfterAnUpdate(unittest.TestCase):
    def test_the_panel_is_still_lit(self):
        for dtb in ROOT.glob(f"usr/lib/linux-image-*/{NAME}"):
            fit_for_qemu(dtb)
        with UBoot(ROOT, megabytes=4096) as machine:
            release = machine.run("uname -r").strip()
            self.assertNotEqual(release, os.environ["FIRST_KERNEL"])
            self.assertIn("/updates/dkms/", machine.run("/sbin/modinfo -n panel-cmo"))
            machine.load_panel()
            machine.run(machine.host_drivers)
            machine.show_pattern()
            self.assertRegex(machine.status(), r"(?s)1366x768.*power: on, backlight on")
            self.assertEqual(machine.clock_hz() // 1000, 70_000)
            print(release, machine.run("cmo-doctor"), sep="\n")
