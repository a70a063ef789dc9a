# SPDX-License-Identifier: GPL-2.0-only
"""Find what else in a changed tree wants the panel's pins, its PWM or its EEPROM's address."""

from __future__ import annotations

import re

from . import Refused, graph
from .fdt import parent
from .pins import Pin
from .plan import Plan
from .tree import Tree

EEPROM_ADDRESS = 0x50
GPIOS = re.compile(r"(^|(?<!nr)-)gpios?$")


def default_groups(tree: Tree, path: str) -> list[str]:
    if tree.string(path, "pinctrl-names") != "default":
        return []
    return [tree.by_phandle[cell] for cell in tree.cells(path, "pinctrl-0")
            if cell in tree.by_phandle]


def pads_of(plan: Plan, tree: Tree, path: str) -> list[Pin]:
    """Another controller's pins may have the same names."""
    pins = plan.board.pins
    controller = plan.labels.get(pins.controller, "")
    return [pin for group in default_groups(tree, path) if group.startswith(f"{controller}/")
            for pin in pins.in_group(tree, group)]


def gpios_in(plan: Plan, tree: Tree, path: str, name: str) -> list[Pin]:
    return [pin for phandle, *cells in tree.specifiers(path, name, "#gpio-cells")
            for label, node in plan.labels.items() if node == tree.by_phandle.get(phandle)
            if (pin := plan.board.pins.from_gpio([f"&{label}", *map(str, cells)]))]


def gpio_properties(tree: Tree, path: str) -> list[str]:
    return [] if tree.has(path, "gpio-hog") else list(filter(GPIOS.search, tree.nodes[path]))


def claims(plan: Plan, tree: Tree) -> dict[str, set[str]]:
    """Each GPIO, pad and PWM channel, with the nodes that take it when they probe."""
    owners: dict[str, set[str]] = {}
    for path in filter(tree.is_enabled, tree.nodes):
        taken = [plan.board.pins.name(pin) for pin in pads_of(plan, tree, path)]
        taken += [f"line {' '.join(map(str, cells[:-1]))} of {tree.by_phandle[phandle]}"
                  for name in gpio_properties(tree, path)
                  for phandle, *cells in tree.specifiers(path, name, "#gpio-cells")
                  if phandle in tree.by_phandle]
        taken += [f"PWM channel {cells[0] if len(cells) > 1 else 0} of {tree.by_phandle[phandle]}"
                  for phandle, *cells in tree.specifiers(path, "pwms", "#pwm-cells")
                  if phandle in tree.by_phandle]
        for thing in taken:
            owners.setdefault(thing, set()).add(path)
    return owners


def connector_nodes(tree: Tree, panel: str) -> list[str]:
    lamp = tree.follow(panel, "backlight")
    return list(filter(None, (
        panel, lamp, tree.follow(lamp, "pwms"), tree.follow(panel, "power-supply"),
        *map(graph.owner, graph.links(tree, panel).values()))))


def check_named_pins(plan: Plan, before: Tree, tree: Tree, panel: str) -> None:
    ours = {*connector_nodes(tree, panel), *map(plan.labels.get, plan.labels_to_enable)}
    for path in filter(tree.is_enabled, sorted((before.nodes.keys() & tree.nodes.keys()) - ours)):
        pins = [pin for pin in pads_of(plan, tree, path) if pin not in plan.set_up_by_tree]
        pins += [pin for name in gpio_properties(tree, path)
                 for pin in gpios_in(plan, tree, path, name)]
        for pin in filter(plan.pins.__contains__, pins):
            raise Refused(f"{plan.pins[pin]} needs {plan.board.pins.name(pin)}, which the tree "
                          f"gives to {path}: choose another pin")


def check_new_claims(plan: Plan, before: Tree, tree: Tree) -> None:
    earlier = claims(plan, before)
    for thing, owners in claims(plan, tree).items():
        if len(owners) > 1 and (new := sorted(owners - earlier.get(thing, set()))):
            raise Refused(f"{new[0]} needs {thing}, which the tree gives to "
                          f"{min(owners - {new[0]})}: choose another pin")


def check_buses(before: Tree, tree: Tree, panel: str) -> None:
    lamp = tree.follow(panel, "backlight")
    bus = parent(lamp)
    if lamp not in before.nodes and bus != "/" and not (
            before.is_enabled(bus) or tree.raw(bus, "pinctrl-0")):
        raise Refused(f"--inverter-bus: the tree gives {bus} no pins: choose another bus")

    for path in filter(tree.is_enabled, tree.nodes):
        if "/i2c" in path and tree.cells(path, "reg") != before.cells(path, "reg"):
            for other in filter(tree.is_enabled, tree.under(parent(path))):
                if (other != path and parent(other) == parent(path)
                        and tree.has(other, "compatible")
                        and tree.cells(other, "reg") == tree.cells(path, "reg")):
                    raise Refused(f"{path} and {other} would have the same I2C address")

    bus = tree.follow(panel, "ddc-i2c-bus")
    if not bus or bus == before.follow(panel, "ddc-i2c-bus"):
        return
    if not tree.is_enabled(bus):
        raise Refused(f"--ddc: the tree leaves {bus} disabled, with no pins: choose another bus")
    ours = connector_nodes(tree, panel)
    for path in filter(tree.is_enabled, tree.nodes):
        if (path not in ours and tree.follow(path, "ddc-i2c-bus") == bus
                or parent(path) == bus and tree.cells(path, "reg") == [EEPROM_ADDRESS]):
            raise Refused(f"--ddc: {path} uses the EEPROM's address, {EEPROM_ADDRESS:#x}, on that "
                          "bus: choose another bus")


def check(plan: Plan, before: Tree, tree: Tree, panel: str) -> None:
    check_named_pins(plan, before, tree, panel)
    check_new_claims(plan, before, tree)
    check_buses(before, tree, panel)
