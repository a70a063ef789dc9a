# SPDX-License-Identifier: GPL-2.0-only
"""Decide on a pixel clock that the host can make and that the panel allows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from .. import Refused
from ..panel.link_byte import FAST_LINK_MAX_HZ
from ..panel.models import USUAL_REFRESH_HZ, Limits, Model
from ..panel.timing import CLOCK_HZ, StatedLimits, Timing, mhz
from .other_boards import advise_dual_link_boards

# Unless its limits are stated, the driver allows an unlisted panel this range around its own clock.
# See drivers/panel/models.c.
UNLISTED_MIN_PERCENT = 65
UNLISTED_MAX_PERCENT = 110
# A panel is sure to work with a clock that is this close to its own.
SAFE_DEVIATION_PERCENT = 2
# Panels tolerate a slower clock better, so a step above the panel's own counts as this many
# times further away than a step below it.
PENALTY_FOR_FASTER = 3
# With this tolerance, "--clock 62.5" selects a step of 62.49 MHz.
STEP_TOLERANCE_HZ = 50_000

MIN_REFRESH_HZ = 35
NARROWEST_DUAL_LINK_PANEL = 1280
# Notebook panels run at 50 to 60 Hz. This range adds a margin.
PLAUSIBLE_REFRESH_HZ = Limits(48, 63)

USE_OTHER_HARDWARE = "Use another panel, or a board or bridge that can make this panel's clock."


@dataclass(frozen=True)
class HostClocks:
    """The pixel clocks that the host can make, with the links or DSI lanes that it has."""

    # Messages call the host this.
    name: str
    max_hz: int
    # If this is empty, the host makes any clock up to max_hz.
    steps_hz: Sequence[int] = ()
    # The steps were computed for the wanted clock, so the nearest is as good as it gets.
    is_tuned: bool = False
    # If this is False, it is only assumed that the host sends the clock that it is asked for.
    are_known: bool = True
    # This is the advice for a panel that is too fast, if more links or lanes would help.
    way_to_go_faster: str | None = None


@dataclass(frozen=True)
class PanelClocks:
    """The pixel clocks that the panel accepts."""

    # This has the panel's own clock.
    timing: Timing
    model: Model | None
    stated: StatedLimits

    @property
    def assumed_limits(self) -> Limits:
        return Limits(self.timing.clock_hz * UNLISTED_MIN_PERCENT // 100,
                      self.timing.clock_hz * UNLISTED_MAX_PERCENT // 100)

    @property
    def limits(self) -> Limits:
        if self.model:
            return self.model.clock_limits
        return Limits(self.stated.min_hz or self.assumed_limits.minimum,
                      self.stated.max_hz or self.assumed_limits.maximum)


class ClockReason(Enum):
    COMMAND_LINE = auto()
    NEAREST_TO_COMMAND_LINE = auto()
    PANELS_OWN = auto()
    BEST_FOR_PANEL = auto()


@dataclass(frozen=True)
class ClockChoice:
    clock_hz: int
    refresh_hz: float
    reason: ClockReason
    # This is the panel's timing with its own clock.
    own_timing: Timing
    # These are the other steps that both the host and the panel allow.
    other_clocks_hz: list[int]
    # These are the panel's limits. Only a clock from --clock can be outside them.
    limits: Limits

    @property
    def is_far_from_own(self) -> bool:
        own_hz = self.own_timing.clock_hz
        return abs(self.clock_hz - own_hz) * 100 > own_hz * SAFE_DEVIATION_PERCENT


def mhz_list(clocks_hz: Sequence[int]) -> str:
    return ", ".join(map(mhz, clocks_hz)) + " MHz"


def mhz_range(limits: Limits) -> str:
    return f"{mhz(limits.minimum)} to {mhz(limits.maximum)} MHz"


def too_slow(timing: Timing) -> Refused:
    """Return the error for a timing whose refresh rate no panel has, with its likely cause."""
    clock = mhz(timing.clock_hz)
    doubled_is_plausible = (
        timing.h.active >= NARROWEST_DUAL_LINK_PANEL
        and PLAUSIBLE_REFRESH_HZ.minimum <= 2 * timing.refresh_hz <= PLAUSIBLE_REFRESH_HZ.maximum)
    if doubled_is_plausible:
        cause = (f"Its {clock} MHz is probably one link's clock, while its width is that of both "
                 f"links. Twice that clock is {mhz(2 * timing.clock_hz)} MHz.")
    else:
        cause = f"Its clock of {clock} MHz is probably mistyped."
    usual_clock = mhz(USUAL_REFRESH_HZ * timing.h.total * timing.v.total)
    return Refused(f"the timing gives {timing.refresh_hz:.1f} Hz, but a panel needs at least "
                   f"{MIN_REFRESH_HZ} Hz. {cause}\nFor {USUAL_REFRESH_HZ} Hz, use --clock "
                   f"{usual_clock}. If the timing is right as it is, use --clock {clock}.")


def check_refresh_rate(timing: Timing, requested_hz: int | None) -> None:
    """Raise Refused if the timing's clock is far too slow, unless --clock corrects it."""
    if timing.refresh_hz < MIN_REFRESH_HZ and requested_hz is None:
        raise too_slow(timing)


def advice_for_slow_host(panel: PanelClocks, host: HostClocks) -> str:
    """Return what to do about a host that cannot reach the panel's clock."""
    timing, limits = panel.timing, panel.limits
    # Slowing such a panel down to the clock of one link does not give it a single-link input.
    is_dual_link = timing.clock_hz > FAST_LINK_MAX_HZ
    lower_clock_helps = limits.minimum <= host.max_hz
    if is_dual_link and host.max_hz <= FAST_LINK_MAX_HZ:
        lower_clock_helps = False

    if lower_clock_helps:
        advice = f"The driver allows {mhz_range(limits)} for this panel, so use a lower --clock."
        return f"{host.way_to_go_faster} {advice}" if host.way_to_go_faster else advice
    if host.way_to_go_faster:
        return host.way_to_go_faster
    if is_dual_link:
        return ("A panel with this clock is dual-link, and needs a faster output. "
                + advise_dual_link_boards(timing, panel.model, panel.stated))
    return USE_OTHER_HARDWARE


def advice_for_stated_limits(panel: PanelClocks, host: HostClocks) -> str | None:
    """Return how to override the limits, or None if no step is even near to the panel's clock."""
    near = [hz for hz in host.steps_hz if panel.assumed_limits.allow(hz) and hz <= host.max_hz]
    if not panel.stated.exist or not near:
        return None
    nearest_hz = best_for_unlisted(panel.timing.clock_hz, near)
    return (f"{USE_OTHER_HARDWARE} To run the panel outside its limits, at your own risk, use "
            f"--clock {mhz(nearest_hz)}.")


def no_usable_clock(wanted_hz: int, panel: PanelClocks, host: HostClocks) -> Refused:
    if all(hz > host.max_hz for hz in host.steps_hz):
        needed = f"{mhz(wanted_hz)} MHz"
        if panel.stated.exist and wanted_hz == panel.timing.clock_hz:
            needed = str(panel.stated)
        return Refused(f"the panel needs a clock of {needed}, but {host.name} only reaches "
                       f"{mhz(host.max_hz)} MHz.\n{advice_for_slow_host(panel, host)}")

    steps_hz = [hz for hz in host.steps_hz if hz <= host.max_hz]
    advice = USE_OTHER_HARDWARE
    if max(steps_hz) < panel.limits.minimum:
        advice = advice_for_slow_host(panel, replace(host, max_hz=max(steps_hz)))
    if advice == USE_OTHER_HARDWARE:
        advice = advice_for_stated_limits(panel, host) or advice
    return Refused(f"the panel needs a clock of {mhz_range(panel.limits)}, but {host.name} can "
                   f"only make {mhz_list(steps_hz)}.\n{advice}")


def limits_for_request(requested_hz: int | None, panel: PanelClocks) -> Limits:
    """Return the range to choose from. Raise Refused for a --clock that cannot be obeyed."""
    if requested_hz is None or panel.limits.allow(requested_hz):
        return panel.limits
    if not panel.stated.allow(requested_hz):
        # An option overrides the panel's description. The report warns about it.
        return Limits(CLOCK_HZ[0], CLOCK_HZ[-1])
    raise Refused(f"--clock is {mhz(requested_hz)} MHz, but the panel needs "
                  f"{mhz_range(panel.limits)}.\nUse a clock in that range, or leave out --clock.")


def usable_clocks(requested_hz: int | None, panel: PanelClocks, host: HostClocks) -> list[int]:
    """Return the clocks that the host can make and the panel allows. There is at least one."""
    limits = limits_for_request(requested_hz, panel)
    wanted_hz = requested_hz or panel.timing.clock_hz
    candidates = host.steps_hz or [wanted_hz]
    if not host.steps_hz and requested_hz is None and panel.stated.min_hz:
        # The panel is known to accept a lower clock, so the host's highest may do.
        candidates = [min(wanted_hz, host.max_hz)]

    usable = [hz for hz in candidates if limits.allow(hz) and hz <= host.max_hz]
    if not usable:
        raise no_usable_clock(wanted_hz, panel, host)
    return usable


def nearest_to_request(requested_hz: int, usable: list[int], host: HostClocks) -> int:
    nearest = min(usable, key=lambda hz: abs(hz - requested_hz))
    if abs(nearest - requested_hz) > STEP_TOLERANCE_HZ and not host.is_tuned:
        raise Refused(f"--clock is {mhz(requested_hz)} MHz, but of the clocks for this panel, "
                      f"{host.name} can only make {mhz_list(usable)}.\n"
                      "Use a clock that it can make, or leave out --clock.")
    return nearest


def best_for_model(model: Model, usable: list[int]) -> int:
    """Return the clock that the driver will pick: nearest to 60 Hz, then nearest to its own."""
    def rank(clock_hz: int) -> tuple[float, int]:
        refresh_error = abs(model.best_refresh_hz(clock_hz) - USUAL_REFRESH_HZ)
        return refresh_error, abs(clock_hz - model.timing.clock_hz)

    return min(usable, key=rank)


def best_for_unlisted(own_hz: int, usable: list[int]) -> int:
    """Return the clock that is nearest to the panel's own. A slower one is preferred."""
    def distance(clock_hz: int) -> int:
        if clock_hz > own_hz:
            return (clock_hz - own_hz) * PENALTY_FOR_FASTER
        return own_hz - clock_hz

    return min(sorted(usable), key=distance)


def reason_for(clock_hz: int, requested_hz: int | None, own_hz: int) -> ClockReason:
    if requested_hz is None:
        return ClockReason.PANELS_OWN if clock_hz == own_hz else ClockReason.BEST_FOR_PANEL
    if abs(clock_hz - requested_hz) <= STEP_TOLERANCE_HZ:
        return ClockReason.COMMAND_LINE
    return ClockReason.NEAREST_TO_COMMAND_LINE


def choose_clock(requested_hz: int | None, timing: Timing, model: Model | None, host: HostClocks,
                 stated: StatedLimits = StatedLimits()) -> ClockChoice:
    """Return the best pixel clock for a panel. Raise Refused if the host cannot make any."""
    if requested_hz and timing.refresh_hz < MIN_REFRESH_HZ:
        # The timing's own clock is a mistake, so the panel's limits cannot be derived from it.
        timing = timing._replace(clock_hz=requested_hz)
    panel = PanelClocks(timing, model, stated)
    usable = usable_clocks(requested_hz, panel, host)

    if requested_hz:
        clock_hz = nearest_to_request(requested_hz, usable, host)
    elif model:
        clock_hz = best_for_model(model, usable)
    else:
        clock_hz = best_for_unlisted(timing.clock_hz, usable)

    # The driver fits a listed model's blanking to the clock. An unlisted panel's stays as it is.
    if model:
        refresh_hz = model.best_refresh_hz(clock_hz)
    else:
        refresh_hz = timing._replace(clock_hz=clock_hz).refresh_hz

    reason = reason_for(clock_hz, requested_hz, timing.clock_hz)
    others = [hz for hz in usable if hz != clock_hz]
    return ClockChoice(clock_hz, refresh_hz, reason, timing, others, panel.limits)
