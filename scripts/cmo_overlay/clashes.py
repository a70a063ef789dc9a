# SPDX-License-Identifier: GPL-2.0-only
"""Find what else in a merged tree wants the panel's pins or its EEPROM's address."""

from __future__ import annotations

import re
from collections.abc import Iterator

from . import Refused
from .merge import PANEL, find_labels
from .pins import ImxPins, Pin, Pins
from .plan import Plan
from .tree import Tree, parent

EEPROM_ADDRESS = 0x50


def pins_of(tree: Tree, path: str, pins: Pins, labels: dict[str, str]) -> Iterator[Pin | None]:
    """The pins that a node takes when it probes."""
    if tree.string(path, "pinctrl-names") == "default":
        for phandle in tree.cells(path, "pinctrl-0"):
            yield from pins.in_group(tree, tree.by_phandle.get(phandle, ""))

    for name in tree.nodes[path]:
        if re.search(r"(^|-)gpios?$", name) and tree.raw(path, "gpio-hog") is None:
            for phandle, *cells in tree.specifiers(path, name, "#gpio-cells"):
                yield from (pins.from_gpio([f"&{label}", *map(str, cells)])
                            for label, node in labels.items()
                            if node == tree.by_phandle.get(phandle))


def leave_pads_that_are_set(plan: Plan, before: Tree) -> None:
    """Many i.MX trees set the connector's pads up at boot, and a pad has only one owner."""
    controller = find_labels(plan.board, before).get("iomuxc", "")
    cells = [cell for group in before.cells(controller, "pinctrl-0")
             for cell in before.cells(before.by_phandle.get(group, ""), "fsl,pins")]
    pads = [cells[at:at + ImxPins.CELLS_A_PAD - 1]
            for at in range(0, len(cells), ImxPins.CELLS_A_PAD)]
    for macro in ("POWER_PAD", "LAMP_PAD"):
        if [int(cell, 16) for cell in plan.macros.get(macro, "").split()] in pads:
            del plan.macros[macro]
            plan.set_up_by_tree.add(plan.board.pins.from_gpio(
                plan.macros[macro.replace("PAD", "GPIO")].split()))


def check_pins(plan: Plan, before: Tree, tree: Tree) -> None:
    labels = find_labels(plan.board, before)
    our_pwm = tree.follow(tree.follow(PANEL, "backlight"), "pwms")
    ours = {our_pwm, *(labels.get(label) for label in plan.labels_to_enable)}
    for path in filter(tree.is_enabled, sorted(before.nodes.keys() - ours)):
        for pin in pins_of(tree, path, plan.board.pins, labels):
            if path == labels.get("iomuxc") and pin in plan.set_up_by_tree:
                continue
            if pin and pin in plan.pins:
                raise Refused(f"{plan.pins[pin]} needs {plan.board.pins.name(pin)}, which the "
                              f"tree gives to {path}: choose another pin")


def check_buses(before: Tree, tree: Tree) -> None:
    lamp_bus = parent(tree.follow(PANEL, "backlight"))
    if lamp_bus != "/" and not (before.is_enabled(lamp_bus) or tree.raw(lamp_bus, "pinctrl-0")):
        raise Refused(f"--inverter-bus: the tree gives {lamp_bus} no pins: choose another bus")

    bus = tree.follow(PANEL, "ddc-i2c-bus")
    if not bus:
        return
    if not tree.is_enabled(bus):
        raise Refused(f"--ddc: the tree leaves {bus} disabled, with no pins: choose another bus")
    for path in filter(tree.is_enabled, tree.nodes):
        if (path != PANEL and tree.follow(path, "ddc-i2c-bus") == bus
                or path in tree.under(bus) and tree.cells(path, "reg") == [EEPROM_ADDRESS]):
            raise Refused(f"--ddc: {path} uses the EEPROM's address, {EEPROM_ADDRESS:#x}, on that "
                          "bus: choose another bus")
