# SPDX-License-Identifier: GPL-2.0-only
"""Allwinner's pins, and the A20."""

from __future__ import annotations

import re

from ..devicetree.fdt import name_of
from ..devicetree.tree import Tree
from ..hosts.allwinner import A20Tcon
from .board import ENABLED, Board, at_address, numbered
from .include import Include
from .pins import GpioLine, PadRequest, PinGroups, Pins, Pwm

# The banks of the two pin controllers, by label. Each controller numbers its own from 0.
BANKS = {"pio": "ABCDEFGHIJK", "r_pio": "LMN"}
FULL_BANK_SIZE = 32

# The second controller has "-r" in its compatible, as in "allwinner,sun8i-a83t-r-pinctrl".
PIN_CONTROLLER = re.compile(r"\w+,\S*?(?P<second>-r)?-pinctrl")
PWM_CONTROLLER = re.compile(r"allwinner.*pwm")
# The function of a PWM pin. It starts with "s_" for the second PWM controller.
PWM_FUNCTION = re.compile(r"(?P<second>s_)?pwm\d?")


class AllwinnerPins(Pins):
    name_help = "a name such as PH8"
    gpio_needs_no_group = True

    def __init__(self, pwms: dict[str, Pwm], bank_sizes: dict[str, int] | None = None) -> None:
        """Without bank_sizes, every pin that any Allwinner SoC could have is accepted."""
        lines = {}
        for controller, letters in BANKS.items():
            for bank, letter in enumerate(letters):
                size = bank_sizes.get(letter, 0) if bank_sizes else FULL_BANK_SIZE
                for number in range(size):
                    lines[f"P{letter}{number}"] = GpioLine(controller, [bank, number])
        super().__init__(lines, pwms)

    def find_gpio_controllers(self, tree: Tree) -> dict[str, str]:
        controllers = {}
        for path in tree.nodes:
            match = PIN_CONTROLLER.match(tree.compatibles(path))
            if match and tree.cell(path, "#gpio-cells") == 3:
                label = "r_pio" if match["second"] else "pio"
                controllers[label] = path
        return controllers

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        controllers = [path for path in tree.nodes if PWM_CONTROLLER.match(tree.compatibles(path))]
        pwms = {}
        for group in tree.nodes:
            function = PWM_FUNCTION.fullmatch(tree.string(group, "function"))
            if function is None:
                continue
            index = 1 if function["second"] else 0
            if index >= len(controllers):
                continue
            # Only the group's name, such as "pwm1-pin", shows the channel.
            channel = int(re.sub(r"\D", "", name_of(group)) or 0)
            for pin in self.pins_in_group(tree, group):
                pwms[pin] = Pwm(controllers[index], channel, function[0])
        return pwms

    def new_groups(self, request: PadRequest) -> PinGroups:
        if request.pwm is None:
            return {}
        group = f"{request.pin_controller}/cmo-pwm-pin"
        return {group: {"pins": [request.pin], "function": [request.pwm.function]}}


def find_pmic_gpios(tree: Tree) -> str | None:
    """Return the GPIO controller of the board's AXP209 power management chip."""
    for path in tree.enabled_nodes():
        if "x-powers,axp209-gpio" in tree.strings(path, "compatible"):
            return path
    return None


A20_TCON0 = at_address(0x1c0c000)

A20 = Board(
    name="a20",
    title="Allwinner A20, LVDS0",
    compatibles=("allwinner,sun7i-a20",),
    include=Include("a20-tcon"),
    host=A20Tcon,
    pins=AllwinnerPins(
        pwms={"PB2": Pwm("pwm", channel=0, function="pwm"),
              "PI3": Pwm("pwm", channel=1, function="pwm")},
        bank_sizes={"A": 18, "B": 24, "C": 25, "D": 28, "E": 12, "F": 6, "G": 12, "H": 28, "I": 22},
    ),
    labels={
        "de": "/display-engine",
        "pio": at_address(0x1c20800),
        "pwm": at_address(0x1c20e00),
        "tcon0": A20_TCON0,
        "tcon0_out": f"{A20_TCON0}/ports/port@1",
        **numbered("i2c", 0, [0x1c2ac00, 0x1c2b000, 0x1c2b400, 0x1c2b800, 0x1c2c000]),
    },
    skeleton_outputs=("/tcon0",),
    settings={"de": ENABLED},
    first_i2c_bus=None,
)
