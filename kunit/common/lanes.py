# SPDX-License-Identifier: GPL-2.0-only
"""What a panel shows of cmo-picture, by a model of the LVDS lanes.

Run with a directory, it writes the manual's pictures there.
"""

import functools
import runpy
import sys
from pathlib import Path

picture = runpy.run_path(str(Path(__file__).resolve().parents[2] / "scripts/cmo-picture"))

# The seven slots of each lane, as the kernel's lvds-data-mapping binding draws them.
JEIDA = ("G2 R7 R6 R5 R4 R3 R2", "B3 B2 G7 G6 G5 G4 G3", "DE VS HS B7 B6 B5 B4",
         "-- B1 B0 G1 G0 R1 R0")
SLOTS = {"jeida-18": JEIDA[:3], "jeida-24": JEIDA,
         "vesa-24": ("G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2",
                     "-- B7 B6 G7 G6 R7 R6")}

# What is sent, what the panel expects, and whether the links are swapped.
MANUAL = {"right": ("jeida-18", "jeida-18", False), "vesa-to-jeida": ("vesa-24", "jeida-18", False),
          "jeida-to-vesa": ("jeida-24", "vesa-24", False),
          "18-to-vesa": ("jeida-18", "vesa-24", False), "swapped": ("jeida-18", "jeida-18", True)}
MANUAL_SIZE = (320, 200)


@functools.cache
def received(pixel, sent, expected):
    """A lane that nothing drives reads as zeroes."""
    shown = [0, 0, 0]
    for source, sink in zip(" ".join(SLOTS[sent]).split(), " ".join(SLOTS[expected]).split()):
        if source[0] in "RGB":
            bit = pixel["RGB".index(source[0])] >> int(source[1]) & 1
            shown["RGB".index(sink[0])] |= bit << int(sink[1])
    return bytes(shown)


def shown(size, sent, expected, swapped):
    """The two links carry a line's pixels in turn."""
    return [b"".join(received(row[3 * (x ^ swapped):][:3], sent, expected) for x in range(size[0]))
            for row in picture["draw"](*size)]


if __name__ == "__main__":
    for name, case in MANUAL.items():
        Path(sys.argv[1], f"picture-{name}.png").write_bytes(
            picture["as_png"](shown(MANUAL_SIZE, *case)))
