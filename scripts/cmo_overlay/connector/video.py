# SPDX-License-Identifier: GPL-2.0-only
"""Work out the signal that the panel gets, and set the host up for its links and DSI lanes."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..boards.raspberry_pi import CM4, PI4
from ..decisions.blanking import fit_blanking
from ..decisions.clock import ClockChoice, HostClocks, check_refresh_rate, choose_clock
from ..decisions.links import LINK_NAMES, LinkChoice, check_links, choose_links
from ..decisions.mapping import MappingChoice, choose_mapping
from ..decisions.old_panel import OldPanel
from ..decisions.size import choose_size
from ..hosts.base import Host, Signal
from ..hosts.broadcom import pixels_added_by_pi4_dsi
from ..panel.description import Panel
from ..panel.timing import Timing
from ..request import Request
from . import bridge, probe
from .old_panel import read_old_panel
from .workspace import Placement, Workspace


@dataclass(frozen=True)
class Video:
    links: LinkChoice
    # The device tree had the other number of links.
    links_were_changed: bool
    mapping: MappingChoice
    host_clocks: HostClocks
    # This is None if the driver chooses the clock at boot, from the panel's EEPROM.
    clock: ClockChoice | None
    # This is the panel's timing with the chosen clock, and a blanking that the host can send.
    timing: Timing | None
    size_mm: tuple[int, int] | None
    # This is None on a connector that was added.
    old_panel: OldPanel | None
    # These are the host's remarks about the timing.
    timing_notes: list[str]
    # These say what was corrected in the host's node, and what its driver may still reject.
    driver_notes: list[str]

    @property
    def signal(self) -> Signal:
        clock_hz = self.clock.clock_hz if self.clock else None
        return Signal(self.links.count, self.mapping.mapping, clock_hz, self.timing)


def set_links(work: Workspace, place: Placement, links: LinkChoice, wired: int) -> None:
    """Make the host send another number of links than the device tree has."""
    try:
        place.host.set_links(work.edits, place.connector, links.count)
    except Refused as reason:
        raise links.refusal(f"the device tree sets {place.host} to {LINK_NAMES[wired]}, and "
                            f"{reason}") from None


def way_to_go_faster(work: Workspace, place: Placement, links: LinkChoice,
                     dsi_lanes: int | None) -> str | None:
    """Return the advice about an option that would raise the host's highest clock, if any."""
    if dsi_lanes:
        board_lanes = work.board.dsi_lanes
        if board_lanes and dsi_lanes < board_lanes:
            return f"If {board_lanes} DSI lanes are wired, use --lanes {board_lanes}."
    elif links.count < place.host.max_links:
        return links.how_to_correct()
    return None


def find_host_clocks(work: Workspace, place: Placement, wanted_hz: int | None, links: LinkChoice,
                     dsi_lanes: int | None) -> HostClocks:
    """Return the host's clocks, from its class or else from the .dtsi of a listed board."""
    host, board = place.host, work.board
    steps_hz = host.clock_steps_hz(wanted_hz, links.count)
    is_the_boards_own = board.is_listed and isinstance(host, board.host)
    if not steps_hz and is_the_boards_own:
        macros = {"DSI_LANE_COUNT": dsi_lanes or 0}
        if links.count == 2:
            macros["DUAL_LINK"] = 1
        steps_hz = board.include.numbers("HOST_CLOCKS_HZ", macros)

    if dsi_lanes:
        name = f"{host} with {dsi_lanes} DSI lanes"
    else:
        name = f"{host} as {links.name}"
    max_hz = host.max_clock_hz(links.count, dsi_lanes)
    return HostClocks(name, max_hz, steps_hz, host.clock_is_tuned,
                      are_known=bool(steps_hz) or is_the_boards_own,
                      way_to_go_faster=way_to_go_faster(work, place, links, dsi_lanes))


def wanted_clock_hz(request: Request, panel: Panel) -> int | None:
    """Return the clock to aim for, or None if the panel's is only known at boot."""
    if panel.timing:
        return request.clock or panel.timing.clock_hz
    if request.clock:
        raise Refused("--clock needs the panel's timing, but with --ddc alone that is only read "
                      "at boot.\nDescribe the panel with --model, --edid or --timing too.")
    return None


def front_porch_growth(work: Workspace, timing: Timing, dsi_lanes: int | None) -> int:
    """Return the number of pixels that the DSI host adds to the front porch before the bridge."""
    if dsi_lanes and work.board in (PI4, CM4):
        return pixels_added_by_pi4_dsi(timing, dsi_lanes)
    return 0


def fit_timing_to_host(host: Host, panel: Panel, timing: Timing, links: int,
                       growth: int) -> tuple[Timing, list[str]]:
    """Return an unlisted panel's timing as it is to be written, and the host's notes about it."""
    if panel.reading and panel.reading.blanking_was_split:
        horizontal, vertical = host.blanking_limits(timing, links)
        horizontal = horizontal._replace(max_front=horizontal.max_front - growth)
        timing = fit_blanking(timing, (horizontal, vertical), links, str(host))

    notes = host.check_timing(timing, links)
    sent = timing._replace(h=timing.h._replace(front=timing.h.front + growth))
    try:
        host.check_timing(sent, links)
    except Refused as error:
        raise Refused(f"the Pi 4 adds {growth} to the front porch, so {error}") from None
    return timing, notes


def set_up_video(work: Workspace, place: Placement, request: Request, panel: Panel) -> Video:
    if panel.timing:
        # This comes first, because a mistake in the timing would also mislead the other checks.
        check_refresh_rate(panel.timing, request.clock)

    host = place.host
    wired = host.wired_links(work.tree, place.connector)
    old = None
    driver_notes = []
    if not place.is_added:
        old = read_old_panel(work.original, place.connector, wired)
        driver_notes += probe.correct_host_node(work.edits, place)

    links = choose_links(request.links, panel, old)
    check_links(links, request.swap_links, panel, host)
    if links.count != wired:
        set_links(work, place, links, wired)
    if request.swap_links:
        host.swap_links(work.edits, place.connector)
    if request.lanes is None:
        driver_notes += bridge.copy_dsi_lanes(work, place)
    dsi_lanes = bridge.set_dsi_lanes(work, place, request.lanes)
    driver_notes += probe.check_host_probes(work.edits, place)

    mapping = choose_mapping(request.mapping, panel, host, old)
    size_mm = choose_size(request.size, panel)

    wanted_hz = wanted_clock_hz(request, panel)
    host_clocks = find_host_clocks(work, place, wanted_hz, links, dsi_lanes)
    clock = None
    timing = None
    timing_notes: list[str] = []
    if panel.timing:
        clock = choose_clock(request.clock, panel.timing, panel.model, host_clocks,
                             panel.stated_clock_limits)
        timing = clock.own_timing._replace(clock_hz=clock.clock_hz)
        # A listed model's porches are chosen by the driver, so there is nothing to check yet.
        if panel.model is None:
            growth = front_porch_growth(work, timing, dsi_lanes)
            timing, timing_notes = fit_timing_to_host(host, panel, timing, links.count, growth)

    return Video(links, links.count != wired, mapping, host_clocks, clock, timing, size_mm, old,
                 timing_notes, driver_notes)
