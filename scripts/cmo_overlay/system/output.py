# SPDX-License-Identifier: GPL-2.0-only
"""The files that the command writes, none of which may harm another file."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from .. import Refused
from ..devicetree.tree import Tree

BOOT_DIRECTORIES = ("/boot", "/etc/flash-kernel")
MARK = "// Written by cmo-overlay, which overwrites this file when it is run again:"


class Files(NamedTuple):
    source: Path
    overlay: Path
    dtb: Path


def name_files(output: Path) -> Files:
    stem = re.sub(r"\.dt(so|bo|b)$", "", str(output))
    if Path(stem).is_dir():
        stem += "/cmo-panel"
    return Files(*(Path(f"{stem}.{end}") for end in ("dtso", "dtbo", "dtb")))


def has_our_panel(file: Path) -> bool:
    try:
        return Tree(file).has_cmo_panel()
    except Refused:
        return False


def write(files: Files, contents: dict[Path, bytes], base: Path | None) -> list[Path]:
    """Returns what an earlier run left that this one does not write, and has removed."""
    ours = files.source.is_file() and files.source.read_bytes().startswith(MARK.encode())
    for file in contents:
        if any(file.resolve().is_relative_to(directory) for directory in BOOT_DIRECTORIES):
            raise Refused(f"{file.resolve()} is among the boot files: give another --output")
        if file.exists() and (not ours or base and file.samefile(base)):
            raise Refused(f"{file} exists, and is not this command's to overwrite: give another "
                          "--output")

    stale = [file for file in files if file not in contents and ours and file.is_file()
             and has_our_panel(file)]
    for file, data in contents.items():
        file.write_bytes(data)
    for file in stale:
        file.unlink()
    return stale
