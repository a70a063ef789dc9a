# SPDX-License-Identifier: GPL-2.0-only
"""Allwinner's timing controller (TCON)."""

from __future__ import annotations

import math

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from .base import BITS_PER_LANE, Host

HZ_PER_KHZ = 1000


class AllwinnerTcon(Host):
    pattern = r"allwinner,\S*tcon"
    doctor_condition = "panel-is-panel-lvds"
    max_links = 1
    # The fastest serial clock is twice the video PLL's 381 MHz.
    max_link_clock_hz = 108_000_000
    mappings = (DataMapping.JEIDA_18, DataMapping.VESA_24)
    starts_signal_before_vcc = True
    # The TCON sends parallel RGB unless the panel has this compatible.
    extra_panel_compatibles = ("panel-lvds",)
    # With that compatible and a size, the kernel's panel-lvds driver could bind to the panel.
    panel_may_have_size = False

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        return "panel-lvds" in tree.strings(connector.panel, "compatible")


class A20Tcon(AllwinnerTcon):
    pattern = r"allwinner,sun7i-a20-tcon"
    clock_is_tuned = True
    SERIAL_CLOCK_STEP_HZ = 6_000_000

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        """Return the step below the wanted clock and the one above it."""
        if wanted_hz is None:
            return []
        step_below = wanted_hz * BITS_PER_LANE // self.SERIAL_CLOCK_STEP_HZ
        return [self._pixel_clock_hz(step_below), self._pixel_clock_hz(step_below + 1)]

    def _pixel_clock_hz(self, step: int) -> int:
        exact_hz = step * self.SERIAL_CLOCK_STEP_HZ / BITS_PER_LANE
        # A mode's clock is in whole kHz. The TCON's driver rounds down to a step, so this must
        # round up.
        return math.ceil(exact_hz / HZ_PER_KHZ) * HZ_PER_KHZ
