# SPDX-License-Identifier: GPL-2.0-only
"""Rockchip's outputs, under mainline's driver and under that of Rockchip's own kernel."""

from __future__ import annotations

import re

from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.fdt import name_of
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from .base import ONLY_READ, Host, Signal
from .others import ParallelOutput


def routes(tree: Tree) -> list[str]:
    return [path for path in tree.nodes if re.search(r"/route/route-[^/]+$", path)]


class Rk3288Lvds(Host):
    pattern = r"rockchip,rk3288-lvds"
    link_max_hz = 154_000_000
    caveats = (ONLY_READ,)

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return "lvds" in tree.string(connector.output, "rockchip,output")

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 1 + (tree.string(connector.output, "rockchip,output") == "duallvds")

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        edits.set(connector.output, "rockchip,output", ["duallvds" if links == 2 else "lvds"])


class Px30Lvds(Rk3288Lvds):
    pattern = r"rockchip,\w+-lvds"
    max_links = 1


def end_logo_routes(edits: Edits, way: list[str]) -> list[str]:
    """Rockchip's own kernel has one to each output. Returns notes."""
    tree, notes = edits.tree, []
    for route in filter(tree.is_enabled, routes(tree)):
        served = graph.owner(tree.follow(tree.follow(route, "connect"), "remote-endpoint"))
        kind = name_of(route).removeprefix("route-").rstrip("0123456789")
        if served in way or not served and any(
                re.search(rf"rockchip,\S+-{re.escape(kind)}\b", tree.compatibles(node))
                for node in way):
            edits.set(route, "status", ["disabled"])
            notes.append(f"{route} is turned off, and with it the boot logo: this kernel would "
                         "take the panel for a simple-panel, and oops.")
    return notes


class VendorHost(Host):
    caveats: tuple[str, ...] = ("This is a tree of Rockchip's own kernel, whose driver was read, "
                                "not run.",)


class Rk628Lvds(VendorHost):
    """Without a link type it sends one link."""

    pattern = r"rockchip,rk628-lvds"
    can_swap_links = True
    LINK_TYPE = "rockchip,link-type"
    understood = (LINK_TYPE,)
    ORDERS = ("dual-link-odd-even-pixels", "dual-link-even-odd-pixels")

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 1 + tree.string(connector.output, self.LINK_TYPE).startswith("dual-link-")

    def is_swapped(self, tree: Tree, connector: Connector) -> bool:
        return tree.string(connector.output, self.LINK_TYPE).startswith(
            ("dual-link-even", "dual-link-right"))

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 2:
            edits.set(connector.output, self.LINK_TYPE, [self.ORDERS[0]])
        else:
            edits.delete(connector.output, self.LINK_TYPE)

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        edits.set(connector.output, self.LINK_TYPE,
                  [self.ORDERS[not self.is_swapped(edits.tree, connector)]])

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        if signal.links == 1:
            return []
        order = self.ORDERS[self.is_swapped(edits.tree, connector)]
        edits.set(connector.output, self.LINK_TYPE, [order])
        return [f"The {self.LINK_TYPE} of {connector.output} is {order}."]


class VendorLvds(VendorHost):
    """Only the RK3288 has two links in one device."""

    pattern = r"rockchip,\w+-lvds"
    can_swap_links = True
    understood = ("dual-channel", "rockchip,data-swap")

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return (not tree.has(connector.output, "rockchip,output") and
                ("simple-panel" in tree.compatibles(connector.panel) or bool(routes(tree))))

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 1 + tree.has(connector.output, "dual-channel")

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 2 and "rk3288" not in edits.tree.compatibles(connector.output):
            super().set_links(edits, connector, links)
        edits.set_flag(connector.output, "dual-channel", links == 2)
        first, *others = graph.links(edits.tree, connector.panel).values()
        for other in others:
            edits.set(graph.owner(other), "status", ["disabled"])
            graph.rewire(edits, connector.panel, [first])

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        if len(graph.links(edits.tree, connector.panel)) == 2:
            super().swap_links(edits, connector)
        else:
            swap = "rockchip,data-swap"
            edits.set_flag(connector.output, swap, not edits.tree.has(connector.output, swap))


class VendorRgb(VendorHost, ParallelOutput):
    pattern = r"rockchip,\w+-rgb"
    caveats = VendorHost.caveats + ParallelOutput.caveats
