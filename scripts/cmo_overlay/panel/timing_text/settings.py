# SPDX-License-Identifier: GPL-2.0-only
"""Read what a text states besides the timing: the size, the links and the data mapping."""

from __future__ import annotations

import re

from ..mappings import DataMapping
from .figures import Figures
from .names import Figure


def setting(name: str) -> re.Pattern[str]:
    """Return a pattern for 'name = <value>', 'name = "value"' or 'name:value'."""
    # The second lookbehind keeps data-mapping from matching in fsl,data-mapping.
    return re.compile(rf'(?<![\w-])(?<!fsl,){name}\s*[=:][\s<"]*(?P<value>[\w-]+)')


WIDTH_MM = setting("width-mm")                              # width-mm = <344>
HEIGHT_MM = setting("height-mm")                            # height-mm = <193>
DATA_MAPPING = setting("data-mapping")                      # data-mapping = "vesa-24"
IMX_BIT_ORDER = setting("fsl,data-mapping")                 # fsl,data-mapping = "spwg"
IMX_DATA_WIDTH = setting("fsl,data-width")                  # fsl,data-width = <18>
BUS_FORMAT = setting("bus[-_]format")                       # bus-format = <0x1012>
U_BOOT_DEPTH = setting("depth(?=.{0,80}pclk_khz)")          # depth:18,pclk_khz:69300
U_BOOT_PIXEL_FORMAT = setting("pixfmt")                     # .pixfmt = IPU_PIX_FMT_RGB24
FEX_INTERFACE = setting("lcd_if")                           # lcd_if = 3
FEX_DEPTH = setting("lcd_lvds_(?:bitwidth|colordepth)")     # lcd_lvds_bitwidth = 1
FEX_MODE = setting("lcd_lvds_mode")                         # lcd_lvds_mode = 0
FEX_CHANNELS = setting("lcd_lvds_(?:ch|if)")                # lcd_lvds_ch = 1
ROCKCHIP_SCREEN = setting("screen-type")                    # screen-type = <SCREEN_LVDS>
ROCKCHIP_FORMAT = setting("lvds-format")                    # lvds-format = <LVDS_8BIT_1>

# The size in one of panel-simple's entries: ".size = { .width = 246, .height = 185 }".
C_SIZE = r"\.size\s*(?:=\s*\{{[^{{}}]{{0,100}}?)?\.{side}\s*=\s*(?P<value>\w+)\s*[,}}]"
C_WIDTH_MM = re.compile(C_SIZE.format(side="width"))
C_HEIGHT_MM = re.compile(C_SIZE.format(side="height"))

# A cell of a decompiled device tree: "0xc1".
HEX_CELL = re.compile(r"0x[0-9a-f]{1,8}")
# A length from 1 to 9999 mm: "344".
VALID_MM = re.compile(r"[1-9]\d{0,3}")

BUS_FORMAT_MACROS = {
    DataMapping.JEIDA_18: "media_bus_fmt_rgb666_1x7x3_spwg",
    DataMapping.JEIDA_24: "media_bus_fmt_rgb888_1x7x4_jeida",
    DataMapping.VESA_24: "media_bus_fmt_rgb888_1x7x4_spwg",
}

# U-Boot's i.MX boards set the LDB to the SPWG (VESA) bit order, with the depth of this format.
U_BOOT_PIXEL_FORMATS = {
    "ipu_pix_fmt_rgb24": DataMapping.VESA_24,
    "ipu_pix_fmt_lvds888": DataMapping.VESA_24,
    "ipu_pix_fmt_rgb666": DataMapping.JEIDA_18,
    "ipu_pix_fmt_lvds666": DataMapping.JEIDA_18,
}

# The device trees of Rockchip's frame buffer kernels have these macros, and a decompiled one has
# their numbers.
ROCKCHIP_LINKS = {"screen_lvds": 1, "2": 1, "screen_dual_lvds": 2, "3": 2}
# LVDS_8BIT_3 has only the six upper bits of each colour, on three lanes, as LVDS_6BIT has.
ROCKCHIP_FORMATS = {
    "lvds_8bit_1": DataMapping.VESA_24, "0": DataMapping.VESA_24,
    "lvds_8bit_2": DataMapping.JEIDA_24, "1": DataMapping.JEIDA_24,
    "lvds_8bit_3": DataMapping.JEIDA_18, "2": DataMapping.JEIDA_18,
    "lvds_6bit": DataMapping.JEIDA_18, "3": DataMapping.JEIDA_18,
}

# The values of a fex file's keys.
FEX_INTERFACE_LVDS = "3"
FEX_DEPTH_24_BITS = "0"
FEX_DEPTH_18_BITS = "1"
FEX_MODE_VESA = "0"
FEX_MODE_JEIDA = "1"
FEX_SINGLE_LINK = "0"
FEX_DUAL_LINK = "1"


def value_of(pattern: re.Pattern[str], text: str) -> str | None:
    """Return a setting's value with hex turned into decimal, or None if it has none or several."""
    values: set[str] = set()
    for value in pattern.findall(text):
        if HEX_CELL.fullmatch(value):
            value = str(int(value, 16))
        values.add(value)
    if len(values) != 1:
        return None
    return values.pop()


def read_length_mm(in_block: int | None, pattern: re.Pattern[str], text: str) -> int | None:
    """Return the length from the timing's block, or else from the whole text, if it is valid."""
    # In a device tree, the size is in the panel's node and the timing is in a child node.
    written = str(in_block) if in_block else value_of(pattern, text)
    if written and VALID_MM.fullmatch(written):
        return int(written)
    return None


def read_size_mm(figures: Figures, text: str) -> tuple[int, int] | None:
    """Return the panel's width and height, or None unless both are stated."""
    width = read_length_mm(figures.general.get(Figure.WIDTH_MM), WIDTH_MM, text)
    height = read_length_mm(figures.general.get(Figure.HEIGHT_MM), HEIGHT_MM, text)
    if width is None or height is None:
        return None
    return width, height


def read_size_of_entry_mm(text: str) -> tuple[int, int] | None:
    """Return the width and the height in an entry of panel-simple, or None unless it has both."""
    width = read_length_mm(None, C_WIDTH_MM, text)
    height = read_length_mm(None, C_HEIGHT_MM, text)
    if width is None or height is None:
        return None
    return width, height


def is_lvds_fex(text: str) -> bool:
    """Return whether the text is a fex file for LVDS. Others have the LVDS keys too, unused."""
    return value_of(FEX_INTERFACE, text) == FEX_INTERFACE_LVDS


def links_from_fex(text: str) -> int | None:
    """Return the number of LVDS links that a fex file states, or None."""
    if not is_lvds_fex(text):
        return None
    channels = value_of(FEX_CHANNELS, text)
    if channels == FEX_SINGLE_LINK:
        return 1
    if channels == FEX_DUAL_LINK:
        return 2
    return None


def links_from_rockchip(text: str) -> int | None:
    return ROCKCHIP_LINKS.get(value_of(ROCKCHIP_SCREEN, text) or "")


def mapping_from_rockchip(text: str) -> DataMapping | None:
    # The timing of any other kind of screen has an lvds-format too, which is not used.
    if links_from_rockchip(text) is None:
        return None
    return ROCKCHIP_FORMATS.get(value_of(ROCKCHIP_FORMAT, text) or "")


def mapping_from_imx_properties(text: str) -> DataMapping | None:
    bit_order = value_of(IMX_BIT_ORDER, text)
    data_width = value_of(IMX_DATA_WIDTH, text)
    for mapping in DataMapping:
        if bit_order == mapping.imx_bit_order and data_width == str(mapping.bits_per_pixel):
            return mapping
    return None


def mapping_from_data_mapping(text: str) -> DataMapping | None:
    name = value_of(DATA_MAPPING, text)
    for mapping in DataMapping:
        if name == mapping.value:
            return mapping
    return None


def mapping_from_bus_format(text: str) -> DataMapping | None:
    bus_format = value_of(BUS_FORMAT, text)
    for mapping, macro in BUS_FORMAT_MACROS.items():
        if bus_format in (macro, str(mapping.bus_format)):
            return mapping
    return None


def mapping_from_fex(text: str) -> DataMapping | None:
    if not is_lvds_fex(text):
        return None
    depth = value_of(FEX_DEPTH, text)
    mode = value_of(FEX_MODE, text)
    # There is only one mapping for 18 bits, so the mode makes no difference.
    if depth == FEX_DEPTH_18_BITS and mode in (FEX_MODE_VESA, FEX_MODE_JEIDA, None):
        return DataMapping.JEIDA_18
    if depth == FEX_DEPTH_24_BITS and mode == FEX_MODE_VESA:
        return DataMapping.VESA_24
    if depth == FEX_DEPTH_24_BITS and mode == FEX_MODE_JEIDA:
        return DataMapping.JEIDA_24
    return None


def mapping_from_u_boot_depth(text: str) -> DataMapping | None:
    depth = value_of(U_BOOT_DEPTH, text)
    if depth == "18":
        return DataMapping.JEIDA_18
    if depth == "24":
        return DataMapping.VESA_24
    return None


def mapping_from_pixel_format(text: str) -> DataMapping | None:
    return U_BOOT_PIXEL_FORMATS.get(value_of(U_BOOT_PIXEL_FORMAT, text) or "")


def read_mapping(text: str) -> DataMapping | None:
    """Return the data mapping from the first of these sources that states one, or None."""
    return (
        mapping_from_imx_properties(text)
        or mapping_from_data_mapping(text)
        or mapping_from_bus_format(text)
        or mapping_from_fex(text)
        or mapping_from_u_boot_depth(text)
    )
