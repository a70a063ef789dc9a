# SPDX-License-Identifier: GPL-2.0-only
"""Toshiba's bridges from DSI to LVDS."""

from __future__ import annotations

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from . import ports
from .base import NOT_TESTED, Host, will_not_probe
from .drivers import Driver


class Tc358764(Host):
    pattern = r"toshiba,tc358764"
    mappings = (DataMapping.VESA_24,)
    panel_ports = (1,)
    driver = Driver(pattern, "tc358764", "CONFIG_DRM_TOSHIBA_TC358764")
    required_gpios = ("reset",)
    caveats = (NOT_TESTED,)


class Tc358775(Host):
    """The TC358775 and the TC358765. Only what mainline's driver needs to probe is known."""

    pattern = r"tc3587[67]5"
    driver_is_unknown = True
    panel_ports = (2,)
    driver = Driver(pattern, "tc358775", "CONFIG_DRM_TOSHIBA_TC358775")
    required_gpios = ("reset",)

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        bridge = connector.output
        own_end = ports.input_endpoint(tree, connector)
        dsi_hosts_end = tree.follow(own_end, "remote-endpoint")

        warnings = []
        if not ports.has_dsi_lanes(tree, dsi_hosts_end):
            if ports.has_dsi_lanes(tree, own_end):
                warnings.append(f"In Linux 6.1, the driver of {bridge} only probes if "
                                f"{dsi_hosts_end} has data-lanes too. That of 6.12 needs none.")
            else:
                warnings.append(will_not_probe(bridge, "has no data-lanes on its port@0"))
        if not ports.has_gpio(tree, bridge, "stby"):
            warnings.append(f"In Linux 6.1, the driver of {bridge} only probes if the node has "
                            "stby-gpios. That of 6.12 needs none.")
        return warnings
