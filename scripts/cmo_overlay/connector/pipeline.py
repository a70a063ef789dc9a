# SPDX-License-Identifier: GPL-2.0-only
"""The display pipeline: the devices that the picture passes, from the controller to the panel."""

from __future__ import annotations

from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree
from ..hosts.display_engine import find_disabled_engines
from .workspace import Placement, Workspace


def behind_endpoint(tree: Tree, exit_endpoint: str) -> list[str]:
    """Return an endpoint's device, and both ends of the connections that feed that device."""
    sources = graph.sources(tree, exit_endpoint)
    inputs = [tree.follow(source, "remote-endpoint") for source in sources]
    return [graph.owner(exit_endpoint), *sources, *filter(None, inputs)]


def enclosing_devices(tree: Tree, node: str) -> list[str]:
    """Return the devices that a node is part of. A node with a compatible is its own device."""
    # An output such as an LDB's channel is part of a larger device.
    devices = [tree.device_of(node)]
    # A bridge that is controlled over DSI is a child of its DSI host.
    if "dsi" in name_of(parent(node)):
        devices.append(parent(node))
    return devices


def find_pipeline(tree: Tree, place: Placement) -> list[str]:
    """Return the panel's output, and then the enabled devices and endpoints that feed it."""
    pipeline = list(dict.fromkeys([place.output, *graph.remote_endpoints(tree, place.panel)]))
    # The loop also visits the paths that it appends.
    for path in pipeline:
        if graph.is_endpoint(path):
            neighbours = behind_endpoint(tree, path)
        else:
            neighbours = enclosing_devices(tree, path)
        for neighbour in neighbours:
            if neighbour != "/" and neighbour not in pipeline and tree.is_enabled(neighbour):
                pipeline.append(neighbour)
    return pipeline


def encoders_of(tree: Tree, place: Placement) -> list[str]:
    """Return the panel's output, and the second one if that carries a link of its own."""
    owners = map(graph.owner, graph.remote_endpoints(tree, place.panel))
    return list(dict.fromkeys([place.output, *owners]))


def remove_twin_endpoints(work: Workspace, endpoint: str) -> list[str]:
    """Remove the port's other endpoints of the same number. Return the devices that it disabled.

    An overlay adds "endpoint@0" beside a port's "endpoint", and the driver may then take either.
    """
    tree = work.tree
    disabled = []
    for twin in graph.endpoints_numbered(tree, parent(endpoint), graph.number_of(tree, endpoint)):
        old_user = graph.remote_owner(tree, twin)
        if twin == endpoint or old_user == graph.remote_owner(tree, endpoint):
            continue
        work.edits.remove_node(twin)
        if old_user and tree.is_enabled(old_user):
            work.edits.disable(old_user)
            disabled.append(old_user)
    return disabled


def disable_old_user(work: Workspace, place: Placement, endpoint: str) -> list[str]:
    """Disable the device that an endpoint fed before it was rewired. Return what it disabled."""
    tree = work.tree
    old_user = graph.remote_owner(work.original, endpoint)
    if old_user is None or old_user == graph.remote_owner(tree, endpoint):
        return []
    if not tree.is_enabled(old_user):
        return []

    nodes = [old_user]
    old_backlight = tree.follow(old_user, "backlight")
    # An added connector gets a backlight of its own, which may need the old one's pins.
    if place.is_added and old_backlight:
        nodes.append(old_backlight)
    for node in nodes:
        work.edits.disable(node)
    return nodes


def disable_displaced(work: Workspace, place: Placement) -> list[str]:
    """Disable the devices whose place in the pipeline the new panel has taken, and return them."""
    disabled = []
    for output in graph.remote_endpoints(work.tree, place.panel):
        disabled += remove_twin_endpoints(work, output)
        for endpoint in (output, *graph.sources(work.tree, output)):
            disabled += disable_old_user(work, place, endpoint)
    return disabled


def find_cut_off(tree: Tree, place: Placement) -> list[str]:
    """Return the enabled devices whose input an overlay from --with has taken.

    They stay enabled, because their pin groups may be what sets the output's pads up.
    """
    outputs = graph.remote_endpoints(tree, place.panel)
    devices = []
    for node in tree.enabled_nodes():
        # A few boards mark an endpoint as unused with a remote-endpoint of 0.
        if not tree.cell(node, "remote-endpoint") or node.startswith(("/__", f"{place.panel}/")):
            continue
        # An overlay's label gives the output a new phandle, so the old one may lead nowhere.
        source = tree.follow(node, "remote-endpoint")
        if source is None or source in outputs:
            devices.append(graph.owner(node))
    return devices


def other_outputs_on(tree: Tree, source: str, encoders: list[str]) -> list[str]:
    """Return the enabled outputs, other than these, that are fed by the same port as the source."""
    outputs = []
    for endpoint in tree.under(parent(source)):
        output = graph.remote_owner(tree, endpoint)
        if output and output not in encoders and graph.is_live(tree, endpoint):
            outputs.append(output)
    return outputs


def choose_input(tree: Tree, inputs: dict[str, str], encoders: list[str]) -> str:
    """Return the input that needs the fewest changes, preferring one from a port that is free."""
    def drawbacks(endpoint: str) -> tuple[bool, bool, bool]:
        source = inputs[endpoint]
        is_shared = bool(other_outputs_on(tree, source, encoders))
        return not graph.is_live(tree, endpoint), not tree.is_enabled(source), is_shared

    return min(inputs, key=drawbacks)


def enable_feed(edits: Edits, exit_endpoint: str, encoders: list[str]) -> list[str]:
    """Enable an output's endpoint, one of its inputs, and so on up to the display controller.

    Return the nodes that it enabled. Rockchip's own kernel leaves every input disabled, and gives
    an encoder no picture unless one is enabled.
    """
    tree = edits.tree
    enabled = []
    visited = []
    while exit_endpoint not in visited:
        visited.append(exit_endpoint)
        enabled += graph.enable_if_disabled(edits, graph.owner(exit_endpoint))
        enabled += graph.enable_if_disabled(edits, exit_endpoint)
        inputs = graph.inputs(tree, exit_endpoint)
        if not inputs:
            break
        chosen = choose_input(tree, inputs, encoders)
        enabled += graph.enable_if_disabled(edits, chosen)
        exit_endpoint = inputs[chosen]

        # Any other device that is already enabled may be a display controller of an unknown kind.
        # Its first port would then be another output, which must not be taken for an input.
        is_dsi_host = "dsi" in tree.compatibles(graph.owner(exit_endpoint))
        if tree.is_enabled(exit_endpoint) and not is_dsi_host:
            break
    return enabled


def find_sharing_outputs(tree: Tree, place: Placement, enabled_nodes: list[str]) -> list[str]:
    """Return the other outputs on the port that a newly enabled input takes its picture from."""
    encoders = encoders_of(tree, place)
    for node in enabled_nodes:
        source = tree.follow(node, "remote-endpoint")
        if source and graph.owner(node) == place.output and graph.owner(source) != place.panel:
            return other_outputs_on(tree, source, encoders)
    return []


def enable_all(edits: Edits, place: Placement) -> list[str]:
    """Enable the panel and everything that it needs. Return the nodes that it enabled."""
    enabled = []
    encoders = encoders_of(edits.tree, place)
    for node in (place.panel, edits.tree.follow(place.panel, "backlight"), *encoders):
        if node:
            enabled += graph.enable_with_parents(edits, node)
            enabled += graph.enable_dependencies(edits, node)
    for endpoint in graph.remote_endpoints(edits.tree, place.panel):
        enabled += enable_feed(edits, endpoint, encoders)
    for engine in find_disabled_engines(edits.tree, find_pipeline(edits.tree, place)):
        enabled += graph.enable_with_parents(edits, engine)
    return enabled
