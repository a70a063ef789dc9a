# SPDX-License-Identifier: GPL-2.0-only
"""Each list of the models names the same ones as the driver's table."""

import re
import unittest
from pathlib import Path

from cmo_overlay.panel.models import GENERIC_COMPATIBLE, read_models

TOP = Path(__file__).resolve().parents[3]
LISTS = ("dt-bindings/display/panel/cmo,lvds-panel.yaml", "kunit/datasheets.c")
MODEL_COMPATIBLE = re.compile(r"cmo,[a-z]\d[a-z\d]+-[a-z\d]+")


class ModelLists(unittest.TestCase):
    def test_binding_and_table_of_datasheets_have_every_model_and_no_other(self):
        listed = {model.compatible for model in read_models()} - {GENERIC_COMPATIBLE}
        for name in LISTS:
            with self.subTest(name):
                self.assertEqual(set(MODEL_COMPATIBLE.findall((TOP / name).read_text())), listed)

    def test_manual_has_every_model(self):
        page = (TOP / "Documentation/panels.rst").read_text()
        self.assertEqual([model.name for model in read_models() if model.name not in page], [])
