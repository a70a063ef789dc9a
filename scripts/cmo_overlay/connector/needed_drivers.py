# SPDX-License-Identifier: GPL-2.0-only
"""Find the kernel's drivers that the new device tree needs for the panel."""

from __future__ import annotations

from typing import NamedTuple

from ..hosts.drivers import OTHER_DRIVERS, Driver
from . import regulators
from .corrections import DELETE, VENDOR_DRIVER
from .pipeline import find_pipeline
from .plan import Plan


class NeededDriver(NamedTuple):
    driver: Driver
    # These are the compatibles of the device that needs it.
    compatibles: list[str]


def driver_of_host(plan: Plan) -> Driver | None:
    """Return the host's driver, or None if it is not known."""
    original, output = plan.work.original, plan.place.output
    # Either property shows that the node was written for another driver than mainline's.
    if original.has(output, VENDOR_DRIVER) or original.has(output, DELETE):
        return None
    return plan.place.host.driver


def find_needed_drivers(plan: Plan) -> list[NeededDriver]:
    """Return each driver once, starting with the host's. Those that are not known are left out."""
    tree, place = plan.tree, plan.place
    needed = {}
    host_driver = driver_of_host(plan)
    if host_driver:
        needed[host_driver] = tree.strings(place.host.own_node(place.connector), "compatible")

    nodes = [*find_pipeline(tree, place), tree.follow(place.panel, "backlight"),
             *regulators.chain(tree, tree.follow(place.panel, "power-supply"))]
    for node in filter(None, nodes):
        for driver in OTHER_DRIVERS:
            if driver.drives(tree, node):
                needed.setdefault(driver, tree.strings(node, "compatible"))
    return [NeededDriver(driver, compatibles) for driver, compatibles in needed.items()]
