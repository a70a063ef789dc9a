# SPDX-License-Identifier: GPL-2.0-only
"""The undocumented byte in which some EDIDs state the number of LVDS links.

The driver applies the same rules, in drivers/panel/edid.c and links.c.
"""

from __future__ import annotations

from .edid import UNSPECIFIED_TEXT
from .timing import Timing

# Panels are dual-link from this width on, in 99 % of the EDIDs that have a link byte.
DUAL_LINK_WIDTH = 1400
# Panels of this size are dual-link too, although they are narrower.
SXGA = (1280, 1024)

# A common LVDS receiver takes up to 85 MHz on one link, and a fast one up to 112 MHz.
USUAL_LINK_MAX_HZ = 85_000_000
FAST_LINK_MAX_HZ = 112_000_000

# The link byte is in the EDID's last descriptor, between these other fields.
DESCRIPTOR_TYPE = slice(108, 112)
LINK_BYTE = 121
SELF_TEST_FLAG = 122
PADDING = slice(123, 126)

LINK_COUNT_BITS = 0x03
# This bit means eDP: 99 % of the EDIDs that have it also state DisplayPort as their input.
EDP_BIT = 0x08


def has_link_byte(edid: bytes) -> bool:
    return (edid[DESCRIPTOR_TYPE] in (UNSPECIFIED_TEXT, bytes(4))
            and edid[SELF_TEST_FLAG] in (0, 1)
            and edid[PADDING] == b"\n  ")


def says_edp(edid: bytes) -> bool:
    return has_link_byte(edid) and bool(edid[LINK_BYTE] & EDP_BIT)


def read(edid: bytes) -> int | None:
    """Return the number of links that the EDID's last descriptor states, if it does."""
    if not has_link_byte(edid) or says_edp(edid):
        return None
    links = edid[LINK_BYTE] & LINK_COUNT_BITS
    return links if links in (1, 2) else None


def has_dual_link_size(timing: Timing) -> bool:
    return timing.h.active >= DUAL_LINK_WIDTH or (timing.h.active, timing.v.active) == SXGA


def is_plausible(links: int, timing: Timing) -> bool:
    """Return whether the byte suits the timing. Some single-link 1366x768 panels say 2."""
    if links == 1:
        return timing.clock_hz <= FAST_LINK_MAX_HZ
    return has_dual_link_size(timing) or timing.clock_hz > USUAL_LINK_MAX_HZ
