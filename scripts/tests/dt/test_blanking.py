# SPDX-License-Identifier: GPL-2.0-only
"""The split of a blanking of which the user gave only the total."""

from cmo_overlay import Refused
from cmo_overlay.boards.detect import BOARDS
from cmo_overlay.connector.steps import fit
from cmo_overlay.explain.plan import explain_plan
from cmo_overlay.request import File, Request
from command_case import ToolCase

# These are the sizes of the SN65DSI83's registers, which count the pixels of one link.
MAX_PORCH, MAX_SYNC = 2**8 - 1, 2**10 - 1


def plan_for(board, timing, **options):
    return fit(Request(timing=File(None, timing), **options), BOARDS[board], dtb=None)


def written(plan, letter):
    """Return the front porch, the sync length and the back porch in the panel's node."""
    return [plan.tree.cell("/panel-cmo/panel-timing", letter + name)
            for name in ("front-porch", "sync-len", "back-porch")]


def added_by_a_pi_4(plan, lanes):
    """Return the pixels that vc4_dsi_bridge_mode_fixup() adds to the front porch."""
    node = "/panel-cmo/panel-timing"
    clock_hz = plan.tree.cell(node, "clock-frequency")
    htotal = plan.tree.cell(node, "hactive") + sum(written(plan, "h"))
    steps_hz = [3_000_000_000 // divider // (24 // lanes) for divider in range(1, 255)]
    sent_hz = min(hz for hz in steps_hz if hz >= clock_hz)
    return (sent_hz // 1000) * htotal // (clock_hz // 1000) - htotal


class Blanking(ToolCase):
    def test_report_shows_what_is_written(self):
        report = self.make("--board", "cm4", "--lanes", "3", "--timing",
                           "clock=100MHz hactive=1024 htotal=2084 vactive=768 vtotal=800")
        self.assertIn("1024, front 255, sync 550, back 255; 768, front 8, sync 6, back 18", report)
        self.assertRegex((self.dir / "cmo-panel.dtso").read_text(),
                         r"hfront-porch = <255>;\s*hsync-len = <550>;\s*hback-porch = <255>;")

    def test_every_split_fits_the_bridge(self):
        largest_growth = 0
        for lanes, links, mhz, width, blanking, lines in (
                (2, 1, 42, 1024, 520, 400), (2, 1, 31, 2400, 850, 260), (2, 1, 31, 1800, 1500, 260),
                (4, 1, 125, 1024, 1533, 800), (4, 2, 125, 1600, 1100, 930),
                (4, 2, 125, 1600, 2400, 800), (4, 1, 100, 1024, 160, 1300)):
            with self.subTest(blanking=blanking, links=links):
                plan = plan_for("cm4", f"clock={mhz}MHz hactive={width} htotal={width + blanking} "
                                f"vactive=240 vtotal={lines}", lanes=lanes, links=links)
                h, v = written(plan, "h"), written(plan, "v")
                self.assertEqual((sum(h), sum(v)), (blanking, lines - 240))
                self.assertEqual([pixels % links for pixels in h], [0, 0, 0])
                growth = added_by_a_pi_4(plan, lanes)
                largest_growth = max(largest_growth, growth)
                self.assertLessEqual(max((h[0] + growth) // links, h[2] // links, v[0], v[2]),
                                     MAX_PORCH)
                self.assertLessEqual(max(h[1] // links, v[1]), MAX_SYNC)
        self.assertGreater(largest_growth, 0)

    def test_blanking_that_no_split_can_hold(self):
        with self.assertRaisesRegex(Refused, "blanking of 1534, .* at most 1533.\nUse another ht"):
            plan_for("pi5", "clock=100MHz hactive=1024 htotal=2558 vactive=768 vtotal=800", lanes=4)

    def test_stated_figures_are_never_changed(self):
        vertical = "vactive=240 vtotal=260"
        for horizontal, reason in (
                ("hactive=1024 hfront-porch=300 hsync-len=20 hback-porch=20", "porch of 300"),
                ("hactive=1024 hfront-porch=20 hsync-len=1024 hback-porch=20", "length of 1024"),
                ("hactive=2900 hfront-porch=255 hsync-len=20 hback-porch=20", "Pi 4 adds 1 to")):
            with self.subTest(reason), self.assertRaisesRegex(Refused, reason):
                plan_for("cm4", f"clock=31MHz {horizontal} {vertical}", lanes=2, links=1)

    def test_split_that_fits_stays(self):
        plan = plan_for("cm4", "clock=70MHz hactive=1366 htotal=1526 vactive=768 vtotal=790")
        self.assertEqual(written(plan, "h"), [48, 32, 80])
        self.assertNotIn("usual split", " ".join(explain_plan(plan).notes))

    def test_imx6_gets_a_front_porch_for_its_rounding(self):
        # The IPU rounds 1361 pixels up to 1368.
        plan = plan_for("imx6q", "clock=65MHz hactive=1361 htotal=1373 vactive=768 vtotal=790")
        front, sync, back = written(plan, "h")
        self.assertEqual((front, sync + back), (7, 5))
        self.assertGreater(sync, 0)
