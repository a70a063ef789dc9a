# SPDX-License-Identifier: GPL-2.0-only
"""Ports and endpoints: how a device tree joins a panel to its output, and that to its source."""

from __future__ import annotations

import re
from typing import NamedTuple

from .edits import Edits, Ref
from .fdt import lineage, name_of, parent
from .tree import Tree

# The end of an endpoint's path, such as "/port/endpoint" or "/ports/port@1/endpoint@0".
ENDPOINT_SUFFIX = re.compile(r"(/ports)?/port(@\w+)?/endpoint[^/]*$")
# A child that holds a device's endpoints: "/ports", "/port" or "/port@1".
PORT_CHILD = re.compile(r"/(ports|port(@\w+)?)")
# The picture starts in a display controller with one of these compatibles. Its first port is
# not an input for the picture, but another output or a camera's input.
DISPLAY_CONTROLLER = re.compile(
    r"-(ipu|vop\S*|lcdif|ltdc|dpu|dss|dc|fimd|decon|[hx]lcdc\S*)(\W|$)|renesas,du-")
UNIT_ADDRESS = re.compile(r"@([0-9a-f]+)$")
# A device only probes if the nodes that these properties point to are enabled.
DEPENDENCY = re.compile(r"^(pwms|phys|iommus)$|-supply$|(^|-)gpios?$")

# The two ports of a dual-link panel each have one of these flags.
ODD_PIXELS = "dual-lvds-odd-pixels"
EVEN_PIXELS = "dual-lvds-even-pixels"


class Connector(NamedTuple):
    """The two ends of an LVDS cable, as paths."""

    panel: str
    output: str


def is_endpoint(path: str) -> bool:
    return ENDPOINT_SUFFIX.search(path) is not None


def owner(endpoint: str) -> str:
    """Return the node that an endpoint belongs to. Any other path is returned unchanged."""
    return ENDPOINT_SUFFIX.sub("", endpoint)


def number_of(tree: Tree, node: str) -> int:
    """Return the number of a port or an endpoint: its reg, or else the one in its name."""
    if tree.has(node, "reg"):
        return tree.cell(node, "reg")
    address = UNIT_ADDRESS.search(name_of(node))
    return int(address[1], 16) if address else 0


def endpoints_numbered(tree: Tree, port: str, number: int) -> list[str]:
    """Return a port's endpoints with this number. "endpoint" and "endpoint@0" both have 0."""
    return [path for path in tree.under(port)
            if is_endpoint(path) and number_of(tree, path) == number]


def remote_owner(tree: Tree, endpoint: str | None) -> str | None:
    """Return the node at the other end of an endpoint, or None if it is not connected."""
    remote = tree.follow(endpoint, "remote-endpoint")
    if remote is None:
        return None
    return owner(remote)


def connections(tree: Tree, node: str) -> dict[str, str]:
    """Return a node's connected endpoints, each with the endpoint that it leads to."""
    remotes = {}
    for path in sorted(tree.under(node)):
        remote = tree.follow(path, "remote-endpoint")
        if remote and owner(path) == node:
            remotes[path] = remote
    return remotes


def remote_endpoints(tree: Tree, node: str) -> list[str]:
    """Return the endpoints of other nodes that this node is connected to, in its ports' order."""
    return list(connections(tree, node).values())


def inputs(tree: Tree, exit_endpoint: str) -> dict[str, str]:
    """Return the inputs of the device that this endpoint leads out of, each with its source."""
    device = owner(exit_endpoint)
    if DISPLAY_CONTROLLER.search(tree.compatibles(device)):
        return {}

    feeding = {}
    for endpoint, remote in connections(tree, device).items():
        # By convention, a device's input is its first port.
        if not parent(endpoint).endswith("/port@0"):
            continue
        if endpoint == exit_endpoint:
            # The first port is the exit here, so the device has no input.
            return {}
        feeding[endpoint] = remote
    return feeding


def sources(tree: Tree, exit_endpoint: str) -> list[str]:
    """Return the endpoints that feed the device that this endpoint leads out of."""
    return list(inputs(tree, exit_endpoint).values())


def is_live(tree: Tree, endpoint: str) -> bool:
    """Return whether an endpoint is connected, and both ends are enabled with their devices."""
    remote = tree.follow(endpoint, "remote-endpoint")
    return remote is not None and tree.is_enabled(endpoint) and tree.is_enabled(remote)


def ensure_endpoint(edits: Edits, ports: str, number: int) -> str:
    """Return endpoint 0 of a numbered port, after adding whichever of the two is missing."""
    port = f"{ports}/port@{number}"
    edits.update(ports, {"#address-cells": [1], "#size-cells": [0]})
    edits.set(port, "reg", [number])
    existing = endpoints_numbered(edits.tree, port, 0)
    if existing:
        return existing[0]
    if edits.tree.has(port, "#address-cells"):
        edits.set(f"{port}/endpoint@0", "reg", [0])
        return f"{port}/endpoint@0"
    edits.add_node(f"{port}/endpoint")
    return f"{port}/endpoint"


def join(edits: Edits, endpoint: str, remote: str) -> None:
    """Make two endpoints point to each other. The first is added if it is missing."""
    edits.add_node(endpoint)
    edits.set(remote, "remote-endpoint", [Ref(endpoint)])
    edits.set(endpoint, "remote-endpoint", [Ref(remote)])


def rewire(edits: Edits, panel: str, outputs: list[str]) -> None:
    """Replace the panel's ports with one for each of these endpoints, of which there are 1 or 2."""
    for remote in remote_endpoints(edits.tree, panel):
        if remote not in outputs:
            edits.remove(remote, "remote-endpoint")
    for path in edits.tree.under(panel):
        if PORT_CHILD.fullmatch(path.removeprefix(panel)):
            edits.remove_node(path)

    if len(outputs) == 1:
        join(edits, f"{panel}/port/endpoint", outputs[0])
        return
    for number, pixels in enumerate((ODD_PIXELS, EVEN_PIXELS)):
        endpoint = ensure_endpoint(edits, f"{panel}/ports", number)
        edits.set_flag(parent(endpoint), pixels, True)
        join(edits, endpoint, outputs[number])


def swap_pixels(edits: Edits, panel: str) -> None:
    """Exchange the odd and the even pixels between a dual-link panel's ports."""
    for endpoint in connections(edits.tree, panel):
        port = parent(endpoint)
        was_odd = edits.tree.has(port, ODD_PIXELS)
        edits.set_flag(port, ODD_PIXELS, not was_odd)
        edits.set_flag(port, EVEN_PIXELS, was_odd)


def enable_with_parents(edits: Edits, node: str) -> list[str]:
    """Enable a node and its parents. Return those that it enabled."""
    disabled = [path for path in lineage(node) if not edits.tree.status_is_okay(path)]
    for path in disabled:
        edits.enable(path)
    return disabled


def enable_dependencies(edits: Edits, node: str) -> list[str]:
    """Enable a node's supplies, GPIO controllers and so on. Return the nodes that it enabled."""
    enabled = []
    for name in list(edits.tree.nodes[node]):
        dependency = edits.tree.follow(node, name)
        if dependency and DEPENDENCY.search(name):
            enabled += enable_if_disabled(edits, dependency)
    return enabled


def enable_if_disabled(edits: Edits, node: str) -> list[str]:
    """Enable a disabled node together with what it needs. Return the nodes that it enabled."""
    enabled = enable_with_parents(edits, node)
    if enabled:
        enabled += enable_dependencies(edits, node)
    return enabled
