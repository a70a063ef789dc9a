# SPDX-License-Identifier: GPL-2.0-only
"""A made-up device tree for a board, for when the user has given --board and no DTB.

It has a node for each of the board's labels. That is enough to write an overlay, because the
overlay refers to the board's nodes only by those labels.
"""

from __future__ import annotations

import re

from ..devicetree import fdt
from ..devicetree.edits import Edits, Ref, Value
from ..devicetree.tree import SYMBOLS, Tree
from .board import Board

CLOCK_CONTROLLER_LABELS = ("clk", "clks")
# The i.MX hosts find the clock controller through the clocks of these nodes.
LDB_LABELS = ("ldb", "lvds_bridge")


def properties_of(board: Board, label: str) -> dict[str, Value]:
    """Return the properties that cmo-overlay reads in the node with this label."""
    if re.fullmatch(r"gpio\d?", label):
        return {"#gpio-cells": [2]}
    if label == "pio":
        return {"#gpio-cells": [3]}
    if re.fullmatch(r"pwm\d?", label):
        return {"#pwm-cells": [3]}
    if re.fullmatch(r"dsi\d", label) and board.dsi_compatible:
        return {"compatible": [board.dsi_compatible]}
    if label in CLOCK_CONTROLLER_LABELS:
        return {"#clock-cells": [1]}
    if label in LDB_LABELS:
        controllers = [name for name in CLOCK_CONTROLLER_LABELS if name in board.labels]
        return {"clocks": [Ref(f"/{name}") for name in controllers]}
    return {}


def path_of(board: Board, label: str) -> str:
    """Return a label's path. A port is below its device, and every other node below the root."""
    path_end = board.labels[label] or ""
    device_end, ports, below_ports = path_end.partition("/ports")
    if ports:
        for device, candidate_end in board.labels.items():
            if candidate_end == device_end:
                return f"/{device}/ports{below_ports}"
    return f"/{label}"


def make_skeleton(board: Board) -> Tree:
    edits = Edits(Tree(board.name, fdt.write({"/": {}})))
    for label in board.labels:
        path = path_of(board, label)
        edits.set(SYMBOLS, label, [path])
        edits.add_node(path)
        edits.update(path, properties_of(board, label))
    # The overlay only sets what differs from the skeleton, and it has to enable the output.
    for output in board.skeleton_outputs:
        for path in fdt.lineage(output):
            if path != "/":
                edits.disable(path)
    return edits.tree
