# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --install and --uninstall."""

from __future__ import annotations

import signal
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import Interrupted, PartlyDone, Refused
from ..explain.plan import explain_plan
from ..panel.voltage import NOTEBOOK_VOLTAGE, volts
from ..report import print_list, print_section
from ..request import Request
from . import amend, changes, files, kernels, outcomes, record, saved, saved_fex, saved_voltage
from .boot.base import BootSystem
from .boot.detect import find_boot_system
from .boot.flash_kernel import flash_kernel_command
from .dtb_files import DtbTarget
from .root import Root
from .steps import REBOOT
from .target import Outcome


@dataclass(frozen=True)
class Change:
    """An installation that has passed its checks, and has not been carried out yet."""

    system: BootSystem
    # This is the saved configuration, which a failure goes back to.
    earlier: Request | None
    decided: list[Outcome]
    notes: list[str]
    warnings: list[str]


def restore_commands(root: Root) -> list[Path]:
    """Return the commands that must follow a restore. A damaged configuration is no obstacle."""
    try:
        return find_boot_system(root, saved.load(root) or Request()).commands_after_change()
    except Refused:
        # Without knowing the boot system, this is the one command that may be needed.
        return flash_kernel_command(root)


def restore_everything(root: Root, is_for_good: bool = False) -> list[str]:
    """Put the original DTBs back, and remove our overlays and settings. Return notes.

    An upgrade of the package restores everything too, but not for good.
    """
    commands = changes.Commands(root, restore_commands(root))
    changed = changes.write_files(root, [])
    changes.remove_settings(root, is_for_good)
    return commands.finish(is_needed=bool(changed))


def put_in_place(system: BootSystem, decided: Sequence[Outcome]) -> list[str]:
    """Write the files and the settings, and run the boot system's commands. Return notes."""
    commands = changes.Commands(system.root, system.commands_after_change())
    changes.write_files(system.root, decided)
    changes.remove_settings(system.root, is_for_good=True, except_for=system)
    notes = system.add_settings(is_update=False)
    # The commands run even if no file changed: the last run may have been made with --root.
    return notes + commands.finish(is_needed=True)


def roll_back(root: Root, earlier: Request | None) -> str:
    """Return to the saved configuration after a failure. Return the board's state in words."""
    # An impatient second Ctrl-C must not stop this halfway.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        if earlier is None:
            files.remove(root / saved.PATH)
            restore_everything(root)
            return "The change is undone, and the board boots with its original device tree."
        # The failure may have come after the new configuration was renamed into place.
        if saved.load(root) != earlier:
            saved.save(root, earlier)
        system = find_boot_system(root, earlier)
        put_in_place(system, outcomes.decide_all(system))
        return "The change is undone, and the board boots with the saved configuration, as before."
    except (Refused, OSError):
        # The first error is the one to report.
        return ("The change could not be undone completely. The board still boots, with or without "
                "the panel. Run the command again, or use --uninstall.")
    finally:
        remove_empty_configuration_directory(root)
        signal.signal(signal.SIGINT, handler)


def remove_empty_configuration_directory(root: Root) -> None:
    directory = (root / saved.PATH).parent
    files.remove_empty_directories(directory, top=directory)


def outcome_to_report(decided: Sequence[Outcome]) -> Outcome:
    """Return the newest kernel's outcome, preferring one that has the panel or at least a plan."""
    def rank(outcome: Outcome) -> tuple[bool, bool, list[int]]:
        version = kernels.version_key(outcome.target.release)
        return outcome.gets_panel, outcome.plan is not None, version

    return max(decided, key=rank)


def next_step(decided: Sequence[Outcome]) -> str:
    ready = [outcome.gets_panel for outcome in decided]
    if all(ready):
        return REBOOT
    if any(ready):
        return f"Check under Kernels that the one that you boot has the panel. {REBOOT}"
    return "No kernel has the panel yet. Follow the advice under Kernels before you reboot."


def print_result(change: Change, notes: Sequence[str]) -> None:
    system, decided = change.system, change.decided
    root = system.root
    shown = outcome_to_report(decided)
    assert shown.plan
    report = explain_plan(shown.plan)
    report.choose("boot", str(system.name))
    report.warnings[:0] = change.warnings
    report.note(*change.notes, *notes)
    report.print_essentials()
    print_list("Kernels", outcomes.describe_all(system, decided))
    print_section("Next", [("  ", next_step(decided))])
    where = ", or from a PC with --root CARD" if root.is_live else f" --root {root.path}"
    print_section("To undo", [("  ", f"sudo cmo-overlay --uninstall{where}")])
    print_section(f"Saved in {root / saved.PATH}", [("  ", saved.as_command(system.request))])
    report.print_details()


def check_voltage_of_each(decided: Sequence[Outcome], earlier: Request) -> list[str]:
    """Raise Refused if any kernel's DTB would replace the saved voltage. Return warnings."""
    warnings = []
    for outcome in decided:
        if outcome.plan:
            warnings += saved_voltage.check_voltage_is_kept(outcome.plan, earlier)
    return list(dict.fromkeys(warnings))


def prepare(root: Root, given: Request) -> Change:
    """Work out and check the change, and write nothing."""
    earlier = saved.load(root)
    request = amend.amend(earlier or Request(), given)
    request.check_is_complete()
    request = saved.as_saved(find_boot_system(root, request).completed_request())
    system = find_boot_system(root, request)
    if earlier:
        saved_fex.check_wiring_is_kept(system, earlier)

    decided = outcomes.decide_all(system)
    notes = system.check(decided)
    refusal = outcome_to_report(decided).refusal
    if refusal and earlier:
        raise Refused(f"{refusal}\nNothing was changed. Together with the saved configuration, "
                      "the command was as follows. Use --no-OPTION to drop a saved option.\n"
                      f"  {saved.as_command(request)}")
    if refusal:
        raise Refused(refusal)

    warnings = []
    if earlier:
        warnings = check_voltage_of_each(decided, earlier) + amend.describe_dropped(earlier, given)
    return Change(system, earlier, decided, notes, warnings)


def install(root: Root, given: Request) -> None:
    try:
        change = prepare(root, given)
    except KeyboardInterrupt:
        raise Interrupted("Nothing was changed.") from None

    try:
        notes = put_in_place(change.system, change.decided)
        # This comes last, so that an update never applies a configuration that failed.
        saved.save(root, change.system.request)
    except KeyboardInterrupt:
        raise Interrupted(roll_back(root, change.earlier)) from None
    except (Refused, OSError) as error:
        raise PartlyDone(error, roll_back(root, change.earlier)) from None

    try:
        print_result(change, notes)
    except KeyboardInterrupt:
        raise Interrupted("The panel is installed, and its configuration is saved.") from None


def check_boot_partition_is_there(root: Root) -> None:
    """Refuse to forget the configuration of a card whose changed files are out of sight."""
    if root.is_live or not root.has(saved.PATH):
        return
    usual_directories = [root / "boot", *kernels.dtb_directories(root)]
    for path in record.read(root):
        if not any(map(path.is_relative_to, usual_directories)):
            # The board boots from somewhere else, so its /boot may well be empty.
            return
    if root.is_empty_directory("boot"):
        raise Refused(f"{root / 'boot'} is empty. Mount the boot partition there.")


def dtbs_without_backup(root: Root) -> list[Path]:
    """Return the DTBs that have the panel and cannot be restored."""
    try:
        request = saved.load(root)
        targets = find_boot_system(root, request).targets() if request else []
    except Refused:
        return []
    return [target.path for target in targets
            if isinstance(target, DtbTarget) and target.original is None]


def warnings_of_forgotten_voltage(root: Root) -> list[str]:
    """Return a warning if the saved configuration knows of an unusual voltage on the connector."""
    try:
        wired = saved_voltage.wired_microvolts(saved.load(root) or Request())
    except Refused:
        return []
    if wired == NOTEBOOK_VOLTAGE.typical_microvolts:
        return []
    return [f"The connector was wired for {volts(wired)}, and cmo-overlay no longer knows that. "
            "Change the wiring before you connect a panel that needs another voltage."]


def uninstall(root: Root) -> None:
    check_boot_partition_is_there(root)
    was_installed = root.has(saved.PATH)
    stuck = dtbs_without_backup(root)
    warnings = warnings_of_forgotten_voltage(root)
    notes = restore_everything(root, is_for_good=True)
    files.remove(root / saved.PATH)
    remove_empty_configuration_directory(root)
    if stuck:
        raise Refused(f"{' and '.join(map(str, stuck))} cannot be restored, because the backup is "
                      "missing. Everything else is undone.\nPut the original DTB back, for example "
                      "by reinstalling its package, before you remove the module.")

    print_list("Warning", warnings)
    if was_installed:
        print("Each kernel has its original device tree again. If that describes the old panel, "
              "the next boot drives the connector as for that one.")
    else:
        print("There was no saved configuration. Any DTB that --install is known to have changed "
              "is restored.")
    for note in notes:
        print(note)
