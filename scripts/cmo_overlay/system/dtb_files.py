# SPDX-License-Identifier: GPL-2.0-only
"""A DTB that is replaced under its own name, with the original kept beside it.

No boot setting has to change for this. If an update overwrites the file, the board boots with
the original DTB of the new kernel.
"""

from __future__ import annotations

import shlex
from collections.abc import Collection, Sequence
from pathlib import Path

from .. import Refused
from ..boards.detect import identify_board
from ..connector.plan import Plan
from ..connector.steps import fit
from ..devicetree import fdt, overlay
from ..devicetree.tree import Tree
from ..request import Request
from . import files, kernels, ownership
from .root import Root
from .target import ChangedFile, Target

BACKUP_SUFFIX = ".cmo-stock"
# Source says what it is in its first lines, which may follow a long licence comment.
SOURCE_HEADER_BYTES = 16 * 1024


def backup_of(file: Path) -> Path:
    return file.with_name(file.name + BACKUP_SUFFIX)


def is_replaced(file: Path) -> bool:
    """Return whether a DTB has a CMO panel.

    A backup does not prove that, because a package may have overwritten the file since.
    """
    try:
        return Tree(file).has_cmo_panel()
    except (Refused, FileNotFoundError):
        # A damaged file counts too, so that its backup is put back.
        return file.exists() and backup_of(file).exists()


def original_bytes(file: Path) -> bytes | None:
    """Return a DTB as it was before it got the panel, or None if there is no backup."""
    source = backup_of(file) if is_replaced(file) else file
    return files.read(source) or None


def original_tree(file: Path) -> Tree:
    """Return the tree in a file that the user named. If it was replaced, return the original."""
    real = file.resolve()
    if backup_of(real).exists() and is_replaced(real):
        return Tree(real, files.read(backup_of(real)))
    return Tree(file)


def check_is_complete_dtb(file: Path) -> None:
    """Raise Refused if the file given to --dtb is source or an overlay."""
    # With --install, --dtb may be only the name of a file that each kernel has.
    if not file.is_file():
        return
    with file.open("rb") as stream:
        start = stream.read(SOURCE_HEADER_BYTES)

    if start.startswith(fdt.MAGIC):
        is_overlay = overlay.is_overlay(original_tree(file))
    else:
        is_overlay = b"/plugin/" in start or file.suffix == ".dtso"
    if is_overlay:
        raise Refused(f"{file} is an overlay, but --dtb needs the board's complete, compiled "
                      f"device tree.\nUse the board's DTB with --dtb, and add --with {file}.")

    is_source = b"/dts-v1/" in start or file.suffix in (".dts", ".dtsi")
    if is_source and not start.startswith(fdt.MAGIC):
        # The result must not overwrite source that is misnamed as a .dtb.
        dtb = f"{file.stem}-compiled.dtb" if file.suffix == ".dtb" else f"{file.stem}.dtb"
        compile_command = shlex.join(["dtc", "-@", "-I", "dts", "-o", dtb, str(file)])
        raise Refused(f"{file} is device tree source, but --dtb needs the board's complete, "
                      f"compiled device tree.\nCompile it first: {compile_command}\n"
                      "If it has #include lines, use the DTB that the kernel's build makes of it.")


class DtbFile(ChangedFile):
    def __init__(self, path: Path, release: str | None, packaged: Sequence[DtbFile] = ()) -> None:
        """The file may be a copy of one of the packaged files."""
        self.path = path
        self.release = release
        self.original = original_bytes(path)
        for source in packaged:
            if source.original and self._is_copy_of(source):
                self.original = source.original
                break

    def _is_copy_of(self, source: DtbFile) -> bool:
        # The copy may have been made after the source got the panel.
        if files.read(self.path) == files.read(source.path):
            return True
        if self.release != source.release or not is_replaced(self.path):
            return False
        # A reinstall of the same kernel release can bring a different DTB. The source's backup
        # is then still the earlier one, and so is that of a copy.
        return self.original in (None, files.read(backup_of(source.path)))

    def has_panel(self) -> bool:
        return is_replaced(self.path)

    def may_boot_with(self, release: str) -> bool:
        return self.release in (release, None)

    def restore(self) -> None:
        backup = backup_of(self.path)
        if self.has_panel() and self.original:
            if files.read(backup) == self.original:
                files.move(backup, self.path)
            else:
                files.write(self.path, self.original)
        files.remove(backup)
        files.remove(files.draft_of(self.path))


class DtbTarget(Target):
    without_panel = "keeps its original DTB"

    def __init__(self, file: DtbFile, release: str) -> None:
        self.path = file.path
        self.original = file.original
        self.release = release

    def original_tree(self) -> Tree:
        if not self.original:
            raise Refused(f"{self.path} is empty or already has a CMO panel, and there is no "
                          f"{backup_of(self.path).name} beside it. Put the original DTB back, "
                          "for example by reinstalling its package.")
        return Tree(self.path, self.original)

    def plan(self, request: Request) -> Plan:
        tree = self.original_tree()
        return fit(request, identify_board(tree, request.board), tree)

    def install(self, plan: Plan) -> None:
        assert self.original
        # The backup comes first, so that the original exists at every moment.
        files.write(backup_of(self.path), self.original, mode_like=self.path)
        files.write(self.path, plan.tree.compiled())


def in_kernel_directories(root: Root, name: str) -> list[DtbFile]:
    """Return every kernel's DTBs of this name. A package's own file comes before its copies."""
    found: dict[Path, DtbFile] = {}
    for directory, release in ownership.directories_of_kernels(root).items():
        earlier = [file for file in found.values() if file.release == release]
        for path in ownership.without_users_copies(root, directory, directory.rglob(name)):
            if path not in found:
                found[path] = DtbFile(path, release, earlier)
    return list(found.values())


def find_changed(root: Root, ours: Collection[Path]) -> list[DtbFile]:
    """Return our DTBs, and the system's copies of them. Copies come before their sources."""
    packaged = []
    for name in sorted({path.name for path in ours}):
        packaged += in_kernel_directories(root, name)
    others = set(ours) - {file.path for file in packaged}
    standalone = [DtbFile(path, None, packaged) for path in sorted(others)
                  if path.is_file() and not path.is_symlink()]
    return [*standalone, *reversed(packaged)]


def remove_orphaned_backups(root: Root, ours: Collection[Path]) -> None:
    """Remove the backups of our DTBs that went away with their kernel package."""
    for directory in kernels.dtb_directories(root):
        for path in ours:
            if path.is_relative_to(directory) and not path.exists():
                files.remove(path)
                files.remove(backup_of(path))
                files.remove_empty_directories(path.parent, top=directory)
