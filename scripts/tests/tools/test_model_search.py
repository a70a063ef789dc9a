# SPDX-License-Identifier: GPL-2.0-only
"""The search of a directory for the EDID of a model.

The EDIDs are made up, but their texts are spelt as in real EDIDs of those models.
"""

import base64
import io
import os
import tempfile
import tracemalloc
import unittest
from contextlib import redirect_stderr
from pathlib import Path
from unittest import mock

from cmo_overlay import Refused
from cmo_overlay.panel.model_number import from_sticker
from cmo_overlay.system.edid_directory import EdidDirectory
from edids import ANALOG, DISPLAYPORT, as_in_collection, make_edid, write_files

# Each row is a vendor code, the text in the EDID, and ways to write the sticker.
SPELLINGS = (
    ("LGD", "LP156WH4-TLN2", "LP156WH4 (TL)(N2)", "lp156wh4(tl)(n2)", "LG LP156WH4-TLN2",
     "LG Display LP156WH4 (TL) (N2)", "LP156WH4 TL N2", "LP 156 WH4 TLN2", "lg,lp156wh4-tln2",
     "LG.Philips LP156WH4-(TL)(N2)", "ＬＰ１５６ＷＨ４（ＴＬ）（Ｎ２）", "LP156WH4\u2013TLN2\n",
     '15.6" LP156WH4-TLN2', "15.6 inch LG LP156WH4-TLN2", "LP156WH4-TLN2 DP/N 01JC2N"),
    ("LGD", "LP156WH4-TLN1", "LP156WH4 (TL)(N1)"),
    ("LEN", "154W01-TLAC", "LP154W01 (TL)(AC)", "LP154WO1 TLAC"),
    ("AUO", "B156XW02 V2 ", "B156XW02 V.2", "b156xw02v2", "AU Optronics B156XWO2 V2",
     "Model No: B156XW02 V.2 H/W:4A F/W:1", "AU0 B156XW02-V2"),
    ("AUO", "B156XTN02.2 ", "B156XTN02.2 HW0A", "b156xtno2.2"),
    ("AUO", "B121EW01\0V1", "B121EW01 V.1"),
    ("LEN", "AUOB141PW03V0", "B141PW03 V.0"),
    ("CMO", "N156B6-L0B", "Chi Mei N156B6 -L0B Rev.C1", "N156B6-LOB REV C2", "cmo,n156b6-l0b"),
    ("CMO", "N173O6-L02", "N173O6-L02", "N17306-LO2"),
    ("CMN", "N173FGE-L63C2", "Innolux N173FGE-L63 Rev. C2"),
    ("CMO", "N141XB-L01", "N141XB-L01"),
    ("SEC", "141XB-L01", "LTN141XB-L01"),
    ("SEC", "156AT02-A01", "SAMSUNG LTN156AT02-A01", "Samsung 156AT02-A01"),
    ("SEC", "LTN156AT02P01", "LTN156AT02-P01"),
    ("SEC", "LTN156AT248", "LTN156AT24-803"),
    ("HSD", "HSD101PFW2A", "HannStar HSD101PFW2-A00", "HSD101PFW2 Rev:0 -A00"),
    ("HSD", "HSD150PX17-A", "HSD150PX17-A01"),
    ("HSD", "HSD101PFW2", "HSD101PFW2", "HSD101PFW2-B00"),
    ("QDS", "QD15TL026", "QD15TL02 Rev:06"),
    ("QDS", "QD15TL022", "Quanta QD15TL02 REV.2"),
    ("IVO", "M101NWT2 R2 ", "IVO M101NWT2 R2 HW:1.1 FW:0.0"),
    ("AUO", "1JC2N\x80B156XW2", "DP/N 01JC2N", "CN-01JC2N-72090-0AB-1234", "01jc2n", "1JC2N",
     "DP/N 01JC2N Rev A00"),
    ("CPT", "CT7810154WB4", "Dell DP/N: 0CT781"),
)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class SearchCase(unittest.TestCase):
    def setUp(self):
        self.top = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, **edids):
        write_files(self.top, {name: as_in_collection(edid) for name, edid in edids.items()})

    def find(self, typed):
        return EdidDirectory(self.top).find(from_sticker(typed))

    def name_found(self, typed):
        return Path(self.find(typed).chosen.path).name

    def refusal(self, typed):
        with self.assertRaises(Refused) as raised:
            self.find(typed)
        return str(raised.exception)


class Spellings(SearchCase):
    def test_each_spelling_finds_its_own_panel(self):
        for row, (vendor, text, *_) in enumerate(SPELLINGS):
            self.write(**{f"row{row}": make_edid(text, vendor)})
        for row, (_, _, *stickers) in enumerate(SPELLINGS):
            for sticker in stickers:
                with self.subTest(sticker):
                    self.assertEqual(self.name_found(sticker), f"row{row}")

    def test_another_makers_panel_with_the_same_digits_is_not_taken(self):
        self.write(samsung=make_edid("141XB-L01", "SEC"), auo=make_edid("B156XTN01.0", "AUO"))
        self.assertIn("no EDID of N141XB-L01", self.refusal("N141XB-L01"))
        self.assertIn("no EDID of G156XTN01.0", self.refusal("G156XTN01.0"))


class SeveralFiles(SearchCase):
    def test_commonest_timing_is_taken_and_the_others_are_kept(self):
        self.write(**{name: make_edid("N156B6-L0B", "CMO", clock_khz=clock) for name, clock
                      in zip("abcdef", (76_400, 75_000, 69_300, 69_300, 75_000, 69_300))})
        found = self.find("N156B6-L0B")
        self.assertEqual([(version.timing.clock_hz, version.file_count, Path(version.path).name)
                          for version in (found.chosen, *found.others)],
                         [(69_300_000, 3, "c"), (75_000_000, 2, "b"), (76_400_000, 1, "a")])

    def test_file_without_a_timing_loses(self):
        broken = make_edid("N156B6-L0B", clock_khz=0)
        self.write(a=broken, b=broken, c=make_edid("N156B6-L0B"))
        self.assertEqual((self.name_found("N156B6-L0B"), self.find("N156B6-L0B").others), ("c", []))

    def test_tie_between_two_sizes_is_refused(self):
        self.write(a=make_edid("N156B6-L0B"), b=make_edid("N156B6-L0B", pixels="1600x900"))
        self.assertRegex(self.refusal("N156B6-L0B"),
                         r"(?s)disagree on the number of pixels.*1366x768.*/a\n.*1600x900.*/b$")

    def test_edp_panel_is_refused_as_such(self):
        self.write(a=make_edid("B156XTN04.0", "AUO", video_input=DISPLAYPORT))
        self.assertRegex(self.refusal("B156XTN04.0"), "/a: AUO 0x033a is an eDP panel")

    def test_one_edp_file_is_not_outvoted(self):
        unstated = make_edid("B173RTN01.1", "AUO")
        self.write(a=unstated, b=unstated,
                   c=make_edid("B173RTN01.1", "AUO", video_input=DISPLAYPORT))
        self.assertRegex(self.refusal("B173RTN01.1"),
                         r"(?s)disagree on whether the panel is LVDS.*/c: .*connector.*/a$")


class Siblings(SearchCase):
    def test_siblings_are_listed_and_none_is_chosen(self):
        self.write(a=make_edid("LP156WH4-TLA1"), b=make_edid("LP156WH4-TLN1", clock_khz=70_000),
                   c=make_edid("LP156WH4-TPA1"), d=make_edid("53H59\x80156WH4"),
                   e=make_edid("LP156WH2-TLN2"))
        lines = self.refusal("LP156WH4 (TL)(N2)").splitlines()
        self.assertEqual([" ".join(line.split()) for line in lines if line.startswith(" ")], [
            "LP156WH4-TLN1 1366x768 at 70 MHz",
            "LP156WH4-TLA1 1366x768 at 72 MHz",
            "LP156WH4-TPA1 1366x768 at 72 MHz; eDP, which this driver cannot drive",
            "53H59 1366x768 at 72 MHz; Dell's part number for a LP156WH4"])
        # The advice is to use --model with a number from the list.
        self.assertEqual([self.name_found("LP156WH4-TLN1"), self.name_found("53H59")], ["b", "d"])

    def test_a_single_sibling_is_not_chosen_either(self):
        self.write(a=make_edid("N154I2-L05", "CMO"))
        for typed in ("N154I2", "N154I2-L0", "N154I2-L055", "N15412-L05", "154I2-L05",
                      "CMON154I2-L05"):
            with self.subTest(typed):
                self.assertRegex(self.refusal(typed), "\n  N154I2-L05 .*\nNone was chosen")

    def test_long_list_is_cut(self):
        self.write(**{f"f{n}": make_edid(f"N156B6-L{n}") for n in range(10, 30)})
        self.assertIn("and 5 that are less similar", self.refusal("N156B6-L0B"))


class Files(SearchCase):
    EDID = make_edid("LP156WH4-TLN2")

    def test_each_form_of_an_edid_is_read(self):
        rows = [self.EDID[start:start + 16].hex() for start in range(0, 128, 16)]
        forms = {
            "raw": self.EDID,
            "both kinds of hex": "\n".join(["EDID (hex):", *rows, "\n"]).encode()
                                 + as_in_collection(self.EDID),
            "CRLF": as_in_collection(self.EDID).replace(b"\n", b"\r\n"),
            "UTF-16": as_in_collection(self.EDID).decode().encode("utf-16"),
            "Xorg's log": "".join(f"[  8.1] (II) intel(0): \t{row}\n" for row in rows).encode(),
            "C array": ", ".join(f"0x{byte:02X}" for byte in self.EDID).encode(),
            "decimal": ", ".join(map(str, self.EDID)).encode(),
            "base64": base64.b64encode(self.EDID),
        }
        for form, contents in forms.items():
            with self.subTest(form):
                write_files(self.top, {"deep/er/file": contents})
                self.assertEqual(self.find("LP156WH4-TLN2").chosen.edid.data[:128], self.EDID)

    def test_other_files_are_skipped(self):
        write_files(self.top, {
            "empty": b"",
            "index.md": b"LP156WH4-TLN2\n" * 100_000,
            "picture": bytes(range(256)) * 100,
            "cut short": as_in_collection(self.EDID[:112]),
            "damaged": as_in_collection(self.EDID[:-1] + b"\0"),
            "converter": as_in_collection(make_edid("LP156WH4-TLN2", video_input=ANALOG)),
            ".git/copy": self.EDID,
        })
        os.mkfifo(self.top / "pipe")
        (self.top / "loop").symlink_to(".")
        (self.top / "link to itself").symlink_to("link to itself")
        (self.top / "link to nothing").symlink_to("nothing")
        self.assertIn("no EDID of LP156WH4-TLN2, nor of", self.refusal("LP156WH4-TLN2"))
        self.write(good=self.EDID)
        self.assertEqual(self.find("LP156WH4-TLN2").chosen.file_count, 1)

    def test_name_that_is_not_utf_8(self):
        write_files(self.top, {os.fsdecode(b"a\xff"): self.EDID})
        self.assertEqual(self.name_found("LP156WH4-TLN2"), r"a\xff")

    def test_directory_without_edids(self):
        write_files(self.top, {"README": b"LP156WH4-TLN2"})
        self.assertIn("has no EDID files", self.refusal("LP156WH4-TLN2"))

    def test_unreadable_files_are_counted(self):
        self.write(good=self.EDID, locked=make_edid("LP156WH4-TLN1"))
        real_open = os.open

        # The tests may run as root, which file permissions do not stop.
        def open_unless_locked(path, flags):
            if path.endswith("locked"):
                raise PermissionError()
            return real_open(path, flags)

        with mock.patch("os.open", open_unless_locked):
            self.assertEqual(self.find("LP156WH4-TLN2").unreadable_count, 1)
            self.assertIn("(unreadable files or directories: 1)", self.refusal("LP156WH4-TLN1"))

    def test_memory_does_not_grow_with_the_number_of_files(self):
        self.write(**{f"file{number}": self.EDID for number in range(2000)})
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        self.assertEqual(self.find("LP156WH4-TLN2").chosen.file_count, 2000)
        _, peak_bytes = tracemalloc.get_traced_memory()
        self.assertLess(peak_bytes, 2000 * len(self.EDID) // 4)

    def test_progress_is_shown_only_on_a_terminal(self):
        self.write(good=self.EDID)
        for stream, expected in ((Terminal(), r"^\rSearching for LP156WH4-TLN2.*\r\x1b\[K$"),
                                 (io.StringIO(), "^$")):
            with redirect_stderr(stream):
                self.find("LP156WH4-TLN2")
            self.assertRegex(stream.getvalue(), expected)
