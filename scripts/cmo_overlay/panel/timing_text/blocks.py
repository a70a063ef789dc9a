# SPDX-License-Identifier: GPL-2.0-only
"""Split a text into blocks that hold at most one timing each, and choose the panel's."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ... import Refused
from ..timing import Timing
from .assemble import assemble_timing
from .figures import Figures, read_figures
from .forms import FIRST_OF_EDID, SIZE_AND_RATE
from .names import Figure
from .rewrite import TIMING_BREAK

# A block with fewer figures is something else, such as a bus with its clock-frequency.
MIN_FIGURES = 4
MAX_TIMINGS_IN_MESSAGE = 4
# From include/uapi/drm/drm_mode.h.
DRM_MODE_TYPE_PREFERRED = 8

# An opening brace, with the label and the name that belong to its block: "own: timing@0 {".
BLOCK_OPENING = re.compile(r"""
    (?: (?<![^\s;{]) [\w-]+[ ]?:[ ]? )?     # the label
    (?: (?<![^\s;:{]) [\w@-]+\s* )?         # the name
    \{
""", re.VERBOSE)

# The place where one block ends and the next begins.
BLOCK_BOUNDARY = re.compile(rf"""
    [}}{TIMING_BREAK}]
    | \n\s*(?=
        \[\w+\]                             # a section of a fex file: "[lcd0_para]"
        | mode[ ]+"                         # a mode of fbset or Xorg: 'mode "1366x768"'
    )
""", re.VERBOSE)

# A fex file's section for an output that is switched off: "lcd_used = 0".
UNUSED_SECTION = re.compile(r"lcd_used\s*=\s*<?(0x)?0+\b")

# The end of a name for an active size or a total: "hactive=", "lcd_x ", "1366x768 ". Only a block
# that has one is read, so that a malformed number in an unrelated block is not refused.
SIZE_NAME = re.compile(r"(active|display|res|act|disp|visible|width|thd|\bx|_x|total|\dx\d+)\W")

# "native-mode = <&own>", or "native-mode = <0x07>" in a decompiled device tree.
NATIVE_MODE = re.compile(r"native-mode\s*=\s*<\s*(?P<ampersand>&?)(?P<target>\w+)")

# A mode's own mark that it is the preferred one.
PREFERRED_MARK = re.compile(r"""
    preferred                               # xrandr: "+preferred"
    (?![ ](timing|mode|refresh|video))      # but not edid-decode's "is preferred timing"
    | khz[ ]\w*p\)                          # Xorg: "(47.3 khz ep)"
""", re.VERBOSE)

# The type flags of a mode in the kernel's log, as forms.py writes them: "type=0x48".
MODE_TYPE = re.compile(r"type=(?P<flags>0x[0-9a-f]+)\b")


@dataclass(frozen=True)
class Block:
    """A part of the text, and the figures that it states."""

    text: str
    figures: Figures


def split_blocks(text: str) -> list[str]:
    """Return the text split at braces, sections and known forms, without unused fex sections."""
    text = BLOCK_OPENING.sub(TIMING_BREAK + r"\g<0>", text)
    blocks = BLOCK_BOUNDARY.split(text)
    return [block for block in blocks if not UNUSED_SECTION.search(block)]


def is_marked_preferred(block: Block) -> bool:
    if PREFERRED_MARK.search(block.text):
        return True
    mode_type = MODE_TYPE.search(block.text)
    if not mode_type:
        return False
    return bool(int(mode_type["flags"], 16) & DRM_MODE_TYPE_PREFERRED)


def find_preferred(blocks: list[Block], text: str) -> list[Block]:
    """Return the blocks that native-mode points to, or without it those marked as preferred."""
    native_mode = NATIVE_MODE.search(text)
    if not native_mode:
        return [block for block in blocks if is_marked_preferred(block)]

    target = native_mode["target"]
    if native_mode["ampersand"]:
        # The node has the label: "own: timing0 {".
        definition = re.compile(rf"\b{target}\s*:")
    else:
        # The node has the phandle: "phandle = <0x07>".
        definition = re.compile(rf"phandle\s*=\s*<\s*{target}\s*>")
    return [block for block in blocks if definition.search(block.text)]


def find_likeliest(blocks: list[Block], text: str) -> list[Block]:
    """Return the preferred blocks, or else the first timing of each EDID, or else all blocks."""
    preferred = find_preferred(blocks, text)
    if preferred:
        return preferred
    first_of_each_edid = [block for block in blocks if FIRST_OF_EDID in block.text]
    if first_of_each_edid:
        return first_of_each_edid
    return blocks


def summarise(timing: Timing) -> str:
    return f"{timing.h.active}x{timing.v.active} at {timing.refresh_hz:.1f} Hz"


def check_same_timing(blocks: list[Block]) -> None:
    """Raise Refused unless all of the blocks hold the same valid timing."""
    timings = [assemble_timing(block.figures, block.text).timing for block in blocks]
    # Unlike a set, a dict keeps the order of the text.
    different = list(dict.fromkeys(timings))
    if len(different) > 1:
        examples = ", ".join(map(summarise, different[:MAX_TIMINGS_IN_MESSAGE]))
        raise Refused(f"the text has {len(different)} timings ({examples}), and no native-mode or "
                      "'preferred' mark chooses one of them.\n"
                      "Keep only the panel's timing.")


def choose_incomplete_block(blocks: list[Block], text: str) -> Block:
    """Return the block that is closest to a timing, so that an error can name what it lacks.

    Raises Refused if no block has even the start of a timing.
    """
    started = []
    for block in blocks:
        if block.figures.has_active_size or Figure.TOTAL in block.figures.horizontal:
            started.append(block)
    if started:
        return max(started, key=lambda block: block.figures.count)

    if SIZE_AND_RATE.search(text):
        raise Refused("the text holds no timing: a size and a refresh rate do not tell the panel's "
                      "pixel clock or blanking.\n"
                      "Use the timing table in the panel's datasheet, or use its EDID. To see "
                      "where to find the EDID, use --model with the panel's model number.")
    raise Refused("the text has no timing in it.\n"
                  "State the pixel clock and, for each axis, the active size with either the total "
                  "or the porches and sync length, as in "
                  "'clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790'.")


def choose_block(block_texts: list[str], text: str) -> Block:
    """Return the block with the panel's timing, or raise Refused if there is none or several."""
    blocks = []
    for block_text in block_texts:
        if SIZE_NAME.search(block_text):
            blocks.append(Block(block_text, read_figures(block_text)))

    candidates = [block for block in blocks if block.figures.count >= MIN_FIGURES]
    if not candidates:
        return choose_incomplete_block(blocks, text)
    likeliest = find_likeliest(candidates, text)
    check_same_timing(likeliest)
    return likeliest[0]
