# SPDX-License-Identifier: GPL-2.0-only
"""The files that the command writes without --install. None of them may harm another file."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from .. import Refused
from ..devicetree.tree import Tree
from . import files, ownership

BOOT_DIRECTORIES = ("/boot", "/etc/flash-kernel")


class Files(NamedTuple):
    source: Path
    overlay: Path
    dtb: Path
    include: Path


def name_files(output: Path) -> Files:
    """Return the four files that --output stands for."""
    stem = re.sub(r"\.dt(so|bo|b|si)$", "", str(output))
    if Path(stem).is_dir():
        stem += "/cmo-panel"
    return Files(Path(f"{stem}.dtso"), Path(f"{stem}.dtbo"), Path(f"{stem}.dtb"),
                 Path(f"{stem}.dtsi"))


def why_keep_include(file: Path, base: Tree | None, timing_file: str | None) -> str | None:
    """Return why an existing include file must be neither overwritten nor removed, or None."""
    if not os.path.lexists(file):
        return None
    if not is_replaceable(file):
        return "cmo-overlay did not write it"
    if timing_file and os.path.exists(timing_file) and file.samefile(timing_file):
        return "it is the input of --timing"
    if base and base.has_cmo_panel():
        # The new file would only have the further changes, and so lose the earlier ones.
        return "the DTB already has a CMO panel, which may come from that file"
    return None


def check_may_write(file: Path, base: Path | None) -> None:
    if any(map(file.resolve().is_relative_to, BOOT_DIRECTORIES)):
        raise Refused(f"{file.resolve()} is among the boot files. Use another --output.")
    if not os.path.lexists(file):
        return
    if base is not None and file.exists() and file.samefile(base):
        raise Refused(f"{file} exists, and is the DTB that this run starts from.\n"
                      "Use another --output.")
    if not is_replaceable(file):
        raise Refused(f"{file} exists, and cmo-overlay did not write it.\nUse another --output.")


def is_replaceable(file: Path) -> bool:
    # cmo-overlay makes no links, so a link is the user's wherever it leads.
    return not file.is_symlink() and ownership.owns_output(file)


def with_checksums(names: Files, contents: dict[Path, bytes]) -> dict[Path, bytes]:
    """Return the contents, with the checksum of each compiled file at the end of the source."""
    lines = [ownership.checksum_line(file, contents[file]) for file in (names.overlay, names.dtb)
             if file in contents]
    return {**contents, names.source: contents[names.source] + "".join(["\n", *lines]).encode()}


def write(names: Files, contents: dict[Path, bytes], base: Path | None,
          keep_include: bool) -> list[Path]:
    """Write the files. Remove and return those of an earlier run that this one does not write.

    keep_include says that why_keep_include() has found a reason.
    """
    for file in contents:
        check_may_write(file, base)

    unwritten = [file for file in names if file not in contents and file.is_file()]
    if keep_include and names.include in unwritten:
        unwritten.remove(names.include)
    stale = list(filter(is_replaceable, unwritten))
    files.write_together(with_checksums(names, contents))
    for file in stale:
        files.remove(file)
    return stale
