# SPDX-License-Identifier: GPL-2.0-only
"""--boot file: the user states which DTB file boots, as with a hand-written boot.scr."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import Refused
from ...devicetree.tree import Tree
from ...request import Request
from .. import dtb_files, kernels, modules
from ..conflicts import Cause
from ..dtb_files import DtbFile, DtbTarget
from . import flash_kernel
from .armbian import ti_overlays
from .raspberry_pi import RaspberryPi
from .replaced_dtb import ReplacedDtbSystem


class NamedFile(ReplacedDtbSystem):
    name = "file"

    def is_present(self) -> bool:
        return self.request.boot == self.name

    def completed_request(self) -> Request:
        given = self.request.dtb
        if given is None:
            raise Refused("--boot file needs the path of the DTB that boots. Add --dtb FILE.")

        # With --root, the path may be as the PC sees it or as the board does.
        # Links stay in it, because one such as /boot/dtb points elsewhere after an update.
        if "dtb" in self.request.named:
            for path in (Path(os.path.abspath(given)), given.resolve()):
                if path.is_relative_to(self.root.path):
                    given = self.root.as_on_the_board(path)
                    break
        if not given.is_absolute() or not (self.root / str(given)).is_file():
            raise Refused(f"--boot file: {self.request.dtb} is not a file in {self.root.path}. "
                          "Use --dtb with the full path of the DTB that boots.")
        return replace(self.request, dtb=given)

    def _releases_of_images_in(self, directory: Path) -> list[str]:
        """Return the releases of a directory's kernel images, or none unless all can be read."""
        releases = []
        for name in kernels.CURRENT_IMAGES:
            image = directory / name
            if not (self.root / image).is_file():
                continue
            release = kernels.release_of_image(self.root, image)
            if release is None:
                return []
            releases.append(release)
        return releases

    def _release_for(self, file: Path) -> str:
        """Return the kernel that decides whether the file can have the panel."""
        pi = RaspberryPi(self.root, replace(self.request, dtb=Path(file.name), named=frozenset()))
        if pi.is_present() and file.is_relative_to(pi.directory):
            return pi.booting_release()
        for directory in (file.parent, self.root / "boot"):
            releases = self._releases_of_images_in(directory)
            if releases:
                # It is not known which of these images the boot script loads.
                return modules.least_ready(self.root, releases)
        for directory, release in kernels.dtb_directories(self.root).items():
            if file.is_relative_to(directory):
                return release
        return modules.least_ready(self.root, kernels.installed(self.root))

    def targets(self) -> list[DtbTarget]:
        file = self.root / str(self.request.dtb)
        if not file.is_file():
            raise Refused(f"{file} no longer exists. Name the DTB that boots with --dtb.")
        if self._is_flash_kernels_source():
            return self._targets_with_flash_kernel(DtbFile(file, None))
        return [DtbTarget(DtbFile(file, None), self._release_for(file))]

    def _is_flash_kernels_source(self) -> bool:
        file = self.root / str(self.request.dtb)
        return file.is_relative_to(self.root / flash_kernel.OVERRIDE_DIRECTORY)

    def _targets_with_flash_kernel(self, source: DtbFile) -> list[DtbTarget]:
        """Return the copies that flash-kernel has made of the file, and then the file."""
        targets = []
        for copy in dtb_files.in_kernel_directories(self.root, self.dtb_name):
            if copy.release and copy.path.is_relative_to(self.root / "boot"):
                copy.original = source.original
                targets.append(DtbTarget(copy, copy.release))
        # flash-kernel copies the file for the newest kernel whenever it runs.
        release = modules.least_ready(self.root, kernels.installed(self.root)[-1:])
        return [*targets, DtbTarget(source, release)]

    def booting_files(self, targets: Sequence[DtbTarget]) -> list[DtbTarget]:
        return list(targets)

    def check_boot_method(self) -> None:
        """The user's statement holds for any bootloader."""

    def check_against_running_tree(self, target: DtbTarget, original: Tree) -> None:
        # The board may be about to boot with this file for the first time, so it can differ.
        self.check_no_panel_was_added(target, original)

    def overlays(self) -> list[Cause]:
        return ti_overlays(self.root)

    def commands_after_change(self) -> list[Path]:
        if self._is_flash_kernels_source():
            return flash_kernel.flash_kernel_command(self.root)
        return []
