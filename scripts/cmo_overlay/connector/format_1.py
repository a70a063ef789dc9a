# SPDX-License-Identifier: GPL-2.0-only
"""Keep the panel of a saved configuration of format 1, which releases up to 1.4.0 wrote.

Those releases read less from a panel's description, and checked less. The panel may well work as it
was installed, so an update must not take it away or send it another kind of signal. Where the
current rules would do that, the rules of format 1 are used instead, and the user gets a warning.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from .. import Refused
from .plan import Plan


def with_warning(plan: Plan, reason: str) -> Plan:
    warning = ("The panel stays as an earlier release installed it, although a new command for it "
               f"{' '.join(reason.split())} The current rules apply once you name the panel again "
               "with --install.")
    return replace(plan, format_1_warning=warning)


def describe_signal(plan: Plan) -> str:
    return f"{plan.video.links.name} {plan.video.mapping.mapping}"


def choose_plan(make_plan: Callable[[bool], Plan]) -> Plan:
    """Return the plan by the current rules if that is safe, and else the one of format 1.

    make_plan's argument says whether to use the rules of format 1.
    """
    try:
        earlier = make_plan(True)
    except Refused:
        return make_plan(False)

    try:
        current = make_plan(False)
    except Refused as refusal:
        return with_warning(earlier, f"would be refused: {refusal}")

    if describe_signal(current) != describe_signal(earlier):
        return with_warning(earlier, f"would send {describe_signal(current)} instead of "
                            f"{describe_signal(earlier)}.")
    return current
