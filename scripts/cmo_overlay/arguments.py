# SPDX-License-Identifier: GPL-2.0-only
"""The command line: its options, their help, and the Request that they make."""

from __future__ import annotations

import argparse
import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import NoReturn

from . import Refused, option_values
from .boards.detect import BOARDS
from .panel.delays import DEFAULT_DELAYS_MS, Delay
from .request import PANEL_FIELDS, UNSAVED_FIELDS, FexPins, File, Keyword, Request, flag_of
from .toolchain import VERSION

USAGE = """\
%(prog)s (--model NAME [--edid DIR] | --edid FILE | --timing FILE-OR-TEXT | --ddc [BUS])
                   [--dtb FILE | --board NAME] [other options] [--install]
       %(prog)s [options to change] --install
       %(prog)s --uninstall [--root DIR]"""

DESCRIPTION = """\
Put a panel into a board's device tree, and keep the wiring that the device tree describes.
Without --install or --uninstall, no system file is changed."""

EXAMPLES = """\
examples:
  sudo cmo-overlay --model "LP156WH4 (TL)(N2)" --edid EDID/Digital --install
  sudo cmo-overlay --edid Xorg.0.log --install      Run this on the board, and then reboot.
  sudo cmo-overlay --mapping vesa-24 --install      Change one saved option, and keep the rest.
  sudo cmo-overlay --no-swap-links --install        With --no- in front, remove a saved option.
  cmo-overlay --dtb imx6q-sabrelite.dtb --timing panel.dtsi
  cmo-overlay --board pi4 --model n141i1-l03 --pwm

If the board's device tree has an LVDS panel, the board may have any SoC. Otherwise the SoC
must be one that the manual's hosts.rst lists. Without a DTB, --board takes one of these:
"""

PIN_HELP = """\
These options are for wiring that the device tree does not describe. Name a pin as the SoC's
manual does (GPIO2_IO11, PH8, GPIO7_A3, 17), or on any SoC as CONTROLLER:LINE (gpio2:11)."""

# The values of these options may have spaces, and users often leave the quotes out.
OPTIONS_WITH_SPACES = ("--modeline", "--timing", "--clock")
# A modeline's "-hsync" does not start the next option.
OPTION_START = re.compile(r"--[a-z]|-o|-h$")
# Scripts and saved configurations may have --lamp-gpio. Scripts may also abbreviate it, or have an
# abbreviation that a later option has made ambiguous. Each row has the shortest abbreviation, the
# whole earlier name, and the current name.
EARLIER_NAMES = (
    ("--lam", "--lamp-gpio", "--backlight-gpio"),
    ("--no-lam", "--no-lamp-gpio", "--no-backlight-gpio"),
    ("--ba", "--backlight", "--backlight"),
    ("--no-ba", "--no-backlight", "--no-backlight"),
    ("--backlight-", "--backlight-gpio", "--backlight-gpio"),
    ("--no-backlight-", "--no-backlight-gpio", "--no-backlight-gpio"),
    ("--si", "--size", "--size"),
    ("--no-si", "--no-size", "--no-size"),
    ("--v", "--version", "--version"),
)
# --dtb and --board are accepted beside --uninstall, and have no effect there.
ALLOWED_WITH_UNINSTALL = {"uninstall", "root", "dtb", "board"}


class SavedOptionsParser(argparse.ArgumentParser):
    """A parser for the saved configuration, where a usage message would mislead."""

    def error(self, message: str) -> NoReturn:
        raise Refused(message.rstrip("."))


def add_action_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what to do")
    group.add_argument("--install", action="store_true",
                       help="save the options, and keep the panel in the DTB of every kernel")
    group.add_argument("--uninstall", action="store_true",
                       help="restore the original DTBs, and delete the saved options")
    group.add_argument("--root", metavar="DIR", type=Path,
                       help="install or uninstall on the card or image that is mounted there")
    # The package's own scripts use this option after a kernel update.
    group.add_argument("--hook", type=option_values.name, help=argparse.SUPPRESS)
    group.add_argument("-o", "--output", metavar="NAME", type=Path,
                       help="write the overlay as NAME.dtso and NAME.dtbo; with a DTB, also write "
                            "NAME.dtb and the include file NAME.dtsi (default: cmo-panel)")


def add_board_options(parser: argparse.ArgumentParser, boot_systems: Sequence[str]) -> None:
    group = parser.add_argument_group("the board (default: the one that this command runs on)")
    group.add_argument("--dtb", metavar="FILE", type=Path,
                       help="the board's complete, compiled device tree, of at most 2 MiB")
    group.add_argument("--with", dest="with_", metavar="FILE", action="append",
                       type=option_values.file_contents,
                       help="merge this overlay first, because it describes the LVDS connector; "
                            "it may be a .dtbo file or source")
    group.add_argument("--replace", metavar="NODE", type=option_values.name,
                       help="the panel node that the new panel replaces")
    group.add_argument("--board", metavar="NAME", type=str.lower, choices=BOARDS,
                       help="one of the boards listed below")
    group.add_argument("--boot", metavar="NAME", type=str.lower, choices=boot_systems,
                       help="how the board boots, if that is not detected: %(choices)s; with "
                            "file, the --dtb file is the one that boots")


def add_panel_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the panel (use one of the first four, or --ddc alone)")
    group.add_argument("--model", metavar="NAME", type=option_values.name,
                       help="the model number on its sticker, such as N141I1-L03; one that is "
                            "not listed also needs --edid with a directory")
    group.add_argument("--edid", metavar="FILE-OR-DIR", type=option_values.edid_file_or_directory,
                       help="its EDID, as raw bytes or inside a hex dump or a log; - reads the "
                            "standard input; a directory of EDIDs is searched for --model")
    group.add_argument("--timing", metavar="FILE-OR-TEXT", type=option_values.file_or_text,
                       help="its timing, from device tree source, a datasheet, U-Boot, a fex "
                            "file, xrandr and so on; - reads the standard input")
    group.add_argument("--modeline", metavar="LINE", type=option_values.name,
                       help="its X modeline")
    group.add_argument("--ddc", metavar="BUS", nargs="?", const=Keyword.DEFAULT,
                       type=option_values.name,
                       help="the I2C bus of its EEPROM, by the SoC's name (i2c2) or Linux's "
                            "(i2c-1); without BUS, the one in the device tree")
    group.add_argument("--links", type=int, choices=(1, 2),
                       help="1 for a single-link panel, 2 for a dual-link panel")
    group.add_argument("--swap-links", action="store_true",
                       help="send the odd pixels on the other link")
    group.add_argument("--mapping", metavar="NAME", type=option_values.mapping,
                       help="its LVDS data mapping: jeida-18, jeida-24 or vesa-24")
    group.add_argument("--clock", metavar="MHZ", type=option_values.clock_hz,
                       help="use this pixel clock instead of the one that would be chosen")
    group.add_argument("--size", metavar="WxH", type=option_values.size_mm,
                       help="the size of its picture in mm")
    group.add_argument("--rotation", type=int, choices=(0, 90, 180, 270),
                       help="how it is mounted, in degrees")


def add_power_sequence_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the panel's voltage and delays, from its datasheet")
    group.add_argument("--vcc", metavar="VOLTS", type=option_values.microvolts,
                       help="the voltage that the panel needs, and that you have wired to it "
                            "(default: 3.3)")
    meanings = {
        Delay.SIGNAL_ON: "from Vcc on to the LVDS signal",
        Delay.BACKLIGHT_ON: "from the start of the signal to the backlight",
        Delay.BACKLIGHT_OFF: "from the backlight off to the end of the signal",
        Delay.VCC_OFF: "for which Vcc stays off",
    }
    for delay, meaning in meanings.items():
        group.add_argument(delay.option, metavar="MS", type=option_values.delay_ms,
                           help=f"the least time {meaning} (default: {DEFAULT_DELAYS_MS[delay]})")


def add_supply_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the panel's supply, Vcc", PIN_HELP)
    group.add_argument("--rail", metavar="NAME", type=option_values.name_or_none,
                       help="which of the old panel's supplies is Vcc, such as power0-supply; a "
                            "regulator's node if it has no supplies; or none")
    group.add_argument("--fex-pins", type=FexPins, choices=list(FexPins),
                       help="whether to use the pins that a fex file names (default: use)")
    group.add_argument("--adapter", action="store_true",
                       help="an adapter board makes 3.3 V from the connector's supply")
    group.add_argument("--power-gpio", metavar="PIN", type=option_values.name_or_none,
                       help="the pin that switches Vcc, or none")
    group.add_argument("--power-active-low", action="store_true",
                       help="Vcc is on while that pin is low")


def add_backlight_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the backlight")
    group.add_argument("--backlight", metavar="NODE", type=option_values.name_or_none,
                       help="the backlight node in the device tree to use, or none")
    group.add_argument("--backlight-gpio", metavar="PIN", type=option_values.name_or_none,
                       help="the pin that turns the backlight on, or none; --lamp-gpio is an "
                            "earlier name for this option")
    group.add_argument("--pwm", metavar="PIN", nargs="?", const=Keyword.DEFAULT,
                       type=option_values.name_or_none,
                       help="dim the backlight by PWM; without PIN, on the board's default pin; "
                            "none leaves out a fex file's pin")
    group.add_argument("--pwm-hz", metavar="HZ", type=option_values.pwm_hz,
                       help="the PWM frequency (default: the device tree's, or else 200)")
    group.add_argument("--pwm-inverted", action="store_true",
                       help="the backlight is brightest while the PWM pin is low")
    group.add_argument("--inverter-bus", metavar="BUS", type=option_values.name,
                       help="the I2C bus of the N141I3-L05's built-in inverter")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the LVDS output")
    group.add_argument("--lvds", type=int, choices=(0, 1),
                       help="which of the SoC's two outputs the panel is on (default: 0)")
    group.add_argument("--dsi", type=int, choices=(0, 1),
                       help="which of a Pi 5's two DSI ports the bridge is on (default: 1)")
    group.add_argument("--lanes", type=int, choices=(2, 3, 4),
                       help="the number of DSI lanes that are wired to the bridge")
    group.add_argument("--bridge-bus", metavar="BUS", type=option_values.name,
                       help="the bridge's I2C bus on a Pi: i2c1 (default), or i2c_csi_dsi on the "
                            "display connector")
    group.add_argument("--bridge-address", metavar="HEX", type=option_values.bridge_address,
                       help="the bridge's I2C address: 0x2d (default) or 0x2c")
    group.add_argument("--bridge-gpio", metavar="PIN", type=option_values.name_or_none,
                       help="the pin that is wired to the bridge's EN input")
    group.add_argument("--pclk-sample", metavar="EDGE", type=option_values.clock_edge,
                       help="the clock edge on which a serialiser on a parallel (DPI) output "
                            "samples: falling (0) or rising (1)")


def add_negated_options(parser: argparse.ArgumentParser) -> None:
    """Add a hidden --no-OPTION for each saved option. It sets the field back to its default."""
    for field in fields(Request):
        if field.name in UNSAVED_FIELDS:
            continue
        # argparse appends each later --with to this value, so it has to be a list.
        default = [] if field.name == "with_" else field.default
        negated_flag = flag_of(f"no_{field.name}")
        parser.add_argument(negated_flag, dest=field.name, action="store_const", const=default,
                            help=argparse.SUPPRESS)


def make_parser(kind: type[argparse.ArgumentParser],
                boot_systems: Sequence[str]) -> argparse.ArgumentParser:
    board_list = "".join(f"  {board.name:8} {board.title}\n" for board in BOARDS.values())
    is_command_line = kind is not SavedOptionsParser
    # With SUPPRESS as the default, the result has only the options that were given.
    parser = kind(prog="cmo-overlay", usage=USAGE, description=DESCRIPTION,
                  epilog=EXAMPLES + board_list, argument_default=argparse.SUPPRESS,
                  formatter_class=argparse.RawDescriptionHelpFormatter, add_help=is_command_line)
    if is_command_line:
        parser.add_argument("--version", action="version",
                            version=f"%(prog)s (panel-cmo) {VERSION}")
    add_action_options(parser)
    add_board_options(parser, boot_systems)
    add_panel_options(parser)
    add_power_sequence_options(parser)
    add_supply_options(parser)
    add_backlight_options(parser)
    add_output_options(parser)
    add_negated_options(parser)
    return parser


def join_unquoted_values(arguments: Sequence[str]) -> list[str]:
    """Return the arguments with "--clock", "74.25", "MHz" joined into "--clock=74.25 MHz".

    The words of a model number, as in "--model B156XW02 V6", are joined too.
    """
    joined: list[str] = []
    for word in arguments:
        previous = joined[-1] if joined else ""
        option, _, value = previous.partition("=")
        if word in OPTIONS_WITH_SPACES:
            joined.append(f"{word}=")
        elif joined[-2:-1] == ["--model"] and not word.startswith("-"):
            joined[-1] += f" {word}"
        elif option not in OPTIONS_WITH_SPACES or OPTION_START.match(word):
            joined.append(word)
        elif value:
            joined[-1] += f" {word}"
        else:
            joined[-1] += word
    return joined


def with_current_name(word: str) -> str:
    """Return an argument with the current name of its option, if it has an earlier one."""
    option, equals, value = word.partition("=")
    for shortest, earlier, current in EARLIER_NAMES:
        if option.startswith(shortest) and earlier.startswith(option):
            return current + equals + value
    return word


def find_empty_value(arguments: Sequence[str]) -> str | None:
    """Return the message for an option whose value is empty, or None."""
    for previous, word in zip(["", *arguments], arguments):
        option, equals, value = word.partition("=")
        if not word.strip() and previous.startswith("-"):
            option = previous
        elif not (option.startswith("-") and equals and not value.strip()):
            continue
        return (f"{option} has an empty value. If that comes from a shell variable, check that the "
                "variable is set.")
    return None


def find_second_panel(given: Mapping[str, object]) -> str | None:
    """Return the message for two options that each describe the panel, or None."""
    panel_flags = [flag_of(name) for name in PANEL_FIELDS if given.get(name)]
    edid = given.get("edid")
    if isinstance(edid, Path):
        # A directory does not describe the panel. It is searched for --model.
        panel_flags.remove("--edid")
    if panel_flags == ["--model", "--edid"] and isinstance(edid, File):
        return (f"--edid {edid.name} is not a directory, so it cannot be searched for --model. "
                "Check the path, or leave out --model to use one file.")
    if len(panel_flags) > 1:
        return f"{' and '.join(panel_flags)} each describe the panel. Use only one of them."
    return None


def find_contradiction(given: Mapping[str, object]) -> str | None:
    """Return the message for an option that does not suit the action, or None."""
    not_for_uninstall = sorted(given.keys() - ALLOWED_WITH_UNINSTALL)
    if "uninstall" in given and not_for_uninstall:
        flag = flag_of(not_for_uninstall[0])
        return f"--uninstall takes no {flag}. Leave that option out."
    if "install" in given and "output" in given:
        return "--install changes the board's own files, and takes no --output. Use one of them."
    if "root" in given and given.keys().isdisjoint({"install", "uninstall", "hook"}):
        return "--root is for --install and --uninstall. To use a card's DTB, name it with --dtb."
    return None


def parse_with(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> Request:
    empty_value = find_empty_value(arguments)
    if empty_value:
        parser.error(empty_value)
    words = [with_current_name(word) for word in join_unquoted_values(arguments)]
    given = vars(parser.parse_args(words))
    contradiction = find_second_panel(given) or find_contradiction(given)
    if contradiction:
        parser.error(contradiction)
    named = frozenset(given)
    if isinstance(given.get("edid"), Path):
        given["edid_directory"] = given.pop("edid")
    overlays = tuple(given.pop("with_", ()))
    return Request(named=named, with_=overlays, **given)


def parse_command_line(arguments: Sequence[str], boot_systems: Sequence[str]) -> Request:
    """Return the request. After a mistake, print the usage and exit with status 2."""
    return parse_with(make_parser(argparse.ArgumentParser, boot_systems), arguments)


@functools.cache
def parser_for_saved_options(boot_systems: tuple[str, ...]) -> argparse.ArgumentParser:
    return make_parser(SavedOptionsParser, boot_systems)


def parse_saved_options(arguments: Sequence[str], boot_systems: Sequence[str]) -> Request:
    """Return the request that was saved. Raise Refused for a mistake."""
    return parse_with(parser_for_saved_options(tuple(boot_systems)), arguments)
