# SPDX-License-Identifier: GPL-2.0-only
"""The report that tells the user what was chosen and why, and how it is laid out."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

LINE_WIDTH = 100
TOPIC_WIDTH = 11
# A row that starts like this is a shell command.
COMMAND_STARTS = ("sudo ", "tree=")
SEE_THE_MANUAL = "The manual's report.rst explains these lines."
# textwrap does not break a line at this character. It is printed as a plain space.
NO_BREAK_SPACE = "\u00a0"


def unbroken(text: str) -> str:
    """Return a text, such as a path, in a form that stays on one line so that it can be copied."""
    return text.replace(" ", NO_BREAK_SPACE)


def print_section(title: str, rows: Sequence[tuple[str, str]]) -> None:
    """Print a title and its rows, each a prefix and a text. An empty section is left out."""
    if not rows:
        return
    print(title)
    for prefix, text in rows:
        if text.startswith(COMMAND_STARTS):
            # A command stays on one line, so that it can be copied.
            print(prefix + text)
        else:
            lines = textwrap.fill(text, LINE_WIDTH, initial_indent=prefix,
                                  subsequent_indent=" " * len(prefix),
                                  break_on_hyphens=False, break_long_words=False)
            print(lines.replace(NO_BREAK_SPACE, " "))


def print_list(title: str, sentences: Sequence[str]) -> None:
    """Print a section in which each sentence has a dash in front."""
    print_section(title, [("  - ", sentence) for sentence in sentences])


def print_table(title: str, rows: Sequence[tuple[str, str]]) -> None:
    """Print a section in which each text has its topic in a column on the left."""
    print_section(title, [(f"  {topic:{TOPIC_WIDTH}}", text) for topic, text in rows])


@dataclass
class Report:
    """The lines under the headings. The caller prints the next steps between the two parts."""

    warnings: list[str] = field(default_factory=list)
    wiring: list[tuple[str, str]] = field(default_factory=list)
    chosen: list[tuple[str, str]] = field(default_factory=list)
    kept: list[tuple[str, str]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, *sentences: str) -> None:
        """Add something that could harm the panel or keep it dark. These are printed first."""
        self.warnings.extend(sentences)

    def wire(self, topic: str, text: str) -> None:
        """Add a connection that the user has to make."""
        self.wiring.append((topic, text))

    def choose(self, topic: str, text: str) -> None:
        """Add something that the command decided."""
        self.chosen.append((topic, text))

    def keep(self, topic: str, text: str) -> None:
        """Add wiring that stays as the board's device tree describes it."""
        self.kept.append((topic, text))

    def assume(self, *sentences: str) -> None:
        """Add what the command cannot know, and the user should check."""
        self.assumed.extend(sentences)

    def note(self, *sentences: str) -> None:
        """Add side effects and limits."""
        self.notes.extend(sentences)

    def print_essentials(self) -> None:
        """Print what the user has to know before connecting the panel."""
        print_list("Warning", self.warnings)
        print_table("What to wire", self.wiring)

    def print_details(self) -> None:
        print_table("Chosen", self.chosen)
        print_table("Kept from the tree", self.kept)
        print_list("Assumed", self.assumed)
        print_list("Note", self.notes)
        print(SEE_THE_MANUAL)
