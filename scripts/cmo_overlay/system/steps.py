# SPDX-License-Identifier: GPL-2.0-only
"""The steps that put a result in place by hand, and the way back."""

from __future__ import annotations

import shlex
from pathlib import Path

from ..devicetree.tree import Tree
from ..request import BOOT_SYSTEMS

DEBIANS_TREES = "/usr/lib/linux-image-$(uname -r)"
# Where each system has the running kernel's trees, and what copies them to where they boot.
PLACES: dict[str, tuple[str, list[str]]] = {
    "armbian": ("/boot/dtb", []), "u-boot-menu": (DEBIANS_TREES, ["sudo u-boot-update"]),
    "flash-kernel": (DEBIANS_TREES, ["sudo flash-kernel"]), "extlinux": ("", [])}
REBOOT = "Reboot, and run sudo cmo-doctor and sudo cmo-picture."


def next_steps(boot: str, overlay: Path | None, dtb: Path, base: Tree | None
               ) -> tuple[list[str], str]:
    """The overlay is left out where the board's tree could not take it."""
    if boot == "raspberrypi" and overlay:
        return ([f"sudo cp {shlex.quote(str(overlay))} /boot/firmware/overlays/",
                 f"End /boot/firmware/config.txt with the lines [all] and dtoverlay={overlay.stem}."
                 " Debian rewrites that file, so there end /etc/default/raspi-firmware-custom with "
                 "them too. (Only read: no Pi's firmware was run.)", REBOOT],
                "Take that line out again; any PC can edit the card.")
    if boot not in PLACES or not base or base.is_running:
        return [(f"Have the bootloader apply {overlay}" if overlay and boot or not base else
                 f"Boot with {dtb} in place of the board's own tree")
                + f". For the steps and the way back, give its file to --dtb, and --boot one of "
                f"{', '.join(BOOT_SYSTEMS)}.", REBOOT], ""

    # flash-kernel's /boot/dtb is a link, and it goes by the real name.
    name, (directory, update) = shlex.quote(base.source.resolve().name), PLACES[boot]
    return ([f"tree=$(find {directory}/ -name {name})" if directory else
             f"Set tree= to the {name} that the fdt or fdtdir line of extlinux.conf leads to.",
             'sudo cp -n "$tree" "$tree.cmo-stock"', f'sudo cp {shlex.quote(str(dtb))} "$tree"',
             *update, REBOOT], " && ".join(['sudo mv "$tree.cmo-stock" "$tree"', *update]))
