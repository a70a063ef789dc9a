# SPDX-License-Identifier: GPL-2.0-only
"""The GPIO that switches the panel's supply, Vcc."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .. import Refused
from ..boards.pin_names import Pin
from ..decisions.pins import PinSource, Wire
from ..decisions.supply import POWER_SUPPLY
from ..devicetree.edits import Edits, Ref
from ..devicetree.tree import Tree
from ..panel.description import Panel
from ..request import Keyword, Request
from . import pins, regulators, supply
from .fex import FexPlan, choose_gpio
from .pins import GPIO_ACTIVE_LOW, PinChoice, WiredPin
from .regulators import GpioProperty
from .supply import NEW_REGULATOR
from .workspace import Placement, Workspace

# A panel's node may name its Vcc switch itself, under either name.
SWITCH_PROPERTIES = ("enable-gpios", "enable-gpio")


@dataclass(frozen=True)
class ReusedRegulator:
    """A regulator that the device tree already had on the pin of the Vcc switch."""

    path: str
    pin: str
    source: PinSource


def find_switches(tree: Tree, panel: str) -> list[GpioProperty]:
    """Return the GPIOs that switch a panel's Vcc: its own, and then its regulator's."""
    switches = [GpioProperty(panel, name) for name in SWITCH_PROPERTIES if tree.has(panel, name)]
    regulator_switch = regulators.nearest_switch(tree, tree.follow(panel, POWER_SUPPLY))
    if regulator_switch:
        switches.append(regulator_switch)
    return switches


def can_switch_vcc(tree: Tree, panel: str) -> bool:
    if any(tree.has(panel, name) for name in SWITCH_PROPERTIES):
        return True
    return regulators.can_be_turned_off(tree, tree.follow(panel, POWER_SUPPLY))


def is_on_pin(work: Workspace, gpio: GpioProperty, pin: Pin) -> bool:
    return pin in work.pin_names.gpios_in(work.tree, gpio.node, gpio.name)


def find_switch_on(work: Workspace, panel: str, choice: PinChoice | None) -> GpioProperty | None:
    """Return the panel's Vcc switch on the chosen pin or, if no pin was chosen, its first one."""
    for switch in find_switches(work.tree, panel):
        if choice is None or is_on_pin(work, switch, choice.pin):
            return switch
    return None


def find_spare_regulator(work: Workspace, panel: str, pin: Pin) -> str | None:
    """Return a regulator that this pin switches, and that feeds nothing but the connector."""
    tree = work.tree
    in_use = regulators.regulators_in_use(tree, [panel, tree.follow(panel, "backlight")])
    for node in tree.enabled_nodes():
        switch = regulators.own_switch(tree, node)
        if switch and node not in in_use and is_on_pin(work, switch, pin):
            return node
    return None


def set_polarity(edits: Edits, gpio: GpioProperty, is_active_low: bool) -> None:
    """Set or clear GPIO_ACTIVE_LOW in a GPIO property, and keep its other flags."""
    *controller_and_line, _old_flags = edits.references(gpio.node, gpio.name, "#gpio-cells")[0]
    flags = edits.tree.cells(gpio.node, gpio.name)[len(controller_and_line)]
    if is_active_low:
        flags |= GPIO_ACTIVE_LOW
    else:
        flags &= ~GPIO_ACTIVE_LOW
    edits.set(gpio.node, gpio.name, [*controller_and_line, flags])


def add_switch(work: Workspace, place: Placement, choice: PinChoice, description: Panel,
               has_adapter: bool) -> WiredPin | ReusedRegulator:
    """Make the chosen pin switch Vcc, through a regulator where that is possible."""
    edits, panel = work.edits, place.panel
    # A default pin is only a guess, and no reason to take one of the board's regulators.
    is_guess = choice.source is PinSource.DEFAULT
    spare = None if is_guess else find_spare_regulator(work, panel, choice.pin)
    if spare:
        edits.set(panel, POWER_SUPPLY, [Ref(spare)])
        supply.match_voltage(edits, panel, description, has_adapter)
        return ReusedRegulator(spare, choice.pin.name, choice.source)

    if place.is_added and not work.tree.follow(panel, POWER_SUPPLY):
        edits.own_labels[NEW_REGULATOR] = "cmo_vcc"
        supply.add_fixed_regulator(edits, panel, NEW_REGULATOR,
                                   description.voltage.typical_microvolts)
        edits.set_flag(NEW_REGULATOR, "enable-active-high", not choice.is_active_low)
        return pins.wire_gpio(work, place, NEW_REGULATOR, "gpio", choice)
    return pins.wire_gpio(work, place, panel, "enable-gpios", choice)


def make_active_low(work: Workspace, panel: str, request: Request,
                    choice: PinChoice | None) -> None:
    if request.power_gpio is Keyword.NONE:
        raise Refused("--power-active-low needs a Vcc switch, but --power-gpio is none.\n"
                      "Leave out one of the two.")
    switch = find_switch_on(work, panel, choice)
    if switch is None:
        raise Refused("--power-active-low needs a Vcc switch, but the panel has none.\n"
                      "Name its pin with --power-gpio, or leave out --power-active-low.")
    set_polarity(work.edits, switch, is_active_low=True)
    # In a fixed regulator, this flag overrides the GPIO's own polarity.
    work.edits.remove(switch.node, "enable-active-high")


def wire_vcc_switch(work: Workspace, place: Placement, request: Request, description: Panel,
                    fex: FexPlan) -> WiredPin | ReusedRegulator | None:
    """Carry out --power-gpio and --power-active-low. Return None if no switch is new."""
    if request.power_gpio is Keyword.NONE:
        for name in SWITCH_PROPERTIES:
            work.edits.remove(place.panel, name)

    may_default = place.is_added and request.rail is None
    choice = choose_gpio(work, Wire.POWER, request.power_gpio, may_default, fex)
    if choice and request.power_active_low:
        choice = replace(choice, is_active_low=True)
    new_switch = None
    if choice and not find_switch_on(work, place.panel, choice):
        new_switch = add_switch(work, place, choice, description, request.adapter)

    if request.power_active_low:
        make_active_low(work, place.panel, request, choice)
    return new_switch
