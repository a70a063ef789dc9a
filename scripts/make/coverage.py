#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Report the drivers' line coverage from the counters of a UML run.

Usage: coverage.py MODULE_DIR
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

MINIMUM_PERCENT = 95


def line_counts(counters: Path, source: Path) -> dict[int, int]:
    # gcov wants the counters beside the notes that the compiler wrote.
    data = source.with_suffix(".gcda")
    shutil.copy(counters / data.name, data)
    report = json.loads(subprocess.check_output(
        ["gcov", "--json-format", "--stdout", data.name], cwd=data.parent))
    counts: dict[int, int] = {}
    for file in report["files"]:
        if Path(file["file"]).name == source.name:
            for line in file["lines"]:
                number = line["line_number"]
                counts[number] = counts.get(number, 0) + line["count"]
    return counts


def main() -> int:
    modules = Path(sys.argv[1])
    total = covered = 0
    for source in sorted(modules.glob("drivers/*/*.c")):
        if source.name.endswith(".mod.c"):
            continue
        counts = line_counts(modules / "gcov", source)
        missed = [str(number) for number, n in counts.items() if not n]
        total += len(counts)
        covered += len(counts) - len(missed)
        print(f"{str(source.relative_to(modules)):40}"
              f"{len(counts) - len(missed):4} of {len(counts):<4}",
              "missed: " + " ".join(missed) if missed else "")

    percent = 100 * covered / total
    print(f"{covered} of {total} lines, {percent:.1f} % "
          f"(at least {MINIMUM_PERCENT} % wanted)")
    return 0 if percent >= MINIMUM_PERCENT else 1


if __name__ == "__main__":
    sys.exit(main())
