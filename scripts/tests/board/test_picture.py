# SPDX-License-Identifier: GPL-2.0-only
"""Check the picture that the driver gives under the kernel's own Exynos display driver."""

import re
import unittest
from itertools import accumulate

import lanes
from board import Board, panel_source
from facts import SHEETS

DRIVER = "/sys/bus/platform/drivers/panel-cmo"

# These are the colours of modetest's SMPTE bars, from left to right.
BARS = (
    (192, 192, 192),
    (192, 192, 0),
    (0, 192, 192),
    (0, 192, 0),
    (192, 0, 192),
    (192, 0, 0),
    (0, 0, 192),
)

FB_BLANK_POWERDOWN = 4

# Each pair has a command that unbinds the driver, and one that binds it again.
WAYS_TO_UNBIND = (
    ("rmmod panel-cmo", "insmod /panel-cmo.ko"),
    (f"echo panel >{DRIVER}/unbind", f"echo panel >{DRIVER}/bind"),
    # The driver core unbinds the panel along with its supplier.
    ("rmmod gpio_backlight", "modprobe gpio_backlight; sleep 1"),
)


def colour_at(screen, x, y):
    """Return the red, green and blue values of one pixel."""
    start = 3 * (y * screen.width + x)
    return tuple(screen.pixels[start:start + 3])


def modetest_line(sheet):
    """Return the end of the line that modetest prints for a datasheet's mode."""
    # The datasheet has the length of each part of a line or frame, and a mode has their ends.
    numbers = [*accumulate(sheet.horizontal), *accumulate(sheet.vertical), sheet.clock_hz // 1000]
    timing = " ".join(map(str, numbers))
    if sheet.vsync_high:
        flags = "nhsync, pvsync"
    else:
        flags = "nhsync, nvsync"
    return f"{timing} flags: {flags}; type: preferred, driver"


def load_driver(board):
    """Load panel-cmo, after the drivers that it depends on."""
    board.load_suppliers()
    board.run("insmod /panel-cmo.ko")


class Picture(unittest.TestCase):
    def assert_picture(self, board, sheet):
        """Check that the panel is on, and that it shows modetest's bars at its own size."""
        screen = board.screen()
        self.assertEqual(screen.width, sheet.horizontal[0])
        self.assertEqual(screen.height, sheet.vertical[0])

        # A wrong pitch would shear the bars, so look near both ends of each, on two rows.
        for index, colour in enumerate(BARS):
            left = index * screen.width // len(BARS)
            right = (index + 1) * screen.width // len(BARS)
            for y in (0, screen.height // 2):
                self.assertEqual(colour_at(screen, left + 2, y), colour)
                self.assertEqual(colour_at(screen, right - 2, y), colour)

        status = board.status()
        self.assertIn("power: on, backlight on", status)
        self.assertIn(f"rail: {sheet.millivolts} mV", status)

    def assert_mode(self, board, sheet):
        """Check that the connector has the datasheet's size and mode, and no second mode."""
        report, _, _properties = board.connector().partition("  props:")
        width_mm, height_mm = sheet.size_mm
        self.assertIn(modetest_line(sheet), report)
        self.assertIn(f"{width_mm}x{height_mm}", report)
        self.assertNotIn("#1 ", report)

    def assert_healthy(self, board):
        """Check that the kernel has not warned or crashed."""
        # assertNotRegex() would print the whole log on one line, and so hide the fault.
        log = board.run("dmesg")
        fault = re.search(r"(?m)^.*(WARNING:|BUG|Oops|Unable to)", log)
        if fault:
            self.fail(f"the kernel logged a fault:\n{log[fault.start():]}")

    def test_each_model_and_rmmod_while_lit(self):
        self.assertGreaterEqual(len(SHEETS), 6)
        for name, sheet in SHEETS.items():
            with self.subTest(name), Board(panel_source(sheet.compatible)) as board:
                load_driver(board)
                self.assert_mode(board, sheet)
                board.show_pattern()
                self.assert_picture(board, sheet)

                board.run("rmmod panel-cmo")
                bl_power = board.run("cat /sys/class/backlight/*/bl_power")
                self.assertEqual(bl_power, f"{FB_BLANK_POWERDOWN}\n")
                board.end_pattern()
                board.turn_off()
                self.assert_healthy(board)

    def test_picture_returns_after_each_way_to_lose_the_driver(self):
        sheet = SHEETS["N141I1_L03"]
        with Board(panel_source(sheet.compatible)) as board:
            load_driver(board)
            for unbind, bind in WAYS_TO_UNBIND:
                board.show_pattern()
                self.assert_picture(board, sheet)
                board.run(f"{unbind} && test ! -e {DRIVER}/panel")
                board.end_pattern()
                board.run(bind)
                board.turn_off()

            board.show_pattern()
            self.assert_picture(board, sheet)
            self.assert_healthy(board)

    def test_cmo_picture_shows_and_brings_the_console_back(self):
        sheet = SHEETS["N141I1_L03"]
        with Board(panel_source(sheet.compatible), console=True) as board:
            without_driver = board.attempt("cmo-picture")
            self.assertIn("run sudo cmo-doctor", without_driver.output)

            load_driver(board)
            board.run("until dmesg | grep -q 'fb0: .* frame buffer'; do sleep 0.2; done")
            board.run("echo 'A console' >/dev/tty1")
            console = board.screen()
            self.assertTrue(any(console.pixels))

            board.hold("cmo-picture")
            screen = board.screen()
            rows = lanes.picture["draw"](screen.width, screen.height)
            # On a failure, assertEqual() would compare and print megabytes.
            self.assertTrue(screen.pixels == b"".join(rows))

            # The first cmo-picture holds the display, as a desktop would.
            while_in_use = board.attempt("cmo-picture")
            self.assertIn("with no desktop on the screen", while_in_use.output)

            board.end_pattern()
            self.assertIn("--mapping vesa-24", board.run("cat /tmp/held"))
            self.assertTrue(board.screen() == console)
            self.assertIn("t6: not seen", board.status())
            self.assert_healthy(board)

    def test_installed_module_loads_by_alias_and_reads_the_edid(self):
        sheet = SHEETS["N201J4_L01"]
        with Board(panel_source("cmo,lvds-panel", sheet.edid)) as board:
            board.load_suppliers()
            # udev and mdev do this for each device.
            board.run("modprobe $(cat /sys/devices/platform/panel/modalias)")
            self.assert_mode(board, sheet)
            board.show_pattern()
            self.assert_picture(board, sheet)

            published = board.run("od -An -v -tx1 /sys/class/drm/*DPI-1/edid")
            self.assertEqual(bytes.fromhex(published), sheet.edid)
            self.assert_healthy(board)
