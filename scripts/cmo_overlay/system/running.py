# SPDX-License-Identifier: GPL-2.0-only
"""The board that the command runs on: its running device tree, and the files that match it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from .. import Refused
from ..connector.find import find_candidates
from ..connector.workspace import NoConnector
from ..devicetree import overlay
from ..devicetree.tree import Tree
from . import dtb_files, kernels
from .root import Root

RUNNING_TREE = "sys/firmware/devicetree/base"
OVERLAY_DIRECTORIES = ("boot/overlays", "boot/dtbo", "boot/overlay-user", "boot/firmware/overlays")
# These properties of /chosen are only true of the boot that is running.
OF_THIS_BOOT = ("bootargs", "linux,initrd-start", "linux,initrd-end", "kaslr-seed", "rng-seed")


def running_tree(root: Root) -> Tree | None:
    """Return the device tree that the system runs with. A mounted card has none."""
    if not root.is_live or not root.has(f"{RUNNING_TREE}/compatible"):
        return None
    tree = Tree(root / RUNNING_TREE)
    for name in OF_THIS_BOOT:
        tree.nodes.get("/chosen", {}).pop(name, None)
    return tree


def booted_by_uefi(root: Root) -> bool:
    return root.is_live and root.has("sys/firmware/efi")


def own_directories(root: Root) -> list[Path]:
    """Return the DTB directories of the running kernel, or else those of the newest one."""
    directories = kernels.dtb_directories(root)
    wanted: str | None = os.uname().release
    if wanted not in directories.values():
        wanted = kernels.newest(directories.values())
    own = [directory for directory, release in directories.items() if release == wanted]
    # Armbian on FAT has only this directory.
    return own or [root / "boot/dtb"]


def lvds_panels(tree: Tree) -> set[str]:
    """Return the paths of the enabled LVDS panels, other than this project's."""
    panels = set()
    for candidate in find_candidates(tree):
        if candidate.is_enabled and candidate.shows_lvds and not tree.is_cmo_panel(candidate.node):
            panels.add(candidate.node)
    return panels


def identity(tree: Tree) -> tuple[bytes, bytes]:
    return tree.raw("/", "model") or b"", tree.raw("/", "compatible") or b""


def trees_of_same_board(running: Tree, directories: Iterable[Path]) -> list[Tree]:
    """Return the original DTBs that have the model and the compatible of the running tree."""
    _, compatible = identity(running)
    trees = []
    for directory in directories:
        for file in sorted(directory.rglob("*.dtb")):
            try:
                # A kernel has over a thousand DTBs, and this test is much faster than parsing.
                if compatible not in file.read_bytes():
                    continue
                tree = dtb_files.original_tree(file)
            except (Refused, OSError):
                continue
            if identity(tree) == identity(running) and not tree.has_cmo_panel():
                trees.append(tree)
    return trees


def best_tree(root: Root, running: Tree, saved_dtb: Path | None) -> Tree:
    """Return the board's original DTB.

    Return the running tree instead if several files match, or if the bootloader has added a
    panel that the file lacks.
    """
    trees = trees_of_same_board(running, own_directories(root))
    if running.has_cmo_panel() and saved_dtb:
        trees = [tree for tree in trees if tree.source.name == saved_dtb.name][:1]
    is_certain = len({tree.compiled() for tree in trees}) == 1
    if is_certain and lvds_panels(running) <= lvds_panels(trees[0]):
        return trees[0]
    return running


def adds_lvds_panel(tree: Tree, file: Path) -> bool:
    try:
        if not re.search(b"panel|timings", file.read_bytes()):
            return False
        return bool(lvds_panels(overlay.merged(tree, Tree(file))))
    except (Refused, OSError):
        return False


def overlays_with_a_panel(root: Root, tree: Tree) -> list[Path]:
    """Return the installed overlays that apply to the tree and add an LVDS panel to it."""
    directories = own_directories(root) + [root / name for name in OVERLAY_DIRECTORIES]
    found = []
    for directory in directories:
        for file in sorted(directory.rglob("*.dtbo")):
            if file.resolve() not in found and adds_lvds_panel(tree, file):
                found.append(file.resolve())
    return found


def explain_no_connector(root: Root | None, error: NoConnector) -> str:
    """Return the error's message, with the installed overlays that may solve it."""
    message = (f"{error}\nIf an overlay from the board's maker, or your own, describes the "
               "connector, add it with --with.")
    overlays = overlays_with_a_panel(root, error.tree) if root else []
    if overlays:
        message += " These installed overlays fit:"
    for file in overlays:
        message += f"\n  --with {file}"
    return message
