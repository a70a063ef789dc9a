#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Load the driver on the emulated board, set the mode and save the screen."""

import argparse
import sys
from pathlib import Path

from board import Board, panel_source
from guest import BoardError

# The most that the emulated controller can scan out.
MAX_SIDE = 2048


def show(title: str, text: str) -> None:
    print(f"\n--- {title}\n{text.rstrip()}")


def demonstrate(board: Board, picture: Path) -> int:
    board.load_suppliers()
    board.run("insmod /panel-cmo.ko")
    show("insmod panel-cmo.ko", board.run("dmesg | grep 'panel-cmo panel'"))
    if board.attempt("test -e /sys/bus/platform/devices/panel/driver")[0]:
        print("\nThe driver refuses this panel; the reason is above.")
        return 1

    show("modetest -c", board.connector().partition("  props:")[0])
    size = board.run("head -n 1 /sys/class/drm/card0-*/modes")
    if not size or max(map(int, size.split("x"))) > MAX_SIDE:
        show("the driver's status file", board.status())
        print("\nThe emulated board cannot show this mode: no picture.")
        return 0

    board.show_pattern()
    show("the driver's status file", board.status())
    board.save_screen(picture)
    print(f"\nThe screen is in {picture}")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    panel = parser.add_mutually_exclusive_group(required=True)
    panel.add_argument("--model")
    panel.add_argument("--edid", type=Path, help="raw bytes")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()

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
