# SPDX-License-Identifier: GPL-2.0-only
"""What is known of a panel, from each way to name one. The rules are the driver's."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import read_edid

from .. import Refused
from . import labels, link_byte, text
from .forms import MODELINE, SIZE_AND_RATE
from .mappings import MAPPINGS
from .models import Model, read_models
from .timing import Timing, describe, from_descriptor, mhz

LONG_TEXT_LINES = 100
NOTEBOOK_MICROVOLTS = [3_000_000, 3_300_000, 3_600_000]
# The sizes of two-link panels, whose datasheets count one link's half of a line.
TWO_LINK_SIZES = ((1280, 1024), (1400, 1050), (1440, 900), (1600, 900), (1600, 1200), (1680, 945),
                  (1680, 1050), (1920, 1080), (1920, 1200), (2048, 1152), (2048, 1536))


def volts(low: int, high: int = 0) -> str:
    return f"{low / 1e6:g}" + (f" to {high / 1e6:g}" if high > low else "") + " V"


@dataclass
class Panel:
    """With neither a model nor a timing, the driver is to read the EDID over DDC."""
    title: str
    model: Model | None = None
    timing: Timing | None = None
    size_mm: tuple[int, int] | None = None
    stated_links: int = 0
    stated_bits: int = 0
    stated_mapping: str = ""
    details: list[tuple[str, str]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.model.name if self.model else "lvds-panel"

    @property
    def mappings(self) -> tuple[str, ...]:
        """Those that it may take, the likeliest first."""
        if self.stated_mapping:
            return (self.stated_mapping,)
        if self.stated_bits > 6:
            return ("vesa-24",) if self.model else ("vesa-24", "jeida-24")
        return ("jeida-18", "jeida-24") if self.stated_bits else MAPPINGS

    @property
    def microvolts(self) -> list[int]:
        """Least, typical and most."""
        return self.model.microvolts if self.model else NOTEBOOK_MICROVOLTS

    @property
    def voltage_warning(self) -> str:
        vcc = volts(self.microvolts[1])
        claim = (f"The board gives the panel {vcc}, as its datasheet asks." if self.model else
                 f"The panel takes {vcc}, and the board gives it that. No EDID or timing states "
                 "a voltage: check the panel's datasheet.")
        return f"{claim} Measure it before you plug the panel in."


def listed(model: Model, title: str) -> Panel:
    return Panel(title, model, model.timing, stated_links=model.links, stated_bits=model.bits)


def from_model(name: str) -> Panel:
    models, label = read_models(), labels.from_sticker(name)
    for model in models:
        if label == model.name:
            return listed(model, f"{model.name}, a listed model")
    offer = "".join(f" Do you mean --model {model.name.lower()}? If not:" for model in models
                    if labels.as_seen(model.name) == labels.as_seen(label))
    raise Refused(labels.why_edp(label) or f"--model {name} is not one of "
                  f"{', '.join(model.name.lower() for model in models)}.{offer}\n"
                  + labels.how_to_find(label))


def from_timing(source: str, written: str, links: int) -> Panel:
    source = source or "--timing"
    try:
        reading = text.read(written)
    except Refused as error:
        is_edid = read_edid.HEADER.hex() in "".join(written.lower().split())
        lines = written.count("\n")
        advice = (". It holds an EDID: give --edid" if is_edid else
                  f". It has {lines} lines, whose other figures may pass for a timing's: give the "
                  "timing's table or node alone" if lines > LONG_TEXT_LINES else "")
        raise Refused(f"{source}: {error}{advice}") from None

    timing = reading.timing
    h, v = timing.h, timing.v
    if (2 * h.active, v.active) in TWO_LINK_SIZES and links != 1:
        raise Refused(f"{source}: {h.active}x{v.active} is one link's half of {2 * h.active}x"
                      f"{v.active}, as two-link datasheets count. Double the clock and each "
                      f"horizontal figure: 'clock={mhz(2 * timing.clock_hz)}MHz hactive="
                      f"{2 * h.active} htotal={2 * h.total} vactive={v.active} vtotal={v.total}'. "
                      "If the panel really is that size, give --links 1")
    # Six bits leave the host a choice, since jeida-24 has the same first three lanes.
    bits, mapping = (6, "") if reading.mapping == "jeida-18" else (0, reading.mapping)
    return Panel(f"not a listed model: its timing is read as {reading.form}", None, timing,
                 reading.size_mm, reading.links, bits, mapping, [("timing", describe(timing))],
                 ["The panel follows DE alone, as notebook panels do, so the split of its blanking "
                  "into porches and syncs does not matter."] * reading.is_split)


def from_modeline(line: str, links: int) -> Panel:
    if not re.search(f"{MODELINE}|{SIZE_AND_RATE}", line.lower()):
        raise Refused(f"--modeline '{line}' needs a clock in MHz and eight numbers, such as "
                      "'69.3 1366 1382 1416 1466 768 770 776 788 -hsync -vsync'")
    return from_timing("--modeline", line, links)


def size_in(edid: bytes, descriptor: bytes, timing: Timing) -> tuple[int, int]:
    """Some timings give centimetres, an aspect ratio, or a shape that the pixels do not have."""
    def is_skewed(width: int, height: int) -> bool:
        across, down = width * timing.v.active, height * timing.h.active
        return 3 * max(across, down) > 4 * min(across, down)

    width = descriptor[12] | descriptor[14] >> 4 << 8
    height = descriptor[13] | (descriptor[14] & 15) << 8
    if edid[21] and edid[22] and (width < edid[21] * 5 or height < edid[22] * 5
                                  or is_skewed(width, height) and not is_skewed(*edid[21:23])):
        return edid[21] * 10, edid[22] * 10
    return width, height


def from_edid(path: str, digits: str) -> Panel:
    edid = read_edid.to_bytes("".join(re.findall("[0-9a-f]", digits)))
    if reason := read_edid.damage(edid):
        raise Refused(f"{path} is a damaged EDID: {reason}")
    texts = labels.in_edid(edid)
    for reason in filter(None, map(labels.why_edp, texts)):
        raise Refused(f"{path}: {reason}")
    panel = from_bytes(path, edid)
    panel.details.append(("label", f"{', '.join(texts)}: hold that against the panel's sticker"
                          if texts else "the EDID carries none"))
    return panel


def from_bytes(path: str, edid: bytes) -> Panel:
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
        raise Refused(f"{path} has no detailed timing: give --timing")
    timing = from_descriptor(descriptors[0])

    for model in read_models():
        if vendor == "CMO" and code in model.product_codes:
            if (timing.h.active, timing.v.active) != (model.timing.h.active, model.timing.v.active):
                raise Refused(f"{path} has the {model.name}'s product code but not its size: "
                              "give --timing")
            return listed(model, f"{model.name}, a listed model, by the EDID's code {identity}")

    depth = interface >> 4 & 7
    panel = Panel(f"{identity}, not a listed model: its timing is the EDID's", None, timing,
                  size_in(edid, descriptors[0], timing),
                  stated_bits=4 + 2 * depth if 0 < depth < 7 else 0)

    stated_links = link_byte.read(edid)
    if stated_links and link_byte.is_plausible(stated_links, timing):
        panel.stated_links = stated_links
    elif stated_links:
        panel.details.append(("EDID", f"its link byte is {stated_links}, which is unlikely for "
                              "this timing and is not used"))
    return panel
