#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Report the drivers' line coverage from the gcov counters of a UML run.

Usage: driver_coverage.py MODULE_DIR
"""

import json
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

MINIMUM_PERCENT = 95


@dataclass(frozen=True)
class FileCoverage:
    """How many lines of code a source file has, and which of them never ran."""

    total: int
    missed_lines: list[int]

    @property
    def covered(self) -> int:
        """Return the number of lines that ran."""
        return self.total - len(self.missed_lines)


def count_runs(source: Path, counters_dir: Path) -> Counter[int]:
    """Return how often each line of a source file ran, by line number."""
    # gcov expects the counters beside the notes file that the compiler wrote.
    counters = source.with_suffix(".gcda")
    shutil.copy(counters_dir / counters.name, counters)
    command = ["gcov", "--json-format", "--stdout", counters.name]
    report = json.loads(subprocess.check_output(command, cwd=counters.parent))

    runs: Counter[int] = Counter()
    for file in report["files"]:
        # The report also covers the inline functions of headers.
        if Path(file["file"]).name != source.name:
            continue
        for line in file["lines"]:
            runs[line["line_number"]] += line["count"]
    return runs


def measure(source: Path, counters_dir: Path) -> FileCoverage:
    """Return the coverage of one source file."""
    runs = count_runs(source, counters_dir)
    missed_lines = [number for number, count in runs.items() if count == 0]
    return FileCoverage(len(runs), missed_lines)


def format_row(name: str, coverage: FileCoverage) -> str:
    """Return a file's row of the report."""
    row = f"{name:40}{coverage.covered:4} of {coverage.total:<4} "
    if coverage.missed_lines:
        numbers = " ".join(map(str, coverage.missed_lines))
        row += f"missed: {numbers}"
    return row


def main() -> int:
    module_dir = Path(sys.argv[1])
    total = 0
    covered = 0
    for source in sorted(module_dir.glob("drivers/*/*.c")):
        # kbuild generates these files.
        if source.name.endswith(".mod.c"):
            continue
        coverage = measure(source, module_dir / "gcov")
        name = source.relative_to(module_dir)
        print(format_row(str(name), coverage))
        total += coverage.total
        covered += coverage.covered

    percent = 100 * covered / total
    print(f"{covered} of {total} lines, {percent:.1f} % (at least {MINIMUM_PERCENT} % wanted)")
    if percent < MINIMUM_PERCENT:
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
