# SPDX-License-Identifier: GPL-2.0-only
"""Decide whether a file is one that cmo-overlay may change or delete.

A file's name never decides this, because users keep copies under the same names. A file is ours in
one of three cases:

- record.py lists its path.
- It is where the system's own scripts put a kernel's DTB or overlay. Those scripts copy our files,
  and releases up to 1.4.0 kept no complete record.
- For the output of -o, the source file beside it has its checksum.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from .. import Refused
from ..devicetree.tree import Tree
from . import files, kernels, record
from .pi.config_txt import firmware_directory
from .pi.our_line import COMMENT
from .root import Root

# A vendor's directory of DTBs is named after its prefix in a compatible, or else is one of these.
VENDOR_DIRECTORIES = {
    "brcm": ("broadcom",),
    "fsl": ("freescale", "nxp/imx", "nxp/ls", "nxp/mxs", "nxp/vf"),
    "ti": ("ti/davinci", "ti/keystone", "ti/omap"),
}

# The first line of the source file that -o writes.
MARK = "// Written by cmo-overlay, which overwrites this file when it is run again:"
# An include file starts like this. It has a mark of its own, because people keep files of the same
# name, such as a panel.dtsi with the timing for "-o panel".
INCLUDE_MARK = f"// SPDX-License-Identifier: GPL-2.0-only\n{MARK}"
CHECKSUM_START = "// The SHA-256 checksum of "
# In the command that a source file records, these show that the run had no DTB.
BOARD_OPTION = re.compile(r" --boa(r|rd)?[ =]")
DTB_OPTION = re.compile(r" --dtb?[ =]")


def read_tree(file: Path) -> Tree | None:
    """Return the device tree in a file, or None if the file is missing or holds none."""
    try:
        return Tree(file) if file.is_file() else None
    except Refused:
        return None


def has_cmo_panel(file: Path) -> bool:
    tree = read_tree(file)
    return tree is not None and tree.has_cmo_panel()


def vendor_directories(root: Root, directory: Path, match: Path) -> list[Path]:
    """Return the subdirectories of a directory of DTBs that are named after this DTB's vendors."""
    tree = read_tree(root / match)
    names = []
    for compatible in tree.strings("/", "compatible") if tree else []:
        vendor = compatible.partition(",")[0]
        names += [vendor, *VENDOR_DIRECTORIES.get(vendor, ())]
    return [directory / name for name in names if (directory / name).is_dir()]


def is_users_copy(root: Root, directory: Path, match: Path) -> bool:
    """Return whether a DTB with the panel is in a place where neither we nor a script put it."""
    recorded = record.read(root)
    if root / match in recorded or not record.is_complete(root) or not has_cmo_panel(root / match):
        return False
    if any(path.is_relative_to(directory) for path in recorded):
        # Ours is elsewhere in this directory.
        return True
    # A script that copies a kernel's DTBs keeps their subdirectory.
    inside = match.relative_to(directory).parts
    return not any(path.parts[-len(inside):] == inside for path in recorded)


def is_out_of_place(root: Root, directory: Path, match: Path, shallowest: int) -> bool:
    """Return whether a DTB is in a subdirectory that its kernel would not have put it in.

    shallowest is the fewest parts that the path of any DTB of this name has.
    """
    if match.parent == directory or root / match in record.read(root):
        return False
    usual = vendor_directories(root, directory, match)
    if usual:
        return match.parent not in usual
    # The vendor's directory may have a name that is not known here.
    return len(match.parts) > shallowest


def without_users_copies(root: Root, directory: Path, matches: Iterable[Path]) -> list[Path]:
    """Return the real paths of those DTBs of one name in a directory that came with the kernel."""
    found = [match for match in sorted(matches)
             if (root / match).is_file() and not is_users_copy(root, directory, match)]
    shallowest = min((len(match.parts) for match in found), default=0)
    paths = [root / match for match in found
             if not is_out_of_place(root, directory, match, shallowest)]
    return list(dict.fromkeys(paths))


def directories_of_kernels(root: Root) -> dict[Path, str]:
    """Return the installed kernels' directories of DTBs, without a copy such as dtb-6.1.0.good."""
    return {directory: release for directory, release in kernels.dtb_directories(root).items()
            if root.has(f"lib/modules/{release}") or root.has(f"boot/vmlinuz-{release}")}


def is_installed_on_pi(root: Root) -> bool:
    """Return whether anything shows that --install has been run on this Raspberry Pi."""
    if any((root / record.DIRECTORY).glob("*")):
        return True
    directory = firmware_directory(root)
    return directory is not None and COMMENT.encode() in files.read(directory / "config.txt")


def owns_overlay(root: Root, file: Path) -> bool:
    """Return whether a file is ours, given that it is where the firmware looks for our overlay."""
    if file.is_symlink():
        return False
    if file in record.read(root) and read_tree(file) is None:
        # The file is damaged, or has not been written yet.
        return True
    return is_installed_on_pi(root) and has_cmo_panel(file)


def checksum_line(file: Path, data: bytes) -> str:
    """Return the line of the source file that shows a compiled file to be from the same run."""
    return f"{CHECKSUM_START}the {file.suffix} is {hashlib.sha256(data).hexdigest()}\n"


def owns_include(file: Path) -> bool:
    try:
        return files.read(file).startswith(INCLUDE_MARK.encode())
    except OSError:
        return False


def owns_output(file: Path) -> bool:
    """Return whether an earlier run with -o wrote this .dtso, .dtsi, .dtbo or .dtb file."""
    if file.suffix == ".dtsi":
        return owns_include(file)
    source = files.read(file.with_suffix(".dtso")).decode(errors="replace")
    if not source.startswith(MARK):
        return False
    if file.suffix == ".dtso":
        return True
    if CHECKSUM_START in source:
        return checksum_line(file, files.read(file)) in source.replace("\r", "")

    # Releases up to 1.4.0 recorded only their command. With --board alone, they wrote no .dtb.
    command = "".join(source.splitlines()[1:2])
    if file.suffix == ".dtb" and BOARD_OPTION.search(command) and not DTB_OPTION.search(command):
        return False
    return has_cmo_panel(file)
