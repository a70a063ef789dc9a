# SPDX-License-Identifier: GPL-2.0-only
"""Make sure that the voltage which is wired to the connector is not forgotten with the old panel.

Where the board's DTB states no voltage, only the saved configuration knows what the user has wired.
A new panel's own voltage in its place would pass the driver's check, while the wires still carry
the old one.
"""

from __future__ import annotations

from .. import Refused
from ..connector import regulators
from ..connector.plan import Plan
from ..connector.steps import describe_panel
from ..connector.supply import ADAPTER, NEW_REGULATOR
from ..decisions.supply import POWER_SUPPLY
from ..panel.voltage import MICROVOLTS_PER_VOLT, NOTEBOOK_VOLTAGE, volts
from ..request import Request


def wired_microvolts(saved: Request) -> int:
    """Return the voltage that the saved configuration's panel gets."""
    if saved.vcc:
        return saved.vcc
    if saved.model or saved.edid:
        try:
            return describe_panel(saved).voltage.typical_microvolts
        except Refused:
            # A panel that cannot be read has not been installed, so nothing is wired for it.
            pass
    return NOTEBOOK_VOLTAGE.typical_microvolts


def board_states_voltage(plan: Plan) -> bool:
    """Return whether the board's own DTB has the voltage, which has then been checked already."""
    supply = plan.tree.follow(plan.place.panel, POWER_SUPPLY)
    if supply in (NEW_REGULATOR, ADAPTER):
        return False
    return regulators.stated_voltage(plan.tree, supply) is not None


def check_voltage_is_kept(plan: Plan, saved: Request) -> list[str]:
    """Raise Refused if the plan takes another voltage for granted than the saved one.

    Return a warning instead if the wiring could only give the new panel too little.
    """
    request = plan.request
    states_new_wiring = request.vcc is not None and "vcc" in request.named or request.adapter
    if states_new_wiring or board_states_voltage(plan):
        return []

    wired = wired_microvolts(saved)
    needed = plan.panel.voltage.typical_microvolts
    state_it = f"--vcc {needed / MICROVOLTS_PER_VOLT:g}"
    if needed == wired and saved.adapter:
        raise Refused("the saved configuration has --adapter, so the connector itself has another "
                      f"voltage than the panel's {volts(needed)}. Nothing was changed.\n"
                      f"If you have rewired it for {volts(needed)}, add {state_it}.")
    if needed == wired:
        return []
    if needed > wired and saved.vcc is None:
        return [f"The last panel was wired for {volts(wired)}, but this one needs {volts(needed)}. "
                "Change the wiring before you connect it."]

    advice = f"If you have rewired it for {volts(needed)}, add {state_it}."
    if needed == NOTEBOOK_VOLTAGE.typical_microvolts:
        advice += f" If an adapter makes {volts(needed)} from it, add --adapter."
    verb = "needs"
    if plan.panel.voltage_is_assumed:
        verb = "is assumed to need"
        advice += (f" If this panel's datasheet has {volts(wired)} too, add "
                   f"--vcc {wired / MICROVOLTS_PER_VOLT:g}.")
    raise Refused(f"the connector is wired for {volts(wired)}, according to the saved "
                  f"configuration, but the panel {verb} {volts(needed)}. Do not connect it yet. "
                  f"Nothing was changed.\n{advice}")
