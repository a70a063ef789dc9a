# SPDX-License-Identifier: GPL-2.0-only
"""Turn off the other outputs that cannot work at the same time as the panel's."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..devicetree.edits import Edits
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree
from ..hosts import rockchip_logo
from .pipeline import encoders_of
from .workspace import Placement


class Rival(NamedTuple):
    """A node that has to be off for the panel to work."""

    node: str
    # This is a clause that starts with "it" or "the", and says why the node cannot stay on.
    reason: str


def hardware_of(phy: str) -> str:
    """Return a name for a PHY that is the same for two nodes that describe the same registers.

    Some of Rockchip's device trees have one node for a PHY's DSI mode, and one for its LVDS mode.
    """
    _, has_address, address = name_of(phy).partition("@")
    return f"{parent(phy)}@{address}" if has_address else phy


def phys_of(tree: Tree, node: str) -> dict[tuple[str | int, ...], str]:
    """Return the node of each PHY that a device uses. Two devices share a PHY if a key is equal."""
    phys: dict[tuple[str | int, ...], str] = {}
    for phandle, *arguments in tree.specifiers(node, "phys", "#phy-cells"):
        if phandle in tree.by_phandle:
            phy = tree.by_phandle[phandle]
            phys[(hardware_of(phy), *arguments)] = phy
    return phys


def find_rivals(tree: Tree, place: Placement) -> list[Rival]:
    encoders = encoders_of(tree, place)
    our_phys = {}
    for encoder in encoders:
        our_phys.update(phys_of(tree, encoder))

    rivals = []
    for node in tree.enabled_nodes():
        if node in encoders:
            continue
        if place.host.rivals and re.search(place.host.rivals, tree.compatibles(node)):
            rivals.append(Rival(node, f"it needs {place.output} too"))
        for key, phy in phys_of(tree, node).items():
            if key not in our_phys:
                continue
            rivals.append(Rival(node, f"it uses the same PHY as the LVDS output, {our_phys[key]}"))
            if phy != our_phys[key] and tree.is_enabled(phy):
                rivals.append(Rival(phy, f"it is the same PHY as {our_phys[key]}"))
    return rivals


def disable_rivals(edits: Edits, place: Placement) -> list[Rival]:
    """Disable the rivals and their boot logo routes, and return them."""
    rivals = find_rivals(edits.tree, place)
    for route in rockchip_logo.disable_routes(edits, [rival.node for rival in rivals]):
        rivals.append(Rival(route, "it shows the boot logo on an output that is now off"))
    for rival in rivals:
        edits.disable(rival.node)
    return rivals
