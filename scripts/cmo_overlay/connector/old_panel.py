# SPDX-License-Identifier: GPL-2.0-only
"""What the old panel's node tells: its signal, and what it makes the wires mean."""

from __future__ import annotations

import re

from .. import Refused
from ..devicetree import graph
from ..devicetree.fdt import parent
from ..devicetree.tree import Tree
from ..panel.mappings import MAPPINGS, as_settings
from . import vcc
from .plan import Plan

CHANGES_A_WIRE = re.compile(r"invert|mirror|swap|reverse|active-low")
HALVES = {"dual-lvds-left-pixels": graph.ODD, "dual-lvds-right-pixels": graph.EVEN}
# In the order in which they outrank each other.
MAPPING_SETTINGS = (("fsl,data-mapping", "fsl,data-width"), ("data-mapping",), ("bus-format",),
                    ("rockchip,data-mapping", "rockchip,data-width"))
SAME_CLOCK = 0.01


def mapping(plan: Plan) -> str:
    def holds(node: str, name: str, one: str) -> bool:
        return as_settings(one)[name] in (plan.stock.strings(node, name),
                                          plan.stock.cells(node, name))

    return next((one for names in MAPPING_SETTINGS for node in (plan.connector.output, plan.node)
                 for one in MAPPINGS if all(holds(node, name, one) for name in names)
                 and not plan.is_added), "")


def timing_node(tree: Tree, holder: str) -> str:
    timings = f"{holder}/display-timings"
    return next(filter(tree.nodes.__contains__, (
        f"{holder}/panel-timing", tree.follow(timings, "native-mode"), *tree.under(timings))), "")


def has_same_timing(plan: Plan) -> bool:
    """By its totals, as a datasheet may give no more."""
    tree, new = plan.stock, plan.panel.timing
    node = timing_node(tree, plan.connector.output) or timing_node(tree, plan.node)

    def typical(name: str) -> int:
        cells = tree.cells(node, name) or [0]
        return cells[len(cells) // 2]

    return bool(new and not plan.is_added
                and abs(typical("clock-frequency") / new.clock_hz - 1) <= SAME_CLOCK
                and all((axis.active, axis.total - axis.active) == (typical(f"{h}active"), sum(
                    typical(h + part) for part in ("front-porch", "sync-len", "back-porch")))
                    for h, axis in (("h", new.h), ("v", new.v))))


def follow_wire_meanings(plan: Plan) -> None:
    tree, node = plan.tree, plan.node
    for name in list(filter(CHANGES_A_WIRE.search, tree.nodes[node])):
        if name != "power-invert":
            raise Refused(f"{node} has {name}, which changes what a wire means, and the driver "
                          "does not follow it. If only the old panel needed it, take it out of "
                          "the tree")
        vcc.invert_switch(plan)
        plan.edits.drop(node, name)

    for port in map(parent, graph.links(tree, node)):
        for half in filter(tree.nodes[port].__contains__, HALVES):
            plan.edits.delete(port, half)
            plan.edits.set(port, HALVES[half], [])
            plan.report.note(f"{port} has {HALVES[half]} in place of {half}, as notebook panels "
                             "take no halves of the picture.")
