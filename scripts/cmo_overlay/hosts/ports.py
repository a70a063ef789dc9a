# SPDX-License-Identifier: GPL-2.0-only
"""The ports and GPIOs of a host's node, as its driver reads them."""

from __future__ import annotations

from ..devicetree import graph
from ..devicetree.fdt import parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from .sources import MAX_DSI_LANES

# The drivers of the DSI bridges accept this many entries in data-lanes.
DSI_LANE_COUNTS = range(1, MAX_DSI_LANES + 1)


def port_number(tree: Tree, endpoint: str) -> int:
    return graph.number_of(tree, parent(endpoint))


def encoders_like(tree: Tree, encoder: str) -> list[str]:
    """Return all of the SoC's encoders of this kind, in the order LVDS0, LVDS1."""
    compatibles = tree.compatibles(encoder)
    return sorted(path for path in tree.nodes if tree.compatibles(path) == compatibles)


def endpoints_to_panel(tree: Tree, connector: Connector) -> list[str]:
    """Return the output's endpoints that lead to the panel."""
    endpoints = graph.remote_endpoints(tree, connector.panel)
    return [endpoint for endpoint in endpoints if graph.owner(endpoint) == connector.output]


def input_endpoint(tree: Tree, connector: Connector) -> str | None:
    """Return the endpoint of the output's port 0, unless it is missing or leads to the panel."""
    for endpoint, remote in graph.connections(tree, connector.output).items():
        if port_number(tree, endpoint) == 0 and graph.owner(remote) != connector.panel:
            return endpoint
    return None


def has_dsi_lanes(tree: Tree, endpoint: str | None) -> bool:
    """Return whether an endpoint's data-lanes has a length that a DSI bridge accepts."""
    return len(tree.cells(endpoint, "data-lanes")) in DSI_LANE_COUNTS


def has_gpio(tree: Tree, node: str, name: str) -> bool:
    """Return whether a node has the GPIO, under either suffix that the kernel accepts."""
    return tree.has(node, f"{name}-gpios") or tree.has(node, f"{name}-gpio")
