# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the wiring that stays as the board's device tree describes it."""

from __future__ import annotations

from ..connector import regulators
from ..connector.plan import Plan
from ..connector.vcc_switch import SWITCH_PROPERTIES
from ..decisions.supply import POWER_SUPPLY
from ..report import Report

# The report shows these properties by the node that they point to.
TOPICS_OF_REFERENCES = {"backlight": "backlight", "ddc-i2c-bus": "DDC", "pinctrl-0": "pins"}


def is_kept(plan: Plan, name: str) -> bool:
    """Return whether the panel's node has this property with the old panel's value."""
    value = plan.tree.raw(plan.place.panel, name)
    return value is not None and value == plan.work.original.raw(plan.place.panel, name)


def explain_regulators_switch(report: Report, plan: Plan, regulator: str) -> None:
    """Name the pin that the supply needs. --power-gpio adds to that switch, and never moves it."""
    switch = regulators.nearest_switch(plan.tree, regulator)
    if switch is None:
        return
    for pin in plan.work.pin_names.gpios_in(plan.tree, switch.node, switch.name):
        report.keep("switch", f"{pin.name}, which turns on {switch.node}")


def explain_kept_vcc(report: Report, plan: Plan) -> None:
    tree, panel = plan.tree, plan.place.panel
    regulator = tree.follow(panel, POWER_SUPPLY)
    if regulator and is_kept(plan, POWER_SUPPLY):
        report.keep("supply", str(regulators.read_regulator(tree, regulator)))
        explain_regulators_switch(report, plan, regulator)
    for name in SWITCH_PROPERTIES:
        pins = plan.work.pin_names.gpios_in(tree, panel, name)
        if pins and is_kept(plan, name):
            report.keep("switch", f"{name}, {pins[0].name}")


def explain_kept(report: Report, plan: Plan) -> None:
    tree, panel = plan.tree, plan.place.panel
    explain_kept_vcc(report, plan)
    for name, topic in TOPICS_OF_REFERENCES.items():
        node = tree.follow(panel, name)
        if node and is_kept(plan, name):
            report.keep(topic, node)
    if is_kept(plan, "rotation"):
        report.keep("rotation", f"{tree.cell(panel, 'rotation')} degrees")
