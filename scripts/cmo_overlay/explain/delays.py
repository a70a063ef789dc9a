# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the delays of the power sequence."""

from __future__ import annotations

from ..connector import regulators
from ..connector.plan import Plan
from ..decisions.delays import DelayReason
from ..decisions.supply import POWER_SUPPLY
from ..panel.delays import Delay
from ..report import Report, unbroken

TITLES = {
    Delay.SIGNAL_ON: "signal on",
    Delay.BACKLIGHT_ON: "backlight on",
    Delay.BACKLIGHT_OFF: "backlight off",
    Delay.VCC_OFF: "Vcc off",
}
REASONS = {
    DelayReason.COMMAND_LINE: "as given",
    DelayReason.DESCRIPTION: "as the panel's description states",
    DelayReason.DATASHEET: "as its datasheet requires",
    DelayReason.DEFAULT: "by default",
}
# The datasheets of most notebook panels want the signal within this time after Vcc.
USUAL_LATEST_SIGNAL_MS = 50
US_PER_MS = 1000


def explain_pasted_delays(report: Report, plan: Plan) -> None:
    unused = []
    for delay, ms in plan.panel.stated_delays_ms.items():
        if plan.delays[delay].reason is DelayReason.DEFAULT:
            unused.append(f"{delay.option} {ms}")
    if unused:
        report.note("A delay in the description is not used if it is shorter than the default. If "
                    f"the panel's datasheet allows the shorter time, use {' '.join(unused)}.")

    signal_on = plan.delays[Delay.SIGNAL_ON]
    if signal_on.reason is DelayReason.DESCRIPTION and signal_on.ms > USUAL_LATEST_SIGNAL_MS:
        report.warn(f"The description keeps Vcc on for {signal_on.ms} ms without a signal, and "
                    f"most notebook panels allow {USUAL_LATEST_SIGNAL_MS} ms. Check that in the "
                    f"datasheet. To change it, use {Delay.SIGNAL_ON.option}.")


def warn_of_slow_supply(report: Report, plan: Plan) -> None:
    """Warn if the supply's own delay keeps the signal back for longer than the panel allows."""
    supply = plan.tree.follow(plan.place.panel, POWER_SUPPLY)
    startup_ms = regulators.startup_delay_us(plan.tree, supply) / US_PER_MS
    model = plan.panel.model
    limit_ms = model.latest_signal_ms if model else USUAL_LATEST_SIGNAL_MS
    # A panel that asks for such a long delay itself has a higher limit too.
    if startup_ms < limit_ms or startup_ms <= plan.delays[Delay.SIGNAL_ON].ms:
        return
    if model:
        rule = f"That breaks t2 of the {model.name}, which must be less than {limit_ms} ms."
    else:
        rule = f"Most notebook panels allow {limit_ms} ms for that (t2)."
    report.warn(f"The startup-delay-us of {supply} keeps Vcc on for {startup_ms:g} ms without a "
                f"signal. {rule} If Vcc rises faster, lower that property in an overlay, and add "
                "that with --with.")


def explain_delays(report: Report, plan: Plan) -> None:
    """Add a row for each source of the delays."""
    for reason, phrase in REASONS.items():
        delays = [unbroken(f"{TITLES[delay]} {choice.ms} ms")
                  for delay, choice in plan.delays.items() if choice.reason is reason]
        if delays:
            report.choose("delays", f"{', '.join(delays)}, {phrase}")
    explain_pasted_delays(report, plan)
    warn_of_slow_supply(report, plan)
