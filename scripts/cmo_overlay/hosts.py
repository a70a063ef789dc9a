# SPDX-License-Identifier: GPL-2.0-only
"""The other makers' hosts, and which host an output is."""

from __future__ import annotations

import re

from . import Refused, graph, hosts_imx
from .edits import Edits
from .fdt import name_of
from .graph import Connector
from .host import ONLY_READ, SIGNAL_FIRST, Host, Signal, TwoPortHost
from .timing import Timing
from .tree import Tree


class Sn65dsi84(TwoPortHost):
    pattern = r"ti,sn65dsi84"
    output_ports = (2, 3)
    can_swap_links = True
    # 1 Gbit/s at 24 bits a pixel, and what its driver accepts.
    LANE_MAX_HZ, MAX_HZ, MAX_PORCH = 41_666_667, 154_000_000, 255

    def max_clock_hz(self, links: int, lanes: int) -> int:
        return min((lanes or 4) * self.LANE_MAX_HZ, self.MAX_HZ)

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        h, v = timing.h, timing.v
        longest = max(h.front // links, h.back // links, v.front, v.back)
        if longest > self.MAX_PORCH:
            raise Refused(f"the timing has a porch of {longest}, and the bridge holds at most "
                          f"{self.MAX_PORCH}: give a --timing with shorter ones")
        return []

    def lanes_endpoint(self, tree: Tree, connector: Connector) -> str:
        return next((end for end in graph.links(tree, connector.output) if "/port@0/" in end), "")


class Sn65dsi83(Sn65dsi84):
    pattern = r"ti,sn65dsi83"
    max_links = 1


class AllwinnerTcon(Host):
    pattern = r"allwinner,\S*tcon"
    max_links = 1
    # Twice the PLL's 381 MHz, over seven.
    link_max_hz = 108_000_000
    mappings = ("jeida-18", "vesa-24")
    # Without it the host sends parallel RGB. With it and a size, panel-lvds could take the panel.
    more_compatibles = ("panel-lvds",)
    takes_size = False
    caveats = (SIGNAL_FIRST,)

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return "panel-lvds" in tree.strings(connector.panel, "compatible")


class RockchipLvds(Host):
    pattern = r"rockchip,rk3288-lvds"
    link_max_hz = 154_000_000
    caveats = (ONLY_READ,)

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return "lvds" in tree.string(connector.output, "rockchip,output")

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 1 + (tree.string(connector.output, "rockchip,output") == "duallvds")

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        edits.set(connector.output, "rockchip,output", ["duallvds" if links == 2 else "lvds"])


class RockchipPx30Lvds(RockchipLvds):
    pattern = r"rockchip,\w+-lvds"
    max_links = 1


class RockchipVendorHost(Host):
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


class RockchipVendorLvds(RockchipVendorHost):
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


class RenesasLvds(Host):
    pattern = r"renesas,\S+-lvds"
    link_max_hz = 148_500_000
    can_swap_links = True
    caveats = (ONLY_READ,)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 2:
            super().set_links(edits, connector, links)
        graph.rewire(edits, connector.panel,
                     [*graph.links(edits.tree, connector.panel).values()][:1])


class Stm32Lvds(Host):
    pattern = r"st,stm32\S+-lvds"
    mappings = ("jeida-24", "vesa-24")
    caveats = (SIGNAL_FIRST, ONLY_READ)


class EmulatingBridge(Host):
    pattern = r"nxp,ptn3460"
    caveats = ("This bridge offers the mode that its edid-emulation names, and not the panel's: "
               "set that to the panel's size.",)


class Serialiser(Host):
    pattern = r"lvds-encoder|thc63lvdm83d"
    max_links = 1
    mapping_is_wired = True
    caveats: tuple[str, ...] = ("The serialiser's wiring makes the mapping, "
                                "and no setting changes it.",)


class OtherLvds(Host):
    pattern = r"(?i)lvds|ldb|oldi|sn65dsi85|tc3587[67][45]|ps862[25]|lt9211|it612[12]"

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return "rockchip," not in tree.compatibles(connector.output)


class ParallelOutput(Serialiser):
    """An LVDS panel on it has a serialiser that the tree leaves out."""

    pattern = r"parallel|lcdif|ltdc|fimd|lcdc|dpi|dcu|tcon|pl11|renesas,du-|rockchip,|/rgb$"
    is_lvds = False
    needs_serialiser = True


class RockchipVendorRgb(RockchipVendorHost, ParallelOutput):
    pattern = r"rockchip,\w+-rgb"
    route = "route-rgb"
    caveats = RockchipVendorHost.caveats + ParallelOutput.caveats


class RaspberryPiDpi(ParallelOutput):
    pattern = r"brcm,bcm\d+-dpi"
    link_max_hz = 154_000_000
    mappings = ("jeida-18",)
    caveats = ()


class UnknownOutput(Host):
    is_lvds = False


NO_LVDS_PANEL = re.compile(r"lvds-decoder|thc63lvd1024|sn65dsi86|(\b|_)(e?dp|dsi\w*|hdmi|mipi)\b"
                           r"|analogix,|ps8640|tc358767|tegra\d+-sor")

# The first that fits.
HOSTS = (hosts_imx.Imx6Ldb(), hosts_imx.Imx53Ldb(), hosts_imx.NxpImx8mpLdb(),
         hosts_imx.ChannelLdb(), hosts_imx.Imx8mpLdb(), hosts_imx.PortLdb(), Sn65dsi83(),
         Sn65dsi84(), AllwinnerTcon(), RockchipVendorLvds(), RockchipLvds(), RockchipPx30Lvds(),
         RenesasLvds(), Stm32Lvds(), EmulatingBridge(), Serialiser(), OtherLvds(), RaspberryPiDpi(),
         RockchipVendorRgb(), ParallelOutput(), UnknownOutput())


def host_of(tree: Tree, connector: Connector) -> Host | None:
    """None if what the output sends is neither LVDS nor what a serialiser takes."""
    compatibles = tree.compatibles(tree.device_of(connector.output))
    if NO_LVDS_PANEL.search(compatibles):
        return None
    return next(host for host in HOSTS if host.fits(tree, connector)
                and re.search(host.pattern, f"{compatibles} {connector.output}"))
