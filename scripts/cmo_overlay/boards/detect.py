# SPDX-License-Identifier: GPL-2.0-only
"""The list of boards, and which of them a DTB is for."""

from __future__ import annotations

from .. import Refused
from ..devicetree.tree import Tree
from ..hosts.base import Host
from . import allwinner, imx, raspberry_pi, rockchip
from .board import Board
from .include import Include
from .pins import Pins

# If two boards have the same compatible, the first one is used unless --board names the other.
BOARDS = {board.name: board for board in (
    imx.IMX6Q,
    imx.IMX6DL,
    imx.IMX8MP,
    allwinner.A20,
    rockchip.RK3288,
    raspberry_pi.PI4,
    raspberry_pi.CM4,
    raspberry_pi.PI4_DPI,
    raspberry_pi.PI5,
)}


def describe_compatibles(tree: Tree) -> str:
    return tree.compatibles("/") or "no board"


def fitting_boards(tree: Tree) -> list[Board]:
    """Return the boards that a DTB may be for, the most specific one first."""
    boards = []
    for compatible in tree.strings("/", "compatible"):
        boards += [board for board in BOARDS.values() if compatible in board.compatibles]
    return boards


def pins_of_vendor(tree: Tree) -> Pins:
    """Return the pins of an SoC that is not listed. Some vendors name them in a regular way."""
    if "rockchip," in tree.compatibles("/"):
        return rockchip.RockchipPins(pwms={})
    if "allwinner," in tree.compatibles("/"):
        return allwinner.AllwinnerPins(pwms={})
    if "brcm,bcm283" in tree.compatibles("/"):
        return raspberry_pi.PiPins(pwms={})
    if "fsl,imx53" in tree.strings("/", "compatible"):
        return imx.Imx53Pins()
    return Pins(lines={}, pwms={})


def unlisted_board(tree: Tree) -> Board:
    return Board(name="this SoC", title="a board that is not listed", compatibles=(),
                 include=Include("defaults"), host=Host, pins=pins_of_vendor(tree), labels={})


def identify_board(tree: Tree, requested: str | None) -> Board:
    """Return the board that a DTB is for. Raise Refused if --board contradicts the DTB."""
    fitting = fitting_boards(tree)
    if requested is None:
        return fitting[0] if fitting else unlisted_board(tree)

    board = BOARDS[requested]
    if board not in fitting:
        raise Refused(f"--board {requested} needs a DTB for {board.compatibles[0]}, but "
                      f"{tree.source} is for {describe_compatibles(tree)}.\n"
                      "Leave out --board, so that the DTB decides.")
    return board
