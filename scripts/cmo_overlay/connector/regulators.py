# SPDX-License-Identifier: GPL-2.0-only
"""Read what a device tree says about a regulator: its voltage, its switch and its users."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ..decisions.supply import Regulator
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree
from ..panel.voltage import VoltageRange

# The driver follows vin-supply up through this many regulators. See drivers/panel/supply.c.
MAX_CHAIN_LENGTH = 4
# A regulator with one of these compatibles may have a GPIO that turns it on, under these names.
# The plain gpios of a regulator-gpio select its voltage.
SWITCH_PROPERTIES = {
    "regulator-fixed": ("gpio", "gpios"),
    "regulator-gpio": ("enable-gpios", "enable-gpio"),
}


class GpioProperty(NamedTuple):
    node: str
    name: str


def chain(tree: Tree, regulator: str | None) -> list[str]:
    """Return a regulator, the one that feeds it, and so on."""
    regulators: list[str] = []
    while regulator and len(regulators) < MAX_CHAIN_LENGTH:
        regulators.append(regulator)
        regulator = tree.follow(regulator, "vin-supply")
    return regulators


def is_fixed(tree: Tree, regulator: str) -> bool:
    return tree.string(regulator, "compatible") == "regulator-fixed"


def is_regulator(tree: Tree, node: str) -> bool:
    """Return whether a node is one regulator, and not a group of them or a regulator's pins."""
    if any(name.startswith("regulator-") for name in tree.nodes[node]):
        return True
    if tree.under(node):
        return False
    # The outputs of a PMIC may have no properties at all.
    if "regulator" in name_of(parent(node)):
        return True
    return tree.has(node, "compatible") and "regulator" in name_of(node) + tree.compatibles(node)


def stated_voltage(tree: Tree, regulator: str | None) -> VoltageRange | None:
    for node in chain(tree, regulator):
        limits = (tree.cells(node, "regulator-min-microvolt")
                  + tree.cells(node, "regulator-max-microvolt"))
        if limits:
            return VoltageRange(min(limits), max(limits))
        # A fixed regulator without a voltage is only a switch, and passes on that of its input.
        if not is_fixed(tree, node):
            return None
    return None


def read_regulator(tree: Tree, path: str) -> Regulator:
    return Regulator(path, stated_voltage(tree, path))


def own_switch(tree: Tree, regulator: str) -> GpioProperty | None:
    """Return the GPIO that turns this regulator itself on."""
    for name in SWITCH_PROPERTIES.get(tree.string(regulator, "compatible"), ()):
        if tree.has(regulator, name):
            return GpioProperty(regulator, name)
    return None


def nearest_switch(tree: Tree, regulator: str | None) -> GpioProperty | None:
    """Return the GPIO of this regulator, or else that of the nearest one that feeds it."""
    for node in chain(tree, regulator):
        switch = own_switch(tree, node)
        if switch:
            return switch
    return None


def can_be_turned_off(tree: Tree, regulator: str | None) -> bool:
    """Return whether a regulator's output really goes away when its last user disables it."""
    if tree.has(regulator, "regulator-always-on"):
        return False
    switch = nearest_switch(tree, regulator)
    if switch:
        return not tree.has(switch.node, "regulator-always-on")
    # Any other kind of regulator, such as a PMIC's, is switched by its own driver.
    return any(tree.string(node, "compatible") not in SWITCH_PROPERTIES
               for node in chain(tree, regulator))


def startup_delay_us(tree: Tree, regulator: str | None) -> int:
    """Return how long the kernel waits between switching a supply on and letting the signal start.

    A regulator before the nearest switch does not count, as the panel has no power while it starts.
    """
    total_us = 0
    for node in chain(tree, regulator):
        if tree.has(node, "regulator-always-on"):
            break
        total_us += tree.cell(node, "startup-delay-us")
        if own_switch(tree, node):
            break
    return total_us


def supplies_of(tree: Tree, node: str) -> dict[str, str]:
    """Return the regulators that a node uses, by the name of their property."""
    supplies = {}
    for name in tree.nodes[node]:
        if not name.endswith("-supply"):
            continue
        regulator = tree.follow(node, name)
        if regulator:
            supplies[name] = regulator
    return supplies


def regulators_in_use(tree: Tree, ignored_users: Collection[str | None]) -> set[str]:
    """Return the regulators that feed any enabled node other than these."""
    regulators: set[str] = set()
    for node in tree.enabled_nodes():
        if node not in ignored_users:
            regulators.update(supplies_of(tree, node).values())
    return regulators
