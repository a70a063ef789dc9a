# SPDX-License-Identifier: GPL-2.0-only
"""What is known about the user's panel, from each way to name one.

The rules for an EDID repeat the driver's, in drivers/panel/identify.c.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from .. import Refused
from ..devicetree import fdt
from . import edid_text, interface, link_byte, model_number
from .delays import Delay
from .edid import Edid
from .mappings import DataMapping
from .model_number import ModelNumber
from .models import GENERIC_COMPATIBLE, Model, read_models
from .timing import StatedLimits, Timing, mhz
from .timing_text.reader import Reading, looks_like_a_mode, read_timing
from .voltage import NOTEBOOK_VOLTAGE, PanelVoltage, voltage_around

# In a longer text, such as a whole datasheet, other figures may be mistaken for the timing's.
LONG_TEXT_LINES = 100
# A binary file arrives here in hex, and a compiled device tree then starts like this.
DTB_MAGIC_HEX = fdt.MAGIC.hex()
# The datasheets of dual-link panels of these sizes often count only one link's half of a line.
DUAL_LINK_SIZES = ((1280, 1024), (1400, 1050), (1440, 900), (1600, 900), (1600, 1200), (1680, 945),
                   (1680, 1050), (1920, 1080), (1920, 1200), (2048, 1152), (2048, 1536))


@dataclass(frozen=True)
class Panel:
    """The user's panel. With no timing, the driver reads the panel's EEPROM at each boot."""

    model: Model | None = None
    timing: Timing | None = None
    size_mm: tuple[int, int] | None = None
    # These are None unless the datasheet, the EDID or the timing's text states them.
    stated_links: int | None = None
    stated_bits: int | None = None
    stated_mapping: DataMapping | None = None
    stated_clock_limits: StatedLimits = StatedLimits()
    stated_delays_ms: dict[Delay, int] = field(default_factory=dict)
    # This is the value of --vcc. No description states a voltage.
    stated_microvolts: int | None = None

    # The description came from at most one of these.
    edid: Edid | None = None
    reading: Reading | None = None
    # This is the value of an EDID's link byte that does not suit the timing.
    ignored_link_byte: int | None = None
    # The description was read by the rules of format 1. See connector/format_1.py.
    is_format_1: bool = False

    @property
    def compatible(self) -> str:
        return self.model.compatible if self.model else GENERIC_COMPATIBLE

    @property
    def voltage(self) -> PanelVoltage:
        if self.model:
            return self.model.voltage
        if self.stated_microvolts:
            return voltage_around(self.stated_microvolts)
        return NOTEBOOK_VOLTAGE

    @property
    def voltage_is_assumed(self) -> bool:
        return self.model is None and self.stated_microvolts is None

    @property
    def is_known_to_be_lvds(self) -> bool:
        """Whether the description shows the interface. Most do not."""
        if self.model:
            return True
        if self.edid:
            return any(map(interface.is_lvds, model_number.from_edid(self.edid)))
        # Only the description of an LVDS panel has a data mapping or a number of links.
        return bool(self.reading and (self.reading.mapping or self.reading.links))

    @property
    def mappings(self) -> tuple[DataMapping, ...]:
        """The mappings that the panel may accept, the most likely one first."""
        if self.stated_mapping:
            return (self.stated_mapping,)
        if self.stated_bits is None:
            return tuple(DataMapping)
        if self.stated_bits == 6:
            return (DataMapping.JEIDA_18, DataMapping.JEIDA_24)
        if self.model:
            return (DataMapping.VESA_24,)
        return (DataMapping.VESA_24, DataMapping.JEIDA_24)


def listed_panel(model: Model) -> Panel:
    return Panel(model, model.timing, stated_links=model.links, stated_bits=model.bits_per_colour)


def find_model_by_number(number: ModelNumber) -> Model | None:
    for model in read_models():
        if model_number.key_of(model.name) == number.key:
            return model
    return None


def check_number(typed: str, number: ModelNumber) -> None:
    """Refuse a --model that is no model number, or that of an eDP panel."""
    if len(number.key) < model_number.MIN_LENGTH:
        raise Refused(f"--model '{typed}' has no model number of at least "
                      f"{model_number.MIN_LENGTH} letters and digits.\nUse the whole number on the "
                      "panel's sticker, such as 'B156XW02 V.6'.")
    if interface.is_edp(number):
        raise Refused(interface.explain_edp(interface.why_number_is_edp(number)))


def explain_unlisted(typed: str, number: ModelNumber) -> str:
    """Return the start of the error for a model that is not listed. The caller adds the advice."""
    models = read_models()
    names = ", ".join(model.name.lower() for model in models)
    lines = [f"--model {typed} is not one of the listed models, which are {names}."]
    for model in models:
        if model_number.look_alike(model_number.key_of(model.name), number.key):
            lines.append(f"Do you mean --model {model.name.lower()}? If not, read on.")
    return "\n".join(lines)


def from_model(typed: str) -> Panel:
    """Return the listed model that was given to --model."""
    number = model_number.from_sticker(typed)
    model = find_model_by_number(number)
    if model is None:
        raise Refused(f"{explain_unlisted(typed, number)}\nAdd --edid with a directory of EDIDs "
                      "to search.")
    return listed_panel(model)


def read_timing_or_advise(source: str, text: str, as_format_1: bool) -> Reading:
    """Return the timing in a text. A refusal names the source, and any likely cause."""
    try:
        return read_timing(text, as_format_1)
    except Refused as error:
        message = f"{source}: {error}"

    without_spaces = "".join(text.lower().split())
    line_count = text.count("\n")
    if edid_text.HEADER.hex() in without_spaces:
        message += "\nThe text holds an EDID, so use --edid instead."
    elif without_spaces.startswith(DTB_MAGIC_HEX):
        message += ("\nThe file is a compiled device tree. Decompile it with dtc -I dtb, and use "
                    "only the timing's node.")
    elif line_count > LONG_TEXT_LINES:
        message += (f"\nThe text has {line_count} lines, and other figures in it may be mistaken "
                    "for the timing's. Use only the timing's table or node.")
    raise Refused(message)


def check_is_not_half_a_panel(source: str, timing: Timing) -> None:
    """Refuse a timing that seems to describe only one link of a dual-link panel."""
    h, v = timing.h, timing.v
    if (2 * h.active, v.active) not in DUAL_LINK_SIZES:
        return
    doubled = (f"clock={mhz(2 * timing.clock_hz)}MHz hactive={2 * h.active} htotal={2 * h.total} "
               f"vactive={v.active} vtotal={v.total}")
    raise Refused(f"{source}: {h.active}x{v.active} is one link's half of "
                  f"{2 * h.active}x{v.active}, which is how dual-link datasheets count.\n"
                  f"Double the clock and each horizontal figure: --timing '{doubled}'\n"
                  "If the panel really is that narrow, use --links 1.")


def from_timing(source: str, text: str, requested_links: int | None,
                as_format_1: bool = False) -> Panel:
    """Return the panel that a timing describes. The source is a file's name or an option."""
    reading = read_timing_or_advise(source, text, as_format_1)
    if requested_links != 1:
        check_is_not_half_a_panel(source, reading.timing)

    panel = Panel(timing=reading.timing, size_mm=reading.size_mm, stated_links=reading.links,
                  stated_clock_limits=reading.clock_limits, stated_delays_ms=reading.delays_ms,
                  reading=reading)
    if reading.mapping is DataMapping.JEIDA_18:
        # This only says that the panel has 6 bits per colour, so jeida-24 would suit it too.
        return replace(panel, stated_bits=6)
    return replace(panel, stated_mapping=reading.mapping)


def from_modeline(line: str, requested_links: int | None, as_format_1: bool = False) -> Panel:
    if not looks_like_a_mode(line):
        raise Refused(f"--modeline '{line}' is not a clock in MHz followed by eight numbers.\n"
                      "Use a line such as '69.3 1366 1382 1416 1466 768 770 776 788 -hsync "
                      "-vsync'.")
    return from_timing("--modeline", line, requested_links, as_format_1)


def check_is_lvds(source: str, edid: Edid) -> None:
    """Refuse the EDID of a display that has another interface than LVDS."""
    if edid.is_analog:
        raise Refused(f"{source} is the EDID of {edid.identity}, whose input is analog and not "
                      "LVDS.\nUse the EDID of the LVDS panel.")
    reason = interface.why_edid_is_edp(edid)
    if reason:
        raise Refused(f"{source}: {interface.explain_edp(reason)}")


def find_model_by_code(edid: Edid) -> Model | None:
    for model in read_models():
        if edid.vendor == "CMO" and edid.product_code in model.product_codes:
            return model
    return None


def with_link_byte(panel: Panel, edid: Edid, timing: Timing) -> Panel:
    """Return the panel with the number of links that its EDID states, if that is believable."""
    links = link_byte.read(edid.data)
    if links is None:
        return panel
    if link_byte.is_plausible(links, timing):
        return replace(panel, stated_links=links)
    return replace(panel, ignored_link_byte=links)


def from_edid(source: str, hex_text: str) -> Panel:
    """Return the panel that an EDID describes. The EDID is in hex, as it is saved."""
    digits = "".join(digit for digit in hex_text if digit in "0123456789abcdef")
    data = edid_text.to_bytes(digits)
    damage = edid_text.damage(data)
    if damage:
        raise Refused(f"{source} is a damaged EDID: {damage}.\nUse --edid with a complete copy.")

    edid = Edid(data)
    check_is_lvds(source, edid)
    detailed = edid.first_detailed_timing()
    if detailed is None:
        raise Refused(f"{source} has no detailed timing.\nDescribe the panel with --timing.")
    timing = detailed.timing()

    model = find_model_by_code(edid)
    if model is None:
        panel = Panel(timing=timing, size_mm=edid.size_mm(detailed),
                      stated_bits=edid.bits_per_colour, edid=edid)
        return with_link_byte(panel, edid, timing)
    if (timing.h.active, timing.v.active) != (model.timing.h.active, model.timing.v.active):
        raise Refused(f"{source} has the product code of the {model.name}, but not its size.\n"
                      "Describe the panel with --timing.")
    return replace(listed_panel(model), edid=edid)
