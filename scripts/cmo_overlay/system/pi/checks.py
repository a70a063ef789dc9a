# SPDX-License-Identifier: GPL-2.0-only
"""Check that the tree that the firmware builds has a panel that can work."""

from __future__ import annotations

from collections.abc import Sequence

from ... import Refused
from ...boards.board import Board
from ...devicetree import fdt
from ...devicetree.tree import Tree
from .. import conflicts, dtb_files
from ..conflicts import Cause
from ..root import Line
from .boot_files import BootFiles
from .config_txt import Applies, Setting
from .firmware import Firmware, Step, is_our_line
from .our_line import OUR_LINE, OVERLAY_NAME

KMS_LINE = "dtoverlay=vc4-kms-v3d"
KMS_DEVICES = ("brcm,bcm2711-vc5", "brcm,bcm2712-vc6", "brcm,bcm2712d0-vc6")
FIRMWARE_KMS = "raspberrypi,rpi-firmware-kms"
# Several overlays may set these on one node without a conflict.
HARMLESS_PROPERTIES = ("phandle", "#address-cells", "#size-cells", "pinctrl-names")


def has_enabled_device(tree: Tree, compatible: str) -> bool:
    return any(compatible in tree.compatibles(path) and tree.is_enabled(path)
               for path in tree.nodes)


def check_display_driver(firmware: Firmware, settings_file: str) -> None:
    """Refuse unless Linux drives the display itself. Only then does it use a panel driver."""
    if has_enabled_device(firmware.tree, FIRMWARE_KMS):
        for step in firmware.steps:
            if has_enabled_device(step.after, FIRMWARE_KMS):
                raise Refused(f"{step.cause.name} leaves the display to the firmware, which uses "
                              f"no panel driver.\nChange that line to {KMS_LINE}")
    elif any(has_enabled_device(firmware.tree, device) for device in KMS_DEVICES):
        return
    skipped = "".join(f"\n{note}" for note in firmware.notes)
    raise Refused("no line of config.txt turns on the KMS display driver for this model, so no "
                  f"panel driver would be used.{skipped}\nAdd these lines to the end of "
                  f"{settings_file}:\n  [all]\n  {KMS_LINE}")


def check_base_tree(files: BootFiles) -> None:
    ramdisk = files.config.last("boot_ramdisk")
    if ramdisk and ramdisk.value == "1":
        raise Refused(f"{ramdisk.line} makes the firmware take its files from boot.img.\nRun the "
                      "command without --install, and build boot.img with the overlay that it "
                      "writes.")
    if not files.dtb.is_file():
        raise Refused(f"{files.dtb} does not exist, and the firmware would load it for this "
                      "model. Check that --board is right.")
    if not dtb_files.original_tree(files.dtb).has_cmo_panel():
        return
    setting = files.config.last("device_tree")
    repair = f"Remove {setting.line}." if setting else "Put the original DTB back."
    raise Refused(f"{files.dtb} already has a CMO panel, so there would be two.\n{repair}")


def check_overwrites(user_steps: Sequence[Step], ours: Step) -> None:
    """Refuse if our overlay changes a property that one of the user's lines has set."""
    for path, properties in ours.before.nodes.items():
        for name, value in properties.items():
            if name in HARMLESS_PROPERTIES or ours.after.raw(path, name) == value:
                continue
            # Turning on a device that a line left off takes nothing away from anyone.
            if name == "status" and ours.after.status_is_okay(path):
                continue
            for step in reversed(user_steps):
                if step.before.raw(path, name) != value:
                    raise Refused(f"the panel and {step.cause.name} both need {path}, and set its "
                                  f"{name} differently.\nIf you do not need that device, "
                                  f"{step.cause.removal}.")


def check_pins(board: Board, files: BootFiles, user_steps: Sequence[Step], tree: Tree) -> None:
    """Refuse a pin of the panel that another device has, and name the line that gave it away."""
    for conflict in conflicts.pin_conflicts(board, tree):
        for step in reversed(user_steps):
            if conflict.other_device not in conflicts.pin_users(board, step.before).get(
                    conflict.pin, ()):
                raise conflicts.pin_refusal(conflict, step.cause)
        raise conflicts.pin_refusal(conflict, Cause(str(files.dtb), "turn it off with an overlay"))


def check_i2c_addresses(user_steps: Sequence[Step], tree: Tree) -> None:
    """Refuse a device that a line has put at the address of the panel's bridge or inverter."""
    for ours in sorted(conflicts.devices_in_use(tree)):
        bus = fdt.parent(ours)
        if "i2c" not in fdt.name_of(bus) or not tree.has(ours, "compatible"):
            continue
        for step in user_steps:
            for other in step.after.nodes.keys() - step.before.nodes.keys():
                if (fdt.parent(other) == bus and tree.is_enabled(other)
                        and tree.cells(other, "reg") == tree.cells(ours, "reg")):
                    raise Refused(f"{step.cause.name} puts a device at the I2C address of {ours}."
                                  "\nUse another address or bus for one of them. If you do not "
                                  f"need that device, {step.cause.removal}.")


def run_with_our_overlay(files: BootFiles, settings: Sequence[Setting], overlay: Tree) -> Firmware:
    firmware = Firmware(files, overlay)
    if not firmware.tree.symbols() and overlay.nodes.get("/__fixups__"):
        raise Refused(f"{files.dtb} has no symbols, so the firmware cannot apply the panel's "
                      "overlay to it.\nTo put the panel in that file instead, use --boot file "
                      f"--dtb {files.config.root.as_on_the_board(files.dtb)}")
    try:
        firmware.run(settings)
    except Refused as error:
        raise Refused(f"the panel's overlay does not apply to {files.dtb}: {error}.\nCheck that "
                      "--board and the bus options fit this kernel's DTB.") from None
    return firmware


def check_lines(board: Board, files: BootFiles, settings: Sequence[Setting],
                overlay: Tree | None, settings_file: str) -> list[str]:
    """Check one set of lines that may apply. Return notes on those that the firmware skips."""
    user_settings = [setting for setting in settings if not is_our_line(setting)]
    without_ours = Firmware(files, None)
    without_ours.run(user_settings)
    user_steps = without_ours.steps
    for step in user_steps:
        conflicts.check_has_no_cmo_panel(step.cause)
        conflicts.check_panel_survives(board, step.before, step.after, step.cause)
    check_display_driver(without_ours, settings_file)
    if overlay is None:
        return without_ours.notes

    # --install adds its line at the end.
    our_line = Setting(Line(files.config.file, 0, OUR_LINE), "dtoverlay", OVERLAY_NAME, Applies.YES)
    ours = run_with_our_overlay(files, [*user_settings, our_line], overlay).steps[-1]
    check_pins(board, files, user_steps, ours.after)
    check_overwrites(user_steps, ours)
    check_i2c_addresses(user_steps, ours.after)

    # If the line is there already, later lines can undo what it does.
    if any(map(is_our_line, settings)):
        for step in run_with_our_overlay(files, settings, overlay).steps:
            if not step.is_ours:
                conflicts.check_panel_survives(board, step.before, step.after, step.cause)
    return without_ours.notes


def check_boot(board: Board, files: BootFiles, overlay: Tree | None,
               settings_file: str) -> list[str]:
    """Raise Refused unless the panel would work in this boot. Return notes for the user."""
    check_base_tree(files)
    possible = files.config.settings
    certain = [setting for setting in possible if setting.applies == Applies.YES]
    notes = check_lines(board, files, possible, overlay, settings_file)
    # A line under a filter such as [gpio4=1] must do no harm, and nothing may depend on it.
    if certain != possible:
        check_lines(board, files, certain, overlay, settings_file)
    return notes
