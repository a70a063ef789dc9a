# SPDX-License-Identifier: GPL-2.0-only
"""Give the panel its supply, Vcc. A voltage that the board states is never changed."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..decisions import supply as decide
from ..decisions.supply import POWER_SUPPLY, Regulator, SupplyChoice, SupplySource
from ..devicetree.edits import Edits, Ref
from ..devicetree.tree import Tree
from ..panel.description import Panel
from ..request import Request
from . import regulators
from .workspace import Workspace

ADAPTER = "/regulator-cmo-adapter"
# cmo-overlay adds this regulator for a Vcc switch. panel.dtsi uses the same path.
NEW_REGULATOR = "/regulator-cmo-panel"


@dataclass(frozen=True)
class NewSupply:
    """A regulator that became the panel's power-supply."""

    choice: SupplyChoice
    regulator: Regulator


def add_fixed_regulator(edits: Edits, panel: str, path: str, microvolts: int) -> None:
    """Add a regulator, and make it the panel's supply."""
    edits.update(path, {
        "compatible": ["regulator-fixed"],
        "regulator-name": [path.removeprefix("/regulator-")],
        "regulator-min-microvolt": [microvolts],
        "regulator-max-microvolt": [microvolts],
    })
    edits.set(panel, POWER_SUPPLY, [Ref(path)])


def match_voltage(edits: Edits, panel: str, description: Panel, has_adapter: bool) -> None:
    """Put the adapter between the supply and the panel, or else check the supply's voltage."""
    supply = edits.tree.follow(panel, POWER_SUPPLY)
    needed = description.voltage
    if has_adapter:
        decide.check_adapter_suits(needed)
    if has_adapter and supply != ADAPTER:
        add_fixed_regulator(edits, panel, ADAPTER, decide.ADAPTER_MICROVOLTS)
        if supply:
            edits.set(ADAPTER, "vin-supply", [Ref(supply)])
    elif supply == NEW_REGULATOR and description.stated_microvolts:
        # This regulator is from an earlier run, and only records what the user had wired then.
        add_fixed_regulator(edits, panel, NEW_REGULATOR, description.stated_microvolts)
    elif supply:
        decide.check_voltage(needed, regulators.read_regulator(edits.tree, supply),
                             description.voltage_is_assumed)


def possible_supplies(tree: Tree, panel: str) -> dict[str, Regulator]:
    """Return the old panel's supplies that could be Vcc, by the name of their property."""
    supplies = {}
    for name, path in regulators.supplies_of(tree, panel).items():
        if name != "edid-supply":
            supplies[name] = regulators.read_regulator(tree, path)
    return supplies


def set_power_supply(work: Workspace, panel: str, choice: SupplyChoice) -> NewSupply:
    if choice.source is SupplySource.OLD_PROPERTY:
        path = regulators.supplies_of(work.tree, panel)[choice.name]
    else:
        path = work.find_node("--rail", choice.name)
    if not regulators.is_regulator(work.tree, path):
        raise Refused(f"the panel's supply would be {path}, but that node is not a regulator.\n"
                      "Use --rail with a regulator's node, or --rail none.")

    work.edits.set(panel, POWER_SUPPLY, [Ref(path)])
    if choice.source is SupplySource.OLD_PROPERTY:
        work.edits.remove_unused(panel, choice.name)
    return NewSupply(choice, regulators.read_regulator(work.tree, path))


def wire_supply(work: Workspace, panel: str, request: Request,
                description: Panel) -> NewSupply | None:
    """Make Vcc the panel's power-supply, and check it. Return None if it was that already."""
    new_supply = None
    choice = decide.choose_supply(request.rail, possible_supplies(work.tree, panel))
    if choice:
        new_supply = set_power_supply(work, panel, choice)
    match_voltage(work.edits, panel, description, request.adapter)
    return new_supply
