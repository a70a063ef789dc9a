# SPDX-License-Identifier: GPL-2.0-only
"""The undocumented byte in which some EDIDs state the number of LVDS links.

The driver applies the same rules, in drivers/panel/edid.c and links.c.
"""

from __future__ import annotations

from .timing import Timing

# Panels are dual-link from this width on, in 99 % of the EDIDs that have a link byte.
DUAL_LINK_WIDTH = 1400

# A common LVDS receiver takes up to 85 MHz on one link, and a fast one up to 112 MHz.
USUAL_LINK_MAX_HZ = 85_000_000
FAST_LINK_MAX_HZ = 112_000_000


def read(edid: bytes) -> int | None:
    """Return the number of links that the EDID's last descriptor states, if it does."""
    descriptor_type, bist_flag, padding = edid[108:112], edid[122], edid[123:126]
    if descriptor_type not in (b"\0\0\0\xfe", bytes(4)) or bist_flag > 1 or padding != b"\n  ":
        return None
    # Bit 3 seems to mean eDP, so a byte with that bit set gives no valid number.
    links = edid[121] & 0x0b
    return links if links in (1, 2) else None


def is_plausible(links: int, timing: Timing) -> bool:
    """Return whether the byte suits the timing. Some single-link 1366x768 panels say 2."""
    if links == 1:
        return timing.clock_hz <= FAST_LINK_MAX_HZ
    return timing.h.active >= DUAL_LINK_WIDTH or timing.clock_hz > USUAL_LINK_MAX_HZ
