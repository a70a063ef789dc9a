# SPDX-License-Identifier: GPL-2.0-only
"""Find the pins that a node of a device tree uses, by the names that users know them by."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..devicetree.fdt import parent
from ..devicetree.tree import Tree
from .board import Board

# "gpio", "gpios", "enable-gpios" and so on. "nr-gpios" is a count, and names no pin.
GPIO_PROPERTY = re.compile(r"(^|(?<!nr)-)gpios?$")


class Pin(NamedTuple):
    name: str
    # This is the path of the GPIO controller.
    controller: str
    # These are the cells between the controller's phandle and the flags.
    cells: list[int]


def default_groups(tree: Tree, node: str) -> list[str]:
    """Return the pin groups that the kernel sets up when it probes a node."""
    if tree.string(node, "pinctrl-names") != "default":
        return []
    phandles = tree.cells(node, "pinctrl-0")
    return [tree.by_phandle[phandle] for phandle in phandles if phandle in tree.by_phandle]


class PinNames:
    """Names the pins in a board's device tree, and in any changed copy of it."""

    def __init__(self, board: Board, tree: Tree) -> None:
        self.pins = board.pins
        self.labels = board.find_labels(tree)

    @property
    def pin_controller(self) -> str | None:
        """The path of the node that holds the SoC's pin groups, on a board that names one."""
        if self.pins.pin_controller_label is None:
            return None
        return self.labels.get(self.pins.pin_controller_label)

    def pin_at(self, controller: str, cells: list[int]) -> Pin:
        """Return a GPIO controller's line as a pin, with the SoC's name for it if there is one."""
        for name, line in self.pins.lines.items():
            if line.cells == cells and self.labels.get(line.controller_label) == controller:
                return Pin(name, controller, cells)
        numbers = " ".join(map(str, cells))
        return Pin(f"line {numbers} of {controller}", controller, cells)

    def gpios_in(self, tree: Tree, node: str, name: str) -> list[Pin]:
        """Return the pins in one GPIO property."""
        pins = []
        for phandle, *arguments in tree.specifiers(node, name, "#gpio-cells"):
            if phandle in tree.by_phandle:
                # The last argument holds the flags.
                pins.append(self.pin_at(tree.by_phandle[phandle], arguments[:-1]))
        return pins

    def gpios_of(self, tree: Tree, node: str) -> list[str]:
        """Return the pins in all of a node's GPIO properties."""
        if tree.has(node, "gpio-hog"):
            return []
        names = []
        for name in filter(GPIO_PROPERTY.search, tree.nodes[node]):
            names += [pin.name for pin in self.gpios_in(tree, node, name)]
        return names

    def hogged_by(self, tree: Tree, node: str) -> list[str]:
        """Return the pins of a GPIO hog. Its gpios have no phandles, as they are its parent's."""
        controller = parent(node)
        cells_per_pin = tree.cell(controller, "#gpio-cells")
        if not tree.has(node, "gpio-hog") or cells_per_pin == 0:
            return []
        cells = tree.cells(node, "gpios")
        names = []
        for start in range(0, len(cells), cells_per_pin):
            # The last cell of each pin holds the flags.
            line = cells[start:start + cells_per_pin - 1]
            names.append(self.pin_at(controller, line).name)
        return names

    def pads_of(self, tree: Tree, node: str) -> list[str]:
        """Return the pins in a node's default pin groups."""
        names = []
        for group in default_groups(tree, node):
            if self.pin_controller and not group.startswith(f"{self.pin_controller}/"):
                continue
            # A Pi 5's groups may have a child node for each pin.
            for part in (group, *tree.under(group)):
                names += self.pins.pins_in_group(tree, part)
        return names
