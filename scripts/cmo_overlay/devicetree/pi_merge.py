# SPDX-License-Identifier: GPL-2.0-only
"""Merge an overlay by the rules of the Raspberry Pi's firmware.

libfdt, which fdtoverlay and U-Boot use, cannot merge many of the Pi's overlays. The firmware
also accepts a label on an __overlay__ node, fragments that target the overlay itself, and
parameters. Its own tool, dtmerge, is not packaged outside Raspberry Pi OS.
"""

from __future__ import annotations

from collections.abc import Iterator

from .. import Refused
from .fdt import CELL_SIZE
from .nodes import Node, as_tree, link_nodes
from .overrides import set_property
from .tree import Tree

PHANDLE_NAMES = ("phandle", "linux,phandle")
KEEP_PHANDLE = "dtoverlay,preserve-phandle"


class MissingLabel(Refused):
    """An overlay uses a label that the base tree does not have. Nothing has been merged."""


def highest_phandle(root: Node) -> int:
    return max(node.phandle for node in root.walk())


def require_node(root: Node, path: str) -> Node:
    """Return the node at a path, which may start with an alias."""
    full_path = path
    aliases = root.child("aliases")
    alias, _, rest = path.partition("/")
    if alias and aliases and aliases.strings(alias):
        full_path = f"{aliases.strings(alias)[0]}/{rest}"
    node = root.find(full_path)
    if node is None:
        raise Refused(f"there is no node {path}")
    return node


def parse_fixup(overlay: Node, fixup: str) -> tuple[Node, str, int]:
    """Return the node, the property and the byte offset that PATH:PROPERTY:OFFSET names."""
    parts = fixup.split(":")
    if len(parts) != 3 or not parts[2].isdecimal():
        raise Refused(f"its fixup '{fixup}' is damaged")
    node = require_node(overlay, parts[0])
    if int(parts[2]) >= len(node.properties.get(parts[1], b"")):
        raise Refused(f"its fixup '{fixup}' is damaged")
    return node, parts[1], int(parts[2])


def local_references(overlay: Node) -> Iterator[tuple[Node, str, int]]:
    """Yield the node, property and byte offset of each reference to the overlay's own nodes."""
    fixups = overlay.child("__local_fixups__")
    if fixups is None:
        return
    for entry in fixups.walk():
        for name, offsets in entry.properties.items():
            if entry is fixups and name == "fixup":
                # Overlays from the Pi's first dtc list them as strings.
                for fixup in entry.strings(name):
                    yield parse_fixup(overlay, fixup)
                continue
            path = entry.path.removeprefix(fixups.path)
            for position in range(0, len(offsets), CELL_SIZE):
                yield parse_fixup(overlay, f"{path}:{name}:{entry.cell(name, position)}")


class PendingOverlay:
    """An overlay whose references are resolved. Parameters can change it until it is merged."""

    def __init__(self, base: Node, overlay: Tree) -> None:
        self.base = base
        self.root = link_nodes(overlay)
        self._resolve_labels()
        self._renumber_phandles()

    def _resolve_labels(self) -> None:
        """Point the overlay's references to the base tree at the right phandles."""
        fixups = self.root.child("__fixups__") or Node("__fixups__")
        symbols = self.base.child("__symbols__") or Node("__symbols__")
        for label in fixups.properties:
            paths = [label] if label.startswith("/") else symbols.strings(label)
            if not paths:
                raise MissingLabel(f"it needs the label {label}, which the DTB does not have")
            target = require_node(self.base, paths[0])
            if not target.phandle:
                target.set_integer("phandle", 0, highest_phandle(self.base) + 1)
            for fixup in fixups.strings(label):
                node, name, offset = parse_fixup(self.root, fixup)
                node.set_integer(name, offset, target.phandle)

    def _renumber_phandles(self) -> None:
        """Move the overlay's own phandles above those of the base tree."""
        shift = highest_phandle(self.base)
        for node in self.root.walk():
            for name in PHANDLE_NAMES:
                if name in node.properties:
                    node.set_integer(name, 0, node.cell(name) + shift)
        for node, name, offset in local_references(self.root):
            node.set_integer(name, offset, node.cell(name, offset) + shift)

    def _active_fragments(self) -> Iterator[tuple[Node, Node]]:
        """Yield each fragment that is turned on, with its __overlay__ node."""
        for fragment in self.root.children:
            body = fragment.child("__overlay__")
            if body is not None:
                yield fragment, body

    def _target_in_base(self, fragment: Node) -> Node:
        paths = fragment.strings("target-path")
        if paths:
            return require_node(self.base, paths[0])
        target = self.base.find_phandle(fragment.cell("target"))
        if target is None:
            raise Refused(f"its {fragment.name} has no target in the DTB")
        return target

    def _rebased(self, path: str) -> str:
        """Return the path that a node of the overlay has once it is merged."""
        fragment_path, marker, rest = path.partition("/__overlay__")
        if not marker:
            return path
        target = self._target_in_base(require_node(self.root, fragment_path))
        merged_path = target.path.rstrip("/") + rest
        return merged_path or "/"

    def _copy_paths(self, source: Node, names: list[str], target: Node) -> None:
        for name in names:
            paths = source.strings(name)
            if paths:
                target.properties[name] = self._rebased(paths[0]).encode() + b"\0"

    def merge(self) -> None:
        """Merge the overlay into the base tree."""
        # Fragments that target the overlay itself go first, and are then turned off.
        for fragment, body in self._active_fragments():
            target = self.root.find_phandle(fragment.cell("target"))
            if target is not None and "target-path" not in fragment.properties:
                if target in body.walk():
                    raise Refused(f"its {fragment.name} targets itself")
                copy_node(body, target, keep_phandle=KEEP_PHANDLE in body.properties)
                body.name = "__dormant__"

        for fragment, body in self._active_fragments():
            target = self._target_in_base(fragment)
            if target.name == "aliases":
                self._copy_paths(body, list(body.properties), target)
            else:
                copy_node(body, target, keep_phandle=KEEP_PHANDLE in body.properties)

        # An overlay's labels stay private unless it exports them.
        exports = self.root.child("__exports__")
        if exports is not None:
            self.export_labels(list(exports.properties))

    def export_labels(self, labels: list[str]) -> None:
        """Let later overlays use these labels. Those of fragments that are off are left out."""
        symbols = self.root.child("__symbols__") or Node("__symbols__")
        for label in labels:
            fragment_path, marker, _ = "".join(symbols.strings(label)).partition("/__overlay__")
            if marker and self.root.find(fragment_path + marker):
                self._copy_paths(symbols, [label], self.base.child_or_new("__symbols__"))

    def redirect_references_to_fragments(self) -> None:
        """Make a reference to a labelled __overlay__ node point at that fragment's target."""
        targets = {}
        for fragment, body in self._active_fragments():
            if body.phandle and self.root.find_phandle(fragment.cell("target")) is None:
                target = self._target_in_base(fragment)
                if not target.phandle:
                    target.set_integer("phandle", 0, body.phandle)
                targets[body.phandle] = target.phandle
        for node, name, offset in local_references(self.root):
            is_fragment_target = name == "target" and node.parent is self.root
            if node.cell(name, offset) in targets and not is_fragment_target:
                node.set_integer(name, offset, targets[node.cell(name, offset)])


def copy_node(source: Node, target: Node, keep_phandle: bool) -> None:
    """Copy the properties and the children of one node into another."""
    for name, value in source.properties.items():
        if name in ("name", KEEP_PHANDLE):
            continue
        if keep_phandle or name not in PHANDLE_NAMES:
            set_property(target, name, value)
    for child in list(source.children):
        copy_node(child, target.child_or_new(child.name), keep_phandle=True)


def merge_keeping_labels(tree: Tree, overlay: Tree) -> Tree:
    """Return the tree with an overlay merged. As with libfdt, its labels stay usable."""
    base = link_nodes(tree)
    pending = PendingOverlay(base, overlay)
    pending.redirect_references_to_fragments()
    pending.merge()
    pending.export_labels(list(overlay.symbols()))
    return as_tree(base, like=tree)
