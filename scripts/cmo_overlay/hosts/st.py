# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS transmitter of ST's STM32MP2."""

from ..panel.mappings import DataMapping
from .base import NOT_TESTED, Host


class Stm32Lvds(Host):
    pattern = r"st,stm32\S+-lvds"
    mappings = (DataMapping.JEIDA_24, DataMapping.VESA_24)
    starts_signal_before_vcc = True
    caveats = (NOT_TESTED,)
