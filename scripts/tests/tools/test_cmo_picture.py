# SPDX-License-Identifier: GPL-2.0-only
"""Check that each fault has the symptoms that cmo-picture lists for it, and no others."""

import itertools
import struct
import subprocess
import tempfile
import unittest
import zlib
from enum import Enum, auto
from pathlib import Path

import lanes

TOP = Path(__file__).resolve().parents[3]
draw = lanes.picture["draw"]
refresh_rate = lanes.picture["refresh_rate"]

WIDTH = 320
HEIGHT = 200
# The search for symptoms stays this many pixels away from the frame and from other parts.
MARGIN = 4

BYTES_PER_PIXEL = 3
BLACK = bytes([0, 0, 0])
WHITE = bytes([255, 255, 255])


class Symptom(Enum):
    """Something that a person would notice in the picture."""

    FAINT_WORD = auto()
    GLARING_WORD = auto()
    DARK_WHITE = auto()
    BROKEN_RAMP = auto()
    BROKEN_LINES = auto()


def png_chunk(png, kind):
    """Return the data of the first chunk of a kind. Its length is in the four bytes before it."""
    position = png.index(kind)
    (length,) = struct.unpack_from(">I", png, position - 4)
    start = position + len(kind)
    return png[start:start + length]


def read_png(path):
    """Return the rows of a PNG file that cmo-picture has written."""
    png = path.read_bytes()
    width, height = struct.unpack_from(">II", png_chunk(png, b"IHDR"))
    data = zlib.decompress(png_chunk(png, b"IDAT"))

    # Each row starts with a byte that names its filter.
    stride = 1 + width * BYTES_PER_PIXEL
    rows = []
    for y in range(height):
        start = y * stride
        rows.append(data[start + 1:start + stride])
    return rows


def has_broken_lines(levels, white):
    """Return whether a slanted line has a pixel with no neighbour above it to the right."""
    columns = range(WIDTH // 2 + MARGIN, WIDTH - MARGIN - 1)
    for y in range(MARGIN + 1, HEIGHT // 3 - MARGIN):
        for x in columns:
            if levels[y][x] == white and levels[y - 1][x + 1] != white:
                return True
    return False


def find_symptoms(rows):
    """Return the symptoms in a picture. The green channel stands for the brightness."""
    levels = [row[1::BYTES_PER_PIXEL] for row in rows]
    symptoms = set()

    word_row = levels[HEIGHT // 2][MARGIN:-MARGIN]
    contrast = max(word_row) - min(word_row)
    if contrast > 128:
        symptoms.add(Symptom.GLARING_WORD)
    if 0 < contrast <= 4:
        symptoms.add(Symptom.FAINT_WORD)

    # The corner is part of the white frame.
    white = levels[0][0]
    if white < 70:
        symptoms.add(Symptom.DARK_WHITE)

    # Swapped links exchange neighbours, which nobody sees in a ramp, so take every second pixel.
    ramp_row = levels[HEIGHT * 2 // 3 + MARGIN]
    ramp = list(ramp_row[MARGIN:-MARGIN:2])
    if ramp != sorted(ramp):
        symptoms.add(Symptom.BROKEN_RAMP)

    if has_broken_lines(levels, white):
        symptoms.add(Symptom.BROKEN_LINES)
    return symptoms


def symptoms_on_panel(sent, expected, swapped):
    """Return the symptoms on a panel that expects one mapping, and may be sent another."""
    return find_symptoms(lanes.shown((WIDTH, HEIGHT), sent, expected, swapped))


def listed_symptoms(sent, expected):
    """Return the symptoms that cmo-picture lists for a pair of mappings."""
    if sent.startswith("jeida") == expected.startswith("jeida"):
        return {Symptom.FAINT_WORD}
    if sent == "jeida-18":
        return {Symptom.FAINT_WORD, Symptom.DARK_WHITE}
    return {Symptom.GLARING_WORD, Symptom.BROKEN_RAMP}


class Picture(unittest.TestCase):
    def test_each_pair_of_mappings(self):
        for sent, expected in itertools.product(lanes.SLOTS, repeat=2):
            with self.subTest(sent=sent, expected=expected):
                symptoms = symptoms_on_panel(sent, expected, swapped=False)
                self.assertEqual(symptoms, listed_symptoms(sent, expected))

    def test_swapped_links(self):
        for mapping in lanes.SLOTS:
            with self.subTest(mapping):
                symptoms = symptoms_on_panel(mapping, mapping, swapped=True)
                self.assertEqual(symptoms, {Symptom.FAINT_WORD, Symptom.BROKEN_LINES})

    def assert_framed(self, rows, width):
        """Check that the outermost pixels are white, and that the next ones are black."""
        white_row = WHITE * width
        black_row = WHITE + BLACK * (width - 2) + WHITE
        self.assertEqual(rows[:2], [white_row, black_row])
        self.assertEqual(rows[-2:], [black_row, white_row])
        for row in rows[1:-1]:
            self.assertEqual(len(row), width * BYTES_PER_PIXEL)
            self.assertTrue(row.startswith(WHITE + BLACK))
            self.assertTrue(row.endswith(BLACK + WHITE))

    def test_frame_is_one_pixel_at_any_size(self):
        for width, height in ((64, 64), (1366, 768), (801, 1281), (64, 4095), (4095, 64)):
            with self.subTest(width=width, height=height):
                rows = draw(width, height)
                self.assertEqual(len(rows), height)
                self.assert_framed(rows, width)

    def test_pictures_in_the_manual_match_the_model_of_the_lanes(self):
        for name, case in lanes.MANUAL.items():
            with self.subTest(name):
                in_manual = read_png(TOP / f"Documentation/picture-{name}.png")
                self.assertEqual(in_manual, lanes.shown(lanes.MANUAL_SIZE, *case))


class RefreshRate(unittest.TestCase):
    def test_busy_machine_that_misses_two_frames_in_five(self):
        times = [frame / 50 for frame in range(50) if frame % 5 in (0, 1, 3)]
        self.assertAlmostEqual(refresh_rate(times), 50)

    def test_unsteady_frames_have_no_rate(self):
        times = [1.2 ** frame for frame in range(20)]
        self.assertIsNone(refresh_rate(times))

    def test_frames_without_timestamps_have_no_rate(self):
        self.assertIsNone(refresh_rate([0] * 20))


class CommandLine(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.dir = Path(directory.name)

    def cmo_picture(self, *options):
        """Run cmo-picture in the test's directory, and return the result."""
        command = [TOP / "scripts/cmo-picture", *options]
        return subprocess.run(command, cwd=self.dir, capture_output=True, text=True)

    def assert_refused(self, status, message, *options):
        result = self.cmo_picture(*options)
        self.assertIn(message, result.stderr)
        self.assertEqual(result.returncode, status)

    def test_writes_a_png_and_says_what_to_look_for(self):
        result = self.cmo_picture("-o", "a.png", "--size", "1366x768")
        self.assertEqual(result.returncode, 0)
        self.assertIn("--swap-links", result.stdout)
        self.assertEqual(read_png(self.dir / "a.png"), draw(1366, 768))

    def test_output_without_size(self):
        self.assert_refused(2, "Add --size WxH", "-o", "a.png")

    def test_size_without_output(self):
        self.assert_refused(2, "Add -o FILE", "--size", "64x64")

    def test_bad_sizes(self):
        for size in ("9999x768", "63x64", "64x4096", "1366"):
            with self.subTest(size):
                self.assert_refused(2, f"{size} is not a valid size", "-o", "a.png", "--size", size)

    def test_missing_directory(self):
        message = "cannot write no/a.png: No such file"
        self.assert_refused(1, message, "-o", "no/a.png", "--size", "64x64")
