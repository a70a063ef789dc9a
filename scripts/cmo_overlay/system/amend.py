# SPDX-License-Identifier: GPL-2.0-only
"""Combine the saved configuration with the options of a new command."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import fields, replace

from .. import Refused
from ..connector.steps import read_description
from ..panel.description import Panel
from ..request import PANEL_FIELDS, STANDARD_INPUT, UNSAVED_FIELDS, File, Request, flag_of
from .saved import options_of, value_as_text

# These options describe one panel, so they are dropped when another panel is named.
SIGNAL_DETAILS = ("links", "mapping", "clock", "size")
POWER_DETAILS = ("vcc", "signal_on_delay", "backlight_on_delay", "backlight_off_delay",
                 "vcc_off_time")
# With --ddc alone the panel is not known. These could harm another one, or need its timing.
DROPPED_FOR_EEPROM = ("clock", *POWER_DETAILS)


def with_saved_files(saved: Request, given: Request) -> Request:
    """Fill in each file that was named but no longer exists, if its contents are saved."""
    known = {option.file.name: option.file for option in options_of(saved) if option.file_lines}

    def filled_in(file: File) -> File:
        if file.text or file.name in (None, STANDARD_INPUT) or os.path.exists(str(file.name)):
            return file
        return known.get(file.name, file)

    return replace(given, with_=tuple(map(filled_in, given.with_)),
                   edid=filled_in(given.edid) if given.edid else None,
                   timing=filled_in(given.timing) if given.timing else None)


def describes_a_panel(request: Request) -> bool:
    return any(getattr(request, name) for name in PANEL_FIELDS)


def read_panel(request: Request) -> Panel | None:
    """Return the panel that a request describes, or None if it describes none that can be read."""
    if not describes_a_panel(request):
        return None
    for as_format_1 in (False, True):
        with suppress(Refused):
            # With --links 1, a timing is never refused for being half of a dual-link panel's.
            return read_description(replace(request, links=1), as_format_1)
    return None


def is_same_panel(one: Panel | None, other: Panel | None) -> bool:
    """Return whether two descriptions are of the same panel, however they are written."""
    if one is None or other is None:
        return False
    if one.model or other.model:
        return one.model == other.model
    if one.edid and other.edid and one.edid.identity != other.edid.identity:
        return False

    # Different panels may share a timing. A figure that only one description has says nothing.
    figures = zip((one.size_mm, one.stated_bits, one.stated_mapping, one.stated_links),
                  (other.size_mm, other.stated_bits, other.stated_mapping, other.stated_links))
    if any(first and second and first != second for first, second in figures):
        return False
    if (one.stated_bits == 6 and other.stated_mapping
            or other.stated_bits == 6 and one.stated_mapping):
        return False
    return one.timing == other.timing


def dropped_fields(saved: Request, given: Request) -> list[str]:
    """Return the saved options that describe the saved panel, and do not suit the new one."""
    names: tuple[str, ...] = ()
    if describes_a_panel(given):
        if not is_same_panel(read_panel(saved), read_panel(given)):
            names = SIGNAL_DETAILS + POWER_DETAILS
    elif any(getattr(saved, name) for name in given.named.intersection(PANEL_FIELDS)):
        names = DROPPED_FOR_EEPROM
    return [name for name in names if name not in given.named and getattr(saved, name) is not None]


def describe_dropped(saved: Request, given: Request) -> list[str]:
    """Return a warning that lists the saved options which amend() drops, if there are any."""
    options = [f"{flag_of(name)} {value_as_text(saved, name)}"
               for name in dropped_fields(saved, with_saved_files(saved, given))]
    if not options:
        return []
    return [f"These saved options described the last panel, and are dropped: {' '.join(options)}. "
            "If they suit this panel too, give them again."]


def amend(saved: Request, given: Request) -> Request:
    """Return the saved configuration, changed by the options that were given."""
    given = with_saved_files(saved, given)
    kept = {request_field.name for request_field in fields(given)}
    kept -= {*given.named, *UNSAVED_FIELDS, *dropped_fields(saved, given)}
    if describes_a_panel(given):
        kept -= set(PANEL_FIELDS)
    else:
        kept.add("is_format_1")
    return replace(given, **{name: getattr(saved, name) for name in kept})
