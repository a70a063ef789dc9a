# SPDX-License-Identifier: GPL-2.0-only
"""Choose what the host sends: links, mapping, clock and timing."""

from .. import Refused
from ..hosts.base import Signal
from ..panel.models import Model
from ..panel.timing import Timing, as_properties, mhz
from . import bridge
from .plan import Plan

# The driver's range for an unlisted panel, in percent of its own clock.
SLOWEST, FASTEST, SURE = 65, 110, 2
STEP_ABOVE_WEIGHT = 3

STEP_SLACK_HZ = 50_000
TWO_LINKS_WIDTH = 1400
IN_WORDS = {1: "one link", 2: "two links"}
CLOCK_PAIRS = {1: "one clock pair", 2: "two clock pairs"}


def count_links(plan: Plan, wired: int = 0) -> tuple[int, str, str]:
    """With the reason and, for a guess, its mend."""
    panel = plan.panel
    if plan.request.links:
        return plan.request.links, "as given", ""
    if panel.stated_links:
        source = "datasheet" if panel.model else "description"
        return panel.stated_links, f"as its {source} states", ""
    if wired and not panel.timing:
        return wired, "as the tree wires", ""
    links = 2 if panel.timing and panel.timing.h.active >= TWO_LINKS_WIDTH else 1
    usual = (f"as most panels {'from' if links == 2 else 'under'} {TWO_LINKS_WIDTH} pixels wide "
             "have" if panel.timing else "as most panels have")
    other = 3 - links
    return links, usual, f"if its connector has {CLOCK_PAIRS[other]}, give --links {other}"


def choose_links(plan: Plan) -> int:
    panel, host, swap = plan.panel, plan.host, plan.request.swap_links
    wired = host.wired_links(plan.tree, plan.connector)
    links, reason, mend = count_links(plan, 0 if plan.is_added else wired)
    has = f"the panel has {IN_WORDS[links]} ({reason}{f'; {mend}' if mend else ''})"
    if panel.model and links != panel.model.links:
        raise Refused(f"--links is {links}, and {panel.name} has {panel.model.links}")
    if links > host.max_links:
        raise Refused(f"{has}, and {plan.host_name} can send only one")
    if swap and links == 1:
        raise Refused(f"--swap-links needs two links, and {has}")
    if swap and not host.can_swap_links:
        raise Refused(f"--swap-links: {plan.host_name} has no known way to send the odd pixels on "
                      "its other link. Swap the two links in the cable")

    plan.report.choose("links", f"{links}, {reason}{', swapped' if swap else ''}")
    if mend:
        plan.report.assume(f"{IN_WORDS[links].capitalize()}; {mend}.")
    if not panel.model and (plan.request.links or panel.stated_links):
        plan.properties["cmo,links"] = [links]
    if links != wired:
        try:
            host.set_links(plan.edits, plan.connector, links)
        except Refused as error:
            raise Refused(f"{has}, and the tree wires {wired} on {plan.host_name}: "
                          f"{error}") from None
        plan.report.note("The host is set to two links: the connector has to bring out both."
                         if links == 2 else "The host is set to one link, the first of its two.")
    if swap:
        host.swap_links(plan.edits, plan.connector)
    return links


def choose_mapping(plan: Plan) -> str:
    panel, given = plan.panel, plan.request.mapping
    deep, possible = panel.stated_bits > 6, plan.host.mappings
    mapping = given or panel.stated_mapping or ("vesa-24" if deep else possible[0])
    if panel.model and deep != (mapping == "vesa-24"):
        raise Refused(f"--mapping is {mapping}, and {panel.name} needs "
                      f"{'vesa-24' if deep else 'jeida-18 or jeida-24'}")
    if mapping not in possible:
        raise Refused(f"the mapping is {mapping}, and {plan.host_name} can send only "
                      f"{' or '.join(possible)}")

    plan.report.choose("mapping", f"{mapping}, " + (
        "as given" if given else "as its description states" if panel.stated_mapping else
        f"for its {panel.stated_bits} bits a colour" if panel.stated_bits else
        "as most notebook panels have"))
    if not (given or panel.stated_mapping or panel.model or panel.stated_bits == 6):
        other = "jeida-24" if deep else "vesa-24"
        plan.report.assume(f"{mapping}. If the colours are wrong, " + (
            f"give --mapping {other}." if other in possible and not plan.host.mapping_is_wired else
            f"the panel needs {other}, which only the wiring can give it here."))
    was = plan.stock.string(plan.node, "data-mapping")
    if plan.host.mapping_is_wired and was and was[:4] != mapping[:4]:
        plan.report.note(f"By the tree it is wired for {was}, so this panel's colours will be "
                         "wrong unless it is rewired.")
    return mapping


def list_clocks(plan: Plan, wanted_hz: int, links: int, lanes: int) -> list[int]:
    """Those that the host can make, unless it makes any. The driver is told them too."""
    if not (plan.board.is_known and isinstance(plan.host, type(plan.board.host))):
        plan.report.assume(f"{plan.host_name} makes the clock that it is asked for. Its clocks are "
                           "not known here: look in /sys/kernel/debug/clk/clk_summary, and give "
                           "--clock if it is far off.")
        return []
    tuned_hz = plan.host.nearest_clock_hz(wanted_hz)
    steps = [tuned_hz] if tuned_hz else list(map(int, plan.board.words(
        "HOST_CLOCKS_HZ", DUAL_LINK=links == 2, DSI_LANE_COUNT=lanes)))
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
    if len(steps) > 1:
        raise Refused(f"the panel needs a clock of {allowed}, and {host} makes only "
                      f"{', '.join(map(mhz, steps))}")
    raise Refused(f"the panel needs a clock of {mhz(wanted_hz)} MHz, and {host} reaches "
                  + mhz(most_hz) + (f". The panel allows {allowed}: give a lower --clock"
                                    if limits[0] <= most_hz else ""))


def as_given(clocks: list[int], given_hz: int) -> int:
    """62.5 stands for the step that is listed as 62.49."""
    nearest = min(clocks, key=lambda hz: abs(hz - given_hz))
    if abs(nearest - given_hz) > STEP_SLACK_HZ:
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


def choose_size(plan: Plan) -> None:
    panel, given = plan.panel, plan.request.size
    size = given or panel.size_mm
    if given and panel.model:
        raise Refused(f"--size is for unlisted panels: the driver knows the {panel.name}'s")
    if size and not plan.host.takes_size:
        plan.report.note("The size is left out: with it, panel-lvds could take the panel.")
    elif size and all(size):
        plan.properties.update({"width-mm": [size[0]], "height-mm": [size[1]]})
        plan.report.choose("size", f"{size[0]}x{size[1]} mm")


def choose_mode(plan: Plan, own: Timing, links: int, lanes: int) -> int:
    model, given_hz = plan.panel.model, plan.request.clock
    limits = (model.clock_limits if model else
              [own.clock_hz * SLOWEST // 100, own.clock_hz * FASTEST // 100])
    clocks = reachable(plan, given_hz or own.clock_hz, limits, links, lanes)
    if given_hz:
        clocks = [as_given(clocks, given_hz)]

    if model:
        clock_hz, refresh_hz = fit_listed(model, clocks)
        if given_hz:
            plan.properties["cmo,pixel-clock-hz"] = [clock_hz]
    else:
        plan.report.note(*plan.host.check_timing(own, links))
        clock_hz, refresh_hz = fit_unlisted(plan, own, clocks)
    why = ("as given" if given_hz else "the panel's own clock" if clock_hz == own.clock_hz else
           f"the best that the host can make for the panel's {mhz(own.clock_hz)}")
    plan.report.choose("mode", f"{own.h.active}x{own.v.active} at {refresh_hz:.1f} Hz; "
                       f"{mhz(clock_hz)} MHz, {why}")
    return clock_hz


def choose_signal(plan: Plan) -> Signal:
    request, links, lanes = plan.request, choose_links(plan), bridge.settle_lanes(plan)
    mapping = choose_mapping(plan)
    choose_size(plan)
    if request.rotation is not None:
        plan.properties["rotation"] = [request.rotation]
        plan.report.choose("rotation", f"{request.rotation} degrees, for userspace to turn the "
                           "picture")
    if request.pclk_sample:
        if not plan.host.needs_serialiser:
            raise Refused("--pclk-sample is for a serialiser that has no node, and "
                          f"{plan.host_name} has none")
        plan.properties["pclk-sample"] = [int(request.pclk_sample in ("rising", "1"))]

    if plan.panel.timing:
        return Signal(links, mapping, choose_mode(plan, plan.panel.timing, links, lanes))
    if request.clock:
        raise Refused("--clock needs the panel's timing: give --model, --edid or --timing")
    list_clocks(plan, 0, links, lanes)
    plan.report.choose("mode", "the EDID's, at a clock that the host can make; settled at boot")
    return Signal(links, mapping, 0)
