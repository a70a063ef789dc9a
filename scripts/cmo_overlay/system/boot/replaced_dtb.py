# SPDX-License-Identifier: GPL-2.0-only
"""What the systems have in common whose bootloader loads a DTB from a file."""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import Refused
from ...boards.board import Board
from ...boards.detect import BOARDS, identify_board
from ...devicetree import overlay
from ...devicetree.tree import Tree
from ...request import Request
from .. import conflicts, dtb_files, kernels, running
from ..conflicts import Cause
from ..dtb_files import DtbFile, DtbTarget
from ..root import Line
from ..target import Outcome
from .base import USE_BOOT_FILE, BootSystem


def is_earlier_result(file: Path) -> bool:
    """Return whether a DTB is one that the instructions of release 1.2 had the user put there."""
    if not file.exists():
        return file.name.startswith("cmo-panel")
    return dtb_files.is_replaced(file) and not dtb_files.backup_of(file).exists()


def lasting_name(name: str, real_file: Path) -> str:
    """Return the name of a DTB, or of a link to one, that the next kernel will have too.

    flash-kernel's /boot/dtb links to the board's name. Yocto links that name to a versioned file.
    """
    return name if name.endswith(".dtb") else real_file.name


def overlay_cause(file: Path, word: str, line: Line, then: str = "") -> Cause:
    """Describe an overlay that one word of a line turns on."""
    return Cause(f"the overlay {file}", f"remove {word} from {line}{then}", file)


class ReplacedDtbSystem(BootSystem):
    """A system on which the panel goes into the board's DTB, under that file's own name."""

    @abstractmethod
    def booting_files(self, targets: Sequence[DtbTarget]) -> list[DtbTarget]:
        """Return the targets that the next boot may load. Raise Refused if it loads another."""

    def overlays(self) -> list[Cause]:
        """Return the overlays that the bootloader applies, in order."""
        return []

    def after_boot_script(self, board: Board, tree: Tree) -> Tree:
        """Return a tree to which an overlay was applied, with the boot script's own changes."""
        return tree

    def configured_dtb_name(self) -> str | None:
        """Return the name of the DTB, if a boot setting states it."""
        return None

    def dtb_directories(self) -> list[Path]:
        """Return the directories in which to look for the running board's DTB."""
        return list(kernels.dtb_directories(self.root))

    @property
    def dtb_name(self) -> str:
        if self.request.dtb is None:
            raise Refused("the saved configuration names no DTB.\nRun sudo cmo-overlay --install")
        return self.request.dtb.name

    def targets(self) -> list[DtbTarget]:
        return self.targets_for(dtb_files.in_kernel_directories(self.root, self.dtb_name))

    def targets_for(self, found: Sequence[DtbFile]) -> list[DtbTarget]:
        """Return a target for each kernel's DTB. Copies come first, so that a retry knows them."""
        return [DtbTarget(file, file.release) for file in reversed(found)
                if file.release]

    def completed_request(self) -> Request:
        given = self.request.dtb
        if given is None:
            name = self.configured_dtb_name() or self._name_of_running_dtb()
            return replace(self.request, dtb=Path(name))
        if "dtb" not in self.request.named or not given.is_file():
            return replace(self.request, dtb=Path(given.name))

        completed = replace(self.request, dtb=Path(lasting_name(given.name, given.resolve())))
        type(self)(self.root, completed)._check_is_installed(dtb_files.original_tree(given))
        return completed

    def _name_of_running_dtb(self) -> str:
        booted = self.running_tree
        if booted is None:
            if self.request.board and BOARDS[self.request.board].is_raspberry_pi:
                raise Refused(f"there is no config.txt in {self.root / 'boot'} or "
                              f"{self.root / 'boot/firmware'}. Mount the boot partition there.")
            raise Refused("the board is not known. Name its DTB with --dtb, or a Raspberry Pi "
                          "with --board.")
        trees = running.trees_of_same_board(booted, self.dtb_directories())
        names = sorted({tree.source.resolve().name for tree in trees})
        if not names:
            raise Refused("no installed kernel has a DTB for this board, so the running one comes "
                          f"from the firmware, a FIT image or another file.\n{USE_BOOT_FILE}")
        if len(names) > 1:
            raise Refused(f"{' and '.join(names)} all describe the {booted.string('/', 'model')}. "
                          "Name the one that boots with --dtb.")
        return names[0]

    def _check_is_installed(self, given: Tree) -> None:
        """Refuse a --dtb file with changes that --install would silently leave out."""
        originals = [target.original for target in self.targets()]
        if given.has_cmo_panel() or not originals or None in originals:
            return
        for original in filter(None, originals):
            if Tree(given.source, original).nodes == given.nodes:
                return
        raise Refused(f"--dtb {given.source} differs from every installed {self.dtb_name}, and "
                      "--install changes the installed files. Name one of those, and put your own "
                      f"changes in an overlay for --with.\n{USE_BOOT_FILE}")

    def refuse_other_dtb(self, file: Path, line: Line, repair: str) -> Refused:
        """Return the error for a line that loads another DTB than the one asked for."""
        if is_earlier_result(file):
            return Refused(f"{line} loads a DTB from an earlier cmo-overlay, which would hide the "
                           f"result of --install.\n{repair}")
        if file.is_file():
            return Refused(f"{line} loads {file.name}, not {self.dtb_name}.\n"
                           f"Use --dtb {file.name}.")
        return Refused(f"{line} loads {file}, which does not exist.\n{USE_BOOT_FILE}")

    def check_boot_method(self) -> None:
        """Refuse if the running system shows that it was not booted in this way."""
        if running.booted_by_uefi(self.root):
            raise Refused(f"this system was booted by UEFI, so --boot {self.name} has no effect "
                          "on its device tree. Use --no-boot to detect how it boots.")

    def check(self, outcomes: Sequence[Outcome]) -> list[str]:
        self.check_boot_method()
        targets = [outcome.target for outcome in outcomes if isinstance(outcome.target, DtbTarget)]
        booting = self.booting_files(targets)
        if not booting:
            raise Refused(f"no installed kernel boots with a file named {self.dtb_name}.\n"
                          f"{USE_BOOT_FILE}")
        plans = {outcome.target: outcome.plan for outcome in outcomes}
        for target in booting:
            original = target.original_tree()
            plan = plans[target]
            # Without a plan, an overlay that adds the connector is often the explanation.
            self._check_overlays(plan.tree if plan else original)
            self.check_against_running_tree(target, original)
        return []

    def _check_overlays(self, tree: Tree) -> None:
        board = identify_board(tree, self.request.board)
        for cause in self.overlays():
            # The bootloader skips an overlay whose file is missing.
            if cause.overlay_file is None or not cause.overlay_file.is_file():
                continue
            conflicts.check_has_no_cmo_panel(cause)
            try:
                after = overlay.apply(tree, Tree(cause.overlay_file))
            except Refused as error:
                raise Refused(f"{cause.name} does not apply to {tree.source}, so its effect on "
                              f"the panel cannot be checked: {error}\nRepair the overlay, or "
                              f"{cause.removal}.") from None
            after = self.after_boot_script(board, after)
            conflicts.check_panel_survives(board, tree, after, cause)
            tree = after

    def check_against_running_tree(self, target: DtbTarget, original: Tree) -> None:
        """Refuse if the running tree shows something that the boot settings do not."""
        booted = self.running_tree
        if booted is None:
            return
        if original.string("/", "compatible") not in booted.strings("/", "compatible") and (
                booted.string("/", "compatible") not in original.strings("/", "compatible")):
            raise Refused(f"{target.path} is for {original.string('/', 'compatible')}, but the "
                          f"board runs as {booted.string('/', 'compatible')}. Name the DTB that "
                          f"it runs with in --dtb.\n{USE_BOOT_FILE}")
        self.check_no_panel_was_added(target, original)

    def check_no_panel_was_added(self, target: DtbTarget, original: Tree) -> None:
        booted = self.running_tree
        if booted is None or self.request.with_ or target.release != os.uname().release:
            return
        added = running.lvds_panels(booted) - running.lvds_panels(original)
        if added:
            raise Refused(f"the bootloader has added {min(added)} to {target.path.name}, and "
                          "would do so again.\nRemove that overlay from the boot settings, and "
                          "name it with --with.")
