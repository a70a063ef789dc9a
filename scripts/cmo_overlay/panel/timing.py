# SPDX-License-Identifier: GPL-2.0-only
"""A display timing, and how an EDID holds one."""

from __future__ import annotations

import re
from typing import NamedTuple

from .. import Refused

# The driver's own bounds on any panel.
ACTIVE = range(64, 4096)
MAX_TOTAL = 8190
CLOCK_HZ = range(10_000_000, 655_350_001)


class Axis(NamedTuple):
    active: int
    front: int
    sync: int
    back: int
    sync_high: bool = False

    @property
    def total(self) -> int:
        return self.active + self.front + self.sync + self.back


class Timing(NamedTuple):
    clock_hz: int
    h: Axis
    v: Axis

    @property
    def refresh_hz(self) -> float:
        return self.clock_hz / (self.h.total * self.v.total)


def mhz(hz: int) -> str:
    return f"{hz / 1e6:.2f}".rstrip("0").rstrip(".")


def read_clock(number: str, unit: str) -> int:
    """In Hz, to the kHz. With no unit, only one of MHz, kHz and Hz can make it a pixel clock."""
    thousands = re.fullmatch(r"\d{1,3}(,\d{3})+|\d{1,3}(\.\d{3}){2,}", number) and unit != "mhz"
    try:
        value = float(re.sub("[.,]", "", number) if thousands else number.replace(",", "."))
        unit = unit or ("mhz" if value < 1e3 else "khz" if value < 1e6 else "hz")
        khz = 1e9 / value if unit == "ps" else value * {"mhz": 1e3, "khz": 1, "hz": 1e-3}[unit]
        # A period in whole picoseconds is no finer than 10 kHz.
        return round(round(khz, -1) if unit == "ps" else khz) * 1000
    except (ArithmeticError, KeyError, ValueError):
        return 0


def as_properties(timing: Timing) -> dict[str, list[int]]:
    properties = {"clock-frequency": [timing.clock_hz]}
    for h, axis in (("h", timing.h), ("v", timing.v)):
        properties.update({f"{h}active": [axis.active], f"{h}front-porch": [axis.front],
                           f"{h}sync-len": [axis.sync], f"{h}back-porch": [axis.back],
                           f"{h}sync-active": [int(axis.sync_high)]})
    return properties


def describe(timing: Timing) -> str:
    return f"{mhz(timing.clock_hz)} MHz; " + "; ".join(
        f"{axis.active}, front {axis.front}, sync {axis.sync}, back {axis.back}"
        for axis in (timing.h, timing.v))


def checked(timing: Timing, interlaced: bool, source: str) -> Timing:
    if interlaced:
        raise Refused(f"{source} is interlaced or doubled, and a panel's timing is neither")
    if timing.clock_hz not in CLOCK_HZ:
        raise Refused(f"{source} has a clock of {mhz(timing.clock_hz)} MHz, "
                      f"and needs {mhz(CLOCK_HZ[0])} to {mhz(CLOCK_HZ[-1])}")
    for name, axis in (("width", timing.h), ("height", timing.v)):
        if axis.active not in ACTIVE or axis.total > MAX_TOTAL:
            raise Refused(f"{source} has a {name} of {axis.active} in {axis.total}, and needs "
                          f"{ACTIVE[0]} to {ACTIVE[-1]} in at most {MAX_TOTAL}")
        if min(axis.front, axis.sync - 1, axis.back) < 0:
            raise Refused(f"{source} has porches of {axis.front} and {axis.back} and a sync of "
                          f"{axis.sync} beside its {name}: none may be negative, the sync needs "
                          "at least 1, and so a modeline's numbers have to rise")
    return timing


def from_descriptor(d: bytes) -> Timing:
    """An EDID's detailed timing. A sync that overruns the blanking is cut short."""
    def axis(low: bytes, front: int, sync: int, high: int) -> Axis:
        blanking = low[1] | (low[2] & 15) << 8
        sync = min(sync, blanking - front)
        return Axis(low[0] | low[2] >> 4 << 8, front, sync, blanking - front - sync, bool(high))

    timing = Timing(
        int.from_bytes(d[:2], "little") * 10_000,
        axis(d[2:5], d[8] | (d[11] >> 6) << 8, d[9] | (d[11] >> 4 & 3) << 8, d[17] & 2),
        axis(d[5:8], d[10] >> 4 | (d[11] >> 2 & 3) << 4, d[10] & 15 | (d[11] & 3) << 4, d[17] & 4))
    return checked(timing, bool(d[17] & 0x80), "the EDID's timing")
