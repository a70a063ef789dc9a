# SPDX-License-Identifier: GPL-2.0-only
"""The command line, the files that it writes and what it prints."""

from __future__ import annotations

import argparse
import re
import shlex
import shutil
import sys
import tempfile
import textwrap
from pathlib import Path

from . import Refused, clashes, panels
from .boards import BOARDS, MAPPINGS, Board, identify
from .merge import merge
from .plan import Plan
from .timing import from_modeline
from .toolchain import preprocess, run, tidy
from .tree import Tree
from .video import choose_video
from .wiring import choose_wiring

RUNNING_BOARD = Path("/sys/firmware/devicetree/base/compatible")
BOOT_DIRECTORIES = ("/boot", "/etc/flash-kernel")
MARK = "// Written by cmo-overlay, which overwrites this file when it is run again:"
PWM_HZ = range(50, 100_001)
WIDTH = 100

EXAMPLES = """examples:
  cmo-overlay --dtb imx6q-wandboard.dtb --edid Xorg.0.log --pwm
  cmo-overlay --board pi4 --model n141i1-l03
  cmo-overlay --board pi5 --ddc i2c1 --power-gpio 23

boards:
""" + "".join(f"  {board.name:8} {board.title}\n" for board in BOARDS.values())


def size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([1-9]\d{0,3})x([1-9]\d{0,3})", text)):
        raise argparse.ArgumentTypeError(f"{text} is not WIDTHxHEIGHT, each 1 to 9999 mm")
    return int(found[1]), int(found[2])


def clock(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d{1,2}(\.\d+)?", text):
        raise argparse.ArgumentTypeError(f"{text} is not from 10 to 999 MHz")
    return round(float(text) * 1000) * 1000


def frequency(text: str) -> int:
    if not text.isdigit() or int(text) not in PWM_HZ:
        raise argparse.ArgumentTypeError(f"{text} is not from {PWM_HZ[0]} to {PWM_HZ[-1]} Hz")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="cmo-overlay", usage="%(prog)s [--board NAME] [--dtb FILE] PANEL [options]",
        description="Writes the device tree overlay for one panel on one board. It changes no "
        "boot file.", epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-o", "--output", metavar="NAME", type=Path, default=Path("cmo-panel"),
                        help="write NAME.dtso, NAME.dtbo and, with --dtb, NAME.dtb (cmo-panel)")

    add = parser.add_argument_group("the board (by default, the one that this runs on)"
                                    ).add_argument
    add("--board", metavar="NAME", type=str.lower, choices=BOARDS, help="one of those below")
    add("--dtb", metavar="FILE", type=Path, help="its device tree, to merge into a copy of")

    group = parser.add_argument_group("the panel (one of the first three, or --ddc alone)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--model", metavar="NAME", help="a listed model, such as n141i1-l03")
    add("--edid", metavar="FILE", help="its EDID: raw, or in a dump or a log")
    add("--modeline", metavar="LINE", help="its X modeline")
    add = group.add_argument
    add("--ddc", metavar="BUS", help="the I2C bus of its EEPROM, such as i2c2")
    add("--links", type=int, choices=(1, 2), help="its LVDS links")
    add("--mapping", type=str.lower, choices=MAPPINGS, help="its LVDS data mapping")
    add("--clock", metavar="MHZ", type=clock, help="its pixel clock, in place of the one chosen")
    add("--size", metavar="WxH", type=size, help="its picture, in mm")
    add("--rotation", type=int, choices=(0, 90, 180, 270), help="how it is mounted")

    add = parser.add_argument_group("the wiring (pins as the SoC names them: GPIO2_IO11, PH8, "
                                    "GPIO7_A3, 17)").add_argument
    add("--power-gpio", metavar="PIN", help="the Vcc switch, or none")
    add("--power-active-low", action="store_true", help="the switch closes when its pin is low")
    add("--lamp-gpio", metavar="PIN", help="the backlight's on/off input, or none")
    add("--pwm", metavar="PIN", nargs="?", const="", help="dim the backlight by PWM")
    add("--pwm-hz", metavar="HZ", type=frequency, help="its frequency (200)")
    add("--inverter-bus", metavar="BUS", help="the I2C bus of an N141I3-L05's own inverter")
    add("--lanes", type=int, choices=(2, 3, 4), help="Raspberry Pi: DSI lanes to the bridge")
    add("--bridge-bus", metavar="BUS", help="Raspberry Pi: i2c1 (default) or i2c_csi_dsi")
    add("--bridge-gpio", metavar="PIN", help="Raspberry Pi: the bridge's EN pin")
    add("--pclk-sample", metavar="EDGE", type=str.lower, choices=("falling", "rising", "0", "1"),
        help="DPI: the serialiser samples on the falling (0) or the rising (1) edge")

    options = parser.parse_args()
    if not (options.model or options.edid or options.modeline or options.ddc):
        parser.error("name the panel with --model, --edid, --modeline or --ddc; see --help")
    return options


def find_board(options: argparse.Namespace) -> Board:
    if options.dtb:
        return identify(Tree(options.dtb).strings("/", "compatible"), options.board, options.dtb)
    if options.board:
        return BOARDS[options.board]
    if RUNNING_BOARD.exists():
        return identify(RUNNING_BOARD.read_text().split("\0")[:-1], None, "this machine's tree")
    raise Refused(f"give the board's --dtb, or a --board: one of {', '.join(BOARDS)}")


def find_panel(options: argparse.Namespace) -> panels.Panel:
    if options.model:
        return panels.from_model(options.model)
    if options.edid:
        return panels.from_edid(options.edid)
    if options.modeline:
        return panels.Panel("not a listed model: its timing is the modeline's",
                            timing=from_modeline(options.modeline))
    return panels.Panel("whichever its EEPROM describes, read at each boot")


def make_plan(options: argparse.Namespace) -> Plan:
    panel = find_panel(options)
    plan = Plan(find_board(options))
    plan.macros["PANEL"] = f'"cmo,{panel.model.name.lower() if panel.model else "lvds-panel"}"'
    plan.choose("board", f"{plan.board.name}: {plan.board.title}")
    plan.choose("panel", panel.title)
    choose_video(plan, panel, options)
    choose_wiring(plan, panel, options)
    return plan


def output_files(options: argparse.Namespace) -> list[Path]:
    """The source, the overlay and the merged tree, none of which may harm another file."""
    stem = re.sub(r"\.dt(so|bo|b)$", "", str(options.output))
    if Path(stem).is_dir():
        stem += "/cmo-panel"
    files = [Path(f"{stem}.{end}") for end in ("dtso", "dtbo", "dtb")[:3 if options.dtb else 2]]
    ours = files[0].is_file() and files[0].read_text(errors="replace").startswith(MARK)
    for file in files:
        if any(file.resolve().is_relative_to(directory) for directory in BOOT_DIRECTORIES):
            raise Refused(f"{file.resolve()} is among the boot files: give another --output")
        if file.exists() and (not ours or options.dtb and file.samefile(options.dtb)):
            raise Refused(f"{file} exists, and is not this command's to overwrite: give another "
                          "--output")
    return files


def write_files(plan: Plan, base: Path | None, files: list[Path]) -> None:
    """All or none."""
    if base:
        clashes.leave_pads_that_are_set(plan, Tree(base))
    with tempfile.TemporaryDirectory() as scratch:
        source, overlay, merged = (Path(scratch, name) for name in ("dtso", "dtbo", "dtb"))
        command = " ".join(shlex.join(["cmo-overlay", *sys.argv[1:]]).split())
        source.write_text(f"{MARK}\n//   {command}\n\n{tidy(preprocess(plan.source()))}",
                          errors="replace")
        run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", overlay, source)
        if base:
            merge(plan, base, overlay, merged)
            tree = Tree(merged)
            clashes.check_pins(plan, Tree(base), tree)
            clashes.check_buses(Tree(base), tree)
        for made, file in zip((source, overlay, merged), files):
            shutil.copyfile(made, file)


def next_steps(board: Board, base: Path | None, files: list[Path]) -> list[str]:
    overlay = files[1]
    if board.is_raspberry_pi:
        steps = [f"sudo cp {shlex.quote(str(overlay))} /boot/firmware/overlays/",
                 f"Add dtoverlay={overlay.stem} to /boot/firmware/config.txt, after "
                 "dtoverlay=vc4-kms-v3d."]
    elif base:
        # flash-kernel's /boot/dtb is a link, and it goes by the real name.
        base = base.resolve()
        steps = [f"Boot with {files[2]} in place of {base.name}. With Debian's flash-kernel, copy "
                 f"it to /etc/flash-kernel/dtbs/{base.name} and run sudo flash-kernel. With "
                 "extlinux.conf, copy it to /boot and name it on an fdt line."]
    else:
        steps = [f"Have the bootloader apply {overlay} (fdtoverlays in extlinux.conf). That needs "
                 "a tree with symbols, which most of Debian's lack: then run this again with "
                 "--dtb, which also checks that the pins are free."]
    return steps + ["Reboot, and run sudo cmo-doctor."]


def print_report(plan: Plan, base: Path | None, files: list[Path]) -> None:
    def show(head: str, text: str) -> None:
        print(textwrap.fill(text, WIDTH, initial_indent=head, subsequent_indent=" " * len(head),
                            break_on_hyphens=False, break_long_words=False))

    print("Chosen")
    for topic, text in plan.chosen:
        show(f"  {topic:9}", text)
    for title, lines in (("Assumed", plan.assumed), ("Note", plan.notes)):
        if lines:
            print(title)
        for line in lines:
            show("  - ", line)
    print(f"Wrote {', '.join(map(str, files))}\nNext")
    for number, step in enumerate(next_steps(plan.board, base, files), 1):
        show(f"  {number}. ", step)


def main() -> int:
    options = parse_options()
    try:
        plan = make_plan(options)
        files = output_files(options)
        write_files(plan, options.dtb, files)
    except Refused as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    print_report(plan, options.dtb, files)
    return 0
