# SPDX-License-Identifier: GPL-2.0-only
"""Whether a kernel has the drivers of the board's display output, backlight and supply.

If one is missing, the display driver waits for it for ever. On most boards HDMI then stays dark
too, so such a kernel must keep its original DTB.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from ..connector.needed_drivers import NeededDriver, driver_of_host, find_needed_drivers
from ..connector.plan import Plan
from . import files
from .root import Root

# A distribution may have a kernel's configuration in any of these files.
CONFIGURATIONS = ("boot/config-{}", "lib/modules/{}/config", "lib/modules/{}/build/.config")
ENABLED_OPTION = re.compile(r"^(CONFIG_\w+)=[ym]\s*$", re.MULTILINE)
# A line of a list of modules starts with a path, such as "kernel/drivers/vc4.ko.xz".
MODULE_FILE = re.compile(r"^\S*?([^/\s]+)\.ko\b", re.MULTILINE)


@dataclass(frozen=True)
class DriverCheck:
    # These are the options of the drivers that the kernel lacks.
    missing: list[str] = field(default_factory=list)
    # It is not known whether the kernel has these. Each is an option, or describes a driver.
    unknown: list[str] = field(default_factory=list)


class Kernel:
    """What the installed files of one kernel say about its drivers."""

    def __init__(self, root: Root, release: str) -> None:
        self.root = root
        self.release = release

    def _text(self, pattern: str) -> str:
        return files.read(self.root / pattern.format(self.release)).decode(errors="replace")

    def _modules_in(self, name: str) -> set[str]:
        return set(MODULE_FILE.findall(self._text(f"lib/modules/{{}}/{name}")))

    @cached_property
    def options(self) -> set[str] | None:
        """The options that are on, or None if the kernel's configuration is not installed."""
        for pattern in CONFIGURATIONS:
            enabled = ENABLED_OPTION.findall(self._text(pattern))
            if enabled:
                return set(enabled)
        return None

    @cached_property
    def modules(self) -> set[str]:
        """The modules, both built-in and loadable. Those that DKMS has built are among them."""
        return (self._modules_in("modules.builtin") | self._modules_in("modules.order")
                | self._modules_in("modules.dep"))

    @cached_property
    def lists_every_module(self) -> bool:
        return bool(self._modules_in("modules.builtin") and self._modules_in("modules.order"))

    @cached_property
    def compatibles(self) -> set[str]:
        """The compatibles for which a loadable module says that it is the driver."""
        aliases = self._text("lib/modules/{}/modules.alias")
        return set(re.findall(r"^alias of:N\*T\*C(\S+) ", aliases, re.MULTILINE))

    def has(self, needed: NeededDriver) -> bool | None:
        """Return whether the kernel has a driver, or None if its files do not tell."""
        driver = needed.driver
        if self.options and driver.option in self.options:
            return True
        if driver.is_whole_module and driver.module in self.modules:
            return True
        # A vendor's kernel may have the driver under other names.
        if not self.compatibles.isdisjoint(needed.compatibles):
            return True
        if self.options or (self.lists_every_module and driver.module not in self.modules):
            return False
        return None


def check_drivers(root: Root, release: str, plan: Plan) -> DriverCheck:
    kernel = Kernel(root, release)
    check = DriverCheck()
    if driver_of_host(plan) is None:
        check.unknown.append(f"the driver of {plan.place.output}")
    for needed in find_needed_drivers(plan):
        has_driver = kernel.has(needed)
        if has_driver is None:
            check.unknown.append(needed.driver.option)
        elif not has_driver:
            check.missing.append(needed.driver.option)
    return check
