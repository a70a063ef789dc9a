# SPDX-License-Identifier: GPL-2.0-only
"""Repeat a compiled overlay's changes as edits.

Unlike a merge, this lets further edits go into the same new overlay, and lets them take some of
these changes back.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from .edits import Cell, Edits, Ref, Value
from .fdt import CELL_SIZE
from .overlay import FRAGMENT_BODY
from .tree import Tree

# A DTB does not store a property's type. A value that looks like this is taken for strings.
LOOKS_LIKE_STRINGS = re.compile(rb"([-\w ,./@]+\0)+")


class ResolvedOverlay:
    """A compiled overlay, read in terms of the paths of the tree that it is for."""

    def __init__(self, overlay: Tree, labels: Mapping[str, str]) -> None:
        self.overlay = overlay
        # /__fixups__ lists the cells that point to each of the board's labels. It names a cell
        # as "path:property:offset".
        self.board_references: dict[str, str] = {}
        for label in overlay.nodes.get("/__fixups__", {}):
            for cell_name in overlay.strings("/__fixups__", label):
                self.board_references[cell_name] = labels[label]

    def target_of(self, fragment: str) -> str:
        """Return the node that a fragment applies to."""
        target_path = self.overlay.string(fragment, "target-path")
        if target_path:
            return target_path
        labelled_node = self.board_references.get(f"{fragment}:target:0")
        if labelled_node:
            return labelled_node
        # The target is a node that another fragment of this overlay adds.
        return self.final_path(self.overlay.by_phandle[self.overlay.cell(fragment, "target")])

    def final_path(self, path: str) -> str:
        """Return the path that one of the overlay's nodes has once the overlay is applied."""
        fragment, _, below_target = path.partition("/__overlay__")
        final_path = self.target_of(fragment).rstrip("/") + below_target
        return final_path or "/"

    def cells(self, path: str, name: str) -> list[Cell]:
        """Return a property's cells, with a Ref for each one that points to a node."""
        # /__local_fixups__ has the offsets of the cells that point into the overlay itself.
        local_offsets = self.overlay.cells(f"/__local_fixups__{path}", name)
        cells: list[Cell] = []
        for index, cell in enumerate(self.overlay.cells(path, name)):
            offset = index * CELL_SIZE
            board_node = self.board_references.get(f"{path}:{name}:{offset}")
            if offset in local_offsets:
                cells.append(Ref(self.final_path(self.overlay.by_phandle[cell])))
            elif board_node:
                cells.append(Ref(board_node))
            else:
                cells.append(cell)
        return cells

    def value(self, path: str, name: str) -> Value:
        """Return a property's value in the form that Edits.set() takes."""
        data = self.overlay.nodes[path][name]
        if LOOKS_LIKE_STRINGS.fullmatch(data):
            return self.overlay.strings(path, name)
        if len(data) % CELL_SIZE != 0:
            return [data]
        return self.cells(path, name)


def replay(edits: Edits, overlay: Tree, labels: Mapping[str, str]) -> None:
    """Make the overlay's changes. labels has the path of each label that the overlay uses."""
    resolved = ResolvedOverlay(overlay, labels)
    nodes = [path for path in overlay.nodes if FRAGMENT_BODY.match(path)]

    # All nodes are added first, because a property may point to a later one.
    for path in nodes:
        edits.add_node(resolved.final_path(path))
    for path in nodes:
        for name in overlay.nodes[path]:
            if name != "phandle":
                edits.set(resolved.final_path(path), name, resolved.value(path, name))

    for label, path in overlay.symbols().items():
        # A label on an __overlay__ node names the fragment's target, which has its own label.
        if path in nodes and not FRAGMENT_BODY.fullmatch(path):
            edits.own_labels[resolved.final_path(path)] = label
