# SPDX-License-Identifier: GPL-2.0-only
"""The steps that fit a panel to a board, in order. Every board takes the same steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..boards.board import Board
from ..boards.pin_names import PinNames
from ..boards.skeleton import make_skeleton
from ..decisions.delays import choose_delays
from ..decisions.links import choose_links
from ..decisions.supply import with_requested_voltage
from ..devicetree import overlay
from ..devicetree.edits import Edits
from ..devicetree.replay import replay
from ..devicetree.tree import Tree
from ..panel import description
from ..panel.description import Panel
from ..request import File, Request
from . import clashes, format_1, pipeline, vendor_flags
from .add import add_connector
from .backlight import wire_backlight
from .bridge import wire_bridge
from .corrections import VENDOR_DRIVER
from .ddc import wire_ddc
from .encoders import find_outputs
from .fex import plan_fex_wiring
from .output_pads import OutputPads, free_pads, set_up_output_pads
from .panel_node import rewrite_panel_node
from .plan import Connection, Feed, Inheritance, Plan, Wiring
from .rivals import disable_rivals
from .select import select_connector
from .source_limits import check_sources
from .supply import wire_supply
from .take_over import take_over
from .upstream import adapt_upstream
from .vcc_switch import wire_vcc_switch
from .video import Video, set_up_video
from .workspace import Placement, Workspace


def read_description(request: Request, as_format_1: bool) -> Panel:
    if request.model:
        return description.from_model(request.model)
    if request.edid:
        return description.from_edid(request.edid.name or "--edid", request.edid.text)
    if request.timing:
        source = request.timing.name or "--timing"
        return description.from_timing(source, request.timing.text, request.links, as_format_1)
    if request.modeline:
        return description.from_modeline(request.modeline, request.links, as_format_1)
    # With --ddc alone, nothing is known until the driver reads the EEPROM.
    return Panel()


def describe_panel(request: Request, as_format_1: bool = False) -> Panel:
    """Return the panel that the request names."""
    panel = replace(read_description(request, as_format_1), is_format_1=as_format_1)
    return with_requested_voltage(panel, request.vcc)


def open_workspace(board: Board, dtb: Tree | None, overlay_files: Sequence[File],
                   as_one_overlay: bool) -> Workspace:
    """Return a workspace with the board's DTB, into which the overlays from --with are merged."""
    original = dtb or make_skeleton(board)
    edits = Edits(original)
    for file in overlay_files:
        makers_overlay = overlay.load(file.name or "--with", file.text)
        original = overlay.merged(original, makers_overlay)
        if as_one_overlay:
            replay(edits, makers_overlay, original.symbols())
        else:
            edits = Edits(original)
    return Workspace(board, original, edits, PinNames(board, original), has_dtb=dtb is not None)


def connect(work: Workspace, request: Request, panel: Panel) -> Connection:
    """Take over the device tree's LVDS connector, or add one."""
    outputs = find_outputs(work)
    old = select_connector(work.original, work.board.is_listed or bool(outputs), request)
    if old:
        place = take_over(work, old, request.lvds)
        bridge = None
    else:
        added = add_connector(work, outputs, request, choose_links(request.links, panel, old=None))
        place = added.placement
        bridge = added.bridge
    displaced = pipeline.disable_displaced(work, place)
    return Connection(place, old, bridge, displaced, pipeline.find_cut_off(work.tree, place))


def inherit_wiring(work: Workspace, place: Placement, request: Request,
                   panel: Panel) -> Inheritance:
    """Restate the old panel's wiring in the properties that the driver reads."""
    new_supply = wire_supply(work, place.panel, request, panel)
    vendor_flags.check_has_no_unknown_flags(work.tree, place.panel)
    inverted_switch = vendor_flags.translate_power_invert(work, place.panel)
    replaced_flags = vendor_flags.translate_halves(work.edits, place.panel)
    return Inheritance(new_supply, inverted_switch, replaced_flags)


def apply_wiring_options(work: Workspace, place: Placement, request: Request,
                         panel: Panel) -> Wiring:
    fex = plan_fex_wiring(work, place, request, panel)
    vcc_switch = wire_vcc_switch(work, place, request, panel, fex)
    backlight = wire_backlight(work, place, request, panel, fex)
    bridge_enable = wire_bridge(work, place, request)
    ddc = wire_ddc(work, place.panel, request)
    return Wiring(vcc_switch, backlight, bridge_enable, ddc, fex)


def feed_panel(work: Workspace, place: Placement, panel: Panel, video: Video,
               wiring: Wiring) -> Feed:
    """Give the output an input, its PHY and its pads, and check that it can get the mode."""
    # This comes first, because a rival may free a port of the display controller.
    rivals = disable_rivals(work.edits, place)
    enabled_nodes = pipeline.enable_all(work.edits, place)
    sharing = pipeline.find_sharing_outputs(work.tree, place, enabled_nodes)

    links = video.links.count
    if panel.is_format_1:
        # These rules only set up the pads of a new connector, and check nothing. See format_1.py.
        pads = OutputPads()
        if place.is_added:
            pads = set_up_output_pads(work, place, links, needs_every_pad=True)
        return Feed(enabled_nodes, rivals, sharing, pads, unchecked_sources=[])

    if links == 2 and not work.original.has(place.output, VENDOR_DRIVER):
        place.host.check_second_link(work.tree, place.connector)
    pads = set_up_output_pads(work, place, links, place.is_added or video.links_were_changed)
    rivals += free_pads(work, place, pads, [wired.claim.pin for wired in wiring.pins()])
    return Feed(enabled_nodes, rivals, sharing, pads, check_sources(work.tree, place, video.timing))


def check_for_clashes(work: Workspace, connection: Connection, wiring: Wiring,
                      picture_pins: Sequence[str]) -> None:
    buses = wiring.buses()
    if connection.added_bridge:
        buses.insert(0, connection.added_bridge.bus)
    clashes.check_pins(work, connection.place, wiring.pins(), buses, picture_pins)

    if wiring.backlight.inverter_bus:
        clashes.check_inverter_bus(work, wiring.backlight.inverter_bus)
    clashes.check_new_i2c_devices(work)
    clashes.check_ddc_bus(work, connection.place.panel)


def take_steps(request: Request, work: Workspace, panel: Panel) -> Plan:
    delays = choose_delays(request.delays_ms, panel)
    connection = connect(work, request, panel)
    place = connection.place
    inheritance = inherit_wiring(work, place, request, panel)
    video = set_up_video(work, place, request, panel)
    lost_properties = rewrite_panel_node(work.edits, place, request, panel, video, delays)
    wiring = apply_wiring_options(work, place, request, panel)

    feed = feed_panel(work, place, panel, video, wiring)
    host_notes = place.host.adapt(work.edits, place.connector, video.signal)
    upstream = adapt_upstream(work.edits, place, video.mapping.mapping)
    check_for_clashes(work, connection, wiring, feed.pads.pins)

    return Plan(request, panel, work, connection, inheritance, video, delays, lost_properties,
                wiring, feed, host_notes, upstream)


def fit(request: Request, board: Board, dtb: Tree | None, as_one_overlay: bool = False) -> Plan:
    """Work out the device tree that has the panel. Raise Refused if the panel does not fit.

    Without a DTB, the result is only of use as an overlay. With as_one_overlay, that overlay
    also repeats the changes of the overlays from --with, so that it can be applied alone.
    """
    def make_plan(as_format_1: bool) -> Plan:
        work = open_workspace(board, dtb, request.with_, as_one_overlay)
        return take_steps(request, work, describe_panel(request, as_format_1))

    if request.is_format_1:
        return format_1.choose_plan(make_plan)
    return make_plan(as_format_1=False)
