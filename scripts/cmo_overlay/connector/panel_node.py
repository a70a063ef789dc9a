# SPDX-License-Identifier: GPL-2.0-only
"""Rewrite the panel's node. The board's wiring stays, and the old panel's figures go."""

from __future__ import annotations

import re
from collections.abc import Mapping

from .. import Refused
from ..decisions.clock import ClockChoice
from ..decisions.delays import DelayChoice
from ..devicetree.edits import Edits, Value
from ..devicetree.tree import Tree
from ..hosts.base import Host
from ..panel.delays import Delay
from ..panel.description import Panel
from ..panel.timing import as_properties
from ..request import ClockEdge, Request
from .old_panel import find_timing_node
from .video import Video
from .workspace import Placement

# These properties describe the board, and not the panel, so they stay.
WIRING = re.compile(r"""
      (power|edid)-supply | (enable|bist)-gpios? | backlight | ddc-i2c-bus | pinctrl-.*
    | rotation | pclk-sample | cmo,transparent-serializer
    | status | name | (linux,)?phandle | \#.*-cells
    """, re.VERBOSE)
SIZE_PROPERTIES = ("width-mm", "height-mm")
# The new panel has its own values for these, so the report does not mention their loss.
REPLACED_PROPERTIES = ("compatible", "data-mapping", "bus-format", "bpc", "label")
# The older drivers of Rockchip's own kernel read these in the panel's node.
ROCKCHIP_MAPPING_PROPERTIES = ("rockchip,data-mapping", "rockchip,data-width")
# An old timing's flags that would distort the new one.
HARMFUL_TIMING_FLAGS = ("interlaced", "doublescan", "doubleclk")


def option_properties(request: Request, panel: Panel, host: Host, video: Video) -> dict[str, Value]:
    """Return the properties for the links, the size, the rotation and the serialiser's edge."""
    properties: dict[str, Value] = {}
    if panel.model is None and video.links.driver_must_be_told:
        properties["cmo,links"] = [video.links.count]
    if video.size_mm and host.panel_may_have_size:
        width, height = video.size_mm
        properties["width-mm"] = [width]
        properties["height-mm"] = [height]
    if request.rotation is not None:
        properties["rotation"] = [request.rotation]
    if request.pclk_sample is not None:
        if not host.has_hidden_serialiser:
            raise Refused("--pclk-sample is for a parallel output whose serialiser is not in the "
                          f"device tree, and {host} is not one.\nLeave out --pclk-sample.")
        properties["pclk-sample"] = [request.pclk_sample.value]
    return properties


def clock_properties(request: Request, panel: Panel, video: Video) -> dict[str, Value]:
    """Return the properties that steer the driver's own choice of a clock."""
    properties: dict[str, Value] = {}
    if video.clock and video.host_clocks.is_tuned:
        properties["cmo,host-clocks-hz"] = [video.clock.clock_hz]
    elif video.host_clocks.steps_hz:
        properties["cmo,host-clocks-hz"] = video.host_clocks.steps_hz
    # An unlisted panel has its clock in its panel-timing.
    if video.clock and panel.model and request.clock:
        properties["cmo,pixel-clock-hz"] = [video.clock.clock_hz]
    return properties


def power_properties(panel: Panel, delays: Mapping[Delay, DelayChoice]) -> dict[str, Value]:
    """Return the voltage and the delays, where the driver would not use them by itself."""
    properties: dict[str, Value] = {}
    if panel.stated_microvolts and panel.model is None:
        properties["cmo,vcc-microvolt"] = [panel.stated_microvolts]
    for delay, choice in delays.items():
        if choice.driver_must_be_told:
            properties[delay.property_name] = [choice.ms]
    return properties


def identity_properties(tree: Tree, place: Placement, panel: Panel,
                        video: Video) -> dict[str, Value]:
    """Return the compatible, and the mapping in each form that the host may read."""
    host, mapping = place.host, video.mapping.mapping
    properties: dict[str, Value] = {
        "compatible": [panel.compatible, *host.extra_panel_compatibles],
        "data-mapping": [mapping.value],
    }
    if host.has_hidden_serialiser:
        properties["cmo,transparent-serializer"] = []
    for name in ROCKCHIP_MAPPING_PROPERTIES:
        if tree.has(place.panel, name):
            properties[name] = mapping.as_properties()[name]
    return properties


def old_sampling_edge(tree: Tree, panel_node: str) -> ClockEdge | None:
    """Return the edge on which the old timing says that the pixels are sampled, if it does."""
    timing = find_timing_node(tree, panel_node)
    if not tree.cells(timing, "pixelclk-active"):
        return None
    # pixelclk-active is the edge on which the pixels change, so they are sampled on the other.
    if tree.cell(timing, "pixelclk-active"):
        return ClockEdge.FALLING
    return ClockEdge.RISING


def has_own_timing_node(panel: Panel) -> bool:
    """Return whether the panel needs a panel-timing. The driver knows any other's timing."""
    return panel.model is None and panel.timing is not None


def neutralise_old_timing(edits: Edits, timing_node: str) -> None:
    """Undo the flags of an old panel-timing that writing the new figures would not overwrite."""
    if edits.tree.has(timing_node, "de-active"):
        edits.set(timing_node, "de-active", [1])
    for name in HARMFUL_TIMING_FLAGS:
        edits.remove(timing_node, name)


def clock_with_limits(clock: ClockChoice) -> list[int]:
    """Return the three cells of a clock-frequency: the minimum, the clock and the maximum."""
    # The driver rejects a timing outside its own limits, so they have to include any --clock.
    return [min(clock.limits.minimum, clock.clock_hz), clock.clock_hz,
            max(clock.limits.maximum, clock.clock_hz)]


def replace_timing(edits: Edits, panel_node: str, panel: Panel, video: Video) -> None:
    """Write an unlisted panel's panel-timing. For any other panel, remove the old one."""
    timing_node = f"{panel_node}/panel-timing"
    edits.remove_unused_node(f"{panel_node}/display-timings")

    if video.timing and has_own_timing_node(panel):
        neutralise_old_timing(edits, timing_node)
        edits.update(timing_node, as_properties(video.timing))
        if video.clock and panel.stated_clock_limits.exist:
            edits.set(timing_node, "clock-frequency", clock_with_limits(video.clock))
    elif panel.model and video.timing == panel.model.timing:
        # The DTB loses the node. An overlay cannot remove it, so there it gets the model's own
        # figures, and any flag that an overlay could not undo has to be noticed first.
        neutralise_old_timing(edits, timing_node)
        own_timing = {**as_properties(panel.model.timing), "de-active": [1]}
        edits.remove_unused_node(timing_node, overlay_properties=own_timing)
    else:
        edits.remove_node(timing_node)


def remove_old_size(edits: Edits, place: Placement, panel: Panel, name: str) -> None:
    if panel.timing and place.host.panel_may_have_size:
        # The driver reads a size of 0 as no size, so an overlay can do this too.
        edits.remove_unused(place.panel, name, overlay_value=[0])
    else:
        edits.remove(place.panel, name)


def remove_old_properties(edits: Edits, place: Placement, panel: Panel,
                          new_properties: dict[str, Value]) -> list[str]:
    """Remove what described the old panel. Return the properties that have no replacement."""
    lost = []
    for name in list(edits.tree.nodes[place.panel]):
        if name in new_properties or WIRING.fullmatch(name):
            continue
        if name in SIZE_PROPERTIES:
            remove_old_size(edits, place, panel, name)
        elif name.startswith("cmo,"):
            # This is left from an earlier run, and the driver would obey it.
            edits.remove(place.panel, name)
        else:
            edits.remove_unused(place.panel, name)
            if name not in REPLACED_PROPERTIES:
                lost.append(name)
    return lost


def rewrite_panel_node(edits: Edits, place: Placement, request: Request, panel: Panel,
                       video: Video, delays: Mapping[Delay, DelayChoice]) -> list[str]:
    """Describe the new panel. Return the old panel's properties that nothing replaces."""
    properties = {
        **option_properties(request, panel, place.host, video),
        **clock_properties(request, panel, video),
        **power_properties(panel, delays),
        **identity_properties(edits.tree, place, panel, video),
    }
    lost = []
    edge = old_sampling_edge(edits.tree, place.panel)
    if edge and place.host.has_hidden_serialiser:
        # The edge belongs to the serialiser, which is part of the board.
        properties.setdefault("pclk-sample", [edge.value])
    elif edge and not has_own_timing_node(panel):
        lost.append("the timing's pixelclk-active")

    replace_timing(edits, place.panel, panel, video)
    lost += remove_old_properties(edits, place, panel, properties)
    edits.update(place.panel, properties)
    return lost
