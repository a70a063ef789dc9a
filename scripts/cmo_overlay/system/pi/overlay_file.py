# SPDX-License-Identifier: GPL-2.0-only
"""The panel's overlay, as a file that the firmware loads."""

from __future__ import annotations

from pathlib import Path

from ... import Refused
from ...boards.board import Board
from ...connector.plan import Plan
from ...connector.steps import fit
from ...devicetree import overlay_source
from ...devicetree.overlay import compile_source
from ...request import Request
from .. import dtb_files, files, ownership
from ..root import Root
from ..target import ChangedFile, Target
from .our_line import OVERLAY_NAME

FILE_NAME = f"{OVERLAY_NAME}.dtbo"


def compiled_overlay(plan: Plan) -> bytes:
    return compile_source(overlay_source.write(plan.edits))


class OverlayFile(ChangedFile):
    def __init__(self, path: Path, is_in_boot_partition: bool) -> None:
        self.path = path
        self.is_in_boot_partition = is_in_boot_partition

    def has_panel(self) -> bool:
        return self.path.is_file()

    def may_boot_with(self, release: str) -> bool:
        return self.is_in_boot_partition

    def restore(self) -> None:
        files.remove(self.path)


class OverlayTarget(Target):
    # The firmware skips a dtoverlay= line whose file is missing, so the line can stay.
    without_panel = "gets no overlay"

    def __init__(self, root: Root, path: Path, release: str, board: Board, dtb: Path) -> None:
        self.root = root
        self.path = path
        self.release = release
        self.board = board
        self.dtb = dtb

    def plan(self, request: Request) -> Plan:
        if self.path.exists() and not ownership.owns_overlay(self.root, self.path):
            raise Refused(f"{self.path} exists, and --install did not write it.\n"
                          "Give that file another name.")
        # An overlay that goes by labels alone suits every kernel's DTB, so the DTB is used only
        # where an option needs it.
        tree = dtb_files.original_tree(self.dtb) if request.needs_dtb else None
        plan = fit(request, self.board, tree, as_one_overlay=True)
        obstacle = overlay_source.find_obstacle(plan.edits)
        if obstacle:
            raise Refused("a Raspberry Pi needs an overlay, and this change cannot be one: "
                          f"{obstacle}.\nLeave out the option that removes something, or change "
                          "the overlay that you use with --with.")
        return plan

    def install(self, plan: Plan) -> None:
        files.write(self.path, compiled_overlay(plan))
