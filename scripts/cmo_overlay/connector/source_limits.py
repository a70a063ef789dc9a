# SPDX-License-Identifier: GPL-2.0-only
"""Check that the devices before the host can make the panel's mode."""

from __future__ import annotations

import math

from .. import Refused
from ..devicetree import graph
from ..devicetree.tree import Tree
from ..hosts.ports import has_dsi_lanes
from ..hosts.sources import (DSI_BITS_PER_PIXEL, FIXED_DSI_RATES, MAX_DSI_LANES, WIDTH_MULTIPLES,
                             DsiRate)
from ..panel.timing import Timing, mhz
from .corrections import how_to_add
from .pipeline import find_pipeline
from .workspace import Placement

HZ_PER_MHZ = 1_000_000


def width_multiple(tree: Tree, node: str) -> int:
    """Return the number of which a device needs the width to be a multiple. That is mostly 1."""
    for compatible in tree.strings(node, "compatible"):
        if compatible in WIDTH_MULTIPLES:
            return WIDTH_MULTIPLES[compatible]
    return 1


def check_width(tree: Tree, node: str, width: int) -> None:
    multiple = width_multiple(tree, node)
    if width % multiple != 0:
        raise Refused(f"the panel is {width} pixels wide, but the driver of {node} "
                      f"({tree.string(node, 'compatible')}) only sends a width that is a multiple "
                      f"of {multiple}.\nUse a panel of such a width, or another board.")


def fixed_rates(tree: Tree, node: str) -> list[DsiRate]:
    # With a rate of 0, the driver works the rate out from the pixel clock.
    return [rate for rate in FIXED_DSI_RATES if tree.cell(node, rate.name)]


def count_lanes(tree: Tree, dsi_host: str, pipeline: list[str]) -> int:
    """Return the lanes from a DSI host to the bridge. If no endpoint states them, assume all."""
    for own_end, bridges_end in graph.connections(tree, dsi_host).items():
        for endpoint in (bridges_end, own_end):
            if bridges_end in pipeline and has_dsi_lanes(tree, endpoint):
                return len(tree.cells(endpoint, "data-lanes"))
    return MAX_DSI_LANES


def check_dsi_rate(tree: Tree, dsi_host: str, rate: DsiRate, lanes: int, clock_hz: int) -> None:
    lane_hz = tree.cell(dsi_host, rate.name) * rate.hz_per_unit
    max_clock_hz = lane_hz * lanes // DSI_BITS_PER_PIXEL
    if clock_hz <= max_clock_hz:
        return
    needed_mhz = math.ceil(clock_hz * DSI_BITS_PER_PIXEL / lanes / HZ_PER_MHZ)
    new_value = needed_mhz * HZ_PER_MHZ // rate.hz_per_unit
    raise Refused(f"the panel's clock is {mhz(clock_hz)} MHz, but the {rate.name} of {dsi_host} "
                  f"is {mhz(lane_hz)} MHz, at which {lanes} DSI lanes carry {mhz(max_clock_hz)} "
                  f"MHz at most.\nThe rate must be at least {needed_mhz} MHz. If the bridge "
                  "accepts that, " + how_to_add(dsi_host, f"{rate.name} = <{new_value}>"))


def check_sources(tree: Tree, place: Placement, timing: Timing | None) -> list[str]:
    """Raise Refused if a device cannot make the timing.

    The timing is None if it is only known at boot. Then return the devices that have a limit, as
    those could not be checked.
    """
    pipeline = find_pipeline(tree, place)
    if timing is None:
        return [node for node in pipeline
                if width_multiple(tree, node) > 1 or fixed_rates(tree, node)]

    for node in pipeline:
        check_width(tree, node, timing.h.active)
        for rate in fixed_rates(tree, node):
            check_dsi_rate(tree, node, rate, count_lanes(tree, node, pipeline), timing.clock_hz)
    return []
