# SPDX-License-Identifier: GPL-2.0-only
"""The delays of the power sequence."""

import unittest
from dataclasses import replace

from cmo_overlay import Refused
from cmo_overlay.decisions.delays import DelayChoice, DelayReason, choose_delay
from cmo_overlay.panel.delays import Delay
from panels import N141I1, UNLISTED, USUAL_DELAYS_MS


class Delays(unittest.TestCase):
    def test_description_can_only_lengthen_the_default(self):
        for delay, default_ms in USUAL_DELAYS_MS.items():
            longer = replace(UNLISTED, stated_delays_ms={delay: default_ms + 1})
            self.assertEqual(choose_delay(delay, None, longer),
                             DelayChoice(default_ms + 1, DelayReason.DESCRIPTION))
            shorter = replace(UNLISTED, stated_delays_ms={delay: default_ms - 1})
            self.assertEqual(choose_delay(delay, None, shorter),
                             DelayChoice(default_ms, DelayReason.DEFAULT))

    def test_option_overrides_the_description_even_with_0(self):
        panel = replace(UNLISTED, stated_delays_ms={Delay.VCC_OFF: 1000})
        self.assertEqual(choose_delay(Delay.VCC_OFF, 0, panel),
                         DelayChoice(0, DelayReason.COMMAND_LINE))

    def test_listed_model_takes_nothing_shorter_than_its_datasheet(self):
        for delay, ms in USUAL_DELAYS_MS.items():
            self.assertEqual(choose_delay(delay, ms, N141I1).ms, ms)
            with self.assertRaisesRegex(Refused, f"{delay.option} is {ms - 1} ms.* least {ms} ms"):
                choose_delay(delay, ms - 1, N141I1)

    def test_listed_models_signal_starts_within_t2(self):
        self.assertEqual(choose_delay(Delay.SIGNAL_ON, 49, N141I1).ms, 49)
        with self.assertRaisesRegex(Refused, "less than 50 ms"):
            choose_delay(Delay.SIGNAL_ON, 50, N141I1)
