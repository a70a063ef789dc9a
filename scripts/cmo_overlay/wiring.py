# SPDX-License-Identifier: GPL-2.0-only
"""The lamp's options that mean the same on a bare board and on a wired one."""

from __future__ import annotations

from argparse import Namespace

from . import Refused, buses
from .panels import Panel
from .pins import Pin
from .plan import Plan

WITH_INVERTER = "N141I3-L05"
INVERTER_ADDRESS = 0x2c


def has_inverter(panel: Panel) -> bool:
    return bool(panel.model and panel.model.name == WITH_INVERTER)


def choose_inverter_bus(plan: Plan, panel: Panel, options: Namespace) -> str | None:
    if not options.inverter_bus:
        return None
    if not has_inverter(panel) or options.lamp_gpio or options.pwm is not None:
        raise Refused(f"--inverter-bus is for the {WITH_INVERTER}, in place of --lamp-gpio and "
                      "--pwm")
    bus = buses.use_bus(plan, "--inverter-bus", options.inverter_bus, options.dsi)
    plan.choose("lamp", f"its own inverter, at 100 kHz through a 5 V level shifter, on "
                f"{buses.describe(plan, bus)}")
    return bus


def parse_pwm(plan: Plan, text: str) -> Pin:
    pins = plan.board.pins
    if not pins.pwms:
        raise Refused(f"--pwm: on {plan.board.name} every PWM pin carries the picture"
                      if plan.board.is_known else "--pwm: the PWM pins of this SoC are not known")
    pin = pins.parse("--pwm", text) if text else next(iter(pins.pwms))
    if pin not in pins.pwms:
        raise Refused(f"--pwm {text} has no PWM: those that do are "
                      + ", ".join(map(pins.name, sorted(pins.pwms))))
    if not text:
        plan.assumed.append(f"The dimming pin is {pins.name(pin)}. If not, give it to --pwm.")
    return pin
