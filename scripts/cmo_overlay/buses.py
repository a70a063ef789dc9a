# SPDX-License-Identifier: GPL-2.0-only
"""The I2C bus that an option means. The SoC's number for a bus is often not Linux's."""

from __future__ import annotations

import re
from argparse import Namespace

from . import Refused
from .pins import Pin
from .plan import Plan

PI_I2C1_PINS = (Pin(0, 2), Pin(0, 3))


def linux_numbers(plan: Plan) -> dict[str, int]:
    """By label, and in a tree also by path."""
    board, tree = plan.board, plan.tree
    if not tree:
        return {label: int(label[3:]) - board.first_bus for label in board.i2c_buses
                if label[3:].isdigit() and board.first_bus is not None}
    by_path = {tree.string("/aliases", alias): int(alias[3:])
               for alias in tree.nodes.get("/aliases", ()) if re.fullmatch(r"i2c\d+", alias)}
    return {**{label: by_path[path] for label, path in plan.labels.items() if path in by_path},
            **by_path}


def use_bus(plan: Plan, option: str, text: str, dsi_port: int | None) -> str:
    """Returns its label. 2 and i2c2 are the SoC's names, and i2c-2 is Linux's."""
    board, numbers = plan.board, linux_numbers(plan)
    buses = board.i2c_buses or [label for label in plan.labels if re.fullmatch(r"\w*i2c\d*", label)]
    if not board.is_known and plan.tree:
        plan.labels.update({path: path for path in plan.tree.nodes if "/i2c" in path})
        buses += [*numbers.keys() - buses, *({text} & plan.labels.keys())]

    bus = f"i2c{text}" if text.isdigit() else text if text in buses else text.lower()
    if linux := re.fullmatch(r"(?:/dev/)?i2c-(\d+)", bus):
        bus = next((label for label in buses if numbers.get(label) == int(linux[1])), bus)
    if bus == "i2c_csi_dsi" and dsi_port == 0:
        bus = "i2c_csi_dsi0"
    if bus not in buses:
        raise Refused(f"{option} {bus} is not one of " + (", ".join(
            label + (f" (Linux's i2c-{numbers[label]})" if label in numbers else "")
            for label in sorted(buses)) or "the tree's buses: give its path"))

    if board.is_raspberry_pi and bus not in plan.labels_to_enable:
        plan.labels_to_enable += [bus] if bus == "i2c1" else ["i2c0if", "i2c0mux", bus]
        for pin in PI_I2C1_PINS if bus == "i2c1" else ():
            plan.claim(option, pin)
    return bus


def describe(plan: Plan, bus: str) -> str:
    number = linux_numbers(plan).get(bus)
    return bus if number is None else f"{bus}, which 'i2cdetect -y {number}' scans"


def choose_ddc(plan: Plan, options: Namespace) -> str:
    bus = use_bus(plan, "--ddc", options.ddc, options.dsi)
    plan.choose("DDC", f"on {describe(plan, bus)}")
    return bus
