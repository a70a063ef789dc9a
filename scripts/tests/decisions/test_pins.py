# SPDX-License-Identifier: GPL-2.0-only
"""Which pin a name means, and whether the pins are free."""

import unittest

from cmo_overlay import Refused
from cmo_overlay.boards.detect import BOARDS
from cmo_overlay.decisions.pins import PinClaim, PinSource, Wire, check_claims, explain_taken_pin


class Names(unittest.TestCase):
    def test_spellings_of_one_pin(self):
        for board, name, spellings in (
            ("imx6q", "GPIO2_IO09", ("GPIO2_IO09", "gpio2.9", "2.09", "gpio2-io9")),
            ("a20", "PH8", ("PH8", "ph08", "H8")),
            ("rk3288", "GPIO7_A3", ("GPIO7_A3", "7a3", "gpio7.A3")),
            ("pi4", "GPIO17", ("17", "GPIO17", "bcm17")),
        ):
            for typed in spellings:
                with self.subTest(typed):
                    self.assertEqual(BOARDS[board].pins.find_name(typed), name)

    def test_pins_that_the_soc_lacks(self):
        for board, typed in (("imx6q", "4.0"), ("imx6q", "7.14"), ("a20", "PF6"), ("a20", "PL0"),
                             ("rk3288", "GPIO0_D0"), ("pi4", "28"), ("pi4", "P11")):
            with self.subTest(typed):
                self.assertIsNone(BOARDS[board].pins.find_name(typed))

    def test_cells_follow_the_gpio_bindings(self):
        for board, name, line in (("imx6q", "GPIO2_IO09", ("gpio2", [9])),
                                  ("a20", "PH8", ("pio", [7, 8])),
                                  ("rk3288", "GPIO7_B3", ("gpio7", [11]))):
            self.assertEqual(BOARDS[board].pins.lines[name], line)


class Claims(unittest.TestCase):
    def error(self, board, *claims, picture_pins=()):
        with self.assertRaises(Refused) as caught:
            check_claims(claims, picture_pins, board)
        return str(caught.exception)

    def test_pins_that_carry_the_picture(self):
        dpi_pins = [f"GPIO{number}" for number in range(22)]
        check_claims([PinClaim(Wire.POWER, "GPIO22"), PinClaim(Wire.BACKLIGHT, "GPIO23")],
                     dpi_pins, "pi4-dpi")
        error = self.error("pi4-dpi", PinClaim(Wire.POWER, "GPIO21"), picture_pins=dpi_pins)
        self.assertIn("--power-gpio needs GPIO21, but that pin carries the picture", error)

    def test_of_two_wires_on_one_pin_the_default_is_to_move(self):
        named = PinClaim(Wire.POWER, "GPIO27")
        default = PinClaim(Wire.BACKLIGHT, "GPIO27", PinSource.DEFAULT)
        for claims in ((named, default), (default, named)):
            self.assertRegex(self.error("pi4", *claims),
                             "both need GPIO27. GPIO27 is the default .*\nUse --backlight-gpio ")

    def test_message_says_when_the_user_did_not_name_the_pin(self):
        from_fex = PinClaim(Wire.PWM, "PB2", PinSource.FEX_FILE)
        self.assertRegex(explain_taken_pin(from_fex, "/fan"),
                         "^PB2 is the fex file's pin for .* to /fan.\n.*--pwm none")
        default = PinClaim(Wire.BACKLIGHT, "PH2", PinSource.DEFAULT)
        self.assertRegex(explain_taken_pin(default, "/led"),
                         "^PH2 is the default pin for .* to /led.\n.*--backlight-gpio none")
        self.assertRegex(explain_taken_pin(PinClaim(Wire.BACKLIGHT, "PH2"), "/led"),
                         "^--backlight-gpio needs PH2, .* to /led")
