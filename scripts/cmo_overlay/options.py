# SPDX-License-Identifier: GPL-2.0-only
"""The command line."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from .boards import BOARDS
from .mappings import MAPPINGS
from .steps import BOOT_SYSTEMS
from .timing import CLOCK_HZ, mhz, read_clock

PWM_HZ = range(50, 100_001)
BRIDGE_ADDRESSES = {"0x2c": 0x2c, "0x2d": 0x2d}

EXAMPLES = """examples:
  cmo-overlay --edid Xorg.0.log                     on the board
  cmo-overlay --dtb imx6q-sabrelite.dtb --timing panel.dtsi
  cmo-overlay --board pi4 --model n141i1-l03 --pwm

A tree that has an LVDS panel may be of any SoC. A bare board has to be one of:
""" + "".join(f"  {board.name:8} {board.title}\n" for board in BOARDS.values())


def size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([1-9]\d{0,3})x([1-9]\d{0,3})", text)):
        raise argparse.ArgumentTypeError(f"{text} is not WIDTHxHEIGHT, each 1 to 9999 mm")
    return int(found[1]), int(found[2])


def clock(text: str) -> int:
    found = re.fullmatch(r"(\d+(?:[.,]\d+)*) ?([mk]?hz)?", text.strip().lower())
    if not found or (hz := read_clock(found[1], found[2] or "")) not in CLOCK_HZ:
        raise argparse.ArgumentTypeError(f"{text} is not from {mhz(CLOCK_HZ[0])} to "
                                         f"{mhz(CLOCK_HZ[-1])} MHz")
    return hz


def frequency(text: str) -> int:
    if not text.isdecimal() or int(text) not in PWM_HZ:
        raise argparse.ArgumentTypeError(f"{text} is not from {PWM_HZ[0]} to {PWM_HZ[-1]} Hz")
    return int(text)


def address(text: str) -> int:
    if not (found := BRIDGE_ADDRESSES.get("0x" + text.lower().removeprefix("0x"))):
        raise argparse.ArgumentTypeError(f"{text} is not {' or '.join(BRIDGE_ADDRESSES)}")
    return found


def or_none(text: str) -> str:
    return "none" if text.lower() == "none" else text


def rejoin(arguments: list[str]) -> list[str]:
    """Puts a value that was not quoted together again, its -hsync included."""
    joined: list[str] = []
    for word in arguments:
        if word in ("--modeline", "--timing", "--clock"):
            joined.append(f"{word}=")
        elif (joined and re.match(r"--(modeline|timing|clock)=", joined[-1])
              and not re.match(r"--[a-z]|-o|-h$", word)):
            joined[-1] += word if joined[-1].partition("=")[2] == "" else f" {word}"
        else:
            joined.append(word)
    return joined


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="cmo-overlay", usage="%(prog)s [--board NAME] [--dtb FILE] PANEL [options]",
        description="Puts one panel in a board's device tree, and keeps the wiring that the tree "
        "has.\nIt changes no boot file.", epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-o", "--output", metavar="NAME", type=Path, default=Path("cmo-panel"),
                        help="write NAME.dtso, NAME.dtbo and, from a tree, NAME.dtb (cmo-panel)")

    add = parser.add_argument_group("the board (by default, the one that this runs on)"
                                    ).add_argument
    add("--dtb", metavar="FILE", type=Path, help="its device tree, of at most 2 MiB")
    add("--replace", metavar="NODE", help="the tree's panel to take the place of")
    add("--board", metavar="NAME", type=str.lower, choices=BOARDS, help="one of those below")
    add("--boot", metavar="NAME", type=str.lower, choices=BOOT_SYSTEMS,
        help=f"how it boots: {', '.join(BOOT_SYSTEMS)}")

    group = parser.add_argument_group("the panel (one of the first four, or --ddc alone)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--model", metavar="NAME", help="the model on its label, such as n141i1-l03")
    add("--edid", metavar="FILE", help="its EDID: raw, or in a dump or a log")
    add("--timing", metavar="FILE-OR-TEXT", help="its timing: from a device tree, a datasheet, "
        "U-Boot, a fex file, xrandr and so on")
    add("--modeline", metavar="LINE", help="its X modeline")
    add = group.add_argument
    add("--ddc", metavar="BUS", nargs="?", const="", help="the I2C bus of its EEPROM: the SoC's "
        "i2c2, Linux's i2c-1, or with no BUS the tree's own")
    add("--links", type=int, choices=(1, 2), help="its LVDS links")
    add("--swap-links", action="store_true", help="send the odd pixels on the other link")
    add("--mapping", type=str.lower, choices=MAPPINGS, help="its LVDS data mapping")
    add("--clock", metavar="MHZ", type=clock, help="its pixel clock, in place of the one chosen")
    add("--size", metavar="WxH", type=size, help="its picture, in mm")
    add("--rotation", type=int, choices=(0, 90, 180, 270), help="how it is mounted")

    add = parser.add_argument_group(
        "the wiring, where the tree lacks it (pins as the SoC names them: GPIO2_IO11, PH8, "
        "GPIO7_A3, 17)").add_argument
    add("--rail", metavar="PROPERTY", type=or_none, help="the old panel's supply that is Vcc, such "
        "as power0-supply, or none")
    add("--adapter", action="store_true", help="an adapter makes 3.3 V from the tree's rail")
    add("--power-gpio", metavar="PIN", type=or_none, help="the Vcc switch, or none")
    add("--power-active-low", action="store_true", help="the switch closes when its pin is low")
    add("--backlight", metavar="NODE", type=or_none, help="the tree's backlight to use, or none")
    add("--lamp-gpio", metavar="PIN", type=or_none, help="the backlight's on/off input, or none")
    add("--pwm", metavar="PIN", nargs="?", const="", help="dim the backlight by PWM")
    add("--pwm-hz", metavar="HZ", type=frequency, help="its frequency (200)")
    add("--pwm-inverted", action="store_true", help="the lamp is brightest when that pin is low")
    add("--inverter-bus", metavar="BUS", help="the I2C bus of an N141I3-L05's own inverter")
    add("--lvds", type=int, choices=(0, 1), help="i.MX: the LVDS output (0)")
    add("--dsi", type=int, choices=(0, 1), help="Raspberry Pi 5: the DSI port (1)")
    add("--lanes", type=int, choices=(2, 3, 4), help="DSI lanes to the bridge")
    add("--bridge-bus", metavar="BUS", help="Raspberry Pi: i2c1 (default), or the display "
        "connector's i2c_csi_dsi")
    add("--bridge-address", metavar="HEX", type=address, help="0x2d (default) or 0x2c")
    add("--bridge-gpio", metavar="PIN", type=or_none, help="the bridge's EN pin")
    add("--pclk-sample", metavar="EDGE", type=str.lower, choices=("falling", "rising", "0", "1"),
        help="DPI: the serialiser samples on the falling (0) or the rising (1) edge")

    options = parser.parse_args(rejoin(arguments))
    if not (options.model or options.edid or options.timing or options.modeline
            or options.ddc is not None):
        parser.error("name the panel with --model, --edid, --timing or --ddc; see --help")
    return options
