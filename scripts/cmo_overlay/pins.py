# SPDX-License-Identifier: GPL-2.0-only
"""How each maker names a pin, and how the overlay has to refer to it."""

from __future__ import annotations

import re
from typing import NamedTuple

from . import Refused, imx_pads
from .tree import Tree


class Pin(NamedTuple):
    bank: int
    number: int


class Pwm(NamedTuple):
    controller: str
    channel: int
    function: int = 0


class Pins:
    """One bank of plain numbers: a Raspberry Pi's header."""

    form = "a GPIO number from 0 to 27"
    bank_sizes: tuple[int, ...] = (28,)

    def __init__(self, pwms: dict[Pin, Pwm]) -> None:
        """The first of the PWM pins is the default."""
        self.pwms = pwms

    def all(self) -> list[Pin]:
        return [Pin(bank, number) for bank, size in enumerate(self.bank_sizes)
                for number in range(size)]

    def name(self, pin: Pin) -> str:
        return f"GPIO{pin.number}"

    def gpio(self, pin: Pin) -> str:
        return f"&gpio {pin.number}"

    def gpio_macros(self, role: str, pin: Pin) -> dict[str, str]:
        return {f"{role}_GPIO": self.gpio(pin)}

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": str(pin.number), "PWM_FUNCTION": str(self.pwms[pin].function)}

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        """The pins that a pinctrl node takes."""
        names = tree.strings(group, "pins")
        return ([Pin(0, number) for number in tree.cells(group, "brcm,pins")]
                + [pin for pin in self.all() if self.name(pin) in map(str.upper, names)])

    def parse(self, option: str, text: str) -> Pin:
        """Takes the name however it is punctuated: GPIO2_IO11, gpio2.11, 2.11."""
        def key(name: str) -> list[str]:
            return re.findall(r"[a-z]+|0(?!\d)|[1-9]\d*", re.sub("gpio|io|^p", "", name.lower()))

        for pin in self.all():
            if key(self.name(pin)) == key(text):
                return pin
        raise Refused(f"{option} {text} is no pin of this board: give {self.form}")

    def from_gpio(self, words: list[str]) -> Pin | None:
        """The pin of a specifier such as "&gpio2 11", which may have flags behind it."""
        return next((pin for pin in self.all()
                     if f"{' '.join(words)} ".startswith(f"{self.gpio(pin)} ")), None)


class Rp1Pins(Pins):
    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": f'"gpio{pin.number}"'}


class AllwinnerPins(Pins):
    form = "a name from PA0 to PI21, such as PH8"
    bank_sizes = (18, 24, 25, 28, 12, 6, 12, 28, 22)

    def name(self, pin: Pin) -> str:
        return f"P{'ABCDEFGHI'[pin.bank]}{pin.number}"

    def gpio(self, pin: Pin) -> str:
        return f"&pio {pin.bank} {pin.number}"

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": f'"{self.name(pin)}"'}


class RockchipPins(Pins):
    form = "a name from GPIO0_A0 to GPIO8_B7, such as GPIO7_A3"
    bank_sizes = (24, *[32] * 7, 16)

    def name(self, pin: Pin) -> str:
        return f"GPIO{pin.bank}_{'ABCD'[pin.number // 8]}{pin.number % 8}"

    def gpio(self, pin: Pin) -> str:
        return f"&gpio{pin.bank} {pin.number}"

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        """None: the SoC's tree gives each controller its one pin."""
        return {}

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        cells = tree.cells(group, "rockchip,pins")
        return [Pin(*pair) for pair in zip(cells[::4], cells[1::4])]


class ImxPins(Pins):
    form = "a bank and a pin, such as GPIO2_IO11"
    CELLS_A_PAD = 6

    def __init__(self, table: dict[int, str], pwms: dict[Pin, Pwm],
                 gpio_first: tuple[Pin, ...] = ()) -> None:
        """A GPIO is a pad's function 5, except on those in gpio_first, where it is 0."""
        super().__init__(pwms)
        self.pads = {Pin(*pin): pad for pin, pad in imx_pads.registers(table).items()}
        self.gpio_first = gpio_first

    def all(self) -> list[Pin]:
        return list(self.pads)

    def name(self, pin: Pin) -> str:
        return f"GPIO{pin.bank}_IO{pin.number:02}"

    def gpio(self, pin: Pin) -> str:
        return f"&gpio{pin.bank} {pin.number}"

    def pad(self, pin: Pin, function: int) -> str:
        return "{:#05x} {:#05x} 0x000 {:#x} 0x0".format(*self.pads[pin], function)

    def gpio_macros(self, role: str, pin: Pin) -> dict[str, str]:
        return {f"{role}_GPIO": self.gpio(pin),
                f"{role}_PAD": self.pad(pin, 0 if pin in self.gpio_first else 5)}

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PAD": self.pad(pin, self.pwms[pin].function)}

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        muxes = tree.cells(group, "fsl,pins")[::self.CELLS_A_PAD]
        return [pin for pin, (mux, _) in self.pads.items() if mux in muxes]
