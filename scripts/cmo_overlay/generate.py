# SPDX-License-Identifier: GPL-2.0-only
"""What the command does without --install: write the panel's files, and say how to use them."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from . import Refused
from .boards.board import Board
from .boards.detect import BOARDS, fitting_boards, identify_board
from .connector.plan import Plan
from .connector.steps import fit
from .connector.workspace import NoConnector
from .devicetree import include_source, overlay, overlay_source
from .devicetree.tree import Tree
from .explain.connection import explain_drivers
from .explain.plan import explain_plan
from .report import Report, print_section
from .request import Request
from .system import amend, dtb_files, output, ownership, running, saved, saved_voltage, steps
from .system.boot.base import BootSystem
from .system.boot.detect import BY_NAME, find_boot_system
from .system.boot.raspberry_pi import RaspberryPi
from .system.root import Root


@dataclass(frozen=True)
class TargetBoard:
    """The board that the files are for."""

    board: Board
    # This is None if only an overlay is written.
    dtb: Tree | None
    # This is the board's root file system, if the command runs on that board.
    root: Root | None = None


@dataclass(frozen=True)
class IncludeFile:
    """What becomes of NAME.dtsi."""

    # This is None if the file is not written.
    include: include_source.Include | None = None
    # This says why not, if the user would expect the file.
    remark: str | None = None
    # A file of that name exists, and has to stay as it is.
    is_kept: bool = False


def with_saved_panel(root: Root, request: Request) -> Request:
    """Return the request. If it names no panel, the saved configuration fills it in."""
    earlier = None if request.names_a_panel else saved.load(root)
    if earlier is None:
        return request
    # The saved --dtb is only a name, and not a file that can be opened.
    return amend.amend(replace(earlier, dtb=None), request)


def dtb_of_raspberry_pi(root: Root, request: Request, booted: Tree) -> Tree | None:
    """Return the tree to start from on a Pi, or None if an overlay by labels alone will do."""
    if not request.needs_dtb and not running.lvds_panels(booted):
        return None
    # The firmware builds the running tree from overlays at each boot. If ours is among them,
    # --replace and --with have to start from the file that the firmware starts from.
    pi = RaspberryPi(root, request)
    if request.needs_dtb and booted.has_cmo_panel() and pi.is_present():
        return Tree(pi.boot_files().dtb)
    return booted


def running_board(root: Root, request: Request, booted: Tree) -> TargetBoard:
    board = identify_board(booted, request.board)
    if board.is_raspberry_pi:
        return TargetBoard(board, dtb_of_raspberry_pi(root, request, booted), root)
    earlier = saved.load(root) if booted.has_cmo_panel() else None
    saved_dtb = earlier.dtb if earlier else None
    return TargetBoard(board, running.best_tree(root, booted, saved_dtb), root)


def find_target(root: Root, request: Request) -> TargetBoard:
    """Return the board of --dtb, or the one that the command runs on, or that of --board."""
    if request.dtb:
        dtb = dtb_files.original_tree(request.dtb)
        return TargetBoard(identify_board(dtb, request.board), dtb)

    booted = running.running_tree(root)
    if booted and (request.board is None or BOARDS[request.board] in fitting_boards(booted)):
        return running_board(root, request, booted)

    if request.board is None:
        raise Refused("this machine has no device tree, so the board is not known.\nUse --dtb "
                      f"with the board's DTB, or --board with one of {', '.join(BOARDS)}.")
    if request.needs_dtb:
        raise Refused("--replace and --with need the board's device tree.\nUse --dtb.")
    return TargetBoard(BOARDS[request.board], dtb=None)


def why_no_overlay(plan: Plan) -> str | None:
    original = plan.work.original
    if original.is_running and original.is_cmo_panel(plan.place.panel):
        return "the panel in the running device tree has already been replaced"
    return overlay_source.find_obstacle(plan.edits)


def remark_about_overlay(plan: Plan, has_include: bool) -> str | None:
    """Return what the user has to know about the overlay, or None if there is nothing special."""
    obstacle = why_no_overlay(plan)
    if obstacle and has_include:
        return f"There are only the .dtb and the .dtsi, and no overlay: {obstacle}."
    if obstacle:
        return f"There is only the .dtb, and no overlay: {obstacle}."
    if plan.request.with_:
        names = " and ".join(str(file.name) for file in plan.request.with_)
        return (f"Apply the .dtbo after {names}. The .dtb already includes both, and needs no "
                "overlay.")
    return None


def make_include(plan: Plan, dtb: Tree | None) -> IncludeFile:
    if dtb is None:
        return IncludeFile()
    if dtb.is_running:
        return IncludeFile(remark="There is no .dtsi, because the running device tree has changes "
                           "that the board's source lacks. To get one, use --dtb with the DTB "
                           "that your kernel's build makes.")
    overlays = [overlay.load(file.name or "--with", file.text) for file in plan.request.with_]
    try:
        return IncludeFile(include_source.make(dtb, overlays, plan.edits))
    except Refused as error:
        return IncludeFile(remark=f"There is no .dtsi: {error}.")


def choose_include(plan: Plan, dtb: Tree | None, file: Path) -> IncludeFile:
    """Return the include file, unless there can be none or another file is in its way."""
    timing = plan.request.timing
    reason = output.why_keep_include(file, dtb, timing.name if timing else None)
    if reason is None:
        return make_include(plan, dtb)
    if dtb is None:
        return IncludeFile(is_kept=True)
    return IncludeFile(remark=f"{file} is left as it is, because {reason}. To get an include file "
                       "for the board's .dts, use another --output.", is_kept=True)


def source_comment(mark: str, arguments: Sequence[str], remarks: Sequence[str | None]) -> str:
    """Return the comment at the top of a source file, which records the command that made it."""
    command = shlex.join(["cmo-overlay", *arguments])
    lines = [f"  {' '.join(command.split())}", *filter(None, remarks)]
    # A timing or a file name may have line breaks, which would end the comment.
    return mark + "".join(f"\n// {' '.join(line.splitlines())}" for line in lines) + "\n\n"


def remarks_in_include(plan: Plan) -> list[str]:
    remarks = ["Include it at the end of the .dts from which that DTB was built."]
    if plan.request.dtb is None:
        remarks = [f"Include it at the end of the .dts of {plan.work.original.source.name}."]
    if plan.request.with_:
        remarks.append("It has the changes of the --with overlays too, so do not apply those.")
    return remarks


def file_contents(plan: Plan, names: output.Files, arguments: Sequence[str],
                  include: include_source.Include | None) -> dict[Path, bytes]:
    """Return the contents of each file that can be made. The .dtso is always one of them."""
    comment = source_comment(ownership.MARK, arguments, [remark_about_overlay(plan, bool(include))])
    if why_no_overlay(plan):
        contents = {names.source: comment.encode(errors="replace")}
    else:
        source = overlay_source.write(plan.edits)
        contents = {names.source: (comment + source).encode(errors="replace"),
                    names.overlay: overlay.compile_source(source)}
    if include:
        comment = source_comment(ownership.INCLUDE_MARK, arguments, remarks_in_include(plan))
        contents[names.dtb] = include.tree.compiled()
        contents[names.include] = (comment + include.source).encode(errors="replace")
    elif plan.work.has_dtb:
        contents[names.dtb] = plan.tree.compiled()
    return contents


def describe_dtb_origin(target: TargetBoard) -> str | None:
    """Return which DTB was found on the board, or None if the user named it or there is none."""
    if target.dtb is None or target.root is None:
        return None
    if target.dtb.is_running:
        return ("the running one, with what the bootloader added to it; to start from the "
                "board's own file, use --dtb")
    return str(target.dtb.source)


def make_report(plan: Plan, target: TargetBoard, dtsi: IncludeFile,
                warnings: Sequence[str]) -> Report:
    report = explain_plan(plan, describe_dtb_origin(target))
    report.warnings[:0] = warnings
    # --install checks each kernel for these instead.
    explain_drivers(report, plan)
    if target.dtb and target.dtb.has_cmo_panel():
        report.note("This device tree already has a CMO panel. So the changes of the earlier run "
                    "stay, and --swap-links swaps the links back. Start from the original DTB if "
                    "you have it.")
    report.note(*filter(None, [remark_about_overlay(plan, bool(dtsi.include)), dtsi.remark]))
    return report


def find_boot_kind(request: Request, target: TargetBoard) -> type[BootSystem] | None:
    """Return the boot system to print the steps for, or None if it is not known."""
    if request.boot:
        return BY_NAME[request.boot]
    if target.board.is_raspberry_pi:
        return RaspberryPi
    if target.root is None:
        return None
    system = find_boot_system(target.root, request)
    return type(system) if system.name else None


def print_next_steps(plan: Plan, target: TargetBoard, names: output.Files) -> None:
    # An added connector's overlay refers to labels, so it only applies to a DTB with symbols.
    lacks_symbols = plan.place.is_added and not plan.work.original.symbols()
    dtbo = None if why_no_overlay(plan) or lacks_symbols else names.overlay
    manual = steps.instructions(find_boot_kind(plan.request, target), dtbo, names.dtb, target.dtb)

    numbered = [(f"  {number}. ", step) for number, step in enumerate(manual.steps, start=1)]
    print_section("Next", numbered)
    if manual.undo:
        print_section("To undo", [("  ", manual.undo)])
    print("These steps do not survive a kernel update. To keep the panel, add --install.")


def fit_to_target(request: Request, target: TargetBoard) -> Plan:
    try:
        return fit(request, target.board, target.dtb)
    except NoConnector as error:
        raise Refused(running.explain_no_connector(target.root, error)) from None


def generate(given: Request, arguments: Sequence[str]) -> None:
    """Write the files for the request. The arguments are only recorded in a comment."""
    root = Root(None)
    request = with_saved_panel(root, given)
    request.check_is_complete()
    target = find_target(root, request)
    try:
        plan = fit_to_target(request, target)
    except Refused as error:
        if request == given:
            raise
        raise Refused(f"{error}\nThe saved configuration was used too, because no panel was named. "
                      "Use --no-OPTION to drop a saved option.") from None

    installed = saved.load(target.root) if target.root else None
    warnings = saved_voltage.check_voltage_is_kept(plan, installed) if installed else []

    names = output.name_files(request.output)
    dtsi = choose_include(plan, target.dtb, names.include)
    contents = file_contents(plan, names, arguments, dtsi.include)
    input_file = target.dtb.source if target.dtb else None
    removed = output.write(names, contents, input_file, dtsi.is_kept)

    report = make_report(plan, target, dtsi, warnings)
    report.print_essentials()
    print(f"Wrote {', '.join(map(str, contents))}")
    for file in removed:
        print(f"  and removed {file}, which an earlier run wrote")
    print_next_steps(plan, target, names)
    if dtsi.include:
        print(steps.for_own_source(names.include))
    report.print_details()
