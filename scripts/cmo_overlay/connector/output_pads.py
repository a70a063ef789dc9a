# SPDX-License-Identifier: GPL-2.0-only
"""Set up the pads that carry the picture, and make sure that no other device has them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .. import Refused
from ..boards.pin_names import default_groups
from ..devicetree.edits import Ref
from ..devicetree.tree import Tree
from ..hosts.pads import Pads
from .corrections import how_to_add_to_each
from .pin_users import Use, find_users
from .pipeline import find_pipeline
from .rivals import Rival
from .workspace import Placement, Workspace


@dataclass(frozen=True)
class OutputPads:
    """What became of the pads. Every field is empty for an output that has pads of its own."""

    # These pins carry the picture, so no option may use them.
    pins: list[str] = field(default_factory=list)
    # These nodes select the pin groups that have them.
    owners: list[str] = field(default_factory=list)
    pads: Pads | None = None
    group_was_added: bool = False
    # The output needs a pin group, but it has none, and cmo-overlay cannot write one.
    lacks_group: bool = False


def has_function(tree: Tree, group: str, pads: Pads) -> bool:
    for name, value in pads.function_properties.items():
        if value[0] not in (*tree.strings(group, name), *tree.cells(group, name)):
            return False
    return True


def pads_in(work: Workspace, group: str, pads: Pads) -> list[str]:
    """Return those of the output's pads that a pin group lists."""
    listed = work.board.pins.pins_in_group(work.tree, group)
    return [name for name in pads.names if name in listed]


def find_owners(work: Workspace, nodes: list[str], pads: Pads) -> dict[str, list[str]]:
    """Return those of these nodes that already set pads up for the output, each with its pads.

    A board may well use only some of them, such as those for 6 bits per colour.
    """
    owners: dict[str, list[str]] = {}
    for node in nodes:
        for group in default_groups(work.tree, node):
            if has_function(work.tree, group, pads) and pads_in(work, group, pads):
                owners.setdefault(node, []).extend(pads_in(work, group, pads))
    return owners


def add_group(work: Workspace, device: str, controller: str, pads: Pads) -> None:
    """Add a pin group for the pads. It replaces the device's groups that have any of them."""
    edits = work.edits
    kept = [group for group in default_groups(work.tree, device) if not pads_in(work, group, pads)]
    group = f"{work.board.pins.parent_of_groups(work.tree, controller)}/{pads.group_name}"
    edits.update(group, {**pads.pad_properties, **pads.function_properties})
    edits.set(device, "pinctrl-names", ["default"])
    edits.set(device, "pinctrl-0", [Ref(path) for path in (*kept, group)])


def find_other_users(work: Workspace, pins: list[str], owners: list[str]) -> dict[str, list[str]]:
    """Return the enabled nodes that take any of these pins for something else, with those pins."""
    taken: dict[str, set[str]] = {}
    for resource, nodes in find_users(work.pin_names, work.tree).items():
        if resource.use is not Use.PWM and resource.name in pins:
            for node in nodes.difference(owners):
                taken.setdefault(node, set()).add(resource.name)
    return {node: [pin for pin in pins if pin in taken[node]] for node in sorted(taken)}


def taken_pads_refusal(work: Workspace, place: Placement, pads: Pads,
                       users: dict[str, list[str]]) -> Refused:
    """Return the error for the nodes that have some of the pads. users has the pads of each."""
    shares = []
    for user, taken in users.items():
        compatible = work.tree.string(user, "compatible")
        device = f"{user} ({compatible})" if compatible else user
        shares.append(f"{len(taken)} of them to {device}: {', '.join(taken)}")
    problem = f"{place.host} needs the pads {pads}, but the device tree gives {'; '.join(shares)}."
    if work.labels[pads.controller] in users or not set(users) <= set(work.original.nodes):
        return Refused(f"{problem}\nUse a DTB and options that leave those pads free.")
    return Refused(f"{problem}\nIf such a device is wired to them, this board cannot use the "
                   "output. Turning a device off also stops those that depend on it, such as a USB "
                   "port on a regulator. If your board has none of them, "
                   + how_to_add_to_each(list(users), 'status = "disabled"'))


def gives_way(tree: Tree, user: str, pads: Pads) -> bool:
    """Return whether a node that has some of the pads may be turned off without asking."""
    return bool(pads.taken_from and re.search(pads.taken_from, tree.compatibles(user)))


def free_pads(work: Workspace, place: Placement, output: OutputPads,
              wired_pins: list[str]) -> list[Rival]:
    """Turn off the devices that have to give the pins up. Raise Refused if any other has one.

    The pins that the options have wired are left to clashes.py, whose error names the option.
    """
    pads = output.pads
    if pads is None:
        return []
    pins = [pin for pin in output.pins if pin not in wired_pins]
    users = find_other_users(work, pins, output.owners)
    staying = {user: taken for user, taken in users.items() if not gives_way(work.tree, user, pads)}
    if staying:
        raise taken_pads_refusal(work, place, pads, staying)

    for user in users:
        work.edits.disable(user)
    return [Rival(user, f"the picture needs its pins, {' and '.join(taken)}")
            for user, taken in users.items()]


def set_up_output_pads(work: Workspace, place: Placement, links: int,
                       needs_every_pad: bool) -> OutputPads:
    """Give the output a pin group, unless it has one or needs none.

    The board's group was written for its old panel. needs_every_pad says that the connector or its
    number of links is new, so that a group with only some of the pads will not do.
    """
    tree, host = work.tree, place.host
    pads = host.pads(tree, place.connector, links)
    controller = work.labels.get(pads.controller) if pads else None
    users = [*find_pipeline(tree, place), place.panel]
    if pads is None or controller is None:
        # On every SoC, the pads of a parallel output have other functions too.
        needs_group = pads is not None or host.mapping_is_wired
        has_group = any(tree.has(node, "pinctrl-0") for node in users)
        return OutputPads(lacks_group=needs_group and not has_group)

    # The pin controller's own groups are set up at boot.
    owners = find_owners(work, [*users, controller], pads)
    pins = [pin for pin in pads.names if any(pin in owned for owned in owners.values())]
    if pins and (len(pins) == len(pads.names) or not needs_every_pad):
        return OutputPads(pins, list(owners), pads)

    device = host.own_node(place.connector)
    add_group(work, device, controller, pads)
    return OutputPads(list(pads.names), [device], pads, group_was_added=True)
