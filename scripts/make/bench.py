#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Print the benchmark's table, write its pictures and check the targets.

Usage: bench.py LOG OUTPUT_DIR OBJECT...
"""

import subprocess
import sys
from pathlib import Path

import bench_draw
from bench_trace import AT_LEAST, AT_MOST, Trace, parse

TO_LIGHT_MS = 10 + 200
TO_DARK_MS = 200
MARGIN = 1.02
TIMES_SMALLER_THAN_PANEL_SIMPLE = 2


def loaded_size(path: str) -> int:
    report = subprocess.check_output(["arm-linux-gnueabihf-size", path])
    return int(report.splitlines()[1].split()[3])


def worst(trace: Trace, name: str) -> str:
    found = [i for i in trace.intervals() if i.name == name]
    if not found:
        return "-"
    pick = max if name in AT_MOST else min
    interval = pick(found, key=lambda i: i.ms)
    return f"{interval.ms:.1f}" + "!" * interval.broken


def to_light(trace: Trace, mark: str = "on") -> float:
    return trace.next_edge(mark, "lamp", True) - trace.marks[mark]


def to_dark(trace: Trace) -> float:
    return trace.next_edge("off", "vcc", False) - trace.marks["off"]


def print_table(traces: dict[str, Trace], sizes: dict[str, int]) -> None:
    runs = traces.values()
    limits = {name: f"<= {ms}" for name, ms in AT_MOST.items()}
    limits |= {name: f">= {ms}" for name, ms in AT_LEAST.items()}

    rows = [["ms; ! breaks a limit", "datasheet", *traces]]
    for name in ("t2", "t3", "t4", "t5", "t6", "idle Vcc"):
        rows.append([name, limits[name], *(worst(t, name) for t in runs)])
    for name, limit, values in (
        ("time to light", f">= {TO_LIGHT_MS}", [to_light(t) for t in runs]),
        ("time to dark", f">= {TO_DARK_MS}", [to_dark(t) for t in runs]),
        ("quick off and on", "", [to_light(t, "quick_off") for t in runs]),
        ("probe", "", [t.marks["query"] for t in runs]),
    ):
        rows.append([name, limit, *(f"{value:.1f}" for value in values)])
    rows.append(["armhf size, bytes", "",
                 *(str(sizes.get(driver, "")) for driver in traces)])

    widths = [max(map(len, column)) + 2 for column in zip(*rows)]
    for row in rows:
        cells = (cell.rjust(n) for cell, n in zip(row[1:], widths[1:]))
        print((row[0].ljust(widths[0]) + "".join(cells)).rstrip())


def missed_timings(traces: dict[str, Trace]) -> list[str]:
    missed = []
    for driver in ("panel-cmo", "panel-cmo+ddc"):
        trace = traces[driver]
        missed += [f"{driver}: {i.name}" for i in trace.intervals()
                   if i.broken]
        if to_light(trace) > TO_LIGHT_MS * MARGIN:
            missed.append(f"{driver}: time to light")
        if to_dark(trace) > TO_DARK_MS * MARGIN:
            missed.append(f"{driver}: time to dark")
    return missed


def main() -> int:
    log, output, *objects = sys.argv[1:]
    traces = parse(Path(log).read_text(errors="replace"))
    sizes = {Path(path).stem: loaded_size(path) for path in objects}
    print_table(traces, sizes)

    directory = Path(output)
    directory.mkdir(exist_ok=True)
    (directory / "edges.vcd").write_text(bench_draw.vcd(traces))
    (directory / "timing.svg").write_text(
        bench_draw.svg({driver: traces[driver] for driver in sizes}))
    print(f"Wrote edges.vcd and timing.svg in {directory}")

    missed = missed_timings(traces)
    most_bytes = sizes["panel-simple"] // TIMES_SMALLER_THAN_PANEL_SIMPLE
    if sizes["panel-cmo"] > most_bytes:
        missed.append(f"panel-cmo: a size of at most {most_bytes} bytes")
    for target in missed:
        print(f"Missed a target: {target}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
