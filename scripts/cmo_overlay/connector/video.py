# SPDX-License-Identifier: GPL-2.0-only
"""Choose what the host sends: links and mapping, and with the clock its whole signal."""

from .. import Refused
from ..hosts.base import Signal
from ..panel.link_byte import DUAL_LINK_WIDTH
from . import bridge, clock, old_panel
from .clock import IN_WORDS
from .plan import Plan

# Larger figures are likely to be pixels.
MOST_MM, MOST_MM_A_PIXEL = 700, 0.6
SAME_PANEL = "as for the old panel, whose timing this is"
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
    if wired and old_panel.has_same_timing(plan):
        return wired, SAME_PANEL, ""
    links = 2 if panel.timing and panel.timing.h.active >= DUAL_LINK_WIDTH else 1
    usual = (f"as most panels {'from' if links == 2 else 'under'} {DUAL_LINK_WIDTH} pixels wide "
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
    if not panel.model and (plan.request.links or panel.stated_links or reason == SAME_PANEL):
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
    panel, host, given = plan.panel, plan.host, plan.request.mapping
    was, taken = old_panel.mapping(plan), panel.mappings
    possible = (was,) if was and host.mapping_is_wired and not given else host.mappings
    if given and panel.model and given not in taken:
        raise Refused(f"--mapping is {given}, and {panel.name} needs {' or '.join(taken)}")
    choices = [one for one in ((given,) if given else taken) if one in possible]
    if not choices:
        raise Refused((f"the mapping is {given}" if given else
                       f"the panel needs {' or '.join(taken)}") + f", and {plan.host_name} " + (
            f"can send only {' or '.join(possible)}" if possible == host.mappings else
            f"is wired for {was} by the tree. If you have rewired it, give --mapping"))

    is_known = given or panel.stated_mapping or panel.model or panel.stated_bits == 6
    is_same = not is_known and was in choices and old_panel.has_same_timing(plan)
    mapping = was if is_same else choices[0]
    plan.report.choose("mapping", f"{mapping}, " + (
        "as given" if given else "as its description states" if panel.stated_mapping else
        SAME_PANEL if is_same else "the only one that the host sends" if len(possible) == 1 else
        f"for its {panel.stated_bits} bits a colour" if panel.stated_bits else
        "as most notebook panels have"))
    if not is_known:
        other = "vesa-24" if mapping != "vesa-24" else next(one for one in taken if one != mapping)
        other = was if was in taken and was[:4] != mapping[:4] else other
        plan.report.assume(
            mapping + f", where the tree has {was} for the old panel" * (was not in ("", mapping))
            + ". If the colours are wrong, " + (
                f"the panel needs {other}, which only the wiring can give it here."
                if host.mapping_is_wired else f"give --mapping {other}." if other in possible else
                f"the panel needs {other}, which this host cannot send."))
    if host.is_unknown:
        plan.report.assume(f"{plan.host_name} sends the mapping and the links that the panel's "
                           "node asks for. What its driver does is not known here.")
    if host.mapping_is_wired and was and was[:4] != mapping[:4]:
        plan.report.assume(f"The serialiser is rewired for {mapping}. By the tree it sends {was}.")
    return mapping


def choose_size(plan: Plan) -> None:
    panel, given = plan.panel, plan.request.size
    size = given or panel.size_mm
    if given and panel.model:
        raise Refused(f"--size is for unlisted panels: the driver knows the {panel.name}'s")
    pixels = (panel.timing.h.active, panel.timing.v.active) if panel.timing else (MOST_MM * 2,) * 2
    most = [min(MOST_MM, int(side * MOST_MM_A_PIXEL)) for side in pixels]
    if given and (given[0] > most[0] or given[1] > most[1]):
        raise Refused(f"--size is {given[0]}x{given[1]}, and takes the picture's millimetres, not "
                      f"its pixels: at most {most[0]}x{most[1]}, such as 344x194 for 15.6 inches")
    if size and not plan.host.takes_size:
        plan.report.note("The size is left out: with it, panel-lvds could take the panel.")
    elif size and all(size):
        plan.properties.update({"width-mm": [size[0]], "height-mm": [size[1]]})
        plan.report.choose("size", f"{size[0]}x{size[1]} mm")


def choose_signal(plan: Plan) -> Signal:
    if (own := plan.panel.timing) and not plan.request.clock:
        clock.check_refresh(own)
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

    if own:
        return Signal(links, mapping, clock.choose_mode(plan, own, links, lanes), own)
    if request.clock:
        raise Refused("--clock needs the panel's timing: give --model, --edid or --timing")
    clock.list_clocks(plan, 0, links, lanes)
    plan.report.choose("mode", "the EDID's, at a clock that the host can make; settled at boot")
    return Signal(links, mapping, 0)
