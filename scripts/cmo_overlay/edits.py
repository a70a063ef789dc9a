# SPDX-License-Identifier: GPL-2.0-only
"""Changes to a board's tree: made to a copy, and said as an overlay where one can say them."""

from __future__ import annotations

import copy
import struct
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Union

from .fdt import name_of, parent
from .tree import Tree


class Ref(NamedTuple):
    path: str


# Strings, or cells. An empty list is a flag.
Value = Sequence[Union[str, int, Ref]]


def as_source(name: str, value: Value, labels: Mapping[str, str]) -> str:
    if not value:
        return f"{name};"
    if isinstance(value[0], str):
        return f"{name} = " + ", ".join(f'"{text}"' for text in value) + ";"
    return f"{name} = <" + " ".join(f"&{labels[cell.path]}" if isinstance(cell, Ref) else str(cell)
                                    for cell in value) + ">;"


class Edits:
    def __init__(self, before: Tree) -> None:
        self.before = before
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

    def why_no_overlay(self) -> str:
        if self._deleted:
            return f"an overlay cannot delete, and {' and '.join(self._deleted)} must go"
        for path in self._referenced():
            if path in self.before.nodes and path not in self.before.symbols().values():
                return f"it would refer to {path}, for which the tree has no symbol"
        return ""

    def overlay_source(self) -> str:
        """By path, so that it needs a symbol only where it refers to a node."""
        labels = {path: label for label, path in self.before.symbols().items()}
        new = [path for path in self._overlay if path not in self.before.nodes]
        labels.update({path: f"cmo_{new.index(path)}" for path in self._referenced()
                       if path in new})

        def body(node: str) -> str:
            return "".join(as_source(*item, labels) for item in self._overlay.get(node, {}).items()
                           ) + "".join(f"{labels[path] + ': ' if path in labels else ''}"
                                       f"{name_of(path)} {{{body(path)}}};"
                                       for path in new if parent(path) == node)

        targets = dict.fromkeys(parent(path) if path in new else path for path in self._overlay)
        return "/dts-v1/;/plugin/;" + "".join(f"&{{{path}}} {{{body(path)}}};"
                                              for path in targets if path not in new)
