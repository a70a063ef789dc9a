# SPDX-License-Identifier: GPL-2.0-only
"""What was chosen and why, and how that is printed."""

import textwrap
from collections.abc import Sequence

WIDTH = 100


def print_section(title: str, rows: Sequence[tuple[str, str]]) -> None:
    if rows:
        print(title)
    for head, text in rows:
        # A command stays on one line, to be copied.
        print(head + text if text.startswith(("sudo ", "tree=")) else
              textwrap.fill(text, WIDTH, initial_indent=head, subsequent_indent=" " * len(head),
                            break_on_hyphens=False, break_long_words=False))


class Report:
    def __init__(self) -> None:
        self.chosen: list[tuple[str, str]] = []
        self.kept: list[tuple[str, str]] = []
        self.assumed: list[str] = []
        self.notes: list[str] = []

    def choose(self, topic: str, text: str) -> None:
        self.chosen.append((topic, text))

    def assume(self, *lines: str) -> None:
        self.assumed += lines

    def note(self, *lines: str) -> None:
        self.notes += lines

    def print(self) -> None:
        for title, rows in (("Chosen", self.chosen), ("Kept from the tree", self.kept)):
            print_section(title, [(f"  {topic:9}", text) for topic, text in rows])
        for title, lines in (("Assumed", self.assumed), ("Note", self.notes)):
            print_section(title, [("  - ", line) for line in lines])
