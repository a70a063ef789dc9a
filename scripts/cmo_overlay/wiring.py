# SPDX-License-Identifier: GPL-2.0-only
"""Choose what is wired to the panel besides LVDS: Vcc, the lamp and the I2C buses."""

from __future__ import annotations

from argparse import Namespace

from . import Refused
from .panels import Panel
from .pins import Pin
from .plan import Plan

NOTEBOOK_MICROVOLTS = 3_300_000
WITH_INVERTER = "N141I3-L05"
PI_I2C1_PINS = (Pin(0, 2), Pin(0, 3))


def claim(plan: Plan, option: str, pin: Pin) -> str:
    name = plan.board.pins.name(pin)
    if pin in plan.board.taken_pins:
        raise Refused(f"{option} needs {name}, which carries the picture on {plan.board.name}")
    if pin in plan.pins:
        raise Refused(f"{option} and {plan.pins[pin]} both need {name}: move one of them")
    plan.pins[pin] = option
    return name


def choose_gpio(plan: Plan, role: str, given: str | None) -> str | None:
    """Returns the pin's name, unless the user has none for this role."""
    option, pins = f"--{role.lower()}-gpio", plan.board.pins
    if given and given.lower() == "none":
        plan.macros[f"NO_{role}_GPIO"] = ""
        return None
    pin = pins.parse(option, given) if given else pins.from_gpio(plan.value_of(f"{role}_GPIO"))
    assert pin
    plan.macros.update(pins.gpio_macros(role, pin))
    name = claim(plan, option, pin)
    if not given:
        plan.assumed.append(f"The {role.lower()} pin is {name}. If not, give {option}.")
    return name


def choose_vcc(plan: Plan, panel: Panel, options: Namespace) -> None:
    microvolts = panel.model.microvolts if panel.model else NOTEBOOK_MICROVOLTS
    volts = f"{microvolts / 1e6:g} V"
    plan.macros["VCC_MICROVOLT"] = str(microvolts)
    plan.assumed.insert(0, (
        f"The board gives the panel {volts}, as its datasheet asks." if panel.model else
        f"The panel takes {volts}, and the board gives it that. No EDID or modeline states a "
        "voltage: check the panel's datasheet.") + " Measure it before you plug the panel in.")

    if name := choose_gpio(plan, "POWER", options.power_gpio):
        level = "low" if options.power_active_low else "high"
        if options.power_active_low:
            plan.macros["POWER_ACTIVE_LOW"] = ""
        plan.choose("Vcc", f"{volts}, on while {name} is {level}")
    else:
        plan.choose("Vcc", f"{volts}, always on")
        plan.notes.append("With no Vcc switch the panel stays powered without a signal, which "
                          "its datasheet forbids: t2, t3 and t4 are not kept.")


def choose_pwm(plan: Plan, options: Namespace) -> str:
    pins = plan.board.pins
    if not pins.pwms:
        raise Refused(f"--pwm: on {plan.board.name} every PWM pin carries the picture")
    pin = pins.parse("--pwm", options.pwm) if options.pwm else next(iter(pins.pwms))
    if pin not in pins.pwms:
        raise Refused(f"--pwm {options.pwm} has no PWM: those that do are "
                      + ", ".join(map(pins.name, sorted(pins.pwms))))

    name = claim(plan, "--pwm", pin)
    if not options.pwm:
        plan.assumed.append(f"The dimming pin is {name}. If not, give it to --pwm.")
    hz = options.pwm_hz or 10**9 // int(plan.value_of("PWM_PERIOD_NS")[0])
    plan.macros.update(pins.pwm_macros(pin), PWM_CONTROLLER=f"&{pins.pwms[pin].controller}",
                       PWM_CHANNEL=str(pins.pwms[pin].channel), PWM_PERIOD_NS=str(10**9 // hz))
    return f"dimmed by {name} at {hz} Hz"


def use_bus(plan: Plan, option: str, bus: str) -> str:
    board = plan.board
    bus = f"i2c{bus}" if bus.isdigit() else bus.lower()
    if bus not in board.i2c_buses:
        raise Refused(f"{option} {bus} is not one of {', '.join(board.i2c_buses)}")
    if board.is_raspberry_pi and bus not in plan.labels_to_enable:
        plan.labels_to_enable += [bus] if bus == "i2c1" else ["i2c0if", "i2c0mux", bus]
        for pin in PI_I2C1_PINS if bus == "i2c1" else ():
            claim(plan, option, pin)
    return bus


def choose_lamp(plan: Plan, panel: Panel, options: Namespace) -> None:
    has_inverter = panel.model and panel.model.name == WITH_INVERTER
    if options.inverter_bus:
        if not has_inverter or options.lamp_gpio or options.pwm is not None:
            raise Refused(f"--inverter-bus is for the {WITH_INVERTER}, in place of --lamp-gpio "
                          "and --pwm")
        bus = use_bus(plan, "--inverter-bus", options.inverter_bus)
        plan.macros["INVERTER_BUS"] = f"&{bus}"
        plan.choose("lamp", f"its own inverter, on {bus} at 100 kHz, through a 5 V level shifter")
        return
    if has_inverter:
        plan.assumed.append("An external inverter. The panel's own has no on/off pin, and needs "
                            "--inverter-bus.")

    name = choose_gpio(plan, "LAMP", options.lamp_gpio)
    parts = [f"on while {name} is high"] if name else []
    if options.pwm is not None:
        parts.append(choose_pwm(plan, options))
    elif options.pwm_hz:
        raise Refused("--pwm-hz needs --pwm")
    plan.choose("lamp", ", ".join(parts) or "not switched")
    if not parts:
        plan.notes.append("Nothing switches the lamp, so t5 and t6 are not kept.")


def choose_buses(plan: Plan, options: Namespace) -> None:
    if plan.board.dsi_lanes:
        bus = use_bus(plan, "--bridge-bus", options.bridge_bus or "i2c1")
        plan.macros["BRIDGE_BUS"] = f"&{bus}"
        name = choose_gpio(plan, "BRIDGE", options.bridge_gpio)
        if not name:
            raise Refused("--bridge-gpio is none, and the bridge's driver resets it through EN")
        plan.choose("control", f"the bridge is on {bus}, with its EN pin on {name}")
    elif options.bridge_bus or options.bridge_gpio:
        raise Refused(f"--bridge-bus and --bridge-gpio: {plan.board.name} has no bridge")

    if options.ddc:
        bus = use_bus(plan, "--ddc", options.ddc)
        plan.macros["DDC_BUS"] = f"&{bus}"
        plan.choose("DDC", f"on {bus}")
    else:
        plan.macros["NO_DDC"] = ""


def choose_wiring(plan: Plan, panel: Panel, options: Namespace) -> None:
    choose_vcc(plan, panel, options)
    choose_lamp(plan, panel, options)
    choose_buses(plan, options)
