# SPDX-License-Identifier: GPL-2.0-only
"""Rockchip's outputs, under mainline's driver and under that of Rockchip's own kernel."""

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.fdt import name_of
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from .base import ONLY_READ, Host, Signal
from .others import ParallelOutput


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


class VendorHost(Host):
    """In Rockchip's own kernel, which has a route for the boot logo to each output."""

    route = ""
    caveats: tuple[str, ...] = ("This is a tree of Rockchip's own kernel, whose driver was read, "
                                "not run.",)

    def routes(self, tree: Tree) -> list[str]:
        return [path for path in tree.nodes if name_of(path).startswith(self.route)]

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        tree, notes = edits.tree, []
        if edits.before.has(connector.panel, "power-invert"):
            raise Refused(f"{connector.panel} has power-invert, which the driver does not follow: "
                          "Vcc would be off whenever it should be on. Remove it, and invert the "
                          "GPIO of the panel's power-supply instead")
        for route in filter(tree.is_enabled, self.routes(tree)):
            served = graph.owner(tree.follow(tree.follow(route, "connect"), "remote-endpoint"))
            if served in ("", connector.output):
                edits.set(route, "status", ["disabled"])
                notes.append(f"{route} is turned off, and with it the boot logo: this kernel "
                             "would take the panel for a simple-panel, and oops.")
        return notes


class VendorLvds(VendorHost):
    """Only the RK3288 has two links in one device."""

    pattern = r"rockchip,\w+-lvds"
    route = "route-lvds"
    can_swap_links = True

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return (not tree.has(connector.output, "rockchip,output") and
                ("simple-panel" in tree.compatibles(connector.panel) or bool(self.routes(tree))))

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
    route = "route-rgb"
    caveats = VendorHost.caveats + ParallelOutput.caveats
