# SPDX-License-Identifier: GPL-2.0-only
"""The pins of NXP's i.MX, and the i.MX6 and i.MX8M Plus."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..devicetree.edits import Ref
from ..devicetree.fdt import parent
from ..devicetree.tree import Tree
from ..hosts.nxp.channel_ldb import IMX53_PADS, Imx6Ldb
from ..hosts.nxp.port_ldb import Imx8mpLdb
from . import imx_pads
from .board import ENABLED, Board, at_address, numbered
from .include import Include
from .pins import GpioLine, PadRequest, PinGroups, Pins, Pwm

# In fsl,pins, each pad has the five cells of a PadFunction and then its electrical settings.
CELLS_PER_PAD = 6
# A pad's GPIO is its function ALT5. On the few pads that are named for their GPIO, it is ALT0.
ALT0 = 0
ALT5 = 5

# These are the pads' electrical settings: drive strength, speed, and a pull-down resistor.
IMX6_PAD_SETTINGS = 0x130b0
IMX8MP_PAD_SETTINGS = 0x106


class PadFunction(NamedTuple):
    """The cells that a macro in the kernel's pinfunc headers stands for."""

    mux_register: int
    settings_register: int
    input_register: int
    function: int
    input_value: int


class ImxPins(Pins):
    name_help = "a bank and a pin, such as GPIO2_IO11"
    pin_controller_label = "iomuxc"

    def __init__(self, table: dict[int, str], pwms: dict[str, Pwm], pad_settings: int,
                 alt0_gpio_count: int = 0) -> None:
        """The table is from imx_pads. Its first alt0_gpio_count pins have their GPIO on ALT0."""
        super().__init__({}, pwms)
        self.pad_settings = pad_settings
        self.gpio_functions: dict[str, PadFunction] = {}
        for index, pad in enumerate(imx_pads.read_table(table)):
            name = f"GPIO{pad.bank}_IO{pad.number:02}"
            function = ALT0 if index < alt0_gpio_count else ALT5
            self.lines[name] = GpioLine(f"gpio{pad.bank}", [pad.number])
            # An output needs no input register.
            self.gpio_functions[name] = PadFunction(pad.mux_register, pad.settings_register,
                                                    input_register=0, function=function,
                                                    input_value=0)

    def pad_function(self, pin: str, pwm: Pwm | None) -> PadFunction:
        """Return the cells that connect a pad to this PWM or, with None, to its GPIO."""
        gpio = self.gpio_functions[pin]
        if pwm is None:
            return gpio
        return gpio._replace(function=int(pwm.function))

    def pins_in_group(self, tree: Tree, group: str) -> list[str]:
        mux_registers = tree.cells(group, "fsl,pins")[::CELLS_PER_PAD]
        return [pin for pin, pad in self.gpio_functions.items()
                if pad.mux_register in mux_registers]

    def group_sets_up(self, tree: Tree, group: str, pin: str, pwm: Pwm | None) -> bool:
        wanted = list(self.pad_function(pin, pwm))
        cells = tree.cells(group, "fsl,pins")
        for start in range(0, len(cells), CELLS_PER_PAD):
            if cells[start:start + len(wanted)] == wanted:
                return True
        return False

    def new_groups(self, request: PadRequest) -> PinGroups:
        name = f"cmo{request.group_word}grp"
        cells = [*self.pad_function(request.pin, request.pwm), self.pad_settings]
        if request.neighbour_group:
            return {f"{parent(request.neighbour_group)}/{name}": {"fsl,pins": cells}}
        # Some device trees nest their groups and some do not. These three nodes suit both
        # kinds, as dt-bindings/overlays/imx-pins.dtsi explains.
        return {
            f"{request.pin_controller}/{name}": {"pinmux": cells},
            f"{request.pin_controller}/pinctrl": {"pinmux": cells},
            f"{request.pin_controller}/pinctrl/{name}": {"pinmux": cells},
        }


class Imx53Pins(Pins):
    """Of the i.MX53's pads, only those of the LVDS outputs are known."""

    def __init__(self) -> None:
        super().__init__(lines={}, pwms={})

    def find_gpio_controllers(self, tree: Tree) -> dict[str, str]:
        return {"iomuxc": path for path in tree.nodes
                if "fsl,imx53-iomuxc" in tree.strings(path, "compatible")}

    def pins_in_group(self, tree: Tree, group: str) -> list[str]:
        mux_registers = tree.cells(group, "fsl,pins")[::CELLS_PER_PAD]
        return [name for name, register in IMX53_PADS.items() if register in mux_registers]

    def parent_of_groups(self, tree: Tree, controller: str) -> str:
        # The driver needs all groups at the same depth.
        for path in tree.under(controller):
            if tree.has(path, "fsl,pins"):
                return parent(path)
        return controller


IMX6_PWMS = {
    "GPIO2_IO09": Pwm("pwm3", function=2),
    "GPIO1_IO01": Pwm("pwm2", function=4),
    "GPIO1_IO09": Pwm("pwm1", function=4),
    "GPIO1_IO17": Pwm("pwm3", function=2),
    "GPIO1_IO18": Pwm("pwm4", function=2),
    "GPIO1_IO19": Pwm("pwm2", function=3),
    "GPIO1_IO21": Pwm("pwm1", function=3),
    "GPIO2_IO10": Pwm("pwm4", function=2),
    "GPIO4_IO29": Pwm("pwm1", function=2),
    "GPIO4_IO30": Pwm("pwm2", function=2),
}

IMX6Q = Board(
    name="imx6q",
    title="i.MX6 Quad or Dual",
    compatibles=("fsl,imx6q", "fsl,imx6qp"),
    include=Include("imx6q-ldb"),
    host=Imx6Ldb,
    pins=ImxPins(imx_pads.IMX6Q, IMX6_PWMS, IMX6_PAD_SETTINGS),
    labels={
        "iomuxc": "/(pinctrl|iomuxc)" + at_address(0x20e0000),
        "clks": at_address(0x20c4000),
        "ldb": "/ldb(@[^/]*)?",
        **numbered("gpio", 1, [0x209c000, 0x20a0000, 0x20a4000, 0x20a8000, 0x20ac000, 0x20b0000,
                               0x20b4000]),
        **numbered("pwm", 1, [0x2080000, 0x2084000, 0x2088000, 0x208c000]),
        **numbered("i2c", 1, [0x21a0000, 0x21a4000, 0x21a8000]),
    },
    skeleton_outputs=("/ldb/lvds-channel@0", "/ldb/lvds-channel@1"),
    settings={"clks": {
        "assigned-clocks": [Ref("/clks"), Imx6Ldb.LDB_DI0_SEL, Ref("/clks"), Imx6Ldb.LDB_DI1_SEL],
        "assigned-clock-parents": [Ref("/clks"), Imx6Ldb.PLL5_VIDEO_DIV,
                                   Ref("/clks"), Imx6Ldb.PLL5_VIDEO_DIV],
    }},
    first_i2c_bus=1,
)

IMX6DL = replace(
    IMX6Q,
    name="imx6dl",
    title="i.MX6 DualLite or Solo",
    compatibles=("fsl,imx6dl",),
    pins=ImxPins(imx_pads.IMX6DL, IMX6_PWMS, IMX6_PAD_SETTINGS),
    labels={**IMX6Q.labels, "i2c4": at_address(0x21f8000)},
)

IMX8MP_PWMS = {
    "GPIO1_IO11": Pwm("pwm2", function=2),
    "GPIO1_IO01": Pwm("pwm1", function=1),
    "GPIO1_IO08": Pwm("pwm1", function=2),
    "GPIO1_IO09": Pwm("pwm2", function=2),
    "GPIO1_IO10": Pwm("pwm3", function=2),
    "GPIO1_IO13": Pwm("pwm2", function=5),
    "GPIO1_IO14": Pwm("pwm3", function=5),
    "GPIO1_IO15": Pwm("pwm4", function=5),
    "GPIO3_IO19": Pwm("pwm4", function=2),
    "GPIO3_IO20": Pwm("pwm3", function=2),
    "GPIO3_IO21": Pwm("pwm2", function=2),
    "GPIO3_IO25": Pwm("pwm1", function=2),
    "GPIO5_IO02": Pwm("pwm4", function=1),
    "GPIO5_IO03": Pwm("pwm3", function=1),
    "GPIO5_IO04": Pwm("pwm2", function=1),
    "GPIO5_IO05": Pwm("pwm1", function=1),
    "GPIO5_IO18": Pwm("pwm4", function=1),
    "GPIO5_IO19": Pwm("pwm3", function=1),
    "GPIO5_IO20": Pwm("pwm2", function=1),
    "GPIO5_IO21": Pwm("pwm1", function=1),
}
IMX8MP_LDB = "@32ec0000/bridge@5c"

IMX8MP = Board(
    name="imx8mp",
    title="i.MX8M Plus",
    compatibles=("fsl,imx8mp",),
    include=Include("imx8mp-ldb"),
    host=Imx8mpLdb,
    pins=ImxPins(imx_pads.IMX8MP, IMX8MP_PWMS, IMX8MP_PAD_SETTINGS, alt0_gpio_count=16),
    labels={
        "iomuxc": "@30330000",
        "clk": "@30380000",
        "lcdif2": "@32e90000",
        "lvds_bridge": IMX8MP_LDB,
        "ldb_lvds_ch0": f"{IMX8MP_LDB}/ports/port@1/endpoint",
        "ldb_lvds_ch1": f"{IMX8MP_LDB}/ports/port@2/endpoint",
        **numbered("gpio", 1, [0x30200000, 0x30210000, 0x30220000, 0x30230000, 0x30240000]),
        **numbered("pwm", 1, [0x30660000, 0x30670000, 0x30680000, 0x30690000]),
        **numbered("i2c", 1, [0x30a20000, 0x30a30000, 0x30a40000, 0x30a50000, 0x30ad0000,
                              0x30ae0000]),
    },
    skeleton_outputs=("/lvds_bridge",),
    settings={
        "lcdif2": ENABLED,
        # The host's class adds the PLL to this list, which is that of the SoC's device tree.
        "lvds_bridge": {"assigned-clocks": [Ref("/clk"), Imx8mpLdb.MEDIA_LDB]},
    },
    first_i2c_bus=1,
)
