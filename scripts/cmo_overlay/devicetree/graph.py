# SPDX-License-Identifier: GPL-2.0-only
"""Ports and endpoints: how a tree joins a panel to its output, and that to its source."""

import re
from typing import NamedTuple

from .edits import Edits, Ref
from .fdt import lineage, parent
from .tree import Tree

ENDPOINT = re.compile(r"(/ports)?/port(@\w+)?/endpoint[^/]*$")
# The picture starts in these. Their first port is another output, or a camera's input.
CONTROLLER = re.compile(r"-(ipu|vop\S*|lcdif|ltdc|dpu|dss|dc|fimd|decon|[hx]lcdc\S*)\b|renesas,du-")
ODD, EVEN = "dual-lvds-odd-pixels", "dual-lvds-even-pixels"


class Connector(NamedTuple):
    """With no panel, the output holds the timing itself."""
    panel: str
    output: str

    @property
    def node(self) -> str:
        return self.panel or self.output


def owner(endpoint: str) -> str:
    return ENDPOINT.sub("", endpoint)


def links(tree: Tree, node: str) -> dict[str, str]:
    """A node's own endpoints, and the one that each leads to."""
    return {path: remote for path in sorted(tree.under(node))
            if owner(path) == node and (remote := tree.follow(path, "remote-endpoint"))}


def endpoint_of(edits: Edits, ports: str, number: int) -> str:
    """That of a numbered port, which is made if it is missing."""
    port = f"{ports}/port@{number}"
    edits.update(ports, {"#address-cells": [1], "#size-cells": [0]})
    edits.set(port, "reg", [number])
    endpoint = next(iter(edits.tree.under(port)), f"{port}/endpoint")
    edits.add_node(endpoint)
    return endpoint


def join(edits: Edits, one: str, other: str) -> None:
    edits.add_node(one)
    edits.set(other, "remote-endpoint", [Ref(one)])
    edits.set(one, "remote-endpoint", [Ref(other)])


def rewire(edits: Edits, panel: str, outputs: list[str]) -> None:
    """Gives the panel a port for each of these endpoints, and no other."""
    for remote in links(edits.tree, panel).values():
        if remote not in outputs:
            edits.delete(remote, "remote-endpoint")
    for path in edits.tree.under(panel):
        if re.fullmatch(r"/(ports|port(@\w+)?)", path[len(panel):]):
            edits.delete_node(path)

    if len(outputs) == 1:
        join(edits, f"{panel}/port/endpoint", outputs[0])
        return
    for number, (output, pixels) in enumerate(zip(outputs, (ODD, EVEN))):
        endpoint = endpoint_of(edits, f"{panel}/ports", number)
        edits.set(parent(endpoint), pixels, [])
        join(edits, endpoint, output)


def swap_pixels(edits: Edits, panel: str) -> None:
    for port in map(parent, links(edits.tree, panel)):
        odd = edits.tree.has(port, ODD)
        edits.set_flag(port, ODD, not odd)
        edits.set_flag(port, EVEN, odd)


def sources(tree: Tree, exit_endpoint: str) -> list[str]:
    """The endpoints that feed a device. Its input is its first port, unless that is the exit."""
    if CONTROLLER.search(tree.compatibles(owner(exit_endpoint))):
        return []
    inputs = {path: remote for path, remote in links(tree, owner(exit_endpoint)).items()
              if parent(path).endswith("/port@0")}
    return [] if exit_endpoint in inputs else list(inputs.values())


def turn_on(edits: Edits, node: str, with_parts: bool = False) -> list[str]:
    """Enables a node and, if it was off, the parts that it names. Returns those that were off."""
    tree = edits.tree
    turned_on = [path for path in lineage(node) if not tree.status_is_okay(path)] if node else []
    for path in turned_on:
        edits.set(path, "status", ["okay"])
    for name in list(tree.nodes[node]) if turned_on or node and with_parts else ():
        if name in ("pwms", "phys", "iommus") or re.search(r"-supply$|(^|-)gpios?$", name):
            turned_on += turn_on(edits, tree.follow(node, name))
    return turned_on


def turn_on_pipeline(edits: Edits, endpoint: str) -> list[str]:
    """From an output's endpoint up, as far as nothing feeds it yet."""
    turned_on = turn_on(edits, owner(endpoint)) + turn_on(edits, endpoint)
    feeding = sources(edits.tree, endpoint)
    if feeding and not any(map(edits.tree.is_enabled, feeding)):
        turned_on += turn_on_pipeline(edits, feeding[0])
    return turned_on
