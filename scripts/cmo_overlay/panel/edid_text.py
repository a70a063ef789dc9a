# SPDX-License-Identifier: GPL-2.0-only
"""Find an EDID in raw bytes, or in text such as a hex dump, a log, a C array or base64."""

# Text is read in three steps:
#
# 1. as_plain_hex() rewrites every other notation for a byte as two hex digits.
# 2. find_dumps() looks for an EDID header at each hex word. Offsets, time stamps and ASCII
#    columns can look like hex too, so it reads what follows a header in two ways: as a table
#    whose rows are laid out like the header's row, and as the longest run of hex on each line.
#    The checksum tells which reading is right.
# 3. choose_edid() picks the panel's EDID, if the text has several.

from __future__ import annotations

import base64
import codecs
import operator
import re
import sys
from dataclasses import dataclass
from itertools import groupby

HEADER = bytes.fromhex("00ffffffffffff00")
BLOCK = 128
VERSION_OFFSET = 18
EXTENSION_COUNT_OFFSET = 126
CHECKSUM_OFFSET = 127
EDID_VERSION = 1

# The driver uses the base block and at most one extension block.
MAX_EDID = 2 * BLOCK
# With fewer of its 8 bytes right, the data is not a damaged header but something else.
MIN_HEADER_SCORE = 6
# These two limits bound the time that a wrong file can take.
MAX_FILE = 1_000_000
MAX_DUMPS = 1000

DIGITS_PER_BYTE = 2
# hexdump and od can print little-endian words of 2, 4 or 8 bytes.
LITTLE_ENDIAN_WIDTHS = (4, 8, 16)
# They print offsets in hex, octal or decimal, and do not say which.
OFFSET_BASES = (16, 8, 10)
# Every EDID starts with these characters in base64.
BASE64_HEADER = "AP///////wA"

# A terminal's colour code, whose escape character may be spelt out or lost: "^[[32m", "[0m".
COLOUR = re.compile(r"(?:\x1b|\^\[)?\[[0-9;]*[mK]")

# A character that base64 does not use, such as a space or the "<" of "</data>".
NOT_BASE64 = re.compile(r"[^A-Za-z0-9+/]")

# A data record of Intel HEX: ":0400000000ffffffff".
INTEL_RECORD = re.compile(r"""
    (?<!\w):
    [0-9a-f]{6}                     # the length and the address
    00                              # the record type for data
    (?P<data>(?:[0-9a-f]{2})+)
    [0-9a-f]{2}                     # the record's checksum
    \s*?$
""", re.MULTILINE | re.VERBOSE)

# The header in decimal: "0, 255, 255, 255, 255, 255, 255, 0".
DECIMAL_HEADER = re.compile(r"\b0(?:\W+255){6}\W+0\b")

# A byte in decimal: "255".
DECIMAL_BYTE = re.compile(r"\b\d{1,3}\b")

# A byte that is marked as hex: "0xf", "\xff", "ffh".
MARKED_BYTE = re.compile(r"""
    (?:\b0x|\\x) (?P<after_prefix>[0-9a-f]{1,2}) \b
    | \b (?P<before_suffix>[0-9a-f]{2}) h\b
""", re.VERBOSE)

# The "0x" of a longer number, such as "0x00ffffff".
HEX_PREFIX = re.compile(r"\b0x")

# The space before a row, in a paste that has lost its line breaks. The row starts with an offset
# ("10: "), a time stamp ("[ 2.5]") or the "(ii)" of Xorg's log.
LOST_LINE_BREAK = re.compile(r" (?=[0-9a-f]+0: |\[ *\d+\.\d+\]|\(ii\))")

# A word such as "ff" or "edid", or a mark such as "." or "#". These marks start an ASCII column
# or a comment, so they count as words in order to end a run of hex.
WORD = re.compile(r"\w+|[.?/#*]")

# Whole bytes, such as "00ff", or a long run of digits that was wrapped inside a byte.
HEX_WORD = re.compile(r"(?:[0-9a-f]{2})+|[0-9a-f]{9,}")

# The name of the video output that the next EDID belongs to.
OUTPUT_NAME = re.compile(r"""
    (?<!\S) \S+ (?=[ ](?:connected|disconnected|unknown[ ]conn))    # xrandr: "lvds-1 connected"
    | (?<=edid[ ]for[ ]output[ ]) \S+                               # Xorg: "edid for output lvds1"
    | (?<=card\d-) \S{1,40} (?=/edid)                               # sysfs: "card0-lvds-1/edid"
""", re.VERBOSE)

# A sign that the text describes a panel or a timing, although it has no EDID bytes.
DECODED_TEXT = re.compile(r"""
    modeline | detailed[ ](mode|timing) | manufacturer | dtd[ ]\d   # edid-decode: "DTD 1"
    | h_?(active|total) | h:[ ]+width                               # xrandr: "h: width 1366"
    | lcd_x | pclk_khz | timings[ =]+\d                             # fbset: "timings 14430"
    | hdisplay | hfront | horizontal
    | (?<![\w.])[\d.]+([ ]+\d{3,4}){8}                              # a modeline's nine numbers
""", re.IGNORECASE | re.VERBOSE)


class NotAnEdid(Exception):
    """The file holds no usable EDID. The message is meant to follow the file's name."""


@dataclass
class Line:
    """A line of the text that has at least one word."""

    text: str
    words: list[str]
    longest_run: str


@dataclass(frozen=True)
class Dump:
    """An EDID, which may be damaged, and the video output that the text names for it."""

    edid: bytes
    output: str | None

    @property
    def is_from_lvds(self) -> bool:
        return self.output is not None and self.output.startswith("lvds")


def header_score(data: bytes) -> int:
    """Return how many of the first 8 bytes match the EDID header."""
    # An erased EEPROM is all 0xff, which would otherwise match 6 of the 8.
    if 0 not in data[:len(HEADER)]:
        return 0
    return sum(map(operator.eq, data, HEADER))


def has_valid_checksum(block: bytes) -> bool:
    return sum(block) % 256 == 0


def damage(edid: bytes) -> str | None:
    """Return a clause that says what is wrong with the base block, or None if it is valid."""
    if not edid.startswith(HEADER):
        header = edid[:len(HEADER)]
        return f"its header is {header.hex(' ')}, but must be {HEADER.hex(' ')}"
    if len(edid) < BLOCK:
        return f"it ends after {len(edid)} bytes of {BLOCK}"
    if not has_valid_checksum(edid[:BLOCK]):
        stored = edid[CHECKSUM_OFFSET]
        needed = -sum(edid[:CHECKSUM_OFFSET]) % 256
        return f"its checksum is 0x{stored:02x}, but its bytes need 0x{needed:02x}"
    if edid[VERSION_OFFSET] != EDID_VERSION:
        return f"its version is {edid[VERSION_OFFSET]}, but must be {EDID_VERSION}"
    return None


def to_bytes(digits: str, word_size: int = 1) -> bytes:
    """Return the first MAX_EDID bytes of the hex digits, without an odd digit at the end.

    With a word_size above 1, the digits are little-endian words of that many bytes.
    """
    length = min(len(digits) // DIGITS_PER_BYTE, MAX_EDID)
    data = bytes.fromhex(digits[:length * DIGITS_PER_BYTE])
    if word_size == 1:
        return data

    swapped = bytearray()
    for start in range(0, length, word_size):
        word = data[start:start + word_size]
        swapped += word[::-1]
    return bytes(swapped)


def decode_text(data: bytes) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    # Only ASCII matters, so dropping the NULs also reads UTF-16 that has no byte order mark.
    return data.decode("utf-8-sig", "replace").replace("\0", "")


def decode_base64_edid(after_header: str) -> bytes:
    """Return the bytes of an EDID in base64, given the text that follows BASE64_HEADER."""
    before_padding = after_header.partition("=")[0]
    first_line, *other_lines = before_padding.split("\n")

    pieces = [BASE64_HEADER, NOT_BASE64.split(first_line)[0]]
    for line in other_lines:
        # The line may also have quote marks or a log's prefix, which are shorter than the data.
        pieces.append(max(NOT_BASE64.split(line), key=len))
    code = "".join(pieces)

    # A single character after the last group of four is less than a byte, and cannot be decoded.
    if len(code) % 4 == 1:
        code = code[:-1]
    return base64.b64decode(code + "==")


def base64_to_hex(text: str) -> str:
    """Return the text up to the first EDID in base64, and then a line of hex for each one."""
    plain_text, *encoded_edids = text.split(BASE64_HEADER)
    lines = [plain_text]
    for encoded in encoded_edids:
        lines.append(decode_base64_edid(encoded).hex())
    return "\n".join(lines)


def decimal_byte_to_hex(match: re.Match[str]) -> str:
    return f"{int(match[0]):02x}"


def marked_byte_to_hex(match: re.Match[str]) -> str:
    digits = match["after_prefix"] or match["before_suffix"]
    return " " + digits.zfill(DIGITS_PER_BYTE)


def as_plain_hex(text: str) -> str:
    """Return the text in lower case, with its bytes written as plain pairs of hex digits."""
    text = "\n".join(text.splitlines())
    text = COLOUR.sub("", text)
    # Case matters in base64, so it is decoded first.
    text = base64_to_hex(text)
    text = text.lower()
    text = INTEL_RECORD.sub(r" \g<data>", text)
    if DECIMAL_HEADER.search(text):
        text = DECIMAL_BYTE.sub(decimal_byte_to_hex, text)
    text = MARKED_BYTE.sub(marked_byte_to_hex, text)
    text = HEX_PREFIX.sub("", text)
    return LOST_LINE_BREAK.sub("\n", text)


def run_at(words: list[str], column: int, limit: int = MAX_EDID) -> list[str]:
    """Return the run that starts at words[column], cut to at most limit words.

    A run is a series of hex words that all have the same width.
    """
    run = []
    for word in words[column:column + limit]:
        if len(word) != len(words[column]) or not HEX_WORD.fullmatch(word):
            break
        run.append(word)
    return run


def hex_width(word: str) -> int | None:
    """Return the number of digits in a hex word, or None for any other word."""
    if HEX_WORD.fullmatch(word):
        return len(word)
    return None


def find_longest_run(words: list[str]) -> str:
    """Return the digits of the longest run among the words."""
    longest = ""
    for width, run in groupby(words, hex_width):
        if width is None:
            continue
        digits = "".join(run)
        # The later run wins a tie, because an offset comes before its data.
        if len(digits) >= len(longest):
            longest = digits
    return longest


def split_lines(text: str) -> list[Line]:
    """Return the lines of the text that have any words."""
    lines = []
    for line in text.split("\n"):
        words = WORD.findall(line)
        if words:
            lines.append(Line(line, words, find_longest_run(words)))
    return lines


def omitted_rows(digits: str, row: str, offset_before: str, offset_after: str) -> str:
    """Return the digits that a "*" line stands for: hexdump and od print it for repeated rows.

    digits is the table so far, and row is its last row. The offsets are those of the lines on
    either side of the "*".
    """
    bytes_read = len(digits) // DIGITS_PER_BYTE
    row_size = len(row) // DIGITS_PER_BYTE
    for base in OFFSET_BASES:
        try:
            start = int(offset_before, base)
            end = int(offset_after, base)
        except ValueError:
            continue
        # The base is right if it gives the last row the position at which it was read.
        if start == bytes_read - row_size:
            count = end // row_size - bytes_read // row_size
            return row * min(count, MAX_EDID)
    return ""


def is_repeat_mark(line: Line, column: int) -> bool:
    """Return whether the line has a "*" in place of an offset, and no data."""
    return line.words[-1] == "*" and len(line.words) <= column


def read_as_table(lines: list[Line], column: int) -> str:
    """Return the digits of the rows that are laid out like the first line.

    Such a row has column words before its data, and as many hex words of the same width.
    """
    first_row = run_at(lines[0].words, column)
    last_row = "".join(first_row)
    digits = last_row
    offset_before_repeat = None

    for previous, line in zip(lines, lines[1:]):
        if is_repeat_mark(line, column):
            # A line that is too short to have an offset is not a row that could repeat.
            if len(previous.words) >= column:
                offset_before_repeat = previous.words[column - 1]
            continue
        if offset_before_repeat is not None and len(line.words) >= column:
            offset = line.words[column - 1]
            digits += omitted_rows(digits, last_row, offset_before_repeat, offset)
            offset_before_repeat = None

        row = run_at(line.words, column, limit=len(first_row))
        if len(row) == len(first_row) and len(row[0]) == len(first_row[0]):
            last_row = "".join(row)
            digits += last_row
        elif len(line.longest_run) > len(last_row) // 3:
            # This much hex is a short last row or a broken one, and either ends the table.
            # A line with less is skipped: it may be a log message between two rows.
            return digits + "".join(row)
    return digits


def read_as_runs(lines: list[Line], column: int) -> str:
    """Return the digits from the column of the first line, then each later line's longest run."""
    runs = run_at(lines[0].words, column)
    for line in lines[1:]:
        runs.append(line.longest_run)
    return "".join(runs)


def read_both_ways(lines: list[Line], column: int) -> list[str]:
    return [read_as_table(lines, column), read_as_runs(lines, column)]


def read_header_digits(lines: list[Line], number: int, column: int) -> list[str]:
    """Return each reading of the first digits from a word on, enough to recognise a header."""
    run = run_at(lines[number].words, column, limit=len(HEADER))
    digits = "".join(run)
    if len(digits) >= len(HEADER) * DIGITS_PER_BYTE:
        return [digits]
    # The header may be wrapped, at worst with one byte on each line.
    return read_both_ways(lines[number:number + len(HEADER)], column)


def possible_word_sizes(word: str) -> list[int]:
    """Return each word_size for to_bytes() that a dump with words of this width may have."""
    if len(word) in LITTLE_ENDIAN_WIDTHS:
        return [len(word) // DIGITS_PER_BYTE, 1]
    return [1]


def has_header(readings: list[str], word_size: int) -> bool:
    """Return whether any of the readings starts with an EDID header, even a damaged one."""
    for digits in readings:
        if header_score(to_bytes(digits, word_size)) >= MIN_HEADER_SCORE:
            return True
    return False


def read_edids_at(lines: list[Line], number: int, column: int) -> list[bytes]:
    """Return the valid readings of an EDID that starts at lines[number].words[column].

    If no reading is valid, the list has the likeliest one, so that its damage can be reported.
    If no header starts at that word, the list is empty.
    """
    header_digits = read_header_digits(lines, number, column)
    edids = []
    for word_size in possible_word_sizes(lines[number].words[column]):
        if has_header(header_digits, word_size):
            for digits in read_both_ways(lines[number:number + MAX_EDID], column):
                edids.append(to_bytes(digits, word_size))
    if not edids:
        return []

    valid = [edid for edid in edids if damage(edid) is None]
    if valid:
        return valid
    return [max(edids, key=header_score)]


def find_dumps(text: str) -> list[Dump]:
    """Return every EDID in the text, valid or not."""
    lines = split_lines(as_plain_hex(text))
    dumps = []
    output = None
    for number, line in enumerate(lines):
        named_output = OUTPUT_NAME.search(line.text)
        if named_output:
            output = named_output[0]
        for column, word in enumerate(line.words):
            if not HEX_WORD.fullmatch(word):
                continue
            for edid in read_edids_at(lines, number, column):
                dumps.append(Dump(edid, output))
            if len(dumps) >= MAX_DUMPS:
                return dumps
    return dumps


def likeliest_edids(dumps: list[Dump]) -> list[bytes]:
    """Return the EDIDs with the best header, taken from LVDS outputs if the text names any."""
    edids = [dump.edid for dump in dumps if dump.is_from_lvds]
    if not edids:
        edids = [dump.edid for dump in dumps]
    # A reading that starts one word before a real header looks like a damaged EDID.
    best_score = max(map(header_score, edids))
    return [edid for edid in edids if header_score(edid) == best_score]


def choose_edid(dumps: list[Dump]) -> bytes:
    """Return the panel's EDID, or raise NotAnEdid if several could be the panel's."""
    edids = likeliest_edids(dumps)
    base_blocks = {edid[:BLOCK] for edid in edids}
    # If all of them are damaged, the damage is the more useful thing to report.
    has_valid_edid = any(damage(edid) is None for edid in edids)
    if len(base_blocks) > 1 and has_valid_edid:
        raise NotAnEdid(f"holds {len(base_blocks)} EDIDs, and does not say which is the panel's.\n"
                        "Remove the others from the file.")
    return edids[0]


def find_edid(data: bytes) -> bytes:
    """Return the EDID in a file's contents, which may be damaged and may have extra bytes."""
    if header_score(data) >= MIN_HEADER_SCORE:
        return data

    text = decode_text(data)
    dumps = find_dumps(text)
    if dumps:
        return choose_edid(dumps)
    if DECODED_TEXT.search(text):
        raise NotAnEdid("is decoded text, but the EDID's bytes are needed.\n"
                        "Use a copy of /sys/class/drm/*LVDS*/edid, or use cmo-overlay --timing, "
                        "which reads a timing from such text.")
    raise NotAnEdid(f"is not an EDID: it has no EDID header ({HEADER.hex(' ')}).\n"
                    "Use a copy of /sys/class/drm/*LVDS*/edid, or a hex dump of it.")


def is_valid_extension(block: bytes) -> bool:
    # A block of zeros has a valid checksum, but it is only padding.
    return len(block) == BLOCK and any(block) and has_valid_checksum(block)


def parse(data: bytes) -> bytes:
    """Return the base block of the EDID in a file's contents, and its first extension if valid.

    Raises NotAnEdid if there is no EDID, if it is damaged, or if there are several.
    """
    if len(data) > MAX_FILE:
        raise NotAnEdid(f"is not an EDID: its size is over the limit of {MAX_FILE} bytes.\n"
                        "If it is a log, use only the part that has the EDID.")
    edid = find_edid(data)
    reason = damage(edid)
    if reason:
        raise NotAnEdid(f"is a damaged EDID: {reason}.\n"
                        "Read the EDID from the panel again, or use another copy of it.")

    base_block = edid[:BLOCK]
    if base_block[EXTENSION_COUNT_OFFSET] == 0:
        return base_block
    extension = edid[BLOCK:MAX_EDID]
    if is_valid_extension(extension):
        return base_block + extension
    print("warning: the EDID's extension block is missing or damaged. Only the base block is used.",
          file=sys.stderr)
    return base_block


def read(path: str) -> bytes:
    """Return the EDID in a file, as parse() does."""
    with open(path, "rb") as file:
        # The extra byte lets parse() see that the file is over the limit.
        return parse(file.read(MAX_FILE + 1))
