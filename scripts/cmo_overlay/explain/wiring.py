# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the wiring: the supply, the backlight, the pins and the buses."""

from __future__ import annotations

from ..connector import regulators, supply, vcc_switch
from ..connector.backlight import BacklightGuess
from ..connector.buses import Bus
from ..connector.pins import PadState, WiredPin
from ..connector.plan import Plan
from ..decisions.backlight import has_built_in_inverter
from ..decisions.pins import Wire
from ..decisions.supply import POWER_SUPPLY, SupplySource
from ..devicetree.fdt import name_of
from ..panel.voltage import volts
from ..report import Report


def level(is_active_low: bool) -> str:
    return "low" if is_active_low else "high"


def describe_bus(bus: Bus) -> str:
    if bus.linux_number is None:
        return bus.name
    return f"{bus.name}, which 'i2cdetect -y {bus.linux_number}' scans"


def voltage_warning(plan: Plan) -> str:
    """Return the sentences about the one mistake that destroys a panel."""
    vcc = volts(plan.panel.voltage.typical_microvolts)
    if plan.panel.model:
        text = f"The board gives the panel {vcc}, as its datasheet requires."
    else:
        text = (f"The panel needs {vcc}, and the board gives it that. An EDID or a timing does not "
                "include the supply voltage, so check the panel's datasheet.")
    text += " Measure the voltage before you plug the panel in."

    regulator = plan.tree.follow(plan.place.panel, POWER_SUPPLY)
    if regulators.stated_voltage(plan.tree, regulator) is None:
        text += " The device tree states no voltage, so the driver cannot check it."
    return text


def explain_adapter(report: Report, plan: Plan) -> None:
    text = "3.3 V, made by an adapter"
    source = plan.tree.follow(supply.ADAPTER, "vin-supply")
    if source:
        text += f" from {regulators.read_regulator(plan.tree, source)}"
    report.choose("Vcc", text)


def explain_supply(report: Report, plan: Plan) -> None:
    """Add which regulator feeds the panel, if that is not simply the old panel's."""
    new = plan.inheritance.new_supply
    if new and new.choice.source is SupplySource.OLD_PROPERTY:
        report.choose("supply", f"{new.regulator}, which was the old panel's {new.choice.name}")
    elif new:
        report.choose("supply", f"{new.regulator}, as given")
    if plan.request.adapter:
        explain_adapter(report, plan)

    inverted = plan.inheritance.inverted_switch
    if inverted:
        report.choose("Vcc", f"on while the GPIO of {inverted.regulator} is "
                      f"{level(inverted.is_active_low)}; this replaces the old panel's "
                      "power-invert")


def explain_vcc_switch(report: Report, plan: Plan) -> None:
    switch = plan.wiring.vcc_switch
    if isinstance(switch, vcc_switch.ReusedRegulator):
        report.choose("Vcc", f"through {switch.path}, which {switch.pin} switches")
    elif switch:
        active_level = level(plan.request.power_active_low)
        report.choose("Vcc", f"on while {switch.claim.pin} is {active_level}")
    if plan.request.power_active_low and not isinstance(switch, WiredPin):
        report.choose("Vcc", "on while the pin of its switch is low, as given")

    if not vcc_switch.can_switch_vcc(plan.tree, plan.place.panel):
        report.note("The device tree has no switch for Vcc, so the panel stays powered without a "
                    "signal. Its datasheet limits that time at the start (t2) and at the end (t3), "
                    "and requires a pause with Vcc off (t4). If the board has a switch, use "
                    "--power-gpio.")


def explain_backlight_guess(report: Report, guess: BacklightGuess) -> None:
    if guess.chosen:
        report.assume(f"{guess.chosen} is this panel's backlight. The device tree does not tie it "
                      "to any panel. If it is not, use --backlight NODE or --backlight none.")
    elif guess.unused:
        report.note(f"The device tree does not say which of {', '.join(guess.unused)} lights this "
                    "panel. Use --backlight NODE.")


def explain_named_backlight(report: Report, plan: Plan, node: str) -> None:
    report.choose("backlight", f"{node}, as given")
    if "backlight" not in name_of(node) and "backlight" not in plan.tree.compatibles(node):
        report.assume(f"{node} is a backlight, although neither its name nor its compatible says "
                      "so. If it is not, the driver waits for it forever and the panel stays dark.")


def explain_inverter(report: Report, plan: Plan) -> None:
    bus = plan.wiring.backlight.inverter_bus
    if bus:
        report.choose("backlight", "the panel's built-in inverter, at 100 kHz through a 5 V level "
                      f"shifter, on {describe_bus(bus)}")
    elif has_built_in_inverter(plan.panel):
        report.assume("The backlight has an external inverter. The panel's built-in one has no "
                      "on/off pin, and needs --inverter-bus.")


def explain_dimming(report: Report, plan: Plan) -> None:
    backlight = plan.wiring.backlight
    if backlight.pwm_pin:
        report.choose("dimming", f"by PWM on {backlight.pwm_pin.claim.pin}")
        report.note(*plan.work.board.pwm_caveats)
    if backlight.tuned_pwm:
        text = f"{backlight.tuned_pwm.frequency_hz} Hz"
        if backlight.tuned_pwm.is_inverted:
            text += ", inverted"
        report.choose("PWM", text)


def explain_backlight(report: Report, plan: Plan) -> None:
    backlight = plan.wiring.backlight
    if backlight.named_node:
        explain_named_backlight(report, plan, backlight.named_node)
    if backlight.guess:
        explain_backlight_guess(report, backlight.guess)
    explain_inverter(report, plan)
    if backlight.disabled_node:
        report.note(f"{backlight.disabled_node} is turned off.")
    if backlight.switch_pin:
        report.choose("backlight", f"on while {backlight.switch_pin.claim.pin} is high")
    explain_dimming(report, plan)

    if not plan.tree.follow(plan.place.panel, "backlight"):
        report.note("The panel has no backlight in the device tree. So nothing turns the "
                    "backlight on after the signal has started (t5), or off before it ends (t6).")


def explain_pin_assumptions(report: Report, wired: WiredPin) -> None:
    claim = wired.claim
    if claim.is_default:
        report.assume(f"{claim}, and you have wired it there. If not, use {claim.wire.option} PIN.")
    if wired.pad is PadState.UNKNOWN:
        function = "PWM" if claim.wire is Wire.PWM else "GPIO"
        report.assume(f"The pad of {claim.pin} is a {function} already, or this SoC switches it "
                      "by itself. If not, the device tree needs a pin group for it. Write one in "
                      "an overlay, and use --with.")


def explain_ddc(report: Report, plan: Plan) -> None:
    ddc = plan.wiring.ddc
    if ddc.new_bus:
        report.choose("DDC", f"on {describe_bus(ddc.new_bus)}")
    if ddc.removed_bus:
        report.note(f"The panel's EEPROM is not read, because its bus, {ddc.removed_bus}, is "
                    "disabled in the device tree.")


def explain_wiring_options(report: Report, plan: Plan) -> None:
    explain_vcc_switch(report, plan)
    explain_backlight(report, plan)
    if plan.wiring.bridge_enable:
        report.choose("bridge EN", f"on {plan.wiring.bridge_enable.claim.pin}")
    explain_ddc(report, plan)
    for wired in plan.wiring.pins():
        explain_pin_assumptions(report, wired)
