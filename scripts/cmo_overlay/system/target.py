# SPDX-License-Identifier: GPL-2.0-only
"""A file that gives one kernel the panel, and what became of the attempt to make it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path

from ..connector.plan import Plan
from ..request import Request
from .kernel_drivers import DriverCheck


class ChangedFile(ABC):
    """A file that --install may have changed or added."""

    path: Path

    @abstractmethod
    def has_panel(self) -> bool:
        """Return whether the file is one that this command wrote."""

    @abstractmethod
    def may_boot_with(self, release: str) -> bool:
        """Return whether the bootloader may load the file for this kernel."""

    @abstractmethod
    def restore(self) -> None:
        """Undo the change. This must work on a full disk."""


class Target(ABC):
    """A file that should get the panel, if the kernel that boots with it has the module."""

    path: Path
    release: str
    # What the output says of the kernel when this file does not get the panel.
    without_panel: str

    @abstractmethod
    def plan(self, request: Request) -> Plan:
        """Work out the change, and write nothing. Raise Refused if the panel does not fit."""

    @abstractmethod
    def install(self, plan: Plan) -> None:
        """Write the file."""


@dataclass(frozen=True)
class Outcome:
    target: Target
    # Exactly one of these two is set. A kernel without the module still gets a plan.
    plan: Plan | None
    refusal: str | None
    has_module: bool
    drivers: DriverCheck = field(default_factory=DriverCheck)

    @property
    def gets_panel(self) -> bool:
        return self.plan is not None and self.has_module and not self.drivers.missing
