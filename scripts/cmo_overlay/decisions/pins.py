# SPDX-License-Identifier: GPL-2.0-only
"""Decide whether the pins that the panel needs are free."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from .. import Refused


class Wire(Enum):
    """A signal that needs a pin of the board, with its option and what messages call it."""

    POWER = ("--power-gpio", "the Vcc switch")
    BACKLIGHT = ("--backlight-gpio", "the backlight's on/off input")
    PWM = ("--pwm", "the backlight's dimming input")
    BRIDGE_ENABLE = ("--bridge-gpio", "the bridge's EN input")
    BRIDGE_BUS = ("--bridge-bus", "the bridge's I2C bus")
    DDC_BUS = ("--ddc", "the EEPROM's I2C bus")
    INVERTER_BUS = ("--inverter-bus", "the inverter's I2C bus")

    def __init__(self, option: str, purpose: str) -> None:
        self.option = option
        self.purpose = purpose


GPIO_WIRES = (Wire.POWER, Wire.BACKLIGHT, Wire.BRIDGE_ENABLE)
BUS_WIRES = (Wire.BRIDGE_BUS, Wire.DDC_BUS, Wire.INVERTER_BUS)
# The options of these wires also take "none".
OPTIONAL_WIRES = (Wire.POWER, Wire.BACKLIGHT)


class PinSource(Enum):
    COMMAND_LINE = auto()
    FEX_FILE = auto()
    # The pin is the example in the board's .dtsi, or the board's first PWM pin.
    DEFAULT = auto()


@dataclass(frozen=True)
class PinClaim:
    """A pin that the panel needs."""

    wire: Wire
    pin: str
    source: PinSource = PinSource.COMMAND_LINE

    @property
    def is_named_by_user(self) -> bool:
        return self.source is PinSource.COMMAND_LINE

    def __str__(self) -> str:
        """Return the first half of a message about this pin."""
        if self.source is PinSource.DEFAULT:
            return f"{self.pin} is the default pin for {self.wire.purpose}"
        if self.source is PinSource.FEX_FILE:
            return f"{self.pin} is the fex file's pin for {self.wire.purpose}"
        return f"{self.wire.option} needs {self.pin}"

    def advice(self) -> str:
        """Return the sentence that says how to get another pin."""
        option = self.wire.option
        if self.wire in BUS_WIRES:
            return f"Use {option} with another bus."
        if self.is_named_by_user:
            return f"Wire {self.wire.purpose} to a free pin, and name that pin with {option}."
        if self.wire in OPTIONAL_WIRES or self.source is PinSource.FEX_FILE:
            return f"Use {option} to name the pin that you have wired, or use {option} none."
        return f"Use {option} to name the pin that you have wired."


def shared_pin_refusal(first: PinClaim, second: PinClaim) -> Refused:
    message = f"{first.wire.purpose} and {second.wire.purpose} both need {first.pin}."
    # The user has chosen a named pin on purpose, so the other one is to move.
    to_move = second if first.is_named_by_user else first
    if not to_move.is_named_by_user:
        message += f" {to_move}."
    return Refused(f"{message}\n{to_move.advice()}")


def check_claims(claims: Sequence[PinClaim], picture_pins: Sequence[str], board_name: str) -> None:
    """Raise Refused if a pin carries the picture, or if two wires need the same pin."""
    earlier: dict[str, PinClaim] = {}
    for claim in claims:
        if claim.pin in picture_pins:
            raise Refused(f"{claim}, but that pin carries the picture on {board_name}.\n"
                          f"{claim.advice()}")
        if claim.pin in earlier:
            raise shared_pin_refusal(earlier[claim.pin], claim)
        earlier[claim.pin] = claim


def explain_taken_pin(claim: PinClaim, owner: str) -> str:
    """Return the message for a pin that another device uses."""
    return f"{claim}, but the device tree gives that pin to {owner}.\n{claim.advice()}"
