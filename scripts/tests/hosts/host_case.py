# SPDX-License-Identifier: GPL-2.0-only
"""What the tests under real display drivers share: lighting a panel, and judging its wires."""

import sys
import unittest
from itertools import accumulate

from facts import SHEETS

SMALL, LARGE = SHEETS["N141I1_L03"], SHEETS["N201J4_L01"]
T5_MS = T6_MS = 200

# i.MX6 GPR2 and i.MX8MP LDB_CTRL have these in the same places.
CHANNEL_0, CHANNEL_1, SPLIT, BITS_24_0, JEIDA_0, BITS_24_1, JEIDA_1 = (
    1 << bit for bit in (0, 2, 4, 5, 6, 7, 8))
# Bits 1 and 3 only choose the input.
FORMAT_BITS = 0x1f5
TWO_LINKS = CHANNEL_0 | CHANNEL_1 | SPLIT


def datasheet_mode(sheet):
    return [sheet.clock_hz // 1000, *accumulate(sheet.horizontal), *accumulate(sheet.vertical)]


class HostCase(unittest.TestCase):
    def light(self, machine, host_first=False):
        """Load the drivers, set a mode, and return the edges."""
        if host_first:
            machine.load_host_without_panel()
            machine.load_panel()
            machine.wait_for_display()
        else:
            machine.load_panel()
            machine.load_host()
        machine.attach_scope()
        machine.show_pattern()
        return machine.edges()

    def assert_doctor_content(self, machine):
        report = machine.run("cmo-doctor")
        self.assertIn(f"ok     the display controller sends {machine.clock_hz()} Hz", report)
        self.assertIn("\nNothing is wrong", report)
        return report

    def assert_doctor_finds(self, machine, wrong):
        status, report = machine.attempt("cmo-doctor")
        self.assertRegex(report, f"(?m)^WRONG .*{wrong}")
        self.assertEqual(status, 1)

    def assert_inside_limits(self, machine, sheet):
        khz, width, _, _, htotal, height, _, _, vtotal = machine.mode()
        self.assertEqual((width, height), (sheet.horizontal[0], sheet.vertical[0]))
        for value, (low, high) in ((machine.clock_hz(), sheet.clock_limits),
                                   (htotal, sheet.htotal_limits), (vtotal, sheet.vtotal_limits)):
            self.assertTrue(low <= value <= high, f"{value} is not in {low} to {high}")
        self.assertAlmostEqual(machine.clock_hz() / htotal / vtotal, 60, delta=1)

    def assert_survives_rmmod(self, machine):
        """While lit; then the host turns off a panel that has no driver."""
        machine.run("rmmod panel-cmo")
        (lamp, lit, dark_at), (vcc, powered, cut_at) = machine.edges()
        self.assertEqual((lamp, lit, vcc, powered), ("lamp", 0, "vcc", 0))
        self.assertGreaterEqual(cut_at - dark_at, T6_MS)
        machine.run("modprobe panel-cmo")
        self.assert_no_splat(machine)

    def assert_no_splat(self, machine):
        # QEMU's missing vblank, and the keys' missing interrupt, are no fault of the drivers.
        self.assertNotRegex(machine.run("dmesg"),
                            r"WARNING:(?!.*wait_for_vblanks)|BUG|Oops"
                            r"|Unable to(?! get irq number)|already requested")

    def assert_vcc_first(self, machine, on, register):
        """A loaded test machine stretches t2 and t3, so they are printed and not judged."""
        machine.end_pattern()
        machine.turn_off()
        off = machine.edges()
        self.assertEqual([(wire, value & FORMAT_BITS) for wire, value, _ in on + off],
                         [("vcc", 1), ("lvds", register), ("lamp", 1),
                          ("lamp", 0), ("lvds", off[1][1] & FORMAT_BITS & ~CHANNEL_0), ("vcc", 0)])
        vcc, lvds, lamp, dark, silent, cut = (ms for _, _, ms in on + off)
        self.assertGreaterEqual(lamp - lvds, T5_MS)
        self.assertGreaterEqual(silent - dark, T6_MS)
        print(f"t2 {lvds - vcc:.0f} ms, t3 {cut - silent:.0f} ms ", end="", file=sys.stderr)

    def check(self, machine, on, clock_hz, register):
        """From a lit panel: the clock, the doctor, the sequence, and rmmod."""
        self.assertAlmostEqual(machine.clock_hz(), clock_hz, delta=1000)
        self.assert_doctor_content(machine)
        self.assert_vcc_first(machine, on, register)
        machine.show_pattern()
        self.assertEqual([wire for wire, _, _ in machine.edges()], ["vcc", "lvds", "lamp"])
        self.assert_survives_rmmod(machine)
