# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the user's panel."""

from __future__ import annotations

import shlex

from ..panel import interface
from ..panel.description import Panel
from ..panel.edid import Edid
from ..panel.search import Found, Version
from ..panel.timing import Timing, describe
from ..panel.timing_text.reader import Reading
from ..report import Report, unbroken


def title_of(panel: Panel) -> str:
    if panel.model and panel.edid:
        return f"{panel.model.name}, a listed model, by the EDID's code {panel.edid.identity}"
    if panel.model:
        return f"{panel.model.name}, a listed model"
    if panel.edid:
        return f"{panel.edid.identity}, not a listed model; its timing is the EDID's"
    if panel.reading:
        return f"not a listed model; its timing was read as {panel.reading.form}"
    return "whichever panel its EEPROM describes; the driver reads that at each boot"


def explain_model_number(report: Report, edid: Edid) -> None:
    numbers = ", ".join(edid.model_numbers())
    if numbers:
        report.choose("model", f"{numbers}; check that this matches the sticker on the panel")
    else:
        report.choose("model", "the EDID has no model number")


def explain_interface(report: Report, panel: Panel) -> None:
    if panel.is_known_to_be_lvds:
        return
    if panel.edid and panel.edid.hints_at_displayport:
        doubt = ("Its EDID has a sign of eDP, which only a few LVDS panels have. "
                 + interface.HOW_TO_TELL)
    else:
        doubt = "Nothing in its description shows that, so check its connector."
    report.assume(f"The panel is LVDS, and not eDP. {doubt}")


def quoted_path(version: Version) -> str:
    return unbroken(shlex.quote(version.path))


def count_files(count: int) -> str:
    return "1 file" if count == 1 else f"{count} files"


def explain_other_timings(report: Report, found: Found) -> None:
    if not found.others:
        return
    count = found.chosen.file_count
    which = "the commonest" if count > found.others[0].file_count else "one of the commonest"
    report.assume(f"The panel has {which} of the {len(found.others) + 1} timings that were found "
                  f"for it ({count_files(count)}). If the picture is wrong, leave out --model, and "
                  "use --edid with the file of another timing.")
    for other in found.others:
        report.assume(f"Another timing is {other.mode} ({count_files(other.file_count)}), as in "
                      f"{quoted_path(other)}")


def explain_search(report: Report, found: Found) -> None:
    chosen = found.chosen
    report.choose("file", quoted_path(chosen))
    if len(chosen.number.key) < len(found.wanted.key) and not chosen.number.dell_family:
        report.assume(f"The EDID of {chosen.number} suits your {found.wanted}. This maker's EDIDs "
                      "leave out the end of the model number.")
    explain_other_timings(report, found)
    if found.unreadable_count:
        report.note("The search skipped the files and directories that cannot be read: "
                    f"{found.unreadable_count} in all.")


def explain_panel(report: Report, panel: Panel) -> None:
    report.choose("panel", title_of(panel))
    explain_interface(report, panel)
    if panel.ignored_link_byte:
        report.choose("EDID", f"its link byte is {panel.ignored_link_byte}, which is unlikely "
                      "for this timing and is not used")
    if panel.edid:
        explain_model_number(report, panel.edid)


def explain_timing(report: Report, reading: Reading, written: Timing) -> None:
    """Add the timing that was read from a text, with the porches that are really written."""
    read = reading.timing
    report.choose("timing", describe(written._replace(clock_hz=read.clock_hz)))
    if reading.blanking_was_split:
        report.assume("The timing has no porches, so its blanking was split in the usual way. "
                      "That does not matter if the panel only follows the data enable signal "
                      "(DE), as notebook panels do.")
    if (read.h, read.v) != (written.h, written.v):
        report.note("This output cannot send the usual split of the blanking, so the porches are "
                    "fitted to its limits. The totals are unchanged.")
