# SPDX-License-Identifier: GPL-2.0-only
"""What extlinux.conf and grub.cfg have in common: a menu entry names the kernel and the DTB."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ... import Refused
from .. import dtb_files, kernels, modules, ownership
from ..dtb_files import DtbFile, DtbTarget
from ..root import Line
from .base import USE_BOOT_FILE
from .flash_kernel import flash_kernel_command
from .replaced_dtb import ReplacedDtbSystem, is_earlier_result, lasting_name


@dataclass(frozen=True)
class Loaded:
    """A file or a directory that a line of a menu entry names."""

    path: Path
    line: Line
    # The last part of the path as the line has it, which may be the name of a link.
    name: str


@dataclass(frozen=True)
class MenuEntry:
    kernel: Loaded | None = None
    dtb: Loaded | None = None
    # With a directory, the bootloader itself knows the name of the board's DTB.
    dtb_directory: Loaded | None = None
    overlays: tuple[Loaded, ...] = ()


class MenuEntrySystem(ReplacedDtbSystem):
    @abstractmethod
    def default_entry(self) -> MenuEntry:
        """Return the entry that boots when nobody presses a key."""

    @abstractmethod
    def refuse_firmware_tree(self) -> Refused:
        """Return the error for an entry that loads no DTB."""

    def repair_of_earlier_result(self, line: Line) -> str:
        """Return how to undo the line that release 1.2 had the user add."""
        return "Change that line so that it loads the board's original DTB again."

    def partition_root(self, kernel: str | None) -> str:
        """Return where the partition is mounted at which the menu's absolute paths start."""
        if self.root.has_boot_partition():
            return "boot"
        # An image from Yocto or a vendor may have a boot partition that fstab does not list.
        if kernel and not self.root.has(kernel) and self.root.has(f"boot/{kernel}"):
            return "boot"
        return ""

    def configured_dtb_name(self) -> str | None:
        dtb = self.default_entry().dtb
        if dtb is None or is_earlier_result(dtb.path):
            return None
        name = lasting_name(dtb.name, dtb.path)
        if any(release in name for release in kernels.installed(self.root)):
            # This is one kernel's copy. The next kernel's will have another name.
            return None
        return name

    def dtb_directories(self) -> list[Path]:
        directories = super().dtb_directories()
        named = self.default_entry().dtb_directory
        # A search from / would cover the whole system.
        if named and named.path != self.root.path:
            directories.append(named.path)
        return directories

    def _is_wanted_dtb(self, name: str, path: Path, packaged: Sequence[DtbFile]) -> bool:
        """Return whether a file is the DTB asked for, by its name or as a copy of that DTB."""
        if not path.is_file():
            return False
        if self.dtb_name in (name, path.name):
            return True
        original = DtbFile(path, None, packaged).original
        return original is not None and any(file.original == original for file in packaged)

    def files_of_entry(self, entry: MenuEntry, packaged: Sequence[DtbFile]) -> list[Path]:
        """Return the files that the entry may load and that are the DTB asked for."""
        if entry.dtb:
            if self._is_wanted_dtb(entry.dtb.name, entry.dtb.path, packaged):
                return [entry.dtb.path]
            return []
        if entry.dtb_directory:
            # U-Boot's name for the DTB may start with the vendor's directory.
            directory = entry.dtb_directory.path
            matches = [directory / self.dtb_name, *directory.glob(f"*/{self.dtb_name}")]
            return ownership.without_users_copies(self.root, directory, matches)
        return []

    def _release_for(self, entry: MenuEntry, file: DtbFile) -> str:
        """Return the kernel that the entry boots with this file."""
        if entry.kernel:
            release = kernels.release_of_image(self.root, entry.kernel.path)
            if release:
                return release
        return file.release or modules.least_ready(self.root, kernels.installed(self.root))

    def targets(self) -> list[DtbTarget]:
        entry = self.default_entry()
        packaged = dtb_files.in_kernel_directories(self.root, self.dtb_name)
        by_path = {file.path: file for file in packaged}
        booting = {}
        for path in self.files_of_entry(entry, packaged):
            file = by_path.get(path) or DtbFile(path, None, packaged)
            booting[path] = DtbTarget(file, self._release_for(entry, file))

        # A key that is assigned again keeps its place, so copies stay before their sources.
        targets = {path: target for path, target in booting.items() if path not in by_path}
        for target in self.targets_for(packaged):
            targets[target.path] = booting.get(target.path, target)
        return list(targets.values())

    def booting_files(self, targets: Sequence[DtbTarget]) -> list[DtbTarget]:
        entry = self.default_entry()
        packaged = dtb_files.in_kernel_directories(self.root, self.dtb_name)
        paths = self.files_of_entry(entry, packaged)
        if paths:
            return [target for target in targets if target.path in paths]
        if entry.dtb:
            repair = self.repair_of_earlier_result(entry.dtb.line)
            raise self.refuse_other_dtb(entry.dtb.path, entry.dtb.line, repair)
        if entry.dtb_directory:
            raise Refused(f"{entry.dtb_directory.line} loads the DTB from "
                          f"{entry.dtb_directory.path}, which has no {self.dtb_name}. Check the "
                          f"name in --dtb.\n{USE_BOOT_FILE}")
        raise self.refuse_firmware_tree()

    def commands_after_change(self) -> list[Path]:
        # The DTB that the entry names may be flash-kernel's copy.
        return flash_kernel_command(self.root)
