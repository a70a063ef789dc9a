# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the board, the connector and the devices before it."""

from __future__ import annotations

import re

from ..connector.add_bridge import AddedBridge
from ..connector.find import Candidate, find_candidates
from ..connector.needed_drivers import find_needed_drivers
from ..connector.plan import Plan
from ..devicetree.tree import Tree
from ..hosts.base import MAY_STAY_DARK
from ..hosts.drivers import FIXED_REGULATOR
from ..report import Report

# A property's value is shown as text if it is one printable word or sentence.
TEXT_VALUE = re.compile(rb"[a-z][ -~]*\0")
# A lost property with a name like this switched something on.
WIRE_PROPERTY = re.compile(r"-(supply|gpios?)$")


def board_title(plan: Plan) -> str:
    board, original = plan.work.board, plan.work.original
    if plan.place.is_added and board.is_listed:
        return f"{board.name}: {board.title}"
    return original.string("/", "model") or original.string("/", "compatible")


def explain_replaced(report: Report, plan: Plan, old: Candidate) -> None:
    place = plan.place
    report.choose("replaces", old.describe(plan.work.original))
    report.keep("output", f"{place.output} ({place.host.name})")
    if not old.shows_lvds:
        report.assume(f"The signal of {place.output} reaches the connector as LVDS.")


def explain_added_bridge(report: Report, plan: Plan, bridge: AddedBridge) -> None:
    chip = "SN65DSI84" if plan.video.links.count == 2 else "SN65DSI83"
    report.wire("bridge", f"{chip} on {bridge.lanes} lanes of DSI{bridge.dsi_port}, at "
                f"{bridge.address:#x} on {bridge.bus.name}; EN and I2C need 1.8 V level shifters")
    if plan.video.links.count == 2:
        report.assume("The bridge is an SN65DSI84. An SN65DSI83 cannot drive a dual-link panel.")
    if plan.request.lanes is None and plan.work.board.dsi_lanes != 2:
        report.assume(f"{bridge.lanes} DSI lanes are wired to the bridge. If not, use --lanes.")
    if plan.request.bridge_address is None:
        report.assume("The bridge's ADDR pin is high. If not, use --bridge-address 0x2c.")


def explain_added_output(report: Report, plan: Plan) -> None:
    place = plan.place
    facts = []
    if place.host.has_numbered_outputs and plan.video.links.count == 2:
        facts.append("LVDS0 and LVDS1")
    elif place.host.has_numbered_outputs:
        facts.append(f"LVDS{plan.request.lvds or 0}")
    if not plan.work.board.is_listed:
        facts.append(f"a new connector on {place.output} ({place.host.name})")
        report.assume("The board has a connector for this output. The device tree only shows that "
                      "the SoC has the output, so check the board's schematic.")
    if facts:
        report.wire("output", ", ".join(facts))


def explain_added(report: Report, plan: Plan) -> None:
    explain_added_output(report, plan)
    if plan.connection.added_bridge:
        explain_added_bridge(report, plan, plan.connection.added_bridge)

    report.note(*plan.work.board.caveats)
    for other in find_candidates(plan.work.original):
        if other.is_enabled and not other.host.is_lvds:
            report.note(f"If your panel is on the connector of {other.node}, behind a serialiser, "
                        f"use --replace {other.node}.")


def explain_connection(report: Report, plan: Plan) -> None:
    """Add which connector the panel is on, and what its host cannot do."""
    host = plan.place.host
    for note in plan.video.driver_notes:
        if note.startswith(MAY_STAY_DARK):
            report.warn(note)
        else:
            report.note(note)
    if host.starts_signal_before_vcc:
        report.note("This output starts its signal before Vcc is on, and ends it after Vcc is "
                    "off. The panel's datasheet forbids that (t2 and t3), and no panel driver can "
                    "prevent it.")
    report.note(*host.caveats)

    if plan.connection.replaced:
        explain_replaced(report, plan, plan.connection.replaced)
    else:
        explain_added(report, plan)
    for node in plan.connection.displaced:
        report.note(f"{node} used this output before, and is turned off.")
    for node in plan.connection.cut_off:
        report.note(f"{node} gets no picture now, because an overlay has taken its input.")


def explain_lost_properties(report: Report, lost: list[str]) -> None:
    if lost:
        report.note("These properties of the old panel are removed, because the driver does not "
                    f"use them: {', '.join(lost)}.")
    wires = [name for name in lost if WIRE_PROPERTY.search(name)]
    if wires:
        report.note(f"Nothing drives {' or '.join(wires)} now. If the connector needs that, the "
                    "screen stays dark.")


def property_with_value(tree: Tree, node: str, name: str) -> str:
    """Return a property as the report shows it, such as "bus-width (18)"."""
    if TEXT_VALUE.fullmatch(tree.nodes[node][name]):
        value = tree.string(node, name)
    else:
        value = " ".join(map(str, tree.cells(node, name)))
    return f"{name} ({value})" if value else name


def explain_feed(report: Report, plan: Plan) -> None:
    """Add what was turned on and off so that the picture reaches the panel."""
    feed = plan.feed
    if feed.enabled_nodes:
        report.choose("enabled", ", ".join(feed.enabled_nodes))
    if feed.pads.group_was_added:
        report.wire("pads", f"{feed.pads.pads} carry the picture")
    if feed.pads.lacks_group:
        report.assume(f"The pads that carry the picture to {plan.place.panel} are set up "
                      "elsewhere, because the output has no pin group (pinctrl-0). If they are "
                      "not, the screen stays dark. Write the group in an overlay, and use --with.")
    for node in feed.unchecked_sources:
        report.assume(f"{node} can make the panel's mode. It has a limit, which can only be "
                      "checked if you describe the panel with --model, --edid or --timing.")

    for rival in feed.rivals:
        report.note(f"{rival.node} is turned off, because {rival.reason}.")
    for output in feed.sharing_the_source:
        report.note(f"The panel shares a port of the display controller with {output}, because "
                    "none is free. The two cannot have different modes at the same time.")


def explain_drivers(report: Report, plan: Plan) -> None:
    # Nearly every kernel has the driver of a fixed regulator.
    options = [needed.driver.option for needed in find_needed_drivers(plan)
               if needed.driver is not FIXED_REGULATOR]
    if options:
        report.note(f"The kernel needs {', '.join(options)}.")


def explain_pipeline(report: Report, plan: Plan) -> None:
    """Add what was changed, and what was left alone, in the devices before the panel."""
    upstream = plan.upstream
    report.note(*plan.host_notes)
    for route in upstream.disabled_logo_routes:
        report.note(f"{route} is turned off, so there is no boot logo. With it, this kernel would "
                    "treat the panel as a simple-panel, and crash.")

    for node, names in upstream.changed.items():
        for name in names:
            report.note(f"The {name} of {node} is set for {plan.video.mapping.mapping}.")
    for node, names in upstream.doubtful.items():
        if names:
            settings = ", ".join(property_with_value(plan.tree, node, name) for name in names)
            report.assume(f"On the way to the panel, {node} keeps its {settings}, and that suits "
                          "the new panel too.")
