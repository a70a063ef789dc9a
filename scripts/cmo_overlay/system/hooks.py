# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --hook: what the package's scripts and the kernel hooks call.

The events are:

    apply [RELEASE]   A kernel, its headers or its DTBs have changed. "kernel" means the same.
    remove RELEASE    A kernel is about to be removed, and its module with it.
    restore           The module is about to be removed from every kernel.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from .. import Refused
from . import changes, dtb_files, kernels, outcomes, record, saved
from .boot.base import BootSystem
from .boot.detect import find_boot_system
from .install import restore_everything
from .root import Root
from .target import Outcome


def say(lines: Sequence[str]) -> None:
    for line in lines:
        print(f"panel-cmo: {line}", file=sys.stderr)


def worth_reporting(decided: Sequence[Outcome], changed: set[Path],
                    release: str | None) -> list[Outcome]:
    """Return what has changed, and what keeps the panel from the new or the newest kernel."""
    newest = kernels.newest(outcome.target.release for outcome in decided)
    reported = []
    for outcome in decided:
        is_waiting = not outcome.gets_panel and outcome.target.release in (release, newest)
        if is_waiting or outcome.target.path in changed:
            reported.append(outcome)
    return reported


def warnings_of_checks(system: BootSystem, decided: Sequence[Outcome]) -> list[str]:
    """Run the checks of --install. In an update they only warn, so that a working panel stays."""
    try:
        system.check(decided)
    except Refused as error:
        return [f"warning: the panel may not work after the next boot: {error}"]
    return []


def warnings_of_format_1(decided: Sequence[Outcome]) -> list[str]:
    """Return each different reason for which the panel is kept by an earlier release's rules."""
    warnings = [outcome.plan.format_1_warning for outcome in decided if outcome.plan]
    return [f"warning: {warning}" for warning in dict.fromkeys(warnings) if warning]


def write_and_report(system: BootSystem, decided: Sequence[Outcome], release: str | None) -> None:
    """Bring every kernel's file up to date, and print what the user should know about that."""
    commands = changes.Commands(system.root, system.commands_after_change())
    changed = changes.write_files(system.root, decided)
    notes = system.add_settings(is_update=True)
    notes += commands.finish(is_needed=bool(changed))
    if not decided:
        notes.append(f"no kernel has a {system.request.dtb} at the moment. The panel is applied "
                     "when one is installed.")
    if changed and any(outcome.gets_panel for outcome in decided):
        notes += warnings_of_checks(system, decided)
    say(warnings_of_format_1(decided))
    say(outcomes.describe_all(system, worth_reporting(decided, changed, release)))
    say(notes)


def apply_saved(root: Root, release: str | None, is_leaving: bool) -> None:
    """Apply the saved configuration. The release is the kernel that has come or is leaving."""
    try:
        request = saved.load(root)
        if request is None:
            dtb_files.remove_orphaned_backups(root, record.read(root))
            return
        system = find_boot_system(root, request)
        decided = outcomes.decide_all(system)
    except Refused:
        # It is not known which files boot with which kernel, so only the originals are safe.
        if changes.write_files(root, []):
            say(["the original device trees are restored, because of the error below."])
        raise

    if is_leaving:
        # flash-kernel and its like run by themselves once the kernel is gone.
        staying = [outcome for outcome in decided if outcome.target.release != release]
        changes.write_files(root, staying)
        return

    write_and_report(system, decided, release)


def run_hook(root: Root, event: str, release: str | None = None) -> None:
    if event == "restore":
        say(restore_everything(root))
    else:
        apply_saved(root, release, is_leaving=event == "remove")
