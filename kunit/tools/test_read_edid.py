# SPDX-License-Identifier: GPL-2.0-only
"""EDID files in the forms that people have them."""

import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/read_edid.py"
EDID = bytes.fromhex("00ffffffffffff00") + bytes(range(0x30, 0xa8))
OTHER = EDID[:8] + bytes(120)


def rows(form, edid=EDID):
    return "".join(form(at, edid[at:at + 16]) + "\n"
                   for at in range(0, len(edid), 16))


def xrandr(output, edid):
    return (f"{output} connected 1280x800+0+0\n\tIdentifier: 0x42\n\tEDID: \n"
            + rows(lambda at, row: "\t\t" + row.hex(), edid)
            + "\tscaling mode: Full\n")


SPACED = rows(lambda at, row: row.hex(" "))
TEXTS = {
    "spaced": SPACED,
    "upper case, one line": EDID.hex().upper(),
    "wrapped": textwrap.fill(EDID.hex(), 60),
    "CRLF": SPACED.replace("\n", "\r\n"),
    "edid-decode": f"edid-decode (hex):\n\n{SPACED}\n-----\n\nBlock 0:\n  ab\n",
    "xrandr": xrandr("HDMI-1", OTHER) + xrandr("LVDS-1", EDID),
    "i2cdump": "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n"
    + rows(lambda at, row: f"{at:02x}: {row.hex(' ')}    0123456789abcdef"),
    "xxd": rows(lambda at, row: f"{at:08x}: {row.hex(' ', 2)}  0123....."),
    "hexdump -C": rows(lambda at, row: f"{at:08x}  {row.hex(' ')}  |0123|"),
    "C": rows(lambda at, row: "".join(f"0x{byte:02X}, " for byte in row)),
}


def convert(data):
    with tempfile.TemporaryDirectory() as directory:
        source, target = Path(directory, "in"), Path(directory, "out")
        if data is not None:
            source.write_bytes(data)
        result = subprocess.run([SCRIPT, source, target], capture_output=True,
                                text=True)
        return result.stderr if result.returncode else target.read_bytes()


class ReadEdid(unittest.TestCase):
    def test_binary(self):
        self.assertEqual(convert(EDID), EDID)
        self.assertEqual(convert(EDID * 3), EDID * 2)

    def test_text_forms(self):
        for name, text in TEXTS.items():
            with self.subTest(name):
                self.assertEqual(convert(text.encode()), EDID)

    def test_encodings(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
            with self.subTest(encoding):
                self.assertEqual(convert(SPACED.encode(encoding)), EDID)

    def test_refusals_give_the_reason(self):
        for data, reason in (
            (None, "No such file"),
            (b"", "no EDID header"),
            (b"\x89PNG" + bytes(range(256)), "no EDID header"),
            (EDID[:100], "after 100 bytes of 128"),
            (SPACED.replace("5a", "5z").encode(), "bytes of 128"),
            (EDID + bytes(1_000_000), "over the limit of 1000000"),
            ((xrandr("DP-1", EDID) + xrandr("DP-2", OTHER)).encode(), "2 EDIDs"),
        ):
            with self.subTest(reason):
                self.assertIn(reason, convert(data))
