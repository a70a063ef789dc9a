# SPDX-License-Identifier: GPL-2.0-only
"""Choose what the host sends: links, mapping, lanes, clock and timing."""

from __future__ import annotations

from argparse import Namespace

from . import Refused
from .models import Model
from .panels import TWO_LINKS_WIDTH, Panel
from .plan import Plan
from .timing import Timing, mhz

# The driver's range for an unlisted panel, in percent of its own clock.
SLOWEST, FASTEST, SURE = 65, 110, 2
STEP_ABOVE_WEIGHT = 3

# The SN65DSI83's: 1 Gbit/s a lane at 24 bits a pixel, and what its driver accepts.
LANE_MAX_HZ = 41_666_667
BRIDGE_MAX_HZ = 154_000_000
BRIDGE_MAX_PORCH = 255

STEP_SLACK_HZ = 50_000


def choose_links(plan: Plan, panel: Panel, given: int | None) -> int:
    links = given or panel.stated_links or panel.links_by_width
    if panel.model and links != panel.model.links:
        raise Refused(f"--links is {links}, and {panel.model.name} has {panel.model.links}")
    if given:
        why = "as given"
    elif panel.stated_links:
        why = f"as its {'datasheet' if panel.model else 'EDID'} states"
    else:
        why = (f"as most panels {'from' if links == 2 else 'under'} {TWO_LINKS_WIDTH} pixels "
               "wide have" if panel.timing else "as most panels have")
        plan.assumed.append(f"{'Two links' if links == 2 else 'One link'}. If the connector has "
                            f"{'one clock pair' if links == 2 else 'two clock pairs'}, give "
                            f"--links {3 - links}.")
    if links > plan.board.links:
        raise Refused(f"the panel has two links ({why}), and {plan.board.name} can send only one")

    plan.choose("links", f"{links}, {why}")
    if links == 2:
        plan.macros["DUAL_LINK"] = ""
    if not panel.model and (given or panel.stated_links):
        plan.panel_properties.append(f"cmo,links = <{links}>;")
    return links


def choose_mapping(plan: Plan, panel: Panel, given: str | None) -> None:
    deep = panel.stated_bits > 6
    mapping = given or ("vesa-24" if deep else "jeida-18")
    if panel.model and deep != (mapping == "vesa-24"):
        raise Refused(f"--mapping is {mapping}, and {panel.model.name} needs "
                      f"{'vesa-24' if deep else 'jeida-18 or jeida-24'}")
    if mapping not in plan.board.mappings:
        raise Refused(f"the mapping is {mapping}, and {plan.board.name} can send only "
                      f"{' or '.join(plan.board.mappings)}")

    plan.macros["MAPPING"] = f'"{mapping}"'
    plan.choose("mapping", f"{mapping}, " + (
        "as given" if given else f"for its {panel.stated_bits} bits a colour" if panel.stated_bits
        else "as most notebook panels have"))
    if not given and not panel.model and panel.stated_bits != 6:
        plan.assumed.append(f"{mapping}. If the colours are wrong, give --mapping "
                            f"{'jeida-24' if deep else 'vesa-24'}.")


def choose_lanes(plan: Plan, given: int | None, links: int) -> int:
    most = plan.board.dsi_lanes
    if given and given > most:
        raise Refused(f"--lanes is {given}, and {plan.board.name} has {most or 'no'} DSI lanes")
    lanes = given or min(most, 2 * links)
    if lanes:
        plan.macros["DSI_LANE_COUNT"] = str(lanes)
        plan.choose("bridge", f"SN65DSI8{2 + links} at 0x2d, on {lanes} DSI lanes")
        if not given and most > 2:
            plan.assumed.append(f"{lanes} DSI lanes are wired. If not, give --lanes.")
    return lanes


def reachable(plan: Plan, wanted_hz: int, limits: list[int], links: int, lanes: int) -> list[int]:
    """The clocks that the host can make and the panel allows."""
    allowed = f"{mhz(limits[0])} to {mhz(limits[1])} MHz"
    if not limits[0] <= wanted_hz <= limits[1]:
        raise Refused(f"--clock is {mhz(wanted_hz)}, and the panel needs {allowed}")

    most = min(lanes * LANE_MAX_HZ, BRIDGE_MAX_HZ) if lanes else links * plan.board.link_max_hz
    steps = [int(word) for word in plan.value_of("HOST_CLOCKS_HZ")]
    clocks = [hz for hz in steps or [wanted_hz] if limits[0] <= hz <= min(limits[1], most)]
    if clocks:
        return clocks

    host = f"{plan.board.name} on {lanes} lanes" if lanes else plan.board.name
    if steps:
        raise Refused(f"the panel needs a clock of {allowed}, and {host} makes only "
                      f"{', '.join(map(mhz, steps))}")
    raise Refused(f"the panel needs a clock of {mhz(wanted_hz)} MHz, and {host} reaches {mhz(most)}"
                  + ("" if lanes else f" on {'one link' if links == 1 else 'two links'}"))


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

    plan.panel_properties += ["panel-timing {", f"clock-frequency = <{clock_hz}>;"]
    for h, axis in (("h", own.h), ("v", own.v)):
        plan.panel_properties += [
            f"{h}active = <{axis.active}>;", f"{h}front-porch = <{axis.front}>;",
            f"{h}sync-len = <{axis.sync}>;", f"{h}back-porch = <{axis.back}>;",
            f"{h}sync-active = <{axis.sync_high:d}>;"]
    plan.panel_properties.append("};")
    return clock_hz, own._replace(clock_hz=clock_hz).refresh_hz


def check_porches(plan: Plan, timing: Timing, links: int, lanes: int) -> None:
    h, v = timing.h, timing.v
    longest = max(h.front // links, h.back // links, v.front, v.back)
    if lanes and longest > BRIDGE_MAX_PORCH:
        raise Refused(f"the timing has a porch of {longest}, and the bridge holds at most "
                      f"{BRIDGE_MAX_PORCH}: give a --modeline with shorter ones")

    padding = -h.active % 8
    if padding and plan.board.include == "imx6q-ldb":
        if padding > h.front:
            raise Refused(f"an i.MX6 takes {padding} pixels from the front porch to round the "
                          f"width up, and the porch is {h.front}")
        plan.notes.append(f"An i.MX6 sends {h.active + padding} pixels a line, out of the front "
                          "porch, and says so in the kernel's log.")


def choose_size(plan: Plan, panel: Panel, given: tuple[int, int] | None) -> None:
    size = given or panel.size_mm
    if given and panel.model:
        raise Refused(f"--size is for unlisted panels: the driver knows the {panel.model.name}'s")
    if size and plan.board.include == "a20-tcon":
        plan.notes.append("The size is left out: with it, panel-lvds could take the panel.")
    elif size and all(size):
        plan.panel_properties += [f"width-mm = <{size[0]}>;", f"height-mm = <{size[1]}>;"]
        plan.choose("size", f"{size[0]}x{size[1]} mm")


def choose_mode(plan: Plan, model: Model | None, own: Timing, given_hz: int | None, links: int,
                lanes: int) -> None:
    limits = (model.clock_limits if model else
              [own.clock_hz * SLOWEST // 100, own.clock_hz * FASTEST // 100])
    clocks = reachable(plan, given_hz or own.clock_hz, limits, links, lanes)
    if given_hz:
        clocks = [as_given(clocks, given_hz)]

    if model:
        clock_hz, refresh_hz = fit_listed(model, clocks)
        if given_hz:
            plan.macros["PIXEL_CLOCK_HZ"] = str(clock_hz)
    else:
        check_porches(plan, own, links, lanes)
        clock_hz, refresh_hz = fit_unlisted(plan, own, clocks)
    why = ("as given" if given_hz else "the panel's own clock" if clock_hz == own.clock_hz else
           f"the best that the host can make for the panel's {mhz(own.clock_hz)}")
    plan.choose("mode", f"{own.h.active}x{own.v.active} at {refresh_hz:.1f} Hz; "
                f"{mhz(clock_hz)} MHz, {why}")


def choose_video(plan: Plan, panel: Panel, options: Namespace) -> None:
    links = choose_links(plan, panel, options.links)
    choose_mapping(plan, panel, options.mapping)
    lanes = choose_lanes(plan, options.lanes, links)
    choose_size(plan, panel, options.size)
    if options.rotation is not None:
        plan.panel_properties.append(f"rotation = <{options.rotation}>;")
        plan.choose("rotation", f"{options.rotation} degrees, for userspace to turn the picture")

    if options.pclk_sample:
        if plan.board.include != "rpi-dpi":
            raise Refused(f"--pclk-sample is for a serialiser on DPI: {plan.board.name} has none")
        plan.macros["PCLK_SAMPLE"] = str(int(options.pclk_sample in ("rising", "1")))

    if panel.timing:
        choose_mode(plan, panel.model, panel.timing, options.clock, links, lanes)
    elif options.clock:
        raise Refused("--clock needs the panel's timing: give --model, --edid or --modeline")
    else:
        plan.choose("mode", "the EDID's, at a clock that the host can make; settled at boot")
