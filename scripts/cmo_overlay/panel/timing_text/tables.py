# SPDX-License-Identifier: GPL-2.0-only
"""Rewrite the rows of a datasheet's timing table as names and numbers.

For example, "horizontal total time th 1400 1466 1900 tc (2)" becomes "htotal=<1466>".
"""

from __future__ import annotations

import re

# Typesetting in a row's symbol: the "1/t" of "1/tc", whose digit would pass for a cell, or the
# subscript of "t _{h}".
TYPESET_SYMBOL = re.compile(r"1 ?/ ?t| ?_\{(?P<subscript>\w*)\}")

# A reference to a note at the end of a row: "note 1", "see note (2)", "(note 2, 3)", "(*1)".
NOTE_REFERENCE = re.compile(r"""
    [(\[]?
    (?: \b(?:see[ ])?notes?[ .:\#]* | (?<=\()\* )
    \(?\d\d?\b\)?                           # the note's number
    (?:[ ]?[,&/][ ]?\(?\d\b\)?)*            # more numbers
    [)\]]?
    (?=[ |]*(?:$|[(\[]?note))               # only another reference may follow
""", re.MULTILINE | re.VERBOSE)

# Blank lines, with the line break before them: "\n \n".
BLANK_LINES = re.compile(r"\n[ \n]*\n")

# A cell with a number, or with dashes for no value: "1,466", "(69.3)", "--".
CELL = re.compile(r"\(?\d+(?:[.,]\d+)*\)?|-+(?![\d-])")
ANY_CELL = f"(?:{CELL.pattern})"

# A line with nothing but a cell, such as "1466". Some PDF viewers copy a whole table like that.
LONE_CELL = re.compile(rf"^ ?{ANY_CELL} ?$", re.MULTILINE)
# Fewer lone cells than this are not such a table, but page numbers or the like.
MIN_LONE_CELLS = 5

# The line break before a lone cell: "th\n1400".
BREAK_BEFORE_CELL = re.compile(rf"\n(?= ?{ANY_CELL} ?$)", re.MULTILINE)
# The line break between a cell and a lone unit: "80\nmhz".
BREAK_BEFORE_UNIT = re.compile(r"(?<=[\d)-]) ?\n(?= ?[mk]?hz\b[ -]*$)", re.MULTILINE)
# The line break between a row's name and its symbol: "horizontal total\nth 1400".
BREAK_BEFORE_SYMBOL = re.compile(
    rf"(?<=[a-z]) ?\n(?= ?(?:1 ?/ ?)?[tf][a-z]{{0,5}} +{ANY_CELL})")

# A whole row: "dclk frequency tc 50 69.3 80 mhz (2)".
ROW = re.compile(rf"""
    ^(?=.{{0,200}}$)
    (?P<name>[^=\d\n]*[a-z}}])              # the words and the symbol
    [ \t|:,;]+
    (?P<cells>{ANY_CELL}(?:[ \t|;]+{ANY_CELL})*)
    [ \t|,;]*
    (?P<unit>[mk]?hz|[mun]s)?               # only a frequency's or a time's unit is captured
    [^=\d\n]*
    (?:\(\d\)[^=\d\n]*)*                    # the numbers of notes
    $
""", re.MULTILINE | re.VERBOSE)
# A row with this many cells gives the minimum, the typical value and the maximum.
CELLS_IN_A_RANGE = 3

# The name of the pixel clock's row: "dclk frequency".
CLOCK_WORDS = re.compile(r"clock|clk|frequency")

# A row's axis, which is in its words ("vertical total") or in the symbol after them ("period th",
# "width twv").
AXIS_WORDS = re.compile(r"""
    \b(?:
        (?P<horizontal> horizontal | hor | h | one[ ]line | (?<=.)tw?h[abdfpsw]*$ )
        | vertical | ver | v | frame | (?<=.)tw?v[abdfpsw]*$
    )\b
""", re.VERBOSE)

# The words of a row, and the name that the row gets after its "h" or "v". The first match wins,
# so "active blanking period" is the blanking.
FIGURE_WORDS = (
    (re.compile(r"polarity"), "syncpolarity"),
    # "horizontal display size" is not the active size. It gets a name that names.py does not know.
    (re.compile(r"(display|image) size"), "millimetres"),
    (re.compile(r"front|offset"), "front"),
    (re.compile(r"back"), "back"),
    (re.compile(r"blank"), "blank"),
    (re.compile(r"total"), "total"),
    (re.compile(r"sync start"), "syncstart"),
    (re.compile(r"sync end"), "syncend"),
    # "sync width" and "width twh" are the sync length, but "hsync period" is the total.
    (re.compile(r"pulse|sync(?!\W*(period|cycle))|\btw[hv]$"), "sync"),
    (re.compile(r"active|display|address|valid"), "active"),
    (re.compile(r"period|cycle"), "total"),
)


def plain_symbol(typeset: re.Match[str]) -> str:
    """Return the letters of a subscript, or "t" for "1/t"."""
    return typeset["subscript"] or "t"


def join_lone_cells(text: str) -> str:
    """Return the text with a line for each row, if it has a line for each cell."""
    if len(LONE_CELL.findall(text)) < MIN_LONE_CELLS:
        return text
    text = BREAK_BEFORE_CELL.sub(" ", text)
    text = BREAK_BEFORE_UNIT.sub(" ", text)
    return BREAK_BEFORE_SYMBOL.sub(" ", text)


def typical_value(written_cells: str) -> str:
    """Return a row's typical value, or no text if that cell has only dashes.

    Of two numbers, neither is known to be the typical one. Both are returned, for figures.py to
    refuse.
    """
    cells = CELL.findall(written_cells)
    if len(cells) >= CELLS_IN_A_RANGE:
        cells = [cells[1]]
    values = [cell for cell in cells if not cell.startswith("-")]
    return " ".join(values)


def clock_values(written_cells: str) -> str:
    """Return the clock's minimum, typical and maximum, with 0 for a limit that is not stated."""
    typical = typical_value(written_cells)
    cells = CELL.findall(written_cells)
    if not typical or len(cells) < CELLS_IN_A_RANGE:
        return typical
    return " ".join("0" if cell.startswith("-") else cell for cell in cells[:CELLS_IN_A_RANGE])


def figure_name(row_name: str) -> str | None:
    """Return a name such as "htotal", or None if the row does not tell both axis and figure."""
    axis = AXIS_WORDS.search(row_name)
    if not axis:
        return None
    letter = "h" if axis["horizontal"] else "v"
    for words, name in FIGURE_WORDS:
        if words.search(row_name):
            return letter + name
    return None


def rewrite_row(row: re.Match[str]) -> str:
    """Return the row as a name and a value, or unchanged if it is not a figure of the timing."""
    if row["unit"] == "mhz" and CLOCK_WORDS.search(row["name"]):
        return f"clock=<{clock_values(row['cells'])}>mhz"

    value = typical_value(row["cells"])
    name = figure_name(row["name"])
    # A row with a unit gives a time or a frequency, and not a number of pixels or lines.
    if name and value and not row["unit"]:
        return f"{name}=<{value}>"
    return row[0]


def gather_rows(text: str) -> str:
    """Return the text with each row on a line of its own, and without typesetting and notes."""
    text = TYPESET_SYMBOL.sub(plain_symbol, text)
    text = NOTE_REFERENCE.sub("", text)
    text = BLANK_LINES.sub("\n", text)
    return join_lone_cells(text)


def rewrite_rows(text: str) -> str:
    """Return the text with each row of a timing table rewritten as a name and a value."""
    return ROW.sub(rewrite_row, text)
