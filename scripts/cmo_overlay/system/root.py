# SPDX-License-Identifier: GPL-2.0-only
"""The root file system to work on: that of this machine, or of a card that is mounted on it."""

from __future__ import annotations

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .. import Refused
from . import files

LIVE = Path("/")
# The kernel's own limit for one path.
MAX_SYMLINKS = 40
BOOT_MOUNT_POINTS = ("/boot", "/boot/firmware")


@dataclass(frozen=True)
class Line:
    """A line of a settings file. In a message, it says where it is."""

    file: Path
    number: int
    text: str

    def __str__(self) -> str:
        return f"'{self.text}' (line {self.number} of {self.file})"

    @property
    def key(self) -> str:
        """What comes before the = of a KEY=VALUE line."""
        return self.text.partition("=")[0].strip()

    @property
    def value(self) -> str:
        """What comes after the = of a KEY=VALUE line, without quotes."""
        return self.text.partition("=")[2].strip().strip("\"'")


class Root:
    def __init__(self, directory: Path | None) -> None:
        """With no directory, this is the system that the command runs on."""
        self.is_live = directory is None
        self.path = (directory or LIVE).resolve()

    def __truediv__(self, name: str | Path) -> Path:
        """Return the real path of a file in this system.

        A string is a path as that system would write it. A Path must already be below this
        root. Symbolic links are followed as that system would, so none leads out of a card.
        """
        relative = name.relative_to(self.path) if isinstance(name, Path) else Path(name)
        remaining = list(relative.parts)
        path = self.path
        links_followed = 0
        while remaining:
            part = remaining.pop(0)
            if part.startswith("/"):
                path = self.path
            elif part == "..":
                if path != self.path:
                    path = path.parent
            elif (path / part).is_symlink():
                links_followed += 1
                if links_followed > MAX_SYMLINKS:
                    raise Refused(f"{path / part} is in a loop of symbolic links. Repair the link.")
                remaining[:0] = Path(os.readlink(path / part)).parts
            else:
                path /= part
        return path

    def has(self, name: str) -> bool:
        return (self / name).exists()

    def as_on_the_board(self, path: Path) -> Path:
        """Return a path below this root as the system itself would write it."""
        return "/" / path.relative_to(self.path)

    def lines(self, name: str | Path) -> list[Line]:
        """Return the lines of a settings file, without comments. A missing file has none."""
        file = self / name
        content = files.read(file).decode("utf-8-sig", errors="replace")
        lines = []
        for number, text in enumerate(content.split("\n"), 1):
            text = text.strip()
            if text and not text.startswith("#"):
                lines.append(Line(file, number, text))
        return lines

    def setting(self, name: str, key: str) -> Line | None:
        """Return the line of a KEY=VALUE file that sets a key. The last one wins."""
        for line in reversed(self.lines(name)):
            if line.key == key:
                return line
        return None

    def _mounts(self) -> dict[str, list[str]]:
        """Return the fields of each line of /etc/fstab, by its mount point."""
        rows = [line.text.split() for line in self.lines("etc/fstab")]
        return {os.path.normpath(row[1]): row for row in rows if len(row) > 1}

    def mount_points(self) -> list[str]:
        """Return the mount points that /etc/fstab lists."""
        return list(self._mounts())

    def has_boot_partition(self) -> bool:
        """Return whether the bootloader sees the contents of /boot at the top of a partition."""
        row = self._mounts().get("/boot")
        if row is None:
            return os.path.ismount(self / "boot")
        # armbian-install mounts another partition's boot directory here, as a bind mount.
        source, _mount_point, *type_and_options = row
        is_bound = any("bind" in field for field in type_and_options)
        return not (is_bound and Path(source).name == "boot")

    def check_is_mounted(self) -> None:
        if not (self / "etc").is_dir():
            raise Refused(f"--root {self.path} has no etc directory. Use the directory where the "
                          "root file system is mounted.")
        for mount_point in self.mount_points():
            if mount_point not in BOOT_MOUNT_POINTS:
                continue
            directory = self / mount_point
            if not any(directory.glob("*")):
                raise Refused(f"{directory} is empty, but /etc/fstab lists it as a partition. "
                              "Mount it first.")
        if not self.is_live and self.is_empty_directory("boot/firmware"):
            raise Refused(f"{self / 'boot/firmware'} is empty. Mount the boot partition there.")

    def is_empty_directory(self, name: str) -> bool:
        return (self / name).is_dir() and not any((self / name).iterdir())

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep any other cmo-overlay from changing this system meanwhile."""
        # Locking a directory that always exists works on a full disk too.
        descriptor = os.open(self / "etc", os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)
