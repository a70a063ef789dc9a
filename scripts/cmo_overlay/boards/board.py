# SPDX-License-Identifier: GPL-2.0-only
"""What cmo-overlay knows about a board."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..devicetree.edits import Value
from ..devicetree.tree import Tree
from ..hosts.base import Host
from .include import Include
from .pins import Pins

I2C_BUS_LABEL = re.compile(r"i2c(\d|_\w+)")
ENABLED = {"status": ["okay"]}
DISABLED = {"status": ["disabled"]}


@dataclass(frozen=True)
class Board:
    # This is the value of --board.
    name: str
    title: str
    # A DTB whose root node has one of these compatibles is for this board.
    compatibles: tuple[str, ...]
    include: Include
    host: type[Host]
    pins: Pins
    # These are the labels that the board's overlay uses. To find the nodes in a DTB without
    # symbols, each has a regular expression for the end of its path. That is mostly an address,
    # because node names change between kernels. With None, only a symbol can find the node.
    labels: dict[str, str | None]
    # These are the paths of the LVDS outputs in a skeleton, where a label's node is /LABEL.
    skeleton_outputs: tuple[str, ...] = ()
    # A new connector sets these properties in the nodes with these labels. They are what could not
    # be worked out without a DTB.
    settings: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)

    # This is the number of DSI lanes, on a board that sends LVDS through a DSI bridge.
    dsi_lanes: int | None = None
    dsi_ports: tuple[int, ...] = (1,)
    dsi_compatible: str | None = None
    # This is the SoC's number for the bus that Linux calls i2c-0. It is None if that differs
    # between the SoC's device trees.
    first_i2c_bus: int | None = 0
    is_raspberry_pi: bool = False

    # The report prints these under "Note" when it adds the connector, and when it adds PWM.
    caveats: tuple[str, ...] = ()
    pwm_caveats: tuple[str, ...] = ()

    @property
    def is_listed(self) -> bool:
        """Whether --board knows it. Any other board needs its DTB, and has no default pins."""
        return bool(self.compatibles)

    @property
    def i2c_buses(self) -> list[str]:
        return [label for label in self.labels if I2C_BUS_LABEL.fullmatch(label)]

    def find_labels(self, tree: Tree) -> dict[str, str]:
        """Return the path of each label: the DTB's own symbols, and those found by address."""
        paths = self.pins.find_gpio_controllers(tree)
        for label, path_end in self.labels.items():
            if path_end is None:
                continue
            pattern = re.compile(f"{path_end}$")
            for path in tree.nodes:
                # Nodes such as /__local_fixups__ repeat the paths of the real ones.
                if pattern.search(path) and not path.startswith("/__"):
                    paths[label] = path
        paths.update(tree.symbols())
        return paths


def at_address(address: int) -> str:
    """Return the pattern for a node at this address. Older kernels write leading zeros."""
    return f"@0*{address:x}"


def numbered(prefix: str, first: int, addresses: list[int]) -> dict[str, str | None]:
    """Return the labels of a row of controllers, such as i2c1 to i2c3, for Board.labels."""
    labels: dict[str, str | None] = {}
    for number, address in enumerate(addresses, start=first):
        labels[f"{prefix}{number}"] = at_address(address)
    return labels
