# SPDX-License-Identifier: GPL-2.0-only
"""Recognise the known forms of a timing, and name the numbers that they give by position.

Several forms give an axis as a modeline does: active size, sync start, sync end and total. They
are rewritten as "h: 1366 1382 1416 1466", and notation.py names those four numbers.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum

from .rewrite import DECIMAL, NUMBER_START, TIMING_BREAK, Rewrite, numbers


class Form(Enum):
    """A way to write a timing. The value completes the sentence "The timing is read as ..."."""

    C_SOURCE = "a driver's C source"
    DATASHEET = "a datasheet's table"
    DEVICE_TREE = "a device tree node"
    EDID_DECODE = "edid-decode"
    FBSET = "fbset"
    FEX = "an Allwinner fex file"
    KERNEL_LOG = "the kernel's log"
    KMSPRINT = "kmsprint"
    MODELINE = "a modeline"
    MODETEST = "modetest's list"
    NAMES_AND_NUMBERS = "names and numbers"
    PI_CONFIG = "Raspberry Pi's config.txt"
    U_BOOT = "U-Boot's video mode"
    X_MODE = "an X mode"
    XORG_LOG = "Xorg's log"
    XRANDR = "xrandr"


@dataclass(frozen=True)
class RewrittenText:
    text: str
    form: Form


# lcd_x = 1366
FEX_SIGN = re.compile(r"lcd_(dclk_freq|ht|x)\b")
# x:1366,y:768,depth:18,pclk_khz:69300
U_BOOT_SIGN = re.compile(r"pclk_khz")
# dtparam=hbp=50
PI_CONFIG_SIGN = re.compile(r"dt(overlay|param)=")
# hactive = <1366>;
DEVICE_TREE_SIGN = re.compile(r"active\s*=\s*<")
# .hdisplay = 1366,
C_SOURCE_SIGN = re.compile(r"\.(hdisplay|hactive|xres)\s*=")
# horizontal total time
DATASHEET_SIGN = re.compile(r"horizontal|vertical")

# These forms already name their numbers. The first sign that the text has decides its form.
SIGNS = (
    (Form.FEX, FEX_SIGN),
    (Form.U_BOOT, U_BOOT_SIGN),
    (Form.PI_CONFIG, PI_CONFIG_SIGN),
    (Form.DEVICE_TREE, DEVICE_TREE_SIGN),
    (Form.C_SOURCE, C_SOURCE_SIGN),
    (Form.DATASHEET, DATASHEET_SIGN),
)

# A size with a refresh rate or a mode number, which is not enough for a timing.
SIZE_AND_RATE = re.compile(r"""
    (hdmi|dpi)_(cvt|mode)\b                     # "hdmi_cvt=1366 768 60"
    | \bvideo=                                  # "video=lvds-1:1366x768"
    | \d+[ ]?x[ ]?\d+\w*(-\d+)?[ ]?@[ ]?\d      # "1366x768m-24@60"
    | ^\d+x\d+$                                 # "1366x768" and nothing else
""", re.VERBOSE)

# The eight numbers of a modeline: " 1366 1382 1416 1466 768 770 776 788".
BOTH_AXES = r"(?P<h>(?:\s+[1-9]\d+){4})(?P<v>(?:\s+[1-9]\d+){4})"

# A clock in MHz, and exactly eight numbers: "69.3 1366 1382 1416 1466 768 770 776 788".
MODELINE_NUMBERS = re.compile(
    rf'{NUMBER_START}(?P<clock>{DECIMAL})(?: *mhz)?"?{BOTH_AXES}'
    r"(?![ \t]*[\d.,]\d|\d)")

# modeline "1366x768" 69.3 1366 1382 1416 1466 768 770 776 788 -hsync -vsync
MODELINE = Rewrite(
    MODELINE_NUMBERS.pattern + r"(?P<flags>(?:\s*[-+][hv]sync\b)*.{0,200})",
    "{begin} clock={clock}mhz h:{h} v:{v} {flags}{end}")

# #0 1366x768 59.99 1366 1382 1416 1466 768 770 776 788 69300 flags: nhsync, nvsync
MODETEST_MODE = Rewrite(
    rf"(?:#\d+ )?\b\d+x\d+i? +{DECIMAL}{BOTH_AXES}"
    r" +(?P<clock>\d{5,6}) +flags:(?P<flags>.*)",
    "{begin} h:{h} v:{v} clock={clock}khz {flags}{end}")

# "1366x768": 60 69300 1366 1382 1416 1466 768 770 776 788 0x48 0xa
KERNEL_LOG_MODE = Rewrite(
    r'"\d+x\d+i?":? +\d+ +(?P<clock>\d{5,6})'
    rf"{BOTH_AXES} +0x(?P<type>\w+) +0x\w+",
    "{begin} clock={clock}khz h:{h} v:{v} type=0x{type}{end}")

# 69.300 1366/16/34/50/- 768/2/6/12/-
KMSPRINT_MODE = Rewrite(
    rf"{NUMBER_START}(?P<clock>{DECIMAL}) "
    + numbers("hactive hfp hsync hbp", "/") + r"(?:/(?P<hsign>[-+?]))? "
    + numbers("vactive vfp vsync vbp", "/") + r"(?:/(?P<vsign>[-+?]))?",
    "{begin} clock={clock}mhz "
    "hactive={hactive} hfp={hfp} hsync={hsync} hbp={hbp}; {hsign}hsync; "
    "vactive={vactive} vfp={vfp} vsync={vsync} vbp={vbp}; {vsign}vsync;{end}")

# dpi_timings=1366 0 16 34 50 768 0 2 6 12 0 0 0 60 0 69300000 3
PI_TIMINGS = Rewrite(
    r"(?:hdmi|dpi)_timings[ =]+"
    + numbers("hactive hpolarity hfp hsync hbp vactive vpolarity vfp vsync vbp "
              "vsync_offset_a vsync_offset_b pixel_repeat refresh interlaced clock", r"\s+"),
    "{begin} hactive={hactive} hsyncactive={hpolarity} hfp={hfp} hsync={hsync} hbp={hbp} "
    "vactive={vactive} vsyncactive={vpolarity} vfp={vfp} vsync={vsync} vbp={vbp} "
    "interlaced={interlaced} clock={clock}hz{end}")

# geometry 1366 768 1366 768 32
FBSET_GEOMETRY = Rewrite(
    r"geometry\s+(?P<xres>\d+)\s+(?P<yres>\d+)(?:[ \t]+\d+)*",
    "{begin} xres={xres} yres={yres}")

# timings 14430 50 16 12 2 34 6
FBSET_TIMINGS = Rewrite(
    r"(?<![\w-])timings\s+" + numbers("period left right upper lower hsync vsync", r"\s+"),
    "pixclock={period} le={left} ri={right} up={upper} lo={lower} hs={hsync} vs={vsync}")

# (0x4b) 69.300mhz
XRANDR_CLOCK = Rewrite(
    rf"\(0x\w+\)\s+(?P<clock>{DECIMAL}) ?mhz",
    "{begin} clock={clock}mhz")

# h: width 1366 start 1382 end 1416 total 1466 skew 0 clock 47.27khz
XRANDR_AXIS = Rewrite(
    r"\b(?P<axis>[hv]): +(?:width|height) +(?P<active>\d+)"
    r" +start +(?P<sync_start>\d+) +end +(?P<sync_end>\d+) +total +(?P<total>\d+)"
    # This clock is the line or frame rate, and must not be taken for the pixel clock.
    r"(?: skew \d+)?(?: clock [\d.]+ ?k?hz)?",
    "{axis}: {active} {sync_start} {sync_end} {total}")

# supported detailed timing:
XORG_HEADING = Rewrite(r"supported detailed timing:", "{begin} detailed")

# h_active: 1366 h_sync: 1382 h_sync_end 1416 h_blank_end 1466
XORG_AXIS = Rewrite(
    r"\b(?P<axis>[hv])_active: +(?P<active>\d+)"
    r" +(?P=axis)_sync: +(?P<sync_start>\d+)"
    r" +(?P=axis)_sync_end:? +(?P<sync_end>\d+)"
    r" +(?P=axis)_blank\w+:? +(?P<total>\d+)",
    "{axis}: {active} {sync_start} {sync_end} {total}")

# dtd 1: 1366x768 59.989 hz 683:384 47.271 khz 69.300 mhz
# An "i" after the size becomes "scani", which assemble.py takes to mean interlaced.
EDID_DECODE_DTD = Rewrite(
    r"dtd(?P<index> \d+)?: +(?P<hactive>\d+)x(?P<vactive>\d+)(?P<scan>i?)"
    r" .{0,80}? "
    rf"(?P<clock>{DECIMAL}) mhz",
    "{begin} detailed{index} hactive={hactive} vactive={vactive} clock={clock}mhz scan{scan} ")

# Older versions of edid-decode print the next three.
# detailed mode: clock 69.300 mhz
EDID_DECODE_HEADING = Rewrite(r"detailed mode(?: \(1\))?:", "{begin} detailed")

# 1366 1382 1416 1466 hborder 0
EDID_DECODE_AXIS = Rewrite(
    r"(?P<numbers>(?:\s\d+){4})(?: \([\d ]+\))? +(?P<axis>[hv])border \d+",
    " {axis}:{numbers}")

# 1366 1382 1416 1466 ( 16 34 50)
# 768 770 776 788 ( 2 6 12)
EDID_DECODE_BOTH_AXES = Rewrite(
    r"(?P<h>(?:\s\d+){4}) \([\d ]+\)\s*?"
    r"(?P<v>(?:\s\d+){4}) \([\d ]+\)",
    " h:{h} v:{v}")

# drm_mode("1366x768", 0, 69300, 1366, 1382, 1416, 1466, 0, 768, 770, 776, 788, 0,
DRM_MODE_MACRO = Rewrite(
    r"drm_mode\([^,]*,[^,]*,\s*"
    + numbers("clock hactive hstart hend htotal hskew vactive vstart vend vtotal vscan", r",\s*")
    + ",",
    "{begin} clock={clock}khz "
    "h: {hactive} {hstart} {hend} {htotal} v: {vactive} {vstart} {vend} {vtotal} ")

# The "pclk:" of "x:1366,y:768,pclk:14430,le:50". Only in U-Boot is it a period in picoseconds.
U_BOOT_PERIOD = Rewrite(r"(?<=,)pclk:(?=\d+,.{0,200}\ble:)", "pixclock:")

# htimings 1366 1382 1416 1466
X_MODE_AXIS = Rewrite(
    r"\b(?P<axis>[hv])timings(?P<numbers>(?:\s+\d+){4})",
    "{axis}:{numbers}")

# The rules are applied in this order. MODELINE is last because it would also match the numbers
# of several other forms.
REWRITES = (
    (Form.MODETEST, MODETEST_MODE),
    (Form.KERNEL_LOG, KERNEL_LOG_MODE),
    (Form.KMSPRINT, KMSPRINT_MODE),
    (Form.PI_CONFIG, PI_TIMINGS),
    (Form.FBSET, FBSET_GEOMETRY),
    (Form.FBSET, FBSET_TIMINGS),
    (Form.XRANDR, XRANDR_CLOCK),
    (Form.XRANDR, XRANDR_AXIS),
    (Form.XORG_LOG, XORG_HEADING),
    (Form.XORG_LOG, XORG_AXIS),
    (Form.EDID_DECODE, EDID_DECODE_DTD),
    (Form.EDID_DECODE, EDID_DECODE_HEADING),
    (Form.EDID_DECODE, EDID_DECODE_AXIS),
    (Form.EDID_DECODE, EDID_DECODE_BOTH_AXES),
    (Form.C_SOURCE, DRM_MODE_MACRO),
    (Form.U_BOOT, U_BOOT_PERIOD),
    (Form.X_MODE, X_MODE_AXIS),
    (Form.MODELINE, MODELINE),
)

# The rules above start each detailed timing of a decoded EDID with DETAILED_TIMING. The first of
# each EDID then gets FIRST_OF_EDID in its place, because that one is the panel's native timing.
DETAILED_TIMING = f"{TIMING_BREAK} detailed"
FIRST_OF_EDID = "first_of_edid"

# The position at which a decoded EDID starts: before "manufacturer: cmo" or the rewritten "dtd 1".
EDID_START = re.compile(f"(?=manufacturer|{DETAILED_TIMING} 1 )")


def find_form_by_sign(text: str) -> Form | None:
    for form, sign in SIGNS:
        if sign.search(text):
            return form
    return None


def mark_first_timing_of_each_edid(text: str) -> str:
    marked = []
    for edid in EDID_START.split(text):
        marked.append(edid.replace(DETAILED_TIMING, f"{TIMING_BREAK} {FIRST_OF_EDID}", 1))
    return "".join(marked)


def rewrite_known_forms(text: str) -> RewrittenText:
    """Return the text with every known form rewritten, and the first form that was recognised."""
    found = find_form_by_sign(text)
    for form, rewrite in REWRITES:
        rewritten = rewrite.apply(text)
        if found is None and rewritten != text:
            found = form
        text = rewritten

    text = mark_first_timing_of_each_edid(text)
    return RewrittenText(text, found or Form.NAMES_AND_NUMBERS)
