# SPDX-License-Identifier: GPL-2.0-only
"""The backlight's node, its PWM signal, and the built-in inverter."""

import unittest

from cmo_overlay import Refused
from cmo_overlay.decisions.backlight import (PwmSpecifier, check_inverter_options, guess_backlight,
                                             move_pwm, tune_pwm)
from cmo_overlay.request import Keyword, Request
from panels import N141I1, N141I3, UNLISTED

DEFAULT_PERIOD_NS = 5_000_000


class Guess(unittest.TestCase):
    def test_only_unused_backlight_is_taken(self):
        self.assertEqual(guess_backlight(["/backlight"]), "/backlight")

    def test_lvds_in_the_nodes_own_name_decides(self):
        self.assertEqual(guess_backlight(["/lvds/backlight", "/backlight-lvds"]), "/backlight-lvds")

    def test_no_guess_between_equals(self):
        for unused in ([], ["/bl0", "/bl1"], ["/backlight-lvds0", "/backlight-lvds1", "/lcd"]):
            self.assertIsNone(guess_backlight(unused))


class MovedPwm(unittest.TestCase):
    def moved(self, old_cells, cell_count):
        old = PwmSpecifier.from_cells(old_cells)
        return move_pwm(old, 1, cell_count, DEFAULT_PERIOD_NS).cells()

    def test_new_pwm_has_the_default_period(self):
        self.assertEqual(self.moved([], 3), [1, DEFAULT_PERIOD_NS, 0])

    def test_period_and_polarity_stay_with_the_backlight(self):
        self.assertEqual(self.moved([0, 50_000, 1], 3), [1, 50_000, 1])

    def test_cells_fit_the_new_controller(self):
        self.assertEqual(self.moved([0, 50_000, 0], 2), [1, 50_000])
        self.assertEqual(self.moved([0, 50_000], 3), [1, 50_000, 0])
        self.assertEqual(self.moved([], 4), [1, DEFAULT_PERIOD_NS, 0, 0])

    def test_controller_that_takes_only_the_period(self):
        for old_cells, period_ns in (([], DEFAULT_PERIOD_NS), ([1, 50_000, 0], 50_000)):
            moved = move_pwm(PwmSpecifier.from_cells(old_cells), None, 1, DEFAULT_PERIOD_NS)
            self.assertEqual(moved.cells(), [period_ns])


class TunedPwm(unittest.TestCase):
    def tuned(self, old_cells, hz=None, invert=False):
        return tune_pwm(PwmSpecifier.from_cells(old_cells), "/pwm", hz, invert)

    def test_each_option_changes_only_its_own_cell(self):
        self.assertEqual(self.tuned([2, 50_000, 1, 7], hz=1000).cells(), [2, 1_000_000, 1, 7])
        self.assertEqual(self.tuned([2, 50_000, 2], invert=True).cells(), [2, 50_000, 3])

    def test_result_describes_the_signal(self):
        specifier = self.tuned([0, 5_000_000, 0], invert=True)
        self.assertEqual((specifier.frequency_hz, specifier.is_inverted), (200, True))

    def test_controller_without_the_cell_is_refused(self):
        with self.assertRaisesRegex(Refused, "--pwm-inverted needs 3 #pwm-cells, but /pwm has 2"):
            self.tuned([0, 50_000], invert=True)
        with self.assertRaisesRegex(Refused, "--pwm-hz needs 2 #pwm-cells, but /pwm has 1"):
            self.tuned([0], hz=1000)


class Inverter(unittest.TestCase):
    def test_only_the_n141i3_has_one(self):
        check_inverter_options(Request(), N141I3)
        for panel in (N141I1, UNLISTED):
            with self.assertRaisesRegex(Refused, "is for the N141I3-L05"):
                check_inverter_options(Request(), panel)

    def test_it_takes_no_pins(self):
        for request in (Request(backlight_gpio="17"), Request(pwm=Keyword.DEFAULT)):
            with self.assertRaisesRegex(Refused, "instead of --backlight-gpio and --pwm"):
                check_inverter_options(request, N141I3)
