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

COMMAND = Path(__file__).resolve().parents[1] / "cmo-overlay"
# This is the EDID in the N141I1-L03's datasheet.
EDID = """
00ffffffffffff000daf091400000000150f0103801e13780a04859757518926
1f505400000001010101010101010101010101010101bc1b00a0502017303020
36002fbe10000018000000fe004e31343149312d4c30330a2020000000fe0043
4d4f0a202020202020202020000000fe004e31343149312d4c30330a202000b4
"""
TEXTS = {
    "--edid": EDID,
    "--timing": "clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790",
}
# Each word is one of these, repeated.
PIECES = ("z", "a", "1", "1,", "-")
WORD_BYTES = 30_000
ROUNDS = 4
MAX_RATIO = 2


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(option: str, text: str) -> float:
    """Return the processor time of one run, in seconds."""
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "panel.txt").write_text(text)
        start = processor_seconds()
        subprocess.run([COMMAND, "--board", "imx6q", option, "panel.txt"], cwd=directory,
                       stdout=subprocess.DEVNULL, check=True)
        return processor_seconds() - start


def quickest_times(option: str, texts: list[str]) -> list[float]:
    """Return the time of each text's quickest run."""
    # The texts take turns, so that a busy spell of the machine does not hit only one of them.
    rounds = [[measure(option, text) for text in texts] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds)]


def main() -> int:
    status = 0
    words = [piece * (WORD_BYTES // len(piece)) for piece in PIECES]
    for option, text in TEXTS.items():
        alone, *with_word = quickest_times(option, [text, *(f"{text}\n{word}\n" for word in words)])
        slowest = max(with_word)
        print(f"cmo-overlay {option}: {alone:.2f} s, and {slowest / alone:.2f} times that with a "
              f"word of {WORD_BYTES} bytes")
        if slowest >= MAX_RATIO * alone:
            print(f"error: the limit is {MAX_RATIO} times.", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
