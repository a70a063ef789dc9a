# SPDX-License-Identifier: GPL-2.0-only
"""Microchip's LVDS controller."""

from ..panel.mappings import DataMapping
from .base import NOT_TESTED, Host
from .drivers import Driver


class Sam9x7Lvds(Host):
    pattern = r"microchip,sam9x7\d*-lvds"
    is_soc_encoder = True
    max_links = 1
    mappings = (DataMapping.JEIDA_24,)
    panel_ports = (1,)
    driver = Driver(pattern, "microchip-lvds", "CONFIG_DRM_MICROCHIP_LVDS_SERIALIZER")
    caveats = (NOT_TESTED,)
