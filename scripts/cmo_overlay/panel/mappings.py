# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS data mappings, and what other bindings call them."""

MAPPINGS = ("jeida-18", "jeida-24", "vesa-24")
# An i.MX LDB's fsl,data-mapping and fsl,data-width.
LDB_FORMATS = {"jeida-18": ("spwg", 18), "jeida-24": ("jeida", 24), "vesa-24": ("spwg", 24)}
# MEDIA_BUS_FMT_*, as Rockchip's bus-format gives them.
BUS_FORMATS = {"jeida-18": 0x1010, "jeida-24": 0x1012, "vesa-24": 0x1011}
