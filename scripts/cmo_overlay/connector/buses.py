# SPDX-License-Identifier: GPL-2.0-only
"""The I2C bus that an option means, and the EEPROM's. The SoC's number is often not Linux's."""

import re

from .. import Refused
from ..devicetree.edits import Ref
from .plan import Plan

PI_I2C1_PINS = ("GPIO2", "GPIO3")


def linux_numbers(plan: Plan) -> dict[str, int]:
    """By label, and in a tree also by path."""
    board = plan.board
    if not plan.has_tree:
        return {label: int(label[3:]) - board.first_bus for label in board.i2c_buses
                if label[3:].isdigit() and board.first_bus is not None}
    by_path = {path: int(alias[3:]) for alias, path in plan.tree.symbols("/aliases").items()
               if re.fullmatch(r"i2c\d+", alias)}
    return {**{label: by_path[path] for label, path in plan.labels.items() if path in by_path},
            **by_path}


def use_bus(plan: Plan, option: str, text: str) -> str:
    """Returns its label or its path. 2 and i2c2 are the SoC's names, and i2c-2 is Linux's."""
    board, numbers = plan.board, linux_numbers(plan)
    buses = board.i2c_buses or [label for label in plan.labels if re.fullmatch(r"\w*i2c\d*", label)]
    if not board.is_known:
        buses += [*numbers.keys() - buses, *(
            {text} & {*plan.labels, *(path for path in plan.tree.nodes if "/i2c" in path)})]

    bus = f"i2c{text}" if text.isdigit() else text if text in buses else text.lower()
    if linux := re.fullmatch(r"(?:/dev/)?i2c-(\d+)", bus):
        bus = next((label for label in buses if numbers.get(label) == int(linux[1])), bus)
    if bus == "i2c_csi_dsi" and plan.request.dsi == 0:
        bus = "i2c_csi_dsi0"
    if bus not in buses:
        raise Refused(f"{option} {bus or 'needs a bus, and the tree gives the panel none. It'} is "
                      f"{'not ' * bool(bus)}one of " + (", ".join(
                          label + (f" (Linux's i2c-{numbers[label]})" if label in numbers else "")
                          for label in sorted(buses)) or "the tree's buses: give its path"))

    if board.is_raspberry_pi and plan.path_of(option, bus) not in plan.buses:
        for label in [bus] if bus == "i2c1" else ["i2c0if", "i2c0mux", bus]:
            plan.buses.append(plan.path_of(option, label))
            plan.edits.set(plan.buses[-1], "status", ["okay"])
        for pin in PI_I2C1_PINS if bus == "i2c1" else ():
            plan.claim(option, pin)
    return bus


def describe(plan: Plan, bus: str) -> str:
    number = linux_numbers(plan).get(bus)
    return bus if number is None else f"{bus}, which 'i2cdetect -y {number}' scans"


def wire_ddc(plan: Plan) -> None:
    given, kept = plan.request.ddc, plan.follow("ddc-i2c-bus")
    if kept and not given and not plan.tree.is_enabled(kept):
        if given is not None:
            raise Refused(f"--ddc: the tree leaves the panel's bus, {kept}, disabled: turn it on "
                          "through --with, or name the panel in another way")
        # The driver passes over it, should an overlay leave it.
        plan.edits.drop(plan.node, "ddc-i2c-bus")
        plan.report.note(f"DDC is dropped, as the tree leaves {kept} disabled.")
    if given is not None and (given or not kept):
        bus = use_bus(plan, "--ddc", given)
        plan.edits.set(plan.node, "ddc-i2c-bus", [Ref(plan.path_of("--ddc", bus))])
        plan.report.choose("DDC", f"on {describe(plan, bus)}")
