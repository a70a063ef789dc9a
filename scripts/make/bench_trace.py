# SPDX-License-Identifier: GPL-2.0-only
"""Read the edges that the benchmark suite prints, and find the datasheet's intervals in them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum

# kunit/bench.c prints one such line for each edge of a wire, and for each step of its run.
EVENT_LINE = re.compile(
    r"^bench (?P<driver>\S+) (?P<us>\d+) (?P<name>\w+) (?P<level>[01])$", re.MULTILINE
)


class Wire(Enum):
    """A signal on the panel's connector. The value is its name in the log."""

    VCC = "vcc"
    LVDS = "signal"
    BACKLIGHT = "lamp"


WIRE_NAMES = {wire.value for wire in Wire}


@dataclass(frozen=True)
class Change:
    """A wire that goes high or low."""

    wire: Wire
    is_high: bool


VCC_ON = Change(Wire.VCC, True)
VCC_OFF = Change(Wire.VCC, False)
LVDS_ON = Change(Wire.LVDS, True)
LVDS_OFF = Change(Wire.LVDS, False)
BACKLIGHT_ON = Change(Wire.BACKLIGHT, True)
BACKLIGHT_OFF = Change(Wire.BACKLIGHT, False)


@dataclass(frozen=True)
class Edge:
    """A change, and its time."""

    ms: float
    change: Change


@dataclass(frozen=True)
class Limit:
    """The longest or the shortest time that the datasheet allows for an interval."""

    name: str
    ms: int
    is_maximum: bool


# These are from the N141I1-L03's datasheet.
T2 = Limit("t2", 50, is_maximum=True)
T3 = Limit("t3", 50, is_maximum=True)
T4 = Limit("t4", 500, is_maximum=False)
T5 = Limit("t5", 200, is_maximum=False)
T6 = Limit("t6", 200, is_maximum=False)
IDLE_VCC = Limit("idle Vcc", 50, is_maximum=True)
LIMITS = (T2, T3, T4, T5, T6, IDLE_VCC)

# The changes at the start and at the end of an interval decide which limit applies.
LIMIT_BETWEEN = {
    (VCC_ON, LVDS_ON): T2,
    (LVDS_ON, BACKLIGHT_ON): T5,
    (BACKLIGHT_OFF, LVDS_OFF): T6,
    (LVDS_OFF, VCC_OFF): T3,
    (VCC_OFF, VCC_ON): T4,
    (VCC_ON, VCC_OFF): IDLE_VCC,
    (LVDS_OFF, LVDS_ON): IDLE_VCC,
}


@dataclass(frozen=True)
class Interval:
    """The time between two consecutive edges, for which the datasheet has a limit."""

    limit: Limit
    start: Edge
    end: Edge

    @property
    def ms(self) -> float:
        """Return the interval's length."""
        return self.end.ms - self.start.ms

    @property
    def breaks_limit(self) -> bool:
        """Return whether the interval is too long or too short."""
        if self.limit.is_maximum:
            return self.ms > self.limit.ms
        return self.ms < self.limit.ms


@dataclass
class Trace:
    """One driver's run. Times are in ms from the start of its probe."""

    edges: list[Edge] = field(default_factory=list)
    # The time at which each step of the run, such as "on" or "off", began.
    marks: dict[str, float] = field(default_factory=dict)

    def edges_of(self, wire: Wire) -> list[Edge]:
        """Return the edges of one wire."""
        return [edge for edge in self.edges if edge.change.wire is wire]

    def time_until(self, change: Change, mark: str) -> float:
        """Return the time from a mark to the next such change. Raise LookupError if none came."""
        start = self.marks[mark]
        for edge in self.edges:
            if edge.ms >= start and edge.change == change:
                return edge.ms - start
        raise LookupError(f"the log has no {change} after the mark '{mark}'")

    def intervals(self) -> list[Interval]:
        """Return every interval that has a limit, in the order of time."""
        intervals = []
        for start, end in zip(self.edges, self.edges[1:]):
            limit = LIMIT_BETWEEN.get((start.change, end.change))
            if limit:
                intervals.append(Interval(limit, start, end))
        return intervals


def parse(log: str) -> dict[str, Trace]:
    """Return the traces in a kernel log, by the name of the driver."""
    traces: dict[str, Trace] = {}
    start_us: dict[str, int] = {}
    for event in EVENT_LINE.finditer(log):
        driver = event["driver"]
        name = event["name"]
        us = int(event["us"])
        if driver not in traces:
            traces[driver] = Trace()
            start_us[driver] = us

        ms = (us - start_us[driver]) / 1000
        if name in WIRE_NAMES:
            change = Change(Wire(name), event["level"] == "1")
            traces[driver].edges.append(Edge(ms, change))
        else:
            traces[driver].marks[name] = ms
    return traces
