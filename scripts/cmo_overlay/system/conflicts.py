# SPDX-License-Identifier: GPL-2.0-only
"""Find out whether an overlay that the bootloader applies gets in the panel's way."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from .. import Refused
from ..boards.board import Board
from ..boards.pin_names import PinNames
from ..connector.find import find_candidates
from ..connector.pin_users import Use, find_users
from ..connector.rivals import Rival, find_rivals
from ..connector.workspace import Placement, panel_devices
from ..devicetree import fdt, graph
from ..devicetree.tree import Tree
from ..panel.models import GENERIC_COMPATIBLE, read_models
from . import files


@dataclass(frozen=True)
class Cause:
    """A boot setting that changes the device tree, as a message names it."""

    # The overlay or the parameter, and where it is set.
    name: str
    # How to turn it off. This completes a sentence such as "If you do not need it, ...".
    removal: str
    overlay_file: Path | None = None


@dataclass(frozen=True)
class PinConflict:
    pin: str
    other_device: str


def panel_nodes(tree: Tree) -> fdt.Nodes:
    """Return the nodes of the enabled LVDS panels, in a form that can be compared."""
    nodes = {}
    for candidate in find_candidates(tree):
        if candidate.is_enabled and candidate.shows_lvds:
            panel = candidate.node
            for path in (panel, *tree.under(panel)):
                # A merge gives a node a phandle when an overlay merely refers to it.
                nodes[path] = {**tree.nodes[path], "phandle": b""}
    return nodes


def devices_in_use(tree: Tree) -> set[str]:
    """Return the CMO panel and the enabled devices that it needs, their I2C buses included."""
    needed: list[str | None] = []
    for panel in filter(tree.is_cmo_panel, tree.nodes):
        needed += panel_devices(tree, panel)
        needed.append(tree.follow(panel, "ddc-i2c-bus"))
        for endpoint in graph.remote_endpoints(tree, panel):
            bus = fdt.parent(graph.owner(endpoint))
            if "i2c" in fdt.name_of(bus):
                needed.append(bus)
    return {path for path in needed if path and tree.is_enabled(path)}


def rivals_of_panel(tree: Tree) -> list[Rival]:
    """Return the enabled outputs that cannot work at the same time as the CMO panel's."""
    rivals = []
    for candidate in find_candidates(tree):
        if candidate.is_enabled and tree.is_cmo_panel(candidate.node):
            place = Placement(candidate.connector, candidate.host, is_added=False)
            rivals += find_rivals(tree, place)
    return rivals


def pin_users(board: Board, tree: Tree) -> dict[str, set[str]]:
    """Return the enabled nodes that take each pin: as a GPIO, as a hog or through a pin group."""
    users: dict[str, set[str]] = {}
    for resource, nodes in find_users(PinNames(board, tree), tree).items():
        if resource.use is not Use.PWM:
            users.setdefault(resource.name, set()).update(nodes)
    return users


def pin_conflicts(board: Board, tree: Tree) -> list[PinConflict]:
    """Return the pins that both the panel and another device take."""
    ours = devices_in_use(tree)
    conflicts = []
    for pin, users in sorted(pin_users(board, tree).items()):
        if users & ours:
            conflicts += [PinConflict(pin, other) for other in sorted(users - ours)]
    return conflicts


def pin_refusal(conflict: PinConflict, cause: Cause) -> Refused:
    return Refused(f"the panel needs {conflict.pin}, but {cause.name} gives that pin to "
                   f"{conflict.other_device}.\nUse another pin for the panel or for that device. "
                   f"If you do not need that device, {cause.removal}.")


def mentions_cmo_panel(overlay_file: Path) -> bool:
    """Return whether an overlay has one of the driver's compatibles, even in a parameter."""
    contents = files.read(overlay_file)
    compatibles = [GENERIC_COMPATIBLE] + [model.compatible for model in read_models()]
    return any(compatible.encode() in contents for compatible in compatibles)


def check_has_no_cmo_panel(cause: Cause) -> None:
    """Refuse an overlay that already adds a CMO panel, such as one from an earlier release."""
    if cause.overlay_file and mentions_cmo_panel(cause.overlay_file):
        raise Refused(f"{cause.name} already adds a CMO panel, so there would be two.\n"
                      f"First {cause.removal}.")


def check_panel_survives(board: Board, before: Tree, after: Tree, cause: Cause) -> None:
    """Refuse if the step from one tree to the next changes the panel or takes what it needs."""
    if panel_nodes(after) != panel_nodes(before):
        advice = f"To use your panel, {cause.removal}."
        if cause.overlay_file:
            advice += f" Then add --with {cause.overlay_file}, which keeps its wiring."
        raise Refused(f"{cause.name} adds or changes an LVDS panel at each boot.\n{advice}")

    for device in sorted(devices_in_use(before)):
        if not after.is_enabled(device):
            raise Refused(f"{cause.name} turns off {device}, which the panel needs.\n"
                          f"To use your panel, {cause.removal}.")

    rivals = rivals_of_panel(after)
    if rivals:
        raise Refused(f"{cause.name} turns on {rivals[0].node}, but {rivals[0].reason}.\n"
                      f"To use your panel, {cause.removal}.")

    known = pin_conflicts(board, before)
    for conflict in pin_conflicts(board, after):
        if conflict not in known:
            raise pin_refusal(conflict, cause)
