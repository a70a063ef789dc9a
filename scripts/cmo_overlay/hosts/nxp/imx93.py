# SPDX-License-Identifier: GPL-2.0-only
"""The i.MX93's LDB, whose clock works in the same way in mainline and in NXP's own kernel."""

from __future__ import annotations

from collections.abc import Sequence

from ...devicetree.edits import Edits
from ...devicetree.graph import Connector
from ..base import BITS_PER_LANE, NOT_TESTED, Host, Signal
from . import clocks
from .channel_ldb import ChannelLdb
from .port_ldb import PortLdb

# These clock numbers are from include/dt-bindings/clock/imx93-clock.h.
VIDEO_PLL = 10
MEDIA_LDB = 79
MEDIA_DISP_PIX = 80

# NXP's own device trees set the video PLL to this rate.
USUAL_PLL_HZ = 498_000_000
# The PLL's driver only accepts the rates in its table. Those that only later kernels have are
# left out here.
PLL_RATES_HZ = (USUAL_PLL_HZ, 650_000_000, 594_000_000, 560_000_000, 484_000_000, 445_333_333,
                400_000_000, 393_216_000, 300_000_000)
# The serial clock is the PLL's rate divided by one of these. If two give the same clock, the
# later one is used.
DIVIDERS = (3, 2, 1)


def pll_rate_by_pixel_clock(pll_rates_hz: Sequence[int]) -> dict[int, int]:
    """Return each pixel clock that these PLL rates can make, with the rate that makes it."""
    rates = {}
    for divider in DIVIDERS:
        for pll_hz in pll_rates_hz:
            rates[pll_hz // (divider * BITS_PER_LANE)] = pll_hz
    return rates


class Imx93Clock(Host):
    """The part that the two classes below share."""

    is_soc_encoder = True
    max_links = 1
    max_link_clock_hz = 80_000_000
    clock_is_tuned = True
    understood_properties: tuple[str, ...] = (clocks.RATES,)
    caveats = (NOT_TESTED,)

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        # The PLL cannot be tuned for a clock that is only known at boot.
        pll_rates_hz = PLL_RATES_HZ if wanted_hz else [USUAL_PLL_HZ]
        clocks_hz = sorted(pll_rate_by_pixel_clock(pll_rates_hz))
        return [hz for hz in clocks_hz if hz <= self.max_link_clock_hz]

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        notes = super().adapt(edits, connector, signal)
        if signal.clock_hz is None:
            pll_hz = USUAL_PLL_HZ
            divided_rates = {MEDIA_LDB: clocks.LEAVE_ALONE, MEDIA_DISP_PIX: clocks.LEAVE_ALONE}
        else:
            pll_hz = pll_rate_by_pixel_clock(PLL_RATES_HZ)[signal.clock_hz]
            divided_rates = {MEDIA_LDB: BITS_PER_LANE * signal.clock_hz,
                             MEDIA_DISP_PIX: signal.clock_hz}
        ldb = self.own_node(connector)
        notes.append(clocks.set_video_pll(edits, ldb, VIDEO_PLL, pll_hz, divided_rates))
        return notes


class Imx93Ldb(Imx93Clock, PortLdb):
    """The LDB in mainline."""

    pattern = r"imx93-ldb"


class NxpImx93Ldb(Imx93Clock, ChannelLdb):
    """The LDB in NXP's own kernel."""

    pattern = r"imx93-ldb.*/lvds-channel@0$"
