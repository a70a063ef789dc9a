# SPDX-License-Identifier: GPL-2.0-only
"""Keep the stored request in each installed kernel's tree, or take it out again.

Any step that is missed leaves a stock tree, or one of ours beside its module: either boots.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Union

from .. import Refused, boards
from ..boards import BOARDS
from ..connector.find import NoConnector
from ..connector.plan import Plan
from ..devicetree.tree import Tree
from ..report import print_section
from ..request import Request
from . import bootloader, kernels, raspberry_pi, running, stored, trees
from .root import Root, read, remove, write
from .steps import REBOOT

# What the running kernel booted with, while its file is otherwise. cmo-doctor looks for it.
BEFORE_REBOOT = "run/panel-cmo/booted"

Place = Union[trees.TreeFile, raspberry_pi.Overlay]


class Outcome(NamedTuple):
    """Without the module there is a plan too, but it is not put in place."""
    place: Place
    plan: Plan | None
    obstacle: str


def name_board(root: Root, request: Request) -> Request:
    """Settles a Pi's model, or the name of any other board's tree."""
    booted = running.running_tree(root) if root.is_live else None
    given = trees.stock_of(request.dtb) if request.dtb and "dtb" in request.named and (
        request.dtb.is_file()) else None
    shown = given or booted
    board = boards.identify(shown, request.board) if shown else BOARDS.get(request.board)
    name = given.source.resolve().name if given else request.dtb.name if request.dtb else ""
    if board and board.is_raspberry_pi and raspberry_pi.firmware_directory(root):
        return replace(request, board=board.name, dtb=Path(name) if name else None)
    if not name and not booted:
        raise Refused("name the board's tree with --dtb, or a Raspberry Pi with --board. A Pi's "
                      f"config.txt has to be in {root / 'boot'} or {root / 'boot/firmware'}")

    if not name and booted:
        directories = [path for path, one in kernels.tree_directories(root).items() if one]
        names = sorted({tree.source.resolve().name for tree in trees.like(booted, directories)})
        chosen = [name for name in names for file in (bootloader.ARMBIAN, bootloader.EXTLINUX)
                  if any(line.endswith(name) for line in root.lines(file))] or names
        if len({*chosen}) != 1:
            raise Refused(f"the running tree is of {booted.string('/', 'model')}, and so are "
                          f"{' and '.join(names)}: give the one that boots to --dtb" if names else
                          "no installed kernel has a tree of this board, so the running one comes "
                          f"from the firmware or a FIT image. {bootloader.WITHOUT}")
        name = chosen[0]
    stocks = [file.stock for file in trees.named(root, name)]
    if given and stocks and all(stocks) and not given.has_cmo_panel() and not any(
            Tree(name, stock).nodes == given.nodes for stock in stocks):
        raise Refused(f"--dtb {request.dtb} is unlike each installed kernel's {name}, and "
                      "--install changes those: give one of them, and your own changes to --with")
    return replace(request, dtb=Path(name))


def places_of(root: Root, request: Request, leaving: str = "") -> list[Place]:
    firmware = raspberry_pi.firmware_directory(root)
    if firmware and request.board and BOARDS[request.board].is_raspberry_pi:
        return [raspberry_pi.Overlay(root, firmware, request.board, leaving)]
    return [file for file in trees.named(root, request.dtb.name if request.dtb else "none")
            if file.release not in ("", leaving)]


def judge(root: Root, request: Request, place: Place) -> Outcome:
    try:
        plan = place.fit(request)
    except NoConnector as error:
        return Outcome(place, None, f"its tree has no connector: {running.with_hint(root, error)}")
    except Refused as error:
        return Outcome(place, None, f"its tree cannot take the panel: {error}")
    return Outcome(place, plan, "" if kernels.has_module(root, place.release) else
                   f"it has no panel-cmo module: {kernels.how_to_get_module(root, place.release)}")


def check_boot(root: Root, request: Request, places: list[Place]) -> None:
    files = [place for place in places if isinstance(place, trees.TreeFile) and place.stock]
    if not places:
        raise Refused(f"no installed kernel has {request.dtb}, so the tree that boots is another "
                      f"file. {bootloader.WITHOUT}")
    if isinstance(places[0], raspberry_pi.Overlay):
        places[0].check(request)
    elif files:
        bootloader.check(root, files)
    booted = running.running_tree(root) if root.is_live else None
    for file in (file for file in files if booted and file.release == os.uname().release):
        assert booted
        added = running.lvds_panels(booted) - running.lvds_panels(Tree(file.path, file.stock))
        if added and not request.with_:
            raise Refused(f"the bootloader has added {min(added)} to {file.path.name}, and would "
                          "again: take that overlay out of its settings, and give it to --with")


def put_in_place(root: Root, outcomes: list[Outcome], recopies: bool = True) -> str:
    """Every other place gets its stock back. Returns a note."""
    wanted = [(place, plan) for place, plan, obstacle in outcomes if plan and not obstacle]
    firmware = raspberry_pi.firmware_directory(root)
    others: list[Place] = [*trees.replaced(root)]
    others += [raspberry_pi.Overlay(root, firmware, "")] if firmware else []
    others = [place for place in others if all(place.path != one.path for one, _ in wanted)]
    before = {place.path: read(place.path) for place in (*others, *dict(wanted))}
    booted = next((place.path for place in (*dict(wanted), *others) if root.is_live and (
        place.release == os.uname().release or isinstance(place, raspberry_pi.Overlay))), None)

    # A copy may need its original's stock, so the original is replaced first and restored last.
    for place in reversed(others):
        place.restore()
    for place, plan in wanted:
        place.put(plan)

    marker = root / BEFORE_REBOOT
    if booted and read(booted) != before[booted]:
        if not marker.exists():
            write(marker, b"was\n" + before[booted])
        elif read(marker) == b"was\n" + read(booted):
            remove(marker)
    changed = [path for path, data in before.items() if read(path) != data]
    return bootloader.recopy(root, changed) if recopies else ""


def verdicts(outcomes: list[Outcome]) -> list[str]:
    return list(dict.fromkeys(
        f"Linux {place.release} has the panel, in {place.path}." if not obstacle else
        f"Linux {place.release} "
        f"{'keeps its stock tree' if isinstance(place, trees.TreeFile) else 'gets no overlay'}, as "
        f"{obstacle}. Until then its stock tree drives the connector as for the old panel."
        for place, _, obstacle in outcomes))


def install(root: Root, given: Request) -> None:
    earlier = stored.load(root)
    request = name_board(root, stored.amend(earlier or Request(), given).checked())
    places = places_of(root, request)
    check_boot(root, request, places)
    outcomes = [judge(root, request, place) for place in places]
    plans = [(not one.obstacle, kernels.by_age(one.place.release), one.plan) for one in outcomes
             if one.plan]
    if not plans:
        raise Refused(outcomes[-1].obstacle.partition(": ")[2] + bool(earlier) * (
            "\nNothing is changed. With what is stored, this was the request; --no-OPTION takes "
            f"an option out:\n  {stored.as_command(request)}"))

    stored.save(root, request)
    note = put_in_place(root, outcomes)
    has_panel, _, plan = max(plans, key=lambda one: one[:2])
    plan.report.note(*filter(None, [note]))
    plan.report.print()
    print_section(f"Stored in {root / stored.PATH}", [("  ", stored.as_command(request))])
    print_section("Kernels", [("  - ", line) for line in verdicts(outcomes)])
    print_section("Next", [("  ", REBOOT if has_panel else "No kernel has the panel yet.")])
    where = f" --root {root.path}" if request.root else ", or from a PC with --root CARD"
    print_section("To undo", [("  ", f"sudo cmo-overlay --uninstall{where}")])


def uninstall(root: Root) -> None:
    """The request is not read, so a damaged one is no obstacle."""
    was_stored = (root / stored.PATH).exists()
    note = put_in_place(root, [])
    remove(root / stored.PATH)
    with suppress(OSError):
        (root / stored.PATH).parent.rmdir()
    print("Each kernel has its stock tree, " + (
        "which from the next boot drives the connector as for the old panel." if was_stored else
        "and no request was stored."), *filter(None, [note]))


def run_hook(root: Root, event: str, release: str = "") -> None:
    """In a kernel's own hooks, those of flash-kernel and u-boot-menu come after this."""
    outcomes = []
    if event != "restore":
        if not (request := stored.load(root)):
            trees.replaced(root)
            return
        outcomes = [judge(root, request, place)
                    for place in places_of(root, request, release * (event == "remove"))]
    before = [read(one.place.path) for one in outcomes]
    put_in_place(root, outcomes, recopies=event in ("apply", "restore"))
    newest = max((one.place.release for one in outcomes), key=kernels.by_age, default="")
    for line in verdicts([one for one, was in zip(outcomes, before) if read(one.place.path) != was
                          or one.obstacle and one.place.release in (release, newest)]):
        print(f"panel-cmo: {line}", file=sys.stderr)


def change_system(request: Request) -> None:
    root = Root(request.root)
    with root.locked():
        if request.hook:
            run_hook(root, *request.hook.split())
        elif request.uninstall:
            uninstall(root)
        else:
            install(root, request)
