# SPDX-License-Identifier: GPL-2.0-only
"""Single-link or dual-link."""

import unittest
from dataclasses import replace

from cmo_overlay import Refused
from cmo_overlay.decisions.links import LinkChoice, LinkReason, check_links, choose_links
from cmo_overlay.decisions.old_panel import OldPanel
from cmo_overlay.hosts.allwinner import A20Tcon
from cmo_overlay.hosts.nxp.channel_ldb import Imx6Ldb
from cmo_overlay.hosts.ti import Sn65dsi84
from cmo_overlay.panel.description import Panel
from cmo_overlay.panel.timing import Axis, Timing
from panels import HD, N141I1, N201J4, UNKNOWN, UNLISTED, UNLISTED_WIDE

OLD_DUAL_LINK = OldPanel(links=2, timing=HD)
FULL_HD = Timing(138_500_000, Axis(1920, 48, 32, 80), Axis(1080, 3, 5, 23))


class Choice(unittest.TestCase):
    def test_command_line_overrides_everything(self):
        self.assertEqual(choose_links(1, replace(UNLISTED, stated_links=2), OLD_DUAL_LINK),
                         LinkChoice(1, LinkReason.COMMAND_LINE))

    def test_listed_model_has_its_datasheets_count(self):
        self.assertEqual(choose_links(None, N141I1, OLD_DUAL_LINK),
                         LinkChoice(1, LinkReason.DATASHEET))
        self.assertEqual(choose_links(None, N201J4, None), LinkChoice(2, LinkReason.DATASHEET))

    def test_description_overrides_the_old_panel(self):
        self.assertEqual(choose_links(None, replace(UNLISTED, stated_links=1), OLD_DUAL_LINK),
                         LinkChoice(1, LinkReason.DESCRIPTION))

    def test_old_panel_with_the_same_timing_overrides_the_width(self):
        self.assertEqual(choose_links(None, UNLISTED, OLD_DUAL_LINK),
                         LinkChoice(2, LinkReason.SAME_AS_OLD_PANEL))

    def test_old_panel_with_another_timing_is_ignored(self):
        self.assertEqual(choose_links(None, UNLISTED_WIDE, OldPanel(links=1, timing=HD)),
                         LinkChoice(2, LinkReason.GUESS_FROM_WIDTH))

    def test_guess_changes_at_1400_pixels(self):
        for width, count in ((1399, 1), (1400, 2)):
            panel = Panel(timing=HD._replace(h=HD.h._replace(active=width)))
            self.assertEqual(choose_links(None, panel, None),
                             LinkChoice(count, LinkReason.GUESS_FROM_WIDTH))

    def test_1280x1024_is_dual_link_unless_it_was_installed_otherwise(self):
        timing = HD._replace(h=HD.h._replace(active=1280), v=HD.v._replace(active=1024))
        self.assertEqual(choose_links(None, Panel(timing=timing), None),
                         LinkChoice(2, LinkReason.GUESS_FOR_SXGA))
        self.assertEqual(choose_links(None, Panel(timing=timing, is_format_1=True), None),
                         LinkChoice(1, LinkReason.SAVED))

    def test_unknown_panel_keeps_the_wiring(self):
        self.assertEqual(choose_links(None, UNKNOWN, OLD_DUAL_LINK),
                         LinkChoice(2, LinkReason.WIRING))
        self.assertEqual(choose_links(None, UNKNOWN, None), LinkChoice(1, LinkReason.BLIND_GUESS))

    def test_driver_is_told_only_what_is_known(self):
        told = {reason for reason in LinkReason if LinkChoice(2, reason).driver_must_be_told}
        self.assertEqual(told, {LinkReason.COMMAND_LINE, LinkReason.DATASHEET,
                                LinkReason.DESCRIPTION, LinkReason.SAME_AS_OLD_PANEL,
                                LinkReason.SAVED})


class SameTiming(unittest.TestCase):
    def test_porches_may_differ_if_the_totals_agree(self):
        self.assertTrue(OLD_DUAL_LINK.has_timing(HD._replace(h=Axis(1366, 30, 20, 50))))
        self.assertFalse(OLD_DUAL_LINK.has_timing(HD._replace(h=Axis(1366, 30, 34, 50))))
        self.assertFalse(OLD_DUAL_LINK.has_timing(HD._replace(v=Axis(767, 3, 6, 12))))

    def test_clock_may_differ_by_one_percent(self):
        self.assertTrue(OLD_DUAL_LINK.has_timing(HD._replace(clock_hz=69_900_000)))
        self.assertFalse(OLD_DUAL_LINK.has_timing(HD._replace(clock_hz=70_100_000)))

    def test_missing_timing_is_never_the_same(self):
        self.assertFalse(OldPanel(links=1).has_timing(HD))
        self.assertFalse(OLD_DUAL_LINK.has_timing(None))


class Checks(unittest.TestCase):
    def error(self, panel, host, requested=None, swap=False):
        with self.assertRaises(Refused) as caught:
            check_links(choose_links(requested, panel, None), swap, panel, host("the-host"))
        return str(caught.exception)

    def test_count_that_contradicts_the_datasheet(self):
        self.assertRegex(self.error(N141I1, Imx6Ldb, requested=2),
                         "--links is 2, but the N141I1-L03 is single-link")

    def test_host_with_one_link(self):
        message = self.error(N201J4, A20Tcon)
        self.assertRegex(message, "datasheet states, but .*the-host.* only send single-link")
        self.assertNotIn("--links", message)

    def test_error_says_when_the_count_is_a_guess(self):
        self.assertRegex(self.error(UNLISTED_WIDE, A20Tcon), "(?s)probably dual-link.*--links 1")

    def test_panel_that_is_too_fast_for_one_link_gets_boards_and_no_option(self):
        message = self.error(Panel(timing=FULL_HD), A20Tcon)
        self.assertRegex(message, "^the panel is dual-link.* only send single-link.\n"
                         "These boards can drive it: imx6q, imx6dl, imx8mp, rk3288, cm4, pi5.$")

    def test_boards_that_cannot_send_the_timing_are_not_named(self):
        # The SN65DSI84 reaches 154 MHz, and has 8 bits for a porch.
        for timing in (FULL_HD._replace(clock_hz=156_000_000),
                       FULL_HD._replace(v=Axis(1080, 300, 5, 23))):
            self.assertRegex(self.error(Panel(timing=timing), A20Tcon), "imx8mp, rk3288.$")

    def test_swap_on_a_host_with_one_link_does_not_suggest_two(self):
        self.assertNotIn("--links 2", self.error(UNLISTED, A20Tcon, swap=True))

    def test_swap_needs_two_links_and_a_host_that_can(self):
        self.assertIn("needs a dual-link panel", self.error(N141I1, Sn65dsi84, swap=True))
        self.assertIn("in the cable", self.error(N201J4, Imx6Ldb, swap=True))
        self.assertIsNone(check_links(choose_links(None, N201J4, None), True, N201J4,
                                      Sn65dsi84("bridge")))
