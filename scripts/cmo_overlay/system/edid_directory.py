# SPDX-License-Identifier: GPL-2.0-only
"""Read the EDIDs in a directory tree, which may have over 100,000 files.

The code for each file is kept short on purpose: it runs as often as there are files.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from .. import Refused
from ..panel import edid_text
from ..panel.edid import Edid
from ..panel.model_number import ModelNumber
from ..panel.search import Found, Search

FILES_PER_PROGRESS_LINE = 1000

# A base block in plain hex, with a title line before it, fits in this many bytes.
START_SIZE = 512
# edid-decode's output starts with the bytes, in rows without spaces or with them. These are the
# header in each form, and the length of a base block with its line breaks.
HEX_FORMS = ((b"00ffffffffffff00", 8 * 33), (b"00 ff ff ff ff ff ff 00", 8 * 48))
# The header's run of 0xff in hex, in decimal or in base64. Text without it has no EDID.
HEADER_IN_TEXT = re.compile(r"(?i)(?:ff[\Wxh0]{0,8}){4}|(?:255\W{1,8}){4}|AP///////wA")


def read_plain_form(start: bytes) -> bytes | None:
    """Return the base block, if a file starts with it as raw bytes or in plain hex."""
    for header, length in HEX_FORMS:
        position = start.find(header)
        if position >= 0:
            try:
                block = bytes.fromhex(start[position:position + length].decode("ascii"))
            except ValueError:
                return None
            return block if len(block) >= edid_text.BLOCK else None
    return start if start.startswith(edid_text.HEADER) else None


def read_any_form(path: str) -> bytes | None:
    """Return the EDID in a dump or a log of any kind. This is slow."""
    with open(path, "rb") as stream:
        data = stream.read(edid_text.MAX_FILE + 1)
    if len(data) > edid_text.MAX_FILE or not HEADER_IN_TEXT.search(edid_text.decode_text(data)):
        return None
    try:
        return edid_text.find_edid(data)
    except edid_text.NotAnEdid:
        return None


def read_file(path: str) -> bytes | None:
    """Return the EDID in a file, which may be damaged, or None if there is none."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        start = os.read(descriptor, START_SIZE)
    finally:
        os.close(descriptor)
    return read_plain_form(start) or read_any_form(path)


def printable(path: str) -> str:
    """Return a path with an escape for each byte that is not UTF-8, which could not be printed."""
    return os.fsencode(path).decode(errors="backslashreplace")


class Progress:
    """Shows the number of files so far on a terminal, on a line that is erased at the end."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._is_shown = sys.stderr is not None and sys.stderr.isatty()

    def show(self, file_count: int) -> None:
        self._replace_line(f"{self._title}: {file_count:,} files")

    def erase(self) -> None:
        self._replace_line("")

    def _replace_line(self, text: str) -> None:
        if self._is_shown:
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)


class EdidDirectory:
    def __init__(self, top: Path) -> None:
        self.top = top
        self.edid_count = 0
        self.unreadable_count = 0

    def _entries(self, directory: str) -> Iterator[os.DirEntry[str]]:
        try:
            with os.scandir(directory) as entries:
                yield from entries
        except OSError:
            if directory == str(self.top):
                raise
            self.unreadable_count += 1

    def _files(self) -> Iterator[str]:
        """Yield each regular file, and each link to one. A link to a directory could be a loop."""
        directories = [str(self.top)]
        while directories:
            for entry in self._entries(directories.pop()):
                if entry.is_file(follow_symlinks=False):
                    yield entry.path
                elif entry.is_dir(follow_symlinks=False) and entry.name != ".git":
                    directories.append(entry.path)
                elif os.path.isfile(entry.path):
                    yield entry.path

    def _offer_files(self, search: Search, progress: Progress) -> None:
        for file_count, path in enumerate(self._files()):
            if file_count % FILES_PER_PROGRESS_LINE == 0:
                progress.show(file_count)
            try:
                data = read_file(path)
            except OSError:
                self.unreadable_count += 1
                continue
            if data is None:
                continue
            self.edid_count += 1
            if search.may_want(data) and edid_text.damage(data) is None:
                search.offer(printable(path), Edid(data))

    def find(self, wanted: ModelNumber) -> Found:
        """Return the EDID of a model. Raise Refused if there is none that can be picked."""
        search = Search(wanted)
        progress = Progress(f"Searching for {wanted}")
        try:
            self._offer_files(search, progress)
        finally:
            progress.erase()

        where = str(self.top)
        if self.unreadable_count:
            where += f" (unreadable files or directories: {self.unreadable_count})"
        if self.edid_count == 0:
            raise Refused(f"{where} has no EDID files.\nUse --edid with a directory of EDIDs. "
                          "Without --edid, the command says how to get one.")
        return search.result(where, self.unreadable_count)
