# SPDX-License-Identifier: GPL-2.0-only
"""The devices from the output up to the display controller: none may outrank the panel."""

from __future__ import annotations

import re

from .. import Refused
from ..devicetree import graph
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree
from ..hosts import rockchip
from ..hosts.base import Signal
from ..panel.mappings import as_settings
from .plan import Plan

TIMINGS = ("display-timings", "panel-timing")
# Those of a bridge's driver that makes a connector by itself, and never calls a panel's.
OF_ANOTHER_DRIVER = re.compile(r"lvds-(bpp|format|channels)$")
MAY_OUTRANK = re.compile(r"bp[pc]|depth|mapping|format|fmt|(bus|data)-width|dual|split|link-(?!fr)"
                         r"|channels|swap|(?<!esc-)(clock|lane|pixel)-(freq|rate)|video-mode")
PINNED = "assigned-clock-rates"


def way_up(plan: Plan) -> list[str]:
    """Each device, with the endpoints that the picture passes."""
    tree, found = plan.tree, [plan.connector.output]
    found += graph.links(tree, plan.node).values()
    for node in found:
        above = [graph.owner(node), *graph.sources(tree, node)]
        if node == graph.owner(node):
            above = [tree.device_of(node), *[parent(node)] * ("dsi" in name_of(parent(node)))]
        above += [tree.follow(end, "remote-endpoint") for end in above[1:] if "/endpoint" in end]
        found += [path for path in dict.fromkeys(above)
                  if path not in ("", "/", *found) and tree.is_enabled(path)]
    return list(dict.fromkeys(found))


def check_takes_a_panel(tree: Tree, nodes: list[str]) -> None:
    for node in nodes:
        own = [name for name in TIMINGS if f"{node}/{name}" in tree.nodes
               and tree.is_enabled(f"{node}/{name}")]
        if own := own + list(filter(OF_ANOTHER_DRIVER.search, tree.nodes[node])):
            raise Refused(f"{node} has its own {' and '.join(own)}: a driver that reads that sends "
                          "the old panel's signal, and asks no panel. Use a kernel with mainline's "
                          f"driver for {tree.string(tree.device_of(node), 'compatible')}, and a "
                          "tree written for that")


def shown(tree: Tree, node: str, name: str) -> str:
    is_text = re.fullmatch(rb"[a-z][ -~]*\0", tree.nodes[node][name])
    value = tree.string(node, name) if is_text else " ".join(map(str, tree.cells(node, name)))
    return f"{name} ({value})" if value else name


def adapt(plan: Plan, signal: Signal) -> None:
    """After the host's own changes. What is not understood is named."""
    tree, host, report = plan.tree, plan.host, plan.report
    nodes = way_up(plan)
    check_takes_a_panel(tree, nodes)
    report.note(*rockchip.end_logo_routes(plan.edits, nodes))
    settings = as_settings(signal.mapping)
    for node in nodes:
        doubtful = []
        for name in list(tree.nodes[node]):
            if name in settings and (name != "bus-format" or node == plan.connector.output):
                was = tree.raw(node, name)
                plan.edits.set(node, name, settings[name])
                report.note(*[f"The {name} of {node} is set for {signal.mapping}."]
                            * (tree.raw(node, name) != was))
            elif name not in host.understood and (
                    any(tree.cells(node, name)) if name == PINNED else MAY_OUTRANK.search(name)):
                doubtful.append(shown(tree, node, name))
        if doubtful:
            report.assume(f"On the way to the panel, {node} keeps its {', '.join(doubtful)}, and "
                          "that suits the new panel too.")
