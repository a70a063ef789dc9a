# SPDX-License-Identifier: GPL-2.0-only
"""How each maker names a pin, which GPIO that is, and how its pad is set up."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..devicetree.edits import Value
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree

Groups = dict[str, dict[str, Value]]


class Pwm(NamedTuple):
    """The controller is a label or a path, and the function the pad's."""
    controller: str
    channel: int = 0
    function: int | str = 0


class Pins:
    """Of a SoC whose names for them are not known."""

    form = ""
    prefixes = "gpio|io|^p"
    # The label of the node that holds the pin groups, where other nodes have the same names.
    controller = ""
    # Its driver makes a pad a GPIO when that is asked for.
    switches_pads = False

    def __init__(self, lines: dict[str, tuple[str, list[int]]], pwms: dict[str, Pwm]) -> None:
        """By name, each pin's controller and cells. The first of the PWM pins is the default."""
        self.lines, self.pwms = lines, pwms

    def spelled(self, text: str) -> str:
        """The name that a text means however it is punctuated: GPIO2_IO11, gpio2.11, 2.11."""
        def key(name: str) -> list[str]:
            return re.findall(r"[a-z]+|0(?!\d)|[1-9]\d*", re.sub(self.prefixes, "", name.lower()))

        return next((name for name in self.lines if key(name) == key(text)), "")

    def find_labels(self, tree: Tree) -> dict[str, str]:
        """The GPIO controllers, in a tree of any of the maker's SoCs."""
        return {}

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        """On a SoC that has no table of them here."""
        return {}

    def groups(self, holder: str, own: list[str], role: str, pin: str, pwm: Pwm | None) -> Groups:
        """The nodes that set a pad up, if that takes any. The first is the one to select."""
        return {}

    def in_group(self, tree: Tree, group: str) -> list[str]:
        """The pins that a pinctrl node takes."""
        return ([f"GPIO{number}" for number in tree.cells(group, "brcm,pins")]
                + [name for name in map(str.upper, tree.strings(group, "pins"))
                   if name in self.lines])

    def sets_up(self, tree: Tree, group: str, pin: str, pwm: Pwm | None) -> bool:
        return bool(pwm) and pin in self.in_group(tree, group)


class PiPins(Pins):
    form = "a GPIO number from 0 to 27, and not a place on the header: its pin 11 is GPIO17"
    prefixes = "gpio|io|bcm"
    controller = "gpio"
    switches_pads = True

    def __init__(self, pwms: dict[str, Pwm]) -> None:
        super().__init__({f"GPIO{number}": ("gpio", [number]) for number in range(28)}, pwms)

    def groups(self, holder: str, own: list[str], role: str, pin: str, pwm: Pwm | None) -> Groups:
        """A Pi 5's functions have names, and a Pi 4's numbers."""
        return {f"{holder}/cmo-pwm-pin": {"pins": [pin.lower()], "function": [pwm.function]}
                if isinstance(pwm.function, str) else
                {"brcm,pins": self.lines[pin][1], "brcm,function": [pwm.function]}} if pwm else {}


class AllwinnerPins(Pins):
    form = "a name such as PH8"
    switches_pads = True
    BANKS, FIRST_OF_R_PIO = "ABCDEFGHIJKLMN", 11

    def __init__(self, pwms: dict[str, Pwm], sizes: tuple[int, ...] = (32,) * len(BANKS)) -> None:
        super().__init__({f"P{self.BANKS[bank]}{number}": (
            "pio" if bank < self.FIRST_OF_R_PIO else "r_pio", [bank % self.FIRST_OF_R_PIO, number])
            for bank, size in enumerate(sizes) for number in range(size)}, pwms)

    def find_labels(self, tree: Tree) -> dict[str, str]:
        return {"r_pio" if found[1] else "pio": path for path in tree.nodes
                if (found := re.match(r"\w+,\S*?(-r)?-pinctrl", tree.compatibles(path)))
                and tree.cells(path, "#gpio-cells") == [3]}

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        """The second controller's function is s_pwm, and a group's name has the channel."""
        pwms = [path for path in tree.nodes if re.match(r"allwinner.*pwm", tree.compatibles(path))]
        return {pin: Pwm(controller, int(re.sub(r"\D", "", name_of(group)) or 0), function)
                for group in tree.nodes
                if re.fullmatch(r"(s_)?pwm\d?", function := tree.string(group, "function"))
                for controller in pwms[function.startswith("s_"):][:1]
                for pin in self.in_group(tree, group)}

    def groups(self, holder: str, own: list[str], role: str, pin: str, pwm: Pwm | None) -> Groups:
        return {f"{holder}/cmo-pwm-pin": {"pins": [pin], "function": [pwm.function]}} if pwm else {}


def rockchip_name(bank: int, number: int) -> str:
    return f"GPIO{bank}_{'ABCD'[number // 8 % 4]}{number % 8}"


class RockchipPins(Pins):
    """The SoC's tree gives each PWM controller its one pin."""

    form = "a name such as GPIO7_A3"
    switches_pads = True

    def __init__(self, pwms: dict[str, Pwm], sizes: tuple[int, ...] = (32,) * 9) -> None:
        super().__init__({rockchip_name(bank, number): (f"gpio{bank}", [number])
                          for bank, size in enumerate(sizes) for number in range(size)}, pwms)

    def find_labels(self, tree: Tree) -> dict[str, str]:
        """As its driver counts the banks: by their aliases, or else in order."""
        aliases = {path: alias for alias, path in tree.symbols("/aliases").items()}
        banks = [path for path in tree.nodes if "gpio-bank" in tree.compatibles(path)]
        return {aliases.get(path, f"gpio{bank}"): path for bank, path in enumerate(banks)}

    def find_pwms(self, tree: Tree) -> dict[str, Pwm]:
        return {pin: Pwm(path) for path in tree.nodes if tree.has(path, "#pwm-cells")
                for pin in self.in_group(tree, tree.follow(path, "pinctrl-0"))}

    def in_group(self, tree: Tree, group: str) -> list[str]:
        cells = tree.cells(group, "rockchip,pins")
        return list(map(rockchip_name, cells[::4], cells[1::4]))


class ImxPins(Pins):
    form = "a bank and a pin, such as GPIO2_IO11"
    controller = "iomuxc"
    CELLS_A_PAD = 6

    def __init__(self, table: dict[int, str], pwms: dict[str, Pwm], settings: int,
                 gpio_first: int = 0) -> None:
        """A GPIO is a pad's function 5, except on the first few, where it is 0."""
        super().__init__({}, pwms)
        self.registers: dict[str, list[int]] = {}
        for bank, pads in table.items():
            for number, pad in enumerate(pads.split()):
                if pad != "-":
                    name = f"GPIO{bank}_IO{number:02}"
                    self.lines[name] = f"gpio{bank}", [number]
                    self.registers[name] = [int(offset, 16) for offset in pad.split(":")]
        self.settings, self.gpio_first = settings, list(self.lines)[:gpio_first]

    def pad(self, pin: str, pwm: Pwm | None) -> list[int]:
        function = int(pwm.function) if pwm else 0 if pin in self.gpio_first else 5
        return [*self.registers[pin], 0, function, 0]

    def groups(self, holder: str, own: list[str], role: str, pin: str, pwm: Pwm | None) -> Groups:
        """Beside one of the tree's own, or in the form of imx-pins.dtsi, which suits any tree."""
        name, cells = f"cmo{role}grp", [*self.pad(pin, pwm), self.settings]
        if own:
            return {f"{parent(own[0])}/{name}": {"fsl,pins": cells}}
        return {f"{holder}/{path}": {"pinmux": cells}
                for path in (name, "pinctrl", f"pinctrl/{name}")}

    def sets_up(self, tree: Tree, group: str, pin: str, pwm: Pwm | None) -> bool:
        cells = tree.cells(group, "fsl,pins")
        return any(cells[at:at + self.CELLS_A_PAD - 1] == self.pad(pin, pwm)
                   for at in range(0, len(cells), self.CELLS_A_PAD))

    def in_group(self, tree: Tree, group: str) -> list[str]:
        muxes = tree.cells(group, "fsl,pins")[::self.CELLS_A_PAD]
        return [pin for pin, (mux, _) in self.registers.items() if mux in muxes]
