# SPDX-License-Identifier: GPL-2.0-only
"""Add an SN65DSI83 or SN65DSI84 to a board that has a DSI port and no LVDS output."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..decisions.pins import PinSource, Wire
from ..devicetree import graph
from ..devicetree.edits import Ref
from ..request import Request
from .buses import Bus, use_bus
from .workspace import Workspace

DEFAULT_ADDRESS = 0x2d
DEFAULT_BUS = "i2c1"
DEFAULT_DSI_PORT = 1
DEFAULT_LANES_PER_LINK = 2
SUPPLY = "/regulator-cmo-bridge"
SUPPLY_MICROVOLTS = 1_800_000
INPUT_PORT = 0


@dataclass(frozen=True)
class AddedBridge:
    dsi_port: int
    lanes: int
    bus: Bus
    address: int

    @property
    def node(self) -> str:
        return f"{self.bus.path}/bridge@{self.address:x}"


def place_bridge(work: Workspace, request: Request, board_lanes: int, links: int) -> AddedBridge:
    """Return how the bridge is connected, and enable its I2C bus."""
    board = work.board
    port = DEFAULT_DSI_PORT if request.dsi is None else request.dsi
    if port not in board.dsi_ports:
        raise Refused(f"--dsi is {port}, but on {board.name} only DSI1 is supported.\n"
                      "Connect the bridge to DSI1, and leave out --dsi.")
    lanes = request.lanes or min(board_lanes, DEFAULT_LANES_PER_LINK * links)
    if lanes > board_lanes:
        raise Refused(f"--lanes is {lanes}, but {board.name} has {board_lanes} DSI lanes.\n"
                      f"Use --lanes {board_lanes}.")

    source = PinSource.COMMAND_LINE if request.bridge_bus else PinSource.DEFAULT
    bus = use_bus(work, Wire.BRIDGE_BUS, request.bridge_bus or DEFAULT_BUS, request.dsi, source)
    return AddedBridge(port, lanes, bus, request.bridge_address or DEFAULT_ADDRESS)


def add_bridge(work: Workspace, request: Request, board_lanes: int, links: int) -> AddedBridge:
    """Add the bridge and its supply, and connect it to the DSI port. Its output is left open."""
    edits = work.edits
    bridge = place_bridge(work, request, board_lanes, links)
    dsi = work.find_node("--dsi", f"dsi{bridge.dsi_port}")

    edits.update(SUPPLY, {
        "compatible": ["regulator-fixed"],
        "regulator-name": ["cmo-bridge"],
        "regulator-min-microvolt": [SUPPLY_MICROVOLTS],
        "regulator-max-microvolt": [SUPPLY_MICROVOLTS],
        "regulator-always-on": [],
    })
    edits.update(bridge.bus.path, {"#address-cells": [1], "#size-cells": [0]})
    edits.update(bridge.node, {
        "compatible": ["ti,sn65dsi84" if links == 2 else "ti,sn65dsi83"],
        "reg": [bridge.address],
        "vcc-supply": [Ref(SUPPLY)],
    })
    edits.own_labels.update({SUPPLY: "cmo_bridge_1v8", bridge.node: "cmo_bridge"})

    bridge_input = graph.ensure_endpoint(edits, f"{bridge.node}/ports", INPUT_PORT)
    edits.set(bridge_input, "data-lanes", range(1, bridge.lanes + 1))
    edits.enable(dsi)
    graph.join(edits, f"{dsi}/port/endpoint", bridge_input)
    return bridge
