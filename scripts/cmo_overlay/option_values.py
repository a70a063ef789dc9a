# SPDX-License-Identifier: GPL-2.0-only
"""Turn the text after an option into its value.

argparse calls these functions. It reports an ArgumentTypeError with the option's name, and exits
with status 2.
"""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentTypeError
from decimal import Decimal
from pathlib import Path

from . import Refused
from .devicetree import fdt
from .panel import edid_text
from .panel.delays import MAX_DELAY_MS
from .panel.mappings import DataMapping
from .panel.timing import CLOCK_HZ, mhz, read_clock
from .panel.voltage import MAX_MICROVOLTS, MICROVOLTS_PER_VOLT, MIN_MICROVOLTS, volts
from .request import STANDARD_INPUT, ClockEdge, File, Keyword

MIN_PWM_HZ = 50
MAX_PWM_HZ = 100_000
BRIDGE_ADDRESSES = ("2c", "2d")
HEX_BYTES_PER_LINE = 16

SIZE = re.compile(r"(?P<width>[1-9]\d{0,3})x(?P<height>[1-9]\d{0,3})")
# A clock such as "74.25", "74,25 mhz" or "74250khz".
CLOCK = re.compile(r"(?P<number>\d+(?:[.,]\d+)*) ?(?P<unit>[mk]?hz)?")
# A voltage such as "5", "3,3" or "12 v".
VOLTAGE = re.compile(r"(?P<number>[0-9]{1,3}(?:[.,][0-9]{1,3})?) ?v?")
# A delay such as "450" or "450 ms".
DELAY = re.compile(r"(?P<number>[0-9]{1,9}) ?(?:ms)?")
# A timing has separators, or is a size such as "1366x768@60". A file's name usually has neither.
LOOKS_LIKE_A_TIMING = re.compile(r"[ =:\n]|^\d+x\d+(@|$)")


def name(text: str) -> str:
    """Return a name, which must not be empty."""
    if not text.strip():
        raise ArgumentTypeError("it has no value. Add one, or leave out the option.")
    return text


def name_or_none(text: str) -> str | Keyword:
    """Return a name, or Keyword.NONE for "none"."""
    if text.lower() == str(Keyword.NONE):
        return Keyword.NONE
    return name(text)


def size_mm(text: str) -> tuple[int, int]:
    match = SIZE.fullmatch(text)
    if match is None:
        raise ArgumentTypeError(f"{text} is not WIDTHxHEIGHT with each side from 1 to 9999 mm. "
                                "Use a size such as 344x194.")
    return int(match["width"]), int(match["height"])


def clock_hz(text: str) -> int:
    match = CLOCK.fullmatch(text.strip().lower())
    if match:
        hz = read_clock(match["number"], match["unit"])
        if hz is not None and hz in CLOCK_HZ:
            return hz
    raise ArgumentTypeError(f"{text} is not a clock from {mhz(CLOCK_HZ[0])} to "
                            f"{mhz(CLOCK_HZ[-1])} MHz. Use a value such as 69.3.")


def microvolts(text: str) -> int:
    match = VOLTAGE.fullmatch(text.strip().lower())
    if match:
        value = int(Decimal(match["number"].replace(",", ".")) * MICROVOLTS_PER_VOLT)
        if MIN_MICROVOLTS <= value <= MAX_MICROVOLTS:
            return value
    raise ArgumentTypeError(f"'{text}' is not a voltage from {volts(MIN_MICROVOLTS)} to "
                            f"{volts(MAX_MICROVOLTS)}. Use the typical supply voltage from the "
                            "panel's datasheet, such as 3.3 or 5.")


def delay_ms(text: str) -> int:
    match = DELAY.fullmatch(text.strip().lower())
    if match and int(match["number"]) <= MAX_DELAY_MS:
        return int(match["number"])
    raise ArgumentTypeError(f"'{text}' is not a whole number of milliseconds from 0 to "
                            f"{MAX_DELAY_MS}. Use the minimum from the power sequence in the "
                            "panel's datasheet, such as 200.")


def pwm_hz(text: str) -> int:
    if text.isdecimal() and MIN_PWM_HZ <= int(text) <= MAX_PWM_HZ:
        return int(text)
    raise ArgumentTypeError(f"{text} is not from {MIN_PWM_HZ} to {MAX_PWM_HZ} Hz. Use the "
                            "frequency from the datasheet of the inverter or the panel.")


def bridge_address(text: str) -> int:
    if text.lower().removeprefix("0x") not in BRIDGE_ADDRESSES:
        raise ArgumentTypeError(f"{text} is not an address that the bridge can have. Use 0x2c if "
                                "its ADDR pin is low, and 0x2d if it is high.")
    return int(text, 16)


def mapping(text: str) -> DataMapping:
    try:
        return DataMapping(text.lower())
    except ValueError:
        names = ", ".join(DataMapping)
        raise ArgumentTypeError(f"{text} is not an LVDS mapping. Use one of {names}.") from None


def clock_edge(text: str) -> ClockEdge:
    for edge in ClockEdge:
        if text.lower() in (str(edge), str(edge.value)):
            return edge
    raise ArgumentTypeError(f"{text} is not a clock edge. Use falling (or 0), or rising (or 1).")


def as_hex(data: bytes) -> str:
    """Return binary data as text, so that the saved configuration can hold it."""
    lines = []
    for start in range(0, len(data), HEX_BYTES_PER_LINE):
        lines.append(data[start:start + HEX_BYTES_PER_LINE].hex(" "))
    return "\n".join(lines)


def read_standard_input() -> bytes:
    # Python has no sys.stdin if the shell has closed it.
    if sys.stdin is None:
        return b""
    return sys.stdin.buffer.read(edid_text.MAX_FILE + 1)


def file_contents(path: str) -> File:
    """Return the contents of a file, or of the standard input for "-"."""
    if path == STANDARD_INPUT:
        data = read_standard_input()
    elif os.path.exists(path):
        with open(path, "rb") as stream:
            data = stream.read(edid_text.MAX_FILE + 1)
    else:
        return File(path, text="")

    if len(data) > edid_text.MAX_FILE:
        raise Refused(f"{path} is over the limit of {edid_text.MAX_FILE} bytes.\n"
                      "Use a file with only the part that describes the panel.")
    if data.startswith((fdt.MAGIC, edid_text.HEADER)):
        return File(path, as_hex(data))
    return File(path, edid_text.decode_text(data))


def file_or_text(text: str) -> File:
    """Return the value of --timing, which is either a file's name or the timing itself."""
    is_text = not text or LOOKS_LIKE_A_TIMING.search(text)
    if is_text and not os.path.exists(text):
        return File(None, text)
    return file_contents(text)


def edid_file_or_directory(path: str) -> File | Path:
    """Return the EDID in a file, without the dump or log around it, or a directory's path."""
    if path != STANDARD_INPUT and os.path.isdir(path):
        return Path(path)
    try:
        if path == STANDARD_INPUT:
            return File(path, as_hex(edid_text.parse(read_standard_input())))
        if os.path.exists(path):
            return File(path, as_hex(edid_text.read(path)))
        return File(path, text="")
    except edid_text.NotAnEdid as error:
        raise Refused(f"{path} {error}") from None
