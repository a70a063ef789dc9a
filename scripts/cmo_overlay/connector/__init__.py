# SPDX-License-Identifier: GPL-2.0-only
"""Fit a panel to a board. Every board takes the same steps."""

from __future__ import annotations

from ..boards import Board
from ..devicetree import overlay
from ..devicetree.edits import Edits
from ..devicetree.tree import Tree
from ..panel import description
from ..request import Request
from . import add, bridge, buses, clashes, find, lamp, node, old_panel, upstream, vcc, video
from .plan import Plan


def find_panel(request: Request) -> description.Panel:
    if request.model:
        return description.from_model(request.model)
    if request.edid:
        return description.from_edid(*request.edid)
    if request.timing:
        return description.from_timing(*request.timing, request.links)
    if request.modeline:
        return description.from_modeline(request.modeline, request.links)
    return description.Panel("whichever its EEPROM describes, read at each boot")


def fit(request: Request, board: Board, tree: Tree | None, as_one_overlay: bool = False) -> Plan:
    """With no tree, the result is only of use as an overlay. That may hold the makers' too."""
    stock = tree or board.skeleton()
    edits = Edits(stock)
    for file in request.with_:
        makers = overlay.load(*file)
        stock = overlay.merged(stock, makers)
        if as_one_overlay:
            overlay.replay(edits, makers, stock.symbols())
        else:
            edits = Edits(stock)
    plan = Plan(request, find_panel(request), board, stock, edits, has_tree=bool(tree))

    if old := find.choose(stock, board, request):
        node.take_over(plan, old)
    else:
        add.add_connector(plan)
    node.displace_others(plan)

    vcc.choose_rail(plan)
    old_panel.follow_wire_meanings(plan)
    signal = video.choose_signal(plan)
    node.describe_panel(plan, signal)

    vcc.wire_switch(plan)
    lamp.wire_lamp(plan)
    bridge.wire_bridge(plan)
    buses.wire_ddc(plan)

    node.turn_on(plan)
    plan.report.note(*plan.host.adapt(plan.edits, plan.connector, signal))
    upstream.adapt(plan, signal)
    clashes.check_pins(plan)
    clashes.check_addresses(plan)

    vcc.report_rail(plan)
    node.report_kept(plan)
    return plan
