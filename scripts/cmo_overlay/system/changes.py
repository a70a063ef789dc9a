# SPDX-License-Identifier: GPL-2.0-only
"""Write the panel into the files that should have it, and restore all others.

The order of the steps is such that the board boots wherever they stop: every DTB is an original,
or has the panel and belongs to a kernel that has the module.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .. import Refused
from . import dtb_files, files, record, unrecorded
from .boot.base import BootSystem
from .boot.detect import BOOT_SYSTEMS
from .boot.flash_kernel import remove_previous_copy
from .root import Root
from .target import ChangedFile, Outcome

# This exists while the running kernel's files differ from those that it booted with, and holds
# their earlier state. cmo-doctor looks for it.
REBOOT_MARKER = "run/panel-cmo/booted"
# This exists from before a change until the boot system's commands have run.
UNFINISHED_MARKER = "var/lib/panel-cmo/unfinished"


def our_paths(root: Root) -> set[Path]:
    """Return the paths of the DTBs and overlays that --install has written, in any release."""
    if record.is_complete(root):
        return record.read(root)
    return record.read(root) | unrecorded.find(root)


def changed_files(root: Root, ours: set[Path]) -> list[ChangedFile]:
    """Return every file that may be restored. No other code finds files to restore or delete."""
    found: list[ChangedFile] = []
    for kind in BOOT_SYSTEMS:
        found += kind.find_added_files(root, ours)
    dtbs = {path for path in ours if path.suffix != ".dtbo"}
    return [*dtb_files.find_changed(root, dtbs), *found]


def state_of(found: Sequence[ChangedFile]) -> dict[Path, str]:
    """Return a checksum of each file that has the panel."""
    return {file.path: hashlib.sha256(files.read(file.path)).hexdigest()
            for file in found if file.has_panel()}


def state_for_running_kernel(found: Sequence[ChangedFile], state: dict[Path, str]) -> bytes:
    """Return the part of a state that matters to the running kernel."""
    release = os.uname().release
    checksums = {state[file.path] for file in found
                 if file.path in state and file.may_boot_with(release)}
    return " ".join(["state", *sorted(checksums)]).encode()


def update_reboot_marker(root: Root, before: bytes, after: bytes) -> None:
    marker = root / REBOOT_MARKER
    if not root.is_live or after == before:
        return
    if not marker.exists():
        files.write(marker, before)
    elif files.read(marker) == after:
        files.remove(marker)


def write_files(root: Root, outcomes: Sequence[Outcome]) -> set[Path]:
    """Give each outcome's file the panel if it can have it. Return the paths that changed."""
    ours = our_paths(root)
    found = changed_files(root, ours)
    before = state_of(found)
    running_before = state_for_running_kernel(found, before)

    wanted = {outcome.target.path for outcome in outcomes if outcome.gets_panel}
    # Restoring comes first, because it frees space.
    for file in found:
        if file.path not in wanted:
            file.restore()
            remove_previous_copy(root, file.path)
    dtb_files.remove_orphaned_backups(root, ours)
    # The record comes before the files, so that an interrupted run leaves none that it lacks.
    record.write(root, wanted)
    for outcome in outcomes:
        if outcome.plan and outcome.gets_panel:
            outcome.target.install(outcome.plan)

    found = changed_files(root, wanted)
    after = state_of(found)
    update_reboot_marker(root, running_before, state_for_running_kernel(found, after))
    return {path for path in {*before, *after} if before.get(path) != after.get(path)}


def remove_settings(root: Root, is_for_good: bool, except_for: BootSystem | None = None) -> None:
    for kind in BOOT_SYSTEMS:
        if not isinstance(except_for, kind):
            kind.remove_settings(root, is_for_good)


def run_command(command: Path) -> None:
    # Standard output may be debconf's, so the command's output goes to standard error.
    result = subprocess.run([command], stdin=subprocess.DEVNULL, stdout=sys.__stderr__)
    if result.returncode:
        raise Refused(f"{command} failed with exit status {result.returncode}, so the board may "
                      "still boot as before. Fix the problem that it reports, and try again.")


class Commands:
    """The boot system's commands, such as flash-kernel, which must follow a change.

    Create this before the change. If the run is interrupted, the next one finds the marker and
    runs the commands although no file changes.
    """

    def __init__(self, root: Root, commands: Sequence[Path]) -> None:
        self.root = root
        self.commands = commands
        self.marker = root / UNFINISHED_MARKER
        self.were_left_undone = self.marker.exists()
        if commands and root.is_live:
            # A full disk must not keep the originals from being restored.
            with suppress(OSError):
                files.write(self.marker, b"")

    def finish(self, is_needed: bool) -> list[str]:
        """Run the commands if they are needed. Return notes for the user."""
        if not self.root.is_live:
            return [f"{command.name} can only run on the board. Its copies in /boot are changed. "
                    "If it also appends the DTB to the kernel or writes it to flash memory, the "
                    f"change takes effect after you run sudo {command.name} there."
                    for command in self.commands if is_needed]
        if is_needed or self.were_left_undone:
            for command in self.commands:
                run_command(command)
        files.remove(self.marker)
        files.remove_empty_directories(self.marker.parent, top=self.marker.parent)
        return []
