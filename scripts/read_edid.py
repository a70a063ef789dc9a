#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Turn an EDID, in whatever form people keep it, into raw bytes.

Usage: read_edid.py FILE OUTPUT
"""

import codecs
import re
import sys
from pathlib import Path

HEADER = bytes.fromhex("00ffffffffffff00")
BLOCK = 128
KEPT = 2 * BLOCK
MAX_FILE = 1_000_000

ADDRESS = re.compile(r"^\s*(?:(?:0x)?[0-9a-f]{2,8}:\s|0000[0-9a-f]{3}0  )", re.I)
HEX_LINE = re.compile(r"(?:[0-9a-f]{2})+", re.I)
SEPARATORS = re.compile(r"0x|[\s,;:]", re.I)
XRANDR_OUTPUT = re.compile(r"^(\S+) (?:connected|disconnected|unknown conn)")


class NotAnEdid(Exception):
    pass


def decode_text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    # What matters is ASCII, so dropping NULs reads unmarked UTF-16 too.
    text = data.decode("utf-8-sig", "replace")
    return text.replace("\0", "").replace("\x1a", "")


def line_bytes(line: str) -> bytes | None:
    """The bytes on a line of hex, or None if it is other text."""
    digits = SEPARATORS.sub("", line)
    if address := ADDRESS.match(line):
        # A row of xxd, hexdump -C or i2cdump: 16 bytes, then their text.
        row = SEPARATORS.sub("", line[address.end():])[:32]
        if len(row) == 32:
            digits = row
    return bytes.fromhex(digits) if HEX_LINE.fullmatch(digits) else None


def find_dumps(text: str) -> list[tuple[str, bytes]]:
    """Each EDID in the text, with the xrandr output that it belongs to."""
    dumps: list[tuple[str, bytearray]] = []
    output = ""
    in_dump = False
    for line in text.splitlines():
        if not line.strip():
            continue
        if match := XRANDR_OUTPUT.match(line):
            output = match[1]
        data = line_bytes(line)
        if data is not None:
            if not in_dump:
                dumps.append((output, bytearray()))
            dumps[-1][1].extend(data)
        in_dump = data is not None
    return [(name, bytes(dump[dump.index(HEADER):]))
            for name, dump in dumps if HEADER in dump]


def parse(data: bytes) -> bytes:
    if len(data) > MAX_FILE:
        raise NotAnEdid(f"it is over the limit of {MAX_FILE} bytes")
    if data.startswith(HEADER):
        dumps = [("", data)]
    else:
        dumps = find_dumps(decode_text(data))
    if not dumps:
        raise NotAnEdid(f"it has no EDID header ({HEADER.hex(' ')})")

    if len({dump for _, dump in dumps}) > 1:
        internal = [d for d in dumps if d[0].upper().startswith("LVDS")]
        if len(internal) != 1:
            raise NotAnEdid(f"it holds {len(dumps)} EDIDs; "
                            "keep only the panel's")
        dumps = internal

    edid = dumps[0][1]
    if len(edid) < BLOCK:
        raise NotAnEdid(f"it ends after {len(edid)} bytes of {BLOCK}")
    return edid[:KEPT]


def main() -> int:
    source, target = sys.argv[1:]
    try:
        with open(source, "rb") as file:
            Path(target).write_bytes(parse(file.read(MAX_FILE + 1)))
    except NotAnEdid as error:
        print(f"error: {source} is no EDID: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
