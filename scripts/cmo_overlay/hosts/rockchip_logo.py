# SPDX-License-Identifier: GPL-2.0-only
"""The boot logo routes of Rockchip's own kernel.

That kernel has a route node for each output. If the route is enabled, the kernel keeps the
bootloader's logo on the screen. To do that it treats the panel as a simple-panel, and with any
other panel driver it oopses.
"""

from __future__ import annotations

import re

from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.tree import Tree

# A route's path, such as "/display-subsystem/route/route-dsi0". The group is its kind, "dsi".
ROUTE = re.compile(r"/route/route-([^/]+?)\d*$")


def find_routes(tree: Tree) -> dict[str, str]:
    """Return the path of each route, with the kind of output that it is named for."""
    routes = {}
    for path in tree.nodes:
        match = ROUTE.search(path)
        if match:
            routes[path] = match[1]
    return routes


def leads_into(tree: Tree, route: str, kind: str, pipeline: list[str]) -> bool:
    """Return whether a route is that of one of the pipeline's devices."""
    device = graph.remote_owner(tree, tree.follow(route, "connect"))
    if device:
        return device in pipeline
    # A route that points to no device is matched by its name.
    compatible = re.compile(rf"rockchip,\S+-{re.escape(kind)}\b")
    return any(compatible.search(tree.compatibles(node)) for node in pipeline)


def disable_routes(edits: Edits, pipeline: list[str]) -> list[str]:
    """Disable the routes to the devices that feed the panel, and return them."""
    disabled = []
    for route, kind in find_routes(edits.tree).items():
        if edits.tree.is_enabled(route) and leads_into(edits.tree, route, kind, pipeline):
            edits.disable(route)
            disabled.append(route)
    return disabled
