# SPDX-License-Identifier: GPL-2.0-only
"""Decide on the delays of the panel's power sequence."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from .. import Refused
from ..panel.delays import DEFAULT_DELAYS_MS, Delay
from ..panel.description import Panel
from ..panel.models import Model


class DelayReason(Enum):
    COMMAND_LINE = auto()
    DESCRIPTION = auto()
    DATASHEET = auto()
    DEFAULT = auto()


@dataclass(frozen=True)
class DelayChoice:
    ms: int
    reason: DelayReason

    @property
    def driver_must_be_told(self) -> bool:
        return self.reason in (DelayReason.COMMAND_LINE, DelayReason.DESCRIPTION)


def check_model_allows(delay: Delay, ms: int, model: Model) -> None:
    """Raise Refused if a requested delay breaks a listed model's datasheet."""
    if ms < model.delays_ms[delay]:
        raise Refused(f"{delay.option} is {ms} ms, but the {model.name} needs at least "
                      f"{model.delays_ms[delay]} ms.\n"
                      f"Use a longer time, or leave out {delay.option}.")
    if delay is Delay.SIGNAL_ON and ms >= model.latest_signal_ms:
        raise Refused(f"{delay.option} is {ms} ms, but the {model.name} needs its signal in less "
                      f"than {model.latest_signal_ms} ms.\n"
                      f"Use a shorter time, or leave out {delay.option}.")


def choose_delay(delay: Delay, requested_ms: int | None, panel: Panel) -> DelayChoice:
    """Take one delay from the most reliable source that has it."""
    if requested_ms is not None:
        if panel.model:
            check_model_allows(delay, requested_ms, panel.model)
        return DelayChoice(requested_ms, DelayReason.COMMAND_LINE)
    if panel.model:
        return DelayChoice(panel.model.delays_ms[delay], DelayReason.DATASHEET)

    # Board files often have 20 ms whatever the panel is, so a shorter delay is not believed.
    stated_ms = panel.stated_delays_ms.get(delay, 0)
    if stated_ms >= DEFAULT_DELAYS_MS[delay]:
        return DelayChoice(stated_ms, DelayReason.DESCRIPTION)
    return DelayChoice(DEFAULT_DELAYS_MS[delay], DelayReason.DEFAULT)


def choose_delays(requested_ms: Mapping[Delay, int], panel: Panel) -> dict[Delay, DelayChoice]:
    return {delay: choose_delay(delay, requested_ms.get(delay), panel) for delay in Delay}
