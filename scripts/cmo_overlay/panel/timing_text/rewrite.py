# SPDX-License-Identifier: GPL-2.0-only
"""A rule that rewrites one notation as names and numbers, and pieces for the rules' patterns."""

from __future__ import annotations

import re

# A rule puts this between two timings. clean() leaves no form feed in the text.
TIMING_BREAK = "\f"

# A number with an optional decimal point or comma: "69", "69.3", "69,3".
DECIMAL = r"\d+(?:[.,]\d+)?"
# A number in hex, or with any number of separators: "0x556", "69,300,000".
NUMBER = r"(?:0x[0-9a-f]+|\d+(?:[.,]\d+)*)"
# A number, or the arithmetic that drivers write in its place: "1366 + 16 + 34".
EXPRESSION = rf"{NUMBER}(?:\s*[-+*]\s*{NUMBER})*"
# This keeps a pattern from starting inside a word or a number, as at the "3" of "69.3".
NUMBER_START = r"(?<![\w.,])"
# The thousands of a size, with a space after them: the "1 " of "1 366".
SPACED_THOUSANDS = re.compile(r"(?<![\w.,])(?P<thousands>[1-9]) (?=\d{3}(?![\d.,]))")


def join_thousands(text: str) -> str:
    """Return "1366" for "1 366". Use this only where a lone digit cannot be a value itself."""
    return SPACED_THOUSANDS.sub(r"\g<thousands>", text)


def numbers(names: str, separator: str) -> str:
    """Return a pattern for a series of whole numbers, with a group for each of the names."""
    groups = [rf"(?P<{name}>\d+)" for name in names.split()]
    return separator.join(groups)


class Rewrite:
    """A pattern, and the text that replaces each of its matches.

    The replacement is a template for str.format(), whose fields are the pattern's named groups.
    It can also use {begin} and {end} to mark where a timing begins and ends.
    """

    def __init__(self, pattern: str, replacement: str) -> None:
        self.pattern = re.compile(pattern)
        self.replacement = replacement

    def expand(self, match: re.Match[str]) -> str:
        """Return the replacement for one match. A group that did not match is left empty."""
        groups = match.groupdict(default="")
        return self.replacement.format(begin=TIMING_BREAK, end=TIMING_BREAK, **groups)

    def apply(self, text: str) -> str:
        """Return the text with every match replaced."""
        return self.pattern.sub(self.expand, text)
