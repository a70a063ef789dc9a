# SPDX-License-Identifier: GPL-2.0-only
"""The DDC bus, over which the driver reads the panel's EEPROM."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..decisions.pins import Wire
from ..devicetree.edits import Ref
from ..request import Keyword, Request
from .buses import Bus, list_buses, use_bus
from .workspace import Workspace


@dataclass(frozen=True)
class DdcChange:
    # This is the bus that --ddc names.
    new_bus: Bus | None = None
    # The old panel's node named this bus, but it is disabled.
    removed_bus: str | None = None


def check_has_usable_bus(work: Workspace, bus: str | None) -> None:
    """Raise Refused unless "--ddc" without a value can use the bus from the device tree."""
    if bus is None:
        raise Refused("--ddc needs a bus here, because the device tree names none for the panel.\n"
                      + list_buses(work))
    if not work.tree.is_enabled(bus):
        raise Refused(f"--ddc: the panel's bus, {bus}, is disabled in the device tree.\n"
                      "Enable it in an overlay and use --with, or describe the panel with "
                      "--model, --edid or --timing.")


def wire_ddc(work: Workspace, panel: str, request: Request) -> DdcChange:
    if isinstance(request.ddc, str):
        bus = use_bus(work, Wire.DDC_BUS, request.ddc, request.dsi)
        work.edits.set(panel, "ddc-i2c-bus", [Ref(bus.path)])
        return DdcChange(new_bus=bus)

    old_bus = work.tree.follow(panel, "ddc-i2c-bus")
    if request.ddc is Keyword.DEFAULT:
        check_has_usable_bus(work, old_bus)
    if old_bus and not work.tree.is_enabled(old_bus):
        # The driver ignores a disabled bus, so an overlay may leave the property in place.
        work.edits.remove_unused(panel, "ddc-i2c-bus")
        return DdcChange(removed_bus=old_bus)
    return DdcChange()
