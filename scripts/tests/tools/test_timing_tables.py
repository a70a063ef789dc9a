# SPDX-License-Identifier: GPL-2.0-only
"""A datasheet's table, as PDF viewers and spreadsheets hand it over."""

import csv
import io
import random
import unittest

from cmo_overlay import Refused
from cmo_overlay.panel.timing_text.reader import read_timing

HEADING = ("Item", "Symbol", "Min.", "Typ.", "Max.", "Unit", "Note")
ROWS = (
    ("DCLK frequency", "1/Tc", "65.5", "72.3", "80", "MHz", ""),
    ("Horizontal total", "TH", "1446", "1526", "1936", "clocks", "Note 1"),
    ("Horizontal active", "THD", "", "1366", "", "clocks", ""),
    ("Vertical total", "TV", "778", "790", "1023", "lines", ""),
    ("Vertical active", "TVD", "768", "768", "768", "lines", ""),
)
RIGHT = (72_300_000, (65_500_000, 80_000_000), 1366, 1526, 768, 790)
PLAIN = """Clock frequency 65.5 72.3 80 MHz
Horizontal total 1446 1526 1936
Horizontal active 1366
Vertical total 778 790 1023
Vertical active 768
"""


def figures(text):
    reading = read_timing(text)
    clock_hz, h, v = reading.timing
    return clock_hz, reading.clock_limits, h.active, h.total, v.active, v.total


def with_thousands(cell, mark):
    return f"{cell[0]}{mark}{cell[1:]}" if len(cell) == 4 and cell.isdigit() else cell


def as_csv(rows, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(rows)
    return stream.getvalue()


class Tables(unittest.TestCase):
    def assert_read(self, text):
        with self.subTest(text):
            self.assertEqual(figures(text), RIGHT)

    def test_each_mark_between_thousands_with_each_gap_between_cells(self):
        for mark in (" ", "\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}", "\N{THIN SPACE}", ",",
                     "."):
            for gap in (" ", "   ", "\t", " | ", "\N{NO-BREAK SPACE}", "\n"):
                self.assert_read("\n".join(
                    gap.join(with_thousands(cell, mark) or "-" for cell in row[:6])
                    for row in ROWS))

    def test_spaced_thousands_outside_a_table(self):
        self.assert_read(PLAIN.replace("Horizontal active 1366", "hactive = 1 366"))
        self.assert_read(PLAIN.replace("Horizontal active 1366", "Resolution: 1 366 x 768"))
        self.assert_read(PLAIN.replace("65.5 72.3 80 MHz", "65 500 72 300 80 000 kHz"))

    def test_porch_whose_minimum_is_one_digit(self):
        for cells in ("1 100 200", "1 100 1 023", "- 100 1 023", "1 100 200 3"):
            with self.subTest(cells):
                text = f"{PLAIN}Horizontal front porch {cells}\nHorizontal sync width 20"
                self.assertEqual(read_timing(text).timing.h[:4], (1366, 100, 20, 40))

    def test_names_and_symbols_of_a_row(self):
        for name in ("Line period (TH)", "Line period", "HSYNC period", "H-Sync cycle t_H",
                     "HS period T1", "Horizontal total (T2)", "Horizontal total [clocks]",
                     "TH Horizontal total", "Horizontal total -", "Period (Th)", "HSYNC | Total"):
            self.assert_read(PLAIN.replace("Horizontal total", name))
        for name in ("Frame period (TV)", "VSYNC period", "Vsync total time Tv1"):
            self.assert_read(PLAIN.replace("Vertical total", name))
        for name in ("HSYNC display period", "Hsync active", "Hsync valid (THD)",
                     "Hsync Width-Active tWHA"):
            self.assert_read(PLAIN.replace("Horizontal active", name))

    def test_porches_that_are_named_after_the_syncs(self):
        text = (f"{PLAIN}HSYNC pulse width 1 32 140\nHSYNC back porch - 80 -\nHsync active 0\n"
                "VS width 5\nVSYNC front porch 1 3 9")
        _, h, v = read_timing(text).timing
        self.assertEqual((h[:4], v[:4]), ((1366, 48, 32, 80), (768, 3, 5, 14)))

    def test_row_without_a_typical_value_is_not_a_subtraction(self):
        for cells in ("1 - 40", "20 - 20"):
            text = (f"{PLAIN}HS pulse width thpw {cells} DCLK\nHS back porch 80\n"
                    "HS front porch 48")
            self.assertEqual(read_timing(text).timing.h[:4], (1366, 48, 32, 80))

    def test_rows_of_the_power_sequence_are_found_and_not_read(self):
        rows = ["VDD to signal T2 30 - 50 ms", "T5 | 200 | - | - | ms", "Power off time,1,,,s"]
        reading = read_timing("\n".join([PLAIN, "Frame period T1 16.7 ms", *rows]))
        self.assertEqual((reading.delay_rows, reading.delays_ms), (rows, {}))

    def test_rows_that_are_not_in_pixels_are_passed_over(self):
        self.assert_read(f"{PLAIN}Vsync frequency - 60 - Hz\nHorizontal frequency 47.4 kHz\n"
                         "Horizontal total (us) 20 21 22\nHsync period 21.1 us")

    def test_unit_in_the_name_and_formula_in_the_remark(self):
        self.assert_read(PLAIN.replace("frequency 65.5 72.3 80 MHz", "(MHz) 65.5 72.3 80"))
        self.assert_read(PLAIN.replace("1023", "1023 Th Tv=Tvd+Tvb"))

    def test_clock_whose_name_is_not_known(self):
        for name in ("Takt", "\u50cf\u7d20\u65f6\u949f", "At 25 C"):
            self.assert_read(PLAIN.replace("Clock frequency", name))

    def test_csv_with_its_columns_in_any_order(self):
        chance = random.Random(1)
        for _ in range(200):
            columns = chance.sample(range(len(HEADING)), len(HEADING))
            mark = chance.choice(["", " ", ",", "\N{NO-BREAK SPACE}"])
            rows = [[with_thousands(row[column], mark) for column in columns]
                    for row in (HEADING, *ROWS)]
            self.assert_read(as_csv(rows, delimiter=chance.choice(",;\t"),
                                    quoting=chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])))

    def test_csv_without_a_heading(self):
        for delimiter in ",;":
            self.assert_read(as_csv(ROWS, delimiter=delimiter))
            self.assert_read(as_csv([(row[0], "", *row[2:]) for row in ROWS], delimiter=delimiter))
        self.assert_read(as_csv(ROWS, delimiter=";").replace(".", ","))
        self.assert_read(as_csv(ROWS).replace(",", ", "))

    def test_missing_limit_stays_missing(self):
        for cells, limits in (("- 72.3 80", (None, 80_000_000)), ("- 72.3 -", (None, None)),
                              ("(65.5) (72.3) --", (65_500_000, None)),
                              ("TBD 72.3 N/A", (None, None))):
            self.assertEqual(figures(PLAIN.replace("65.5 72.3 80", cells))[1], limits)

    def test_refusals(self):
        for reason, old, new in (
            ("'horizontal total 1526 1446 1936' do not rise", "1446 1526", "1526 1446"),
            ("has no typical clock", "72.3", "TBD"),
            ("do not rise", "65.5 72.3", "72.3 65.5"),
            ("526 pixels.* 174.0 Hz.* more than 130 Hz", "1446 1526 1936\nHorizontal active 1366",
             "526\nHorizontal active 366"),
            ("366 of 1526 pixels.* 3 times", "active 1366", "active 366"),
        ):
            with self.subTest(reason), self.assertRaisesRegex(Refused, reason):
                read_timing(PLAIN.replace(old, new))
