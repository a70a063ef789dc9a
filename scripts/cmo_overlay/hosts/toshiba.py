# SPDX-License-Identifier: GPL-2.0-only
"""Toshiba's bridge from DSI to LVDS."""

from ..panel.mappings import DataMapping
from .base import NOT_TESTED, Host


class Tc358764(Host):
    pattern = r"toshiba,tc358764"
    mappings = (DataMapping.VESA_24,)
    caveats = (NOT_TESTED,)
