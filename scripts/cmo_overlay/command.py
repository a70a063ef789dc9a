# SPDX-License-Identifier: GPL-2.0-only
"""From the options to the files, and what is printed of it."""

from __future__ import annotations

import os
import shlex
import sys
import tempfile
import textwrap
from argparse import Namespace
from pathlib import Path

from . import Refused, boards, connectors, options as command_line, output, panels, system
from .bare import describe_board
from .merge import merge
from .plan import Plan
from .steps import Result, next_steps
from .takeover import take_over
from .toolchain import preprocess, run, tidy
from .tree import Tree

WIDTH = 100


def find_tree(options: Namespace) -> Tree | None:
    if options.dtb:
        return Tree(options.dtb)
    running = system.running_tree()
    if not running or options.board and boards.BOARDS[options.board] not in boards.fitting(running):
        return None
    options.boot = options.boot or system.boot_system()
    board = boards.identify(running, options.board)
    if not board.is_raspberry_pi:
        return system.best_tree(running)

    # Its firmware builds the tree at each boot, from overlays.
    if options.replace or any(one.shows_lvds for one in system.panels_in(running).values()):
        return running
    options.board = board.name
    return None


def make_plan(options: Namespace, panel: panels.Panel) -> tuple[Plan, connectors.Candidate | None]:
    tree, old = find_tree(options), None
    if tree:
        board = boards.identify(tree, options.board)
        pins_named = any((options.power_gpio, options.lamp_gpio, options.pwm, options.inverter_bus))
        old = connectors.choose(tree, board, options.replace, options.lvds, pins_named)
        if not old and not board.is_known:
            raise Refused(f"{tree.source} has no LVDS panel to replace, and is of "
                          f"{tree.compatibles('/') or 'no board'}. A panel can be added only to "
                          f"{', '.join(boards.BOARDS)}")
    elif not options.board:
        raise Refused(f"give the board's --dtb, or a --board: one of {', '.join(boards.BOARDS)}")
    elif options.replace:
        raise Refused("--replace needs the board's tree: give --dtb")
    else:
        board = boards.BOARDS[options.board]

    if tree and old:
        plan = Plan(board, tree, old.host,
                    tree.string(tree.device_of(old.connector.output), "compatible"))
        plan.choose("board", tree.string("/", "model") or tree.string("/", "compatible"))
    else:
        plan = Plan(board, tree, board.host, board.name)
        plan.choose("board", f"{board.name}: {board.title}")
    if tree and not options.dtb:
        plan.choose("tree", "the running one, with what the bootloader added to it; --dtb takes "
                    "the board's own file" if tree.is_running else str(tree.source))
    plan.choose("panel", panel.title)
    plan.chosen += panel.details
    plan.assumed += panel.assumed
    return plan, old


def build(plan: Plan, old: connectors.Candidate | None, panel: panels.Panel, options: Namespace,
          files: output.Files) -> tuple[dict[Path, bytes], bool]:
    """Each file's bytes, and whether a bootloader could apply the overlay to the tree."""
    tree, merged, obstacle = plan.tree, None, ""
    if old and tree:
        edits = take_over(plan, old, panel, options)
        merged, obstacle = edits.tree, edits.why_no_overlay()
        if tree.is_running and "cmo," in tree.compatibles(old.connector.panel):
            obstacle = "the running tree has had its panel replaced already"
        source = f"\n// No overlay: {obstacle}.\n" if obstacle else tidy(edits.overlay_source())
    else:
        signal = describe_board(plan, panel, options)
        source = tidy(preprocess(plan.source()))

    command = " ".join(shlex.join(["cmo-overlay", *sys.argv[1:]]).split())
    contents = {files.source: f"{output.MARK}\n//   {command}\n\n{source}".encode(errors="replace")}
    if obstacle:
        plan.notes.append(f"There is only the .dtb, and no overlay: {obstacle}.")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            overlay = Path(scratch, "overlay")
            run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", overlay, stdin=source)
            contents[files.overlay] = overlay.read_bytes()
            if tree and not old:
                merged = merge(plan, tree, signal, overlay)
    if merged:
        contents[files.dtb] = merged.compiled()
    return contents, not obstacle and bool(old or not tree or tree.symbols())


def show(head: str, text: str) -> None:
    # A command stays on one line, to be copied.
    print(head + text if text.startswith("sudo ") else
          textwrap.fill(text, WIDTH, initial_indent=head, subsequent_indent=" " * len(head),
                        break_on_hyphens=False, break_long_words=False))


def print_report(plan: Plan, written: list[Path], removed: list[Path], steps: list[str],
                 undo: str) -> None:
    for title, rows in (
        ("Chosen", [(f"  {topic:9}", text) for topic, text in plan.chosen]),
        ("Kept from the tree", [(f"  {topic:9}", text) for topic, text in plan.kept]),
        ("Assumed", [("  - ", line) for line in plan.assumed]),
        ("Note", [("  - ", line) for line in plan.notes]),
        (f"Wrote {', '.join(map(str, written))}",
         [("  ", f"and removed {file}, which an earlier run wrote") for file in removed]),
        ("Next", [(f"  {number}. ", step) for number, step in enumerate(steps, 1)]),
        ("To undo", [("  ", undo)] if undo else []),
    ):
        if rows or title.startswith("Wrote"):
            print(title)
        for row in rows:
            show(*row)


def run_command(options: Namespace) -> None:
    panel = panels.find_panel(options)
    plan, old = make_plan(options, panel)
    files = output.name_files(options.output)
    contents, overlay_applies = build(plan, old, panel, options, files)
    tree = plan.tree
    removed = output.write(files, contents, tree.source if tree else None)

    boot = options.boot or ("raspberrypi" if plan.board.is_raspberry_pi else None)
    # flash-kernel's /boot/dtb is a link, and it goes by the real name.
    original = tree.source.resolve().name if tree and not tree.is_running else ""
    result = Result(files.overlay if overlay_applies else None,
                    files.dtb if tree else None, original)
    print_report(plan, list(contents), removed, *next_steps(boot, result))


def main() -> int:
    try:
        try:
            run_command(command_line.parse(sys.argv[1:]))
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader has seen enough. Python would try to flush once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Refused as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    return 0
