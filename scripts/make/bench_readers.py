#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Measure how much one long word after an EDID or a timing slows cmo-overlay down.

A pattern that takes quadratic time shows up here. The exit status is 1 if any run takes twice as
long as that without the word.
"""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from facts import SHEETS

COMMAND = Path(__file__).resolve().parents[1] / "cmo-overlay"
TEXTS = {
    "--edid": SHEETS["N141I1_L03"].edid.hex(),
    "--timing": "clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790",
}
# Each word is one of these, repeated.
PIECES = ("z", "a", "1", "1,", "-")
WORD_BYTES = 30_000
RUNS = 3
MAX_RATIO = 2


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(option: str, text: str) -> float:
    """Return the processor time of the quickest of several runs, in seconds."""
    times = []
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "panel.txt").write_text(text)
        for _ in range(RUNS):
            start = processor_seconds()
            subprocess.run([COMMAND, "--board", "imx6q", option, "panel.txt"], cwd=directory,
                           stdout=subprocess.DEVNULL, check=True)
            times.append(processor_seconds() - start)
    return min(times)


def main() -> int:
    status = 0
    for option, text in TEXTS.items():
        alone = measure(option, text)
        slowest = max(measure(option, f"{text}\n{piece * (WORD_BYTES // len(piece))}\n")
                      for piece in PIECES)
        print(f"cmo-overlay {option}: {alone:.2f} s, and {slowest / alone:.2f} times that with a "
              f"word of {WORD_BYTES} bytes")
        if slowest >= MAX_RATIO * alone:
            print(f"error: the limit is {MAX_RATIO} times.", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
