# SPDX-License-Identifier: GPL-2.0-only
"""What --install needs to know about a way of booting."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ...devicetree.tree import Tree
from ...request import Request
from .. import running
from ..root import Root
from ..target import ChangedFile, Outcome, Target

USE_BOOT_FILE = ("If you know which DTB file the board boots with, name it with "
                 "--boot file --dtb FILE.")
# Where Debian has the running kernel's DTBs, as a shell would expand it.
DEBIAN_DTBS = "/usr/lib/linux-image-$(uname -r)"


@dataclass(frozen=True)
class ManualSteps:
    """How to put a DTB in place without --install."""

    # Where the running kernel's DTBs are, as a shell would expand it. None if that varies.
    directory: str | None
    commands_after: tuple[str, ...] = ()


class BootSystem(ABC):
    # Its name for --boot. A system without one is only ever detected.
    name: str | None = None
    # What shows that it is present, for the message when it is not.
    sign = ""
    manual_steps: ManualSteps | None = None

    def __init__(self, root: Root, request: Request) -> None:
        self.root = root
        self.request = request

    @cached_property
    def running_tree(self) -> Tree | None:
        """The tree that the board runs with. In sysfs it is thousands of files."""
        return running.running_tree(self.root)

    @abstractmethod
    def is_present(self) -> bool:
        """Return whether the board boots in this way."""

    @abstractmethod
    def completed_request(self) -> Request:
        """Return the request with the board or the DTB filled in, as it will be saved."""

    @abstractmethod
    def targets(self) -> Sequence[Target]:
        """Return the files that should get the panel, in the order in which to write them."""

    @abstractmethod
    def check(self, outcomes: Sequence[Outcome]) -> list[str]:
        """Raise Refused unless the next boot would use the result. Return notes for the user."""

    def commands_after_change(self) -> list[Path]:
        """Return the programs that must run after a file has changed."""
        return []

    def module_advice(self, release: str) -> str | None:
        """Return why a kernel has no module, if this system has a reason of its own."""
        return None

    def add_settings(self, is_update: bool) -> list[str]:
        """Add the boot settings that the targets need, if any. Return notes for the user."""
        return []

    @classmethod
    def remove_settings(cls, root: Root, is_for_good: bool) -> None:
        """Undo add_settings(). This is called whether or not the system is present.

        Unless it is for good, a setting that the user has turned off must stay as it is.
        """

    @classmethod
    def find_added_files(cls, root: Root, ours: Collection[Path]) -> Sequence[ChangedFile]:
        """Return the files other than DTBs that are among ours, or are the system's copies."""
        return []
