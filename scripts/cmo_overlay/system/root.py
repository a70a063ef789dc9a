# SPDX-License-Identifier: GPL-2.0-only
"""A system's files, this one's or a mounted card's, and how they are changed safely."""

from __future__ import annotations

import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .. import Refused

LIVE = Path("/")
UNFINISHED = ".cmo-new"
MOST_LINKS = 40


class Root:
    def __init__(self, directory: Path | None) -> None:
        self.is_live = directory is None
        self.path = (directory or LIVE).resolve()

    def __truediv__(self, name: str | Path) -> Path:
        """With links followed as that system would, so that none leads out of a card."""
        path, links = self.path, 0
        parts = list((name.relative_to(path) if isinstance(name, Path) else Path(name)).parts)
        while parts:
            part = parts.pop(0)
            if part.startswith("/") or part == "..":
                path = path.parent if part == ".." and path != self.path else self.path
            elif (path / part).is_symlink() and (links := links + 1) <= MOST_LINKS:
                parts[:0] = Path(os.readlink(path / part)).parts
            else:
                path /= part
        if links > MOST_LINKS:
            raise Refused(f"{path} is in a loop of links")
        return path

    def lines(self, name: str | Path) -> list[str]:
        """Those of a settings file that are no comments; none if there is no such file."""
        file = self / name
        lines = file.read_text(errors="replace").splitlines() if file.is_file() else []
        return [line.strip() for line in lines if line.strip()[:1] not in ("", "#")]

    @contextmanager
    def locked(self) -> Iterator[None]:
        if not (self / "etc").is_dir():
            raise Refused(f"--root {self.path} has no etc: give the mounted root file system")
        for line in self.lines("etc/fstab"):
            if (found := re.match(r"\S+\s+(/boot(?:/firmware)?)/?\s", line)) and not any(
                    (self / found[1]).glob("*")):
                raise Refused(f"{self / found[1]} is a partition of its own by etc/fstab, and is "
                              "empty: mount it")
        descriptor = os.open(self / "etc", os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)


def read(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def move(source: Path, target: Path) -> None:
    source.replace(target)
    # FAT has a file's size and place in its directory entry, which only this writes out.
    sync(target)
    sync(target.parent)


def remove(file: Path) -> None:
    for path in (file, file.with_name(file.name + UNFINISHED)):
        if path.exists():
            path.unlink()
            sync(path.parent)


def write(file: Path, data: bytes, like: Path | None = None) -> None:
    """Whenever this stops, the file is whole: the old one or the new one."""
    draft, like = file.with_name(file.name + UNFINISHED), like or file
    try:
        if read(file) != data:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(data)
            # FAT has no modes.
            with suppress(OSError):
                draft.chmod(like.stat().st_mode if like.exists() else 0o644)
            sync(draft)
            move(draft, file)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(file)) from None
    finally:
        remove(draft)
