#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Print the benchmark's table, write its diagrams and check the targets.

Usage: bench.py LOG OUTPUT_DIR MODULE...

LOG is the kernel log of the benchmark suite. Each MODULE is a driver's .ko file for armhf.
"""

from __future__ import annotations

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import bench_draw
from bench_trace import BACKLIGHT_ON, LIMITS, T4, T5, T6, VCC_OFF, Limit, Trace, parse

# Vcc has this long to rise, and to fall before t4 begins.
VCC_RISE_MS = 10
VCC_FALL_MS = 30


@dataclass(frozen=True)
class Waits:
    """The least times that a panel's datasheet asks for, in ms."""

    signal_on: int
    t4: int
    t5: int
    t6: int

    @property
    def to_light(self) -> int:
        """Return the least time for turning the display on."""
        return self.signal_on + self.t5

    @property
    def off_and_on(self) -> int:
        """Return the least time for turning the display off and at once on again."""
        return self.t6 + VCC_FALL_MS + self.t4 + self.to_light


N141I1_WAITS = Waits(signal_on=VCC_RISE_MS, t4=T4.ms, t5=T5.ms, t6=T6.ms)
# This trace is of the made-up panel sim_slow_monitor in kunit/sim/fixture.c.
SLOW_TRACE = "slow-monitor"
OUR_TRACES = {
    "panel-cmo": N141I1_WAITS,
    "panel-cmo+ddc": N141I1_WAITS,
    SLOW_TRACE: Waits(signal_on=60, t4=1000, t5=450, t6=400),
}

# The suite itself fails if panel-cmo breaks a limit.
# panel-cmo may take 2 % longer than a panel's own waits, and be half the size of panel-simple.
TIME_MARGIN = 1.02
TIMES_SMALLER_THAN_PANEL_SIMPLE = 2

COLUMN_GAP = 2


def loaded_size(module: Path) -> int:
    """Return the bytes that an armhf module's code and data take in memory."""
    report = subprocess.check_output(["arm-linux-gnueabihf-size", module], text=True)
    headings, values = report.splitlines()
    columns = dict(zip(headings.split(), values.split()))
    # This column is the sum of text, data and bss, in decimal.
    return int(columns["dec"])


def time_to_light(trace: Trace) -> float:
    """Return the ms from the request to turn the display on until the backlight is on."""
    return trace.time_until(BACKLIGHT_ON, "on")


def time_to_dark(trace: Trace) -> float:
    """Return the ms from the request to turn the display off until Vcc is off."""
    return trace.time_until(VCC_OFF, "off")


def time_off_and_on(trace: Trace) -> float:
    """Return the ms that it takes to turn the display off and at once on again."""
    return trace.time_until(BACKLIGHT_ON, "quick_off")


def time_to_probe(trace: Trace) -> float:
    """Return the ms that the driver's probe takes."""
    return trace.marks["query"]


def worst_case(trace: Trace, limit: Limit) -> str:
    """Return the table's cell for the interval that is closest to a limit, or furthest past it."""
    intervals = [interval for interval in trace.intervals() if interval.limit == limit]
    if not intervals:
        return "-"

    intervals.sort(key=lambda interval: interval.ms)
    if limit.is_maximum:
        worst = intervals[-1]
    else:
        worst = intervals[0]

    if worst.breaks_limit:
        return f"{worst.ms:.1f}!"
    return f"{worst.ms:.1f}"


def limit_row(limit: Limit, traces: list[Trace]) -> list[str]:
    """Return the table's row for one of the datasheet's limits."""
    if limit.is_maximum:
        allowed = f"<= {limit.ms}"
    else:
        allowed = f">= {limit.ms}"
    cells = [worst_case(trace, limit) for trace in traces]
    return [limit.name, allowed, *cells]


def duration_rows(traces: list[Trace]) -> list[list[str]]:
    """Return the table's rows for the times that a user waits."""
    durations = (
        ("time to light", f">= {N141I1_WAITS.to_light}", time_to_light),
        ("time to dark", f">= {N141I1_WAITS.t6}", time_to_dark),
        ("quick off and on", "", time_off_and_on),
        ("probe", "", time_to_probe),
    )
    rows = []
    for name, allowed, measure in durations:
        cells = [f"{measure(trace):.1f}" for trace in traces]
        rows.append([name, allowed, *cells])
    return rows


def make_table(traces: dict[str, Trace], sizes: dict[str, int]) -> list[list[str]]:
    """Return the rows of the table, which has a column for each driver."""
    drivers = list(traces)
    columns = list(traces.values())

    rows = [["ms; ! breaks a limit", "datasheet", *drivers]]
    for limit in LIMITS:
        rows.append(limit_row(limit, columns))
    rows += duration_rows(columns)
    size_cells = [str(sizes.get(driver, "")) for driver in drivers]
    rows.append(["armhf size, bytes", "", *size_cells])
    return rows


def times_and_waits(trace: Trace, waits: Waits) -> dict[str, tuple[float, int]]:
    """Return each time that a user waits, with the least time that the panel allows for it."""
    return {
        "time to light": (time_to_light(trace), waits.to_light),
        "time to dark": (time_to_dark(trace), waits.t6),
        "quick off and on": (time_off_and_on(trace), waits.off_and_on),
    }


def make_waits_table(traces: dict[str, Trace]) -> list[list[str]]:
    """Return a table with a row for each of panel-cmo's runs, against that panel's own waits."""
    rows = []
    for name, waits in OUR_TRACES.items():
        times = times_and_waits(traces[name], waits)
        cells = [f"{ms:.1f} / {least}" for ms, least in times.values()]
        worst_ratio = max(ms / least for ms, least in times.values())
        rows.append([name, *cells, f"{worst_ratio:.4f}"])
    return [["ms / own waits", *times, "worst ratio"], *rows]


def print_table(rows: list[list[str]]) -> None:
    """Print a table with its first column aligned left, and the others aligned right."""
    widths = []
    for column in zip(*rows):
        longest = max(len(cell) for cell in column)
        widths.append(longest + COLUMN_GAP)
    name_width, *cell_widths = widths

    for name, *cells in rows:
        line = name.ljust(name_width)
        for cell, width in zip(cells, cell_widths):
            line += cell.rjust(width)
        print(line.rstrip())


def write_diagrams(directory: Path, traces: dict[str, Trace], drawn: list[str]) -> None:
    """Write all traces to edges.vcd, and those of the drivers in "drawn" to timing.svg."""
    drawn_traces = {driver: traces[driver] for driver in drawn}
    directory.mkdir(exist_ok=True)
    (directory / "edges.vcd").write_text(bench_draw.vcd(traces))
    (directory / "timing.svg").write_text(bench_draw.svg(drawn_traces))
    print(f"Wrote edges.vcd and timing.svg in {directory}")


def missed_targets(traces: dict[str, Trace], sizes: dict[str, int]) -> list[str]:
    """Return a description of each target that panel-cmo misses."""
    missed = []
    for driver, waits in OUR_TRACES.items():
        for name, (ms, least) in times_and_waits(traces[driver], waits).items():
            if not least <= ms <= least * TIME_MARGIN:
                missed.append(f"{driver}: {name}")

    max_bytes = sizes["panel-simple"] // TIMES_SMALLER_THAN_PANEL_SIMPLE
    if sizes["panel-cmo"] > max_bytes:
        missed.append(f"panel-cmo: a size of at most {max_bytes} bytes")
    return missed


def main() -> int:
    log, output_dir, *modules = map(Path, sys.argv[1:])
    traces = parse(log.read_text(errors="replace"))
    sizes = {module.stem: loaded_size(module) for module in modules}

    on_n141i1 = {name: trace for name, trace in traces.items() if name != SLOW_TRACE}
    print_table(make_table(on_n141i1, sizes))
    print()
    print_table(make_waits_table(traces))
    write_diagrams(output_dir, traces, drawn=list(sizes))

    missed = missed_targets(traces, sizes)
    for target in missed:
        print(f"Missed a target: {target}")
    if missed:
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
