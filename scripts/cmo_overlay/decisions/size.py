# SPDX-License-Identifier: GPL-2.0-only
"""Decide which physical size the panel's node states."""

from __future__ import annotations

from .. import Refused
from ..panel.description import Panel

# A size beyond either of these is probably a number of pixels that was typed by mistake.
MAX_SIDE_MM = 700
MAX_PIXEL_PITCH_MM = 0.6


def largest_size_mm(panel: Panel) -> tuple[int, int]:
    if panel.timing is None:
        return MAX_SIDE_MM, MAX_SIDE_MM
    width = int(panel.timing.h.active * MAX_PIXEL_PITCH_MM)
    height = int(panel.timing.v.active * MAX_PIXEL_PITCH_MM)
    return min(width, MAX_SIDE_MM), min(height, MAX_SIDE_MM)


def check_requested(size_mm: tuple[int, int], panel: Panel) -> None:
    if panel.model:
        raise Refused("--size is for unlisted panels, and the driver knows the size of the "
                      f"{panel.model.name}.\nLeave out --size.")
    width, height = size_mm
    max_width, max_height = largest_size_mm(panel)
    if width > max_width or height > max_height:
        raise Refused(f"--size is {width}x{height}, but the limit for this panel is "
                      f"{max_width}x{max_height}.\nUse the picture's size in millimetres, and not "
                      "in pixels. A 15.6-inch panel is 344x194.")


def choose_size(requested_mm: tuple[int, int] | None, panel: Panel) -> tuple[int, int] | None:
    """Return the picture's width and height, or None if they are not known or not needed."""
    if requested_mm:
        check_requested(requested_mm, panel)
        return requested_mm
    # An EDID may leave a side at 0.
    if panel.size_mm and 0 not in panel.size_mm:
        return panel.size_mm
    return None
