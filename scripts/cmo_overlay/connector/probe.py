# SPDX-License-Identifier: GPL-2.0-only
"""Check that the host's driver will accept the host's node, and find the panel."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.fdt import name_of, parent
from ..devicetree.tree import Tree
from ..hosts import ports
from ..hosts.base import Host, will_not_probe
from .corrections import VENDOR_DRIVER, how_to_add
from .upstream import check_asks_the_panel
from .workspace import Placement


def correct_host_node(edits: Edits, place: Placement) -> list[str]:
    """Correct the host's node for mainline's driver. Return notes for the report."""
    if edits.tree.has(place.output, VENDOR_DRIVER):
        return []
    return place.host.correct_node(edits, place.connector)


def driver_looks_at(tree: Tree, host: Host, endpoint: str) -> bool:
    if ports.port_number(tree, endpoint) not in host.panel_ports:
        return False
    return graph.number_of(tree, endpoint) == 0 or not host.needs_first_endpoint


def check_panel_port(tree: Tree, place: Placement) -> list[str]:
    """Raise Refused if the driver does not look where the panel is connected. Return warnings."""
    host = place.host
    endpoints = ports.endpoints_to_panel(tree, place.connector)
    if not endpoints or not host.panel_ports:
        return []
    if any(driver_looks_at(tree, host, endpoint) for endpoint in endpoints):
        return []

    wrong = f"{name_of(parent(endpoints[0]))}/{name_of(endpoints[0])}"
    right = " or ".join(f"port@{number}" for number in host.panel_ports)
    if host.needs_first_endpoint:
        right = f"endpoint 0 of {right}"
    if host.driver_is_unknown:
        return [will_not_probe(place.output, f"has the panel on {wrong} instead of {right}")]
    raise Refused(f"{place.output} has the panel on {wrong}, but its driver only looks at "
                  f"{right}, and does not probe without a panel.\n"
                  "Connect the panel there in an overlay, and add that with --with.")


def check_ports_have_reg(tree: Tree, place: Placement) -> list[str]:
    """Return a warning for each port to the panel whose number is only in its name."""
    if not place.host.panel_ports:
        return []
    warnings = []
    for endpoint in ports.endpoints_to_panel(tree, place.connector):
        port = parent(endpoint)
        # The ports of a skeleton stand for those of the real DTB, and have no properties.
        if not place.is_added and graph.number_of(tree, port) and not tree.has(port, "reg"):
            warnings.append(will_not_probe(port, "has no reg, so the kernel takes it for port 0"))
    return warnings


def check_gpios(tree: Tree, place: Placement) -> list[str]:
    """Return a warning for each GPIO that the driver needs and the node lacks."""
    missing = [name for name in place.host.required_gpios
               if not ports.has_gpio(tree, place.output, name)]
    return [will_not_probe(place.output, f"has no {name}-gpios") for name in missing]


def check_host_probes(edits: Edits, place: Placement) -> list[str]:
    """Raise Refused if the host's driver will reject its node. Return warnings for the report."""
    tree = edits.tree
    if tree.has(place.output, VENDOR_DRIVER):
        edits.remove_unused(place.output, VENDOR_DRIVER)
        return [f"{place.output} has {VENDOR_DRIVER}, so it is not checked that its driver accepts "
                "the node."]
    try:
        warnings = place.host.check_probes(tree, place.connector) + check_panel_port(tree, place)
    except Refused as error:
        # A node with a timing of its own is written for another driver. That is the real cause.
        check_asks_the_panel(tree, place.output)
        raise Refused(f"{error}\nIf your kernel has another driver that accepts this node, "
                      + how_to_add(place.output, VENDOR_DRIVER)) from None
    return warnings + check_ports_have_reg(tree, place) + check_gpios(tree, place)
