# SPDX-License-Identifier: GPL-2.0-only
"""The driver under the kernel's own Exynos display driver and modetest."""

import unittest
from itertools import accumulate

import lanes
from board import Board, panel_source
from facts import SHEETS

DRIVER = "/sys/bus/platform/drivers/panel-cmo"

# modetest's SMPTE bars: which of red, green and blue each one has.
BARS = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0),
        (0, 0, 1)]


class Picture(unittest.TestCase):
    def assert_picture(self, board, sheet):
        width, height, pixels = board.screen()
        self.assertEqual((width, height),
                         (sheet.horizontal[0], sheet.vertical[0]))

        # Near both ends of each bar, on two rows: a wrong pitch would shear it.
        for y in (0, height // 2):
            for bar, colour in enumerate(BARS):
                for x in (bar * width // 7 + 2, (bar + 1) * width // 7 - 2):
                    start = 3 * (y * width + x)
                    self.assertEqual(tuple(pixels[start:start + 3]),
                                     tuple(192 * on for on in colour))

        status = board.status()
        self.assertIn("power: on, backlight on", status)
        self.assertIn(f"rail: {sheet.millivolts} mV", status)

    def assert_mode(self, board, sheet):
        report = board.connector().partition("  props:")[0]
        numbers = [*accumulate(sheet.horizontal), *accumulate(sheet.vertical),
                   sheet.clock_hz // 1000]
        vsync = "pvsync" if sheet.vsync_high else "nvsync"
        self.assertIn(" ".join(map(str, numbers)) + f" flags: nhsync, {vsync};"
                      " type: preferred, driver", report)
        self.assertIn("{}x{}".format(*sheet.size_mm), report)
        self.assertNotIn("#1 ", report)

    def assert_healthy(self, board):
        self.assertNotRegex(board.run("dmesg"), "WARNING:|BUG|Oops|Unable to")

    def test_each_model_and_rmmod_while_lit(self):
        self.assertGreaterEqual(len(SHEETS), 6)
        for name, sheet in SHEETS.items():
            with self.subTest(name), \
                    Board(panel_source(sheet.compatible)) as board:
                board.load_suppliers()
                board.run("insmod /panel-cmo.ko")
                self.assert_mode(board, sheet)
                board.show_pattern()
                self.assert_picture(board, sheet)

                board.run("rmmod panel-cmo")
                self.assertEqual(
                    board.run("cat /sys/class/backlight/*/bl_power"), "4\n")
                board.end_pattern()
                board.turn_off()
                self.assert_healthy(board)

    def test_picture_returns_after_each_way_to_lose_the_driver(self):
        sheet = SHEETS["N141I1_L03"]
        with Board(panel_source(sheet.compatible)) as board:
            board.load_suppliers()
            board.run("insmod /panel-cmo.ko")
            for lose, regain in (
                ("rmmod panel-cmo", "insmod /panel-cmo.ko"),
                (f"echo panel >{DRIVER}/unbind", f"echo panel >{DRIVER}/bind"),
                # The driver core unbinds the panel along with its supplier.
                ("rmmod gpio_backlight", "modprobe gpio_backlight; sleep 1"),
            ):
                board.show_pattern()
                self.assert_picture(board, sheet)
                board.run(f"{lose} && test ! -e {DRIVER}/panel")
                board.end_pattern()
                board.run(regain)
                board.turn_off()

            board.show_pattern()
            self.assert_picture(board, sheet)
            self.assert_healthy(board)

    def test_cmo_picture_shows_and_brings_the_console_back(self):
        sheet = SHEETS["N141I1_L03"]
        with Board(panel_source(sheet.compatible), console=True) as board:
            self.assertIn("run sudo cmo-doctor", board.attempt("cmo-picture")[1])
            board.load_suppliers()
            board.run("insmod /panel-cmo.ko")
            board.run("until dmesg | grep -q 'fb0: .* frame buffer'; do sleep 0.2; done")
            board.run("echo 'A console' >/dev/tty1")
            console = board.screen()
            self.assertTrue(any(console[2]))

            board.hold("cmo-picture")
            width, height, pixels = board.screen()
            self.assertTrue(pixels == b"".join(lanes.picture["draw"](width, height)))
            self.assertIn("with no desktop on the screen", board.attempt("cmo-picture")[1])
            board.end_pattern()
            self.assertIn("--mapping vesa-24", board.run("cat /tmp/held"))
            self.assertTrue(board.screen() == console)
            self.assertIn("t6: not seen", board.status())
            self.assert_healthy(board)

    def test_installed_module_loads_by_alias_and_reads_the_edid(self):
        sheet = SHEETS["N201J4_L01"]
        with Board(panel_source("cmo,lvds-panel", sheet.edid)) as board:
            board.load_suppliers()
            # What udev and mdev do for each device.
            board.run("modprobe $(cat /sys/devices/platform/panel/modalias)")
            self.assert_mode(board, sheet)
            board.show_pattern()
            self.assert_picture(board, sheet)

            published = board.run("od -An -v -tx1 /sys/class/drm/*DPI-1/edid")
            self.assertEqual(bytes.fromhex(published), sheet.edid)
            self.assert_healthy(board)
