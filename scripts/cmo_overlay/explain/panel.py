# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the user's panel."""

from __future__ import annotations

from ..panel.description import Panel
from ..panel.edid import Edid
from ..panel.timing import describe
from ..report import Report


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


def explain_panel(report: Report, panel: Panel) -> None:
    report.choose("panel", title_of(panel))
    if panel.ignored_link_byte:
        report.choose("EDID", f"its link byte is {panel.ignored_link_byte}, which is unlikely "
                      "for this timing and is not used")
    if panel.edid:
        explain_model_number(report, panel.edid)
    if panel.reading:
        report.choose("timing", describe(panel.reading.timing))
    if panel.reading and panel.reading.blanking_was_split:
        report.assume("The timing has no porches, so its blanking was split in the usual way. "
                      "That does not matter if the panel only follows the data enable signal "
                      "(DE), as notebook panels do.")
