# SPDX-License-Identifier: GPL-2.0-only
"""Name the boards that can drive a dual-link panel, for a user whose board cannot."""

from __future__ import annotations

from collections.abc import Sequence

from .. import Refused
from ..boards.board import Board
from ..boards.detect import BOARDS
from ..panel.models import Model
from ..panel.timing import StatedLimits, Timing


def dual_link_steps_hz(board: Board, wanted_hz: int) -> Sequence[int]:
    """Return the clocks that a board can make with two links, or none if it can make any."""
    macros = {"DSI_LANE_COUNT": board.dsi_lanes or 0, "DUAL_LINK": 1}
    return (board.host(board.name).clock_steps_hz(wanted_hz, 2)
            or board.include.numbers("HOST_CLOCKS_HZ", macros))


def can_drive(board: Board, timing: Timing, model: Model | None, stated: StatedLimits) -> bool:
    host = board.host(board.name)
    if host.max_links < 2:
        return False
    max_hz = host.max_clock_hz(2, board.dsi_lanes)
    if model:
        # The driver fits a listed model's timing to the host.
        return model.clock_limits.minimum <= max_hz
    try:
        host.check_timing(timing, 2)
    except Refused:
        return False
    if not stated.exist:
        return timing.clock_hz <= max_hz
    clocks_hz = dual_link_steps_hz(board, timing.clock_hz) or [timing.clock_hz]
    return any(stated.allow(hz) and hz <= max_hz for hz in clocks_hz)


def advise_dual_link_boards(timing: Timing | None, model: Model | None,
                            stated: StatedLimits) -> str:
    """Return the sentence that says which boards can drive this dual-link panel."""
    names = [name for name, board in BOARDS.items()
             if timing and can_drive(board, timing, model, stated)]
    if not names:
        return "Use a board or a bridge that has two links, and that can make this panel's clock."
    return f"These boards can drive it: {', '.join(names)}."
