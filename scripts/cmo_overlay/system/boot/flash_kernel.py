# SPDX-License-Identifier: GPL-2.0-only
"""Debian's flash-kernel, which copies the kernel's DTB to where the board's bootloader looks."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ... import Refused
from .. import dtb_files, files, ownership
from ..dtb_files import DtbTarget
from ..root import Root
from .base import DEBIAN_DTBS, USE_BOOT_FILE, ManualSteps
from .replaced_dtb import ReplacedDtbSystem, is_earlier_result

PROGRAM = "usr/sbin/flash-kernel"
# flash-kernel prefers a DTB in this directory to that of any kernel.
OVERRIDE_DIRECTORY = "etc/flash-kernel/dtbs"
COPIES = "boot/dtbs"
# It points this link at its copy for the newest kernel.
CURRENT_COPY = "boot/dtb"


def flash_kernel_command(root: Root) -> list[Path]:
    """Return flash-kernel, if it is installed and handles this board's DTB.

    On some boards it also appends the DTB to the kernel, or writes it to flash memory. Changing
    its copy in /boot is then not enough.
    """
    if root.has(PROGRAM) and (root / CURRENT_COPY).is_file():
        return [root / PROGRAM]
    return []


def remove_previous_copy(root: Root, dtb: Path) -> None:
    """Remove the .bak file that flash-kernel makes when it overwrites its copy of our DTB."""
    previous = dtb.with_name(f"{dtb.name}.bak")
    is_its_copy = root.has(PROGRAM) and dtb.is_relative_to(root / COPIES)
    if is_its_copy and not previous.is_symlink() and ownership.has_cmo_panel(previous):
        files.remove(previous)


class FlashKernel(ReplacedDtbSystem):
    name = "flash-kernel"
    sign = f"/{PROGRAM}"
    manual_steps = ManualSteps(DEBIAN_DTBS, ("sudo flash-kernel",))

    def is_present(self) -> bool:
        return self.root.has(PROGRAM)

    def configured_dtb_name(self) -> str | None:
        copy = self.root / CURRENT_COPY
        return copy.name if copy.is_file() and copy.suffix == ".dtb" else None

    def _check_no_override(self) -> None:
        for file in (self.root / OVERRIDE_DIRECTORY).rglob(self.dtb_name):
            problem = f"flash-kernel uses {file} instead of each kernel's own DTB."
            if is_earlier_result(file):
                raise Refused(f"{problem} It is from an earlier cmo-overlay.\nRemove that file, "
                              "and run sudo flash-kernel.")
            raise Refused(f"{problem}\nTo put the panel in that file, use --boot file --dtb "
                          f"{self.root.as_on_the_board(file)}")

    def booting_files(self, targets: Sequence[DtbTarget]) -> list[DtbTarget]:
        self._check_no_override()
        copy = self.root / CURRENT_COPY
        if not copy.is_file():
            raise Refused(f"flash-kernel has installed no DTB as {copy}, so the kernel gets the "
                          f"bootloader's own device tree.\n{USE_BOOT_FILE}")
        if copy.name != self.dtb_name:
            raise Refused(f"flash-kernel installs {copy.name}, not {self.dtb_name}.\n"
                          f"Use --dtb {copy.name}.")
        return [target for target in targets if target.path == copy]

    def targets(self) -> list[DtbTarget]:
        found = dtb_files.in_kernel_directories(self.root, self.dtb_name)
        targets = self.targets_for(found)
        # flash-kernel overwrites its copy at each run, so only the package's file counts.
        packaged = {}
        for file in reversed(found):
            packaged[file.release] = file.original
        for target in targets:
            target.original = packaged[target.release] or target.original
        return targets

    def commands_after_change(self) -> list[Path]:
        return flash_kernel_command(self.root)
