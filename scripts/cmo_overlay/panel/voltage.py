# SPDX-License-Identifier: GPL-2.0-only
"""The voltage that a panel needs, and the one that a regulator supplies."""

from __future__ import annotations

from typing import NamedTuple

MICROVOLTS_PER_VOLT = 1_000_000
# The driver applies these to cmo,vcc-microvolt. See drivers/panel/stated.c.
MIN_MICROVOLTS = 1_800_000
MAX_MICROVOLTS = 24_000_000
TOLERANCE_PERCENT = 10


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


def voltage_around(nominal_microvolts: int) -> PanelVoltage:
    """Return the voltage of a panel of which only the nominal value is known."""
    tolerance = nominal_microvolts * TOLERANCE_PERCENT // 100
    allowed = VoltageRange(nominal_microvolts - tolerance, nominal_microvolts + tolerance)
    return PanelVoltage(allowed, nominal_microvolts)


# Nearly all notebook panels need this, so it is assumed for a panel that is not listed.
NOTEBOOK_VOLTAGE = PanelVoltage(VoltageRange(3_000_000, 3_600_000), 3_300_000)
