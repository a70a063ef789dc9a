# SPDX-License-Identifier: GPL-2.0-only
"""Armbian's boot script, which loads one kernel and a DTB from /boot/dtb."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ... import Refused
from ...boards.board import Board
from ...boards.pin_names import PinNames
from ...devicetree.tree import Tree
from .. import kernels, modules, ownership
from ..conflicts import Cause
from ..dtb_files import DtbFile, DtbTarget
from ..root import Line, Root
from .armbian_fixup import with_moved_pins
from .base import ManualSteps
from .replaced_dtb import ReplacedDtbSystem, is_earlier_result, overlay_cause

# This is a link to dtb-RELEASE. On FAT, it is that directory after a rename.
DTB_DIRECTORY = "boot/dtb"
# On TI's K3 boards, U-Boot reads this file and there is no boot script.
TI_ENVIRONMENT = "boot/uEnv.txt"


def ti_overlays(root: Root) -> list[Cause]:
    """Return the overlays that name_overlays= in uEnv.txt turns on."""
    line = root.setting(TI_ENVIRONMENT, "name_overlays")
    if line is None:
        return []
    causes = []
    for word in line.value.split():
        # TI's releases of U-Boot differ in where they look.
        for directory in (DTB_DIRECTORY, f"{DTB_DIRECTORY}/ti", "boot"):
            if root.has(f"{directory}/{word}"):
                causes.append(overlay_cause(root / f"{directory}/{word}", word, line))
                break
    return causes


class Armbian(ReplacedDtbSystem):
    name = "armbian"
    sign = "/boot/armbianEnv.txt"
    manual_steps = ManualSteps(f"/{DTB_DIRECTORY}")
    environment = "boot/armbianEnv.txt"

    def is_present(self) -> bool:
        # Images that boot through uEnv.txt or boot.ini have no armbianEnv.txt.
        return self.root.has(self.environment) or self.root.has("etc/armbian-release")

    def _setting(self, key: str) -> Line | None:
        """Return the line that gives a variable a value."""
        for name in (self.environment, TI_ENVIRONMENT):
            line = self.root.setting(name, key)
            if line and line.value:
                return line
        return None

    def _file_named_by(self, fdtfile: Line) -> Path:
        """Return the DTB for fdtfile=. Some boot scripts add the vendor's directory to it."""
        stated = self.root / f"{DTB_DIRECTORY}/{fdtfile.value}"
        if stated.exists():
            return stated
        return next((self.root / DTB_DIRECTORY).rglob(stated.name), stated)

    def configured_dtb_name(self) -> str | None:
        fdtfile = self._setting("fdtfile")
        if fdtfile is None or is_earlier_result(self._file_named_by(fdtfile)):
            return None
        return Path(fdtfile.value).name

    def dtb_directories(self) -> list[Path]:
        return [self.root / DTB_DIRECTORY]

    def _booting_release(self) -> str:
        release = kernels.current_release(self.root, self.root / "boot")
        if release:
            return release
        # During an upgrade, the link to the kernel dangles until the new package is configured.
        directory = self.root / DTB_DIRECTORY
        if directory.name.startswith("dtb-"):
            return directory.name.removeprefix("dtb-")
        # On FAT, installing a kernel deletes the config files of all others.
        candidates = kernels.releases_in(self.root, "boot/config-{}")
        return modules.least_ready(self.root, candidates or kernels.installed(self.root))

    def targets(self) -> list[DtbTarget]:
        # The copies in /usr/lib/linux-image-RELEASE never boot here.
        directory = self.root / DTB_DIRECTORY
        paths = ownership.without_users_copies(self.root, directory, directory.rglob(self.dtb_name))
        return [DtbTarget(DtbFile(path, None), self._booting_release()) for path in paths]

    def _check_loads_a_target(self, targets: Sequence[DtbTarget]) -> None:
        """Refuse if fdtdir=, or a path in fdtfile=, leads to another file of the DTB's name."""
        fdtdir, fdtfile = self._setting("fdtdir"), self._setting("fdtfile")
        name = fdtfile.value if fdtfile else self.dtb_name
        # Each pair is a line and the file that it leads to. A script tries them in this order.
        places = []
        if fdtdir:
            top = "boot" if self.root.has_boot_partition() else ""
            places.append((fdtdir, self.root / f"{top}/{fdtdir.value}/{name}"))
        if fdtfile:
            places.append((fdtfile, self.root / f"{DTB_DIRECTORY}/{name}"))

        for line, file in places:
            if file in [self.root / target.path for target in targets]:
                return
            if file.is_file():
                path = self.root.as_on_the_board(file)
                raise Refused(f"{line} loads {path}, which is not the kernel's own DTB.\nTo put "
                              f"the panel in that file, use --boot file --dtb {path}")

    def after_boot_script(self, board: Board, tree: Tree) -> Tree:
        return with_moved_pins(tree, PinNames(board, tree), self._setting)

    def booting_files(self, targets: Sequence[DtbTarget]) -> list[DtbTarget]:
        fdtfile = self._setting("fdtfile")
        if fdtfile and Path(fdtfile.value).name != self.dtb_name:
            # Some boot scripts have no default, so the line must not simply go.
            original = self.dtb_name
            if targets:
                original = str(targets[0].path.relative_to(self.root / DTB_DIRECTORY))
            repair = f"Change that line to fdtfile={original}"
            raise self.refuse_other_dtb(self._file_named_by(fdtfile), fdtfile, repair)
        self._check_loads_a_target(targets)
        return list(targets)

    def _kernel_overlay(self, word: str) -> Path | None:
        """Return the file for one word of overlays=."""
        prefix = self._setting("overlay_prefix")
        # DietPi allows several prefixes. Without one, the boot script has its own default.
        prefixes = prefix.value.split() if prefix else ["*"]
        names = [f"{start}-{word}.dtbo" for start in prefixes] + [f"{word}.dtbo"]
        for name in names:
            for file in sorted((self.root / DTB_DIRECTORY).rglob(name)):
                return file
        return None

    def overlays(self) -> list[Cause]:
        causes = []
        line = self._setting("overlays")
        if line:
            for word in line.value.split():
                file = self._kernel_overlay(word)
                if file:
                    causes.append(overlay_cause(file, word, line))
        line = self._setting("user_overlays")
        if line:
            for word in line.value.split():
                file = self.root / f"boot/overlay-user/{word}.dtbo"
                causes.append(overlay_cause(file, word, line))
        return causes + ti_overlays(self.root)
