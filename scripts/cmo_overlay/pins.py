# SPDX-License-Identifier: GPL-2.0-only
"""How each maker names a pin, and how the overlay has to refer to it."""

from __future__ import annotations

import re
from typing import NamedTuple

from . import Refused, imx_pads
from .edits import Value
from .tree import Tree


class Pin(NamedTuple):
    bank: int
    number: int


class Pwm(NamedTuple):
    controller: str
    channel: int
    function: int = 0


class Pins:
    """Of a SoC whose pins are not known."""

    form = "no pin, as the names of this SoC's are not known here. Change the tree instead"
    bank_sizes: tuple[int, ...] = ()
    # The label of the node that holds the pin groups.
    controller = ""
    prefixes = "gpio|io|^p"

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
        return {}

    def group(self, pin: Pin, pwm: bool, settings: list[int]) -> dict[str, Value]:
        """The pin group that makes a pin a GPIO or a PWM, if that takes one."""
        return {}

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        """The pins that a pinctrl node takes."""
        names = [name.upper() for name in tree.strings(group, "pins")]
        return ([Pin(0, number) for number in tree.cells(group, "brcm,pins")]
                + [pin for pin in self.all() if self.name(pin) in names])

    def sets_up(self, tree: Tree, group: str, pin: Pin, pwm: bool) -> bool:
        return pwm and pin in self.in_group(tree, group)

    def parse(self, option: str, text: str) -> Pin:
        """Takes the name however it is punctuated: GPIO2_IO11, gpio2.11, 2.11."""
        def key(name: str) -> list[str]:
            return re.findall(r"[a-z]+|0(?!\d)|[1-9]\d*", re.sub(self.prefixes, "", name.lower()))

        for pin in self.all():
            if key(self.name(pin)) == key(text):
                return pin
        raise Refused(f"{option} {text} is no pin of this board: give {self.form}")

    def from_gpio(self, words: list[str]) -> Pin | None:
        """The pin of a specifier such as "&gpio2 11", which may have flags behind it."""
        return next((pin for pin in self.all()
                     if f"{' '.join(words)} ".startswith(f"{self.gpio(pin)} ")), None)


class PiPins(Pins):
    form = "a GPIO number from 0 to 27, and not a place on the header: its pin 11 is GPIO17"
    bank_sizes = (28,)
    controller = "gpio"
    prefixes = "gpio|io|bcm"

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": str(pin.number), "PWM_FUNCTION": str(self.pwms[pin].function)}

    def group(self, pin: Pin, pwm: bool, settings: list[int]) -> dict[str, Value]:
        return {"brcm,pins": [pin.number],
                "brcm,function": [self.pwms[pin].function]} if pwm else {}


class Rp1Pins(PiPins):
    def group(self, pin: Pin, pwm: bool, settings: list[int]) -> dict[str, Value]:
        return {"pins": [f"gpio{pin.number}"], "function": ["pwm0"]} if pwm else {}

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": f'"gpio{pin.number}"'}


class AllwinnerPins(Pins):
    form = "a name from PA0 to PI21, such as PH8"
    bank_sizes = (18, 24, 25, 28, 12, 6, 12, 28, 22)
    controller = "pio"

    def name(self, pin: Pin) -> str:
        return f"P{'ABCDEFGHI'[pin.bank]}{pin.number}"

    def gpio(self, pin: Pin) -> str:
        return f"&pio {pin.bank} {pin.number}"

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PIN": f'"{self.name(pin)}"'}

    def group(self, pin: Pin, pwm: bool, settings: list[int]) -> dict[str, Value]:
        return {"pins": [self.name(pin)], "function": ["pwm"]} if pwm else {}


class RockchipPins(Pins):
    """The SoC's tree gives each PWM controller its one pin."""

    form = "a name from GPIO0_A0 to GPIO8_B7, such as GPIO7_A3"
    bank_sizes = (24, *[32] * 7, 16)

    def name(self, pin: Pin) -> str:
        return f"GPIO{pin.bank}_{'ABCD'[pin.number // 8]}{pin.number % 8}"

    def gpio(self, pin: Pin) -> str:
        return f"&gpio{pin.bank} {pin.number}"

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        cells = tree.cells(group, "rockchip,pins")
        return [Pin(*pair) for pair in zip(cells[::4], cells[1::4])]


class ImxPins(Pins):
    form = "a bank and a pin, such as GPIO2_IO11"
    controller = "iomuxc"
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

    def pad(self, pin: Pin, pwm: bool) -> list[int]:
        function = self.pwms[pin].function if pwm else 0 if pin in self.gpio_first else 5
        return [*self.pads[pin], 0, function, 0]

    def gpio_macros(self, role: str, pin: Pin) -> dict[str, str]:
        return {f"{role}_GPIO": self.gpio(pin),
                f"{role}_PAD": " ".join(map(hex, self.pad(pin, False)))}

    def pwm_macros(self, pin: Pin) -> dict[str, str]:
        return {"PWM_PAD": " ".join(map(hex, self.pad(pin, True)))}

    def group(self, pin: Pin, pwm: bool, settings: list[int]) -> dict[str, Value]:
        return {"fsl,pins": self.pad(pin, pwm) + settings}

    def sets_up(self, tree: Tree, group: str, pin: Pin, pwm: bool) -> bool:
        cells = tree.cells(group, "fsl,pins")
        return any(cells[at:at + self.CELLS_A_PAD - 1] == self.pad(pin, pwm)
                   for at in range(0, len(cells), self.CELLS_A_PAD))

    def in_group(self, tree: Tree, group: str) -> list[Pin]:
        muxes = tree.cells(group, "fsl,pins")[::self.CELLS_A_PAD]
        return [pin for pin, (mux, _) in self.pads.items() if mux in muxes]
