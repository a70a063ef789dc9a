# SPDX-License-Identifier: GPL-2.0-only
"""The steps that put a result in place by hand, and those that undo it."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from pathlib import Path

from ..devicetree.tree import Tree
from .boot.base import BootSystem, ManualSteps
from .boot.detect import BY_NAME
from .boot.named_file import NamedFile
from .boot.raspberry_pi import RaspberryPi

REBOOT = ("Reboot, and run sudo cmo-doctor and sudo cmo-picture. With new wiring, first boot "
          "without the panel, and measure Vcc.")


@dataclass(frozen=True)
class Instructions:
    steps: list[str]
    undo: str | None = None


def for_raspberry_pi(overlay: Path) -> Instructions:
    copy = f"sudo cp {shlex.quote(str(overlay))} /boot/firmware/overlays/"
    edit = (f"End /boot/firmware/config.txt with the lines [all] and dtoverlay={overlay.stem}. "
            "On Debian, also add them to /etc/default/raspi-firmware-custom. (This is not tested "
            "with a Pi's firmware.)")
    undo = "Remove the dtoverlay= line wherever you added it. Any PC can edit the card."
    return Instructions([copy, edit, REBOOT], undo)


def for_replaced_dtb(manual: ManualSteps, dtb: Path, base: Tree) -> Instructions:
    # flash-kernel's /boot/dtb is a link, and the kernel has the file under its real name.
    name = shlex.quote(base.source.resolve().name)
    if manual.directory:
        find = f"tree=$(find {manual.directory}/ -name {name})"
    else:
        find = f"Set tree= to the {name} that the fdt or fdtdir line of extlinux.conf leads to."
    steps = [find, 'sudo cp -n "$tree" "$tree.cmo-stock"',
             f'sudo cp {shlex.quote(str(dtb))} "$tree"', *manual.commands_after, REBOOT]
    undo = " && ".join(['sudo mv "$tree.cmo-stock" "$tree"', *manual.commands_after])
    return Instructions(steps, undo)


def for_own_source(include: Path) -> str:
    """Return what people who build the board's device tree from source do instead of the steps."""
    return ("If you build the device tree yourself, end the board's .dts with this line instead:\n"
            f'  #include "{include.name}"')


def how_to_get_exact_steps(system: type[BootSystem] | None, base: Tree | None) -> str:
    """Return the sentence that asks for what is still unknown, and for nothing else."""
    if system is RaspberryPi:
        return ("There are no exact steps, because those for a Raspberry Pi need an overlay and a "
                "DTB with symbols.")
    if system and not system.manual_steps:
        return f"There are no exact steps for --boot {system.name}."

    missing = []
    if base is None or base.is_running:
        missing.append("--dtb with the board's DTB file")
    if system is None:
        names = [name for name, kind in BY_NAME.items() if kind.manual_steps or kind is RaspberryPi]
        missing.append(f"--boot with one of {', '.join(names)}")
    return f"For exact steps, add {', and '.join(missing)}."


def general_step(system: type[BootSystem] | None, overlay: Path | None, dtb: Path,
                 base: Tree | None) -> str:
    """Return what has to be done, for a boot system whose exact commands are not known."""
    # With "--boot file", the user has said that a DTB is what boots.
    takes_overlays = system is not None and system is not NamedFile
    if base is None or (overlay and takes_overlays):
        return f"Have the bootloader apply {overlay}."
    return f"Keep a copy of the board's own DTB, and boot with {dtb} in its place."


def instructions(system: type[BootSystem] | None, overlay: Path | None, dtb: Path,
                 base: Tree | None) -> Instructions:
    """Return the steps for a boot system. The overlay is None if the base tree cannot take it."""
    if system is RaspberryPi and overlay:
        return for_raspberry_pi(overlay)
    if system and system.manual_steps and base and not base.is_running:
        return for_replaced_dtb(system.manual_steps, dtb, base)

    step = general_step(system, overlay, dtb, base)
    return Instructions([f"{step} {how_to_get_exact_steps(system, base)}", REBOOT])
