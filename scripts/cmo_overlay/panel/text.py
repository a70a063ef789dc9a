# SPDX-License-Identifier: GPL-2.0-only
"""Find the one timing in a text. Each form is first turned into names and numbers."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import read_edid

from .. import Refused
from .figures import TERM, read_block, read_figures
from .forms import (LINK_FORMS, MAPPING_FORMS, NEXT_TIMING, REWRITES, ROW, SIGNS, SIZE_AND_RATE,
                    as_rows, name_row)
from .timing import Timing

ACTIVE_WIDTH = r"(active|display|res|act|disp|visible|width|thd|\bx|_x|total|\dx\d+)\W"
DRM_MODE_TYPE_PREFERRED = 8
FIRST_OF_EDID = "first_of_edid"
# With fewer figures a block is something else, such as a bus with its clock-frequency.
FEWEST_FIGURES = 4


class Reading(NamedTuple):
    form: str
    timing: Timing
    size_mm: tuple[int, int] | None
    links: int
    mapping: str
    is_split: bool


def without_marks(text: str) -> str:
    """Takes off what mail, forums, patches and logs add, and drops a patch's old lines."""
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]),
                  read_edid.COLOUR.sub("", text))
    text = unicodedata.normalize("NFKC", text).lower().translate(
        {**dict.fromkeys(map(ord, "‐‑‒–—−"), "-"), **dict.fromkeys(map(ord, "“”„"), '"'),
         ord("×"): "x", 0xfeff: None, 0x200b: None})
    lines = [re.sub(r"^(?:\s*>)+ ?|^\[ *\d+\.\d+\](?: \(\S\S\) \w+\(\w+\):)?", "",
                    re.sub(r"\s+", " ", line)) for line in text.splitlines() if line.strip()]
    if any(re.match(r"@@ |\+(?![hv]sync\b(?!-))", line) for line in lines):
        lines = [line.removeprefix("+") for line in lines if not re.match(r"-|@@ |\+\+\+", line)]
    return "\n".join(lines)


def without_comments(text: str) -> str:
    """An EDID's bytes beside its decoded text are passed over too."""
    text = re.sub(r"(?m)^ ?# ?define\b|(?:\b[0-9a-f]{2} ){15}[0-9a-f]{2}\b", "", text)
    return re.sub(r"(?m)/\*(?s:.*?)(?:\*/|\Z)|(?<!:)//.*|#(?!\d+ +\d+x\d).*|^ ?;.*"
                  r"|(?<=\d)[ \t]+;.*(?<![;}])$", " ", text)


def as_names(text: str) -> tuple[str, str]:
    """Returns the form's name too."""
    form = next((name for name, sign in SIGNS if re.search(sign, text)), "")
    for name, pattern, names in REWRITES:
        text, count = re.subn(pattern, names, text)
        form = form or (name if count else "")
    text = "".join(edid.replace(f"{NEXT_TIMING} detailed", f"{NEXT_TIMING} {FIRST_OF_EDID}", 1)
                   for edid in re.split(f"(?=manufacturer|{NEXT_TIMING} detailed 1 )", text))
    text = re.sub(r"\b([hv])(?:orizontal|ertical)?:\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)",
                  r"\1active=\2 \1syncstart=\3 \1syncend=\4 \1total=<\5> ", text)
    text = re.sub(rf"\{{\s*({TERM})\s*,\s*({TERM})\s*,\s*({TERM})\s*,?\s*\}}",
                  lambda cells: "<" + " ".join("".join(c.split()) for c in cells.groups()) + ">",
                  text)
    text = re.sub(r"khz2picos\s*\((\d+)\)", r"\1khz", text)
    text = re.sub(r"\b(\d+)(?: mm)? x (\d+) mm\b", r"widthmm=<\1> heightmm=<\2>", text)
    text = re.sub(r"resolution\W+(\d+) ?x ?(\d+)", r"hactive=\1 vactive=\2", text)
    text = re.sub(r"1 ?/ ?t| ?_\{(\w*)\}", lambda part: part[1] or "t", text)
    text = ROW.sub(name_row, as_rows(text))
    text = re.sub(r"\b(h|v)(?:orizontal|ertical)?[ _-]?(sync|front|back|active|total|blank)"
                  r"(?:[ _](?=porch|width|len))?", r"\1\2", text)
    return text, form or "names and numbers"


def split_blocks(text: str) -> list[str]:
    """At braces and sections. A block begins with what stands before its brace."""
    text = re.sub(r"(?:(?<![^\s;{])[\w-]+ ?: ?)?(?:(?<![^\s;:{])[\w@-]+\s*)?\{",
                  NEXT_TIMING + r"\g<0>", text)
    blocks = re.split(rf"[}}{NEXT_TIMING}]|\n\s*(?=\[\w+\]|mode +\")", text)
    return [block for block in blocks if not re.search(r"lcd_used\s*=\s*<?(0x)?0+\b", block)]


def is_preferred(block: str, text: str) -> bool:
    if native := re.search(r"native-mode\s*=\s*<\s*(&?)(\w+)", text):
        return bool(re.search(rf"\b{native[2]}\s*:" if native[1] else
                              rf"phandle\s*=\s*<\s*{native[2]}\s*>", block))
    kind = re.search(r"type=(0x\w+)", block)
    return bool(re.search(r"preferred(?! (timing|mode|refresh|video))|khz \w*p\)", block)
                or kind and int(kind[1], 16) & DRM_MODE_TYPE_PREFERRED)


def choose_block(blocks: list[str], text: str) -> tuple[str, dict[str, int]]:
    found = [(block, read_figures(block)) for block in blocks if re.search(ACTIVE_WIDTH, block)]
    full = [pair for pair in found if len(pair[1]) >= FEWEST_FIGURES]
    if not full:
        partial = [pair for pair in found if pair[1].keys() & {"hactive", "vactive", "htotal"}]
        if not partial and re.search(SIZE_AND_RATE, text):
            raise Refused("it holds no timing: a size and a rate leave the clock and the blanking "
                          "to a formula for monitors. The panel's own are in its datasheet's "
                          "timing table, and in its EDID; --model LABEL says where to find that")
        if not partial:
            raise Refused("there is no timing in it. That takes a pixel clock, and for each axis "
                          "the active size with the porches and the sync, or with the total, as in "
                          "'clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790'")
        return max(partial, key=lambda pair: len(pair[1]))

    full = ([pair for pair in full if is_preferred(pair[0], text)]
            or [pair for pair in full if FIRST_OF_EDID in pair[0]] or full)
    timings = {read_block(block, dict(figures))[0]: None for block, figures in full}
    if len(timings) > 1:
        raise Refused(f"it has {len(timings)} timings ("
                      + ", ".join(f"{t.h.active}x{t.v.active} at {t.refresh_hz:.1f} Hz"
                                  for t in list(timings)[:4])
                      + "), and no native-mode or 'preferred' that chooses one: "
                      "keep only the panel's")
    return full[0]


def value_of(name: str, text: str) -> str:
    """Numbers in decimal. Nothing if the text gives the name several values."""
    found = {str(int(word, 16)) if re.fullmatch(r"0x[0-9a-f]{1,8}", word) else word
             for word in re.findall(rf'(?<![\w-])(?<!fsl,){name}\s*[=:][\s<"]*([\w-]+)', text)}
    return str(found.pop()) if len(found) == 1 else ""


def stated(forms: Mapping[str, Mapping[str, str]], text: str) -> str:
    """The first form outranks the others."""
    return next(filter(None, (meanings.get(" ".join(value_of(name, text) for name in names.split()))
                              for names, meanings in forms.items())), "")


def read(original: str) -> Reading:
    text, form = as_names(without_comments(without_marks(original)))
    blocks = split_blocks(text)
    block, figures = choose_block(blocks, text)
    timing, is_split = read_block(block, figures)

    in_use = "\n".join(blocks)
    sides = [str(figures.get(side) or value_of(f"{side}-mm", in_use))
             for side in ("width", "height")]
    has_size = all(re.fullmatch(r"[1-9]\d{0,3}", side) for side in sides)
    return Reading(form, timing, (int(sides[0]), int(sides[1])) if has_size else None,
                   int(stated(LINK_FORMS, in_use) or 0), stated(MAPPING_FORMS, in_use), is_split)
