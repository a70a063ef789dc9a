# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi's firmware builds the tree, so the panel is an overlay and a line for it."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

from .. import Refused, boards, connector
from ..boards import BOARDS
from ..connector.plan import Plan
from ..devicetree.overlay import compile_source
from ..devicetree.tree import Tree
from ..request import Request
from . import bootloader, kernels
from .root import Root, read, remove, write

NAME = "panel-cmo"
LINES = f"\n# Added by cmo-overlay --install\n[all]\ndtoverlay={NAME}\n".encode()
# Debian writes config.txt anew for each kernel, and ends it with this file.
DEBIANS_HOOK, DEBIANS_END = "etc/kernel/postinst.d/z50-raspi-firmware", "raspi-firmware-custom"


def firmware_directory(root: Root) -> Path | None:
    return next((root / name for name in ("boot/firmware", "boot")
                 if (root / f"{name}/config.txt").is_file()), None)


def without_ours(config: bytes) -> bytes:
    """Lines that have come after ours still need its [all]."""
    ours = re.escape(LINES).replace(b"\\\n", b"\r?\n") + b"?"
    config = re.sub(ours + rb"(?=\s*\S)", b"\n[all]\n", re.sub(ours + rb"\Z", b"", config))
    return re.sub(rf"(?m)^dtoverlay={NAME}\s*?$\n?".encode(), b"", re.sub(ours, b"", config))


class Overlay:
    """One for whichever kernel boots."""

    def __init__(self, root: Root, directory: Path, board: str, leaving: str = "") -> None:
        self.root, self.directory = root, directory
        self.path = root / (directory / f"overlays/{NAME}.dtbo")
        self.configs = [root / (directory / "config.txt")]
        self.lines = [(self.configs[0], line) for line in root.lines(self.configs[0])]
        for _, line in list(self.lines):
            if line.startswith("include "):
                included = directory / line.split()[1].lstrip("/")
                self.lines += [(included, line) for line in root.lines(included)]
        if DEBIANS_END.encode() in read(root / DEBIANS_HOOK):
            self.configs.append(root / f"etc/default/{DEBIANS_END}")
            self.lines[:0] = [(self.configs[1], line) for line in root.lines(self.configs[1])]
        self.release = self.newest_kernel(board, leaving)

    def newest_kernel(self, board: str, leaving: str) -> str:
        """Raspberry Pi OS installs several flavours, and the firmware picks one."""
        lines = {line for _, line in self.lines}
        flavours = (["v8"] if "kernel=kernel8.img" in lines else ["2712", "v8"] if board == "pi5"
                    else ["v7l"] if "arm_64bit=0" in lines else ["v8", "v7l"])
        installed = [release for release in kernels.releases(self.root, "boot/vmlinuz-{}")
                     or kernels.releases(self.root, "lib/modules/{}") if release != leaving]
        return next((release for flavour in (*flavours, "") for release in reversed(installed)
                     if re.search(rf"-{flavour}\b", release)), "".join(installed[-1:]))

    def stock(self, request: Request) -> Tree | None:
        for file in sorted(self.directory.glob(request.dtb.name if request.dtb else "bcm27*.dtb")):
            with suppress(Refused):
                tree = Tree(file)
                if BOARDS[request.board].compatibles == boards.identify(tree, "").compatibles:
                    return tree
        return None

    def check(self, request: Request) -> None:
        for holder, line in self.lines:
            key, _, value = line.partition("=")
            removal = f"take the line '{line}' out of {holder}"
            if key == "dtoverlay" and (name := re.split("[,:]", value)[0]) != NAME:
                bootloader.check_overlay(self.stock(request),
                                         self.directory / f"overlays/{name}.dtbo", removal)
            elif key == "device_tree" and value:
                bootloader.check_overlay(None, self.directory / value.lstrip("/"), removal)
            elif key in ("os_prefix", "overlay_prefix") and value not in ("", "overlays/"):
                raise Refused(f"the firmware takes its overlays from another folder: {removal}. "
                              f"{bootloader.WITHOUT}")

    def fit(self, request: Request) -> Plan:
        tree = None
        if (request.with_ or request.replace) and not (tree := self.stock(request)):
            raise Refused(f"--with and --replace need the board's tree, and {self.directory} has "
                          f"none of a {request.board}")
        plan = connector.fit(request, BOARDS[request.board], tree, as_one_overlay=True)
        if obstacle := plan.edits.why_no_overlay():
            raise Refused(f"a Raspberry Pi needs an overlay, and there can be none: {obstacle}")
        return plan

    def put(self, plan: Plan) -> None:
        write(self.path, compile_source(plan.edits.overlay_source()))
        for config in self.configs:
            if f"dtoverlay={NAME}" not in self.root.lines(config):
                write(config, read(config) + LINES)

    def restore(self) -> None:
        """The overlay goes first, which makes room on a full disk."""
        remove(self.path)
        for config in self.configs:
            rest = without_ours(read(config))
            if read(config) and not rest and config != self.configs[0]:
                remove(config)
            else:
                write(config, rest)
