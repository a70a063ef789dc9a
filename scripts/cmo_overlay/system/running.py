# SPDX-License-Identifier: GPL-2.0-only
"""The board that the command runs on, if it does: its tree, and how it boots."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from .. import Refused
from ..connector.find import NoConnector, find_candidates
from ..devicetree import overlay
from ..devicetree.tree import Tree
from . import bootloader, kernels, stored, trees
from .root import Root

RUNNING_TREE = "sys/firmware/devicetree/base"
OVERLAYS = ("boot/overlays", "boot/dtbo", "boot/overlay-user", "boot/firmware/overlays")
# A file that shows each boot system. Armbian has some of the others' too.
SIGNS = {bootloader.ARMBIAN: "armbian", bootloader.U_BOOT_MENU: "u-boot-menu",
         bootloader.FLASH_KERNEL: "flash-kernel", bootloader.EXTLINUX: "extlinux"}
# Only true of the boot that is running.
OF_THIS_BOOT = ("bootargs", "linux,initrd-start", "linux,initrd-end", "kaslr-seed", "rng-seed")


def running_tree(root: Root) -> Tree | None:
    if not (root / RUNNING_TREE / "compatible").exists():
        return None
    tree = Tree(root / RUNNING_TREE)
    for name in OF_THIS_BOOT:
        tree.nodes.get("/chosen", {}).pop(name, None)
    return tree


def own_directories(root: Root) -> list[Path]:
    """The running kernel's trees, or else the newest one's."""
    found = kernels.tree_directories(root)
    release = os.uname().release
    if release not in found.values():
        release = max(found.values(), key=kernels.by_age, default="")
    return [directory for directory in found if found[directory] == release] or [root / "boot/dtb"]


def lvds_panels(tree: Tree) -> set[str]:
    """Those that are on, and not this project's."""
    return {one.connector.node for one in find_candidates(tree) if one.enabled and one.shows_lvds
            and "cmo," not in tree.compatibles(one.connector.panel)}


def best_tree(root: Root, running: Tree) -> Tree:
    """The board's stock file, unless that is in doubt or the bootloader has added a panel to it."""
    found = list(trees.like(running, own_directories(root)))
    if running.has_cmo_panel() and (request := stored.load(root)) and request.dtb:
        found = [tree for tree in found if tree.source.name == request.dtb.name][:1]
    is_certain = len({tree.compiled() for tree in found}) == 1
    return found[0] if is_certain and lvds_panels(running) <= lvds_panels(found[0]) else running


def with_hint(root: Root | None, error: NoConnector) -> str:
    """Names the installed overlays that apply to the tree, and bring an LVDS panel."""
    found = {}
    for directory in (*own_directories(root), *(root / name for name in OVERLAYS)) if root else ():
        for file in sorted(directory.rglob("*.dtbo")):
            with suppress(Refused, OSError):
                if re.search(b"panel|timings", file.read_bytes()) and lvds_panels(
                        overlay.merged(error.tree, Tree(file))):
                    found[file.resolve()] = f"\n  --with {file.resolve()}"
    return (f"{error}\nIf an overlay describes the connector, the maker's or your own, give it to "
            "--with" + ". These are installed, and fit:" * bool(found) + "".join(found.values()))


def boot_system(root: Root) -> str:
    return next((name for sign, name in SIGNS.items() if (root / sign).exists()), "")
