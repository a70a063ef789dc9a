# SPDX-License-Identifier: GPL-2.0-only
"""Each fault gives the sight that cmo-picture names for it, and no other."""

import itertools
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

import lanes

TOP = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT = SIZE = (320, 200)


def read_png(path):
    data = path.read_bytes()
    width, height = struct.unpack_from(">II", data, 16)
    pixels = zlib.decompress(data[data.index(b"IDAT") + 4:-16])
    return [pixels[y * (3 * width + 1) + 1:][:3 * width] for y in range(height)]


def sights(rows):
    """As a person would tell them."""
    greys = [row[1::3] for row in rows]
    band = set(greys[HEIGHT // 2][4:-4])
    ramp = greys[HEIGHT * 2 // 3 + 4][4:-4:2]
    white = greys[0][0]
    lit = {(x, y) for y in range(4, HEIGHT // 3 - 4) for x in range(WIDTH // 2 + 4, WIDTH - 4)
           if greys[y][x] == white}
    inner = {(x, y) for x, y in lit if y > 4 and x < WIDTH - 5}
    return {sight for sight, seen in (
        ("glaring word", max(band) - min(band) > 128),
        ("faint word", 0 < max(band) - min(band) <= 4),
        ("dark white", white < 70), ("broken ramp", list(ramp) != sorted(ramp)),
        ("broken lines", any((x + 1, y - 1) not in lit for x, y in inner))) if seen}


class Picture(unittest.TestCase):
    def test_each_pair_of_mappings(self):
        for sent, expected in itertools.product(lanes.SLOTS, repeat=2):
            with self.subTest(sent=sent, expected=expected):
                self.assertEqual(
                    sights(lanes.shown(SIZE, sent, expected, False)),
                    {"faint word"} if sent[:4] == expected[:4] else
                    {"faint word", "dark white"} if sent == "jeida-18" else
                    {"glaring word", "broken ramp"})

    def test_swapped_links(self):
        for mapping in lanes.SLOTS:
            self.assertEqual(sights(lanes.shown(SIZE, mapping, mapping, True)),
                             {"faint word", "broken lines"})

    def test_frame_is_one_pixel_at_any_size(self):
        for width, height in ((64, 64), (1366, 768), (801, 1281), (64, 4095), (4095, 64)):
            rows = lanes.picture["draw"](width, height)
            self.assertEqual(([*{len(row) for row in rows}], len(rows)), ([3 * width], height))
            self.assertEqual({*rows[0], *rows[-1], *rows[1][3:-3]}, {255, 0})
            self.assertEqual({row[:6] + row[-6:] for row in rows[1:-1]},
                             {bytes([255] * 3 + [0] * 6 + [255] * 3)})

    def test_manuals_pictures_are_the_models(self):
        for name, case in lanes.MANUAL.items():
            self.assertEqual(read_png(TOP / f"Documentation/picture-{name}.png"),
                             lanes.shown(lanes.MANUAL_SIZE, *case))

    def test_refresh_rate_on_a_busy_machine(self):
        rate = lanes.picture["frames_a_second"]
        seen = [frame / 50 for frame in range(50) if frame % 5 in (0, 1, 3)]
        self.assertAlmostEqual(rate(seen), 50)
        self.assertEqual(rate([1.2 ** frame for frame in range(20)]), 0)
        self.assertEqual(rate([0] * 20), 0)

    def test_png_and_bad_options(self):
        with tempfile.TemporaryDirectory() as directory:
            def run(*options):
                return subprocess.run([TOP / "scripts/cmo-picture", *options], cwd=directory,
                                      capture_output=True, text=True)

            self.assertIn("--swap-links", run("-o", "a.png", "--size", "1366x768").stdout)
            self.assertEqual(read_png(Path(directory, "a.png")), lanes.picture["draw"](1366, 768))
            self.assertIn("go together", run("-o", "b.png").stderr)
            self.assertIn("9999x768 is not", run("-o", "b.png", "--size", "9999x768").stderr)
            self.assertIn("No such file", run("-o", "no/b.png", "--size", "64x64").stderr)
