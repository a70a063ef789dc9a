# SPDX-License-Identifier: GPL-2.0-only
"""The backlight: which node it is, its on/off pin, its PWM, or the panel's own inverter."""

from .. import Refused
from ..boards.pins import Pwm
from ..devicetree.edits import Ref
from ..devicetree.fdt import name_of
from . import buses, pins, vcc
from .pins import Pin
from .plan import Plan

NEW_LAMP = "/backlight-cmo"
WITH_INVERTER, INVERTER_ADDRESS = "N141I3-L05", 0x2c
INVERTED = 1


def choose_backlight(plan: Plan) -> None:
    """A display-timings cannot name its backlight, so that is the one that nothing else names."""
    tree, given = plan.tree, plan.request.backlight
    if given == "none":
        plan.edits.delete(plan.node, "backlight")
    elif given:
        plan.edits.set(plan.node, "backlight", [Ref(plan.path_of("--backlight", given))])
    elif not plan.is_added and plan.node not in plan.stock.nodes:
        named = {tree.follow(path, "backlight") for path in filter(tree.is_enabled, tree.nodes)}
        free = [path for path in filter(tree.is_enabled, tree.nodes)
                if tree.compatibles(path).endswith("-backlight") and path not in named]
        likely = [path for path in free if "lvds" in name_of(path)] or free
        if len(likely) == 1:
            plan.edits.set(plan.node, "backlight", [Ref(likely[0])])
            plan.report.assume(f"{likely[0]}, which the tree ties to no panel, is this one's "
                               "backlight. If not, give --backlight NODE, or none.")
        elif free:
            plan.report.note(f"The tree does not say which of {', '.join(free)} lights this "
                             "panel: give --backlight NODE.")


def switchable_lamp(plan: Plan, option: str) -> str:
    """The tree's backlight or a new one, of a kind that takes a pin."""
    if not (lamp := plan.follow("backlight")):
        lamp = NEW_LAMP
        plan.edits.own_labels[lamp] = "cmo_lamp"
        plan.edits.set(lamp, "compatible", ["gpio-backlight"])
        plan.edits.set(plan.node, "backlight", [Ref(lamp)])
    if plan.tree.string(lamp, "compatible") not in ("gpio-backlight", "pwm-backlight"):
        raise Refused(f"{option}: {lamp} is a {plan.tree.compatibles(lamp)}. To wire another "
                      "backlight, add --backlight none")
    return lamp


def retire_lamp(plan: Plan) -> None:
    if lamp := plan.follow("backlight"):
        plan.edits.set(lamp, "status", ["disabled"])
        plan.report.note(f"{lamp} is turned off.")


def wire_inverter(plan: Plan) -> None:
    request = plan.request
    if request.lamp_gpio or request.pwm is not None or plan.panel.name != WITH_INVERTER:
        raise Refused(f"--inverter-bus is for the {WITH_INVERTER}, in place of --lamp-gpio and "
                      "--pwm")
    bus = buses.use_bus(plan, "--inverter-bus", request.inverter_bus)
    plan.report.choose("lamp", "its own inverter, at 100 kHz through a 5 V level shifter, on "
                       f"{buses.describe(plan, bus)}")
    retire_lamp(plan)
    path = plan.path_of("--inverter-bus", bus)
    plan.edits.update(path, {"#address-cells": [1], "#size-cells": [0],
                             "clock-frequency": [100_000], "status": ["okay"]})
    inverter = f"{path}/backlight@{INVERTER_ADDRESS:x}"
    plan.edits.update(inverter, {
        "compatible": ["maxim,max8759"], "reg": [INVERTER_ADDRESS], "default-brightness-level": [5],
        "brightness-levels": list(map(int, plan.board.words("INVERTER_LEVELS")))})
    plan.edits.set(plan.node, "backlight", [Ref(inverter)])


def wire_switch(plan: Plan) -> None:
    tree, request, lamp = plan.tree, plan.request, plan.follow("backlight")
    name = "enable-gpios" if tree.has(lamp, "pwms") else "gpios"
    if request.lamp_gpio == "none" and name == "gpios":
        retire_lamp(plan)
        plan.edits.delete(plan.node, "backlight")
    elif request.lamp_gpio == "none":
        plan.edits.delete(lamp, name)
    elif pin := pins.given_or_default(plan, "lamp", request.lamp_gpio,
                                      not request.backlight and not request.inverter_bus):
        lamp = switchable_lamp(plan, "--lamp-gpio")
        places = [(lamp, name), *vcc.switch_of(tree, tree.follow(lamp, "power-supply"))]
        if not any(pin in pins.gpios_in(plan, tree, *place) for place in places):
            pins.set_gpio(plan, "lamp", lamp, name, pin)
            plan.report.choose("lamp", f"on while {pin.name} is high")


def parse_pwm(plan: Plan, text: str) -> tuple[Pin, Pwm]:
    board = plan.board
    if ":" in text and not board.pins.spelled(text):
        controller, cells = pins.split(plan, "--pwm", text)
        if plan.tree.has(controller, "#pwm-cells"):
            return (Pin(f"channel {cells[0]} of {controller}", controller, cells),
                    Pwm(controller, cells[0]))
    if not (pwms := board.pins.pwms if board.is_known else board.pins.find_pwms(plan.tree)):
        raise Refused(f"--pwm: on {board.name} every PWM pin carries the picture" if board.is_known
                      else "--pwm: the PWM pins of this SoC are not known. Give CONTROLLER:CHANNEL")
    pin = pins.parse(plan, "--pwm", text or next(iter(pwms)))
    if pin.name not in pwms or not (text or board.is_known):
        raise Refused(f"--pwm {text + ' has no PWM' if text else 'needs a pin'}: those that have "
                      f"one are {', '.join(sorted(pwms))}")
    if not text:
        plan.report.assume(f"The dimming pin is {pin.name}. If not, give it to --pwm.")
    return pin, pwms[pin.name]


def move_pwm(plan: Plan, pin: Pin, pwm: Pwm) -> None:
    edits, tree, lamp = plan.edits, plan.tree, switchable_lamp(plan, "--pwm")
    controller = plan.path_of("--pwm", pwm.controller)
    if not tree.has(lamp, "pwms"):
        edits.update(lamp, {"compatible": ["pwm-backlight"], "brightness-levels": [0, 255],
                            "num-interpolated-steps": [255], "default-brightness-level": [192]})
        for gpio in edits.references(lamp, "gpios", "#gpio-cells"):
            edits.set(lamp, "enable-gpios", gpio)
        edits.drop(lamp, "gpios")
        edits.drop(lamp, "default-on")
    # The period and the polarity are the lamp's, whichever PWM feeds it.
    old = tree.cells(lamp, "pwms")[2:] or list(map(int, plan.board.words("PWM_PERIOD_NS")))
    cells = sum(tree.cells(controller, "#pwm-cells"))
    edits.set(lamp, "pwms", [Ref(controller), *[pwm.channel, *old, 0][:cells]])
    edits.set(controller, "status", ["okay"])
    pins.set_pad(plan, "pwm", controller, pin, pwm)
    plan.claim("--pwm", pin.name)
    plan.report.choose("dimming", f"by {pin.name}")
    plan.report.note(*plan.board.pwm_caveats)


def tune_pwm(plan: Plan) -> None:
    request, lamp = plan.request, plan.follow("backlight")
    controller, cells = plan.tree.follow(lamp, "pwms"), plan.tree.cells(lamp, "pwms")
    for option, wanted, at in (("--pwm-hz", request.pwm_hz, 2),
                               ("--pwm-inverted", request.pwm_inverted, 3)):
        if wanted and len(cells) <= at:
            raise Refused(f"{option} needs {at} #pwm-cells, and {controller} has {len(cells) - 1}"
                          if cells else f"{option} needs --pwm")
    if request.pwm_hz:
        cells[2] = 10**9 // request.pwm_hz
    if request.pwm_inverted:
        cells[3] |= INVERTED
    plan.edits.set(lamp, "pwms", [Ref(controller), *cells[1:]])
    plan.report.choose("PWM", f"{10**9 // max(cells[2], 1)} Hz"
                       + (", inverted" if sum(cells[3:]) & INVERTED else ""))


def wire_lamp(plan: Plan) -> None:
    request = plan.request
    choose_backlight(plan)
    if request.inverter_bus:
        wire_inverter(plan)
    elif plan.panel.name == WITH_INVERTER:
        plan.report.assume("An external inverter. The panel's own has no on/off pin, and needs "
                           "--inverter-bus.")
    wire_switch(plan)
    if request.pwm or request.pwm == "" and not plan.tree.has(plan.follow("backlight"), "pwms"):
        move_pwm(plan, *parse_pwm(plan, request.pwm))
    if request.pwm_hz or request.pwm_inverted:
        tune_pwm(plan)
    if not plan.follow("backlight"):
        plan.report.note("The panel has no backlight in the tree, so nothing lights the lamp after "
                         "the signal has begun (t5), or darkens it before that ends (t6).")
