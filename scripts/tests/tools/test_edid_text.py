# SPDX-License-Identifier: GPL-2.0-only
"""EDID files in the forms that people have them."""

import base64
import contextlib
import io
import random
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

from cmo_overlay.panel import edid_text
from facts import SHEETS, mended

COMMAND = Path(__file__).resolve().parents[2] / "read_edid.py"
EDID = SHEETS["N141I1_L03"].edid
OTHER = SHEETS["N121I1_L02"].edid
# Three rows alike, which hexdump squeezes; and text that reads as hex.
AWKWARD = mended(EDID[:0x40] + b"ab cd ef 01 23 4" * 3 + EDID[0x70:])
EXTENDED = mended(EDID[:126] + b"\1\0") + mended(b"\2\3" + bytes(126))


def rows(form, edid, size=16):
    return "".join(form(at, edid[at:at + size]) + "\n" for at in range(0, len(edid), size))


def spaced(edid):
    return rows(lambda at, row: row.hex(" "), edid)


def shown(row):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)


def words(row, size):
    return " ".join(row[at:at + size][::-1].hex() for at in range(0, len(row), size))


def squeezed(edid, offset, form):
    lines = []
    for at in range(0, len(edid), 16):
        if not at or edid[at:at + 16] != edid[at - 16:at]:
            lines.append(f"{at:{offset}} {form(edid[at:at + 16])}")
        elif lines[-1] != "*":
            lines.append("*")
    return "\n".join(lines + [f"{len(edid):{offset}}\n"])


def xrandr(output, edid):
    return (f"{output} connected 1280x800+0+0\n\tIdentifier: 0x42\n\tEDID: \n"
            + rows(lambda at, row: "\t\t" + row.hex(), edid) + "\tscaling mode: Full\n")


def intel_record(at, row):
    record = bytes([len(row), 0, at, 0]) + row
    return f":{record.hex()}{-sum(record) % 256:02x}".upper()


def labelled(edid):
    ends = (8, 18, 20, 25, 35, 38, 54, 72, 90, 108, 126, 127, 128, 256)
    return "".join(f"descriptor {number % 10}:  {edid[start:end].hex(' ')}\n"
                   for number, (start, end) in enumerate(zip((0, *ends), ends)))


FORMS = {
    "spaced": spaced,
    "one line": lambda e: e.hex().upper(),
    "wrapped": lambda e: textwrap.fill(e.hex(), 60),
    "wrapped inside a byte": lambda e: textwrap.fill(e.hex(), 77),
    "wrapped between bytes": lambda e: textwrap.fill("My panel says: " + e.hex(" "), 72),
    "a byte a line": lambda e: e.hex("\n"),
    "a byte and its offset a line": lambda e: rows(lambda at, row: f"{at:02x}: {row.hex()}", e, 1),
    "CRLF, blank lines": lambda e: spaced(e).replace("\n", "\r\n\r\n"),
    "edid-decode": lambda e: f"edid-decode (hex):\n\n{spaced(e)}\n---\n\nBlock 0:\n  ab\n",
    "labelled fields": labelled,
    "xrandr": lambda e: xrandr("HDMI-1", OTHER) + xrandr("LVDS-1", e),
    "i2cdump": lambda e: "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n"
    + rows(lambda at, row: f"{at:02x}: {row.hex(' ')}    {shown(row)}", e.ljust(256, b"\xff")),
    "line breaks lost": lambda e: rows(
        lambda at, row: f"{at:02x}: {row.hex(' ')}", e).replace("\n", " "),
    "od -tx8": lambda e: rows(lambda at, row: f"{at:07o} {words(row, 8)}", e),
    "xxd": lambda e: rows(lambda at, row: f"{at:08x}: {row.hex(' ', 2)}  {shown(row)}", e),
    "hexdump -C": lambda e: squeezed(e, "08x", lambda row: f"{row.hex(' ')}  |{shown(row)}|"),
    "hexdump": lambda e: squeezed(e, "07x", lambda row: words(row, 2)),
    "od -tx1": lambda e: squeezed(e, "07o", lambda row: row.hex(" ")),
    "od -Ad -tx4": lambda e: squeezed(e, "07d", lambda row: words(row, 4)),
    "offsets as wide as the bytes": lambda e: rows(
        lambda at, row: f"{at:02X} | {row.hex(' ').upper()}", e),
    "offsets as wide as the words": lambda e: rows(
        lambda at, row: f"{at:04x} {row.hex(' ', 2)}", e),
    "Xorg, two outputs": lambda e: "(II) EDID for output VGA1\n" + spaced(OTHER)
    + "(II) EDID for output LVDS1\n" + spaced(e),
    "Xorg, twice": lambda e: 2 * ("[ 9.9] (II) intel(0): EDID (in hex):\n" + rows(
        lambda at, row: f"[ {at}.5] (II) intel(0): \t{row.hex()}", e)),
    "syslog, interrupted": lambda e: rows(
        lambda at, row: f"Dec 20 05:11:38 a1 kernel: [00] BAD  {row.hex(' ')}\n"
        "Dec 20 05:11:38 a1 kernel: usb 1-1: new device number 12", e),
    "coloured dmesg": lambda e: rows(
        lambda at, row: f"\x1b[32m[ 2.{at:06}] \x1b[0m\x1b[31m{row.hex(' ')}\x1b[0m", e),
    "C": lambda e: "u8 edid[128] = {\n" + rows(
        lambda at, row: "".join(f"{byte:#x}, " for byte in row) + f"/* {at:#04x} */", e, 8),
    "escapes": lambda e: '"' + "".join(f"\\x{byte:02x}" for byte in e) + '"',
    "device tree": lambda e: textwrap.fill(f"edid = [{e.hex(' ')}];", 50),
    "ioreg": lambda e: f'  | "IODisplayEDID" = <{e.hex()}>',
    "among words": lambda e: f"I read 128 bytes, {e.hex(':')}, and it is dead.",
    "decimal": lambda e: textwrap.fill(str(list(e))),
    "registry": lambda e: '[DISPLAY\\CMO1409]\n"EDID"=hex:' + ",\\\n  ".join(
        e[max(at, 0):at + 25].hex(",") for at in range(-3, len(e), 25)),
    "Intel HEX": lambda e: rows(intel_record, e) + ":00000001FF\n",
    "base64": lambda e: "<data>\n" + textwrap.fill(base64.b64encode(e).decode(), 52) + "\n</data>",
}


def outcome(data):
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            return edid_text.parse(data)
    except edid_text.NotAnEdid as error:
        return str(error)


class ReadEdid(unittest.TestCase):
    def test_binary(self):
        self.assertEqual(outcome(EDID * 3), EDID)
        self.assertEqual(outcome(EXTENDED + EDID), EXTENDED)
        self.assertEqual(outcome(EXTENDED[:-1] + b"\0"), EXTENDED[:128])

    def test_text_forms_plain_and_quoted(self):
        for name, form in FORMS.items():
            for edid in (EDID, AWKWARD, EXTENDED, SHEETS["N141I3_L05"].edid):
                for quote in ("", "> > "):
                    with self.subTest(name, edid=edid[-1], quote=quote):
                        self.assertEqual(outcome(textwrap.indent(form(edid), quote).encode()), edid)

    def test_damage_never_passes_in_any_form(self):
        chance = random.Random(1)
        for name, form in FORMS.items():
            for at in chance.sample(range(8, 128), 20):
                damaged = bytearray(EDID)
                damaged[at] ^= chance.randrange(1, 256)
                with self.subTest(name, at=at):
                    self.assertIn("damaged EDID", str(outcome(form(bytes(damaged)).encode())))

    def test_asterisk_after_a_line_that_is_no_row(self):
        table = rows(lambda at, row: f"log {at:04x}: {row.hex(' ')}", EDID)
        self.assertEqual(outcome(table.replace("\n", "\nnote\n*\n", 1).encode()), EDID)

    def test_encodings(self):
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
            with self.subTest(encoding):
                self.assertEqual(outcome(spaced(EDID).encode(encoding)), EDID)

    def test_refusals_give_the_reason(self):
        for data, reason in (
            (b"", "no EDID header"),
            (b"\x89PNG" + bytes(range(256)), "no EDID header"),
            (spaced(b"\xff" * 256).encode(), "no EDID header"),
            (b'Modeline "x" 71.00 1280 1328 1360 1440 800 803 809 823', "bytes are needed"),
            (EDID[:100], "after 100 bytes of 128"),
            (spaced(EDID).replace("bc", "bz").encode(), "bytes of 128"),
            (EDID[:-1] + b"\0", "checksum is 0x00, but its bytes need 0xb4"),
            (b"\0\1" + EDID[2:], "header is 00 01 ff"),
            (spaced(b"\xff" + EDID[1:]).encode(), "header is ff ff ff"),
            (mended(EDID[:18] + b"\2" + EDID[19:]), "version is 2"),
            (EDID + bytes(1_000_000), "over the limit of 1000000"),
            ((xrandr("DP-1", EDID) + xrandr("DP-2", OTHER)).encode(), "2 EDIDs"),
            ((spaced(OTHER) + spaced(EDID[:-1] + b"\0")).encode(), "2 EDIDs"),
        ):
            with self.subTest(reason):
                self.assertIn(reason, str(outcome(data)))

    def test_script_writes_only_a_sound_edid(self):
        with tempfile.TemporaryDirectory() as directory:
            source, target = Path(directory, "in"), Path(directory, "out")

            def convert():
                return subprocess.run([COMMAND, source, target], capture_output=True,
                                      text=True)

            self.assertIn("No such file", convert().stderr)
            source.write_bytes(EDID[:100])
            self.assertEqual((convert().returncode, target.exists()), (1, False))
            source.write_text(spaced(EDID))
            self.assertEqual((convert().returncode, target.read_bytes()), (0, EDID))
