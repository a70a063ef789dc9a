# SPDX-License-Identifier: GPL-2.0-only
"""The pads that carry a host's signal, on an SoC where they can also have other functions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..devicetree.edits import Value


@dataclass(frozen=True)
class Pads:
    # These are in order, and are the names that the SoC's class in boards/ has for them.
    names: tuple[str, ...]
    # This is the label of the pin controller.
    controller: str

    # A new pin group gets this name, and the properties that list the pads and their function.
    group_name: str
    pad_properties: Mapping[str, Value]
    function_properties: Mapping[str, Value]

    # A device whose compatibles match this is turned off if it has one of the pads. If any other
    # device has one, the panel is refused.
    taken_from: str | None = None

    def __str__(self) -> str:
        return f"{self.names[0]} to {self.names[-1]}"
