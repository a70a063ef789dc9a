# SPDX-License-Identifier: GPL-2.0-only
"""Read the lowest and the highest pixel clock that a timing allows."""

from __future__ import annotations

from ... import Refused
from ..timing import StatedLimits, mhz
from .figures import NAMED_VALUE, cells_of, find_meaning, read_clock_cell
from .names import Figure
from .tables import CELLS_IN_A_RANGE


def read_clock_limits(block: str, typical_hz: int) -> StatedLimits:
    """Return the limits that the block states. If it states several, the narrowest ones count."""
    minimums = []
    maximums = []
    for named_value in NAMED_VALUE.finditer(block):
        meaning = find_meaning(named_value)
        cells = cells_of(named_value)
        if meaning and meaning.figure is Figure.CLOCK and len(cells) == CELLS_IN_A_RANGE:
            minimums.append(read_clock_cell(named_value, cells[0]))
            maximums.append(read_clock_cell(named_value, cells[-1]))

    # A limit of 0 is one that is not stated.
    limits = StatedLimits(max(filter(None, minimums), default=None),
                          min(filter(None, maximums), default=None))
    if not limits.allow(typical_hz):
        raise Refused(f"the typical clock is {mhz(typical_hz)} MHz, but the text also says that "
                      f"the clock is {limits}.\n"
                      "Write the minimum, the typical value and the maximum, in that order.")
    return limits
