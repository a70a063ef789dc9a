# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS transmitters of Texas Instruments' AM62, which TI calls OLDI.

There are two, each with a node below the display controller (DSS). For dual-link, both take the
same video port of the DSS and name each other as companions. OLDI0 then sends the odd pixels.
"""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits, Ref
from ..devicetree.fdt import name_of, parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import ports
from .base import (MAY_STAY_DARK, NOT_TESTED, Host, cannot_change_links, check_second_link_is_free,
                   will_not_probe)
from .drivers import Driver

COMPANION = "ti,companion-oldi"
SECONDARY = "ti,secondary-oldi"
INPUT_PORT = 0
OUTPUT_PORT = 1


def connect_inputs(edits: Edits, dss_endpoint: str, transmitters: list[str]) -> None:
    """Feed both transmitters from the port of the DSS that has this endpoint."""
    dss_port = parent(dss_endpoint)
    # The binding wants numbered endpoints if there are two.
    if name_of(dss_endpoint) != "endpoint@0":
        edits.remove_node(dss_endpoint)
    edits.update(dss_port, {"#address-cells": [1], "#size-cells": [0]})
    for number, transmitter in enumerate(transmitters):
        source = f"{dss_port}/endpoint@{number}"
        edits.set(source, "reg", [number])
        graph.join(edits, source, graph.ensure_endpoint(edits, f"{transmitter}/ports", INPUT_PORT))


def pair_transmitters(edits: Edits, connector: Connector, second: str) -> None:
    tree, first = edits.tree, connector.output
    dss_endpoint = tree.follow(ports.input_endpoint(tree, connector), "remote-endpoint")
    if dss_endpoint is None:
        raise cannot_change_links()
    outputs = [graph.ensure_endpoint(edits, f"{transmitter}/ports", OUTPUT_PORT)
               for transmitter in (first, second)]
    check_second_link_is_free(tree, connector, outputs[1])

    edits.enable(second)
    edits.set(first, COMPANION, [Ref(second)])
    edits.set(second, COMPANION, [Ref(first)])
    edits.set_flag(second, SECONDARY, True)
    connect_inputs(edits, dss_endpoint, [first, second])
    graph.rewire(edits, connector.panel, outputs)


def unpair_transmitters(edits: Edits, connector: Connector, second: str) -> None:
    # The driver rejects a transmitter that has a companion and only one link, and an enabled
    # one that has no panel. The second one's input stays, as the binding of the DSS wants
    # endpoint@1 beside endpoint@0.
    edits.remove(connector.output, COMPANION)
    edits.remove(second, COMPANION)
    edits.remove(second, SECONDARY)
    edits.disable(second)
    graph.rewire(edits, connector.panel, ports.endpoints_to_panel(edits.tree, connector)[:1])


class Am62Oldi(Host):
    pattern = r"/oldi-transmitters/oldi@[01]$"
    panel_ports = (OUTPUT_PORT,)
    driver = Driver(r"^ti,am62\S*-dss$", "tidss", "CONFIG_DRM_TIDSS")
    caveats = (NOT_TESTED,
               "The tidss driver of Linux 7.3 supports these OLDI transmitters. That of 6.12 "
               "does not.")

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if not connector.output.endswith("@0"):
            raise Refused("dual-link starts on OLDI0, while this connector starts on OLDI1.\n"
                          "Use a DTB in which the connector is on OLDI0.")
        second = f"{parent(connector.output)}/oldi@1"
        if second not in edits.tree.nodes:
            raise cannot_change_links()
        if links == 2:
            pair_transmitters(edits, connector, second)
        else:
            unpair_transmitters(edits, connector, second)

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        is_dual_link = self.wired_links(tree, connector) == 2
        has_companion = tree.has(connector.output, COMPANION)
        if has_companion and not is_dual_link:
            return [will_not_probe(connector.output, f"is single-link, but has {COMPANION}")]
        if is_dual_link and not has_companion:
            return [f"{MAY_STAY_DARK} {connector.output} has no {COMPANION}, so it sends "
                    "single-link. Add that property in an overlay, and use --with."]
        return []
