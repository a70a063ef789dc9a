# SPDX-License-Identifier: GPL-2.0-only
"""Lontium's bridge from DSI to LVDS."""

from __future__ import annotations

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import ports
from .base import Host, will_not_probe
from .drivers import Driver


class Lt9211(Host):
    """Only what mainline's driver needs to probe is known."""

    pattern = r"lt9211"
    driver_is_unknown = True
    panel_ports = (2,)
    driver = Driver(r"^lontium,lt9211$", "lontium-lt9211", "CONFIG_DRM_LONTIUM_LT9211")

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        if ports.has_dsi_lanes(tree, ports.input_endpoint(tree, connector)):
            return []
        return [will_not_probe(connector.output, "has no data-lanes on its port@0")]
