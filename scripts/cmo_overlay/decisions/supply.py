# SPDX-License-Identifier: GPL-2.0-only
"""Decide which regulator is the panel's supply, Vcc, and check its voltage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from .. import Refused
from ..panel.description import Panel
from ..panel.voltage import NOTEBOOK_VOLTAGE, PanelVoltage, VoltageRange, volts
from ..request import Keyword

# The driver takes Vcc from this property.
POWER_SUPPLY = "power-supply"
# Other panel bindings call Vcc by these names.
OTHER_NAMES_OF_VCC = ("vcc-supply", "vdd-supply")
ADAPTER_MICROVOLTS = NOTEBOOK_VOLTAGE.typical_microvolts


@dataclass(frozen=True)
class Regulator:
    path: str
    # This is None if the device tree does not state a voltage.
    voltage: VoltageRange | None

    def __str__(self) -> str:
        return f"{self.path}, {self.voltage or 'with no stated voltage'}"


class SupplySource(Enum):
    # The old panel has the supply under another name than power-supply.
    OLD_PROPERTY = auto()
    # The old panel has no supplies, and --rail names a regulator's node.
    NAMED_NODE = auto()


@dataclass(frozen=True)
class SupplyChoice:
    source: SupplySource
    # This is the property's name, or the node's name as the user typed it.
    name: str


def ask_which_supply(problem: str, supplies: Mapping[str, Regulator]) -> Refused:
    lines = [problem, "Use --rail none, or --rail with one of these:"]
    for name, regulator in supplies.items():
        lines.append(f"  {name} ({regulator})")
    return Refused("\n".join(lines))


def choose_named_supply(name: str, supplies: Mapping[str, Regulator]) -> SupplyChoice:
    if name in supplies:
        return SupplyChoice(SupplySource.OLD_PROPERTY, name)
    if not supplies:
        return SupplyChoice(SupplySource.NAMED_NODE, name)
    raise ask_which_supply(f"--rail is {name}, but the old panel has no such supply.", supplies)


def choose_supply(requested: str | Keyword | None,
                  supplies: Mapping[str, Regulator]) -> SupplyChoice | None:
    """Return what becomes the panel's power-supply, or None if that property stays as it is.

    supplies has the old panel's supplies, by the name of their property. If one of them is the
    power-supply, any --rail is refused, because the device tree has already said what Vcc is.
    """
    if POWER_SUPPLY in supplies:
        if requested is not None:
            raise Refused(f"--rail is {requested}, but there is nothing to choose, because the "
                          "old panel's node already has a power-supply.\nLeave out --rail.")
        return None
    if isinstance(requested, str):
        return choose_named_supply(requested, supplies)
    if requested is Keyword.NONE or not supplies:
        return None

    for name in OTHER_NAMES_OF_VCC:
        if name in supplies:
            return SupplyChoice(SupplySource.OLD_PROPERTY, name)
    raise ask_which_supply("the device tree does not say which of the old panel's supplies is "
                           "Vcc.", supplies)


def with_requested_voltage(panel: Panel, requested_microvolts: int | None) -> Panel:
    """Return the panel with the voltage of --vcc. Raise Refused if its datasheet has another."""
    if requested_microvolts is None:
        return panel
    needed_microvolts = panel.voltage.typical_microvolts
    if panel.model and requested_microvolts != needed_microvolts:
        raise Refused(f"--vcc is {volts(requested_microvolts)}, but the {panel.model.name} needs "
                      f"{volts(needed_microvolts)}.\nDo not connect the panel to "
                      f"{volts(requested_microvolts)}. Wire it to {volts(needed_microvolts)}, and "
                      "state that with --vcc.")
    return replace(panel, stated_microvolts=requested_microvolts)


def check_adapter_suits(needed: PanelVoltage) -> None:
    if needed.typical_microvolts != ADAPTER_MICROVOLTS:
        raise Refused(f"--adapter makes 3.3 V, but the panel needs {needed.allowed}.\n"
                      "Remove the adapter, and leave out --adapter.")


def check_voltage(needed: PanelVoltage, supply: Regulator, is_assumed: bool = False) -> None:
    """Raise Refused if the device tree states a voltage that is wrong for the panel."""
    if supply.voltage is None or supply.voltage.overlaps(needed.allowed):
        return
    advice = "Do not connect the panel to this supply."
    if needed.typical_microvolts == ADAPTER_MICROVOLTS:
        advice += " If an adapter between the two makes 3.3 V, use --adapter."
    if is_assumed:
        advice += (" The panel's voltage is only assumed. If its datasheet has another, state that "
                   "with --vcc.")
    raise Refused(f"the device tree gives the connector {supply.voltage} ({supply.path}), but the "
                  f"panel needs {needed.allowed}.\n{advice}")
