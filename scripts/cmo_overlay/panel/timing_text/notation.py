# SPDX-License-Identifier: GPL-2.0-only
"""Rewrite the notations that any form may use as the names and numbers that figures.py reads.

Angle brackets, as in a device tree, keep a value apart from any numbers that follow it.
"""

from __future__ import annotations

import re

from .rewrite import EXPRESSION, Rewrite, numbers
from .rows import join_certain_thousands, tidy_rows
from .tables import gather_rows, rewrite_rows

# h: 1366 1382 1416 1466
MODELINE_AXIS = Rewrite(
    r"\b(?P<axis>[hv])(?:orizontal|ertical)?:\s+"
    + numbers("active sync_start sync_end total", r"\s+"),
    "{axis}active={active} {axis}syncstart={sync_start} {axis}syncend={sync_end} "
    "{axis}total=<{total}> ")

# The minimum, typical and maximum of the kernel's struct timing_entry: "{ 8, 16, 99 }".
TIMING_ENTRY = re.compile(rf"""
    \{{ \s* (?P<minimum>{EXPRESSION}) \s*,
        \s* (?P<typical>{EXPRESSION}) \s*,
        \s* (?P<maximum>{EXPRESSION}) \s*,?
    \s* \}}
""", re.VERBOSE)

# khz2picos(69300)
KHZ2PICOS_MACRO = Rewrite(r"khz2picos\s*\((?P<clock>\d+)\)", "{clock}khz")

# 344 mm x 193 mm
SIZE_IN_MM = Rewrite(
    r"\b(?P<width>\d+)(?: mm)? x (?P<height>\d+) mm\b",
    "widthmm=<{width}> heightmm=<{height}>")

# resolution: 1366 x 768
RESOLUTION = Rewrite(
    r"resolution\W+(?P<hactive>\d+) ?x ?(?P<vactive>\d+)",
    "hactive={hactive} vactive={vactive}")

# A name in several words, which this joins into one: "horizontal front porch", "v_sync_len".
NAME_IN_WORDS = Rewrite(
    r"\b(?P<axis>h|v)(?:orizontal|ertical)?[ _-]?"
    r"(?P<part>sync|front|back|active|total|blank)"
    r"(?:[ _](?=porch|width|len))?",
    "{axis}{part}")


def rewrite_timing_entry(entry: re.Match[str]) -> str:
    """Return "<8 16 99>" for "{ 8, 16, 99 }", whose braces would otherwise start a block."""
    cells = []
    for expression in entry.groups():
        cells.append("".join(expression.split()))
    return f"<{' '.join(cells)}>"


def rewrite_notation(text: str, as_format_1: bool) -> str:
    """Return the text with each figure written as a one-word name and its value."""
    text = MODELINE_AXIS.apply(text)
    text = TIMING_ENTRY.sub(rewrite_timing_entry, text)
    text = KHZ2PICOS_MACRO.apply(text)
    text = SIZE_IN_MM.apply(text)
    if not as_format_1:
        text = join_certain_thousands(text)
    text = RESOLUTION.apply(text)
    text = gather_rows(text)
    if not as_format_1:
        text = tidy_rows(text)
    # A table's rows are recognised by their separate words, so the names are joined afterwards.
    text = rewrite_rows(text)
    return NAME_IN_WORDS.apply(text)
