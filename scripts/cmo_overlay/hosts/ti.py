# SPDX-License-Identifier: GPL-2.0-only
"""Texas Instruments' bridges from DSI to LVDS."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.fdt import parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.timing import AxisLimits, Timing
from . import ports
from .base import TwoPortHost
from .drivers import Driver
from .sources import MAX_DSI_LANES


class Sn65dsi84(TwoPortHost):
    pattern = r"ti,sn65dsi84"
    output_ports = (2, 3)
    panel_ports = (2,)
    driver = Driver(r"^ti,sn65dsi8[34]$", "ti-sn65dsi83", "CONFIG_DRM_TI_SN65DSI83")
    can_swap_links = True

    # A DSI lane carries 1 Gbit/s, and a pixel has 24 bits.
    MAX_CLOCK_PER_LANE_HZ = 41_666_667
    # The bridge's driver rejects a faster mode.
    MAX_CLOCK_HZ = 154_000_000
    # The register of each porch has 8 bits, and that of each sync length has 10.
    MAX_PORCH = 255
    MAX_SYNC = 1023

    def max_clock_hz(self, links: int, dsi_lanes: int | None) -> int:
        lanes = dsi_lanes or MAX_DSI_LANES
        return min(lanes * self.MAX_CLOCK_PER_LANE_HZ, self.MAX_CLOCK_HZ)

    def correct_node(self, edits: Edits, connector: Connector) -> list[str]:
        """Move the panel from port 1, which is a second DSI input in the binding, to port 2."""
        tree = edits.tree
        connections = graph.connections(tree, connector.panel)
        if len(connections) != 1:
            return []
        (panels_end, bridges_end), = connections.items()
        if ports.port_number(tree, bridges_end) != 1:
            return []

        wrong_port = parent(bridges_end)
        edits.remove_unused_node(wrong_port)
        graph.join(edits, panels_end, graph.ensure_endpoint(edits, parent(wrong_port), 2))
        return [f"The panel is moved from port@1 of {connector.output} to port@2, because the "
                "bridge's driver only looks for it there."]

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        endpoint = self.dsi_input(tree, connector)
        if endpoint is None:
            raise Refused(f"{connector.output} has no DSI input on its port@0, and its driver does "
                          "not probe without one.\nConnect that port to the DSI host in an "
                          "overlay, and add that with --with.")
        if not ports.has_dsi_lanes(tree, endpoint):
            raise Refused(f"{endpoint} has no data-lanes with 1 to {MAX_DSI_LANES} entries, "
                          "and the bridge's driver does not probe without that.\n"
                          "Use --lanes with the number of DSI lanes that are wired.")
        return []

    def blanking_limits(self, timing: Timing, links: int) -> tuple[AxisLimits, AxisLimits]:
        # The horizontal registers count the pixels of one link.
        horizontal = AxisLimits(max_front=links * self.MAX_PORCH, max_sync=links * self.MAX_SYNC,
                                max_back=links * self.MAX_PORCH)
        vertical = AxisLimits(max_front=self.MAX_PORCH, max_sync=self.MAX_SYNC,
                              max_back=self.MAX_PORCH)
        return horizontal, vertical

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        h, v = timing.h, timing.v
        porch = max(h.front // links, h.back // links, v.front, v.back)
        if porch > self.MAX_PORCH:
            raise Refused(f"the timing has a porch of {porch}, but the bridge's limit is "
                          f"{self.MAX_PORCH}.\nUse a --timing with shorter porches.")
        sync = max(h.sync // links, v.sync)
        if sync > self.MAX_SYNC:
            raise Refused(f"the timing has a sync length of {sync}, but the bridge's limit is "
                          f"{self.MAX_SYNC}.\nUse a --timing with a shorter sync pulse.")
        return []

    def dsi_input(self, tree: Tree, connector: Connector) -> str | None:
        return ports.input_endpoint(tree, connector)


class Sn65dsi83(Sn65dsi84):
    pattern = r"ti,sn65dsi83"
    max_links = 1
