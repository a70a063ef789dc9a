# SPDX-License-Identifier: GPL-2.0-only
"""Find the LVDS outputs to which a connector can be added, by their encoders' compatibles."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..boards.board import Board
from ..boards.detect import describe_compatibles
from ..devicetree import graph
from ..devicetree.fdt import parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..hosts import ports
from ..hosts.base import Host
from ..hosts.detect import HOSTS, find_host
from ..hosts.no_encoder import explain_missing_encoder
from .workspace import NEW_PANEL, Workspace

# An LDB of this kind has a child node for each output.
CHANNEL = re.compile(r"/lvds-channel@\d$")


@dataclass(frozen=True)
class Output:
    node: str
    host: Host
    # This is 0 for LVDS0, and 1 for LVDS1.
    number: int


def possible_nodes(tree: Tree) -> list[str]:
    """Return the nodes that could be an output: each device, or else each of its channels."""
    channels = [path for path in tree.nodes if CHANNEL.search(path) and not path.startswith("/__")]
    with_channels = set(map(parent, channels))
    devices = [path for path in tree.nodes
               if tree.has(path, "compatible") and path not in with_channels]
    return devices + channels


def has_input(tree: Tree, node: str, kind: type[Host]) -> bool:
    """Return whether the device tree connects the node to something that can feed it."""
    return any(ports.port_number(tree, endpoint) not in kind.panel_ports
               for endpoint in graph.connections(tree, node))


def find_kind(tree: Tree, board: Board, node: str) -> type[Host] | None:
    """Return the class of a node to which a connector can be added, or None for any other node."""
    description = f"{tree.compatibles(tree.device_of(node))} {node}"
    for kind in HOSTS:
        if not re.search(kind.pattern, description):
            continue
        if kind.takes_new_connector(tree, node) and has_input(tree, node, kind):
            return kind
        # A parallel output needs a serialiser, so the user has to ask for it with --board.
        if kind is board.host and kind.has_hidden_serialiser:
            return kind
    return None


def outputs_of(tree: Tree, node: str, host: Host) -> list[Output]:
    return [Output(node, host, number) for number in host.output_numbers(tree, node)]


def find_outputs(work: Workspace) -> list[Output]:
    """Return the outputs of the board's SoC to which a connector can be added."""
    tree, board = work.original, work.board
    outputs = []
    if not work.has_dtb:
        for node in board.skeleton_outputs:
            outputs += outputs_of(tree, node, board.host(board.name))
        return outputs

    for node in possible_nodes(tree):
        kind = find_kind(tree, board, node)
        if kind:
            compatible = tree.string(tree.device_of(node), "compatible")
            outputs += outputs_of(tree, node, kind(board.name if board.is_listed else compatible))
    return outputs


def find_unconnected_bridge(tree: Tree) -> str | None:
    """Return a chip outside the SoC that sends LVDS, if the device tree has one."""
    for node in possible_nodes(tree):
        if "/i2c" not in node and parent(node) != "/":
            continue
        host = find_host(tree, Connector(NEW_PANEL, node))
        if host and host.is_lvds and host.panel_ports and not host.is_soc_encoder:
            return node
    return None


def explain_no_output(tree: Tree) -> str:
    """Return the error for a device tree that has neither a panel nor an output for one."""
    start = f"{tree.source} is for {describe_compatibles(tree)}. No connector can be added, because"
    bridge = find_unconnected_bridge(tree)
    if bridge:
        return (f"{start} its LVDS signal comes from {bridge} ({tree.string(bridge, 'compatible')}"
                "), and only the board's maker knows how that chip is wired.\nConnect a panel to "
                "that node in an overlay.")
    return f"{start} {explain_missing_encoder(tree)}"
