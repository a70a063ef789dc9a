# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi. Its firmware builds the tree, so the panel is an overlay and a line for it."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ... import Refused
from ...boards.board import Board
from ...boards.detect import BOARDS, identify_board
from ...devicetree.tree import Tree
from ...request import Request
from .. import dtb_files, files, kernels, modules, ownership, record
from ..kernels import UBUNTU_DTBS
from ..pi import checks, models, our_line
from ..pi.boot_files import BootFiles, find_boot_files
from ..pi.config_txt import Applies, ConfigTxt, firmware_directory
from ..pi.firmware import is_our_line
from ..pi.models import Model
from ..pi.overlay_file import FILE_NAME, OverlayFile, OverlayTarget, compiled_overlay
from ..root import Root
from ..target import Outcome
from .base import BootSystem
from .extlinux import Extlinux
from .grub import Grub

# Raspberry Pi OS installs several flavours of kernel, and copies the newest of each to this name.
FLAVOUR_OF_IMAGE = {"kernel7l.img": "v7l", "kernel8.img": "v8", "kernel8_rt.img": "v8-rt",
                    "kernel_2712.img": "2712"}
FLAVOURS_OF_64_BITS = ("v8", "v8-rt", "v8-16k", "2712")
# Ubuntu's flash-kernel copies a kernel's overlays to one of these, and later renames the copies.
UBUNTU_COPIES = ("overlays", "new/overlays", "current/overlays", "old/overlays")
# An ELF file's magic number, and the byte that says that it has 32 bits.
ELF_32_BITS = b"\x7fELF\x01"


def has_flavour(release: str, flavour: str) -> bool:
    """Return whether a release, such as 6.12.25+rpt-rpi-v8 or 6.1.21-v8+, is of a flavour."""
    return release.rstrip("+").endswith(f"-{flavour}")


class RaspberryPi(BootSystem):
    name = "raspberrypi"
    sign = "a Raspberry Pi 4 or 5 with config.txt in /boot or /boot/firmware"

    @cached_property
    def _shown_tree(self) -> Tree | None:
        """The tree that tells which board this is: the one given to --dtb, or the running one."""
        given = self.request.dtb
        if given and "dtb" in self.request.named and given.is_file():
            return dtb_files.original_tree(given)
        return self.running_tree

    @cached_property
    def _model(self) -> Model | None:
        tree = self.running_tree or self._shown_tree
        if tree:
            if not identify_board(tree, self.request.board).is_raspberry_pi:
                return None
            model = models.model_of_tree(tree)
            if model:
                return model
        named = models.model_of_dtb_name(self.request.dtb.name) if self.request.dtb else None
        if named and (not self.request.board or named.fits_board(self.request.board)):
            return named
        if self.request.board is None:
            return None
        return models.DEFAULT_MODELS.get(self.request.board)

    @property
    def model(self) -> Model:
        assert self._model, "is_present() has checked this"
        return self._model

    @property
    def board(self) -> Board:
        return BOARDS[self.request.board or self.model.board]

    @property
    def directory(self) -> Path:
        directory = firmware_directory(self.root)
        assert directory, "is_present() has checked this"
        return directory

    def boot_files(self, tryboot: bool = False) -> BootFiles:
        config = ConfigTxt(self.root, self.directory, self.model, tryboot)
        return find_boot_files(config, self.model)

    def is_present(self) -> bool:
        if firmware_directory(self.root) is None or self._model is None:
            return False
        # U-Boot hands the firmware's tree on to the kernel, unless it loads one of its own.
        for menu in (Extlinux, Grub):
            entry = menu(self.root, self.request).default_entry()
            loads_dtb = entry.dtb or entry.dtb_directory
            if loads_dtb and re.search("u-?boot", self.boot_files().kernel.name):
                return False
        return True

    def completed_request(self) -> Request:
        board = self.board.name
        if self._shown_tree:
            board = identify_board(self._shown_tree, self.request.board).name
        # Away from the board, the DTB's name is what tells a Pi 400 or a CM5 from the others.
        dtb = Path(self.model.dtb) if self.request.dtb else None
        return replace(self.request, board=board, dtb=dtb)

    def _boots(self) -> list[BootFiles]:
        """Return the files of a normal boot, and those of a trial boot if they differ.

        Ubuntu puts an update in new/, tries it once with tryboot, and renames it to current/.
        """
        normal = self.boot_files()
        trial = self.boot_files(tryboot=True)
        if trial.kernel != normal.kernel and trial.kernel.is_file():
            return [normal, trial]
        return [normal]

    def _release_of(self, image: Path) -> str:
        if not image.is_file():
            raise Refused(f"{image} does not exist, and config.txt makes it the kernel of this "
                          "model. Check that --board is right.")
        release = kernels.release_of_image(self.root, image)
        if release:
            return release
        installed = kernels.installed(self.root)
        flavour = FLAVOUR_OF_IMAGE.get(image.name)
        of_flavour = [release for release in installed if flavour and has_flavour(release, flavour)]
        return kernels.newest(of_flavour) or modules.least_ready(self.root, installed)

    def _next_release(self, image: Path) -> str:
        """Return the release that decides about the overlay which boots with this kernel image.

        Before Ubuntu 25.10, flash-kernel overwrites the image with the newest kernel. It does so
        after our hook has run, and it never deletes an overlay.
        """
        release = self._release_of(image)
        newest = kernels.newest(kernels.releases_in(self.root, UBUNTU_DTBS))
        if newest and image == self.directory / "vmlinuz":
            return modules.least_ready(self.root, [release, newest])
        return release

    def booting_release(self) -> str:
        return self._release_of(self.boot_files().kernel)

    def _targets_for_ubuntu(self) -> list[OverlayTarget]:
        """Return each kernel's own overlay, which flash-kernel copies along with that kernel."""
        targets = []
        for release in kernels.releases_in(self.root, f"{UBUNTU_DTBS}/overlays"):
            directory = self.root / UBUNTU_DTBS.format(release)
            dtb = next(directory.rglob(self.model.dtb), None)
            if dtb:
                path = directory / "overlays" / FILE_NAME
                targets.append(OverlayTarget(self.root, path, release, self.board, dtb))
        return targets

    def targets(self) -> list[OverlayTarget]:
        by_path: dict[Path, OverlayTarget] = {}
        for boot in self._boots():
            path = boot.overlay_file(FILE_NAME)
            release = self._next_release(boot.kernel)
            if path in by_path:
                release = modules.least_ready(self.root, [release, by_path[path].release])
            by_path[path] = OverlayTarget(self.root, path, release, self.board, boot.dtb)
        return [*self._targets_for_ubuntu(), *by_path.values()]

    def check(self, outcomes: Sequence[Outcome]) -> list[str]:
        plans = {outcome.target.path: outcome.plan for outcome in outcomes}
        settings_file = our_line.settings_files(self.root, self.directory)[-1]
        notes = []
        for boot in self._boots():
            plan = plans[boot.overlay_file(FILE_NAME)]
            overlay = Tree(FILE_NAME, compiled_overlay(plan)) if plan else None
            notes += checks.check_boot(self.board, boot, overlay, str(settings_file))
        return list(dict.fromkeys(notes))

    def module_advice(self, release: str) -> str | None:
        is_32_bit_system = files.read(self.root / "bin/sh").startswith(ELF_32_BITS)
        is_64_bit_kernel = any(has_flavour(release, flavour) for flavour in FLAVOURS_OF_64_BITS)
        if not is_32_bit_system or not is_64_bit_kernel:
            return None
        problem = "This 32-bit system boots a 64-bit kernel, and cannot build modules for it."
        if self.model.is_pi5 or not (self.directory / "kernel7l.img").is_file():
            return f"{problem} There is no 32-bit kernel to use, so install the 64-bit system."
        return (f"{problem} To boot the 32-bit kernel, add the lines [all] and arm_64bit=0 to the "
                "end of config.txt, install linux-headers-rpi-v7l, and run "
                "sudo cmo-overlay --install")

    def _line_is_active(self) -> bool:
        for boot in self._boots():
            ours = [setting for setting in boot.config.settings if is_our_line(setting)]
            if not any(setting.applies == Applies.YES for setting in ours):
                return False
        return True

    def add_settings(self, is_update: bool) -> list[str]:
        config, *kept_by_updates = our_line.settings_files(self.root, self.directory)
        is_active = self._line_is_active()
        if is_update and any(map(our_line.is_mentioned, [config, *kept_by_updates])):
            if is_active:
                return []
            return [f"{our_line.OUR_LINE} is turned off in {config}, so the panel stays off. "
                    "To turn it on again, run sudo cmo-overlay --install"]

        for file in kept_by_updates:
            has_line = our_line.OUR_LINE in [line.text for line in self.root.lines(file)]
            if not is_active or not has_line:
                our_line.remove_from(file, even_if_turned_off=True)
                our_line.append_to(file)
        if not is_active:
            # A line under a filter that only sometimes applies would load the overlay twice.
            our_line.remove_from(config, even_if_turned_off=True)
            our_line.append_to(config)
        return []

    @classmethod
    def remove_settings(cls, root: Root, is_for_good: bool) -> None:
        directory = firmware_directory(root)
        if directory:
            for file in our_line.settings_files(root, directory):
                our_line.remove_from(file, even_if_turned_off=is_for_good)

    @classmethod
    def find_added_files(cls, root: Root, ours: Collection[Path]) -> list[OverlayFile]:
        directory = firmware_directory(root)
        if directory is None:
            return []
        # With a prefix that is not a directory, the file's name starts with the prefix.
        paths = {path for path in ours if path.name.endswith(FILE_NAME)}
        if not record.is_complete(root):
            paths.add(directory / "overlays" / FILE_NAME)
        for release in kernels.releases_in(root, UBUNTU_DTBS):
            paths.add(root / f"{UBUNTU_DTBS.format(release)}/overlays" / FILE_NAME)
            paths.update(directory / copies / FILE_NAME for copies in UBUNTU_COPIES)
        return [OverlayFile(path, path.is_relative_to(directory)) for path in sorted(paths)
                if ownership.owns_overlay(root, path)]
