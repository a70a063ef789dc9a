# SPDX-License-Identifier: GPL-2.0-only
"""What the user asks for, as one immutable value with a field for each option."""

from __future__ import annotations

import os
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from . import Refused
from .panel.delays import Delay
from .panel.mappings import DataMapping
from .panel.search import Found

# At most one of these fields describes the panel.
PANEL_FIELDS = ("model", "edid", "timing", "modeline")
# These fields only concern one run of the command. --install saves all of the others.
UNSAVED_FIELDS = ("named", "install", "uninstall", "root", "hook", "output", "edid_directory",
                  "found", "is_format_1")
# An option that takes a file reads the standard input for this name.
STANDARD_INPUT = "-"


class Keyword(Enum):
    """What an option holds if it is given, but names no pin, node or bus."""

    # The board has no such thing, as in "--power-gpio none".
    NONE = "none"
    # The option stands alone, as "--pwm" may, and the usual pin or bus is meant.
    DEFAULT = ""

    def __str__(self) -> str:
        return str(self.value)


class FexPins(Enum):
    """Whether the pins that a fex file names are used."""

    USE = "use"
    IGNORE = "ignore"

    def __str__(self) -> str:
        return str(self.value)


class ClockEdge(Enum):
    """The edge on which a serialiser samples the pixels. The values are pclk-sample's."""

    FALLING = 0
    RISING = 1

    def __str__(self) -> str:
        return self.name.lower()


class File(NamedTuple):
    """The contents of a file that an option names. A binary file is held as text in hex."""

    # This is None for text that was typed on the command line.
    name: str | None
    # This is also empty if the file does not exist. The saved configuration may have a copy.
    text: str


@dataclass(frozen=True)
class Request:
    """None means that an option was not given. The order of the fields is the saved order."""

    # These are the fields that this command line names, as --option or as --no-option.
    named: frozenset[str] = frozenset()
    # The panel comes from a saved configuration of format 1. See connector/format_1.py.
    is_format_1: bool = False

    # What to do
    install: bool = False
    uninstall: bool = False
    root: Path | None = None
    hook: str | None = None
    output: Path = Path("cmo-panel")

    # The board
    dtb: Path | None = None
    with_: tuple[File, ...] = ()
    replace: str | None = None
    board: str | None = None
    boot: str | None = None

    # The panel
    model: str | None = None
    edid: File | None = None
    # This is set instead of edid if --edid names a directory, which is searched for the model.
    edid_directory: Path | None = None
    # After that search, edid holds the file that was found, and this is the search's result.
    found: Found | None = None
    timing: File | None = None
    modeline: str | None = None
    ddc: str | Keyword | None = None
    links: int | None = None
    swap_links: bool = False
    mapping: DataMapping | None = None
    # This is in Hz.
    clock: int | None = None
    # This is the width and the height in mm.
    size: tuple[int, int] | None = None
    rotation: int | None = None
    # This is in microvolts.
    vcc: int | None = None
    # These four are in ms.
    signal_on_delay: int | None = None
    backlight_on_delay: int | None = None
    backlight_off_delay: int | None = None
    vcc_off_time: int | None = None

    # The wiring
    fex_pins: FexPins | None = None
    rail: str | Keyword | None = None
    adapter: bool = False
    power_gpio: str | Keyword | None = None
    power_active_low: bool = False
    backlight: str | Keyword | None = None
    backlight_gpio: str | Keyword | None = None
    pwm: str | Keyword | None = None
    pwm_hz: int | None = None
    pwm_inverted: bool = False
    inverter_bus: str | None = None
    lvds: int | None = None
    dsi: int | None = None
    lanes: int | None = None
    bridge_bus: str | None = None
    bridge_address: int | None = None
    bridge_gpio: str | Keyword | None = None
    pclk_sample: ClockEdge | None = None

    @property
    def names_a_panel(self) -> bool:
        return any((self.model, self.edid, self.timing, self.modeline, self.ddc))

    @property
    def delays_ms(self) -> dict[Delay, int]:
        """The delays that are given as options."""
        delays = {
            Delay.SIGNAL_ON: self.signal_on_delay,
            Delay.BACKLIGHT_ON: self.backlight_on_delay,
            Delay.BACKLIGHT_OFF: self.backlight_off_delay,
            Delay.VCC_OFF: self.vcc_off_time,
        }
        return {delay: ms for delay, ms in delays.items() if ms is not None}

    @property
    def needs_dtb(self) -> bool:
        """Whether --replace or --with is given. Those two can never work with --board alone."""
        return bool(self.replace or self.with_)

    def check_is_complete(self) -> None:
        """Raise Refused if something is still missing after the saved options were added."""
        if not self.names_a_panel:
            raise Refused("no panel is named.\nUse --model, --edid, --timing or --ddc. For "
                          "details, see --help.")
        for file in (self.edid, self.timing, *self.with_):
            if file and not file.text:
                raise Refused(explain_missing_text(file))


def explain_missing_text(file: File) -> str:
    if file.name is None:
        return "--timing has no value.\nUse it with a file's name, or with the timing itself."
    if file.name == STANDARD_INPUT:
        return "the standard input is empty.\nPipe the text in, or use a file's name instead of -."
    if os.path.exists(file.name):
        return f"{file.name} is empty.\nUse a complete copy of the file."
    return f"{file.name}: No such file or directory.\nCheck the file's name."


def flag_of(field_name: str) -> str:
    """Return the option for a field, such as --power-gpio for power_gpio."""
    return "--" + field_name.strip("_").replace("_", "-")
