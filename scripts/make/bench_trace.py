# SPDX-License-Identifier: GPL-2.0-only
"""The edges that the benchmark suite prints, and the intervals in them."""

import re
from dataclasses import dataclass, field

WIRES = ("vcc", "signal", "lamp")
EDGE = re.compile(r"^bench (\S+) (\d+) (\w+) ([01])$", re.M)

# The N141I1-L03's datasheet, in ms.
AT_MOST = {"t2": 50, "t3": 50, "idle Vcc": 50}
AT_LEAST = {"t4": 500, "t5": 200, "t6": 200}

# An interval is known by the two edges that bound it.
INTERVAL_NAMES = {
    ("vcc", True, "signal", True): "t2",
    ("signal", True, "lamp", True): "t5",
    ("lamp", False, "signal", False): "t6",
    ("signal", False, "vcc", False): "t3",
    ("vcc", False, "vcc", True): "t4",
    ("vcc", True, "vcc", False): "idle Vcc",
    ("signal", False, "signal", True): "idle Vcc",
}


@dataclass(frozen=True)
class Interval:
    name: str
    wire: str
    start: float
    end: float

    @property
    def ms(self) -> float:
        return self.end - self.start

    @property
    def broken(self) -> bool:
        if self.name in AT_MOST:
            return self.ms > AT_MOST[self.name]
        return self.ms < AT_LEAST[self.name]


@dataclass
class Trace:
    """One driver's run. Times are in ms from the start of its probe."""

    edges: list[tuple[float, str, bool]] = field(default_factory=list)
    marks: dict[str, float] = field(default_factory=dict)

    def next_edge(self, mark: str, wire: str, level: bool) -> float:
        return next(time for time, name, high in self.edges
                    if time >= self.marks[mark]
                    and (name, high) == (wire, level))

    def intervals(self) -> list[Interval]:
        found = []
        for first, second in zip(self.edges, self.edges[1:]):
            if name := INTERVAL_NAMES.get(first[1:] + second[1:]):
                found.append(Interval(name, second[1], first[0], second[0]))
        return found


def parse(log: str) -> dict[str, Trace]:
    traces: dict[str, Trace] = {}
    origins: dict[str, int] = {}
    for driver, us, name, level in EDGE.findall(log):
        trace = traces.setdefault(driver, Trace())
        time = (int(us) - origins.setdefault(driver, int(us))) / 1000
        if name in WIRES:
            trace.edges.append((time, name, level == "1"))
        else:
            trace.marks[name] = time
    return traces
