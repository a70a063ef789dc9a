# SPDX-License-Identifier: GPL-2.0-only
"""The picture's physical size."""

import unittest
from dataclasses import replace

from cmo_overlay import Refused
from cmo_overlay.decisions.size import choose_size
from panels import N141I1, UNKNOWN, UNLISTED


class Size(unittest.TestCase):
    def test_command_line_overrides_the_description(self):
        panel = replace(UNLISTED, size_mm=(309, 174))
        self.assertEqual(choose_size(None, panel), (309, 174))
        self.assertEqual(choose_size((344, 194), panel), (344, 194))

    def test_size_with_a_side_of_zero_is_not_used(self):
        self.assertIsNone(choose_size(None, replace(UNLISTED, size_mm=(344, 0))))

    def test_pixels_are_refused(self):
        for panel in (UNLISTED, UNKNOWN):
            with self.assertRaisesRegex(Refused, "(?s)--size is 1366x768.*millimetres"):
                choose_size((1366, 768), panel)

    def test_listed_model_takes_no_size(self):
        with self.assertRaisesRegex(Refused, "knows the size of the N141I1-L03"):
            choose_size((303, 190), N141I1)
