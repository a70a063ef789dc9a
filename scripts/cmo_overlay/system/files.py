# SPDX-License-Identifier: GPL-2.0-only
"""Change files so that a power cut or a full disk leaves either the old file or the new one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

DRAFT_SUFFIX = ".cmo-new"
DEFAULT_MODE = 0o644


def draft_of(file: Path) -> Path:
    """Return the temporary name under which a file is written."""
    return file.with_name(file.name + DRAFT_SUFFIX)


def read(file: Path) -> bytes:
    """Return the contents of a file. A file that does not exist reads as empty."""
    if not file.is_file():
        return b""
    return file.read_bytes()


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def move(source: Path, target: Path) -> None:
    """Rename a file, and wait until that is on the disk. This needs no free space."""
    source.replace(target)
    # FAT keeps a file's size and location in its directory entry. Only a sync of the file
    # under its new name writes that entry out.
    sync(target)
    sync(target.parent)


def remove(file: Path) -> None:
    """Remove a file if it exists, and any draft that an interrupted run left of it."""
    for path in (file, draft_of(file)):
        if path.exists():
            path.unlink()
            sync(path.parent)


def write_draft(file: Path, data: bytes, mode_like: Path | None = None) -> None:
    """Write a file's new contents under its temporary name."""
    draft = draft_of(file)
    template = mode_like or file
    # A link of that name would lead the data into another file.
    draft.unlink(missing_ok=True)
    draft.write_bytes(data)
    # FAT has no modes.
    with suppress(OSError):
        draft.chmod(template.stat().st_mode if template.exists() else DEFAULT_MODE)
    sync(draft)


def write_together(contents: Mapping[Path, bytes], mode_like: Path | None = None) -> None:
    """Replace several files. If the disk fills, all of them stay as they were."""
    try:
        for file, data in contents.items():
            write_draft(file, data, mode_like)
        for file in contents:
            move(draft_of(file), file)
    except OSError as error:
        # The user knows the file, not its draft.
        raise OSError(error.errno, error.strerror, str(file)) from None
    finally:
        for written in contents:
            remove(draft_of(written))


def write(file: Path, data: bytes, mode_like: Path | None = None) -> None:
    """Replace a file in one step. It keeps its mode, or gets that of mode_like."""
    if file.is_file() and file.read_bytes() == data:
        remove(draft_of(file))
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    write_together({file: data}, mode_like)


def remove_empty_directories(directory: Path, top: Path) -> None:
    """Remove a directory if it is empty, and then each empty parent up to and including top."""
    with suppress(OSError):
        while directory.is_relative_to(top):
            directory.rmdir()
            directory = directory.parent
