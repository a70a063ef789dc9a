# SPDX-License-Identifier: GPL-2.0-only
"""The panel's rail and its switch. A voltage that the tree states is never restated."""

from __future__ import annotations

from .. import Refused
from ..devicetree.edits import Ref
from ..devicetree.tree import Tree
from ..panel.description import NOTEBOOK_MICROVOLTS, volts
from . import pins
from .pins import Pin
from .plan import Plan

ADAPTER, NEW_RAIL = "/regulator-cmo-adapter", "/regulator-cmo-panel"
# As far as the driver follows it.
CHAIN = 4
NAMES_OF_VCC = ("vcc-supply", "vdd-supply")
PANELS_SWITCH = ("enable-gpios", "enable-gpio")
ACTIVE_LOW = 1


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


def switch_of(tree: Tree, rail: str) -> list[tuple[str, str]]:
    """The node and the property of the first GPIO on the way to a rail, if there is one."""
    return [(node, name) for node in chain(tree, rail) for name in ("gpio", "gpios")
            if tree.string(node, "compatible") == "regulator-fixed" and tree.has(node, name)][:1]


def switches(plan: Plan, pin: Pin | None = None) -> list[tuple[str, str]]:
    found = [(plan.node, name) for name in PANELS_SWITCH if plan.tree.has(plan.node, name)]
    return [place for place in found + switch_of(plan.tree, plan.follow("power-supply"))
            if not pin or pin in pins.gpios_in(plan, plan.tree, *place)]


def add_regulator(plan: Plan, path: str, microvolts: int) -> None:
    plan.edits.update(path, {
        "compatible": ["regulator-fixed"], "regulator-name": [path.removeprefix("/regulator-")],
        "regulator-min-microvolt": [microvolts], "regulator-max-microvolt": [microvolts]})
    plan.edits.set(plan.node, "power-supply", [Ref(path)])


def check_voltage(plan: Plan) -> None:
    tree, rail = plan.tree, plan.follow("power-supply")
    low, typical, high = plan.panel.microvolts
    if plan.request.adapter and typical != NOTEBOOK_MICROVOLTS[1]:
        raise Refused(f"--adapter makes 3.3 V, and the panel needs {volts(low, high)}")
    if plan.request.adapter and rail != ADAPTER:
        add_regulator(plan, ADAPTER, typical)
        if rail:
            plan.edits.set(ADAPTER, "vin-supply", [Ref(rail)])
        plan.report.choose("Vcc", "3.3 V, made by an adapter"
                           + (f" from {describe(tree, rail)}" if rail else ""))
    elif (limits := stated(tree, rail)) and (limits[1] < low or limits[0] > high):
        raise Refused(f"the tree gives the connector {volts(*limits)} ({rail}), and the panel "
                      f"needs {volts(low, high)}" + (
                          ". If an adapter between them makes 3.3 V, give --adapter"
                          if typical == NOTEBOOK_MICROVOLTS[1] else ""))


def choose_rail(plan: Plan) -> None:
    """Makes Vcc the power-supply, where the old panel has another name for it, or none."""
    tree, node, given = plan.tree, plan.node, plan.request.rail
    supplies = {name: rail for name in tree.nodes[node] if name.endswith("-supply")
                and name != "edid-supply" and (rail := tree.follow(node, name))}
    name = given or next((name for name in NAMES_OF_VCC if name in supplies), "")
    if "power-supply" in supplies:
        if given:
            raise Refused(f"--rail is {given}, and there is nothing to choose: {node} has a "
                          "power-supply")
    elif name in supplies or given not in ("", "none") and not supplies:
        rail = supplies.get(name) or plan.path_of("--rail", given)
        if "regulator" not in " ".join((rail, tree.compatibles(rail), *tree.nodes[rail])):
            raise Refused(f"--rail is {given}, and {rail} is no regulator")
        plan.edits.set(node, "power-supply", [Ref(rail)])
        plan.edits.drop(node, name)
        plan.report.choose("rail", f"{describe(tree, rail)}: "
                           + (f"the old panel's {name}" if supplies else "as given"))
    elif supplies and name != "none":
        listing = "".join(f"\n  {other} ({describe(tree, rail)})"
                          for other, rail in supplies.items())
        raise Refused((f"--rail is {given}, which {node} does not have" if given else
                       f"the tree does not say which supply of {node} is Vcc")
                      + f". Give --rail with none, or with one of:{listing}")
    check_voltage(plan)


def rails_in_use(tree: Tree, *except_by: str) -> set[str]:
    return {tree.follow(path, name) for path in filter(tree.is_enabled, tree.nodes)
            if path not in except_by for name in tree.nodes[path] if name.endswith("-supply")}


def spare_rail(plan: Plan, pin: Pin) -> str:
    """A regulator on this pin that feeds nothing but the connector."""
    tree = plan.tree
    taken = rails_in_use(tree, plan.node, plan.follow("backlight"))
    return next((path for path in tree.nodes if path not in taken and tree.is_enabled(path)
                 for place in switch_of(tree, path)
                 if place[0] == path and pin in pins.gpios_in(plan, tree, *place)), "")


def invert_switch(plan: Plan) -> None:
    """With power-invert, the old panel's driver turned the regulator off to turn Vcc on."""
    tree, edits, rail = plan.tree, plan.edits, plan.stock.follow(plan.node, "power-supply")
    places = [place for place in switch_of(tree, rail) if place[0] == rail]
    is_shared = rail in rails_in_use(tree, plan.node, ADAPTER)
    if not places or is_shared or tree.has(rail, "regulator-always-on"):
        raise Refused(f"{plan.node} has power-invert, so Vcc is on while its power-supply is off. "
                      "That is followed only where the supply is a regulator-fixed with a GPIO, "
                      "not always on, that feeds nothing else: state the polarity there instead")
    was_high = tree.has(rail, "enable-active-high")
    edits.set_flag(rail, "enable-active-high", not was_high)
    set_polarity(plan, *places[0], is_low=was_high)
    # It meant that Vcc is off at boot.
    edits.delete(rail, "regulator-boot-on")
    plan.report.choose("Vcc", f"on while the GPIO of {rail} is {'low' if was_high else 'high'}: "
                       "inverted there, in place of the old panel's power-invert")


def set_polarity(plan: Plan, node: str, name: str, is_low: bool) -> None:
    *gpio, _ = plan.edits.references(node, name, "#gpio-cells")[0]
    flags = plan.tree.cells(node, name)[len(gpio)] & ~ACTIVE_LOW
    plan.edits.set(node, name, [*gpio, flags | ACTIVE_LOW * is_low])


def add_switch(plan: Plan, pin: Pin) -> None:
    # A default pin is a guess, and no reason to take a regulator for the panel's.
    if rail := spare_rail(plan, pin) if plan.request.power_gpio else "":
        plan.edits.set(plan.node, "power-supply", [Ref(rail)])
        check_voltage(plan)
    elif plan.is_added and not plan.follow("power-supply"):
        plan.edits.own_labels[NEW_RAIL] = "cmo_vcc"
        add_regulator(plan, NEW_RAIL, plan.panel.microvolts[1])
        plan.edits.set(NEW_RAIL, "enable-active-high", [])
        pins.set_gpio(plan, "power", NEW_RAIL, "gpio", pin)
    else:
        pins.set_gpio(plan, "power", plan.node, "enable-gpios", pin)
    level = "low" if plan.request.power_active_low else "high"
    plan.report.choose("Vcc", f"through {rail}, switched by {pin.name}" if rail else
                       f"on while {pin.name} is {level}")


def wire_switch(plan: Plan) -> None:
    request = plan.request
    pin = pins.given_or_default(plan, "power", request.power_gpio, not request.rail)
    if request.power_gpio == "none":
        for name in PANELS_SWITCH:
            plan.edits.delete(plan.node, name)
    elif pin and not switches(plan, pin):
        add_switch(plan, pin)

    if request.power_active_low:
        if request.power_gpio == "none" or not switches(plan, pin):
            raise Refused("--power-active-low needs a Vcc switch: give --power-gpio")
        node, name = switches(plan, pin)[0]
        set_polarity(plan, node, name, is_low=True)
        plan.edits.delete(node, "enable-active-high")


def report_rail(plan: Plan) -> None:
    tree, rail = plan.tree, plan.follow("power-supply")
    plan.report.assumed.insert(0, plan.panel.voltage_warning + (
        "" if stated(tree, rail) else " The tree states none, so the driver cannot check it."))
    switch = [node for node, _ in switch_of(tree, rail)]
    always_on = any(tree.has(node, "regulator-always-on") for node in (rail, *switch))
    switchless = not switch and all(tree.string(node, "compatible") == "regulator-fixed"
                                    for node in chain(tree, rail))
    if (always_on or switchless) and not any(tree.has(plan.node, name) for name in PANELS_SWITCH):
        plan.report.note("The tree has no switch for Vcc, so the panel stays powered without a "
                         "signal. Its datasheet limits that time at the start (t2) and at the end "
                         "(t3), and asks for a pause with Vcc off (t4). If there is a switch, give "
                         "--power-gpio.")
