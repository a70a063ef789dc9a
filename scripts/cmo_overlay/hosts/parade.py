# SPDX-License-Identifier: GPL-2.0-only
"""Parade's bridges from eDP to LVDS."""

from ..panel.mappings import DataMapping
from .base import NOT_TESTED, Host
from .drivers import Driver


class Ps8622(Host):
    pattern = r"parade,ps862[25]"
    max_links = 1
    mappings = (DataMapping.JEIDA_18,)
    panel_ports = (0,)
    driver = Driver(pattern, "parade-ps8622", "CONFIG_DRM_PARADE_PS8622")
    required_gpios = ("sleep", "reset")
    caveats = (NOT_TESTED,)
