#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Load the driver on the emulated board, set the mode and save the screen."""

import argparse
import sys
from pathlib import Path

from board import Board, panel_source
from guest import BoardError

# The emulated display controller cannot scan out a wider or taller mode.
MAX_SIDE = 2048


def show(title: str, text: str) -> None:
    """Print a section of the demo's output."""
    print(f"\n--- {title}\n{text.rstrip()}")


def can_show_mode(board: Board) -> bool:
    """Return whether the connector has a mode, and the emulated board can show it."""
    mode = board.run("head -n 1 /sys/class/drm/card0-*/modes")
    if not mode:
        return False
    width, height = mode.split("x")
    return int(width) <= MAX_SIDE and int(height) <= MAX_SIDE


def demonstrate(board: Board, picture: Path) -> int:
    """Load the driver, print what it reports and save the screen. Return the exit status."""
    board.load_suppliers()
    board.run("insmod /panel-cmo.ko")
    show("insmod panel-cmo.ko", board.run("dmesg | grep 'panel-cmo panel'"))

    is_bound = board.attempt("test -e /sys/bus/platform/devices/panel/driver").status == 0
    if not is_bound:
        print("\nThe driver refuses this panel; the reason is above.")
        return 1

    modes, _, _properties = board.connector().partition("  props:")
    show("modetest -c", modes)
    if not can_show_mode(board):
        show("the driver's status file", board.status())
        print("\nThe emulated board cannot show this mode: no picture.")
        return 0

    board.show_pattern()
    show("the driver's status file", board.status())
    board.save_screen(picture)
    print(f"\nThe screen is in {picture}")
    return 0


def parse_arguments() -> argparse.Namespace:
    """Return the command line's arguments."""
    parser = argparse.ArgumentParser(description=__doc__)
    panel = parser.add_mutually_exclusive_group(required=True)
    panel.add_argument("--model", help="a model number in lower case, such as n141i1-l03")
    panel.add_argument("--edid", type=Path, help="a binary EDID file")
    parser.add_argument("picture", type=Path, help="the PNG file to save the screen to")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    if arguments.edid:
        source = panel_source("cmo,lvds-panel", arguments.edid.read_bytes())
    else:
        source = panel_source(f"cmo,{arguments.model}")

    try:
        with Board(source) as board:
            return demonstrate(board, arguments.picture)
    except BoardError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
