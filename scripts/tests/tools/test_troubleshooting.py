# SPDX-License-Identifier: GPL-2.0-only
"""The messages that troubleshooting.rst quotes are ones that cmo-doctor prints.

The tests in ../board/ and ../hosts/ check that page's samples of whole output.
"""

import re
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]


class Troubleshooting(unittest.TestCase):
    def test_quoted_findings_are_in_cmo_doctor(self):
        page = (TOP / "Documentation/troubleshooting.rst").read_text()
        doctor = (TOP / "scripts/cmo-doctor").read_text()
        # A quotation may be wrapped over two lines.
        quotations = re.findall(r'``cmo-doctor`` says "(.*?)"', " ".join(page.split()))
        self.assertGreater(len(quotations), 10)
        self.assertEqual([text for text in quotations if text not in doctor], [])
