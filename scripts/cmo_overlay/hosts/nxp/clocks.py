# SPDX-License-Identifier: GPL-2.0-only
"""Edit the assigned-clocks properties, by which an i.MX's device tree sets its clocks up."""

from __future__ import annotations

from ... import Refused
from ...devicetree.edits import Cell, Edits, Ref
from ...devicetree.tree import Tree
from ...panel.timing import mhz

CLOCKS = "assigned-clocks"
PARENTS = "assigned-clock-parents"
RATES = "assigned-clock-rates"
# In the list of parents or of rates, this leaves that clock as it is.
LEAVE_ALONE = 0


def flatten(entries: list[list[Cell]]) -> list[Cell]:
    return [cell for entry in entries for cell in entry]


def find_clock_controller(tree: Tree, ldb: str) -> str:
    """Return the clock controller (CCM) that feeds an LDB."""
    controller = tree.follow(ldb, "clocks")
    if controller is None:
        raise Refused(f"{ldb} has no clocks, so its pixel clock cannot be set up.\n"
                      "Use the DTB that the board boots with.")
    return controller


def replace_rates(edits: Edits, controller: str, rates_by_clock: dict[int, int]) -> set[int]:
    """Change these clocks' rates wherever the tree assigns one. Return the clocks it found."""
    tree = edits.tree
    found = set()
    for node in tree.enabled_nodes():
        rates = tree.cells(node, RATES)
        clocks = tree.specifiers(node, CLOCKS, "#clock-cells")
        # The list of rates may be shorter than the list of clocks.
        for index, specifier in enumerate(clocks[:len(rates)]):
            provider, clock = tree.by_phandle.get(specifier[0]), specifier[-1]
            if provider == controller and clock in rates_by_clock:
                rates[index] = rates_by_clock[clock]
                edits.set(node, RATES, rates)
                found.add(clock)
    return found


def append_rate(edits: Edits, node: str, controller: str, clock: int, rate_hz: int) -> None:
    """Add a clock and its rate to the end of a node's assigned clocks."""
    clocks = edits.references(node, CLOCKS, "#clock-cells")
    rates = edits.tree.cells(node, RATES)[:len(clocks)]
    while len(rates) < len(clocks):
        rates.append(LEAVE_ALONE)
    edits.set(node, CLOCKS, [*flatten(clocks), Ref(controller), clock])
    edits.set(node, RATES, [*rates, rate_hz])


def set_video_pll(edits: Edits, ldb: str, pll: int, pll_hz: int,
                  divided_rates: dict[int, int]) -> str:
    """Set the video PLL's rate, and return a note for the report.

    divided_rates has new rates for clocks that are divided from the PLL. They are only written
    where the tree already assigns one.
    """
    controller = find_clock_controller(edits.tree, ldb)
    found = replace_rates(edits, controller, {pll: pll_hz, **divided_rates})
    if pll not in found:
        append_rate(edits, ldb, controller, pll, pll_hz)
    return f"The video PLL is set to {mhz(pll_hz)} MHz."


def set_parents(edits: Edits, controller: str, clock_ids: list[int], parent_id: int) -> list[int]:
    """Give these clocks a parent, in the controller's own node. Return those that had another.

    The binding has three parallel lists: entry N of the parents and of the rates belongs to
    entry N of the clocks. The parents and the rates may end early.
    """
    clocks = edits.references(controller, CLOCKS, "#clock-cells")
    parents = edits.references(controller, PARENTS, "#clock-cells")
    rates = edits.tree.cells(controller, RATES)
    new_parent: list[Cell] = [Ref(controller), parent_id]

    moved = []
    for clock_id in clock_ids:
        clock: list[Cell] = [Ref(controller), clock_id]
        clocks_with_a_parent_entry = clocks[:len(parents)]
        if clock not in clocks_with_a_parent_entry:
            # It goes in front, because the kernel stops reading these lists at the first clock
            # of another controller.
            clocks.insert(0, clock)
            parents.insert(0, [LEAVE_ALONE])
            if rates:
                rates.insert(0, LEAVE_ALONE)
        index = clocks.index(clock)
        if parents[index] != new_parent:
            parents[index] = new_parent
            moved.append(clock_id)

    edits.set(controller, CLOCKS, flatten(clocks))
    edits.set(controller, PARENTS, flatten(parents))
    if rates:
        edits.set(controller, RATES, rates)
    return moved
