# SPDX-License-Identifier: GPL-2.0-only
"""Select the connector that the new panel takes over, or find that one has to be added."""

from __future__ import annotations

from .. import Refused
from ..devicetree.tree import Tree
from ..request import Request
from .encoders import explain_no_output
from .find import Candidate, find_candidates
from .workspace import NoConnector


def ask_for_replace(tree: Tree, candidates: list[Candidate]) -> str:
    lines = ["Use --replace NODE with the panel whose connector yours is on:"]
    lines += [f"  {candidate.describe(tree)}" for candidate in candidates]
    return "\n".join(lines)


def select_by_name(tree: Tree, candidates: list[Candidate], name: str) -> Candidate:
    """Return the candidate that --replace names by its label, its path or the end of its path."""
    if not candidates:
        raise Refused(f"--replace is {name}, but the device tree has no panel to replace.\n"
                      "Leave out --replace.")
    path = tree.symbols().get(name.lstrip("&"), "/" + name.strip("/"))
    for candidate in candidates:
        if candidate.node == path:
            return candidate

    matching = [candidate for candidate in candidates if candidate.node.endswith(path)]
    if len(matching) != 1:
        raise Refused(f"--replace {name} does not name exactly one panel of the device tree.\n"
                      + ask_for_replace(tree, candidates))
    return matching[0]


def names_pins(request: Request) -> bool:
    """Return whether the options say how the panel is wired."""
    if isinstance(request.pwm, str):
        return True
    return any((request.power_gpio, request.backlight_gpio, request.inverter_bus))


def candidates_on_output(tree: Tree, candidates: list[Candidate], output: int) -> list[Candidate]:
    """Return the enabled candidates on an LVDS output or, if there are none, the disabled ones."""
    found = []
    for candidate in candidates:
        host = candidate.host
        if host.is_lvds and host.output_number(tree, candidate.connector) == output:
            found.append(candidate)
    enabled = [candidate for candidate in found if candidate.is_enabled]
    return enabled or found


def enabled_lvds(candidates: list[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.is_enabled and candidate.shows_lvds]


def cannot_select(tree: Tree, candidates: list[Candidate]) -> Refused:
    """Return the error for a device tree in which no single connector is the obvious one."""
    if not candidates:
        return NoConnector(tree, explain_no_output(tree))
    question = ask_for_replace(tree, candidates)
    ready = enabled_lvds(candidates)
    if len(ready) > 1:
        return Refused(f"the device tree has several LVDS panels.\n{question}")
    if ready:
        return Refused(f"the device tree's LVDS panel, {ready[0].node}, is not on the output that "
                       "--lvds names.\nLeave out --lvds.")
    return NoConnector(tree, "the device tree has no panel that is both enabled and shown to be "
                       f"LVDS.\n{question}")


def select_on_output(tree: Tree, can_add: bool, candidates: list[Candidate],
                     output: int) -> Candidate | None:
    """Return the one candidate on an LVDS output, or None if a connector can be added there."""
    found = candidates_on_output(tree, candidates, output)
    if len(found) == 1:
        return found[0]
    if can_add and not found:
        return None
    raise cannot_select(tree, candidates)


def select_connector(tree: Tree, can_add: bool, request: Request) -> Candidate | None:
    """Return the connector to take over, or None if one is to be added to the SoC's own output."""
    candidates = find_candidates(tree)
    if request.replace:
        return select_by_name(tree, candidates, request.replace)

    if can_add:
        # This board has an LVDS output of its own, so a panel on parallel RGB is not in the way.
        candidates = [candidate for candidate in candidates if candidate.shows_lvds]
    if request.lvds is not None:
        return select_on_output(tree, can_add, candidates, request.lvds)

    ready = enabled_lvds(candidates)
    if len(ready) == 1:
        return ready[0]
    if can_add and (names_pins(request) or not candidates):
        # The panel is wired by hand, and the default output is LVDS0.
        return select_on_output(tree, can_add, candidates, 0)
    raise cannot_select(tree, candidates)
