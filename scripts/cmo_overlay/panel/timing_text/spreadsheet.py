# SPDX-License-Identifier: GPL-2.0-only
"""Rewrite a table that was saved as CSV as the plain rows that tables.py reads.

For example, 'Horizontal total,TH,,"1,466",1900,clocks' becomes
'Horizontal total TH - 1,466 1900 clocks'. This runs before clean.py, while the tabs are still
there.
"""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass

MAX_ROW_LENGTH = 400
DELIMITERS = ",;\t"
NO_VALUE = "-"
VALUE_HEADINGS = (("min", "minimum"), ("typ", "typical", "nom", "nominal"), ("max", "maximum"))
UNIT_HEADINGS = ("unit", "units")
SYMBOL_HEADINGS = ("symbol", "sym")
REMARK_HEADINGS = ("note", "notes", "remark", "remarks", "condition", "conditions", "comment",
                   "comments")

# A field with one number: "1466", "1 466", "(69,3)".
NUMBER_FIELD = re.compile(r"\(?\d+(?:(?:[.,]|\s(?=\d{3}))\d+)*\)?")
# A field with no value: "", "--".
EMPTY_FIELD = re.compile(r"[-\N{EN DASH}\N{EM DASH}]*")
# A row of a table that has no heading. It starts with words, and a delimiter follows them.
ROW_START = re.compile(r'[,;]*"?[^\W\d][^\d=:,;{}"]*"?(?P<delimiter>[,;])(?P<space> ?)')


@dataclass(frozen=True)
class Layout:
    """Which column holds what, according to a table's heading."""

    delimiter: str
    column_count: int
    # These are the columns of the minimum, the typical value and the maximum.
    values: list[int | None]
    names: list[int]
    units: list[int]


def split_fields(line: str, delimiter: str) -> list[str]:
    fields: list[str] = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [field.strip() for field in fields]


def columns_named(headings: list[str], names: tuple[str, ...]) -> list[int]:
    return [column for column, heading in enumerate(headings) if heading in names]


def read_heading(line: str) -> Layout | None:
    """Return the layout if the line is a table's heading, with a column for the typical value."""
    for delimiter in DELIMITERS:
        headings = [field.lower().strip(".\ufeff") for field in split_fields(line, delimiter)]
        minimum, typical, maximum = (columns_named(headings, names) for names in VALUE_HEADINGS)
        if len(typical) != 1 or len(headings) == 1:
            continue
        units = columns_named(headings, UNIT_HEADINGS)
        symbols = columns_named(headings, SYMBOL_HEADINGS)
        others = minimum + typical + maximum + units + symbols
        others += columns_named(headings, REMARK_HEADINGS)
        names = [column for column in range(len(headings)) if column not in others]
        values = [next(iter(columns), None) for columns in (minimum, typical, maximum)]
        return Layout(delimiter, len(headings), values, names + symbols, units)
    return None


def is_value(field: str) -> bool:
    return bool(NUMBER_FIELD.fullmatch(field) or EMPTY_FIELD.fullmatch(field))


def as_cell(field: str) -> str:
    return "".join(field.split()) or NO_VALUE


def row_by_heading(line: str, layout: Layout) -> str | None:
    """Return a line as a plain row, or None if it does not have the heading's columns."""
    fields = split_fields(line, layout.delimiter)
    if len(fields) != layout.column_count:
        return None
    values = ["" if column is None else fields[column] for column in layout.values]
    if not all(map(is_value, values)):
        return None

    # A number among the names only counts the rows.
    names = [fields[column] for column in layout.names if not is_value(fields[column])]
    units = [fields[column] for column in layout.units]
    return " ".join([*names, *map(as_cell, values), *units])


def row_without_heading(line: str) -> str | None:
    """Return a line as a plain row, or None if it is not names, then values, and then the rest."""
    start = ROW_START.match(line)
    if start is None or "=" in line:
        return None
    if start["space"]:
        # In "Clock, 69,3, MHz", only a delimiter with a space after it ends a field.
        fields = [field.strip(' "') for field in line.split(start["delimiter"] + " ")]
    else:
        fields = split_fields(line, start["delimiter"])
    numbers = [column for column, field in enumerate(fields) if NUMBER_FIELD.fullmatch(field)]
    if not numbers:
        return None

    first = end = numbers[0]
    while first > 0 and is_value(fields[first - 1]):
        first -= 1
    while end < len(fields) and is_value(fields[end]):
        end += 1
    values = fields[first:end]
    if len(values) != len(VALUE_HEADINGS):
        # An empty field is only known to be a missing limit if there are exactly three.
        values = list(filter(None, values))
    names = [field for field in fields[:first] if not is_value(field)]
    return " ".join([*names, *map(as_cell, values), *fields[end:]])


def rewrite_spreadsheet(text: str) -> str:
    """Return the text with each line of a CSV table as a plain row. Other lines do not change."""
    layout = None
    lines = []
    for line in text.splitlines():
        row = None
        if len(line) <= MAX_ROW_LENGTH and "\0" not in line:
            layout = read_heading(line) or layout
            row = layout and row_by_heading(line, layout) or row_without_heading(line)
        lines.append(row or line)
    return "\n".join(lines)
