# SPDX-License-Identifier: GPL-2.0-only
"""The report's lines about the wiring: the supply, the backlight, the pins and the buses."""

from __future__ import annotations

from ..connector import dimming, regulators, supply, vcc_switch
from ..connector.backlight import BacklightGuess
from ..connector.buses import Bus
from ..connector.dimming import Origin, PwmSignal
from ..connector.fex import FexPlan, Unused
from ..connector.pins import PadState, WiredPin
from ..connector.plan import Plan
from ..decisions.backlight import has_built_in_inverter
from ..decisions.pins import PinClaim, PinSource, Wire
from ..decisions.supply import SupplySource
from ..panel.link_byte import FAST_LINK_MAX_HZ
from ..panel.timing import mhz
from ..panel.voltage import NOTEBOOK_VOLTAGE, volts
from ..report import Report

MAX_DDC_HZ = 100_000
SWITCH_WIRES = (Wire.POWER, Wire.BACKLIGHT)
PIN_SOURCES = {
    PinSource.COMMAND_LINE: "as given",
    PinSource.FEX_FILE: "as the fex file states",
    PinSource.DEFAULT: "by default",
}
PWM_ORIGINS = {
    Origin.COMMAND_LINE: "as given",
    Origin.FEX_FILE: "as the fex file states",
    Origin.DEVICE_TREE: "as the device tree has it",
    Origin.DEFAULT: "by default",
}
UNUSED_REASONS = {
    Unused.NOT_ALLWINNER: "this is not an Allwinner board",
    Unused.IGNORED: "--fex-pins is ignore. If the panel is wired to those pins, use --fex-pins use",
    Unused.OTHER_SOC: "the file is for another SoC than this board's",
    Unused.DEVICE_TREE: "the device tree describes that wiring",
    Unused.COMMAND_LINE: "the options override that",
}


def level(is_active_low: bool | None) -> str:
    return "low" if is_active_low else "high"


def describe_source(claim: PinClaim) -> str:
    """Return where a pin comes from. For a default pin, also say how to choose another."""
    if claim.source is PinSource.DEFAULT:
        return f"{PIN_SOURCES[claim.source]}; or use {claim.wire.option} PIN"
    return PIN_SOURCES[claim.source]


def describe_switch(wired: WiredPin) -> str:
    """Return when a switch is on, and where its pin comes from."""
    claim = wired.claim
    return f"on while {claim.pin} is {level(wired.is_active_low)}, {describe_source(claim)}"


def describe_bus(bus: Bus) -> str:
    if bus.linux_number is None:
        return bus.name
    return f"{bus.name}, which 'i2cdetect -y {bus.linux_number}' scans"


def explain_adapter(report: Report, plan: Plan) -> None:
    text = "3.3 V, made by an adapter"
    source = plan.tree.follow(supply.ADAPTER, "vin-supply")
    if source:
        text += f" from {regulators.read_regulator(plan.tree, source)}"
    report.wire("Vcc", text)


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
        report.wire("Vcc", f"through {switch.path}, which {switch.pin} switches, "
                    f"{PIN_SOURCES[switch.source]}")
    elif switch:
        text = describe_switch(switch)
        if plan.request.power_active_low and not switch.claim.is_named_by_user:
            text += "; the polarity is as given"
        report.wire("Vcc", text)
    if plan.request.power_active_low and not isinstance(switch, WiredPin):
        report.wire("Vcc", "on while the pin of its switch is low, as given")


def explain_backlight_guess(report: Report, guess: BacklightGuess) -> None:
    if guess.chosen:
        report.assume(f"{guess.chosen} is this panel's backlight. The device tree does not tie it "
                      "to any panel. If it is not, use --backlight NODE or --backlight none.")
    elif guess.unused:
        report.note(f"The device tree does not say which of {', '.join(guess.unused)} lights this "
                    "panel. Use --backlight NODE.")


def explain_inverter(report: Report, plan: Plan) -> None:
    bus = plan.wiring.backlight.inverter_bus
    if bus:
        report.wire("backlight", "the panel's built-in inverter, at 100 kHz through a 5 V level "
                    f"shifter, on {describe_bus(bus)}")
    elif has_built_in_inverter(plan.panel):
        report.assume("The backlight has an external inverter. The panel's built-in one has no "
                      "on/off pin, and needs --inverter-bus.")


def explain_pwm_signal(report: Report, signal: PwmSignal) -> None:
    specifier = signal.specifier
    if specifier.period_ns is None:
        # The controller's cells only name a channel, and its driver decides the rest.
        return

    origins = {signal.frequency_origin, signal.polarity_origin}
    if origins != {Origin.DEVICE_TREE}:
        polarity = "inverted" if specifier.is_inverted else "not inverted"
        text = f"{specifier.frequency_hz} Hz"
        if len(origins) > 1:
            text += f", {PWM_ORIGINS[signal.frequency_origin]}; "
        else:
            text += ", "
        report.choose("PWM", f"{text}{polarity}, {PWM_ORIGINS[signal.polarity_origin]}")

    # The device tree's frequency was chosen for the old panel's backlight.
    if signal.frequency_origin in (Origin.DEFAULT, Origin.DEVICE_TREE):
        report.assume(f"The backlight accepts PWM at {specifier.frequency_hz} Hz. If its datasheet "
                      "gives another range, use --pwm-hz.")
    if signal.polarity_origin is Origin.DEFAULT:
        text = "The backlight is brightest while the PWM pin is high."
        if specifier.flags is not None:
            text += " If not, use --pwm-inverted."
        report.assume(text)


def explain_dimming(report: Report, plan: Plan) -> None:
    backlight = plan.wiring.backlight
    wired, signal = backlight.dimming.pin, backlight.dimming.signal
    if wired:
        report.wire("dimming", f"by PWM on {wired.claim.pin}, {describe_source(wired.claim)}")
        report.note(*plan.work.board.pwm_caveats)
    if signal:
        explain_pwm_signal(report, signal)
    elif backlight.switch_pin:
        level = "the panel's Vcc"
        vcc_microvolts = plan.panel.voltage.typical_microvolts
        if vcc_microvolts > NOTEBOOK_VOLTAGE.allowed.max_microvolts:
            # The input is usually made for 3.3 V, whatever the panel's own supply is.
            vcc = volts(vcc_microvolts)
            level = f"the high level in its datasheet (it may not survive the {vcc} of Vcc)"
        text = f"none; if there is a PWM input, tie that to {level}"
        if dimming.can_add_pwm(plan.work, plan.place.panel):
            text += ", or use --pwm"
        report.wire("dimming", text)


def explain_backlight(report: Report, plan: Plan) -> None:
    backlight = plan.wiring.backlight
    if backlight.named_node:
        report.choose("backlight", f"{backlight.named_node}, as given")
    if backlight.guess:
        explain_backlight_guess(report, backlight.guess)
    explain_inverter(report, plan)
    if backlight.disabled_node:
        report.note(f"{backlight.disabled_node} is turned off.")
    if backlight.switch_pin:
        report.wire("backlight", describe_switch(backlight.switch_pin))
    explain_dimming(report, plan)

    if not plan.tree.follow(plan.place.panel, "backlight"):
        report.note("The panel has no backlight in the device tree. So nothing turns the "
                    "backlight on after the signal has started (t5), or off before it ends (t6).")


def explain_pin_assumptions(report: Report, wired: WiredPin) -> None:
    claim = wired.claim
    if wired.pad is PadState.UNKNOWN:
        function = "PWM" if claim.wire is Wire.PWM else "GPIO"
        report.assume(f"The pad of {claim.pin} is a {function} already, or this SoC switches it "
                      "by itself. If not, the device tree needs a pin group for it. Write one in "
                      "an overlay, and use --with.")


def explain_polarity(report: Report, wired_pins: list[WiredPin]) -> None:
    """Add one assumption for the switches whose polarity nothing states."""
    claims = [wired.claim for wired in wired_pins
              if wired.is_active_low is None and wired.claim.wire in SWITCH_WIRES]
    if not claims:
        return
    text = f"A high level means on for {' and '.join(claim.wire.purpose for claim in claims)}."
    if claims[0].wire is Wire.POWER:
        text += " If a low level turns Vcc on, use --power-active-low."
    report.assume(text)


def explain_fex_file(report: Report, fex: FexPlan) -> None:
    """Add what the lines about each pin leave unsaid about a fex file's wiring."""
    for wire, topic in ((Wire.POWER, "Vcc"), (Wire.BACKLIGHT, "backlight")):
        if wire in fex.absent:
            report.choose(topic, "no on/off pin, as the fex file has none")
    if fex.choices:
        options = ", ".join(wire.option for wire in fex.choices)
        report.assume("The fex file is this board's own, and not that of another device with the "
                      f"same panel. If not, name your pins with {options}, or use "
                      "--fex-pins ignore.")
    for reason, phrase in UNUSED_REASONS.items():
        pins = [str(pin) for pin in fex.unused if fex.unused[pin] is reason]
        if pins:
            report.note(f"The fex file has {', '.join(pins)}. That is not used, because {phrase}.")


def explain_fast_single_link(report: Report, plan: Plan) -> None:
    timing = plan.panel.timing
    if timing and plan.video.links.count == 1 and timing.clock_hz > FAST_LINK_MAX_HZ:
        report.assume(f"The panel is single-link, although its own clock of {mhz(timing.clock_hz)} "
                      "MHz is that of a dual-link panel. If its connector has two clock pairs, it "
                      "cannot work on one link at any clock.")


def explain_ddc(report: Report, plan: Plan) -> None:
    ddc = plan.wiring.ddc
    if ddc.new_bus:
        report.wire("DDC", f"on {describe_bus(ddc.new_bus)}")
        bus_hz = plan.tree.cell(ddc.new_bus.path, "clock-frequency")
        if bus_hz > MAX_DDC_HZ:
            report.note(f"The DDC bus runs at {bus_hz // 1000} kHz, but the panel's EEPROM is "
                        f"specified for {MAX_DDC_HZ // 1000} kHz at most. Set its clock-frequency "
                        f"to {MAX_DDC_HZ} in an overlay, and add that with --with.")
    if ddc.removed_bus:
        report.note(f"The panel's EEPROM is not read, because its bus, {ddc.removed_bus}, is "
                    "disabled in the device tree.")


def explain_wiring_options(report: Report, plan: Plan) -> None:
    explain_fast_single_link(report, plan)
    explain_vcc_switch(report, plan)
    explain_backlight(report, plan)
    explain_fex_file(report, plan.wiring.fex)
    if plan.wiring.bridge_enable:
        claim = plan.wiring.bridge_enable.claim
        report.wire("bridge EN", f"on {claim.pin}, {describe_source(claim)}")
    explain_ddc(report, plan)
    for wired in plan.wiring.pins():
        explain_pin_assumptions(report, wired)
    explain_polarity(report, plan.wiring.pins())
