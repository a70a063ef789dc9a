#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Turn an EDID, in whatever form people keep it, into raw bytes.

Usage: read_edid.py FILE OUTPUT

Text is read from each header on in two ways: as a table whose rows are laid out
like the header's, and as each line's longest run of hex. The checksum decides.
"""

from __future__ import annotations

import base64
import codecs
import re
import sys
from itertools import groupby, takewhile
from pathlib import Path

HEADER = bytes.fromhex("00ffffffffffff00")
# With fewer of its bytes right, it is no damaged header but something else.
HEADER_QUORUM = 6
BLOCK = 128
KEPT = 2 * BLOCK
MAX_FILE = 1_000_000
MAX_DUMPS = 1000

COLOUR = re.compile(r"(?:\x1b|\^\[)?\[[0-9;]*[mK]")
BASE64_HEADER = "AP///////wA"
DECIMAL_HEADER = re.compile(r"\b0(?:\W+255){6}\W+0\b")
INTEL_RECORD = re.compile(r"(?m)(?<!\w):[0-9a-f]{6}00((?:[0-9a-f]{2})+)[0-9a-f]{2}\s*?$")
MARKED_BYTE = re.compile(r"(?:\b0x|\\x)([0-9a-f]{1,2})\b|\b([0-9a-f]{2})h\b")
# Where a row began, in a paste that has lost its line breaks.
ROW_START = re.compile(r" (?=[0-9a-f]+0: |\[ *\d+\.\d+\]|\(ii\))")
# The marks start a text column or a comment, and so end a run of hex.
WORD = re.compile(r"\w+|[.?/#*]")
HEX = re.compile(r"(?:[0-9a-f]{2})+|[0-9a-f]{9,}")
# As xrandr, Xorg's log and sysfs name the output that an EDID is of.
OUTPUT = re.compile(r"\S+(?= (?:connected|disconnected|unknown conn))|(?<=edid for output )\S+"
                    r"|(?<=card\d-)\S+(?=/edid)")
DECODED = re.compile(r"(?i)modeline|detailed (mode|timing)|manufacturer|dtd \d|h_?(active|total)"
                     r"|h: +width|lcd_x|pclk_khz|timings[ =]+\d|hdisplay|hfront|horizontal"
                     r"|(?<![\w.])[\d.]+( +\d{3,4}){8}")


class NotAnEdid(Exception):
    pass


def decode_text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    # What matters is ASCII, so dropping NULs reads unmarked UTF-16 too.
    return data.decode("utf-8-sig", "replace").replace("\0", "")


def as_plain_hex(text: str) -> str:
    """The text, with the other ways to write a byte turned into two hex digits."""
    text, *encoded = COLOUR.sub("", "\n".join(text.splitlines())).split(BASE64_HEADER)
    for rest in encoded:
        first, *lines = rest.partition("=")[0].split("\n")
        code = BASE64_HEADER + re.split(r"[^A-Za-z0-9+/]", first)[0] + "".join(
            max(re.split(r"[^A-Za-z0-9+/]", line), key=len) for line in lines)
        text += "\n" + base64.b64decode(code[:len(code) - (len(code) % 4 == 1)] + "==").hex()
    text = INTEL_RECORD.sub(r" \1", text.lower())
    if DECIMAL_HEADER.search(text):
        text = re.sub(r"\b\d{1,3}\b", lambda number: f"{int(number[0]):02x}", text)
    text = MARKED_BYTE.sub(lambda byte: f" {byte[1] or byte[2]:0>2}", text)
    return ROW_START.sub("\n", re.sub(r"\b0x", "", text))


def run_at(words: list[str], start: int) -> list[str]:
    """The hex words of one width from here on, as far as an EDID can need."""
    return list(takewhile(lambda word: len(word) == len(words[start]) and HEX.fullmatch(word),
                          words[start:start + KEPT]))


def longest_run(words: list[str]) -> str:
    runs = ("".join(run) for width, run in
            groupby(words, lambda word: len(word) if HEX.fullmatch(word) else 0) if width)
    return max(reversed(list(runs)), key=len, default="")


def to_bytes(digits: str, word_size: int = 1) -> bytes:
    """word_size is that of little-endian words, as hexdump prints them."""
    data = bytes.fromhex(digits[:min(len(digits) // 2, KEPT) * 2])
    return b"".join(data[at:at + word_size][::-1] for at in range(0, len(data), word_size))


def header_score(data: bytes) -> int:
    score = sum(got == wanted for got, wanted in zip(data, HEADER))
    return score if 0 in data[:len(HEADER)] else 0


def read_table(lines: list[list[str]], column: int) -> str:
    """Rows that have as many words before the bytes, and as many bytes, as the first."""
    row = run_at(lines[0], column)
    digits, squeezed = "".join(row), False
    for before, words in zip(lines, lines[1:]):
        if words[-1] == "*" and len(words) <= column:
            squeezed, offset = True, before[column - 1]
            continue
        if squeezed and len(words) >= column:
            # hexdump and od print * for a row that repeats; the offsets tell how often.
            squeezed, size = False, len("".join(row)) // 2
            for base in (16, 8, 10):
                try:
                    if int(offset, base) == len(digits) // 2 - size:
                        times = int(words[column - 1], base) // size - len(digits) // 2 // size
                        digits += "".join(row) * min(times, KEPT)
                        break
                except ValueError:
                    continue
        found = run_at(words, column)[:len(row)]
        if len(found) == len(row) and len(found[0]) == len(row[0]):
            row = found
            digits += "".join(row)
        elif len(longest_run(words)) > len("".join(row)) // 3:
            # The last row, or a broken one. Any other line has come between the rows.
            return digits + "".join(found)
    return digits


def damage(edid: bytes) -> str | None:
    if not edid.startswith(HEADER):
        return f"its header is {edid[:len(HEADER)].hex(' ')}, and must be {HEADER.hex(' ')}"
    if len(edid) < BLOCK:
        return f"it ends after {len(edid)} bytes of {BLOCK}"
    if sum(edid[:BLOCK]) % 256:
        return (f"its checksum is 0x{edid[BLOCK - 1]:02x}, and its bytes need "
                f"0x{-sum(edid[:BLOCK - 1]) % 256:02x}")
    return None if edid[18] == 1 else f"its version is {edid[18]}, and must be 1"


def read_from(lines: list[list[str]], runs: list[str], number: int, column: int) -> list[bytes]:
    """If a header starts at this word: the sound readings, or else the likeliest one."""
    def read(rows: int) -> list[str]:
        return [read_table(lines[number:number + rows], column),
                "".join(run_at(lines[number], column) + runs[number + 1:number + rows])]

    words = lines[number]
    start = "".join(run_at(words[column:column + len(HEADER)], 0))
    starts = [start] if len(start) >= 2 * len(HEADER) else read(len(HEADER))
    width = len(words[column])
    sizes = [size for size in {1, width // 2 if width in (4, 8, 16) else 1}
             if any(header_score(to_bytes(digits, size)) >= HEADER_QUORUM for digits in starts)]
    readings = [to_bytes(digits, size) for size in sizes for digits in read(KEPT)]
    readings.sort(key=header_score, reverse=True)
    return [edid for edid in readings if not damage(edid)] or readings[:1]


def find_dumps(text: str) -> list[tuple[str, bytes]]:
    """Each EDID in the text, sound or not, with the output that it belongs to."""
    rows = [(line, words) for line in as_plain_hex(text).split("\n")
            if (words := WORD.findall(line))]
    lines = [words for _, words in rows]
    runs = [longest_run(words) for words in lines]
    dumps: list[tuple[str, bytes]] = []
    output = ""
    for number, (line, words) in enumerate(rows):
        if match := OUTPUT.search(line):
            output = match[0]
        for column, word in enumerate(words):
            if HEX.fullmatch(word) and len(dumps) < MAX_DUMPS:
                dumps += [(output, edid) for edid in read_from(lines, runs, number, column)]
    return dumps


def choose(dumps: list[tuple[str, bytes]]) -> bytes:
    dumps = [dump for dump in dumps if dump[0].startswith("lvds")] or dumps
    # One word before a header, there is what looks like a damaged one.
    best = max(header_score(edid) for _, edid in dumps)
    dumps = [dump for dump in dumps if header_score(dump[1]) == best]
    count = len({edid[:BLOCK] for _, edid in dumps})
    if count > 1 and not all(damage(edid) for _, edid in dumps):
        raise NotAnEdid(f"holds {count} EDIDs; keep only the panel's")
    return dumps[0][1]


def parse(data: bytes) -> bytes:
    """The base block, and the first extension if there is a sound one."""
    if len(data) > MAX_FILE:
        raise NotAnEdid(f"is no EDID: it is over the limit of {MAX_FILE} bytes")
    text = decode_text(data)
    dumps = [("", data)] if header_score(data) >= HEADER_QUORUM else find_dumps(text)
    if not dumps and DECODED.search(text):
        raise NotAnEdid("is decoded text, and the EDID's bytes are needed, as in "
                        "/sys/class/drm/*LVDS*/edid; cmo-overlay --timing reads a timing from "
                        "such text")
    if not dumps:
        raise NotAnEdid(f"is no EDID: it has no EDID header ({HEADER.hex(' ')})")

    edid = choose(dumps)
    if reason := damage(edid):
        raise NotAnEdid(f"is a damaged EDID: {reason}")
    extension = edid[BLOCK:KEPT]
    if edid[126] and len(extension) == BLOCK and any(extension) and not sum(extension) % 256:
        return edid[:KEPT]
    if edid[126]:
        print("warning: the EDID's extension block is missing or damaged, and is left out",
              file=sys.stderr)
    return edid[:BLOCK]


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return parse(file.read(MAX_FILE + 1))


def main() -> int:
    if len(sys.argv) != 3:
        asked = sys.argv[1:] in (["-h"], ["--help"])
        print(__doc__, file=sys.stdout if asked else sys.stderr)
        return 0 if asked else 2
    source, target = sys.argv[1:]
    try:
        Path(target).write_bytes(read(source))
    except NotAnEdid as error:
        print(f"error: {source} {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
