# SPDX-License-Identifier: GPL-2.0-only
"""The order and the length of the report."""

import re

from install_case import InstallCase
from panel_options import SMALL
from pi_systems import RaspberryPi
from trees import cmo_overlay


def headings(report):
    return re.findall(r"(?m)^(Warning|What to wire|Kernels|Next|To undo|Chosen|Assumed|Note)$",
                      report)


class Layout(InstallCase):
    def test_wiring_and_next_steps_follow_the_warnings(self):
        report = cmo_overlay(self.dir, "--board", "pi4", *SMALL).stdout
        self.assertEqual(headings(report)[:5],
                         ["Warning", "What to wire", "Next", "To undo", "Chosen"])
        self.assertLessEqual(len(report.splitlines()), 36)
        self.assertIn("report.rst", report.splitlines()[-1])

    def test_installation_says_which_kernels_have_the_panel_before_the_next_steps(self):
        system = self.system(RaspberryPi)
        _, report = system.run_verbatim(*system.first_run, *SMALL, "--install")
        self.assertEqual(headings(report)[:6],
                         ["Warning", "What to wire", "Kernels", "Next", "To undo", "Chosen"])

    def test_each_default_pin_is_listed_with_its_option(self):
        wiring = self.make("--board", "pi4", *SMALL, "--pwm").partition(" Next ")[0]
        for pin, option in (("GPIO17", "--power-gpio"), ("GPIO27", "--backlight-gpio"),
                            ("GPIO18", "--pwm"), ("GPIO22", "--bridge-gpio")):
            self.assertRegex(wiring, f"What to wire .* {pin}[a-z ]*, by default; or use {option} ")
