# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS data mapping."""

import unittest
from dataclasses import replace

from cmo_overlay import Refused
from cmo_overlay.decisions.mapping import MappingChoice, MappingReason, choose_mapping
from cmo_overlay.decisions.old_panel import OldPanel
from cmo_overlay.hosts.allwinner import A20Tcon
from cmo_overlay.hosts.base import Host
from cmo_overlay.hosts.generic import Serialiser
from cmo_overlay.hosts.st import Stm32Lvds
from cmo_overlay.hosts.toshiba import Tc358764
from cmo_overlay.panel.mappings import DataMapping
from panels import HD, HD_PLUS, N141I1, N201J4, UNLISTED

JEIDA_18, JEIDA_24, VESA_24 = map(DataMapping, ("jeida-18", "jeida-24", "vesa-24"))


def choose(panel, host=Host, requested=None, old=None):
    return choose_mapping(requested, panel, host("the-host"), old)


class Choice(unittest.TestCase):
    def test_listed_models_have_their_datasheets_mapping(self):
        self.assertEqual(choose(N141I1), MappingChoice(JEIDA_18, MappingReason.COLOUR_DEPTH))
        self.assertEqual(choose(N201J4), MappingChoice(VESA_24, MappingReason.COLOUR_DEPTH))

    def test_six_bit_panel_also_takes_jeida_24(self):
        self.assertEqual(choose(N141I1, Stm32Lvds).mapping, JEIDA_24)
        self.assertEqual(choose(N141I1, requested=JEIDA_24).mapping, JEIDA_24)

    def test_command_line_overrides_the_description(self):
        panel = replace(UNLISTED, stated_mapping=VESA_24)
        self.assertEqual(choose(panel), MappingChoice(VESA_24, MappingReason.DESCRIPTION))
        self.assertEqual(choose(panel, requested=JEIDA_24),
                         MappingChoice(JEIDA_24, MappingReason.COMMAND_LINE))

    def test_guess_comes_with_the_other_bit_order_to_try(self):
        self.assertEqual(choose(UNLISTED),
                         MappingChoice(JEIDA_18, MappingReason.MOST_COMMON, VESA_24))
        self.assertEqual(choose(replace(UNLISTED, stated_bits=8)),
                         MappingChoice(VESA_24, MappingReason.COLOUR_DEPTH, JEIDA_24))

    def test_six_stated_bits_are_no_guess(self):
        self.assertIsNone(choose(replace(UNLISTED, stated_bits=6)).alternative)

    def test_old_panel_counts_only_with_the_same_timing(self):
        self.assertEqual(choose(UNLISTED, old=OldPanel(1, VESA_24, HD)),
                         MappingChoice(VESA_24, MappingReason.SAME_AS_OLD_PANEL, JEIDA_18))
        self.assertEqual(choose(UNLISTED, old=OldPanel(1, VESA_24, HD_PLUS)).mapping, JEIDA_18)

    def test_old_panel_does_not_override_the_datasheet(self):
        old = OldPanel(1, VESA_24, N141I1.timing)
        self.assertEqual(choose(N141I1, old=old).mapping, JEIDA_18)

    def test_old_panels_mapping_is_the_first_one_to_try(self):
        self.assertEqual(choose(UNLISTED, Tc358764, old=OldPanel(1, JEIDA_24)),
                         MappingChoice(VESA_24, MappingReason.ONLY_ONE_POSSIBLE, JEIDA_24))

    def test_serialiser_sends_what_it_is_wired_for(self):
        old = OldPanel(1, VESA_24)
        self.assertEqual(choose(UNLISTED, Serialiser, old=old).mapping, VESA_24)
        with self.assertRaisesRegex(Refused, "(?s)wired for vesa-24.*use --mapping"):
            choose(N141I1, Serialiser, old=old)
        self.assertEqual(choose(N141I1, Serialiser, JEIDA_18, old).mapping, JEIDA_18)


class Refusals(unittest.TestCase):
    def test_mapping_that_contradicts_the_datasheet(self):
        with self.assertRaisesRegex(Refused, "vesa-24, but the N141I1-L03 needs jeida-18"):
            choose(N141I1, requested=VESA_24)
        with self.assertRaisesRegex(Refused, "jeida-24, but the N201J4-L01 needs vesa-24"):
            choose(N201J4, requested=JEIDA_24)

    def test_mapping_that_the_host_cannot_send(self):
        with self.assertRaisesRegex(Refused, "jeida-24, but .* only send jeida-18 or vesa-24"):
            choose(UNLISTED, A20Tcon, requested=JEIDA_24)
        with self.assertRaisesRegex(Refused, "needs jeida-18 or jeida-24, but .* only send vesa"):
            choose(N141I1, Tc358764)
