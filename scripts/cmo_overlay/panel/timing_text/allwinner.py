# SPDX-License-Identifier: GPL-2.0-only
"""Convert the figures of an Allwinner fex file, or of U-Boot's video mode, to the usual ones."""

from __future__ import annotations

from ... import Refused
from .figures import Figures
from .forms import FEX_SIGN, U_BOOT_SIGN
from .names import Direction, Figure


def is_allwinner(block: str) -> bool:
    """Return whether the block is from a fex file, or is a video mode such as is made from one."""
    return bool(FEX_SIGN.search(block) or U_BOOT_SIGN.search(block))


def convert_axis(stated: dict[Figure, int], direction: Direction, block: str) -> dict[Figure, int]:
    """Return an axis's figures with the real sync length, and a back porch that excludes it."""
    letter = direction.letter
    if Figure.SYNC not in stated:
        raise Refused(f"the {direction.value} sync length is missing.\n"
                      f"Add lcd_hv_{letter}spw or lcd_{letter}spw to a fex file, or {letter}s to "
                      "U-Boot's video mode.")

    axis = dict(stated)
    # The hardware sends a sync length of 0 as 1.
    if stated[Figure.SYNC] == 0:
        axis[Figure.SYNC] = 1
    if Figure.BACK not in stated:
        return axis

    if f"lcd_{letter}bp" in block:
        # A fex file's back porch includes the sync.
        axis[Figure.BACK] -= axis[Figure.SYNC]
    elif stated[Figure.SYNC] == 0:
        # U-Boot's does not, but it gives up what the sync gained, so that the total stays the same.
        axis[Figure.BACK] -= 1
    return axis


def vertical_total(lcd_vt: int, active: int, block: str) -> int:
    """Return the vertical total in lines, or raise Refused if lcd_vt does not suit the chip.

    The A10, A13 and A20 count lcd_vt in half lines, and call the sync length lcd_hv_vspw. Later
    chips count whole lines, and call it lcd_vspw.
    """
    counts_half_lines = lcd_vt > 2 * active
    if counts_half_lines and "lcd_hv_vspw" in block:
        return lcd_vt // 2
    if not counts_half_lines and "lcd_vspw" in block:
        return lcd_vt
    raise Refused(f"lcd_vt is {lcd_vt}, which does not suit {active} active lines.\n"
                  "Set it to twice the vertical total if the file has lcd_hv_vspw, or to the "
                  "vertical total if it has lcd_vspw.")


def convert_figures(stated: Figures, block: str) -> Figures:
    """Return the figures as any other form would state them."""
    horizontal = convert_axis(stated.horizontal, Direction.HORIZONTAL, block)
    vertical = convert_axis(stated.vertical, Direction.VERTICAL, block)
    if "lcd_vt" in block and Figure.TOTAL in vertical and Figure.ACTIVE in vertical:
        lcd_vt = vertical[Figure.TOTAL]
        vertical[Figure.TOTAL] = vertical_total(lcd_vt, vertical[Figure.ACTIVE], block)
    return Figures(horizontal, vertical, stated.general)
