# SPDX-License-Identifier: GPL-2.0-only
"""The rail that a tree gives its panel. Its voltage is never restated."""

from __future__ import annotations

from . import Refused
from .edits import Edits, Ref
from .panels import NOTEBOOK_MICROVOLTS, Panel, volts
from .plan import Plan
from .tree import Tree

ADAPTER = "/regulator-cmo-adapter"
# As far as the driver follows it.
CHAIN = 4
NAMES_OF_VCC = ("vcc-supply", "vdd-supply")
PANELS_SWITCH = ("enable-gpios", "enable-gpio")


def chain(tree: Tree, rail: str) -> list[str]:
    rails: list[str] = []
    while rail and len(rails) < CHAIN:
        rails.append(rail)
        rail = tree.follow(rail, "vin-supply")
    return rails


def stated(tree: Tree, rail: str) -> tuple[int, int] | None:
    """A fixed regulator that states no voltage is a switch, and passes its supply's on."""
    for node in chain(tree, rail):
        limits = (tree.cells(node, "regulator-min-microvolt")
                  + tree.cells(node, "regulator-max-microvolt"))
        if limits:
            return min(limits), max(limits)
        if tree.string(node, "compatible") != "regulator-fixed":
            break
    return None


def describe(tree: Tree, rail: str) -> str:
    limits = stated(tree, rail)
    return f"{rail}, {volts(*limits) if limits else 'of no stated voltage'}"


def switch_of(tree: Tree, rail: str) -> tuple[str, str] | None:
    """The node and the property of the first GPIO on the way to a rail."""
    return next(((node, name) for node in chain(tree, rail) for name in ("gpio", "gpios")
                 if tree.string(node, "compatible") == "regulator-fixed" and tree.has(node, name)),
                None)


def adopt(plan: Plan, edits: Edits, node: str, given: str | None) -> None:
    """Makes Vcc the power-supply, where the old panel's binding has another name for it."""
    tree = edits.tree
    supplies = {name: rail for name in tree.nodes[node] if name.endswith("-supply")
                and name != "edid-supply" and (rail := tree.follow(node, name))}
    if tree.has(node, "power-supply") or not supplies:
        if given:
            raise Refused(f"--rail is {given}, and there is nothing to choose: {node} has "
                          + ("a power-supply" if supplies else "no supply"))
        return

    name = given or next((name for name in NAMES_OF_VCC if name in supplies), "")
    if name in supplies:
        edits.set(node, "power-supply", [Ref(supplies[name])])
        edits.drop(node, name)
        plan.choose("rail", f"{describe(tree, supplies[name])}: the old panel's {name}")
    elif name != "none":
        listing = "".join(f"\n  {other} ({describe(tree, rail)})"
                          for other, rail in supplies.items())
        raise Refused((f"--rail is {given}, which {node} does not have" if given else
                       f"the tree does not say which supply of {node} is Vcc")
                      + f". Give --rail with none, or with one of:{listing}")


def check(plan: Plan, edits: Edits, node: str, panel: Panel, adapter: bool) -> None:
    tree = edits.tree
    rail, (low, typical, high) = tree.follow(node, "power-supply"), panel.microvolts
    if adapter and typical != NOTEBOOK_MICROVOLTS[1]:
        raise Refused(f"--adapter makes 3.3 V, and the panel needs {volts(low, high)}")
    if adapter and rail != ADAPTER:
        edits.update(ADAPTER, {
            "compatible": ["regulator-fixed"], "regulator-name": ["cmo-adapter"],
            "regulator-min-microvolt": [typical], "regulator-max-microvolt": [typical]})
        if rail:
            edits.set(ADAPTER, "vin-supply", [Ref(rail)])
        edits.set(node, "power-supply", [Ref(ADAPTER)])
        plan.choose("Vcc", "3.3 V, made by an adapter"
                    + (f" from {describe(tree, rail)}" if rail else ""))
    elif (limits := stated(tree, rail)) and (limits[1] < low or limits[0] > high):
        raise Refused(f"the tree gives the connector {volts(*limits)} ({rail}), and the panel "
                      f"needs {volts(low, high)}" + (
                          ". If an adapter between them makes 3.3 V, give --adapter"
                          if typical == NOTEBOOK_MICROVOLTS[1] else ""))


def report(plan: Plan, tree: Tree, node: str, panel: Panel) -> None:
    rail = tree.follow(node, "power-supply")
    plan.assumed.insert(0, panel.voltage_warning + (
        "" if stated(tree, rail) else " The tree states none, so the driver cannot check it."))
    switch = switch_of(tree, rail)
    always_on = not rail or any(tree.has(node, "regulator-always-on")
                                for node in (rail, switch[0] if switch else ""))
    switchless = not switch and all(tree.string(node, "compatible") == "regulator-fixed"
                                    for node in chain(tree, rail))
    if (always_on or switchless) and not any(tree.has(node, name) for name in PANELS_SWITCH):
        plan.notes.append("The tree has no switch for Vcc, so the panel stays powered without a "
                          "signal: t2, t3 and t4 are not kept. If there is one, give --power-gpio.")
