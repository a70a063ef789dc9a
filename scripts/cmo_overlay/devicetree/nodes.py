# SPDX-License-Identifier: GPL-2.0-only
"""A device tree as linked nodes.

Tree keeps its nodes by path, which suits reading. A Raspberry Pi's overlay parameters also
rename nodes, and here a node keeps its identity when that happens.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from . import fdt
from .fdt import CELL_SIZE
from .tree import Tree


@dataclass(eq=False)
class Node:
    name: str
    parent: Node | None = None
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list[Node] = field(default_factory=list)

    @property
    def path(self) -> str:
        if self.parent is None:
            return "/"
        return f"{self.parent.path.rstrip('/')}/{self.name}"

    @property
    def phandle(self) -> int:
        """The node's phandle, or 0 if it has none."""
        return self.cell("phandle")

    def cell(self, name: str, offset: int = 0) -> int:
        """Return the cell at a byte offset of a property, or 0 if there is none."""
        return int.from_bytes(self.properties.get(name, b"")[offset:offset + CELL_SIZE], "big")

    def set_integer(self, name: str, offset: int, value: int, size: int = CELL_SIZE) -> None:
        """Write an integer into a property. A property that is too short is padded first."""
        old = self.properties.get(name, b"").ljust(offset + size, b"\0")
        encoded = (value % 256 ** size).to_bytes(size, "big")
        self.properties[name] = old[:offset] + encoded + old[offset + size:]

    def strings(self, name: str) -> list[str]:
        return self.properties.get(name, b"").decode(errors="replace").split("\0")[:-1]

    def child(self, name: str) -> Node | None:
        """Return the first child with this name. As in libfdt, "port" also matches "port@0"."""
        for child in self.children:
            if name in (child.name, child.name.partition("@")[0]):
                return child
        return None

    def child_or_new(self, name: str) -> Node:
        """Return the child with this name. As in libfdt, a new one becomes the first child."""
        child = self.child(name)
        if child is None:
            child = Node(name, self)
            self.children.insert(0, child)
        return child

    def find(self, path: str) -> Node | None:
        """Return the node at a path below this one."""
        node = self
        for name in filter(None, path.split("/")):
            child = node.child(name)
            if child is None:
                return None
            node = child
        return node

    def find_phandle(self, phandle: int) -> Node | None:
        for node in self.walk():
            if phandle and node.phandle == phandle:
                return node
        return None

    def walk(self) -> Iterator[Node]:
        """Yield this node and every node below it, parents first."""
        yield self
        for child in self.children:
            yield from child.walk()


def link_nodes(tree: Tree) -> Node:
    """Return the root of a linked copy of the tree."""
    by_path: dict[str, Node] = {}
    for path, properties in tree.nodes.items():
        node = Node(fdt.name_of(path), properties=dict(properties))
        if path != "/":
            node.parent = by_path[fdt.parent(path)]
            node.parent.children.append(node)
        by_path[path] = node
    return by_path["/"]


def as_tree(root: Node, like: Tree) -> Tree:
    """Return the nodes as a Tree, with the file name and the header fields of another."""
    nodes = {node.path: node.properties for node in root.walk()}
    return Tree(like.source, fdt.write(nodes, like.reservations, like.boot_cpu))
