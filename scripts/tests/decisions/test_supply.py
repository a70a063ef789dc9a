# SPDX-License-Identifier: GPL-2.0-only
"""The panel's supply and its voltage."""

import unittest

from cmo_overlay import Refused
from cmo_overlay.decisions.supply import (Regulator, SupplyChoice, SupplySource,
                                          check_adapter_suits, check_voltage, choose_supply)
from cmo_overlay.panel.voltage import VoltageRange
from cmo_overlay.request import Keyword
from panels import VOLTS_3V3, VOLTS_5V


def regulator(min_millivolts, max_millivolts=None):
    limits = (min_millivolts, max_millivolts or min_millivolts)
    return Regulator("/regulator", VoltageRange(*(1000 * millivolts for millivolts in limits)))


TWO_UNCLEAR = {"power0-supply": regulator(5000), "power1-supply": regulator(3300)}


class WhichSupply(unittest.TestCase):
    def test_power_supply_stays(self):
        supplies = {"power-supply": regulator(3300), "vdd-supply": regulator(5000)}
        self.assertIsNone(choose_supply(None, supplies))

    def test_power_supply_cannot_be_overridden(self):
        for requested in ("other", Keyword.NONE):
            with self.assertRaisesRegex(Refused, "nothing to choose"):
                choose_supply(requested, {"power-supply": regulator(5000)})

    def test_usual_names_of_vcc_are_recognised(self):
        for name in ("vcc-supply", "vdd-supply"):
            self.assertEqual(choose_supply(None, {**TWO_UNCLEAR, name: regulator(3300)}),
                             SupplyChoice(SupplySource.OLD_PROPERTY, name))

    def test_unclear_supplies_are_listed_and_never_guessed(self):
        listing = r"(?s)--rail.*power0-supply \(/regulator, 5 V\).*power1-supply .*3.3 V"
        for requested in (None, "vcc-supply"):
            with self.assertRaisesRegex(Refused, listing):
                choose_supply(requested, TWO_UNCLEAR)

    def test_rail_selects_a_supply_or_none(self):
        self.assertEqual(choose_supply("power1-supply", TWO_UNCLEAR),
                         SupplyChoice(SupplySource.OLD_PROPERTY, "power1-supply"))
        self.assertIsNone(choose_supply(Keyword.NONE, TWO_UNCLEAR))

    def test_without_supplies_rail_names_a_node(self):
        self.assertIsNone(choose_supply(None, {}))
        self.assertEqual(choose_supply("reg_3v3", {}),
                         SupplyChoice(SupplySource.NAMED_NODE, "reg_3v3"))


class Voltage(unittest.TestCase):
    def is_accepted(self, needed, supply):
        try:
            check_voltage(needed, supply)
        except Refused:
            return False
        return True

    def test_limits_are_the_datasheets(self):
        accepted = [millivolts for millivolts in (2999, 3000, 3600, 3601, 5000)
                    if self.is_accepted(VOLTS_3V3, regulator(millivolts))]
        self.assertEqual(accepted, [3000, 3600])

    def test_adjustable_regulator_has_to_reach_the_range(self):
        self.assertTrue(self.is_accepted(VOLTS_3V3, regulator(1800, 3300)))
        self.assertFalse(self.is_accepted(VOLTS_5V, regulator(1800, 3300)))

    def test_unstated_voltage_cannot_be_checked(self):
        self.assertTrue(self.is_accepted(VOLTS_5V, Regulator("/switch", None)))

    def test_adapter_is_only_advised_for_a_3v3_panel(self):
        with self.assertRaisesRegex(Refused, r"(?s)5 V \(/regulator\).*3 to 3.6 V.*use --adapter"):
            check_voltage(VOLTS_3V3, regulator(5000))
        with self.assertRaisesRegex(Refused, r"needs 4.5 to 5.5 V.\n[^-]*\Z"):
            check_voltage(VOLTS_5V, regulator(3300))

    def test_adapter_does_not_suit_a_5v_panel(self):
        check_adapter_suits(VOLTS_3V3)
        with self.assertRaisesRegex(Refused, "makes 3.3 V, but the panel needs 4.5 to 5.5 V"):
            check_adapter_suits(VOLTS_5V)
