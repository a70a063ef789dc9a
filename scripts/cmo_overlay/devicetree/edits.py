# SPDX-License-Identifier: GPL-2.0-only
"""Changes to a board's tree: made to a copy, and said as an overlay where one can say them."""

from __future__ import annotations

import copy
import struct
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Union

from .fdt import lineage, name_of, parent
from .tree import Tree


class Ref(NamedTuple):
    path: str


# Strings, cells, or bytes. An empty list is a flag.
Value = Sequence[Union[str, int, Ref, bytes]]


def as_source(name: str, value: Value, labels: Mapping[str, str]) -> str:
    if not value:
        return f"{name};"
    if isinstance(value[0], bytes):
        return f"{name} = [{value[0].hex(' ')}];"
    if isinstance(value[0], str):
        return f"{name} = " + ", ".join(f'"{text!s}"' for text in value) + ";"
    return f"{name} = <" + " ".join(f"&{labels[cell.path]}" if isinstance(cell, Ref) else str(cell)
                                    for cell in value) + ">;"


class Edits:
    def __init__(self, before: Tree) -> None:
        self.before = before
        # By path: labels that the overlay goes by in place of paths, and those that it defines.
        self.board_labels: dict[str, str] = {}
        self.own_labels: dict[str, str] = {}
        self.tree = copy.deepcopy(before)
        self._overlay: dict[str, dict[str, Value]] = {}
        self._deleted: list[str] = []

    def phandle(self, path: str) -> int:
        if not self.tree.raw(path, "phandle"):
            phandle = max(self.tree.by_phandle, default=0) + 1
            self.tree.by_phandle[phandle] = path
            self.tree.nodes[path]["phandle"] = struct.pack(">I", phandle)
        return self.tree.cells(path, "phandle")[0]

    def _encode(self, value: Value) -> bytes:
        return b"".join(
            item.encode() + b"\0" if isinstance(item, str) else
            item if isinstance(item, bytes) else
            struct.pack(">I", self.phandle(item.path) if isinstance(item, Ref) else item)
            for item in value)

    def add_node(self, path: str) -> None:
        if path not in self.tree.nodes:
            self.add_node(parent(path))
            self.tree.nodes[path] = {}
            self._overlay.setdefault(path, {})

    def set(self, path: str, name: str, value: Value) -> None:
        self.add_node(path)
        if self.tree.raw(path, name) != (data := self._encode(value)):
            self.tree.nodes[path][name] = data
            self._overlay.setdefault(path, {})[name] = value

    def update(self, path: str, properties: Mapping[str, Value]) -> None:
        for name, value in properties.items():
            self.set(path, name, value)

    def references(self, path: str, name: str, count: str) -> list[list[int | Ref]]:
        """A property's specifiers, in the form that set() takes."""
        return [[Ref(self.tree.by_phandle[first]) if first in self.tree.by_phandle else first,
                 *rest] for first, *rest in self.tree.specifiers(path, name, count)]

    def drop(self, path: str, name: str, instead: Value | None = None) -> bool:
        """Removes what an overlay may leave, or overwrite with a value that does as well."""
        if self.tree.nodes.get(path, {}).pop(name, None) is None:
            return False
        self._overlay.get(path, {}).pop(name, None)
        if instead is not None:
            self._overlay.setdefault(path, {})[name] = instead
        return True

    def drop_node(self, node: str, instead: Mapping[str, Value] | None = None) -> bool:
        if node not in self.tree.nodes:
            return False
        for path in (node, *self.tree.under(node)):
            del self.tree.nodes[path]
            self._overlay.pop(path, None)
        for label, path in self.tree.symbols().items():
            if f"{path}/".startswith(f"{node}/"):
                del self.tree.nodes["/__symbols__"][label]
        if instead:
            self._overlay[node] = dict(instead)
        return True

    def delete(self, path: str, name: str) -> None:
        """Removes what has to go, which no overlay can do."""
        if self.drop(path, name) and self.before.has(path, name):
            self._deleted.append(f"the {name} of {path}")

    def delete_node(self, path: str) -> None:
        if self.drop_node(path) and path in self.before.nodes:
            self._deleted.append(path)

    def set_flag(self, path: str, name: str, on: bool) -> None:
        if on:
            self.set(path, name, [])
        else:
            self.delete(path, name)

    def _referenced(self) -> list[str]:
        return [cell.path for properties in self._overlay.values()
                for value in properties.values() for cell in value if isinstance(cell, Ref)]

    def _labels(self) -> dict[str, str]:
        new = [path for path in self._overlay if path not in self.before.nodes]
        return {**{path: label for label, path in self.before.symbols().items()},
                **{path: f"cmo_{new.index(path)}" for path in self._referenced() if path in new},
                **self.own_labels, **self.board_labels}

    def why_no_overlay(self) -> str:
        if not self._overlay and not self._deleted:
            return "nothing changes"
        if self._deleted:
            return f"an overlay cannot delete, and {' and '.join(self._deleted)} must go"
        return next((f"it would refer to {path}, for which the tree has no symbol"
                     for path in self._referenced() if path not in self._labels()), "")

    def overlay_source(self) -> str:
        """By path where it can, so that it needs a symbol only where it refers to a node."""
        labels = self._labels()
        fragments: dict[str, list[str]] = {}
        for path in self._overlay:
            there = [node for node in lineage(path) if node in self.before.nodes]
            target = next((node for node in there if node in self.board_labels), there[0])
            fragments.setdefault(target, []).extend(lineage(path)[:lineage(path).index(target)])

        def block(head: str, node: str, inside: list[str]) -> str:
            body = "".join(f"{as_source(*item, labels)}\n"
                           for item in self._overlay.get(node, {}).items())
            for child in dict.fromkeys(path for path in inside if parent(path) == node):
                is_ours = child in self.own_labels or child not in self.before.nodes
                label = f"{labels[child]}: " if is_ours and child in labels else ""
                body += block(label + name_of(child), child, inside)
            return f"\n{head} {{\n" + textwrap.indent(body.lstrip(), "\t") + "};\n"

        return "/dts-v1/;\n/plugin/;\n" + "".join(
            block("&" + self.board_labels.get(target, f"{{{target}}}"), target, inside)
            for target, inside in fragments.items())
