# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the signal: links, mapping, size and clock."""

from __future__ import annotations

from ..connector.plan import Plan
from ..decisions.clock import ClockChoice, ClockReason, mhz_list
from ..decisions.mapping import MappingReason
from ..hosts.base import Host
from ..panel.mappings import DataMapping
from ..panel.timing import mhz
from ..report import Report

MAPPING_REASONS = {
    MappingReason.COMMAND_LINE: "as given",
    MappingReason.DESCRIPTION: "as the panel's description states",
    MappingReason.SAME_AS_OLD_PANEL: "as for the old panel, which has the same timing",
    MappingReason.ONLY_ONE_POSSIBLE: "the only one that this output can send",
    MappingReason.COLOUR_DEPTH: "for the panel's {bits} bits per colour",
    MappingReason.MOST_COMMON: "like most notebook panels",
}
CLOCK_REASONS = {
    ClockReason.COMMAND_LINE: "as given",
    ClockReason.NEAREST_TO_COMMAND_LINE: "the nearest that the output can make to {given} MHz",
    ClockReason.PANELS_OWN: "the panel's own clock",
    ClockReason.BEST_FOR_PANEL: "the output's best for the panel's {own} MHz",
}


def explain_links(report: Report, plan: Plan) -> None:
    links = plan.video.links
    text = str(links)
    if plan.request.swap_links:
        text += "; the two links are swapped"
    report.choose("links", text)

    if links.is_guess and plan.place.host.max_links == 1:
        report.assume("The panel is single-link. If its connector has two clock pairs, it is "
                      "dual-link, and this output cannot drive it.")
    elif links.is_guess:
        report.assume(f"The panel is {links.name}. {links.how_to_correct()}")
    if plan.video.links_were_changed and links.count == 2:
        report.note("The output is changed to dual-link. The board's connector must have the "
                    "wires of both links.")
    elif plan.video.links_were_changed:
        report.note("The output is changed to single-link, and uses the first of its two links.")


def advice_for_wrong_colours(alternative: DataMapping, host: Host) -> str:
    if alternative not in host.mappings:
        return f"the panel needs {alternative}, which this output cannot send"
    if host.mapping_is_wired:
        return f"the panel needs {alternative}, for which the serialiser has to be rewired"
    return f"use --mapping {alternative}"


def explain_mapping(report: Report, plan: Plan) -> None:
    choice, host = plan.video.mapping, plan.place.host
    old_mapping = plan.video.old_panel.mapping if plan.video.old_panel else None
    reason = MAPPING_REASONS[choice.reason].format(bits=plan.panel.stated_bits)
    report.choose("mapping", f"{choice.mapping}, {reason}")

    if choice.alternative:
        claim = f"The panel's mapping is {choice.mapping}"
        if old_mapping and old_mapping != choice.mapping:
            claim += f", although the device tree has {old_mapping} for the old panel"
        advice = advice_for_wrong_colours(choice.alternative, host)
        report.assume(f"{claim}. If the colours are wrong, {advice}.")
    if host.driver_is_unknown:
        report.assume(f"{host.name} sends the mapping and the links that the panel's node asks "
                      "for. cmo-overlay does not know its driver.")
    if host.mapping_is_wired and old_mapping and old_mapping.bit_order != choice.mapping.bit_order:
        report.assume(f"You have rewired the serialiser for {choice.mapping}. The device tree "
                      f"says that it sends {old_mapping}.")


def explain_panel_options(report: Report, plan: Plan) -> None:
    if plan.video.size_mm and plan.place.host.panel_may_have_size:
        width, height = plan.video.size_mm
        source = "as given" if plan.request.size else "as the panel's description states"
        report.choose("size", f"{width}x{height} mm, {source}")
    elif plan.video.size_mm:
        report.note("The panel's size is left out. With a size, the kernel's panel-lvds driver "
                    "could bind to the panel instead of panel-cmo.")
    if plan.request.pclk_sample:
        report.choose("edge", f"the serialiser samples on the {plan.request.pclk_sample} edge")
    if plan.request.rotation is not None:
        report.choose("rotation", f"{plan.request.rotation} degrees; the desktop or the console "
                      "turns the picture")


def explain_clock_deviation(report: Report, clock: ClockChoice) -> None:
    """Warn that an unlisted panel gets another clock than its own."""
    text = (f"The panel has to accept {mhz(clock.clock_hz)} MHz instead of its own "
            f"{mhz(clock.own_timing.clock_hz)} MHz. Check the limits in its datasheet.")
    if clock.other_clocks_hz and clock.reason is ClockReason.BEST_FOR_PANEL:
        text += f" --clock can also be {mhz_list(clock.other_clocks_hz)}."
    if clock.clock_hz > clock.own_timing.clock_hz:
        report.warn(text)
    else:
        report.assume(text)


def explain_mode(report: Report, plan: Plan) -> None:
    clock, clocks_are_known = plan.video.clock, plan.video.host_clocks.are_known
    if not clocks_are_known:
        report.assume(f"{plan.place.host.name} makes the clock that it is asked for. Its clocks "
                      "are not known to cmo-overlay, but cmo-doctor measures what it sends.")
    if clock is None:
        report.choose("mode", "the EDID's, at a clock that the output can make; the driver "
                      "chooses it at boot")
        return

    own = clock.own_timing
    reason = CLOCK_REASONS[clock.reason].format(given=mhz(plan.request.clock or 0),
                                                own=mhz(own.clock_hz))
    text = (f"{own.h.active}x{own.v.active} at {clock.refresh_hz:.1f} Hz; "
            f"{mhz(clock.clock_hz)} MHz, {reason}")
    if not clocks_are_known:
        text += "; this clock is asked for, and only assumed to be sent"
    report.choose("mode", text)

    report.note(*plan.video.timing_notes)
    limits = plan.panel.stated_clock_limits
    if limits.exist:
        report.choose("limits", f"{limits}, as the panel's description states")
    is_slower = clock.clock_hz < own.clock_hz
    has_limit_on_that_side = limits.min_hz if is_slower else limits.max_hz
    if plan.panel.model is None and clock.is_far_from_own and not has_limit_on_that_side:
        explain_clock_deviation(report, clock)


def explain_video(report: Report, plan: Plan) -> None:
    for flag in plan.inheritance.replaced_flags:
        report.note(f"{flag.port} now has {flag.new_flag} instead of {flag.old_flag}, because a "
                    "notebook panel takes alternate pixels on its links, and not halves.")
    explain_links(report, plan)
    explain_mapping(report, plan)
    explain_panel_options(report, plan)
    explain_mode(report, plan)
