# SPDX-License-Identifier: GPL-2.0-only
"""Tidy the rows of a datasheet's table, so that tables.py finds their names and their cells.

For example, "hsync period (th) 1 446 1 526 1 936" becomes "horizontal period th 1446 1526 1936".
"""

from __future__ import annotations

import re

from ... import Refused
from .rewrite import join_thousands
from .tables import ANY_CELL, AXIS_WORDS, CELL, CELLS_IN_A_RANGE, CLOCK_WORDS, ROW, figure_name

# A row's name is what comes before its first number: "frame period (tv)", "horizontal total t1".
NAME = re.compile(r"^(?=.{0,200}$)(?:[^=\d\n]|(?<=\b[tf])\d\d?\b|(?<=\b[tf][a-z])\d\b)+",
                  re.MULTILINE)
# A symbol or a unit in brackets, at the end of a name: "(tv)", "[mhz]".
IN_BRACKETS = re.compile(r" ?[(\[] ?(?P<word>[a-z_ ]{1,12}?) ?[)\]]")
# A symbol that is only numbered, and so says nothing: "t1", "(th2)".
NUMBERED_SYMBOL = re.compile(r"\(?\b[tf][a-z]?\d\d?\b\)?")
# A formula as a row's remark: "tv=tvd+tvb".
FORMULA = re.compile(r"(?<= )t[a-z]{1,4} ?= ?t[a-z]{1,4}(?: ?\+ ?t[a-z]{1,4})+ ?\|?$",
                     re.MULTILINE)
# Words in a cell that has no value.
NO_VALUE_WORDS = re.compile(r"(?<= )\(?(?:tbd|n/a)\)?(?= |$)", re.MULTILINE)
# The end of a row in MHz: "65.5 72.3 80 mhz".
RANGE_IN_MHZ = re.compile(rf"(?<![^\s|])(?P<cells>(?:{ANY_CELL}[ |]+){{3}})mhz")
# A frequency's or a time's unit among the words of a name.
UNIT_IN_NAME = re.compile(r"\b(?:[mk]?hz|[mun]s)\b")

# A sync that only names the axis, as in "hsync period", "vsync back porch" or "hsync width-active".
SYNC_AS_AXIS = re.compile(r"""
    \b(?P<axis>[hv]) (?:[ _-]?sync|sd?)
    (?=[ |:]+(?:period|cycle|total|display|valid|(?:width[ -]+)?active|front|back|blank))
""", re.VERBOSE)
# A sync's own length: "hsync pulse width", "vs width".
SYNC_WIDTH = re.compile(r"\b(?P<axis>[hv])(?:[ _-]?sync|sd?)[ |:]+(?=pulse|width)")
LINE_AS_AXIS = re.compile(r"^ ?line(?= (?:period|cycle|total))")
AXES = {"h": "horizontal", "v": "vertical"}
# "hsync active 1" is a polarity. No size is as small as this.
POLARITY_CELLS = ("0", "1")

# A row for the rate of the lines or of the frames: "vsync frequency".
RATE_OF_AN_AXIS = re.compile(r"\b(?:horizontal|vertical|[hv][ -]?sync|frame|line) frequency")
# These figures are never below 64, so a lone digit in them can only be the thousands.
SIZES = ("active", "total", "syncstart", "syncend")
SPACED_NUMBERS = re.compile(r"""
    \b(?:[1-4][ ])?\d{3}[ ]x[ ](?:[1-4][ ])?\d{3}\b     # a resolution: "1 920 x 1 080"
    | ^[ ]?[1-9][ ]\d{3}[ ]?$                           # a cell on a line of its own: "1 366"
""", re.MULTILINE | re.VERBOSE)
# A clock with spaces between its thousands, by its unit: "69 300" kHz, "69 300 000" Hz.
SPACED_CLOCKS = {
    "khz": re.compile(r"\b\d{2,3} \d{3}\b"),
    "hz": re.compile(r"\b\d{2,3} \d{3} \d{3}\b"),
}


def tidy_symbols(name: re.Match[str]) -> str:
    """Return a name without numbered symbols, and without brackets around its other symbols."""
    if not (AXIS_WORDS.search(name[0]) or re.search(r"period|sync|clock|clk|\(t[hv]", name[0])):
        return name[0]
    return IN_BRACKETS.sub(r" \g<word>", NUMBERED_SYMBOL.sub("", name[0]))


def name_the_axis(name: str) -> str:
    """Return a row's name with "horizontal" or "vertical" in place of a sync that stands for it."""
    name = SYNC_AS_AXIS.sub(lambda sync: AXES[sync["axis"]], name)
    name = SYNC_WIDTH.sub(lambda sync: f"{AXES[sync['axis']]} sync ", name)
    return LINE_AS_AXIS.sub("horizontal", name)


def is_in_order(cells: list[str]) -> bool:
    """Return whether the numbers among the cells rise, as the minimum, typical and maximum do."""
    numbers = []
    for cell in cells:
        if not cell.startswith("-"):
            # A mark before exactly three digits is for the thousands, unless no figure is so large.
            whole = re.sub(r"(?<![\d.,])(\d)[.,](?=\d{3}\b)", r"\1", cell.strip("()"))
            numbers.append(float(re.sub(r"[.,](?=.*[.,])", "", whole).replace(",", ".")))
    return numbers == sorted(numbers)


def join_thousands_of_a_porch(cells: list[str]) -> list[str]:
    """Return "1 160 1 023" as three cells. Here a lone digit may also be a cell of its own."""
    joined = list(cells)
    for index in reversed(range(len(cells) - 1)):
        pair = join_thousands(" ".join(joined[index:index + 2]))
        if len(joined) > CELLS_IN_A_RANGE and " " not in pair:
            joined[index:index + 2] = [pair]
    if len(joined) == CELLS_IN_A_RANGE and is_in_order(joined):
        return joined
    return cells


def without_empty_symbol(cells: list[str]) -> list[str]:
    """Return the cells without a first dash, if that stands in the column of the symbols."""
    values = cells[1:1 + CELLS_IN_A_RANGE]
    if len(values) < CELLS_IN_A_RANGE or not cells[0].startswith("-"):
        return cells
    if values[1].startswith("-") or not is_in_order(values):
        return cells
    return values


def tidy_cells(row: re.Match[str], figure: str | None, unit: str | None) -> list[str]:
    """Return a row's cells, each as one word. The figure is None for the clock."""
    written = row["cells"]
    if unit in SPACED_CLOCKS:
        written = SPACED_CLOCKS[unit].sub(lambda clock: clock[0].replace(" ", ""), written)
    if figure and figure.endswith(SIZES):
        written = join_thousands(written)

    cells: list[str] = CELL.findall(written)
    if figure:
        cells = join_thousands_of_a_porch(cells)
    return without_empty_symbol(cells)


def tidy_row(row: re.Match[str]) -> str:
    """Return a row of the timing in its plain form. Any other line is returned unchanged."""
    name = row["name"]
    if row["cells"] not in POLARITY_CELLS or "active" not in name:
        name = name_the_axis(name)
    unit_in_name = UNIT_IN_NAME.search(name)
    unit = row["unit"] or (unit_in_name[0] if unit_in_name else None)
    name = " ".join(UNIT_IN_NAME.sub("", name).split())

    if unit in SPACED_CLOCKS and RATE_OF_AN_AXIS.search(name):
        return ""
    if unit and unit.endswith("hz") and CLOCK_WORDS.search(name):
        figure = None
    else:
        figure = figure_name(name)
        if figure is None:
            return row[0]
        if unit:
            # This row gives a time or a frequency, and not a number of pixels or lines.
            return ""

    cells = tidy_cells(row, figure, unit)
    if len(cells) >= CELLS_IN_A_RANGE and not is_in_order(cells[:CELLS_IN_A_RANGE]):
        raise Refused(f"the values in the row '{row[0].strip()}' do not rise from left to right.\n"
                      "Write the minimum, the typical value and the maximum, in that order.")
    if len(cells) >= CELLS_IN_A_RANGE and cells[1].startswith("-"):
        if figure is None:
            raise Refused(f"the row '{row[0].strip()}' has no typical clock in its middle column.\n"
                          "Write the minimum, the clock to use and the maximum, in that order.")
        # The other figures may make up for this one. "1 - 40" must not pass for a subtraction.
        return ""
    return " ".join([name, *cells, unit or ""])


def name_the_clock(text: str) -> str:
    """Return the text with a name for a row in MHz, if no row has one of the clock's names.

    The row may be in another language. Without a name, its maximum would be taken for the clock.
    """
    if any("mhz" in line and CLOCK_WORDS.search(line) for line in text.splitlines()):
        return text

    def named(row: re.Match[str]) -> str:
        return f"\nclock {row[0]}" if is_in_order(CELL.findall(row["cells"])) else row[0]

    return RANGE_IN_MHZ.sub(named, text)


def tidy_rows(text: str) -> str:
    """Return the text with each row of a timing table in its plain form."""
    text = FORMULA.sub("", text)
    text = name_the_clock(NO_VALUE_WORDS.sub("-", text))
    text = NAME.sub(tidy_symbols, text)
    return ROW.sub(tidy_row, text)


def join_certain_thousands(text: str) -> str:
    """Return the text without a space after the thousands, where it cannot separate two cells."""
    return SPACED_NUMBERS.sub(lambda numbers: join_thousands(numbers[0]), text)
