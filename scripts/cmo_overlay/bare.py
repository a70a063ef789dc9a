# SPDX-License-Identifier: GPL-2.0-only
"""Describe a panel's wiring on a board whose tree has none, as macros for the board's .dtsi."""

from __future__ import annotations

from argparse import Namespace

from . import Refused, buses, clashes, connectors
from .host import Signal
from .panels import Panel, volts
from .plan import Plan
from .tree import Tree
from .video import choose_links, choose_video
from .wiring import INVERTER_ADDRESS, choose_inverter_bus, has_inverter, parse_pwm

USUAL_BRIDGE_ADDRESS = 0x2d


def choose_gpio(plan: Plan, role: str, given: str | None) -> str | None:
    """Returns the pin's name, unless the user has none for this role."""
    option, pins = f"--{role.lower()}-gpio", plan.board.pins
    if given == "none":
        plan.macros[f"NO_{role}_GPIO"] = ""
        return None
    pin = pins.parse(option, given) if given else pins.from_gpio(plan.value_of(f"{role}_GPIO"))
    assert pin
    plan.macros.update(pins.gpio_macros(role, pin))
    name = plan.claim(option, pin)
    if not given:
        plan.assumed.append(f"The {role.lower()} pin is {name}. If not, give {option}.")
    return name


def choose_vcc(plan: Plan, panel: Panel, options: Namespace) -> None:
    vcc = volts(panel.microvolts[1])
    plan.macros["VCC_MICROVOLT"] = str(panel.microvolts[1])
    plan.assumed.insert(0, panel.voltage_warning)

    if name := choose_gpio(plan, "POWER", options.power_gpio):
        level = "low" if options.power_active_low else "high"
        if options.power_active_low:
            plan.macros["POWER_ACTIVE_LOW"] = ""
        plan.choose("Vcc", f"{vcc}, on while {name} is {level}")
    else:
        plan.choose("Vcc", f"{vcc}, always on")
        plan.notes.append("With no Vcc switch the panel stays powered without a signal, which "
                          "its datasheet forbids: t2, t3 and t4 are not kept.")


def choose_pwm(plan: Plan, options: Namespace) -> str:
    pins, pin = plan.board.pins, parse_pwm(plan, options.pwm)
    name = plan.claim("--pwm", pin)
    hz = options.pwm_hz or 10**9 // plan.numbers("PWM_PERIOD_NS")[0]
    plan.macros.update(pins.pwm_macros(pin), PWM_CONTROLLER=f"&{pins.pwms[pin].controller}",
                       PWM_CHANNEL=str(pins.pwms[pin].channel), PWM_PERIOD_NS=str(10**9 // hz),
                       PWM_INVERTED=str(int(options.pwm_inverted)))
    plan.notes += plan.board.pwm_caveats
    return f"dimmed by {name} at {hz} Hz{', inverted' if options.pwm_inverted else ''}"


def choose_lamp(plan: Plan, panel: Panel, options: Namespace) -> None:
    if bus := choose_inverter_bus(plan, panel, options):
        plan.macros["INVERTER_BUS"] = f"&{bus}"
        return
    if has_inverter(panel):
        plan.assumed.append("An external inverter. The panel's own has no on/off pin, and needs "
                            "--inverter-bus.")

    name = choose_gpio(plan, "LAMP", options.lamp_gpio)
    parts = [f"on while {name} is high"] if name else []
    if options.pwm is not None:
        parts.append(choose_pwm(plan, options))
    elif options.pwm_hz or options.pwm_inverted:
        raise Refused("--pwm-hz and --pwm-inverted need --pwm")
    plan.choose("lamp", ", ".join(parts) or "not switched")
    if not parts:
        plan.notes.append("Nothing switches the lamp, so t5 and t6 are not kept.")


def choose_lanes(plan: Plan, given: int | None, links: int) -> int:
    most = plan.board.dsi_lanes
    if given and given > most:
        raise Refused(f"--lanes is {given}, and {plan.board.name} has {most or 'no'} DSI lanes")
    lanes = given or min(most, 2 * links)
    if not given and most > 2:
        plan.assumed.append(f"{lanes} DSI lanes are wired. If not, give --lanes.")
    return lanes


def choose_bridge(plan: Plan, options: Namespace, links: int, lanes: int) -> None:
    port = 1 if options.dsi is None else options.dsi
    if port not in plan.board.dsi_ports:
        raise Refused(f"--dsi is {port}, and on {plan.board.name} only DSI1 is provided for")
    bus = buses.use_bus(plan, "--bridge-bus", options.bridge_bus or "i2c1", port)
    address = options.bridge_address or USUAL_BRIDGE_ADDRESS
    if address == INVERTER_ADDRESS and plan.macros.get("INVERTER_BUS") == f"&{bus}":
        raise Refused(f"--bridge-address is {address:#x}, which the inverter has on {bus}")
    plan.macros.update(BRIDGE_BUS=f"&{bus}", BRIDGE_ADDRESS=f"{address:x}", DSI_PORT=f"&dsi{port}")

    name = choose_gpio(plan, "BRIDGE", options.bridge_gpio)
    if not name:
        raise Refused("--bridge-gpio is none, and the bridge's driver resets it through EN")
    plan.choose("bridge", f"SN65DSI8{2 + links} on {lanes} lanes of DSI{port}, at {address:#x} on "
                f"{bus}, with its EN pin on {name}")
    if not options.bridge_address:
        plan.assumed.append("The bridge's ADDR pin is high. If not, give --bridge-address 0x2c.")


def choose_channel(plan: Plan, channel: int | None, links: int) -> None:
    if channel and (channel >= plan.host.channels or links == 2):
        raise Refused(f"--lvds is {channel}, and " + ("two links take both outputs" if links == 2
                      else f"on {plan.board.name} only LVDS0 is provided for"))
    if channel:
        plan.macros["ON_LVDS1"] = ""
    if plan.host.channels:
        plan.choose("output", "LVDS0 and LVDS1" if links == 2 else f"LVDS{channel or 0}")


def leave_pads_that_are_set(plan: Plan, tree: Tree) -> None:
    """Many i.MX trees set the connector's pads up at boot, and a pad has only one owner."""
    pins = plan.board.pins
    groups = clashes.default_groups(tree, plan.labels.get(pins.controller, ""))
    for pin, option in plan.pins.items():
        macro = {"--power-gpio": "POWER_PAD", "--lamp-gpio": "LAMP_PAD"}.get(option, "")
        if macro in plan.macros and any(pins.sets_up(tree, group, pin, False) for group in groups):
            del plan.macros[macro]
            plan.set_up_by_tree.add(pin)


def point_to_other_panels(plan: Plan, tree: Tree) -> None:
    for other in connectors.find_candidates(tree):
        if other.enabled and not other.host.is_lvds:
            plan.notes.append(f"If your panel is on the connector of {other.connector.node}, "
                              f"behind a serialiser, give --replace {other.connector.node}.")


def describe_board(plan: Plan, panel: Panel, options: Namespace) -> Signal:
    if options.rail or options.adapter or options.backlight:
        raise Refused("--rail, --adapter and --backlight are for a panel that the tree has, and "
                      "there is none: name the pins with --power-gpio, --lamp-gpio and --pwm")
    if options.ddc == "":
        raise Refused(f"--ddc needs a bus: one of {', '.join(plan.board.i2c_buses)}")
    plan.notes += plan.board.caveats
    plan.macros["PANEL"] = f'"{panel.compatible}"'

    links = choose_links(plan, panel, options, 0)
    choose_channel(plan, options.lvds, links)
    if options.swap_links:
        plan.macros["SWAP_LINKS"] = ""
    lanes = choose_lanes(plan, options.lanes, links)
    signal = choose_video(plan, panel, options, links, lanes)
    choose_vcc(plan, panel, options)
    choose_lamp(plan, panel, options)

    if lanes:
        choose_bridge(plan, options, links, lanes)
    elif (options.bridge_bus or options.bridge_gpio or options.bridge_address
          or options.dsi is not None):
        raise Refused(f"--dsi and the --bridge options: {plan.board.name} has no bridge")
    if options.ddc:
        plan.macros["DDC_BUS"] = f"&{buses.choose_ddc(plan, options)}"
    else:
        plan.macros["NO_DDC"] = ""

    if plan.tree:
        leave_pads_that_are_set(plan, plan.tree)
        point_to_other_panels(plan, plan.tree)
    return signal
