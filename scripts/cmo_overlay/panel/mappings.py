# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS data mappings, and how each device tree binding states them."""

from __future__ import annotations

from enum import Enum

# The kernel's codes for the mappings, from include/uapi/linux/media-bus-format.h.
MEDIA_BUS_FMT_RGB666_1X7X3_SPWG = 0x1010
MEDIA_BUS_FMT_RGB888_1X7X4_SPWG = 0x1011
MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA = 0x1012


class DataMapping(str, Enum):
    """The way in which the colour bits are spread over the LVDS lanes.

    jeida-24 has the same first three lanes as jeida-18, so a 6-bit panel accepts both.
    """

    JEIDA_18 = "jeida-18"
    JEIDA_24 = "jeida-24"
    VESA_24 = "vesa-24"

    def __str__(self) -> str:
        return str(self.value)

    @property
    def bit_order(self) -> str:
        """Either "jeida" or "vesa". With the wrong one, the panel shows wrong colours."""
        return "vesa" if self is DataMapping.VESA_24 else "jeida"

    @property
    def bits_per_pixel(self) -> int:
        return 18 if self is DataMapping.JEIDA_18 else 24

    @property
    def bus_format(self) -> int:
        """The value of the bus-format property in Rockchip's own kernel."""
        if self is DataMapping.JEIDA_18:
            return MEDIA_BUS_FMT_RGB666_1X7X3_SPWG
        if self is DataMapping.JEIDA_24:
            return MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA
        return MEDIA_BUS_FMT_RGB888_1X7X4_SPWG

    @property
    def imx_bit_order(self) -> str:
        """The value of fsl,data-mapping. That binding counts jeida-18 as "spwg"."""
        return "jeida" if self is DataMapping.JEIDA_24 else "spwg"

    def as_properties(self) -> dict[str, list[str] | list[int]]:
        """Return every property in which a device tree may state this mapping, with its value."""
        return {
            "data-mapping": [self.value],
            "bus-format": [self.bus_format],
            "fsl,data-mapping": [self.imx_bit_order],
            "fsl,data-width": [self.bits_per_pixel],
            "rockchip,data-mapping": [self.bit_order],
            "rockchip,data-width": [self.bits_per_pixel],
        }
