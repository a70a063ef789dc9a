# SPDX-License-Identifier: GPL-2.0-only
"""The listed models, read from the driver's own table."""

import re
from typing import NamedTuple

from ..toolchain import MODELS, preprocess
from .timing import Axis, Timing


class Model(NamedTuple):
    name: str
    product_codes: list[int]
    timing: Timing
    clock_limits: list[int]
    htotal_limits: list[int]
    vtotal_limits: list[int]
    microvolts: list[int]
    links: int
    bits: int

    def best_refresh_hz(self, clock_hz: int) -> float:
        """How near 60 Hz the driver's fitting can come."""
        def refresh(end: int) -> float:
            # Two porches and a sync take three lines.
            lines = max(self.vtotal_limits[end], self.timing.v.active + 3)
            return clock_hz / (self.htotal_limits[end] * lines)

        return min(max(60, refresh(1)), refresh(0))


def read_entry(entry: str, table: str) -> Model:
    def field(name: str, text: str = entry) -> str:
        return str(re.findall(rf"\b{name} = (\{{.*?\}}|[^,]*)", text)[0]).strip('"&')

    def numbers(name: str, text: str = entry) -> list[int]:
        return [int(number, 0) for number in re.findall(r"\w+", field(name, text))]

    def axis(h: str) -> Axis:
        return Axis(numbers(f"{h}active")[0], numbers(f"{h}front_porch")[0],
                    numbers(f"{h}sync_len")[0], numbers(f"{h}back_porch")[0],
                    f"{h.upper()}SYNC_HIGH" in entry)

    return Model(field("name"), numbers("product_codes"),
                 Timing(numbers("pixelclock")[0], axis("h"), axis("v")),
                 numbers("clock_hz"), numbers("htotal"), numbers("vtotal"),
                 numbers(field("vcc"), table), numbers("links")[0], numbers("bpc")[0])


def read_models() -> list[Model]:
    table = preprocess(re.sub(r"(?m)^#include.*", "", MODELS.read_text()))
    return [read_entry(entry, table) for entry in table.split('.compatible = "cmo,n')[1:]]
