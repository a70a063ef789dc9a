# SPDX-License-Identifier: GPL-2.0-only
"""Find the pin that an option names, wire it to a node, and set up its pad."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum, auto

from .. import Refused
from ..boards.pin_names import Pin, default_groups
from ..boards.pins import PadRequest, Pwm
from ..decisions.pins import PinClaim, PinSource, Wire
from ..devicetree.edits import Ref
from ..request import Keyword
from .workspace import Placement, Workspace, panel_devices

# "gpio2:11" or, for a controller that has banks, "pio:7,10".
CONTROLLER_AND_LINE = re.compile(
    r"(?P<controller>.+?):(?P<first>\d{1,9})(?:[,:](?P<second>\d{1,9}))?")
# A GPIO expander on one of these buses has no pads to set up.
EXPANDER_BUS = re.compile(r"/(i2c|spi)")
LINES_PER_BANK = 32
# This limit applies to a controller that does not state its ngpios.
MAX_LINES = 1024
# These flags are from include/dt-bindings/gpio/gpio.h.
GPIO_ACTIVE_HIGH = 0
GPIO_ACTIVE_LOW = 1

# The macro in a board's .dtsi that has the default pin of a wire.
DEFAULT_PIN_MACROS = {
    Wire.POWER: "BOARD_POWER_GPIO",
    Wire.BACKLIGHT: "BOARD_LAMP_GPIO",
    Wire.BRIDGE_ENABLE: "BRIDGE_GPIO",
}
# The word in the name of a wire's pin group. The shipped overlays use the same ones.
GROUP_WORDS = {
    Wire.POWER: "power",
    Wire.BACKLIGHT: "lamp",
    Wire.BRIDGE_ENABLE: "bridge",
    Wire.PWM: "pwm",
}


class PadState(Enum):
    # A pin group was added, or the pad needs none.
    READY = auto()
    # The device tree already had a pin group that sets the pad up in the right way.
    SET_UP_BY_TREE = auto()
    # cmo-overlay does not know how to set this SoC's pads up.
    UNKNOWN = auto()


@dataclass(frozen=True)
class PinChoice:
    wire: Wire
    pin: Pin
    source: PinSource
    # This is None if nothing states the polarity. The pin is then taken to be active high.
    is_active_low: bool | None = None


@dataclass(frozen=True)
class WiredPin:
    """A pin that was newly wired to the panel or to one of its devices."""

    claim: PinClaim
    pad: PadState
    # This is None if the pin is only assumed to be active high.
    is_active_low: bool | None


def example_pin(work: Workspace) -> str:
    """Return a line of the board's first GPIO controller, in a form that needs no symbols."""
    for node in work.tree.enabled_nodes():
        if work.tree.has(node, "#gpio-cells"):
            return f"{node}:3"
    return "gpio2:11"


def split_controller_and_line(work: Workspace, option: str, typed: str) -> tuple[str, list[int]]:
    """Return the controller's path and the one or two numbers of CONTROLLER:LINE."""
    match = CONTROLLER_AND_LINE.fullmatch(typed)
    if match is None:
        general_form = "CONTROLLER:LINE with a label or a node of the device tree"
        if work.board.pins.name_help:
            advice = f"Use {work.board.pins.name_help}. You can also use {general_form}."
        else:
            advice = f"Use {general_form}, such as {example_pin(work)}."
        raise Refused(f"{option} {typed} is not a pin of this board.\n{advice}")

    numbers = [int(match["first"])]
    if match["second"]:
        numbers.append(int(match["second"]))
    return work.find_node(option, match["controller"]), numbers


def pin_from_controller_and_line(work: Workspace, option: str, typed: str) -> Pin:
    controller, cells = split_controller_and_line(work, option, typed)
    if not work.tree.has(controller, "#gpio-cells"):
        raise Refused(f"{option} {typed}: {controller} is not a GPIO controller, as it has no "
                      "#gpio-cells.\nUse the node of a GPIO controller.")

    # The last of a controller's cells holds the flags.
    needed_count = work.tree.cell(controller, "#gpio-cells") - 1
    if needed_count == 2 and len(cells) == 1:
        # The controller takes a bank and a pin, and the user has counted across the banks.
        cells = list(divmod(cells[0], LINES_PER_BANK))
    if len(cells) != needed_count:
        raise Refused(f"{option} {typed} needs {len(cells) + 1} #gpio-cells, but {controller} has "
                      f"{needed_count + 1}.\nUse CONTROLLER:LINE with a single number.")

    line_count = work.tree.cell(controller, "ngpios") or MAX_LINES
    if cells[-1] >= line_count:
        raise Refused(f"{option} {typed}: {controller} has no such line.\n"
                      f"Use a line from 0 to {line_count - 1}.")
    return work.pin_names.pin_at(controller, cells)


def find_pin(work: Workspace, option: str, typed: str) -> Pin:
    """Return the pin that a user means, by the SoC's name for it or as CONTROLLER:LINE."""
    pins = work.board.pins
    name = pins.find_name(typed)
    if name is None:
        return pin_from_controller_and_line(work, option, typed)
    line = pins.lines[name]
    return Pin(name, work.find_node(option, line.controller_label), line.cells)


def choose_gpio(work: Workspace, wire: Wire, requested: str | Keyword | None,
                may_default: bool) -> PinChoice | None:
    """Return the pin that the user named, or else the default from the board's .dtsi, or None."""
    if isinstance(requested, str):
        return PinChoice(wire, find_pin(work, wire.option, requested), PinSource.COMMAND_LINE)
    if requested is Keyword.NONE or not may_default:
        return None

    # The macro's value is a controller and a line, such as "&gpio2 11".
    words = work.board.include.words(DEFAULT_PIN_MACROS[wire])
    if not words:
        return None
    return PinChoice(wire, find_pin(work, wire.option, ":".join(words)), PinSource.DEFAULT)


def tree_sets_pad_up(work: Workspace, users: list[str], pin: str, pwm: Pwm | None) -> bool:
    """Return whether one of these nodes selects a pin group that sets the pad up as wanted."""
    for user in users:
        for group in default_groups(work.tree, user):
            if work.board.pins.group_sets_up(work.tree, group, pin, pwm):
                return True
    return False


def first_pin_group(work: Workspace, pin_controller: str) -> str | None:
    for path in work.tree.under(pin_controller):
        if work.board.pins.pins_in_group(work.tree, path):
            return path
    return None


def add_pin_group(work: Workspace, node: str, request: PadRequest) -> None:
    """Add a pin group for a pad, if it needs one, and make the node select it."""
    groups = work.board.pins.new_groups(request)
    if not groups:
        return
    for path, properties in groups.items():
        work.edits.update(path, properties)

    new_group = next(iter(groups))
    if request.pwm:
        # A PWM controller's old group would keep the signal on its old pin too.
        selected = [new_group]
    else:
        selected = [*default_groups(work.tree, node), new_group]
    if not work.tree.strings(node, "pinctrl-names"):
        work.edits.set(node, "pinctrl-names", ["default"])
    work.edits.set(node, "pinctrl-0", [Ref(group) for group in selected])


def state_of_unknown_pad(work: Workspace, pin: Pin, pwm: Pwm | None) -> PadState:
    """Return the state of a pin that is not in the SoC's table."""
    if pwm is None and (work.board.pins.gpio_needs_no_group or EXPANDER_BUS.search(pin.controller)):
        return PadState.READY
    return PadState.UNKNOWN


def prepare_pad(work: Workspace, place: Placement, node: str, choice: PinChoice,
                pwm: Pwm | None) -> PadState:
    pin = choice.pin
    if pin.name not in work.board.pins.lines:
        return state_of_unknown_pad(work, pin, pwm)

    pin_controller = work.pin_names.pin_controller or pin.controller
    # The pin controller's own groups are set up at boot.
    users = [pin_controller, node, *panel_devices(work.tree, place.panel)]
    if tree_sets_pad_up(work, users, pin.name, pwm):
        return PadState.SET_UP_BY_TREE

    # An added connector's overlay must also suit other kernels' DTBs, whose groups may be
    # elsewhere. So it cannot put the new group beside one of this DTB's.
    neighbour = None if place.is_added else first_pin_group(work, pin_controller)
    request = PadRequest(pin.name, pwm, GROUP_WORDS[choice.wire], pin_controller, neighbour)
    add_pin_group(work, node, request)
    return PadState.READY


def set_up_pad(work: Workspace, place: Placement, node: str, choice: PinChoice,
               pwm: Pwm | None = None) -> WiredPin:
    """Connect a pin's pad to this PWM or, with None, to its GPIO, whenever the node is probed."""
    claim = PinClaim(choice.wire, choice.pin.name, choice.source)
    return WiredPin(claim, prepare_pad(work, place, node, choice, pwm), choice.is_active_low)


def wire_gpio(work: Workspace, place: Placement, node: str, name: str,
              choice: PinChoice) -> WiredPin:
    """Set a node's GPIO property to the pin, and set up the pin's pad."""
    pin = choice.pin
    flags = GPIO_ACTIVE_LOW if choice.is_active_low else GPIO_ACTIVE_HIGH
    work.edits.set(node, name, [Ref(pin.controller), *pin.cells, flags])
    return set_up_pad(work, place, node, choice)
