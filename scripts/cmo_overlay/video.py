# SPDX-License-Identifier: GPL-2.0-only
"""Choose what the host sends: links, mapping, clock and timing."""

from __future__ import annotations

from argparse import Namespace

from . import Refused
from .host import Signal
from .models import Model
from .panels import TWO_LINKS_WIDTH, Panel
from .plan import Plan
from .timing import Timing, as_properties, mhz

# The driver's range for an unlisted panel, in percent of its own clock.
SLOWEST, FASTEST, SURE = 65, 110, 2
STEP_ABOVE_WEIGHT = 3

STEP_SLACK_HZ = 50_000
IN_WORDS = {1: "one link", 2: "two links"}
CLOCK_PAIRS = {1: "one clock pair", 2: "two clock pairs"}


def count_links(panel: Panel, given: int | None, wired: int = 0) -> tuple[int, str, str]:
    """With the reason and, for a guess, its mend."""
    if given:
        return given, "as given", ""
    if panel.stated_links:
        source = "datasheet" if panel.model else "description"
        return panel.stated_links, f"as its {source} states", ""
    if wired and not panel.timing:
        return wired, "as the tree wires", ""
    links = panel.links_by_width
    usual = (f"as most panels {'from' if links == 2 else 'under'} {TWO_LINKS_WIDTH} pixels wide "
             "have" if panel.timing else "as most panels have")
    other = 3 - links
    return links, usual, f"if its connector has {CLOCK_PAIRS[other]}, give --links {other}"


def panels_links(panel: Panel, given: int | None) -> str:
    links, reason, mend = count_links(panel, given)
    return f"the panel has {IN_WORDS[links]} ({reason}{f'; {mend}' if mend else ''})"


def choose_links(plan: Plan, panel: Panel, options: Namespace, wired: int) -> int:
    links, reason, mend = count_links(panel, options.links, wired)
    if panel.model and links != panel.model.links:
        raise Refused(f"--links is {links}, and {panel.model.name} has {panel.model.links}")
    if links > plan.host.max_links:
        raise Refused(f"{panels_links(panel, options.links)}, and {plan.host_name} can send only "
                      "one")
    if options.swap_links and links == 1:
        raise Refused(f"--swap-links needs two links, and {panels_links(panel, options.links)}")
    if options.swap_links and not plan.host.can_swap_links:
        raise Refused(f"--swap-links: {plan.host_name} has no known way to send the odd pixels on "
                      "its other link. Swap the two links in the cable")

    plan.choose("links", f"{links}, {reason}{', swapped' if options.swap_links else ''}")
    if mend:
        plan.assumed.append(f"{IN_WORDS[links].capitalize()}; {mend}.")
    if not panel.model and (options.links or panel.stated_links):
        plan.panel_properties["cmo,links"] = [links]
    return links


def choose_mapping(plan: Plan, panel: Panel, given: str | None) -> str:
    deep, possible = panel.stated_bits > 6, plan.host.mappings
    mapping = given or panel.stated_mapping or ("vesa-24" if deep else possible[0])
    if panel.model and deep != (mapping == "vesa-24"):
        raise Refused(f"--mapping is {mapping}, and {panel.model.name} needs "
                      f"{'vesa-24' if deep else 'jeida-18 or jeida-24'}")
    if mapping not in possible:
        raise Refused(f"the mapping is {mapping}, and {plan.host_name} can send only "
                      f"{' or '.join(possible)}")

    plan.choose("mapping", f"{mapping}, " + (
        "as given" if given else "as its description states" if panel.stated_mapping else
        f"for its {panel.stated_bits} bits a colour" if panel.stated_bits else
        "as most notebook panels have"))
    if not (given or panel.stated_mapping or panel.model or panel.stated_bits == 6):
        other = "jeida-24" if deep else "vesa-24"
        plan.assumed.append(f"{mapping}. If the colours are wrong, " + (
            f"give --mapping {other}." if other in possible and not plan.host.mapping_is_wired else
            f"the panel needs {other}, which only the wiring can give it here."))
    return mapping


def reachable(plan: Plan, wanted_hz: int, limits: list[int], most_hz: int, host: str) -> list[int]:
    """The clocks that the host can make and the panel allows."""
    allowed = f"{mhz(limits[0])} to {mhz(limits[1])} MHz"
    if not limits[0] <= wanted_hz <= limits[1]:
        raise Refused(f"--clock is {mhz(wanted_hz)}, and the panel needs {allowed}")

    tuned_hz = plan.host.nearest_clock_hz(wanted_hz)
    steps = plan.numbers("HOST_CLOCKS_HZ") if plan.knows_clocks and not tuned_hz else []
    clocks = [hz for hz in steps or [tuned_hz or wanted_hz]
              if limits[0] <= hz <= min(limits[1], most_hz)]
    if clocks:
        return clocks
    if steps:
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
        plan.assumed.append(f"The panel takes {mhz(clock_hz)} MHz in place of its own "
                            f"{mhz(own.clock_hz)}. Its datasheet gives the real limits"
                            + (f"; --clock can also be {others}." if others else "."))

    timing = own._replace(clock_hz=clock_hz)
    plan.panel_timing.update(as_properties(timing))
    return clock_hz, timing.refresh_hz


def choose_size(plan: Plan, panel: Panel, given: tuple[int, int] | None) -> None:
    size = given or panel.size_mm
    if given and panel.model:
        raise Refused(f"--size is for unlisted panels: the driver knows the {panel.model.name}'s")
    if size and not plan.host.takes_size:
        plan.notes.append("The size is left out: with it, panel-lvds could take the panel.")
    elif size and all(size):
        plan.panel_properties.update({"width-mm": [size[0]], "height-mm": [size[1]]})
        plan.choose("size", f"{size[0]}x{size[1]} mm")


def choose_mode(plan: Plan, model: Model | None, own: Timing, given_hz: int | None, links: int,
                lanes: int) -> int:
    limits = (model.clock_limits if model else
              [own.clock_hz * SLOWEST // 100, own.clock_hz * FASTEST // 100])
    clocks = reachable(plan, given_hz or own.clock_hz, limits, plan.host.max_clock_hz(links, lanes),
                       f"{plan.host_name} on {f'{lanes} lanes' if lanes else IN_WORDS[links]}")
    if given_hz:
        clocks = [as_given(clocks, given_hz)]

    if model:
        clock_hz, refresh_hz = fit_listed(model, clocks)
        if given_hz:
            plan.panel_properties["cmo,pixel-clock-hz"] = [clock_hz]
    else:
        plan.notes += plan.host.check_timing(own, links)
        clock_hz, refresh_hz = fit_unlisted(plan, own, clocks)
    plan.macros.update(plan.host.clock_macros(clock_hz))
    why = ("as given" if given_hz else "the panel's own clock" if clock_hz == own.clock_hz else
           f"the best that the host can make for the panel's {mhz(own.clock_hz)}")
    plan.choose("mode", f"{own.h.active}x{own.v.active} at {refresh_hz:.1f} Hz; "
                f"{mhz(clock_hz)} MHz, {why}")
    return clock_hz


def choose_video(plan: Plan, panel: Panel, options: Namespace, links: int, lanes: int) -> Signal:
    mapping = choose_mapping(plan, panel, options.mapping)
    plan.macros.update({"DUAL_LINK": ""} if links == 2 else {}, MAPPING=f'"{mapping}"',
                       DSI_LANE_COUNT=str(lanes))
    choose_size(plan, panel, options.size)
    if options.rotation is not None:
        plan.panel_properties["rotation"] = [options.rotation]
        plan.choose("rotation", f"{options.rotation} degrees, for userspace to turn the picture")
    if options.pclk_sample:
        if not plan.host.needs_serialiser:
            raise Refused("--pclk-sample is for a serialiser that has no node, and "
                          f"{plan.host_name} has none")
        plan.panel_properties["pclk-sample"] = [int(options.pclk_sample in ("rising", "1"))]
    if not plan.knows_clocks:
        plan.assumed.append(f"{plan.host_name} makes the clock that it is asked for. Its clocks "
                            "are not known here: look in /sys/kernel/debug/clk/clk_summary, and "
                            "give --clock if it is far off.")

    if panel.timing:
        return Signal(links, mapping,
                      choose_mode(plan, panel.model, panel.timing, options.clock, links, lanes))
    if options.clock:
        raise Refused("--clock needs the panel's timing: give --model, --edid or --timing")
    plan.choose("mode", "the EDID's, at a clock that the host can make; settled at boot")
    return Signal(links, mapping, 0)
