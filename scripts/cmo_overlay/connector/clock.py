# SPDX-License-Identifier: GPL-2.0-only
"""Choose a pixel clock that the host can make and the panel allows."""

from .. import Refused
from ..panel.models import Model
from ..panel.timing import Timing, as_properties, mhz
from .plan import Plan

# The driver's range for an unlisted panel, in percent of its own clock.
SLOWEST, FASTEST, SURE = 65, 110, 2
STEP_ABOVE_WEIGHT = 3

STEP_SLACK_HZ = 50_000
LEAST_REFRESH_HZ, USUAL_REFRESH_HZ = 35, 60
NARROWEST_OF_TWO_LINKS = 1280
IN_WORDS = {1: "one link", 2: "two links"}


def list_clocks(plan: Plan, wanted_hz: int, links: int, lanes: int) -> list[int]:
    """Those that the host can make, unless it makes any. The driver is told them too."""
    steps = plan.host.clocks_hz(wanted_hz, links)
    if not steps and plan.board.is_known and isinstance(plan.host, type(plan.board.host)):
        steps = list(map(int, plan.board.words("HOST_CLOCKS_HZ", DUAL_LINK=links == 2,
                                               DSI_LANE_COUNT=lanes)))
    elif not steps:
        plan.knows_clock = False
        plan.report.assume(f"{plan.host_name} makes the clock that it is asked for. Its clocks are "
                           "not known here: cmo-doctor measures what it sends.")
    if steps:
        plan.properties["cmo,host-clocks-hz"] = steps
    return steps


def reachable(plan: Plan, wanted_hz: int, limits: list[int], links: int, lanes: int) -> list[int]:
    """The clocks that the host can make and the panel allows."""
    host = f"{plan.host_name} on {f'{lanes} lanes' if lanes else IN_WORDS[links]}"
    most_hz = plan.host.max_clock_hz(links, lanes)
    allowed = f"{mhz(limits[0])} to {mhz(limits[1])} MHz"
    if not limits[0] <= wanted_hz <= limits[1]:
        raise Refused(f"--clock is {mhz(wanted_hz)}, and the panel needs {allowed}")

    steps = list_clocks(plan, wanted_hz, links, lanes)
    clocks = [hz for hz in steps or [wanted_hz] if limits[0] <= hz <= min(limits[1], most_hz)]
    if clocks:
        return clocks
    if any(hz <= most_hz for hz in steps):
        raise Refused(f"the panel needs a clock of {allowed}, and {host} makes only "
                      f"{', '.join(map(mhz, steps))}")
    raise Refused(f"the panel needs a clock of {mhz(wanted_hz)} MHz, and {host} reaches "
                  + mhz(most_hz) + (f". The panel allows {allowed}: give a lower --clock"
                                    if limits[0] <= most_hz else ""))


def as_given(plan: Plan, clocks: list[int], given_hz: int) -> int:
    """62.5 stands for the step that is listed as 62.49."""
    nearest = min(clocks, key=lambda hz: abs(hz - given_hz))
    if abs(nearest - given_hz) > STEP_SLACK_HZ and not plan.host.is_tuned:
        raise Refused(f"--clock is {mhz(given_hz)}, and of the panel's range the host makes only "
                      f"{', '.join(map(mhz, clocks))}")
    return nearest


def fit_listed(model: Model, clocks: list[int]) -> tuple[int, float]:
    """What the driver will pick from the host's list."""
    clock_hz = min(clocks, key=lambda hz: (abs(model.best_refresh_hz(hz) - 60),
                                           abs(hz - model.timing.clock_hz)))
    return clock_hz, model.best_refresh_hz(clock_hz)


def fit_unlisted(plan: Plan, own: Timing, clocks: list[int]) -> tuple[int, float]:
    """A panel-timing outranks the host's list, so the choice is made here."""
    clock_hz = min(sorted(clocks), key=lambda hz: max(own.clock_hz - hz,
                                                      (hz - own.clock_hz) * STEP_ABOVE_WEIGHT))
    if abs(clock_hz - own.clock_hz) * 100 > own.clock_hz * SURE:
        others = ", ".join(mhz(hz) for hz in clocks if hz != clock_hz)
        plan.report.assume(f"The panel takes {mhz(clock_hz)} MHz in place of its own "
                           f"{mhz(own.clock_hz)}. Its datasheet gives the real limits"
                           + (f"; --clock can also be {others}." if others else "."))

    timing = own._replace(clock_hz=clock_hz)
    plan.timing.update(as_properties(timing))
    return clock_hz, timing.refresh_hz


def check_refresh(own: Timing) -> None:
    if own.refresh_hz >= LEAST_REFRESH_HZ:
        return
    doubled = own.h.active >= NARROWEST_OF_TWO_LINKS and 48 <= 2 * own.refresh_hz <= 63
    raise Refused(
        f"the timing makes {own.refresh_hz:.1f} Hz, and a panel needs {LEAST_REFRESH_HZ} or more. "
        + (f"Its {mhz(own.clock_hz)} MHz is likely to be one link's clock, beside both links' "
           f"width: twice that is {mhz(2 * own.clock_hz)}. " if doubled else
           f"Its clock, {mhz(own.clock_hz)} MHz, is likely to be mistyped. ")
        + f"For {USUAL_REFRESH_HZ} Hz, give --clock "
        f"{mhz(USUAL_REFRESH_HZ * own.h.total * own.v.total)}; if it is right as it is, --clock "
        + mhz(own.clock_hz))


def choose_mode(plan: Plan, own: Timing, links: int, lanes: int) -> int:
    model, given_hz = plan.panel.model, plan.request.clock
    if own.refresh_hz < LEAST_REFRESH_HZ:
        own = own._replace(clock_hz=given_hz)
    limits = (model.clock_limits if model else
              [own.clock_hz * SLOWEST // 100, own.clock_hz * FASTEST // 100])
    clocks = reachable(plan, given_hz or own.clock_hz, limits, links, lanes)
    if given_hz:
        clocks = [as_given(plan, clocks, given_hz)]

    if model:
        clock_hz, refresh_hz = fit_listed(model, clocks)
        if given_hz:
            plan.properties["cmo,pixel-clock-hz"] = [clock_hz]
    else:
        plan.report.note(*plan.host.check_timing(own, links))
        clock_hz, refresh_hz = fit_unlisted(plan, own, clocks)
    if plan.host.is_tuned:
        plan.properties["cmo,host-clocks-hz"] = [clock_hz]
    why = ("as given" if abs(clock_hz - given_hz) <= STEP_SLACK_HZ else
           f"the nearest that the host can make to the {mhz(given_hz)} given" if given_hz else
           "the panel's own clock" if clock_hz == own.clock_hz else
           f"the best that the host can make for the panel's {mhz(own.clock_hz)}")
    plan.report.choose("mode", f"{own.h.active}x{own.v.active} at {refresh_hz:.1f} Hz; "
                       f"{mhz(clock_hz)} MHz, {why}"
                       + "; asked for, and only assumed to be sent" * (not plan.knows_clock))
    return clock_hz
