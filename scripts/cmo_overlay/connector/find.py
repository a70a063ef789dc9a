# SPDX-License-Identifier: GPL-2.0-only
"""Find the panel connectors that a device tree describes.

A panel's compatible cannot be looked up, because vendors' kernels have their own. So a node is
recognised as a panel by its name, its properties and what it is connected to.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..devicetree import graph
from ..devicetree.fdt import name_of, parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..hosts.base import Host
from ..hosts.detect import find_host
from ..panel.mappings import DataMapping
from .workspace import NEW_PANEL

# Only a panel has one of these.
PANEL_PROPERTIES = ("backlight", "data-mapping", "width-mm")
# An encoder, a decoder, a bridge or an HDMI or VGA connector is not a panel.
OTHER_DEVICE = re.compile(r"coder|bridge|connector")
# An endpoint in one of these ports is the output of an i.MX6's LDB or of an LVDS encoder.
LVDS_OUTPUT_PORT = re.compile(r"/lvds-channel@./port@4/|/lvds[^/]*/ports/port@1/")
# An i.MX's LDB may hold the timing itself, and have no panel node.
TIMING_IN_CHANNEL = re.compile(r"/lvds-channel@[01]/display-timings$")


@dataclass(frozen=True)
class Candidate:
    """A connector that the new panel could take over."""

    # This is the old panel's node or, if the output holds the timing itself, the output's.
    node: str
    # If the old panel has no node, this has the path that the new one would get.
    connector: Connector
    host: Host
    is_enabled: bool
    # Either the host or the old panel's node shows that the connector carries LVDS.
    shows_lvds: bool

    def describe(self, tree: Tree) -> str:
        """Return the node's path, with what a user needs to recognise it."""
        if self.node == self.connector.panel:
            compatible = tree.string(self.node, "compatible") or "no compatible"
            facts = [compatible, f"on {self.connector.output}"]
        else:
            facts = ["a display-timings node without a panel"]
        if not self.is_enabled:
            facts.append("disabled")
        if not self.shows_lvds:
            facts.append("not shown to be LVDS")
        return f"{self.node} ({', '.join(facts)})"


def is_platform_device(tree: Tree, path: str) -> bool:
    """Return whether the driver could bind to the node. It cannot on a DSI, SPI or I2C bus."""
    bus = parent(path)
    is_on_plain_bus = bus == "/" or "simple-bus" in tree.compatibles(bus)
    return is_on_plain_bus and not tree.has(path, "reg")


def outputs_by_named_panel(tree: Tree) -> dict[str, str]:
    """Return the panels that an output names in a property such as nvidia,panel."""
    outputs = {}
    for path, properties in tree.nodes.items():
        for name in properties:
            if not name.endswith(",panel"):
                continue
            panel = tree.follow(path, name)
            if panel:
                outputs[panel] = path
    return outputs


def remote_endpoints_by_node(tree: Tree) -> dict[str, list[str]]:
    """Return graph.remote_endpoints() for every node that has any, in one pass over the tree."""
    remotes: dict[str, list[str]] = {}
    for path in sorted(tree.nodes):
        remote = tree.follow(path, "remote-endpoint")
        if remote:
            remotes.setdefault(graph.owner(path), []).append(remote)
    return remotes


def has_traits_of_a_panel(tree: Tree, path: str, remotes: list[str]) -> bool:
    """Return whether a node whose name says nothing has a panel's properties or connections."""
    if any(tree.has(path, name) for name in PANEL_PROPERTIES):
        return True
    for endpoint in graph.connections(tree, path):
        if tree.has(parent(endpoint), graph.ODD_PIXELS):
            return True
    return len(remotes) == 1 and LVDS_OUTPUT_PORT.search(remotes[0]) is not None


def looks_like_a_panel(tree: Tree, path: str, remotes: list[str]) -> bool:
    compatibles = tree.compatibles(path)
    if "panel" in compatibles:
        return True
    if OTHER_DEVICE.search(compatibles):
        return False

    name = name_of(path)
    # A panel may be named after the bridge that feeds it, as "panel-lvds-bridge" is.
    if name.startswith("panel") and tree.has(path, "backlight"):
        return True
    if OTHER_DEVICE.search(name):
        return False
    return "panel" in name or has_traits_of_a_panel(tree, path, remotes)


def find_panel_connectors(tree: Tree) -> list[Connector]:
    """Return each panel node that the driver could bind to, with its output."""
    named = outputs_by_named_panel(tree)
    outputs = dict(named)
    for path, remotes in remote_endpoints_by_node(tree).items():
        if path in named or looks_like_a_panel(tree, path, remotes):
            outputs[path] = graph.owner(remotes[0])
    return [Connector(panel, output) for panel, output in outputs.items()
            if is_platform_device(tree, panel)]


def panel_shows_lvds(tree: Tree, panel: str) -> bool:
    lvds_bus_formats = [[mapping.bus_format] for mapping in DataMapping]
    return (tree.has(panel, "data-mapping")
            or tree.cells(panel, "bus-format") in lvds_bus_formats
            or "lvds" in name_of(panel)
            or "lvds" in tree.compatibles(panel))


def find_candidates(tree: Tree) -> list[Candidate]:
    """Return every connector to which an LVDS panel could be attached, enabled or not."""
    connectors = {connector.panel: connector for connector in find_panel_connectors(tree)}
    used_outputs = [connector.output for connector in connectors.values()]
    for path in tree.nodes:
        channel = parent(path)
        if TIMING_IN_CHANNEL.search(path) and channel not in used_outputs:
            connectors[channel] = Connector(NEW_PANEL, channel)

    candidates = []
    for node, connector in connectors.items():
        host = find_host(tree, connector)
        if host:
            shows_lvds = host.is_lvds or panel_shows_lvds(tree, node)
            candidates.append(Candidate(node, connector, host, tree.is_enabled(node), shows_lvds))
    return candidates
