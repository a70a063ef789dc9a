# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --install and --uninstall."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .. import Refused
from ..explain.plan import explain_plan
from ..panel.voltage import NOTEBOOK_VOLTAGE, volts
from ..report import print_list, print_section
from ..request import Request
from . import changes, dtb_files, files, kernels, outcomes, saved, saved_fex, saved_voltage
from .boot.base import BootSystem
from .boot.detect import find_boot_system
from .boot.flash_kernel import flash_kernel_command
from .dtb_files import DtbTarget
from .root import Root
from .steps import REBOOT
from .target import Outcome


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
    files.remove(root / dtb_files.ELSEWHERE)
    return commands.finish(is_needed=bool(changed))


def put_in_place(system: BootSystem, decided: Sequence[Outcome]) -> list[str]:
    """Write the files and the settings, and run the boot system's commands. Return notes."""
    commands = changes.Commands(system.root, system.commands_after_change())
    changes.write_files(system.root, decided)
    changes.remove_settings(system.root, is_for_good=True, except_for=system)
    notes = system.add_settings(is_update=False)
    # The commands run even if no file changed: the last run may have been made with --root.
    return notes + commands.finish(is_needed=True)


def roll_back(root: Root, earlier: Request | None) -> None:
    """Return to the saved configuration after a failure. The first error is the one to report."""
    with suppress(Refused, OSError):
        if earlier is None:
            files.remove(root / saved.PATH)
            restore_everything(root)
        else:
            # The failure may have come after the new configuration was renamed into place.
            if saved.load(root) != earlier:
                saved.save(root, earlier)
            system = find_boot_system(root, earlier)
            put_in_place(system, outcomes.decide_all(system))
    remove_empty_configuration_directory(root)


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


def print_result(system: BootSystem, decided: Sequence[Outcome], notes: Sequence[str],
                 warnings: Sequence[str]) -> None:
    root = system.root
    shown = outcome_to_report(decided)
    assert shown.plan
    report = explain_plan(shown.plan)
    report.choose("boot", str(system.name))
    report.warnings[:0] = warnings
    report.note(*notes)
    report.print()
    print_section(f"Saved in {root / saved.PATH}", [("  ", saved.as_command(system.request))])
    print_list("Kernels", outcomes.describe_all(system, decided))
    print_section("Next", [("  ", next_step(decided))])
    where = ", or from a PC with --root CARD" if root.is_live else f" --root {root.path}"
    print_section("To undo", [("  ", f"sudo cmo-overlay --uninstall{where}")])


def check_voltage_of_each(decided: Sequence[Outcome], earlier: Request) -> list[str]:
    """Raise Refused if any kernel's DTB would replace the saved voltage. Return warnings."""
    warnings = []
    for outcome in decided:
        if outcome.plan:
            warnings += saved_voltage.check_voltage_is_kept(outcome.plan, earlier)
    return list(dict.fromkeys(warnings))


def install(root: Root, given: Request) -> None:
    earlier = saved.load(root)
    request = saved.amend(earlier or Request(), given)
    request.check_is_complete()
    request = find_boot_system(root, request).completed_request()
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
    warnings = check_voltage_of_each(decided, earlier) if earlier else []

    try:
        notes += put_in_place(system, decided)
        # This comes last, so that an update never applies a configuration that failed.
        saved.save(root, request)
    except (Refused, OSError):
        roll_back(root, earlier)
        raise
    print_result(system, decided, notes, warnings)


def check_boot_partition_is_there(root: Root) -> None:
    """Refuse to forget the configuration of a card whose changed files are out of sight."""
    if root.is_live or not root.has(saved.PATH) or root.has(dtb_files.ELSEWHERE):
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
        print("There was no saved configuration. Any DTB that had a backup is restored.")
    for note in notes:
        print(note)
