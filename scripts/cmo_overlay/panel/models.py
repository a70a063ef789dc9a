# SPDX-License-Identifier: GPL-2.0-only
"""The listed models. They are read from the driver's own table, in drivers/panel/models.c."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass
from typing import NamedTuple

from ..toolchain import MODELS, preprocess
from .delays import DEFAULT_DELAYS_MS, Delay
from .timing import Axis, Timing
from .voltage import PanelVoltage, VoltageRange

# The compatible of every panel that is not a listed model.
GENERIC_COMPATIBLE = "cmo,lvds-panel"
USUAL_REFRESH_HZ = 60
# The vertical front porch, sync pulse and back porch take at least one line each.
MIN_BLANK_LINES = 3

# An entry of the match table starts with its compatible.
ENTRY_START = re.compile(r"(?=\.compatible = )")
INCLUDE_LINE = re.compile(r"(?m)^#include.*")


class Limits(NamedTuple):
    """A range from a datasheet. Both ends are allowed."""

    minimum: int
    maximum: int

    def allow(self, value: int) -> bool:
        return self.minimum <= value <= self.maximum


@dataclass(frozen=True)
class Model:
    # This is the model number as the sticker has it, such as "N141I1-L03".
    name: str
    compatible: str
    product_codes: list[int]
    timing: Timing
    clock_limits: Limits
    htotal_limits: Limits
    vtotal_limits: Limits
    voltage: PanelVoltage
    links: int
    bits_per_colour: int
    delays_ms: dict[Delay, int]
    # This is t2. The signal has to start before this time has passed.
    latest_signal_ms: int

    def _refresh_hz(self, clock_hz: int, htotal: int, vtotal: int) -> float:
        lines = max(vtotal, self.timing.v.active + MIN_BLANK_LINES)
        return clock_hz / (htotal * lines)

    def best_refresh_hz(self, clock_hz: int) -> float:
        """Return the rate nearest to 60 Hz that the driver can reach by changing the blanking."""
        slowest = self._refresh_hz(clock_hz, self.htotal_limits.maximum, self.vtotal_limits.maximum)
        fastest = self._refresh_hz(clock_hz, self.htotal_limits.minimum, self.vtotal_limits.minimum)
        if fastest < USUAL_REFRESH_HZ:
            return fastest
        return max(slowest, USUAL_REFRESH_HZ)


def read_value(source: str, name: str) -> str:
    """Return what C source assigns to a name first: a list in braces, or one value."""
    values = re.findall(rf"\b{name} = (\{{.*?\}}|[^,\"]+|\"[^\"]*\")", source)
    return str(values[0]).strip('"')


def read_numbers(source: str, name: str) -> list[int]:
    """Return the numbers that C source assigns to a name, in decimal or in hex."""
    words = re.findall(r"\w+", read_value(source, name))
    return [int(word, base=0) for word in words]


def read_number(source: str, name: str) -> int:
    return read_numbers(source, name)[0]


def read_axis(entry: str, prefix: str) -> Axis:
    """Return one axis of an entry's timing. The prefix is "h" or "v"."""
    return Axis(
        active=read_number(entry, f"{prefix}active"),
        front=read_number(entry, f"{prefix}front_porch"),
        sync=read_number(entry, f"{prefix}sync_len"),
        back=read_number(entry, f"{prefix}back_porch"),
        sync_high=f"{prefix.upper()}SYNC_HIGH" in entry,
    )


def read_interval_ms(entry: str, table: str, interval: str) -> int:
    """Return one of the datasheet's intervals, such as "T4", from "min_ms" or "max_ms"."""
    return int(re.findall(rf"CMO_{interval}\] = \((\d+)\)", read_value(entry, table))[0])


def read_delays(entry: str) -> dict[Delay, int]:
    return {
        # No datasheet has a least time before the signal, so every model gets the default.
        Delay.SIGNAL_ON: DEFAULT_DELAYS_MS[Delay.SIGNAL_ON],
        Delay.BACKLIGHT_ON: read_interval_ms(entry, "min_ms", "T5"),
        Delay.BACKLIGHT_OFF: read_interval_ms(entry, "min_ms", "T6"),
        Delay.VCC_OFF: read_interval_ms(entry, "min_ms", "T4"),
    }


def read_model(entry: str) -> Model:
    """Return one entry of the table."""
    minimum, typical, maximum = read_numbers(entry, "vcc")
    return Model(
        name=read_value(entry, "name"),
        compatible=read_value(entry, "compatible"),
        product_codes=read_numbers(entry, "product_codes"),
        timing=Timing(read_number(entry, "pixelclock"), read_axis(entry, "h"),
                      read_axis(entry, "v")),
        clock_limits=Limits(*read_numbers(entry, "clock_hz")),
        htotal_limits=Limits(*read_numbers(entry, "htotal")),
        vtotal_limits=Limits(*read_numbers(entry, "vtotal")),
        voltage=PanelVoltage(VoltageRange(minimum, maximum), typical),
        links=read_number(entry, "links"),
        bits_per_colour=read_number(entry, "bpc"),
        delays_ms=read_delays(entry),
        latest_signal_ms=read_interval_ms(entry, "max_ms", "T2"),
    )


@functools.cache
def read_models() -> tuple[Model, ...]:
    """Return the listed models, in the order of the driver's table. This runs cpp only once."""
    # The kernel's headers are not at hand, and the table's own macros do not need them.
    source = preprocess(INCLUDE_LINE.sub("", MODELS.read_text()))
    _before_table, *entries = ENTRY_START.split(source)
    models = []
    for entry in entries:
        if read_value(entry, "compatible") != GENERIC_COMPATIBLE:
            models.append(read_model(entry))
    return tuple(models)
