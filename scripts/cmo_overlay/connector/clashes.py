# SPDX-License-Identifier: GPL-2.0-only
"""Refuse a result in which another device needs the panel's pins, PWM or I2C addresses."""

from __future__ import annotations

from collections.abc import Sequence

from .. import Refused
from ..decisions.pins import GPIO_WIRES, PinClaim, Wire, check_claims, explain_taken_pin
from ..devicetree.fdt import parent
from ..devicetree.tree import Tree
from .backlight_node import is_backlight
from .buses import Bus
from .pin_users import Resource, Use, Users, find_users
from .pins import PadState, WiredPin
from .workspace import NoConnector, Placement, Workspace, panel_devices

EEPROM_ADDRESS = 0x50


def pin_refusal(work: Workspace, place: Placement, message: str) -> Refused:
    if place.is_added:
        # The pins may be taken for the connector itself, which the maker's overlay describes.
        return NoConnector(work.original, message)
    return Refused(message)


def claims_of_buses(buses: Sequence[Bus]) -> list[PinClaim]:
    """Return the pins of the I2C buses. Devices on the same bus share its pins."""
    claims_by_bus: dict[str, Sequence[PinClaim]] = {}
    for bus in buses:
        claims_by_bus.setdefault(bus.path, bus.claims)
    return [claim for claims in claims_by_bus.values() for claim in claims]


def explain_clash(work: Workspace, claim: PinClaim, user: str) -> str:
    message = explain_taken_pin(claim, user)
    if claim.wire in (Wire.BACKLIGHT, Wire.PWM) and is_backlight(work.original, user):
        message += f" If that node is this panel's backlight, use --backlight {user} instead."
    return message


def check_no_other_device_has(work: Workspace, place: Placement, users: Users,
                              claims: dict[Resource, PinClaim], our_nodes: set[str]) -> None:
    """Raise Refused if one of the board's own devices uses a pin that the panel now needs."""
    for resource, claim in claims.items():
        for user in sorted(users.get(resource, ())):
            if user in work.original.nodes and user not in our_nodes:
                raise pin_refusal(work, place, explain_clash(work, claim, user))


def check_nothing_is_newly_shared(work: Workspace, place: Placement, users: Users,
                                  claims: Sequence[PinClaim]) -> None:
    """Raise Refused if a node that was added or enabled shares a resource with another one."""
    earlier_users = find_users(work.pin_names, work.original)
    for resource, nodes in users.items():
        new_users = sorted(nodes - earlier_users.get(resource, set()))
        if resource.use is Use.HOG or len(nodes) < 2 or not new_users:
            continue
        new_user = new_users[0]
        other_user = min(nodes - {new_user})
        lines = [f"{new_user} needs {resource}, but the device tree also gives that to "
                 f"{other_user}.", "Use another pin for one of them."]
        if is_backlight(work.original, other_user):
            lines.append(f"If that node is this panel's backlight, use --backlight {other_user} "
                         "instead.")
        lines += [f"{claim}. {claim.advice()}" for claim in claims if not claim.is_named_by_user]
        raise pin_refusal(work, place, "\n".join(lines))


def check_pins(work: Workspace, place: Placement, wired_pins: Sequence[WiredPin],
               buses: Sequence[Bus], picture_pins: Sequence[str]) -> None:
    claims = claims_of_buses(buses) + [wired.claim for wired in wired_pins]
    check_claims(claims, picture_pins, work.board.name)

    # It does not matter which node sets a pad up, as long as it is set up in the right way.
    shared_pads = [wired.claim.pin for wired in wired_pins if wired.pad is PadState.SET_UP_BY_TREE]
    needed = {}
    for claim in claims:
        needed[Resource(Use.GPIO, claim.pin)] = claim
        if claim.pin not in shared_pads:
            needed[Resource(Use.PAD, claim.pin)] = claim
        # The kernel does not let a driver request a GPIO that a hog holds.
        if claim.wire in GPIO_WIRES:
            needed[Resource(Use.HOG, claim.pin)] = claim

    our_nodes = set(panel_devices(work.tree, place.panel))
    for bus in buses:
        our_nodes.update(bus.enabled_nodes)
    users = find_users(work.pin_names, work.tree)
    check_no_other_device_has(work, place, users, needed, our_nodes)
    check_nothing_is_newly_shared(work, place, users, claims)


def enabled_children(tree: Tree, bus: str) -> list[str]:
    return [node for node in tree.under(bus) if parent(node) == bus and tree.is_enabled(node)]


def check_address_is_free(tree: Tree, device: str) -> None:
    address = tree.cells(device, "reg")
    for other in enabled_children(tree, parent(device)):
        is_other_device = other != device and tree.has(other, "compatible")
        if is_other_device and tree.cells(other, "reg") == address:
            raise Refused(f"{device} and {other} would both have the I2C address "
                          f"{tree.cell(device, 'reg'):#x}.\n"
                          "Use another bus. A DSI bridge can also have another --bridge-address.")


def check_new_i2c_devices(work: Workspace) -> None:
    """Raise Refused if an I2C device was added at, or moved to, an address that is in use."""
    tree = work.tree
    for node in tree.enabled_nodes():
        if "/i2c" in node and tree.cells(node, "reg") != work.original.cells(node, "reg"):
            check_address_is_free(tree, node)


def check_inverter_bus(work: Workspace, bus: Bus) -> None:
    """Raise Refused if the inverter's bus was disabled, and would not reach any pins."""
    if not work.original.is_enabled(bus.path) and not work.tree.raw(bus.path, "pinctrl-0"):
        raise Refused(f"--inverter-bus: the device tree gives {bus.path} no pins.\n"
                      "Use another bus.")


def uses_eeprom_address(tree: Tree, node: str, bus: str) -> bool:
    """Return whether a node reads an EDID on the bus, or is a device at the same address."""
    if tree.follow(node, "ddc-i2c-bus") == bus:
        return True
    return parent(node) == bus and tree.cells(node, "reg") == [EEPROM_ADDRESS]


def check_ddc_bus(work: Workspace, panel: str) -> None:
    """Raise Refused unless the panel's EEPROM can be read on the bus that its node names."""
    tree = work.tree
    bus = tree.follow(panel, "ddc-i2c-bus")
    if bus is None:
        return
    advice = "Wire DDC to another bus and name that with --ddc, or do without DDC."
    if not tree.is_enabled(bus):
        raise Refused(f"the EEPROM's bus, {bus}, is disabled in the device tree.\n{advice} If the "
                      "EEPROM is wired to this one, enable it in an overlay and use --with.")
    if bus == work.original.follow(panel, "ddc-i2c-bus"):
        return

    our_nodes = panel_devices(tree, panel)
    for node in tree.enabled_nodes():
        if node not in our_nodes and uses_eeprom_address(tree, node, bus):
            raise Refused(f"{node} already uses the EEPROM's address, {EEPROM_ADDRESS:#x}, on "
                          f"{bus}.\n{advice}")
