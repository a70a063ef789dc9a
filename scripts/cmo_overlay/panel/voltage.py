# SPDX-License-Identifier: GPL-2.0-only
"""The voltage that a panel needs, and the one that a regulator supplies."""

from __future__ import annotations

from typing import NamedTuple

MICROVOLTS_PER_VOLT = 1_000_000


def volts(microvolts: int) -> str:
    """Return a voltage as text, such as "3.3 V"."""
    return f"{microvolts / MICROVOLTS_PER_VOLT:g} V"


class VoltageRange(NamedTuple):
    min_microvolts: int
    max_microvolts: int

    def overlaps(self, other: VoltageRange) -> bool:
        return (self.min_microvolts <= other.max_microvolts
                and other.min_microvolts <= self.max_microvolts)

    def __str__(self) -> str:
        if self.min_microvolts == self.max_microvolts:
            return volts(self.min_microvolts)
        return f"{self.min_microvolts / MICROVOLTS_PER_VOLT:g} to {volts(self.max_microvolts)}"


class PanelVoltage(NamedTuple):
    """A panel's supply voltage, Vcc, as its datasheet states it."""

    allowed: VoltageRange
    typical_microvolts: int


# Nearly all notebook panels need this, so it is assumed for a panel that is not listed.
NOTEBOOK_VOLTAGE = PanelVoltage(VoltageRange(3_000_000, 3_600_000), 3_300_000)
