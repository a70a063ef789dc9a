# SPDX-License-Identifier: GPL-2.0-only
"""What is known of a panel, from each way to name one. The rules are the driver's."""

from __future__ import annotations

from dataclasses import dataclass

import read_edid

from . import Refused
from .models import Model, read_models
from .timing import Timing, from_descriptor

TWO_LINKS_WIDTH = 1400


@dataclass
class Panel:
    """With neither a model nor a timing, the driver is to read the EDID over DDC."""
    title: str
    model: Model | None = None
    timing: Timing | None = None
    size_mm: tuple[int, int] | None = None
    stated_links: int = 0
    stated_bits: int = 0

    @property
    def links_by_width(self) -> int:
        return 2 if self.timing and self.timing.h.active >= TWO_LINKS_WIDTH else 1


def listed(model: Model, title: str) -> Panel:
    return Panel(title, model, model.timing, stated_links=model.links, stated_bits=model.bits)


def from_model(name: str) -> Panel:
    models = read_models()
    for model in models:
        if name.upper().replace("CMO,", "") == model.name:
            return listed(model, f"{model.name}, a listed model")
    raise Refused(f"--model {name} is not one of {', '.join(m.name.lower() for m in models)}; "
                  "for any other panel give --edid, --modeline or --ddc")


def links_in(edid: bytes) -> int:
    if edid[108:112] in (b"\0\0\0\xfe", bytes(4)) and edid[122] <= 1 and edid[123:126] == b"\n  ":
        return {1: 1, 2: 2}.get(edid[121] & 0x0b, 0)
    return 0


def size_in(edid: bytes, descriptor: bytes) -> tuple[int, int]:
    width = descriptor[12] | descriptor[14] >> 4 << 8
    height = descriptor[13] | (descriptor[14] & 15) << 8
    # Some timings give centimetres, or an aspect ratio.
    if edid[21] and edid[22] and (width < edid[21] * 5 or height < edid[22] * 5):
        return edid[21] * 10, edid[22] * 10
    return width, height


def from_edid(path: str) -> Panel:
    try:
        edid = read_edid.read(path)
    except read_edid.NotAnEdid as error:
        raise Refused(f"{path} {error}") from None

    vendor = "".join(chr(64 + (edid[8] << 8 | edid[9]) // 32 ** at % 32) for at in (2, 1, 0))
    code = edid[10] | edid[11] << 8
    identity = f"{vendor} 0x{code:04x}"
    # Before EDID 1.4, only the top bit means anything.
    interface = edid[20] if edid[19] >= 4 else edid[20] & 0x80
    if not interface & 0x80 or interface & 15 == 5:
        raise Refused(f"{path} is the EDID of {identity}, whose input is "
                      f"{'DisplayPort' if interface & 0x80 else 'analog'} and not LVDS")

    descriptors = [edid[at:at + 18] for at in range(54, 126, 18) if any(edid[at:at + 2])]
    if not descriptors:
        raise Refused(f"{path} has no detailed timing: give --modeline")
    timing = from_descriptor(descriptors[0])

    for model in read_models():
        if vendor == "CMO" and code in model.product_codes:
            if (timing.h.active, timing.v.active) != (model.timing.h.active, model.timing.v.active):
                raise Refused(f"{path} has the {model.name}'s product code but not its size: "
                              "give --modeline")
            return listed(model, f"{model.name}, a listed model, by the EDID's code {identity}")

    depth = interface >> 4 & 7
    return Panel(f"{identity}, not a listed model: its timing is the EDID's", None, timing,
                 size_in(edid, descriptors[0]), links_in(edid),
                 4 + 2 * depth if 0 < depth < 7 else 0)
