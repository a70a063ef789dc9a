# SPDX-License-Identifier: GPL-2.0-only
"""A change to a board in the making, with the reasons for it."""

from __future__ import annotations

from . import Refused
from .boards import Board
from .edits import Value, as_source
from .host import Host
from .pins import Pin
from .toolchain import expand
from .tree import Tree

# As panel.dtsi names it.
NEW_PANEL = "/panel-cmo"


class Plan:
    def __init__(self, board: Board, tree: Tree | None, host: Host, host_name: str) -> None:
        self.board = board
        self.tree = tree
        self.labels = board.find_labels(tree) if tree else {}
        self.host = host
        self.host_name = host_name
        # For the board's .dtsi; defaults.dtsi explains them.
        self.macros = dict.fromkeys(("NO_PARAMETERS", *board.macros), "")
        self.panel_properties: dict[str, Value] = {}
        self.panel_timing: dict[str, Value] = {}
        self.labels_to_enable: list[str] = []
        self.pins: dict[Pin, str] = {}
        self.set_up_by_tree: set[Pin] = set()
        self.chosen: list[tuple[str, str]] = []
        self.kept: list[tuple[str, str]] = []
        self.assumed: list[str] = []
        self.notes = list(host.caveats)

    @property
    def knows_clocks(self) -> bool:
        return isinstance(self.host, type(self.board.host)) and self.board.is_known

    def choose(self, topic: str, text: str) -> None:
        self.chosen.append((topic, text))

    def claim(self, option: str, pin: Pin) -> str:
        """Returns the pin's name."""
        name = self.board.pins.name(pin)
        if pin in self.board.taken_pins:
            raise Refused(f"{option} needs {name}, which carries the picture on {self.board.name}")
        if pin in self.pins:
            raise Refused(f"{option} and {self.pins[pin]} both need {name}: move one of them")
        self.pins[pin] = option
        return name

    def source(self) -> str:
        """The overlay for a bare board."""
        def node(name: str, properties: dict[str, Value]) -> list[str]:
            lines = [as_source(*item, {}) for item in properties.items()]
            return [name, "{", *lines, "};"] if lines else []

        timing = node("panel-timing", self.panel_timing)
        return "\n".join([
            "/dts-v1/;", "/plugin/;",
            *(f"#define {name} {value}" for name, value in self.macros.items()),
            f'#include "{self.board.include}.dtsi"',
            *node("&cmo_panel", self.panel_properties),
            *(["&cmo_panel {", *timing, "};"] if timing else []),
            *(f'&{label} {{ status = "okay"; }};' for label in self.labels_to_enable)])

    def value_of(self, macro: str) -> list[str]:
        """What the board's .dtsi makes of the plan so far."""
        return expand(self.source(), macro)

    def numbers(self, macro: str) -> list[int]:
        return [int(word, 0) for word in self.value_of(macro)]
