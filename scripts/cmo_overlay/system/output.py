# SPDX-License-Identifier: GPL-2.0-only
"""The files that the command writes without --install. None of them may harm another file."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from .. import Refused
from ..devicetree.tree import Tree
from . import files

BOOT_DIRECTORIES = ("/boot", "/etc/flash-kernel")
# The first line of the source file. It shows that the files of that name are this command's.
MARK = "// Written by cmo-overlay, which overwrites this file when it is run again:"


class Files(NamedTuple):
    source: Path
    overlay: Path
    dtb: Path


def name_files(output: Path) -> Files:
    """Return the three files that --output stands for."""
    stem = re.sub(r"\.dt(so|bo|b)$", "", str(output))
    if Path(stem).is_dir():
        stem += "/cmo-panel"
    return Files(Path(f"{stem}.dtso"), Path(f"{stem}.dtbo"), Path(f"{stem}.dtb"))


def has_our_panel(file: Path) -> bool:
    try:
        return file.is_file() and Tree(file).has_cmo_panel()
    except Refused:
        return False


def check_may_write(file: Path, is_from_earlier_run: bool, base: Path | None) -> None:
    if any(map(file.resolve().is_relative_to, BOOT_DIRECTORIES)):
        raise Refused(f"{file.resolve()} is among the boot files. Use another --output.")
    if not file.exists():
        return
    if base is not None and file.samefile(base):
        raise Refused(f"{file} exists, and is the DTB that this run starts from.\n"
                      "Use another --output.")
    if not is_from_earlier_run:
        raise Refused(f"{file} exists, and cmo-overlay did not write it.\nUse another --output.")


def write(names: Files, contents: dict[Path, bytes], base: Path | None) -> list[Path]:
    """Write the files. Remove and return those of an earlier run that this one does not write."""
    is_from_earlier_run = files.read(names.source).startswith(MARK.encode())
    for file in contents:
        check_may_write(file, is_from_earlier_run, base)

    stale = []
    if is_from_earlier_run:
        stale = [file for file in names if file not in contents and has_our_panel(file)]
    for file, data in contents.items():
        file.write_bytes(data)
    for file in stale:
        file.unlink()
    return stale
