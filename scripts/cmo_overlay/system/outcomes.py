# SPDX-License-Identifier: GPL-2.0-only
"""Decide for each kernel whether it gets the panel, and say so in words."""

from __future__ import annotations

from collections.abc import Sequence

from .. import Refused
from ..connector.workspace import NoConnector
from . import modules, running
from .boot.base import BootSystem
from .kernel_drivers import check_drivers
from .target import Outcome, Target


def decide(system: BootSystem, target: Target) -> Outcome:
    has_module = modules.has_module(system.root, target.release)
    try:
        plan = target.plan(system.request)
    except NoConnector as error:
        return Outcome(target, None, running.explain_no_connector(system.root, error), has_module)
    except Refused as error:
        return Outcome(target, None, str(error), has_module)
    return Outcome(target, plan, None, has_module, check_drivers(system.root, target.release, plan))


def decide_all(system: BootSystem) -> list[Outcome]:
    return [decide(system, target) for target in system.targets()]


def describe(system: BootSystem, outcome: Outcome) -> str:
    target, drivers = outcome.target, outcome.drivers
    if outcome.gets_panel and drivers.unknown:
        return (f"Linux {target.release} has the panel, in {target.path}. It could not be checked "
                f"that this kernel has {', '.join(drivers.unknown)}. Without that, the panel and "
                "perhaps HDMI stay dark.")
    if outcome.gets_panel:
        return f"Linux {target.release} has the panel, in {target.path}."
    if outcome.refusal:
        reason = f"the panel does not fit its DTB: {outcome.refusal}"
    elif drivers.missing:
        reason = (f"it was built without {' and '.join(drivers.missing)}, which the panel needs. "
                  "Install a kernel that has that, and its headers.")
    else:
        advice = system.module_advice(target.release) or modules.advice(system.root, target.release)
        reason = f"it has no panel-cmo module. {advice}"
    return f"Linux {target.release} {target.without_panel}, because {reason}"


def describe_all(system: BootSystem, outcomes: Sequence[Outcome]) -> list[str]:
    """Return a sentence for each outcome. A kernel's copies of one DTB share theirs."""
    lines = list(dict.fromkeys(describe(system, outcome) for outcome in outcomes))
    if not all(outcome.gets_panel for outcome in outcomes):
        lines.append("A kernel without the panel still boots. If its DTB describes the old panel, "
                     "it drives the connector as for that one.")
    return lines
