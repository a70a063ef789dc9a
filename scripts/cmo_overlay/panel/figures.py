# SPDX-License-Identifier: GPL-2.0-only
"""From names and numbers to a timing. What is missing or disagrees is refused."""

import re

from .. import Refused
from .forms import ALLWINNER, NAMES, UNITS
from .timing import Axis, Timing, checked, read_clock

NUMBER = r"(?:0x[0-9a-f]+|\d+(?:[.,]\d+)*)"
TERM = rf"{NUMBER}(?:\s*[-+*]\s*{NUMBER})*"
PAIR = re.compile(
    rf"""(?<![\w-])(?P<name>[a-z][\w-]{{0,40}}?)(?P<mark>["']?(?:\s*[=:]\s*|[ \t|,;[]+))["'(]*
    (?:<(?P<cells>[^<>]*)>|(?P<plain>{TERM}(?:[ \t]+{NUMBER}(?![\w.,]*[x:]))*))
    [ \t]*(?P<unit>[mk]?hz|mm|ps)?(?!x\d|\d)""", re.X)
REFRESH_SLACK = 0.1
# Outside this, the clock is in another unit than it seems.
REFRESH_HZ = (20, 250)
IN_WORDS = {"active": "active size", "front": "front porch",
            "sync": "sync length", "back": "back porch"}


def whole_number(name: str, term: str) -> int:
    """A sum, as drivers write them, of numbers that may have thousands marked."""
    def factor(word: str) -> int:
        if len(word) > 20 or not re.fullmatch(r"0x[0-9a-f]+|\d+(\.0+)?|\d{1,3}([.,]\d{3})+", word):
            raise Refused(f"{name} is {term}, and has to be a whole number")
        return int(word, 16) if "x" in word else int(re.sub(r"\.00?$|[.,]", "", word))

    total = 0
    for sign, product in re.findall(r"([-+]?)([^-+]+)", "".join(term.split())):
        value = 1
        for word in product.split("*"):
            value *= factor(word)
        total += -value if sign == "-" else value
    return total


def read_figures(block: str) -> dict[str, int]:
    figures: dict[str, int] = {}
    names: dict[str, str] = {}
    for pair in PAIR.finditer(block):
        name, key = pair["name"], re.sub(r"[-_]", "", pair["name"])
        figure = NAMES.get(key) or NAMES.get(re.sub(r"^(lcd|panel|lvds|config|video)+", "", key))
        if (not figure or key in ("lcdwidth", "lcdheight")
                or pair["unit"] == "mm" and "mm" not in key
                or (len(key) <= 2 or figure == "syncbits") and not re.search("[=:]", pair["mark"])):
            continue
        written = pair["plain"] or pair["cells"]
        cells = re.findall(r"[^\s()]+", re.sub(r"\s*([-+*])\s*", r"\1", written))
        if len(cells) not in (1, 3):
            raise Refused(f"{name} is '{' '.join(cells)}', and needs one number, or three: least, "
                          "typical and most")
        term = cells[len(cells) // 2]
        if figure == "refresh":
            value = round(read_clock(term, "mhz") / 1e6)
        elif figure != "clock":
            value = whole_number(name, term)
        else:
            term = term if re.fullmatch(r"\d+([.,]\d+)*", term) else str(whole_number(name, term))
            value = read_clock(term, pair["unit"] or UNITS.get(key, ""))
        if figures.setdefault(figure, value) != value:
            raise Refused(f"{names[figure]} is {figures[figure]}, and {name} is {value}: keep one "
                          "timing, with each figure once")
        names[figure] = name

    # Beside porches, a size or a clock needs no name if there is only one.
    if figures.keys() & {"hfront", "htotal", "hblank"}:
        sizes = set(re.findall(r"\b([1-9]\d{2,3}) ?x ?(\d{3,4})\b", block))
        clocks = set(re.findall(r"(?<![\w.,])(\d+(?:[.,]\d+)?) ?mhz", block))
        if len(sizes) == 1 and not figures.keys() & {"hactive", "vactive"}:
            figures["hactive"], figures["vactive"] = map(int, sizes.pop())
        if len(clocks) == 1:
            figures.setdefault("clock", read_clock(clocks.pop(), "mhz"))
    return figures


def settle_allwinner(figures: dict[str, int], block: str) -> None:
    """A sync of 0 is 1, a fex file's back porch includes it, and older chips count half lines."""
    for h in "hv":
        sync = figures.get(f"{h}sync")
        if sync is None:
            raise Refused(f"the sync length (lcd_hv_{h}spw, lcd_{h}spw or {h}s) is missing")
        figures[f"{h}sync"] = sync or 1
        if f"{h}back" in figures:
            figures[f"{h}back"] -= figures[f"{h}sync"] - (0 if f"lcd_{h}bp" in block else sync)
    if "lcd_vt" in block and {"vtotal", "vactive"} <= figures.keys():
        doubled = figures["vtotal"] > 2 * figures["vactive"]
        if not re.search(r"lcd_hv_vspw" if doubled else r"lcd_vspw", block):
            raise Refused(f"lcd_vt is {figures['vtotal']} for {figures['vactive']} lines. Beside "
                          "lcd_hv_vspw it has to be twice the total, and beside lcd_vspw the total")
        figures["vtotal"] //= 1 + doubled


def read_axis(figures: dict[str, int], block: str, h: str) -> tuple[Axis, bool]:
    """Also tells whether the blanking had to be split."""
    side = {"h": "horizontal", "v": "vertical"}[h]
    have = {name[1:]: value for name, value in figures.items() if name[0] == h}

    def settle(figure: str, value: int, source: str) -> None:
        if have.setdefault(figure, value) != value:
            raise Refused(f"the {side} {IN_WORDS.get(figure, figure)} is {have[figure]}, and by "
                          f"{source} it is {value}")

    if "active" not in have:
        raise Refused(f"the {side} active size ({h}active) is missing")
    if "start" in have:
        settle("front", have["start"] - have["active"], "the sync's start")
    if "end" in have and "front" in have:
        settle("sync", have["end"] - have["active"] - have["front"], "the sync's end")
    if "blank" in have:
        settle("total", have["active"] + have["blank"], "the blanking")

    parts = ("front", "sync", "back")
    missing = [part for part in parts if part not in have]
    rest = have.get("total", 0) - have["active"] - sum(have.get(part, 0) for part in parts)
    if not missing:
        settle("total", have["active"] + sum(have[part] for part in parts), "its parts")
    elif "total" not in have or len(missing) == 2:
        raise Refused(f"the {side} {' and '.join(IN_WORDS[part] for part in missing)} "
                      f"{'is' if len(missing) == 1 else 'are'} missing"
                      + ("" if "total" in have else f", and so is {h}total"))
    elif len(missing) == 1:
        have[missing[0]] = rest
    elif rest < len(parts):
        raise Refused(f"{h}total is {have['total']}, and needs at least 3 more than {h}active, "
                      f"{have['active']}")
    else:
        # As notebook EDIDs mostly split it; in even parts, for two links.
        have["front"], have["sync"] = (max(rest * tenths // 20 * 2, 1) for tenths in (3, 2))
        have["back"] = rest - have["front"] - have["sync"]

    high = (have.get("high") or figures.get("syncbits", 0) >> "hv".index(h) & 1
            or re.search(rf"\+{h}sync|p{h}sync|{h}pol +p|{h}sync[ _]high", block))
    return Axis(have["active"], have["front"], have["sync"], have["back"],
                bool(high)), len(missing) == 3


def read_block(block: str, figures: dict[str, int]) -> tuple[Timing, bool]:
    if re.search(f"{ALLWINNER}|pclk_khz", block):
        settle_allwinner(figures, block)
    if "clock" not in figures:
        raise Refused("the pixel clock is missing")
    (h, h_split), (v, v_split) = (read_axis(figures, block, axis) for axis in "hv")
    interlaced = figures.get("interlaced", bool(re.search(
        r"(?<!non-)(?<!non)(?<!no )interlace(?!d?\W+(false|no)\b)"
        r"|dbl_?scan|double_?scan|(laced|double) true|scani", block)))
    timing = checked(Timing(figures["clock"], h, v), bool(interlaced), "it")
    if not REFRESH_HZ[0] <= timing.refresh_hz <= REFRESH_HZ[1]:
        raise Refused(f"its clock and totals give {timing.refresh_hz:.1f} Hz, and a panel needs "
                      f"{REFRESH_HZ[0]} to {REFRESH_HZ[1]}: give the clock with its unit")
    if figures.get("refresh") and abs(figures["refresh"] / timing.refresh_hz - 1) > REFRESH_SLACK:
        raise Refused(f"the refresh rate is {figures['refresh']} Hz, and by the clock and the "
                      f"totals it is {timing.refresh_hz:.1f}")
    return timing, h_split or v_split
