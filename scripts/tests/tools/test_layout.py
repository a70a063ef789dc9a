# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay's parts import each other only in the order that the manual gives."""

import re
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
PAGE = "Documentation/contributing/architecture.rst"

# Every part may raise these, which are in __init__.py.
ERRORS = ("Refused", "PartlyDone", "Interrupted")


class Layout(unittest.TestCase):
    def test_imports_run_one_way(self):
        manual = (TOP / PAGE).read_text().partition("cmo_overlay/")[2]
        order = ["__init__", *re.findall(r"(?m)^``(\w+)/?``  ", manual)]
        for file in (package := TOP / "scripts/cmo_overlay").rglob("*.py"):
            parts = file.relative_to(package).with_suffix("").parts
            imports = re.findall(rf"(?m)^from \.{{{len(parts)}}}(\w*)\S* import (.*)",
                                 file.read_text())
            used = {name for part, names in imports for name in (part or names).split(", ")}
            self.assertLessEqual(used, {*ERRORS, *order[:order.index(parts[0])]}, file)
