# SPDX-License-Identifier: GPL-2.0-only
"""Dim the backlight by PWM."""

from __future__ import annotations

from .. import Refused
from ..boards.pin_names import Pin
from ..boards.pins import Pwm
from ..decisions import backlight as decide
from ..decisions.backlight import PwmSpecifier
from ..decisions.pins import Wire
from ..devicetree.edits import Edits, Ref
from ..devicetree.tree import Tree
from ..request import Keyword, Request
from . import backlight_node, pins
from .pins import PinChoice, WiredPin
from .workspace import Placement, Workspace

OPTION = Wire.PWM.option
# A backlight that had no dimming gets 256 even steps, and starts at three quarters.
MAX_BRIGHTNESS = 255
DEFAULT_BRIGHTNESS = 192


def read_specifier(tree: Tree, backlight: str | None) -> PwmSpecifier:
    """Return the cells after the controller in a backlight's pwms. Without it, all are None."""
    return PwmSpecifier.from_cells(tree.cells(backlight, "pwms")[1:])


def find_named_channel(work: Workspace, typed: str) -> tuple[Pin, Pwm] | None:
    """Return the PWM that "CONTROLLER:CHANNEL" names, or None if the text names a pin."""
    if ":" not in typed or work.board.pins.find_name(typed):
        return None
    controller, cells = pins.split_controller_and_line(work, OPTION, typed)
    if not work.tree.has(controller, "#pwm-cells"):
        return None
    channel = cells[0]
    return Pin(f"channel {channel} of {controller}", controller, cells), Pwm(controller, channel)


def pwm_pins(work: Workspace) -> dict[str, Pwm]:
    """Return the board's PWM pins, of which there is at least one."""
    board = work.board
    if board.is_listed:
        if not board.pins.pwms:
            raise Refused(f"--pwm: on {board.name}, every PWM pin carries the picture.\n"
                          "Leave out --pwm. The backlight can then only be on or off.")
        return board.pins.pwms

    found = board.pins.find_pwms(work.tree)
    if not found:
        raise Refused("--pwm: the PWM pins of this SoC are not known.\n"
                      "Use CONTROLLER:CHANNEL with a label or a node of the device tree.")
    return found


def find_pwm(work: Workspace, requested: str | Keyword) -> tuple[Pin, Pwm]:
    """Return the pin that --pwm names, or the board's default pin, and its PWM."""
    if isinstance(requested, str):
        channel = find_named_channel(work, requested)
        if channel:
            return channel

    pwms = pwm_pins(work)
    advice = f"Use one of the pins that have PWM: {', '.join(sorted(pwms))}."
    if isinstance(requested, str):
        name = requested
    elif work.board.is_listed:
        name = next(iter(pwms))
    else:
        raise Refused(f"--pwm needs a pin, because this SoC has no default.\n{advice}")

    pin = pins.find_pin(work, OPTION, name)
    if pin.name not in pwms:
        raise Refused(f"--pwm {name}: that pin has no PWM.\n{advice}")
    return pin, pwms[pin.name]


def convert_to_pwm_backlight(edits: Edits, backlight: str) -> None:
    """Turn a gpio-backlight into a pwm-backlight that has the same on/off pin."""
    edits.update(backlight, {
        "compatible": ["pwm-backlight"],
        "brightness-levels": [0, MAX_BRIGHTNESS],
        "num-interpolated-steps": [MAX_BRIGHTNESS],
        "default-brightness-level": [DEFAULT_BRIGHTNESS],
    })
    for gpio in edits.references(backlight, "gpios", "#gpio-cells"):
        edits.set(backlight, "enable-gpios", gpio)
    edits.remove_unused(backlight, "gpios")
    edits.remove_unused(backlight, "default-on")


def wire_pwm_pin(work: Workspace, place: Placement,
                 requested: str | Keyword | None) -> WiredPin | None:
    """Carry out --pwm. Return None if the backlight's dimming stays as it is."""
    tree, edits = work.tree, work.edits
    is_default = requested is Keyword.DEFAULT
    has_pwm = tree.has(tree.follow(place.panel, "backlight"), "pwms")
    if requested is None or (is_default and has_pwm):
        return None

    pin, pwm = find_pwm(work, requested)
    backlight = backlight_node.backlight_with_pins(edits, place.panel, OPTION)
    controller = work.find_node(OPTION, pwm.controller)
    if not has_pwm:
        convert_to_pwm_backlight(edits, backlight)

    default_period_ns, = work.board.include.numbers("PWM_PERIOD_NS")
    specifier = decide.move_pwm(read_specifier(tree, backlight), pwm.channel,
                                tree.cell(controller, "#pwm-cells"), default_period_ns)
    edits.set(backlight, "pwms", [Ref(controller), *specifier.cells()])
    edits.enable(controller)
    return pins.set_up_pad(work, place, controller, PinChoice(Wire.PWM, pin, is_default), pwm)


def tune_pwm(edits: Edits, panel: str, request: Request) -> PwmSpecifier | None:
    """Carry out --pwm-hz and --pwm-inverted. Return None if neither is given."""
    if not request.pwm_hz and not request.pwm_inverted:
        return None
    backlight = edits.tree.follow(panel, "backlight")
    controller = edits.tree.follow(backlight, "pwms")
    if backlight is None or controller is None:
        option = "--pwm-hz" if request.pwm_hz else "--pwm-inverted"
        raise Refused(f"{option} needs a backlight that is dimmed by PWM, but the panel has "
                      f"none.\nLeave out {option} or, if a PWM pin is wired, add --pwm.")

    specifier = decide.tune_pwm(read_specifier(edits.tree, backlight), controller, request.pwm_hz,
                                request.pwm_inverted)
    edits.set(backlight, "pwms", [Ref(controller), *specifier.cells()])
    return specifier
