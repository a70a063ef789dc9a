# SPDX-License-Identifier: GPL-2.0-only
"""The pixel clock."""

import unittest

from cmo_overlay import Refused
from cmo_overlay.decisions.clock import ClockReason, HostClocks, check_refresh_rate, choose_clock
from cmo_overlay.panel.description import Panel
from cmo_overlay.panel.timing import Axis, StatedLimits, Timing
from panels import HD, N141I1, N201J4, UNLISTED

MHZ = 1_000_000
ANY_CLOCK = HostClocks("the host", max_hz=170 * MHZ)


def steps(*clocks_mhz, **more):
    return HostClocks("the host", 170 * MHZ, [round(mhz * MHZ) for mhz in clocks_mhz], **more)


def choose(panel, host, requested_mhz=None):
    requested_hz = round(requested_mhz * MHZ) if requested_mhz else None
    return choose_clock(requested_hz, panel.timing, panel.model, host)


class ListedModel(unittest.TestCase):
    """The N141I1's datasheet has 71 MHz, limits of 50 and 80 MHz, and at least 1360 x 810."""

    def test_own_clock_if_the_host_makes_any(self):
        choice = choose(N141I1, ANY_CLOCK)
        self.assertEqual((choice.clock_hz, choice.refresh_hz, choice.reason),
                         (71 * MHZ, 60, ClockReason.PANELS_OWN))

    def test_step_that_reaches_60_hz_wins_over_a_nearer_one(self):
        choice = choose(N141I1, steps(65, 79))
        self.assertEqual((choice.clock_hz, choice.refresh_hz, choice.reason),
                         (79 * MHZ, 60, ClockReason.BEST_FOR_PANEL))

    def test_of_two_steps_that_reach_60_hz_the_nearer_wins(self):
        self.assertEqual(choose(N141I1, steps(79, 69)).clock_hz, 69 * MHZ)

    def test_slow_step_gives_the_rate_of_the_shortest_blanking(self):
        choice = choose(N141I1, steps(62.5, 83.3))
        self.assertEqual(choice.clock_hz, 62_500_000)
        self.assertAlmostEqual(choice.refresh_hz, 62_500_000 / (1360 * 810))

    def test_both_limits_are_allowed_and_nothing_beyond(self):
        for mhz in (50, 80):
            self.assertEqual(choose(N141I1, ANY_CLOCK, mhz).clock_hz, mhz * MHZ)
        for mhz in (49.99, 80.01):
            with self.assertRaisesRegex(Refused, f"--clock is {mhz} MHz, .* 50 to 80 MHz"):
                choose(N141I1, ANY_CLOCK, mhz)

    def test_host_with_no_step_in_the_range(self):
        with self.assertRaisesRegex(Refused, "100 to 165 MHz, but the host can only make 62.5, 83"):
            choose(N201J4, steps(62.5, 83))

    def test_lower_clock_is_advised_only_if_it_helps(self):
        host = HostClocks("the host", max_hz=125 * MHZ)
        with self.assertRaisesRegex(Refused, "(?s)only reaches 125 MHz.*use a lower --clock"):
            choose(N201J4, host)
        self.assertEqual(choose(N201J4, host, 125).clock_hz, 125 * MHZ)
        with self.assertRaisesRegex(Refused, "only reaches 45 MHz.\nUse another panel"):
            choose(N141I1, HostClocks("the host", max_hz=45 * MHZ))

    def test_dual_link_panel_is_not_slowed_down_to_one_link(self):
        # The N201J4 allows 100 MHz, but its datasheet has two links.
        for max_mhz in (85, 108):
            with self.assertRaises(Refused) as caught:
                choose(N201J4, HostClocks("the host", max_hz=max_mhz * MHZ))
            self.assertRegex(str(caught.exception), "is dual-link.* can drive it: imx6q")
            self.assertNotIn("--clock", str(caught.exception))


class UnlistedPanel(unittest.TestCase):
    def test_slower_step_is_preferred(self):
        # The panel's own clock is 69.3 MHz.
        self.assertEqual(choose(UNLISTED, steps(64, 72)).clock_hz, 64 * MHZ)
        self.assertEqual(choose(UNLISTED, steps(64, 70)).clock_hz, 70 * MHZ)

    def test_blanking_stays_so_the_rate_changes(self):
        choice = choose(UNLISTED, steps(40, 50, 62.5, 83))
        self.assertAlmostEqual(choice.refresh_hz, 62_500_000 / (1466 * 788))
        self.assertEqual(choice.other_clocks_hz, [50 * MHZ])

    def test_limits_are_65_and_110_percent(self):
        for mhz in (45.045, 76.23):
            self.assertEqual(choose(UNLISTED, ANY_CLOCK, mhz).reason, ClockReason.COMMAND_LINE)
        for mhz in (45.04, 76.24):
            with self.assertRaisesRegex(Refused, "but the panel needs"):
                choose(UNLISTED, ANY_CLOCK, mhz)

    def test_more_than_two_percent_off_is_reported(self):
        self.assertFalse(choose(UNLISTED, steps(68)).is_far_from_own)
        self.assertTrue(choose(UNLISTED, steps(67.9)).is_far_from_own)


class StatedClockLimits(unittest.TestCase):
    """The panel's own clock is 69.3 MHz."""

    def choose(self, host, low_mhz, high_mhz, requested_hz=None):
        limits = StatedLimits(low_mhz and low_mhz * MHZ, high_mhz and high_mhz * MHZ)
        return choose_clock(requested_hz, HD, None, host, limits).clock_hz / MHZ

    def test_they_replace_the_assumed_range(self):
        self.assertEqual(self.choose(steps(64, 72), 65, 75), 72)
        self.assertEqual(self.choose(steps(83), 65, 85), 83)

    def test_missing_side_is_assumed(self):
        self.assertEqual(self.choose(steps(50, 72), None, 70), 50)
        with self.assertRaisesRegex(Refused, "45.05 to 70 MHz"):
            self.choose(steps(40, 72), None, 70)

    def test_no_step_within_them(self):
        with self.assertRaisesRegex(Refused, "(?s)65 to 75 MHz.* 62.49, 83.32 MHz.*--clock 62.49"):
            self.choose(steps(62.49, 83.32), 65, 75)

    def test_requested_clock_is_obeyed(self):
        self.assertEqual(self.choose(steps(62.49, 83.32), 65, 75, 83_320_000), 83.32)
        self.assertEqual(self.choose(ANY_CLOCK, 65, 75, 40 * MHZ), 40)

    def test_slow_host_gets_its_highest_clock_only_within_them(self):
        host = HostClocks("the host", max_hz=66 * MHZ)
        self.assertEqual(self.choose(host, 65, 75), 66)
        with self.assertRaisesRegex(Refused, "67 to 75 MHz, but the host only reaches 66 MHz"):
            self.choose(host, 67, 75)


class RequestedClock(unittest.TestCase):
    def test_rounded_value_selects_its_step(self):
        choice = choose(N141I1, steps(62.49, 71.42), 62.5)
        self.assertEqual((choice.clock_hz, choice.reason), (62_490_000, ClockReason.COMMAND_LINE))

    def test_value_between_steps_is_refused(self):
        with self.assertRaisesRegex(Refused, "65 MHz, but .* can only make 62.49, 71.42 MHz"):
            choose(N141I1, steps(41, 62.49, 71.42), 65)

    def test_tuned_host_takes_the_nearest_step(self):
        choice = choose(UNLISTED, steps(69.429, 70.286, is_tuned=True), 70)
        self.assertEqual((choice.clock_hz, choice.reason),
                         (70_286_000, ClockReason.NEAREST_TO_COMMAND_LINE))


class FarTooSlowTiming(unittest.TestCase):
    def test_one_links_clock_is_recognised(self):
        halved = Timing(69_250_000, Axis(1920, 48, 32, 80), Axis(1080, 3, 5, 23))
        with self.assertRaisesRegex(Refused, "30.0 Hz.* one link's clock.* is 138.5 MHz"):
            check_refresh_rate(halved, None)

    def test_mistyped_clock_is_replaced_by_the_requested_one(self):
        mistyped = HD._replace(clock_hz=27 * MHZ)
        with self.assertRaisesRegex(Refused, "(?s)mistyped.*use --clock 69.31"):
            check_refresh_rate(mistyped, None)
        check_refresh_rate(mistyped, 69_310_000)
        choice = choose(Panel(timing=mistyped), ANY_CLOCK, 69.31)
        self.assertAlmostEqual(choice.refresh_hz, 60, places=1)
