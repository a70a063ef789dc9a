# SPDX-License-Identifier: GPL-2.0-only
"""The whole report, in the order in which its parts are printed."""

from __future__ import annotations

from ..connector.plan import Plan
from ..report import Report
from . import connection, delays, harm, kept, panel, video, wiring


def explain_plan(plan: Plan, dtb_origin: str | None = None) -> Report:
    """Return the report. dtb_origin says where the DTB is from, if the user did not name it."""
    report = Report()
    report.choose("board", connection.board_title(plan))
    if dtb_origin:
        report.choose("DTB", dtb_origin)
    harm.explain_harm(report, plan)

    panel.explain_panel(report, plan.panel)
    if plan.panel.reading and plan.video.timing:
        panel.explain_timing(report, plan.panel.reading, plan.video.timing)
    if plan.request.found:
        panel.explain_search(report, plan.request.found)
    connection.explain_connection(report, plan)
    wiring.explain_supply(report, plan)
    video.explain_video(report, plan)
    delays.explain_delays(report, plan)
    connection.explain_lost_properties(report, plan.lost_properties)
    wiring.explain_wiring_options(report, plan)
    connection.explain_feed(report, plan)
    connection.explain_pipeline(report, plan)
    kept.explain_kept(report, plan)
    return report
