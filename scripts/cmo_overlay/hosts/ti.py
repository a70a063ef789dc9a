# SPDX-License-Identifier: GPL-2.0-only
"""Texas Instruments' bridges from DSI to LVDS."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.timing import Timing
from .base import TwoPortHost


class Sn65dsi84(TwoPortHost):
    pattern = r"ti,sn65dsi84"
    output_ports = (2, 3)
    can_swap_links = True

    MAX_DSI_LANES = 4
    # A DSI lane carries 1 Gbit/s, and a pixel has 24 bits.
    MAX_CLOCK_PER_LANE_HZ = 41_666_667
    # The bridge's driver rejects a faster mode.
    MAX_CLOCK_HZ = 154_000_000
    # Each porch is an 8-bit register.
    MAX_PORCH = 255

    def max_clock_hz(self, links: int, dsi_lanes: int | None) -> int:
        lanes = dsi_lanes or self.MAX_DSI_LANES
        return min(lanes * self.MAX_CLOCK_PER_LANE_HZ, self.MAX_CLOCK_HZ)

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        # The horizontal registers count the pixels of one link.
        longest = max(timing.h.front // links, timing.h.back // links,
                      timing.v.front, timing.v.back)
        if longest > self.MAX_PORCH:
            raise Refused(f"the timing has a porch of {longest}, but the bridge's limit is "
                          f"{self.MAX_PORCH}.\nUse a --timing with shorter porches.")
        return []

    def dsi_input(self, tree: Tree, connector: Connector) -> str | None:
        for endpoint in graph.connections(tree, connector.output):
            if "/port@0/" in endpoint:
                return endpoint
        return None


class Sn65dsi83(Sn65dsi84):
    pattern = r"ti,sn65dsi83"
    max_links = 1
