# SPDX-License-Identifier: GPL-2.0-only
"""Find the one timing in a text. The rest of cmo-overlay uses only this module of the package."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ... import Refused
from ..delays import Delay
from ..mappings import DataMapping
from ..timing import StatedLimits, Timing
from . import settings
from .arithmetic import rewrite_arithmetic
from .assemble import assemble_timing, check_is_possible
from .blocks import choose_block, split_blocks
from .clean import clean
from .clock_limits import read_clock_limits
from .fex_wiring import FexWiring, read_fex_wiring
from .forms import MODELINE_NUMBERS, SIZE_AND_RATE, rewrite_known_forms
from .notation import rewrite_notation
from .power import find_delay_rows, find_voltage_rows, read_delays
from .spreadsheet import rewrite_spreadsheet


@dataclass(frozen=True)
class Reading:
    """What a text states about a panel. A field is None if the text does not state it."""

    # A phrase for the report, such as "a modeline".
    form: str
    timing: Timing
    size_mm: tuple[int, int] | None
    links: int | None
    mapping: DataMapping | None
    # The text gave only the total of an axis, so its porches and sync length are made up.
    blanking_was_split: bool
    fex_wiring: FexWiring | None
    clock_limits: StatedLimits = StatedLimits()
    delays_ms: dict[Delay, int] = field(default_factory=dict)
    # These lines mention a voltage. It may be the backlight's, so they are only quoted.
    voltage_rows: list[str] = field(default_factory=list)
    # These are from a datasheet's power sequence. Each maker numbers its intervals in another way,
    # so they are only quoted too.
    delay_rows: list[str] = field(default_factory=list)


def read_timing(text: str, as_format_1: bool = False) -> Reading:
    """Return the timing in a text, and what else the text states about the panel.

    Raises Refused if the text has no timing, an incomplete or invalid one, or several with nothing
    to choose between them. as_format_1 leaves out each step that a saved configuration of format 1
    has never passed. See connector/format_1.py.
    """
    if as_format_1:
        cleaned = clean(text)
    else:
        cleaned = rewrite_arithmetic(clean(rewrite_spreadsheet(text)))
    rewritten = rewrite_known_forms(cleaned)
    names_and_numbers = rewrite_notation(rewritten.text, as_format_1)

    blocks = split_blocks(names_and_numbers)
    chosen = choose_block(blocks, names_and_numbers)
    assembled = assemble_timing(chosen.figures, chosen.text)

    # The other settings may be in any block, except those that split_blocks() found to be unused.
    text_in_use = "\n".join(blocks)
    reading = Reading(
        form=rewritten.form.value,
        timing=assembled.timing,
        size_mm=settings.read_size_mm(chosen.figures, text_in_use),
        links=settings.links_from_fex(text_in_use),
        mapping=settings.read_mapping(text_in_use),
        blanking_was_split=assembled.blanking_was_split,
        fex_wiring=read_fex_wiring(chosen.text),
    )
    if as_format_1:
        return reading

    check_is_possible(reading.timing)
    return replace(
        reading,
        size_mm=reading.size_mm or settings.read_size_of_entry_mm(cleaned),
        links=reading.links or settings.links_from_rockchip(text_in_use),
        mapping=(reading.mapping or settings.mapping_from_pixel_format(text_in_use)
                 or settings.mapping_from_rockchip(text_in_use)),
        clock_limits=read_clock_limits(chosen.text, reading.timing.clock_hz),
        delays_ms=read_delays(cleaned),
        voltage_rows=find_voltage_rows(text),
        delay_rows=find_delay_rows(text),
    )


def states_fex_wiring(text: str) -> bool:
    """Return whether the text is a fex file that says how the panel is wired."""
    try:
        # The further steps could only refuse the file, and its pins would then be forgotten.
        return read_timing(text, as_format_1=True).fex_wiring is not None
    except Refused:
        return False


def looks_like_a_mode(line: str) -> bool:
    """Return whether the line has a modeline's numbers, or a size and rate such as 1366x768@60."""
    line = line.lower()
    return bool(MODELINE_NUMBERS.search(line) or SIZE_AND_RATE.search(line))
