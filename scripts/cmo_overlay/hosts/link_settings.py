# SPDX-License-Identifier: GPL-2.0-only
"""The ways in which a device tree tells a host to send dual-link.

cmo-doctor's table of controllers is generated from these, so each is plain data. The
method is_dual_link() takes the paths of the host's node and of the panel's.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

from ..devicetree import graph
from ..devicetree.tree import Tree


@dataclass(frozen=True)
class PanelPorts:
    """The host sends dual-link if two of the panel's ports are connected."""

    def is_dual_link(self, tree: Tree, host: str, panel: str) -> bool:
        return len(graph.connections(tree, panel)) == 2


@dataclass(frozen=True)
class HostFlag:
    """The host sends dual-link if its node has this property."""

    name: str

    def is_dual_link(self, tree: Tree, host: str, panel: str) -> bool:
        return tree.has(host, self.name)


@dataclass(frozen=True)
class HostString:
    """The host sends dual-link if this property of its node starts with the prefix."""

    name: str
    prefix: str

    def is_dual_link(self, tree: Tree, host: str, panel: str) -> bool:
        value = tree.string(host, self.name)
        return value.startswith(self.prefix)


LinkSetting = Union[PanelPorts, HostFlag, HostString]
