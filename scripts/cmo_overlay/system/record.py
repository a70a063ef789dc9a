# SPDX-License-Identifier: GPL-2.0-only
"""The list of the DTBs and overlays that --install has written. ownership.py relies on it."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from . import files
from .root import Root

DIRECTORY = "etc/panel-cmo"
PATH = f"{DIRECTORY}/replaced-files"
# Releases up to 1.4.0 wrote no such line, and listed only the files outside the usual directories.
HEADER = "# These are all of the DTBs and overlays that cmo-overlay --install has written.\n"


def is_complete(root: Root) -> bool:
    """Return whether there is a record, and it lists every file."""
    return HEADER.strip().encode() in files.read(root / PATH)


def read(root: Root) -> set[Path]:
    """Return the recorded paths.

    Links are followed only to a file's directory. A link in its own place is not our file.
    """
    paths = [Path(line.text) for line in root.lines(PATH)]
    return {root / str(path.parent) / path.name for path in paths}


def write(root: Root, paths: Collection[Path]) -> None:
    """Replace the record. With no paths, remove it, which also works on a full disk."""
    if not paths:
        files.remove(root / PATH)
        return
    lines = [f"{root.as_on_the_board(path)}\n" for path in sorted(paths)]
    files.write(root / PATH, (HEADER + "".join(lines)).encode(errors="surrogateescape"))
