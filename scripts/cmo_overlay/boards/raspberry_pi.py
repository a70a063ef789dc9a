# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi's pins, and its models."""

from __future__ import annotations

import re
from dataclasses import replace

from ..devicetree.tree import Tree
from ..hosts.base import NOT_TESTED
from ..hosts.broadcom import RaspberryPiDpi
from ..hosts.ti import Sn65dsi84
from .board import DISABLED, Board
from .include import Include
from .pins import GpioLine, PadRequest, PinGroups, Pins, Pwm

HEADER_GPIO_COUNT = 28
# These are values of brcm,function, from include/dt-bindings/pinctrl/bcm2835.h.
ALT0 = 4
ALT5 = 2

TAKES_HDMI = ("On a Pi 4, HDMI stays dark too if the driver refuses the panel or is missing. "
              "Have SSH or a serial console ready.")
# Only Raspberry Pi's own DTBs have these nodes, and those DTBs have symbols.
DISPLAY_CONNECTOR_BUS_LABELS = ("i2c_csi_dsi", "i2c0if", "i2c0mux")


class PiPins(Pins):
    name_help = "a GPIO number from 0 to 27, and not a place on the header, whose pin 11 is GPIO17"
    optional_prefixes = re.compile("gpio|io|bcm")
    pin_controller_label = "gpio"
    gpio_needs_no_group = True

    def __init__(self, pwms: dict[str, Pwm]) -> None:
        lines = {}
        for number in range(HEADER_GPIO_COUNT):
            lines[f"GPIO{number}"] = GpioLine("gpio", [number])
        super().__init__(lines, pwms)

    def find_gpio_controllers(self, tree: Tree) -> dict[str, str]:
        return {"gpio": path for path in tree.nodes
                if "brcm,bcm2835-gpio" in tree.strings(path, "compatible")}

    def new_groups(self, request: PadRequest) -> PinGroups:
        if request.pwm is None:
            return {}
        group = f"{request.pin_controller}/cmo-pwm-pin"
        function = request.pwm.function
        # A Pi 5 has names for its pins and functions, and a Pi 4 has numbers.
        if isinstance(function, str):
            return {group: {"pins": [request.pin.lower()], "function": [function]}}
        return {group: {"brcm,pins": self.lines[request.pin].cells, "brcm,function": [function]}}


PI4 = Board(
    name="pi4",
    title="Raspberry Pi 4, DSI into an SN65DSI83 or 84",
    compatibles=("brcm,bcm2711",),
    include=Include("rpi-sn65dsi8x"),
    host=Sn65dsi84,
    pins=PiPins({
        "GPIO18": Pwm("pwm", channel=0, function=ALT5),
        "GPIO12": Pwm("pwm", channel=0, function=ALT0),
        "GPIO13": Pwm("pwm", channel=1, function=ALT0),
        "GPIO19": Pwm("pwm", channel=1, function=ALT5),
    }),
    labels={
        "gpio": "/gpio@7e200000",
        "dsi1": "@7e700000",
        "pwm": "@7e20c000",
        "i2c1": "@7e804000",
        "dpi": "@7e208000",
        "uart1": "@7e215040",
        **dict.fromkeys(DISPLAY_CONNECTOR_BUS_LABELS),
    },
    dsi_lanes=2,
    dsi_compatible="brcm,bcm2711-dsi1",
    is_raspberry_pi=True,
    caveats=(TAKES_HDMI,),
    pwm_caveats=("PWM dimming conflicts with a Pi 4's analogue audio. Set dtparam=audio=off in "
                 "config.txt.",),
)

CM4 = replace(
    PI4,
    name="cm4",
    title="Compute Module 4, DSI1 into an SN65DSI83 or 84",
    compatibles=("raspberrypi,4-compute-module",),
    dsi_lanes=4,
)

PI4_DPI = replace(
    PI4,
    name="pi4-dpi",
    title="Raspberry Pi 4 or CM4, DPI into an LVDS serialiser",
    include=Include("rpi-dpi"),
    host=RaspberryPiDpi,
    pins=PiPins(pwms={}),
    dsi_lanes=None,
    skeleton_outputs=("/dpi",),
    settings={"i2c1": DISABLED, "uart1": DISABLED},
    caveats=("DPI takes the pins of I2C1 and of the serial console, so both are turned off. "
             "Set enable_uart=0 in config.txt to keep the firmware off those pins too (not "
             "tested).", TAKES_HDMI),
)

PI5 = replace(
    PI4,
    name="pi5",
    title="Raspberry Pi 5, DSI into an SN65DSI83 or 84",
    compatibles=("brcm,bcm2712",),
    include=Include("rpi-sn65dsi8x", flags=("PI5",)),
    pins=PiPins({
        "GPIO18": Pwm("pwm", channel=2, function="pwm0"),
        "GPIO12": Pwm("pwm", channel=0, function="pwm0"),
        "GPIO13": Pwm("pwm", channel=1, function="pwm0"),
        "GPIO19": Pwm("pwm", channel=3, function="pwm0"),
    }),
    labels=dict.fromkeys(("gpio", "pwm", "dsi0", "dsi1", "i2c1", "i2c_csi_dsi0",
                          *DISPLAY_CONNECTOR_BUS_LABELS)),
    dsi_lanes=4,
    dsi_ports=(0, 1),
    dsi_compatible="raspberrypi,rp1dsi",
    caveats=(f"{NOT_TESTED} Only Raspberry Pi's kernel has it, and its clock is off by up to "
             "1 %.",),
    pwm_caveats=(),
)
