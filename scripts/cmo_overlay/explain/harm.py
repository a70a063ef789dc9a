# SPDX-License-Identifier: GPL-2.0-only
"""The report's first lines, which warn of anything that could harm the panel."""

from __future__ import annotations

from ..connector import regulators, vcc_switch
from ..connector.plan import Plan
from ..decisions.delays import DelayReason
from ..decisions.supply import POWER_SUPPLY
from ..panel.delays import DEFAULT_DELAYS_MS
from ..panel.link_byte import SXGA
from ..panel.timing import mhz
from ..panel.voltage import volts
from ..report import Report

# A 17-inch notebook panel is at most 383 mm wide and 230 mm high. These add a margin.
MAX_NOTEBOOK_WIDTH_MM = 400
MAX_NOTEBOOK_HEIGHT_MM = 240
MAX_QUOTED_ROWS = 6


def quote_rows(rows: list[str]) -> str:
    quoted = ", ".join(f'"{row}"' for row in rows[:MAX_QUOTED_ROWS])
    if len(rows) > MAX_QUOTED_ROWS:
        quoted += f" and {len(rows) - MAX_QUOTED_ROWS} more"
    return quoted


def warn_of_voltage_rows(report: Report, rows: list[str]) -> None:
    if rows:
        report.warn("State the panel's supply voltage with --vcc. No voltage is taken from a text, "
                    "because a row may be the backlight's. These rows have one: "
                    f"{quote_rows(rows)}.")


def warn_of_delays(report: Report, plan: Plan) -> None:
    """Add each reason to suspect that a delay is shorter than the panel's datasheet asks for."""
    defaults = [delay.option for delay, choice in plan.delays.items()
                if choice.reason is DelayReason.DEFAULT]
    rows = plan.panel.reading.delay_rows if plan.panel.reading else []
    if rows and defaults:
        report.warn("No delay is taken from a datasheet's table, because each maker numbers them "
                    f"differently. If your panel needs longer ones, use {', '.join(defaults)}. "
                    f"These rows have one: {quote_rows(rows)}.")

    for delay, choice in plan.delays.items():
        if plan.panel.model is None and choice.ms < DEFAULT_DELAYS_MS[delay]:
            report.warn(f"{delay.option} is {choice.ms} ms, which is less than the default of "
                        f"{DEFAULT_DELAYS_MS[delay]} ms. Check that the datasheet's figure is in "
                        "milliseconds, and not in seconds.")


def why_like_a_monitor(plan: Plan) -> str | None:
    """Return what suggests that the panel is not from a notebook, or None."""
    size_mm, timing = plan.video.size_mm, plan.panel.timing
    if size_mm and (size_mm[0] > MAX_NOTEBOOK_WIDTH_MM or size_mm[1] > MAX_NOTEBOOK_HEIGHT_MM):
        return f"At {size_mm[0]}x{size_mm[1]} mm, the panel is larger than a notebook's."
    if timing and (timing.h.active, timing.v.active) == SXGA:
        return "A 1280x1024 panel is usually from a monitor."
    return None


def warn_of_assumed_voltage(report: Report, plan: Plan) -> None:
    """Add each reason to doubt that the panel needs a notebook's voltage."""
    reason = why_like_a_monitor(plan)
    if reason:
        report.warn(f"{reason} Monitor panels usually need 5 V or 12 V. Look up the supply voltage "
                    "in the datasheet, and state it with --vcc.")
    if plan.panel.reading:
        warn_of_voltage_rows(report, plan.panel.reading.voltage_rows)


def voltage_warning(plan: Plan) -> str:
    """Return the sentences about the one mistake that destroys a panel."""
    vcc = volts(plan.panel.voltage.typical_microvolts)
    if plan.panel.model:
        text = f"The board must give the panel {vcc}, as its datasheet requires."
    elif plan.panel.voltage_is_assumed:
        text = (f"The panel is assumed to need {vcc}, and the board must give it that. If the "
                "panel's datasheet has another supply voltage, use --vcc.")
    else:
        text = f"The board must give the panel {vcc}, as --vcc states."
    text += " Measure the voltage before you plug the panel in."

    regulator = plan.tree.follow(plan.place.panel, POWER_SUPPLY)
    if regulators.stated_voltage(plan.tree, regulator) is None:
        text += " The device tree states no voltage, so the driver cannot check it."
    return text


def warn_of_clock(report: Report, plan: Plan) -> None:
    clock, limits = plan.video.clock, plan.panel.stated_clock_limits
    if clock and not limits.allow(clock.clock_hz):
        report.warn(f"--clock gives the panel {mhz(clock.clock_hz)} MHz, but its description "
                    f"allows {limits}. The panel is run outside its limits.")


def explain_harm(report: Report, plan: Plan) -> None:
    """Add the warnings. Those that are special to this panel come before the usual ones."""
    if plan.format_1_warning:
        report.warn(plan.format_1_warning)
    if plan.panel.voltage_is_assumed:
        warn_of_assumed_voltage(report, plan)
    warn_of_clock(report, plan)
    warn_of_delays(report, plan)
    report.warn(voltage_warning(plan))
    if not vcc_switch.can_switch_vcc(plan.tree, plan.place.panel):
        report.warn("The device tree has no switch for Vcc, so the panel stays powered without a "
                    "signal. Its datasheet limits that time at the start (t2) and at the end (t3), "
                    "and requires a pause with Vcc off (t4). If the board has a switch, use "
                    "--power-gpio.")
