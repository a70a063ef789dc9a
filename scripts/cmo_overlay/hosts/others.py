# SPDX-License-Identifier: GPL-2.0-only
"""The bridges, the serialisers, and the makers that need only a few lines."""

from __future__ import annotations

import math

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.timing import Timing
from .base import ONLY_READ, SIGNAL_FIRST, Host, Signal, TwoPortHost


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


class A20Tcon(AllwinnerTcon):
    pattern = r"allwinner,sun7i-a20-tcon"
    is_tuned = True
    SERIAL_STEP_KHZ = 6000

    def clocks_hz(self, wanted_hz: int, links: int) -> list[int]:
        """The step on either side, up to the next kHz, as it rounds down."""
        below = 7 * wanted_hz // 1000 // self.SERIAL_STEP_KHZ
        return [math.ceil(step * self.SERIAL_STEP_KHZ / 7) * 1000
                for step in (below, below + 1) if wanted_hz]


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


class Tc358764(Host):
    pattern = r"toshiba,tc358764"
    mappings = ("vesa-24",)
    caveats = (ONLY_READ,)


class Ps8622(Host):
    pattern = r"parade,ps862[25]"
    max_links = 1
    mappings = ("jeida-18",)
    caveats = (ONLY_READ,)


class Sam9x7Lvds(Host):
    pattern = r"microchip,sam9x7\d*-lvds"
    max_links = 1
    mappings = ("jeida-24",)
    caveats = (ONLY_READ,)


class Ptn3460(Host):
    """It offers the mode of one of its own EDIDs, and never the panel's."""

    pattern = r"nxp,ptn3460"
    is_unknown = True
    SIZES = ("1024x768", "1920x1080", "1920x1080", "1600x900", "1920x1080", "1366x768", "1600x900")

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        bridge, timing = connector.output, signal.timing
        size = f"{timing.h.active}x{timing.v.active}" if timing else "not known before it boots"
        if size not in self.SIZES:
            raise Refused(f"the panel's size is {size}, and {bridge} sends the one that its "
                          f"edid-emulation names: {', '.join(dict.fromkeys(self.SIZES))}")
        if dict(enumerate(self.SIZES)).get(sum(edits.tree.cells(bridge, "edid-emulation"))) != size:
            edits.set(bridge, "edid-emulation", [self.SIZES.index(size)])
        return [f"The edid-emulation of {bridge} is for {size}. The clock and the blanking are "
                "that EDID's, whatever the panel's node says."]


class Serialiser(Host):
    pattern = r"lvds-encoder|thc63lvdm83d"
    max_links = 1
    mapping_is_wired = True
    caveats: tuple[str, ...] = ("The serialiser's wiring makes the mapping, "
                                "and no setting changes it.",)


class OtherLvds(Host):
    pattern = r"(?i)lvds|ldb|oldi|sn65dsi85|tc3587[67][45]|lt9211|it612[12]"
    is_unknown = True

    def fits(self, tree: Tree, connector: Connector) -> bool:
        return "rockchip," not in tree.compatibles(connector.output)


class ParallelOutput(Serialiser):
    """An LVDS panel on it has a serialiser that the tree leaves out."""

    pattern = r"parallel|lcdif|ltdc|fimd|lcdc|dpi|dcu|tcon|pl11|renesas,du-|rockchip,|/rgb$"
    is_lvds = False
    needs_serialiser = True


class ImxParallelOutput(ParallelOutput):
    """Its own timing is only for when there is no panel."""

    pattern = r"fsl,imx-parallel-display"

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        return ["The output's own display-timings gave way to the panel's."] * edits.drop_node(
            f"{connector.output}/display-timings")


class RaspberryPiDpi(ParallelOutput):
    pattern = r"brcm,bcm\d+-dpi"
    link_max_hz = 154_000_000
    mappings = ("jeida-18",)
    caveats = ()


class UnknownOutput(Host):
    is_unknown = True
    is_lvds = False
