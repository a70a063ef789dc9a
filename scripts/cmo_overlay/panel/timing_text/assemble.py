# SPDX-License-Identifier: GPL-2.0-only
"""Make a timing from a block's figures. A figure that is missing or contradicted is refused."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ... import Refused
from ..timing import Axis, Timing, check_timing, mhz
from . import allwinner
from .figures import Figures
from .names import Direction, Figure

BLANKING_PARTS = (Figure.FRONT, Figure.SYNC, Figure.BACK)

# Most notebook EDIDs split the blanking about like this. The back porch has the rest.
FRONT_PORCH_PERCENT = 30
SYNC_PERCENT = 20

# A refresh rate below this means that the clock is not in the unit that it seems to be.
MIN_REFRESH_HZ = 20
# The fastest LVDS panels, those for 3D glasses, run at 120 Hz.
MAX_REFRESH_HZ = 130
# No panel's line is mostly blanking. A total of over this many times the width is a mistake.
MAX_TOTAL_PER_WIDTH = 3
# A stated refresh rate is often only nominal, so it may differ from the real one by this much.
REFRESH_TOLERANCE_PERCENT = 10

# FB_SYNC_HOR_HIGH_ACT and FB_SYNC_VERT_HIGH_ACT, from include/uapi/linux/fb.h.
SYNC_HIGH_FLAGS = {Direction.HORIZONTAL: 1, Direction.VERTICAL: 2}

# An active-high sync, in words: "+hsync", "drm_mode_flag_phsync", "hpol p", "hsync high".
SYNC_HIGH_WORDS = {
    Direction.HORIZONTAL: re.compile(r"\+hsync|phsync|hpol +p|hsync[ _]high"),
    Direction.VERTICAL: re.compile(r"\+vsync|pvsync|vpol +p|vsync[ _]high"),
}

# An interlaced or double-scanned mode, in words.
INTERLACED_WORDS = re.compile(r"""
    (?<!non-)(?<!non)(?<!no[ ])         # not "non-interlaced"
    interlace
    (?!d?\W+(false|no)\b)               # and not "interlaced: false"
    | dbl_?scan | double_?scan          # "drm_mode_flag_dblscan", "doublescan"
    | (laced|double)[ ]true             # fbset: "laced true"
    | scani                             # what forms.py makes of edid-decode's "1920x1080i"
""", re.VERBOSE)


@dataclass(frozen=True)
class Assembled:
    """A timing, and whether the porches and sync of either axis were made up from its total."""

    timing: Timing
    blanking_was_split: bool


@dataclass(frozen=True)
class Blanking:
    """The blanking of one axis, and whether its parts were made up from the total."""

    front: int
    sync: int
    back: int
    was_split: bool = False


def check_agrees(known: dict[Figure, int], direction: Direction, figure: Figure, derived: int,
                 source: str) -> None:
    """Raise Refused if a figure is known, and differs from the value that the source implies."""
    if figure in known and known[figure] != derived:
        raise Refused(f"the {direction.value} {figure.value} is {known[figure]}, but according to "
                      f"{source} it is {derived}.\n"
                      "Correct or remove the figure that is wrong.")


def derive_figures(stated: dict[Figure, int], direction: Direction) -> dict[Figure, int]:
    """Return an axis's figures, with the front porch, sync and total that the others imply."""
    if Figure.ACTIVE not in stated:
        raise Refused(f"the {direction.value} active size is missing.\n"
                      f"Add it as {direction.letter}active.")
    known = dict(stated)
    active = known[Figure.ACTIVE]

    if Figure.SYNC_START in known:
        front = known[Figure.SYNC_START] - active
        check_agrees(known, direction, Figure.FRONT, front, "the sync start")
        known[Figure.FRONT] = front
    if Figure.SYNC_END in known and Figure.FRONT in known:
        sync = known[Figure.SYNC_END] - active - known[Figure.FRONT]
        check_agrees(known, direction, Figure.SYNC, sync, "the sync end")
        known[Figure.SYNC] = sync
    if Figure.BLANKING in known:
        total = active + known[Figure.BLANKING]
        check_agrees(known, direction, Figure.TOTAL, total, "the blanking")
        known[Figure.TOTAL] = total
    return known


def even_share(blanking: int, percent: int) -> int:
    """Return a share of the blanking that is at least 1, and otherwise rounded down to be even."""
    share = blanking * percent // 100
    # Each link of a dual-link panel carries half of the pixels.
    return max(share - share % 2, 1)


def split_blanking(active: int, total: int, direction: Direction) -> Blanking:
    """Return porches and a sync length for an axis of which only the total is known."""
    blanking = total - active
    if blanking < len(BLANKING_PARTS):
        letter = direction.letter
        raise Refused(f"{letter}total is {total}, but it must be at least {len(BLANKING_PARTS)} "
                      f"more than {letter}active, which is {active}.\n"
                      "Use the total that includes both the active size and the blanking.")
    front = even_share(blanking, FRONT_PORCH_PERCENT)
    sync = even_share(blanking, SYNC_PERCENT)
    return Blanking(front, sync, blanking - front - sync, was_split=True)


def describe_missing(missing: list[Figure], direction: Direction, has_total: bool) -> str:
    """Return the error message for an axis that has too few of its blanking's parts."""
    names = [part.value for part in missing]
    total = f"{direction.letter}total"
    if len(names) == 1:
        return (f"the {direction.value} {names[0]} is missing.\n"
                f"Add it, or add {total}.")

    listed = f"{', '.join(names[:-1])} and {names[-1]}"
    problem = f"the {direction.value} {listed} are missing."
    if has_total:
        return f"{problem}\nAdd at least one of them."
    if len(names) == len(BLANKING_PARTS):
        return f"{problem}\nAdd them, or add {total}."
    return f"{problem}\nAdd both, or add one of them and {total}."


def find_blanking(stated: dict[Figure, int], direction: Direction) -> Blanking:
    """Return an axis's porches and sync length. The total can replace one of them, or all three."""
    known = derive_figures(stated, direction)
    active = known[Figure.ACTIVE]
    total = known.get(Figure.TOTAL)

    missing = []
    known_length = active
    for part in BLANKING_PARTS:
        if part in known:
            known_length += known[part]
        else:
            missing.append(part)

    if not missing:
        check_agrees(known, direction, Figure.TOTAL, known_length, "its parts")
    elif total is not None and len(missing) == 1:
        known[missing[0]] = total - known_length
    elif total is not None and len(missing) == len(BLANKING_PARTS):
        return split_blanking(active, total, direction)
    else:
        raise Refused(describe_missing(missing, direction, has_total=total is not None))
    return Blanking(known[Figure.FRONT], known[Figure.SYNC], known[Figure.BACK])


def is_sync_high(figures: Figures, direction: Direction, block: str) -> bool:
    """Return whether a figure, a flag or a word says that the axis's sync is active high."""
    if figures.of(direction).get(Figure.SYNC_HIGH):
        return True
    if figures.general.get(Figure.SYNC_FLAGS, 0) & SYNC_HIGH_FLAGS[direction]:
        return True
    return bool(SYNC_HIGH_WORDS[direction].search(block))


def make_axis(figures: Figures, direction: Direction, blanking: Blanking, block: str) -> Axis:
    active = figures.of(direction)[Figure.ACTIVE]
    sync_high = is_sync_high(figures, direction, block)
    return Axis(active, blanking.front, blanking.sync, blanking.back, sync_high)


def is_interlaced(figures: Figures, block: str) -> bool:
    # The figure overrides the words, or "interlaced=0" would count as interlaced.
    if Figure.INTERLACED in figures.general:
        return figures.general[Figure.INTERLACED] != 0
    return bool(INTERLACED_WORDS.search(block))


def check_refresh(timing: Timing, stated_hz: int | None) -> None:
    """Raise Refused if the timing's refresh rate is implausible, or is not the stated one."""
    refresh_hz = timing.refresh_hz
    if refresh_hz < MIN_REFRESH_HZ:
        raise Refused(f"the clock and the totals give a refresh rate of {refresh_hz:.1f} Hz, but a "
                      f"panel needs at least {MIN_REFRESH_HZ} Hz.\n"
                      "Write the clock with its unit, as in 'clock=69.3MHz'.")
    # A stated rate of 0 means that the rate is left to be calculated.
    if not stated_hz:
        return
    if abs(stated_hz / refresh_hz - 1) > REFRESH_TOLERANCE_PERCENT / 100:
        raise Refused(f"the refresh rate is {stated_hz} Hz, but the clock and the totals give "
                      f"{refresh_hz:.1f} Hz.\n"
                      "Correct the figure that is wrong. The two rates must agree to within "
                      f"{REFRESH_TOLERANCE_PERCENT}%.")


def check_is_possible(timing: Timing) -> None:
    """Raise Refused if no LVDS panel could have this timing. A digit has then usually been lost."""
    h, v = timing.h, timing.v
    as_read = (f"the timing was read as {h.active} of {h.total} pixels by {v.active} of {v.total} "
               f"lines at {mhz(timing.clock_hz)} MHz.")
    advice = "Compare these figures with the panel's datasheet, and correct the text."
    if timing.refresh_hz > MAX_REFRESH_HZ:
        raise Refused(f"{as_read} That is {timing.refresh_hz:.1f} Hz, but no LVDS panel runs at "
                      f"more than {MAX_REFRESH_HZ} Hz.\n{advice}")
    if h.total > MAX_TOTAL_PER_WIDTH * h.active:
        raise Refused(f"{as_read} No LVDS panel's line is more than {MAX_TOTAL_PER_WIDTH} times as "
                      f"long as its active part.\n{advice}")


def assemble_timing(figures: Figures, block: str) -> Assembled:
    """Return the timing that a block's figures describe, or raise Refused."""
    if allwinner.is_allwinner(block):
        figures = allwinner.convert_figures(figures, block)
    if Figure.CLOCK not in figures.general:
        raise Refused("the pixel clock is missing.\n"
                      "Add it with its unit, as in 'clock=69.3MHz'.")

    h_blanking = find_blanking(figures.horizontal, Direction.HORIZONTAL)
    v_blanking = find_blanking(figures.vertical, Direction.VERTICAL)
    timing = Timing(
        clock_hz=figures.general[Figure.CLOCK],
        h=make_axis(figures, Direction.HORIZONTAL, h_blanking, block),
        v=make_axis(figures, Direction.VERTICAL, v_blanking, block),
    )
    check_timing(timing, is_interlaced(figures, block), "the timing")
    check_refresh(timing, figures.general.get(Figure.REFRESH))
    return Assembled(timing, h_blanking.was_split or v_blanking.was_split)
