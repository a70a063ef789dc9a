# SPDX-License-Identifier: GPL-2.0-only
"""What the device tree says about the panel that is being replaced."""

from __future__ import annotations

from dataclasses import dataclass

from ..panel.mappings import DataMapping
from ..panel.timing import Timing

# Two clocks that differ by no more than this fraction count as the same.
CLOCK_TOLERANCE = 0.01


@dataclass(frozen=True)
class OldPanel:
    links: int
    # These are None if the device tree does not state them.
    mapping: DataMapping | None = None
    timing: Timing | None = None

    def has_timing(self, new: Timing | None) -> bool:
        """Return whether the old panel has this timing, and so is probably the same kind.

        Only the totals are compared, because a datasheet may not give the porches.
        """
        old = self.timing
        if old is None or new is None:
            return False
        same_clock = abs(old.clock_hz / new.clock_hz - 1) <= CLOCK_TOLERANCE
        same_size = (old.h.active, old.v.active) == (new.h.active, new.v.active)
        same_totals = (old.h.total, old.v.total) == (new.h.total, new.v.total)
        return same_clock and same_size and same_totals
