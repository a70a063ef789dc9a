# SPDX-License-Identifier: GPL-2.0-only
"""Read the figures of a timing from a block of names and numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ... import Refused
from ..timing import read_clock
from .names import CLOCK_UNITS, Direction, Figure, Meaning, look_up, plain_name
from .rewrite import DECIMAL, EXPRESSION, NUMBER, NUMBER_START, join_thousands

# A name with its value: "hfront-porch = <8 16 99>", '"clock": "69.3 mhz"', "lcd_hfp (16)".
NAMED_VALUE = re.compile(rf"""
    (?<![\w-])
    (?P<name>[a-z][\w-]{{0,40}}?)
    ["']?
    (?: \s*(?P<assignment>[=:])\s* | [ \t|,;[]+ )
    ["'(]*
    (?:
        <(?P<bracketed>[^<>]*)>
        | (?P<plain>
            {EXPRESSION}
            (?:[ \t]+{NUMBER}(?![\w.,]*[x:]))*      # more numbers, but not "1366x768" or "16:9"
        )
    )
    [ \t]*
    (?P<unit>[mk]?hz|mm|ps)?
    (?!x\d|\d)                                      # the value is not the start of "1366x768"
""", re.VERBOSE)
# A name as short as "x" or "up" is common in prose, so it only counts before "=" or ":".
MAX_SHORT_NAME = 2

# An operator with the spaces around it: " + ".
SPACED_OPERATOR = re.compile(r"\s*(?P<operator>[-+*])\s*")
# One of a value's cells, without its parentheses: each of the three in "8 (16) 90+9".
CELL = re.compile(r"[^\s()]+")
# One term of a sum: "1366", "+2*8", "-4".
TERM = re.compile(r"(?P<sign>[-+]?)(?P<product>[^-+]+)")

# A whole number: "0x556", "1366", "1366.0", "1,366".
WHOLE_NUMBER = re.compile(r"0x[0-9a-f]+|\d+(\.0+)?|\d{1,3}([.,]\d{3})+")
MAX_NUMBER_LENGTH = 20
# What int() does not accept in a whole number: the ".0" of "1366.0", or the "," of "1,366".
NUMBER_PUNCTUATION = re.compile(r"\.00?$|[.,]")
# A number that is neither in hex nor an expression: "69.3", "69,300,000".
PLAIN_NUMBER = re.compile(r"\d+([.,]\d+)*")

# An active size with no name: "1366x768".
UNNAMED_SIZE = re.compile(r"\b(?P<width>[1-9]\d{2,3}) ?x ?(?P<height>\d{3,4})\b")
# A clock with no name: "69.3 mhz".
UNNAMED_CLOCK = re.compile(rf"{NUMBER_START}(?P<clock>{DECIMAL}) ?mhz")
# A block that has one of these for the horizontal axis is certain to be about a timing.
SIGNS_OF_A_TIMING = {Figure.FRONT, Figure.TOTAL, Figure.BLANKING}


@dataclass
class Figures:
    """The figures that a block states. general has those that belong to neither axis."""

    horizontal: dict[Figure, int] = field(default_factory=dict)
    vertical: dict[Figure, int] = field(default_factory=dict)
    general: dict[Figure, int] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.horizontal) + len(self.vertical) + len(self.general)

    @property
    def has_active_size(self) -> bool:
        """Whether the active size of either axis is stated."""
        return Figure.ACTIVE in self.horizontal or Figure.ACTIVE in self.vertical

    def of(self, direction: Direction | None) -> dict[Figure, int]:
        """Return the figures of one axis, or the general ones for None."""
        if direction is None:
            return self.general
        if direction is Direction.HORIZONTAL:
            return self.horizontal
        return self.vertical


def read_whole_number(word: str) -> int | None:
    """Return the value of a whole number, or None if the word is not one."""
    if len(word) > MAX_NUMBER_LENGTH or not WHOLE_NUMBER.fullmatch(word):
        return None
    if word.startswith("0x"):
        return int(word, 16)
    return int(NUMBER_PUNCTUATION.sub("", word))


def evaluate(name: str, expression: str) -> int:
    """Return the value of an expression such as "1366+2*8". The name is for the error message."""
    total = 0
    for sign, factors in TERM.findall(expression):
        product = 1
        for word in factors.split("*"):
            factor = read_whole_number(word)
            if factor is None:
                raise Refused(f"{name} is {expression}, but it must be a whole number.\n"
                              "Compare it with the panel's datasheet.")
            product *= factor
        if sign == "-":
            total -= product
        else:
            total += product
    return total


def cells_of(named_value: re.Match[str]) -> list[str]:
    written = named_value["plain"] or named_value["bracketed"]
    # With the spaces around its operators removed, an expression is a single cell.
    pieces = SPACED_OPERATOR.split(written)
    return CELL.findall("".join(pieces))


def typical_cell(named_value: re.Match[str], figure: Figure) -> str:
    """Return the value's only cell, or the middle one of three. Any other count is refused."""
    cells = cells_of(named_value)
    if figure in (Figure.ACTIVE, Figure.TOTAL):
        cells = join_thousands(" ".join(cells)).split()
    if len(cells) == 1:
        return cells[0]
    if len(cells) == 3:
        return cells[1]
    raise Refused(f"{named_value['name']} is '{' '.join(cells)}', but it needs one number or "
                  "three.\n"
                  "Write the typical value alone, or the minimum, typical and maximum values.")


def clock_hz_or_zero(number: str, unit: str | None) -> int:
    """Return a clock in Hz, or 0 if it cannot be read.

    A bad clock is not refused here, because its block may not be the one that is chosen.
    """
    return read_clock(number, unit) or 0


def read_clock_cell(named_value: re.Match[str], cell: str) -> int:
    """Return one of the cells of a pixel clock in Hz, or 0 if it cannot be read."""
    name = named_value["name"]
    if not PLAIN_NUMBER.fullmatch(cell):
        cell = str(evaluate(name, cell))
    unit = named_value["unit"] or CLOCK_UNITS.get(plain_name(name))
    return clock_hz_or_zero(cell, unit)


def read_value(named_value: re.Match[str], figure: Figure) -> int:
    """Return a figure's value. The pixel clock and the refresh rate are in Hz."""
    name = named_value["name"]
    cell = typical_cell(named_value, figure)
    if figure is Figure.CLOCK:
        return read_clock_cell(named_value, cell)
    if figure is Figure.REFRESH:
        # A rate such as "59,94" is written like a clock in MHz, so it is read as one.
        return round(clock_hz_or_zero(cell, "mhz") / 1e6)
    return evaluate(name, cell)


def find_meaning(named_value: re.Match[str]) -> Meaning | None:
    """Return the figure that a name and its value state, or None if they state none."""
    name = plain_name(named_value["name"])
    meaning = look_up(name)
    if meaning is None:
        return None
    # "width: 344 mm" is not the active size.
    if named_value["unit"] == "mm" and "mm" not in name:
        return None
    is_common_word = len(name) <= MAX_SHORT_NAME or meaning.figure is Figure.SYNC_FLAGS
    if is_common_word and not named_value["assignment"]:
        return None
    return meaning


def read_named_figures(block: str) -> Figures:
    """Return the figures that have a name. One that has two different values is refused."""
    figures = Figures()
    names: dict[Meaning, str] = {}
    for named_value in NAMED_VALUE.finditer(block):
        meaning = find_meaning(named_value)
        if meaning is None:
            continue
        name = named_value["name"]
        value = read_value(named_value, meaning.figure)
        earlier_value = figures.of(meaning.direction).setdefault(meaning.figure, value)
        if earlier_value != value:
            raise Refused(f"{names[meaning]} is {earlier_value}, but {name} is {value}.\n"
                          "Keep only one timing, and state each figure once.")
        names[meaning] = name
    return figures


def add_unnamed_figures(figures: Figures, block: str) -> None:
    """Fill in a missing active size or clock, if the block has exactly one with no name."""
    sizes = set(UNNAMED_SIZE.findall(block))
    if len(sizes) == 1 and not figures.has_active_size:
        width, height = sizes.pop()
        figures.horizontal[Figure.ACTIVE] = int(width)
        figures.vertical[Figure.ACTIVE] = int(height)

    clocks = set(UNNAMED_CLOCK.findall(block))
    if len(clocks) == 1 and Figure.CLOCK not in figures.general:
        figures.general[Figure.CLOCK] = clock_hz_or_zero(clocks.pop(), "mhz")


def read_figures(block: str) -> Figures:
    """Return the figures that a block states. A malformed or contradictory one is refused."""
    figures = read_named_figures(block)
    if SIGNS_OF_A_TIMING.intersection(figures.horizontal):
        add_unnamed_figures(figures, block)
    return figures
