# SPDX-License-Identifier: GPL-2.0-only
"""A display timing, its limits, and how it is written for people and for a device tree."""

from __future__ import annotations

import re
from typing import NamedTuple

from .. import Refused

# The driver applies the same limits to every panel.
ACTIVE = range(64, 4096)
MAX_TOTAL = 8190
CLOCK_HZ = range(10_000_000, 655_350_001)

KHZ_PER_UNIT = {"mhz": 1e3, "khz": 1.0, "hz": 1e-3}
# A clock of 1 kHz has this period in picoseconds.
PICOSECONDS_AT_1_KHZ = 1e9

# A whole number with thousands separators: "69,300" or "69.300.000". A single full stop, as in
# "69.300", is a decimal point.
GROUPED_NUMBER = re.compile(r"\d{1,3}(,\d{3})+|\d{1,3}(\.\d{3}){2,}")


class Axis(NamedTuple):
    """One direction of a timing, in pixels or lines. front and back are the porches."""

    active: int
    front: int
    sync: int
    back: int
    sync_high: bool = False

    @property
    def total(self) -> int:
        return self.active + self.front + self.sync + self.back


class AxisLimits(NamedTuple):
    """The porches and the sync length that a host can send in one direction."""

    min_front: int = 0
    max_front: int = MAX_TOTAL
    max_sync: int = MAX_TOTAL
    max_back: int = MAX_TOTAL

    def allow(self, axis: Axis) -> bool:
        return (self.min_front <= axis.front <= self.max_front
                and 1 <= axis.sync <= self.max_sync
                and 0 <= axis.back <= self.max_back)


class Timing(NamedTuple):
    """A pixel clock, with the horizontal and the vertical axis."""

    clock_hz: int
    h: Axis
    v: Axis

    @property
    def refresh_hz(self) -> float:
        return self.clock_hz / (self.h.total * self.v.total)


class StatedLimits(NamedTuple):
    """The pixel clocks that a panel's description allows. A limit that it leaves out is None."""

    min_hz: int | None = None
    max_hz: int | None = None

    @property
    def exist(self) -> bool:
        return bool(self.min_hz or self.max_hz)

    def allow(self, clock_hz: int) -> bool:
        return (self.min_hz or clock_hz) <= clock_hz <= (self.max_hz or clock_hz)

    def __str__(self) -> str:
        if self.min_hz is None:
            return f"at most {mhz(self.max_hz or 0)} MHz"
        if self.max_hz is None:
            return f"at least {mhz(self.min_hz)} MHz"
        if self.min_hz == self.max_hz:
            return f"only {mhz(self.min_hz)} MHz"
        return f"{mhz(self.min_hz)} to {mhz(self.max_hz)} MHz"


def mhz(hz: int) -> str:
    """Return a frequency in MHz with at most two decimals and no unit, such as "69.3"."""
    return f"{hz / 1e6:.2f}".rstrip("0").rstrip(".")


def read_decimal(number: str, unit: str | None) -> float:
    """Return the value of a number that may have a decimal comma or thousands separators."""
    # No pixel clock is thousands of MHz, so "69,300 MHz" has a decimal comma.
    if unit != "mhz" and GROUPED_NUMBER.fullmatch(number):
        return float(number.replace(",", "").replace(".", ""))
    return float(number.replace(",", "."))


def guess_clock_unit(value: float) -> str:
    """Return the only unit in which the value can be a pixel clock."""
    if value < 1e3:
        return "mhz"
    if value < 1e6:
        return "khz"
    return "hz"


def read_clock(number: str, unit: str | None) -> int | None:
    """Return a clock in Hz, rounded to the kHz, or None if the number or unit is not valid.

    The unit is "mhz", "khz", "hz", or "ps" for a period. With None, the number's size decides.
    """
    try:
        value = read_decimal(number, unit)
        if unit == "ps":
            # A period in whole picoseconds gives the clock to no better than 10 kHz.
            khz = round(PICOSECONDS_AT_1_KHZ / value, -1)
        else:
            khz = value * KHZ_PER_UNIT[unit or guess_clock_unit(value)]
        return round(khz) * 1000
    except (ArithmeticError, KeyError, ValueError):
        return None


def as_properties(timing: Timing) -> dict[str, list[int]]:
    """Return the properties of a panel-timing node."""
    return {
        "clock-frequency": [timing.clock_hz],
        "hactive": [timing.h.active],
        "hfront-porch": [timing.h.front],
        "hsync-len": [timing.h.sync],
        "hback-porch": [timing.h.back],
        "hsync-active": [int(timing.h.sync_high)],
        "vactive": [timing.v.active],
        "vfront-porch": [timing.v.front],
        "vsync-len": [timing.v.sync],
        "vback-porch": [timing.v.back],
        "vsync-active": [int(timing.v.sync_high)],
    }


def describe_axis(axis: Axis) -> str:
    return f"{axis.active}, front {axis.front}, sync {axis.sync}, back {axis.back}"


def describe(timing: Timing) -> str:
    """Return the timing as one line of the report."""
    return f"{mhz(timing.clock_hz)} MHz; {describe_axis(timing.h)}; {describe_axis(timing.v)}"


def check_axis(axis: Axis, direction: str, subject: str) -> None:
    """Raise Refused if the axis is outside the driver's limits."""
    if axis.active not in ACTIVE:
        raise Refused(f"{subject} has a {direction} active size of {axis.active}, but the driver "
                      f"needs {ACTIVE[0]} to {ACTIVE[-1]}.\n"
                      "Compare it with the panel's datasheet.")
    if axis.total > MAX_TOTAL:
        raise Refused(f"{subject} has a {direction} total of {axis.total}, but the driver allows "
                      f"at most {MAX_TOTAL}.\n"
                      "Compare it with the panel's datasheet.")
    if axis.front < 0 or axis.back < 0 or axis.sync < 1:
        raise Refused(f"{subject} has {direction} porches of {axis.front} and {axis.back} and a "
                      f"sync length of {axis.sync}, but a porch must be at least 0 and the sync "
                      "length at least 1.\n"
                      "Compare them with the panel's datasheet. In a modeline, the four numbers "
                      "of each axis have to rise.")


def check_timing(timing: Timing, is_interlaced: bool, subject: str) -> None:
    """Raise Refused if the driver would reject the timing.

    The message starts with the subject, which is a phrase such as "the EDID's timing".
    """
    if is_interlaced:
        raise Refused(f"{subject} is interlaced or double-scanned, but an LVDS panel needs a "
                      "progressive timing.\n"
                      "Use the timing from the panel's datasheet.")
    if timing.clock_hz not in CLOCK_HZ:
        raise Refused(f"{subject} has a pixel clock of {mhz(timing.clock_hz)} MHz, but the driver "
                      f"needs {mhz(CLOCK_HZ[0])} to {mhz(CLOCK_HZ[-1])} MHz.\n"
                      "Compare the clock and its unit with the panel's datasheet.")
    check_axis(timing.h, "horizontal", subject)
    check_axis(timing.v, "vertical", subject)
