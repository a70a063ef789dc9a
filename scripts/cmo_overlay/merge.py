# SPDX-License-Identifier: GPL-2.0-only
"""Merge an overlay into a copy of a board's tree, which need not have symbols."""

from __future__ import annotations

import re
import shutil
from pathlib import Path

from . import Refused
from .boards import Board
from .plan import Plan
from .toolchain import run
from .tree import Tree

PANEL = "/panel-cmo"
LDB_CLOCKS = (33, 34)


def put_cells(dtb: Path, path: str, name: str, cells: list[int]) -> None:
    run("fdtput", "-tx", dtb, path, name, *(f"{cell:x}" for cell in cells))


def find_labels(board: Board, tree: Tree) -> dict[str, str]:
    found = {label: path for label, end in board.labels.items() for path in tree.nodes
             if re.search(f"{end}$", path) and not path.startswith("/__")}
    return {**found, **{label: tree.string("/__symbols__", label)
                        for label in tree.nodes.get("/__symbols__", ())}}


def add_symbols(dtb: Path, tree: Tree, labels: dict[str, str], wanted: list[str]) -> None:
    """Gives each node that the overlay refers to the symbol and the phandle that it needs."""
    missing = [label for label in wanted if labels.get(label) not in tree.nodes]
    if missing:
        raise Refused(f"the tree has no node for {', '.join(missing)}: it is laid out unlike the "
                      "trees that this board's overlay was written for")
    phandle = max(tree.by_phandle, default=0)
    for label in wanted:
        run("fdtput", "-p", "-ts", dtb, "/__symbols__", label, labels[label])
        if not tree.raw(labels[label], "phandle"):
            phandle += 1
            put_cells(dtb, labels[label], "phandle", [phandle])


def own_switches(tree: Tree, users: list[str]) -> list[str]:
    """The fixed regulators that nothing but these nodes turns on."""
    shared = {tree.follow(path, name) for path in tree.nodes.keys() - set(users)
              for name in tree.nodes[path] if name.endswith("-supply")}
    return [rail for rail in (tree.follow(user, "power-supply") for user in users)
            if tree.string(rail, "compatible") == "regulator-fixed" and rail not in shared
            and tree.raw(rail, "regulator-always-on") is None]


def retire_other_panel(plan: Plan, dtb: Path, before: Tree) -> None:
    """Turns off a panel that the tree had on this output, which frees its pins."""
    after = Tree(dtb)
    outputs = (after.follow(path, "remote-endpoint") for path in after.under(PANEL))
    old_end = before.follow(next(filter(None, outputs)), "remote-endpoint")
    if not old_end or not before.is_enabled(old_end):
        return

    panel = before.device_of(old_end)
    lamp = before.follow(panel, "backlight")
    for node in dict.fromkeys([panel, lamp, *own_switches(before, [panel, lamp])]):
        if node:
            run("fdtput", "-ts", dtb, node, "status", "disabled")
            plan.notes.append(f"{node} served this output before, and is turned off.")


def clear_ldb_settings(plan: Plan, dtb: Path, before: Tree, ldb: str) -> None:
    """An overlay cannot delete, and each of these would outrank the panel."""
    channel = f"{ldb}/lvds-channel@0"
    stale = [(channel, "fsl,data-mapping"), (channel, "fsl,data-width")]
    if "DUAL_LINK" not in plan.macros:
        stale.append((ldb, "fsl,dual-channel"))
    for path, name in stale:
        if before.raw(path, name) is not None:
            run("fdtput", "-d", dtb, path, name)
            plan.notes.append(f"The LDB's {name} is removed.")


def keep_assigned_clocks(dtb: Path, before: Tree, clks: str) -> None:
    """The overlay replaces the list. The board's own entries go back in, behind the LDB's."""
    after = Tree(dtb)
    ours = [[after.cells(clks, "phandle")[0], clock] for clock in LDB_CLOCKS]
    clocks = before.specifiers(clks, "assigned-clocks", "#clock-cells")
    kept = [at for at, clock in enumerate(clocks) if clock not in ours]
    for name in ("assigned-clocks", "assigned-clock-parents"):
        old = before.specifiers(clks, name, "#clock-cells")
        put_cells(dtb, clks, name, after.cells(clks, name)
                  + [cell for at in kept if at < len(old) for cell in old[at]])
    if rates := before.cells(clks, "assigned-clock-rates"):
        put_cells(dtb, clks, "assigned-clock-rates",
                  [0] * len(ours) + [rates[at] for at in kept if at < len(rates)])


def merge(plan: Plan, base: Path, overlay: Path, merged: Path) -> None:
    before = Tree(base)
    if PANEL in before.nodes:
        raise Refused(f"{base} already has {PANEL}: give the board's original tree")

    labels = find_labels(plan.board, before)
    shutil.copyfile(base, merged)
    add_symbols(merged, before, labels, list(Tree(overlay).nodes["/__fixups__"]))
    run("fdtoverlay", "-i", merged, "-o", merged, overlay)

    retire_other_panel(plan, merged, before)
    if plan.board.include == "imx6q-ldb":
        clear_ldb_settings(plan, merged, before, labels["ldb"])
        keep_assigned_clocks(merged, before, labels["clks"])
