# SPDX-License-Identifier: GPL-2.0-only
"""The figures of a timing, and the names that people use for them.

The names here are in lower case, and have no dashes or underscores.
"""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple


class Direction(str, Enum):
    """An axis of the timing. The value is its name in messages."""

    HORIZONTAL = "horizontal"
    VERTICAL = "vertical"

    @property
    def letter(self) -> str:
        """The letter that names such as "hactive" and "vactive" start with."""
        return "h" if self is Direction.HORIZONTAL else "v"


class Figure(str, Enum):
    """A number that a text may state. The value is its name in messages."""

    # Each axis has its own.
    ACTIVE = "active size"
    FRONT = "front porch"
    SYNC = "sync length"
    BACK = "back porch"
    SYNC_START = "sync start"
    SYNC_END = "sync end"
    TOTAL = "total"
    BLANKING = "blanking"
    SYNC_HIGH = "sync polarity"

    # The whole timing has one.
    CLOCK = "pixel clock"
    REFRESH = "refresh rate"
    WIDTH_MM = "width in mm"
    HEIGHT_MM = "height in mm"
    SYNC_FLAGS = "sync flags"
    INTERLACED = "interlace flag"


class Meaning(NamedTuple):
    """What a name stands for. The direction is None for a figure of the whole timing."""

    figure: Figure
    direction: Direction | None = None


# In these names, "{}" stands for "h" or "v".
AXIS_NAMES = {
    Figure.ACTIVE: "{}active {}display {}act {}disp {}res {}visible {}vd t{}d",
    Figure.FRONT: "{}frontporch {}front {}fp {}fporch {}syncoffset t{}fp",
    Figure.SYNC: "{}synclen {}synclength {}syncwidth {}syncpulse {}syncpulsewidth {}pulsewidth "
                 "{}sync {}sw {}s {}pw {}spw {}sa t{}pw lcdhv{}spw",
    Figure.BACK: "{}backporch {}back {}bp {}bporch t{}bp",
    Figure.SYNC_START: "{}syncstart {}ss",
    Figure.SYNC_END: "{}syncend {}se",
    Figure.TOTAL: "{}total {}tot {}period {}t",
    Figure.BLANKING: "{}blank {}blanking",
    Figure.SYNC_HIGH: "{}syncactive {}syncpolarity",
}

OTHER_NAMES = {
    Meaning(Figure.ACTIVE, Direction.HORIZONTAL): "x xres width",
    Meaning(Figure.ACTIVE, Direction.VERTICAL): "y yres height",
    # fbdev and U-Boot call the porches margins. The left and upper ones are the back porches.
    Meaning(Figure.BACK, Direction.HORIZONTAL): "le leftmargin",
    Meaning(Figure.FRONT, Direction.HORIZONTAL): "ri rightmargin",
    Meaning(Figure.BACK, Direction.VERTICAL): "up uppermargin",
    Meaning(Figure.FRONT, Direction.VERTICAL): "lo lowermargin",
    Meaning(Figure.CLOCK): "clock pixelclock pixelclk pixclk dotclock dclk pclk clk fclk "
                           "pixelfreq clockfreq dclkfreq dclkfrequency frequency clockfrequency "
                           "pclkhz pclkkhz clockkhz pixclock lcddclkfreq",
    Meaning(Figure.REFRESH): "refresh vrefresh refreshrate framerate fps",
    Meaning(Figure.WIDTH_MM): "widthmm",
    Meaning(Figure.HEIGHT_MM): "heightmm",
    Meaning(Figure.SYNC_FLAGS): "sync",
    Meaning(Figure.INTERLACED): "vmode interlace interlaced",
}

# These names imply the clock's unit. With any other name, the unit follows from the clock's size.
CLOCK_UNITS = {
    "clockfrequency": "hz",
    "pclkkhz": "khz",
    "clockkhz": "khz",
    "lcddclkfreq": "mhz",
    "pixclock": "ps",
}

# A fex file gives these in millimetres, although "width" and "height" elsewhere are in pixels.
IGNORED_NAMES = ("lcdwidth", "lcdheight")

# What a project puts before a name, such as the "configlcd" of CONFIG_LCD_HFP.
NAME_PREFIX = re.compile(r"^(lcd|panel|lvds|config|video)+")


def build_vocabulary() -> dict[str, Meaning]:
    """Return the meaning of every name in AXIS_NAMES and OTHER_NAMES."""
    vocabulary = {}
    for figure, templates in AXIS_NAMES.items():
        for template in templates.split():
            for direction in Direction:
                name = template.format(direction.letter)
                vocabulary[name] = Meaning(figure, direction)
    for meaning, names in OTHER_NAMES.items():
        for name in names.split():
            vocabulary[name] = meaning
    return vocabulary


VOCABULARY = build_vocabulary()


def plain_name(written: str) -> str:
    """Return a name as this file spells it: "hfrontporch" for "hfront-porch"."""
    return written.replace("-", "").replace("_", "")


def look_up(name: str) -> Meaning | None:
    """Return what a plain name stands for, or None if it is not a figure's name."""
    if name in IGNORED_NAMES:
        return None
    if name in VOCABULARY:
        return VOCABULARY[name]
    return VOCABULARY.get(NAME_PREFIX.sub("", name))
