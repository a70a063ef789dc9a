# SPDX-License-Identifier: GPL-2.0-only
"""Add a connector to a board whose tree has none, from the board's .dtsi."""

from .. import Refused
from ..devicetree import graph, overlay
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import buses, find, video
from .plan import NEW_PANEL, Plan

USUAL_BRIDGE_ADDRESS = 0x2d


def place_output(plan: Plan, links: int) -> dict[str, object]:
    channel, channels = plan.request.lvds, plan.board.host.channels
    if channel and (channel >= channels or links == 2):
        raise Refused(f"--lvds is {channel}, and " + ("two links take both outputs" if links == 2
                      else f"on {plan.board.name} only LVDS0 is provided for"))
    if channels:
        plan.report.choose("output", "LVDS0 and LVDS1" if links == 2 else f"LVDS{channel or 0}")
    return {"DUAL_LINK": links == 2, "ON_LVDS1": bool(channel)}


def place_bridge(plan: Plan, links: int) -> dict[str, object]:
    request, board, most = plan.request, plan.board, plan.board.dsi_lanes
    port = 1 if request.dsi is None else request.dsi
    if port not in board.dsi_ports:
        raise Refused(f"--dsi is {port}, and on {board.name} only DSI1 is provided for")
    if request.lanes > most:
        raise Refused(f"--lanes is {request.lanes}, and {board.name} has {most} DSI lanes")
    lanes = request.lanes or min(most, 2 * links)
    bus = buses.use_bus(plan, "--bridge-bus", request.bridge_bus or "i2c1")
    address = request.bridge_address or USUAL_BRIDGE_ADDRESS

    plan.report.choose("bridge", f"SN65DSI8{2 + links} on {lanes} lanes of DSI{port}, at "
                       f"{address:#x} on {bus}")
    if not request.lanes and most > 2:
        plan.report.assume(f"{lanes} DSI lanes are wired. If not, give --lanes.")
    if not request.bridge_address:
        plan.report.assume("The bridge's ADDR pin is high. If not, give --bridge-address 0x2c.")
    return {"BRIDGE_BUS": f"&{bus}", "BRIDGE_ADDRESS": f"{address:x}", "DSI_PORT": f"&dsi{port}",
            "DSI_LANE_COUNT": lanes}


def add_connector(plan: Plan) -> None:
    board, stock, links = plan.board, plan.stock, video.count_links(plan)[0]
    if NEW_PANEL in stock.nodes:
        raise Refused(f"{stock.source} already has {NEW_PANEL}: give the board's original tree")
    macros = {**place_output(plan, links), **(place_bridge(plan, links) if board.dsi_lanes else {})}
    connector = Tree(board.include, overlay.compile_source(board.source(macros)))
    if missing := sorted(connector.nodes["/__fixups__"].keys() - plan.labels.keys()):
        raise Refused(f"the tree has no node for {', '.join(missing)}: it is laid out unlike the "
                      "trees that this board's overlay was written for")
    # An overlay has to replace these lists whole. With the tree at hand, the host amends them.
    for properties in connector.nodes.values() if plan.has_tree else ():
        for name in ("assigned-clocks", "assigned-clock-parents", "assigned-clock-rates"):
            properties.pop(name, None)

    plan.edits.board_labels = {path: label for label, path in plan.labels.items()
                               if label in board.labels}
    overlay.replay(plan.edits, connector, plan.labels)
    output = graph.owner(min(graph.links(plan.tree, NEW_PANEL).values()))
    plan.is_added = True
    plan.settle(Connector(NEW_PANEL, output), board.host, board.name,
                f"{board.name}: {board.title}")
    plan.report.note(*board.caveats, *(
        f"If your panel is on the connector of {other.connector.node}, behind a serialiser, give "
        f"--replace {other.connector.node}." for other in find.find_candidates(stock)
        if other.enabled and not other.host.is_lvds))
