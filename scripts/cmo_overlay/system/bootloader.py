# SPDX-License-Identifier: GPL-2.0-only
"""Refuse where a replaced tree would not be what boots. No setting is changed here."""

from __future__ import annotations

import re
import subprocess
import sys
from pathlib import Path

from .. import Refused
from ..connector.find import find_candidates
from ..devicetree import fdt, overlay
from ..devicetree.tree import Tree
from . import kernels
from .root import Root, read
from .trees import TreeFile

ARMBIAN, EXTLINUX = "boot/armbianEnv.txt", "boot/extlinux/extlinux.conf"
U_BOOT_MENU, FLASH_KERNEL = "usr/sbin/u-boot-update", "usr/sbin/flash-kernel"
OWN_TREES = "etc/flash-kernel/dtbs"
WITHOUT = "Without --install you get the tree as a file, to put there yourself"


def panel_nodes(tree: Tree) -> fdt.Nodes:
    return {path: {**tree.nodes[path], "phandle": b""} for one in find_candidates(tree)
            if one.enabled and one.shows_lvds
            for path in (one.connector.node, *tree.under(one.connector.node))}


def check_overlay(stock: Tree | None, file: Path, removal: str) -> None:
    if re.search(rb"cmo,(n\d|lvds-panel)", read(file)):
        raise Refused(f"the bootloader applies {file}, which has a CMO panel already: {removal}")
    if stock and file.is_file():
        try:
            after = panel_nodes(overlay.merged(stock, Tree(file)))
        except Refused:
            return
        if after != panel_nodes(stock):
            raise Refused(f"the bootloader would put the old panel back, with {file}: {removal}, "
                          f"and give --with {file}")


def settings(root: Root) -> list[tuple[Path, str]]:
    """Each line that a person may have written, with its file."""
    files = [root / "etc/default/u-boot", *sorted((root / "etc/u-boot-menu/conf.d").glob("*.conf"))]
    files = (files if (root / U_BOOT_MENU).exists() else [root / EXTLINUX]) + [root / ARMBIAN]
    return [(file, line) for file in files for line in root.lines(file)]


def removal(root: Root, word: str, file: Path) -> str:
    then = ", then run sudo u-boot-update" if (root / U_BOOT_MENU).exists() else ""
    return next((f"take {word} out of the line '{line}' of {holder}{then}"
                 for holder, line in settings(root)
                 if re.search(rf"""[\s="'/]{re.escape(word)}(?![\w.-])""", line)),
                f"move it out of {file.parent}{then}")


def check_settings(root: Root, stock: Tree) -> None:
    values = {}
    for holder, line in settings(root):
        key, _, value = line.partition("=")
        values[key] = value = value.strip("\"'")
        if key in ("fdtfile", "U_BOOT_FDT") and Path(value).name not in ("", stock.source.name):
            raise Refused(f"the bootloader's tree is {value}, and not {stock.source.name}: take "
                          f"the line '{line}' out of {holder}, " + (
                              "then run sudo u-boot-update" if key != "fdtfile" else
                              "or make it name the board's own tree"))
    for word in values.get("user_overlays", "").split():
        file = root / f"boot/overlay-user/{word}.dtbo"
        check_overlay(stock, file, removal(root, word, file))
    for word in values.get("overlays", "").split():
        for name in (f"{values.get('overlay_prefix') or '*'}-{word}.dtbo", f"{word}.dtbo"):
            for file in (root / "boot/dtb").rglob(name):
                check_overlay(stock, file, removal(root, word, file))


def entry_that_boots(root: Root) -> list[list[str]]:
    """As words. Of two entries with one label, both."""
    entries: dict[str, list[list[str]]] = {}
    label = default = ""
    for key, *words in map(str.split, root.lines(EXTLINUX)):
        if key.lower() == "label":
            label = " ".join(words)
        elif key.lower() == "default" or f"{key} {words}".lower() == "menu ['default']":
            default = label if key.lower() == "menu" else " ".join(words)
        elif label and words:
            entries.setdefault(label, []).append([key.lower(), *words])
    return entries.get(default if default in entries else next(iter(entries), ""), [])


def check_extlinux(root: Root, stock: Tree, files: list[TreeFile]) -> None:
    def locate(name: str) -> Path:
        """Its paths start at the partition that it is on, or at its own folder."""
        places = [root / f"{start}/{name}" for start in ("boot", "", "boot/extlinux")]
        return next(filter(Path.exists, places), places[0])

    has_tree, ours = False, [file.path for file in files if file.release]
    for key, *names in entry_that_boots(root):
        line, path = f"the line '{key} {' '.join(names)}' of {root / EXTLINUX}", locate(names[0])
        if key in ("kernel", "linux") and ("#" in names[0] or read(path).startswith(fdt.MAGIC)):
            raise Refused(f"the bootloader's tree is inside a FIT image, by {line}. {WITHOUT}")
        if key in ("fdt", "devicetree", "fdtdir", "devicetreedir"):
            has_tree = True
            if not any(file.is_relative_to(path) for file in ours):
                raise Refused(f"the bootloader's tree is not a kernel's own {stock.source.name}, "
                              f"by {line}: take that out, for one that names it")
        for name in names if key in ("fdtoverlays", "devicetree-overlay") else ():
            check_overlay(stock, locate(name), removal(root, Path(name).name, locate(name)))
    if not has_tree:
        raise Refused(f"the tree is the firmware's own, as the entry that boots in "
                      f"{root / EXTLINUX} has no fdt or fdtdir line: give it one")


def check(root: Root, files: list[TreeFile]) -> None:
    stock = next(Tree(file.path, file.stock) for file in reversed(files) if file.release)
    check_settings(root, stock)
    has_flash_kernel = (root / FLASH_KERNEL).exists()
    if has_flash_kernel and (own := next((root / OWN_TREES).rglob(stock.source.name), None)):
        raise Refused(f"flash-kernel takes {own} for every kernel: remove that, then run sudo "
                      "flash-kernel")
    copy = root / "boot/dtb"
    if (root / EXTLINUX).exists():
        check_extlinux(root, stock, files)
    elif has_flash_kernel and copy.is_file() and copy.name != stock.source.name:
        raise Refused(f"flash-kernel's tree is {copy.name}, and not {stock.source.name}")
    elif has_flash_kernel and root.is_live and (root / "sys/firmware/efi").exists() or not (
            has_flash_kernel or kernels.is_armbian(root) or (root / U_BOOT_MENU).exists()):
        raise Refused("the bootloader's tree may come from a FIT image, the firmware or a script: "
                      f"neither extlinux.conf, Armbian nor flash-kernel chooses it here. {WITHOUT}")


def recopy(root: Root, changed: list[Path]) -> str:
    """Has the tools that copy trees do so again, as they may also flash them. Returns a note."""
    has_copy = any(path.is_relative_to(root / "boot") for path in changed)
    for tool in (FLASH_KERNEL, *[U_BOOT_MENU] * has_copy):
        if changed and (root / tool).exists() and root.is_live and subprocess.run(
                [root / tool], stdin=subprocess.DEVNULL, stdout=sys.__stderr__).returncode:
            raise Refused(f"{tool} failed, so what boots may be as before: mend that, and run it")
    if changed and (root / FLASH_KERNEL).exists() and not root.is_live:
        return ("flash-kernel's copies in /boot are changed too. If it also appends the tree to "
                "the kernel on this board, or flashes it, run it there.")
    return ""
