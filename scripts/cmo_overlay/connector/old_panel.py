# SPDX-License-Identifier: GPL-2.0-only
"""Read the signal that the device tree describes for the panel that is being replaced."""

from __future__ import annotations

from ..decisions.old_panel import OldPanel
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from ..panel.timing import Axis, Timing

# Each binding states the mapping in its own properties. An earlier binding overrides a later one.
MAPPING_BINDINGS = (
    ("fsl,data-mapping", "fsl,data-width"),
    ("data-mapping",),
    ("bus-format",),
    ("rockchip,data-mapping", "rockchip,data-width"),
)


def states_mapping(tree: Tree, node: str, binding: tuple[str, ...], mapping: DataMapping) -> bool:
    """Return whether each of a binding's properties has the value that it has for this mapping."""
    expected = mapping.as_properties()
    for name in binding:
        if expected[name] not in (tree.strings(node, name), tree.cells(node, name)):
            return False
    return True


def read_mapping(tree: Tree, connector: Connector) -> DataMapping | None:
    for binding in MAPPING_BINDINGS:
        for node in (connector.output, connector.panel):
            for mapping in DataMapping:
                if states_mapping(tree, node, binding, mapping):
                    return mapping
    return None


def find_timing_node(tree: Tree, holder: str) -> str | None:
    """Return a node's panel-timing, or else the native or the first of its display-timings."""
    timings = f"{holder}/display-timings"
    native = tree.follow(timings, "native-mode")
    for path in (f"{holder}/panel-timing", native, *tree.under(timings)):
        if path in tree.nodes:
            return path
    return None


def typical_value(tree: Tree, node: str, name: str) -> int:
    """Return a timing's figure. It may be one cell, or three: minimum, typical and maximum."""
    cells = tree.cells(node, name)
    return cells[len(cells) // 2] if cells else 0


def read_axis(tree: Tree, node: str, prefix: str) -> Axis:
    """Return one axis of a timing node. The prefix is "h" or "v"."""
    return Axis(
        active=typical_value(tree, node, f"{prefix}active"),
        front=typical_value(tree, node, f"{prefix}front-porch"),
        sync=typical_value(tree, node, f"{prefix}sync-len"),
        back=typical_value(tree, node, f"{prefix}back-porch"),
    )


def read_timing(tree: Tree, connector: Connector) -> Timing | None:
    # A timing in the output's node overrides the panel's.
    node = find_timing_node(tree, connector.output) or find_timing_node(tree, connector.panel)
    if node is None:
        return None
    clock_hz = typical_value(tree, node, "clock-frequency")
    return Timing(clock_hz, read_axis(tree, node, "h"), read_axis(tree, node, "v"))


def read_old_panel(original: Tree, connector: Connector, links: int) -> OldPanel:
    return OldPanel(links, read_mapping(original, connector), read_timing(original, connector))
