# SPDX-License-Identifier: GPL-2.0-only
"""The board that the command runs on, if it does: its tree, and how it boots."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .. import Refused
from ..connector.find import Candidate, find_candidates
from ..devicetree import overlay
from ..devicetree.tree import Tree

ROOT = Path("/")
RUNNING_TREE = "sys/firmware/devicetree/base"
TREE_DIRECTORIES = ("usr/lib/linux-image-{}", "usr/lib/modules/{}/dtb", "boot/dtbs/{}",
                    "boot/dtb-{}", "lib/firmware/{}/device-tree", "boot/dtb")
OVERLAY_DIRECTORIES = ("boot/overlays", "boot/dtbo", "boot/overlay-user", "boot/firmware/overlays")
# A file that shows each boot system. Armbian has some of the others' too.
SIGNS = {"boot/armbianEnv.txt": "armbian", "boot/firmware/config.txt": "raspberrypi",
         "usr/sbin/u-boot-update": "u-boot-menu", "usr/sbin/flash-kernel": "flash-kernel",
         "boot/extlinux/extlinux.conf": "extlinux"}
# Only true of the boot that is running.
OF_THIS_BOOT = ("bootargs", "linux,initrd-start", "linux,initrd-end", "kaslr-seed", "rng-seed")


def running_tree() -> Tree | None:
    if not (ROOT / RUNNING_TREE / "compatible").exists():
        return None
    tree = Tree(ROOT / RUNNING_TREE)
    for name in OF_THIS_BOOT:
        tree.nodes.get("/chosen", {}).pop(name, None)
    return tree


def files_of(running: Tree) -> Iterator[Tree]:
    identity = [running.raw("/", name) or b"" for name in ("model", "compatible")]
    for directory in TREE_DIRECTORIES:
        for file in sorted((ROOT / directory.format(os.uname().release)).rglob("*.dtb")):
            with suppress(Refused, OSError):
                if identity[1] in file.read_bytes():
                    tree = Tree(file)
                    if [tree.raw("/", name) or b"" for name in ("model", "compatible")] == identity:
                        yield tree


def panels_in(tree: Tree) -> dict[str, Candidate]:
    """By node: those that are on, and not this project's."""
    return {one.connector.node: one for one in find_candidates(tree)
            if one.enabled and "cmo," not in tree.compatibles(one.connector.panel)}


def is_wired(tree: Tree) -> bool:
    return any(one.shows_lvds for one in panels_in(tree).values())


def best_tree(running: Tree) -> Tree:
    """The board's file, unless that is in doubt or the bootloader has added a panel to it."""
    # An earlier result may have been installed beside it.
    files = {tree.compiled(): tree for tree in reversed(list(files_of(running)))
             if not tree.has_cmo_panel()}
    if len(files) == 1:
        file, = files.values()
        if panels_in(running).keys() <= panels_in(file).keys():
            return file
    return running


def overlays_with_a_panel(tree: Tree) -> Iterator[Path]:
    for directory in (*TREE_DIRECTORIES, *OVERLAY_DIRECTORIES):
        for file in sorted((ROOT / directory.format(os.uname().release)).rglob("*.dtbo")):
            with suppress(Refused, OSError):
                if re.search(b"panel|timings", file.read_bytes()) and is_wired(
                        overlay.merged(tree, Tree(file))):
                    yield file.resolve()


def boot_system() -> str:
    return next((name for sign, name in SIGNS.items() if (ROOT / sign).exists()), "")
