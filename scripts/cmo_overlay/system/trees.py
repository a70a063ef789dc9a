# SPDX-License-Identifier: GPL-2.0-only
"""The board's tree in each kernel: replaced under its own name, with the stock one beside it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .. import Refused, boards, connector
from ..connector.plan import Plan
from ..devicetree.tree import Tree
from ..request import Request
from . import kernels
from .root import UNFINISHED, Root, move, read, remove, write

STOCK = ".cmo-stock"


def backup_of(file: Path) -> Path:
    return file.with_name(file.name + STOCK)


def is_ours(file: Path) -> bool:
    """A package may have put a new stock tree in the place of ours."""
    try:
        return Tree(file).has_cmo_panel()
    except (Refused, FileNotFoundError):
        return file.exists() and backup_of(file).exists()


def stock_of(file: Path) -> Tree:
    real = file.resolve()
    is_replaced = backup_of(real).exists() and is_ours(real)
    return Tree(real, read(backup_of(real))) if is_replaced else Tree(file)


class TreeFile:
    """A copy in /boot may have been made of the original after that was replaced."""

    def __init__(self, release: str, path: Path, original: TreeFile | None) -> None:
        self.release, self.path, self.is_copy = release, path, bool(original)
        self.stock: bytes = read(backup_of(path) if is_ours(path) else path)
        if original and original.stock and (not self.stock or read(path) == read(original.path)):
            self.stock = original.stock

    def fit(self, request: Request) -> Plan:
        if not self.stock:
            raise Refused(f"{self.path} is no stock tree, and there is no {self.path.name}{STOCK} "
                          "beside it: install its package again")
        tree = Tree(self.path, self.stock)
        return connector.fit(request, boards.identify(tree, request.board), tree)

    def put(self, plan: Plan) -> None:
        write(backup_of(self.path), self.stock, like=self.path)
        write(self.path, plan.tree.compiled())

    def restore(self) -> None:
        """By renaming, which a full disk allows."""
        backup, older = backup_of(self.path), self.path.with_name(f"{self.path.name}.bak")
        if is_ours(self.path) and self.stock:
            if read(backup) == self.stock:
                move(backup, self.path)
            else:
                write(self.path, self.stock)
        remove(backup)
        remove(self.path.with_name(self.path.name + UNFINISHED))
        # flash-kernel's.
        if self.is_copy and is_ours(older):
            remove(older)


def named(root: Root, name: str) -> list[TreeFile]:
    found: dict[Path, TreeFile] = {}
    for directory, release in kernels.tree_directories(root).items():
        original = next((one for one in found.values() if release and one.release == release), None)
        for path in (root / path for path in sorted(directory.rglob(name))):
            if path.is_file() and path not in found:
                found[path] = TreeFile(release, path, original)
    return list(found.values())


def replaced(root: Root) -> list[TreeFile]:
    """Also clears what is left beside a tree that its package has removed."""
    names = set()
    for directory in kernels.tree_directories(root):
        for ours in sorted(directory.rglob("*.dtb.cmo-*")):
            names.add(name := ours.name.partition(".cmo-")[0])
            if not ours.with_name(name).exists():
                remove(ours)
                with suppress(OSError):
                    for emptied in ours.relative_to(directory).parents:
                        (directory / emptied).rmdir()
    return [file for name in sorted(names) for file in named(root, name)]


def like(running: Tree, directories: list[Path]) -> Iterator[Tree]:
    """The stock trees of the same board."""
    identity = [running.raw("/", name) or b"" for name in ("model", "compatible")]
    for file in (file for directory in directories for file in sorted(directory.rglob("*.dtb"))):
        with suppress(Refused, OSError):
            if identity[1] in file.read_bytes() and not (tree := stock_of(file)).has_cmo_panel():
                if [tree.raw("/", name) or b"" for name in ("model", "compatible")] == identity:
                    yield tree
