# SPDX-License-Identifier: GPL-2.0-only
"""Merge the overlay for a bare board into a copy of its tree, which need not have symbols."""

from __future__ import annotations

from pathlib import Path

from . import Refused, clashes, graph
from .edits import Edits
from .graph import Connector
from .host import Signal
from .plan import NEW_PANEL, Plan
from .toolchain import run
from .tree import Tree

CLOCK_LISTS = ("assigned-clocks", "assigned-clock-parents", "assigned-clock-rates")


def with_symbols(plan: Plan, tree: Tree, wanted: list[str]) -> Tree:
    """Gives each node that the overlay refers to the symbol and the phandle that it needs."""
    missing = [label for label in wanted if plan.labels.get(label) not in tree.nodes]
    if missing:
        raise Refused(f"the tree has no node for {', '.join(missing)}: it is laid out unlike the "
                      "trees that this board's overlay was written for")
    edits = Edits(tree)
    for label in wanted:
        edits.set("/__symbols__", label, [plan.labels[label]])
        edits.phandle(plan.labels[label])
    return edits.tree


def merge(plan: Plan, before: Tree, signal: Signal, overlay: Path) -> Tree:
    if NEW_PANEL in before.nodes:
        raise Refused(f"{before.source} already has {NEW_PANEL}: give the board's original tree")
    merged = overlay.with_name("merged")
    merged.write_bytes(with_symbols(plan, before, [*Tree(overlay).nodes["/__fixups__"]]).compiled())
    run("fdtoverlay", "-i", merged, "-o", merged, overlay)

    edits = Edits(Tree(merged))
    # The overlay has to replace these lists whole. With the tree at hand, the host amends them.
    for path in before.nodes:
        for name in CLOCK_LISTS:
            if edits.tree.raw(path, name) != before.raw(path, name):
                edits.drop(path, name)
                if before.has(path, name):
                    edits.set(path, name, before.cells(path, name))

    outputs = list(graph.links(edits.tree, NEW_PANEL).values())
    for end in (*outputs, *graph.sources(edits.tree, outputs[0])):
        old = before.follow(end, "remote-endpoint")
        if old and old != edits.tree.follow(end, "remote-endpoint") and before.is_enabled(old):
            device = graph.owner(old)
            for node in filter(None, (device, before.follow(device, "backlight"))):
                edits.set(node, "status", ["disabled"])
                plan.notes.append(f"{node} served this output before, and is turned off.")

    connector = Connector(NEW_PANEL, graph.owner(outputs[0]))
    if plan.host.wired_links(edits.tree, connector) != signal.links:
        plan.host.set_links(edits, connector, signal.links)
    plan.notes += plan.host.adapt(edits, connector, signal)
    clashes.check(plan, before, edits.tree, NEW_PANEL)
    return edits.tree
