# SPDX-License-Identifier: GPL-2.0-only
"""How each boot system is given the result, and how that is undone."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    """The overlay is left out where the board's tree could not take it."""
    overlay: Path | None
    dtb: Path | None
    original: str


def copy(file: Path, to: str) -> str:
    return f"sudo install -Dm644 {shlex.quote(str(file))} {shlex.quote(to)}"


def raspberry_pi(result: Result) -> tuple[list[str], str]:
    config = "/boot/firmware/config.txt"
    if overlay := result.overlay:
        step, line = (copy(overlay, f"/boot/firmware/overlays/{overlay.name}"),
                      f"dtoverlay={overlay.stem} to {config}, after dtoverlay=vc4-kms-v3d")
    else:
        assert result.dtb
        step, line = (copy(result.dtb, f"/boot/firmware/{result.dtb.name}"),
                      f"device_tree={result.dtb.name} to {config}")
    return [step, f"Add {line}."], "Take that line out again; any PC can edit the card."


def armbian(result: Result) -> tuple[list[str], str]:
    config = "/boot/armbianEnv.txt"
    if overlay := result.overlay:
        return ([copy(overlay, f"/boot/overlay-user/{overlay.name}"),
                 f"Add {overlay.stem} to the user_overlays= line of {config}, or add that line."],
                f"Take {overlay.stem} out of that line.")
    assert result.dtb
    return ([copy(result.dtb, f"/boot/dtb/{result.dtb.name}"),
             f"Note the fdtfile= line of {config}, and make it fdtfile={result.dtb.name}. A kernel "
             "update empties /boot/dtb: do step 1 again before you reboot after one."],
            "Put the old fdtfile= line back.")


def u_boot_menu(result: Result) -> tuple[list[str], str]:
    config = "/etc/default/u-boot"
    if dtb := result.dtb:
        steps = [copy(dtb, f"/boot/{dtb.name}"),
                 f'Add U_BOOT_FDT="/boot/{dtb.name}" to {config}; where /boot is a partition of '
                 f'its own, U_BOOT_FDT="{dtb.name}".']
    else:
        assert result.overlay
        steps = [copy(result.overlay, f"/boot/dtbo/{result.overlay.name}"),
                 f'Add U_BOOT_FDT_OVERLAYS="{result.overlay.name}" to {config}; where /boot is a '
                 'partition of its own, also U_BOOT_FDT_OVERLAYS_DIR="/dtbo".']
    return ([*steps, "sudo u-boot-update"],
            "Remove that line and that file, and run sudo u-boot-update.")


def flash_kernel(result: Result) -> tuple[list[str], str]:
    if not result.dtb or not result.original:
        return ["flash-kernel goes by the name of the board's file: run this again with --dtb."], ""
    target = f"/etc/flash-kernel/dtbs/{result.original}"
    return ([copy(result.dtb, target), "sudo flash-kernel"],
            f"Remove {target}, and run sudo flash-kernel.")


def extlinux(result: Result) -> tuple[list[str], str]:
    file = result.dtb or result.overlay
    assert file
    line = (f"fdt /boot/{file.name}, in place of its fdt or fdtdir line" if result.dtb else
            f"fdtoverlays /boot/{file.name}")
    return ([copy(file, f"/boot/{file.name}"),
             f"In /boot/extlinux/extlinux.conf, copy the entry that boots, and give the first of "
             f"the two {line}. Leave out /boot if that is a partition of its own. If a tool "
             "writes this file, the next kernel update undoes the change: "
             "use that tool's setting."],
            "Choose the other entry in U-Boot's menu, and remove this one.")


BOOT_SYSTEMS = {"raspberrypi": raspberry_pi, "armbian": armbian, "u-boot-menu": u_boot_menu,
                "flash-kernel": flash_kernel, "extlinux": extlinux}


def next_steps(boot: str | None, result: Result) -> tuple[list[str], str]:
    """The steps, and the way back."""
    if boot:
        steps, undo = BOOT_SYSTEMS[boot](result)
    else:
        steps, undo = [(f"Boot with {result.dtb} in place of {result.original or 'the old tree'}"
                        if result.dtb else f"Have the bootloader apply {result.overlay}")
                       + ". For the steps and the way back, add --boot with one of "
                       f"{', '.join(BOOT_SYSTEMS)}."], ""
    return [*steps, "Reboot, and run sudo cmo-doctor and sudo cmo-picture."], undo
