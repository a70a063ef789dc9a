# SPDX-License-Identifier: GPL-2.0-only
"""Find the files of an installation that has no complete record, such as one by release 1.4.0."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from .. import Refused
from . import files, kernels, ownership, saved
from .boot.armbian import DTB_DIRECTORY
from .boot.detect import find_boot_system
from .dtb_files import BACKUP_SUFFIX, DtbTarget, backup_of
from .root import Root


def with_backup(backups: list[Path]) -> list[Path]:
    """Return the DTBs that these backups belong to. The DTBs need not exist."""
    return [backup.with_name(backup.name.removesuffix(BACKUP_SUFFIX)) for backup in backups
            if backup.name != BACKUP_SUFFIX]


def is_renamed_copy(file: Path) -> bool:
    """Return whether a file's backup is the same as another DTB beside it."""
    original = files.read(backup_of(file))
    return any(other != file and files.read(other) == original
               for other in file.parent.glob("*.dtb"))


def find_without_configuration(root: Root) -> set[Path]:
    """Return the DTBs that have a backup and are in a place from which a board boots."""
    found = []
    if root.has(saved.PATH):
        # The configuration is damaged, but it shows that something is installed.
        found = with_backup(list((root / "boot").glob(f"*{BACKUP_SUFFIX}")))
    # The copies of these in /boot are found later, by their name.
    packaged = [directory for directory in ownership.directories_of_kernels(root)
                if not directory.is_relative_to(root / "boot")]
    for directory in (*packaged, root / DTB_DIRECTORY):
        for name in {file.name for file in with_backup(list(directory.rglob(f"*{BACKUP_SUFFIX}")))}:
            found += ownership.without_users_copies(root, directory, directory.rglob(name))
    return {file for file in found
            if backup_of(file).is_file() and ownership.has_cmo_panel(file)
            and not is_renamed_copy(file)}


def find_left_by_removed_kernels(root: Root, name: str) -> set[Path]:
    """Return the DTBs of this name that have gone, and have left their backup behind."""
    found = []
    for directory in kernels.dtb_directories(root):
        found += with_backup(list(directory.rglob(name + BACKUP_SUFFIX)))
    return {file for file in found if not file.exists()}


def find_namesakes_for_other_kernels(root: Root, file: Path) -> set[Path]:
    """Return the replaced DTBs whose name is this file's, but with another kernel's release.

    A boot menu loads only the newest of such files, but an older one may have been the newest when
    the panel was installed.
    """
    releases = kernels.installed(root)
    namesakes: set[Path] = set()
    for own_release in releases:
        if own_release in file.name:
            namesakes.update(file.with_name(file.name.replace(own_release, release))
                             for release in releases)
    return {namesake for namesake in namesakes if backup_of(namesake).is_file()}


def find(root: Root) -> set[Path]:
    """Return the paths that the saved configuration gives the panel to, as far as they are ours."""
    with suppress(Refused):
        request = saved.load(root)
        if request is None:
            return find_without_configuration(root)

        found = find_left_by_removed_kernels(root, request.dtb.name) if request.dtb else set()
        for target in find_boot_system(root, request).targets():
            if isinstance(target, DtbTarget) or ownership.owns_overlay(root, target.path):
                found.add(target.path)
                found |= find_namesakes_for_other_kernels(root, target.path)
        return found
    return find_without_configuration(root)
