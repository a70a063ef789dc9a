# SPDX-License-Identifier: GPL-2.0-only
"""Rockchip's pins, and the RK3288."""

from __future__ import annotations

from collections.abc import Sequence

from ..devicetree.tree import Tree
from ..hosts.rockchip import Rk3288Lvds
from .board import ENABLED, Board, numbered
from .include import Include
from .pins import GpioLine, Pins, Pwm

# A bank has four groups of eight pins, A0 to D7. No SoC has more than nine banks.
GROUP_LETTERS = "ABCD"
GROUP_SIZE = 8
LARGEST_SOC_BANK_SIZES = (32,) * 9
# In rockchip,pins, each pin is a bank, a number, a function and a phandle of its settings.
CELLS_PER_PIN = 4


def pin_name(bank: int, number: int) -> str:
    """Return a pin's name. Line 11 of bank 7 is GPIO7_B3."""
    group, index = divmod(number, GROUP_SIZE)
    letter = GROUP_LETTERS[group % len(GROUP_LETTERS)]
    return f"GPIO{bank}_{letter}{index}"


class RockchipPins(Pins):
    """Rockchip's pins. They need no new groups, as the SoC's device tree has one for each PWM."""

    name_help = "a name such as GPIO7_A3"
    gpio_needs_no_group = True

    def __init__(self, pwms: dict[str, Pwm],
                 bank_sizes: Sequence[int] = LARGEST_SOC_BANK_SIZES) -> None:
        lines = {}
        for bank, size in enumerate(bank_sizes):
            for number in range(size):
                lines[pin_name(bank, number)] = GpioLine(f"gpio{bank}", [number])
        super().__init__(lines, pwms)

    def find_gpio_controllers(self, tree: Tree) -> dict[str, str]:
        # The kernel's driver numbers the banks by their aliases, or else in order.
        aliases = {path: alias for alias, path in tree.aliases().items()}
        banks = [path for path in tree.nodes if "gpio-bank" in tree.compatibles(path)]
        controllers = {}
        for number, path in enumerate(banks):
            controllers[aliases.get(path, f"gpio{number}")] = path
        return controllers

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        pwms = {}
        for path in tree.nodes:
            group = tree.follow(path, "pinctrl-0")
            if group and tree.has(path, "#pwm-cells"):
                for pin in self.pins_in_group(tree, group):
                    pwms[pin] = Pwm(path)
        return pwms

    def pins_in_group(self, tree: Tree, group: str) -> list[str]:
        cells = tree.cells(group, "rockchip,pins")
        banks = cells[0::CELLS_PER_PIN]
        numbers = cells[1::CELLS_PER_PIN]
        return [pin_name(bank, number) for bank, number in zip(banks, numbers)]


RK3288 = Board(
    name="rk3288",
    title="Rockchip RK3288",
    compatibles=("rockchip,rk3288",),
    include=Include("rk3288-lvds"),
    host=Rk3288Lvds,
    pins=RockchipPins(
        pwms={"GPIO7_A1": Pwm("pwm1"), "GPIO7_A0": Pwm("pwm0"), "GPIO7_C6": Pwm("pwm2"),
              "GPIO7_C7": Pwm("pwm3")},
        bank_sizes=(24, 32, 32, 32, 32, 32, 32, 32, 16),
    ),
    labels={
        "lvds": "@ff96c000",
        "vopb": "@ff930000",
        "vopb_mmu": "@ff930300",
        "vopl": "@ff940000",
        "vopl_mmu": "@ff940300",
        **numbered("gpio", 0, [0xff750000, 0xff780000, 0xff790000, 0xff7a0000, 0xff7b0000,
                               0xff7c0000, 0xff7d0000, 0xff7e0000, 0xff7f0000]),
        **numbered("pwm", 0, [0xff680000, 0xff680010, 0xff680020, 0xff680030]),
        **numbered("i2c", 0, [0xff650000, 0xff140000, 0xff660000, 0xff150000, 0xff160000,
                              0xff170000]),
    },
    skeleton_outputs=("/lvds",),
    # Either display controller can feed the encoder, and HDMI then gets the other one.
    settings=dict.fromkeys(("vopb", "vopb_mmu", "vopl", "vopl_mmu"), ENABLED),
)
