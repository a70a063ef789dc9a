# SPDX-License-Identifier: GPL-2.0-only
"""An overlay in the making, with the reasons for it."""

from __future__ import annotations

from .boards import Board
from .pins import Pin
from .toolchain import expand


class Plan:
    def __init__(self, board: Board) -> None:
        self.board = board
        # For the board's .dtsi; defaults.dtsi explains them.
        self.macros = dict.fromkeys(("NO_PARAMETERS", *board.macros), "")
        self.panel_properties: list[str] = []
        self.labels_to_enable: list[str] = []
        self.pins: dict[Pin, str] = {}
        self.set_up_by_tree: set[Pin | None] = set()
        self.chosen: list[tuple[str, str]] = []
        self.assumed: list[str] = []
        self.notes = list(board.caveats)

    def choose(self, topic: str, text: str) -> None:
        self.chosen.append((topic, text))

    def source(self) -> str:
        return "\n".join([
            "/dts-v1/;", "/plugin/;",
            *(f"#define {name} {value}" for name, value in self.macros.items()),
            f'#include "{self.board.include}.dtsi"',
            *(["&cmo_panel {", *self.panel_properties, "};"] if self.panel_properties else []),
            *(f'&{label} {{ status = "okay"; }};' for label in self.labels_to_enable)])

    def value_of(self, macro: str) -> list[str]:
        """What the board's .dtsi makes of the plan so far."""
        return expand(self.source(), macro)
