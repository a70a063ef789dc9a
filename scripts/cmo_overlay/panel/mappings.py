# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS data mappings, and what other bindings call them."""

from __future__ import annotations

MAPPINGS = ("jeida-18", "jeida-24", "vesa-24")
# An i.MX LDB's fsl,data-mapping and fsl,data-width.
LDB_FORMATS = {"jeida-18": ("spwg", 18), "jeida-24": ("jeida", 24), "vesa-24": ("spwg", 24)}
# MEDIA_BUS_FMT_*, as Rockchip's bus-format gives them.
BUS_FORMATS = {"jeida-18": 0x1010, "jeida-24": 0x1012, "vesa-24": 0x1011}


def as_settings(mapping: str) -> dict[str, list[str] | list[int]]:
    """Each property that a tree may state it in."""
    (ldb_order, bits), order = LDB_FORMATS[mapping], mapping.partition("-")[0]
    return {"data-mapping": [mapping], "bus-format": [BUS_FORMATS[mapping]],
            "fsl,data-mapping": [ldb_order], "fsl,data-width": [bits],
            "rockchip,data-mapping": [order], "rockchip,data-width": [bits]}
