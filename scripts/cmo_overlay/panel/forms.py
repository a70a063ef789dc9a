# SPDX-License-Identifier: GPL-2.0-only
"""How people write a timing: the names for each figure, and the forms that have no names."""

import re

from .mappings import BUS_FORMATS, LDB_FORMATS, MAPPINGS

# Without case, dashes and underscores. H stands for h, and for v on the other axis.
AXIS_NAMES = {
    "active": "Hactive Hdisplay Hact Hdisp Hres Hvisible Hvd tHd",
    "front": "Hfrontporch Hfront Hfp Hfporch Hsyncoffset tHfp",
    "sync": "Hsynclen Hsynclength Hsyncwidth Hsyncpulse Hsyncpulsewidth Hpulsewidth Hsync Hsw Hs "
            "Hpw Hspw Hsa tHpw",
    "back": "Hbackporch Hback Hbp Hbporch tHbp",
    "start": "Hsyncstart Hss",
    "end": "Hsyncend Hse",
    "total": "Htotal Htot Hperiod Ht",
    "blank": "Hblank Hblanking",
    "high": "Hsyncactive Hsyncpolarity",
}
OTHER_NAMES = {
    "hactive": "x xres width", "vactive": "y yres height",
    "hback": "le leftmargin", "hfront": "ri rightmargin",
    "vback": "up uppermargin", "vfront": "lo lowermargin",
    "clock": "clock pixelclock pixelclk pixclk dotclock dclk pclk clk fclk pixelfreq clockfreq "
             "dclkfreq dclkfrequency frequency clockfrequency pclkhz pclkkhz clockkhz "
             "pixclock lcddclkfreq",
    "refresh": "refresh vrefresh refreshrate framerate fps",
    "width": "widthmm", "height": "heightmm", "syncbits": "sync",
    "interlaced": "vmode interlace interlaced",
    "hsync": "lcdhvhspw", "vsync": "lcdhvvspw",
}
NAMES = {**{name.replace("H", axis): axis + figure for figure, names in AXIS_NAMES.items()
            for name in names.split() for axis in "hv"},
         **{name: figure for figure, names in OTHER_NAMES.items() for name in names.split()}}
# The other clocks' units follow from their size.
UNITS = {"clockfrequency": "hz", "pclkkhz": "khz", "clockkhz": "khz", "lcddclkfreq": "mhz",
         "pixclock": "ps"}

ALLWINNER = r"lcd_(dclk_freq|ht|x)\b"
NEXT_TIMING = "\f"
EIGHT = r"(?P<h>(?:\s+[1-9]\d+){4})(?P<v>(?:\s+[1-9]\d+){4})"
DECIMAL = r"\d+(?:[.,]\d+)?"
MODELINE = rf'(?<![\w.,])({DECIMAL})(?: *mhz)?"?{EIGHT}(?![ \t]*[\d.,]\d|\d)'
SIZE_AND_RATE = r"(hdmi|dpi)_(cvt|mode)\b|\bvideo=|\d+ ?x ?\d+\w*(-\d+)? ?@ ?\d|^\d+x\d+$"

# What each form is called, how it looks, and the same in names. "h: 1 2 3 4" is a modeline's four.
REWRITES = (
    ("modetest's list", rf"(?:#\d+ )?\b\d+x\d+i? +{DECIMAL}{EIGHT} +(\d{{5,6}}) +flags:(.*)",
     r"\f h:\1 v:\2 clock=\3khz \4\f"),
    ("the kernel's log", rf'"\d+x\d+i?":? +\d+ +(\d{{5,6}}){EIGHT} +0x(\w+) +0x\w+',
     r"\f clock=\1khz h:\2 v:\3 type=0x\4\f"),
    ("kmsprint", rf"(?<![\w.,])({DECIMAL})" + r" (\d+)/(\d+)/(\d+)/(\d+)(?:/([-+?]))?" * 2,
     r"\f clock=\1mhz hactive=\2 hfp=\3 hsync=\4 hbp=\5; \6hsync; "
     r"vactive=\7 vfp=\8 vsync=\9 vbp=\10; \11vsync;\f"),
    ("Raspberry Pi's config.txt", r"(?:hdmi|dpi)_timings[ =]+" + r"\s+".join([r"(\d+)"] * 16),
     r"\f hactive=\1 hsyncactive=\2 hfp=\3 hsync=\4 hbp=\5 vactive=\6 vsyncactive=\7 vfp=\8 "
     r"vsync=\9 vbp=\10 interlaced=\15 clock=\16hz\f"),
    ("fbset", r"geometry\s+(\d+)\s+(\d+)(?:[ \t]+\d+)*", r"\f xres=\1 yres=\2"),
    ("fbset", r"(?<![\w-])timings" + r"\s+(\d+)" * 7,
     r"pixclock=\1 le=\2 ri=\3 up=\4 lo=\5 hs=\6 vs=\7"),
    ("xrandr", rf"\(0x\w+\)\s+({DECIMAL}) ?mhz", r"\f clock=\1mhz"),
    ("xrandr", r"\b([hv]): +(?:width|height) +(\d+) +start +(\d+) +end +(\d+) +total +(\d+)"
     r"(?: skew \d+)?(?: clock [\d.]+ ?k?hz)?",
     r"\1: \2 \3 \4 \5"),
    ("Xorg's log", r"supported detailed timing:", r"\f detailed"),
    ("Xorg's log", r"\b([hv])_active: +(\d+) +\1_sync: +(\d+) +\1_sync_end:? +(\d+) "
     r"+\1_blank\w+:? +(\d+)", r"\1: \2 \3 \4 \5"),
    ("edid-decode", rf"dtd( \d+)?: +(\d+)x(\d+)(i?) .{{0,80}}? ({DECIMAL}) mhz",
     r"\f detailed\1 hactive=\2 vactive=\3 clock=\5mhz scan\4 "),
    ("edid-decode", r"detailed mode(?: \(1\))?:", r"\f detailed"),
    ("edid-decode", r"((?:\s\d+){4})(?: \([\d ]+\))? +([hv])border \d+", r" \2:\1"),
    ("edid-decode", r"((?:\s\d+){4}) \([\d ]+\)\s*?((?:\s\d+){4}) \([\d ]+\)", r" h:\1 v:\2"),
    ("a driver's C source",
     r"drm_mode\([^,]*,[^,]*,\s*(\d+)," + (r"\s*(\d+)," * 4 + r"\s*\d+,") * 2,
     r"\f clock=\1khz h: \2 \3 \4 \5 v: \6 \7 \8 \9 "),
    ("U-Boot's video mode", r"(?<=,)pclk:(?=\d+,.*\ble:)", "pixclock:"),
    ("an X mode", r"\b([hv])timings((?:\s+\d+){4})", r"\1:\2"),
    ("a modeline", MODELINE + r"((?:\s*[-+][hv]sync\b)*.{0,200})",
     r"\f clock=\1mhz h:\2 v:\3 \4\f"),
)

# Forms that are names and numbers as they stand.
SIGNS = (
    ("an Allwinner fex file", ALLWINNER),
    ("U-Boot's video mode", r"pclk_khz"),
    ("Raspberry Pi's config.txt", r"dt(overlay|param)="),
    ("a device tree node", r"active\s*=\s*<"),
    ("a driver's C source", r"\.(hdisplay|hactive|xres)\s*="),
    ("a datasheet's table", r"horizontal|vertical"),
)

# Names, and what their values mean together. Allwinner's lcd_if is 3 for LVDS.
MAPPING_FORMS = {
    "fsl,data-mapping fsl,data-width":
        {f"{order} {width}": mapping for mapping, (order, width) in LDB_FORMATS.items()},
    "data-mapping": {mapping: mapping for mapping in MAPPINGS},
    "bus[-_]format": {"media_bus_fmt_rgb666_1x7x3_spwg": "jeida-18",
                      "media_bus_fmt_rgb888_1x7x4_spwg": "vesa-24",
                      "media_bus_fmt_rgb888_1x7x4_jeida": "jeida-24",
                      **{str(code): mapping for mapping, code in BUS_FORMATS.items()}},
    "lcd_if lcd_lvds_(?:bitwidth|colordepth) lcd_lvds_mode":
        {"3 1 0": "jeida-18", "3 1 1": "jeida-18", "3 1 ": "jeida-18", "3 0 0": "vesa-24",
         "3 0 1": "jeida-24"},
    "depth(?=.{0,80}pclk_khz)": {"18": "jeida-18", "24": "vesa-24"},
}
LINK_FORMS = {"lcd_if lcd_lvds_(?:ch|if)": {"3 0": "1", "3 1": "2"}}

# A datasheet's row is of the first of these figures whose words it has.
ROW_FIGURES = (("polarity", "syncpolarity"), ("(display|image) size", "millimetres"),
               ("front|offset", "front"), ("back", "back"), ("blank", "blank"), ("total", "total"),
               ("sync start", "syncstart"), ("sync end", "syncend"),
               (r"pulse|sync(?!\W*(period|cycle))|\btw[hv]$", "sync"),
               ("active|display|address|valid", "active"), ("period|cycle", "total"))
# Its axis is in its words, or in the symbol that follows them, such as THD or tWV.
ROW_AXIS = re.compile(r"\b(?:(horizontal|hor|h|one line|(?<=.)tw?h[abdfpsw]*$)"
                      r"|vertical|ver|v|frame|(?<=.)tw?v[abdfpsw]*$)\b")
CELL = r"\(?\d+(?:[.,]\d+)*\)?|-+(?![\d-])"
ROW = re.compile(rf"(?m)^(?=.{{0,200}}$)(?P<name>[^=\d\n]*[a-z}}])[ \t|:,;]+"
                 rf"(?P<cells>(?:{CELL})(?:[ \t|;]+(?:{CELL}))*)[ \t|,;]*(?P<unit>[mk]?hz|[mun]s)?"
                 r"[^=\d\n]*(?:\(\d\)[^=\d\n]*)*$")


REMARK = re.compile(r"[(\[]?(?:\b(?:see )?notes?[ .:#]*|(?<=\()\*)\(?\d\d?\b\)?"
                    r"(?: ?[,&/] ?\(?\d\b\)?)*[)\]]?(?=[ |]*(?:$|[(\[]?note))", re.M)
FEWEST_CELLS = 5


def as_rows(text: str) -> str:
    """Without the remarks. A PDF viewer may have put each cell on a line of its own."""
    text = re.sub(r"\n[ \n]*\n", "\n", REMARK.sub("", text))
    if len(re.findall(rf"(?m)^ ?(?:{CELL}) ?$", text)) < FEWEST_CELLS:
        return text
    for joint in (rf"\n(?= ?(?:{CELL}) ?$)", r"(?<=[\d)-]) ?\n(?= ?[mk]?hz\b[ -]*$)",
                  rf"(?<=[a-z]) ?\n(?= ?(?:1 ?/ ?)?[tf][a-z]{{0,5}} +(?:{CELL}))"):
        text = re.sub(joint, " ", text, flags=re.M)
    return text


def name_row(row: re.Match[str]) -> str:
    """Of least, typical and most, the typical."""
    name, cells = row["name"], re.findall(CELL, row["cells"])
    value = " ".join(cell for cell in (cells[1:2] if len(cells) >= 3 else cells) if cell[0] != "-")
    if row["unit"] == "mhz" and re.search("clock|clk|frequency", name):
        return f"clock=<{value}>mhz"
    axis = ROW_AXIS.search(name)
    figure = next((figure for words, figure in ROW_FIGURES if re.search(words, name)), None)
    return (f"{'h' if axis[1] else 'v'}{figure}=<{value}>"
            if axis and figure and value and not row["unit"] else row[0])
