# SPDX-License-Identifier: GPL-2.0-only
"""Add a connector to a device tree that has none.

This only connects a new, empty panel node to an output. Every later step is the same as for a
connector that the device tree already had.
"""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..decisions.links import LinkChoice
from ..devicetree import graph
from ..devicetree.graph import Connector
from ..request import Request
from .add_bridge import AddedBridge, add_bridge
from .encoders import Output, explain_no_output, outputs_of
from .workspace import NEW_PANEL, NoConnector, Placement, Workspace, check_new_panel_is_free

CLOCK_LISTS = ("assigned-clocks", "assigned-clock-parents", "assigned-clock-rates")
# A user's own overlay can refer to the panel and to its endpoints by these labels.
PANEL_LABEL = "cmo_panel"
ENDPOINT_LABELS = ("cmo_in", "cmo_in_even")


@dataclass(frozen=True)
class AddedConnector:
    placement: Placement
    # This is None on a board whose SoC sends LVDS itself.
    bridge: AddedBridge | None


def choose_output(work: Workspace, outputs: list[Output], requested: int | None,
                  links: LinkChoice) -> Output:
    """Return the output that --lvds names, or else LVDS0."""
    number = requested or 0
    matching = [output for output in outputs if output.number == number]
    if not matching and (number == 0 or not outputs):
        raise NoConnector(work.original, explain_no_output(work.original))
    if not matching:
        raise Refused(f"--lvds is 1, but on {work.board.name} only LVDS0 is supported.\n"
                      "Connect the panel to LVDS0, and leave out --lvds.")
    if number == 1 and links.count == 2:
        raise links.refusal("--lvds is 1, and dual-link needs both outputs.\nLeave out --lvds.")
    return matching[0]


def apply_board_settings(work: Workspace) -> None:
    """Make the changes that a listed board states, and let the overlay use the board's labels."""
    for label, path in work.labels.items():
        if label in work.board.labels:
            work.edits.board_labels[path] = label

    for label, properties in work.board.settings.items():
        for name, value in properties.items():
            # An overlay alone has to replace these lists whole. With the DTB at hand, the host's
            # class adds to the board's own lists instead.
            is_left_to_the_host = work.has_dtb and name in CLOCK_LISTS
            if label in work.labels and not is_left_to_the_host:
                work.edits.set(work.labels[label], name, value)


def connect_panel(work: Workspace, output: Output, links: LinkChoice) -> Connector:
    edits, host = work.edits, output.host
    connector = Connector(NEW_PANEL, output.node)
    host.check_takes_a_panel(work.tree, connector)
    edits.add_node(NEW_PANEL)
    graph.enable_with_parents(edits, output.node)
    try:
        # check_links() refuses more links than the host has, with advice about other boards.
        host.connect(edits, connector, output.number, min(links.count, host.max_links))
    except Refused as reason:
        raise links.refusal(f"{host} is single-link, and {reason}") from None

    edits.own_labels[NEW_PANEL] = PANEL_LABEL
    edits.own_labels.update(zip(graph.connections(work.tree, NEW_PANEL), ENDPOINT_LABELS))
    return connector


def add_connector(work: Workspace, outputs: list[Output], request: Request,
                  links: LinkChoice) -> AddedConnector:
    board = work.board
    check_new_panel_is_free(work)

    bridge = None
    if board.dsi_lanes:
        bridge = add_bridge(work, request, board.dsi_lanes, links.count)
        outputs = outputs_of(work.tree, bridge.node, board.host(board.name))
    output = choose_output(work, outputs, request.lvds, links)

    apply_board_settings(work)
    connector = connect_panel(work, output, links)
    return AddedConnector(Placement(connector, output.host, is_added=True), bridge)
