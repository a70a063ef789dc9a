# SPDX-License-Identifier: GPL-2.0-only
"""The interface to a vendor's pins: their names, their GPIOs, and how their pads are set up.

A pad is the physical contact of a pin. The pin controller connects it either to the GPIO or to
another function such as PWM, as a pin group in the device tree says.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..devicetree.edits import Value
from ..devicetree.tree import Tree

# These are new nodes, by path. A device selects the first one with its pinctrl-0 property.
PinGroups = dict[str, dict[str, Value]]

# The parts of a pin's name are runs of letters, and numbers without their leading zeros.
NAME_PART = re.compile(r"[a-z]+|0(?!\d)|[1-9]\d*")


class GpioLine(NamedTuple):
    controller_label: str
    # These are the cells between the controller's phandle and the flags.
    cells: list[int]


class Pwm(NamedTuple):
    # This is a label or a path.
    controller: str
    channel: int = 0
    # This is the pad's function for PWM, by number or by name, where the SoC needs one.
    function: int | str = 0


@dataclass(frozen=True)
class PadRequest:
    """A pad that has to be set up, as a GPIO or for PWM."""

    pin: str
    pwm: Pwm | None
    # This is a word for the new group's name, such as "power".
    group_word: str
    pin_controller: str
    # This is one of the device tree's own pin groups, if the new group may go beside it.
    neighbour_group: str | None


class Pins:
    """The base class also serves for an SoC whose pin names are not known."""

    # An error message says with this how a pin is named.
    name_help: str | None = None
    # A user may leave these parts of a name out.
    optional_prefixes = re.compile("gpio|io|^p")
    # This is set where another pin controller uses the same pin names.
    pin_controller_label: str | None = None
    # The driver connects a pad to its GPIO when the GPIO is requested, so it needs no group.
    gpio_needs_no_group = False

    def __init__(self, lines: dict[str, GpioLine], pwms: dict[str, Pwm]) -> None:
        """Both are by the pin's name. The first PWM pin is the default of --pwm."""
        self.lines = lines
        self.pwms = pwms

    def _name_parts(self, name: str) -> list[str]:
        return NAME_PART.findall(self.optional_prefixes.sub("", name.lower()))

    def find_name(self, typed: str) -> str | None:
        """Return the pin that a user means. GPIO2_IO11, gpio2.11 and 2.11 are the same pin."""
        parts = self._name_parts(typed)
        for name in self.lines:
            if self._name_parts(name) == parts:
                return name
        return None

    def find_gpio_controllers(self, tree: Tree) -> dict[str, str]:
        """Return the path of each GPIO controller by its label, on any of the vendor's SoCs."""
        return {}

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        """Return the PWM pins that a device tree shows, for an SoC that has no table of them."""
        return {}

    def pins_in_group(self, tree: Tree, group: str) -> list[str]:
        """Return the pins that a pin group sets up."""
        pins = [f"GPIO{number}" for number in tree.cells(group, "brcm,pins")]
        for name in tree.strings(group, "pins"):
            if name.upper() in self.lines:
                pins.append(name.upper())
        return pins

    def group_sets_up(self, tree: Tree, group: str, pin: str, pwm: Pwm | None) -> bool:
        """Return whether a pin group sets the pad up for this PWM or, with None, as a GPIO."""
        return pwm is not None and pin in self.pins_in_group(tree, group)

    def new_groups(self, request: PadRequest) -> PinGroups:
        """Return the nodes that set a pad up. There are none if the pad does not need any."""
        return {}

    def parent_of_groups(self, tree: Tree, controller: str) -> str:
        """Return the node in which a new group for an output's pads belongs."""
        return controller
