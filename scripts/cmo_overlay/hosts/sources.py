# SPDX-License-Identifier: GPL-2.0-only
"""The limits of the devices that feed a host. They hold whichever host comes after them.

cmo-doctor's copies of these tables are generated from here.
"""

from __future__ import annotations

from typing import NamedTuple

DSI_BITS_PER_PIXEL = 24
MAX_DSI_LANES = 4

# The driver of a display controller with one of these compatibles drops every mode whose width is
# not a multiple of the number. See tilcdc_crtc_mode_valid().
WIDTH_MULTIPLES = {
    "ti,am33xx-tilcdc": 16,
    "ti,da850-tilcdc": 16,
}


class DsiRate(NamedTuple):
    """A property that fixes the bit rate of each DSI lane, whatever the panel's clock is."""

    name: str
    hz_per_unit: int


FIXED_DSI_RATES = (
    DsiRate("samsung,burst-clock-frequency", hz_per_unit=1),
    # Some of Rockchip's drivers read a large value as kbit/s. That is at least 80,000, which is
    # always fast enough when it is read as Mbit/s, so such a rate is never wrongly refused.
    DsiRate("rockchip,lane-rate", hz_per_unit=1_000_000),
)
