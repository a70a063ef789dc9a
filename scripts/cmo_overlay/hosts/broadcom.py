# SPDX-License-Identifier: GPL-2.0-only
"""The parallel display interface (DPI) of the Raspberry Pi's Broadcom SoCs."""

from ..panel.mappings import DataMapping
from .generic import ParallelOutput


class RaspberryPiDpi(ParallelOutput):
    pattern = r"brcm,bcm\d+-dpi"
    max_link_clock_hz = 154_000_000
    mappings = (DataMapping.JEIDA_18,)
    caveats = ()
