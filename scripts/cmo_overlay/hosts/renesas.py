# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS encoders of Renesas' R-Car and RZ/G."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits, Ref
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import ports
from .base import NOT_TESTED, Host, Signal, check_second_link_is_free
from .drivers import Driver

# These encoders have a PLL of their own, and their driver does not probe without an input for it.
# The SoC's device tree leaves that input to the board.
ENCODERS_WITH_A_PLL = ("renesas,r8a774c0-lvds", "renesas,r8a77990-lvds", "renesas,r8a77995-lvds")
PLL_INPUTS = {"extal", "dclkin.0", "dclkin.1"}
CRYSTAL = "/extal"
# LVDS0 of the same SoCs names LVDS1 in this property. Their driver sends the second link there.
COMPANION = "renesas,companion"
PANEL_PORT = 1


def has_pll(tree: Tree, encoder: str) -> bool:
    return tree.string(encoder, "compatible") in ENCODERS_WITH_A_PLL


def has_pll_input(tree: Tree, encoder: str) -> bool:
    return not PLL_INPUTS.isdisjoint(tree.strings(encoder, "clock-names"))


def find_companion(tree: Tree, encoder: str) -> str | None:
    """Return the encoder that can send this one's second link, or None."""
    return tree.follow(encoder, COMPANION) if has_pll(tree, encoder) else None


def feeds_a_device(tree: Tree, encoder: str) -> bool:
    """Return whether an encoder's output leads to a device that is enabled."""
    return any(ports.port_number(tree, own_end) == PANEL_PORT and tree.is_enabled(far_end)
               for own_end, far_end in graph.connections(tree, encoder).items())


def feed_pll(edits: Edits, encoder: str) -> list[str]:
    """Feed the encoder's PLL from the board's crystal, unless it has an input. Return notes."""
    clocks = edits.references(encoder, "clocks", "#clock-cells")
    if has_pll_input(edits.tree, encoder) or not clocks or CRYSTAL not in edits.tree.nodes:
        return []
    edits.set(encoder, "clocks", [*clocks[0], Ref(CRYSTAL)])
    edits.set(encoder, "clock-names", ["fck", "extal"])
    return [f"The PLL of {encoder} now runs from the board's crystal, {CRYSTAL}."]


class RenesasLvds(Host):
    pattern = r"renesas,\S+-lvds"
    is_soc_encoder = True
    max_link_clock_hz = 148_500_000
    can_swap_links = True
    has_numbered_outputs = True
    panel_ports = (PANEL_PORT,)
    driver = Driver(pattern, "rcar_lvds", "CONFIG_DRM_RCAR_LVDS")
    caveats = (NOT_TESTED,)

    def output_number(self, tree: Tree, connector: Connector) -> int:
        return ports.encoders_like(tree, connector.output).index(connector.output)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 1:
            first_link = graph.remote_endpoints(edits.tree, connector.panel)[0]
            graph.rewire(edits, connector.panel, [first_link])
            return
        companion = find_companion(edits.tree, connector.output)
        if companion is None:
            raise Refused("its driver only sends dual-link from LVDS0 of the R-Car D3 and E3 and "
                          "the RZ/G2E.\nUse that output, or a single-link panel.")
        outputs = [graph.ensure_endpoint(edits, f"{encoder}/ports", PANEL_PORT)
                   for encoder in (connector.output, companion)]
        check_second_link_is_free(edits.tree, connector, outputs[1])
        graph.rewire(edits, connector.panel, outputs)

    def check_second_link(self, tree: Tree, connector: Connector) -> None:
        encoders = list(map(graph.owner, graph.remote_endpoints(tree, connector.panel)))
        if not any(find_companion(tree, encoder) in encoders for encoder in encoders):
            raise Refused(f"the panel has two ports, but the driver of {connector.output} only "
                          f"sends a second link from the encoder that {COMPANION} names.\nConnect "
                          "the panel with one port. On an R-Car D3 or E3 or an RZ/G2E, the command "
                          "then adds the second link. The other SoCs have none.")

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        """Make both encoders probe, on an SoC whose encoders have a PLL.

        Each channel of the display controller takes its clock from one of the PLLs. The panel takes
        one channel, so a parallel or HDMI output needs the other, and crashes without its encoder.
        """
        tree = edits.tree
        if not has_pll(tree, connector.output):
            return []
        notes = []
        for encoder in ports.encoders_like(tree, connector.output):
            if tree.is_enabled(encoder):
                notes += feed_pll(edits, encoder)
            elif not feeds_a_device(tree, encoder):
                notes += feed_pll(edits, encoder)
                if has_pll_input(tree, encoder):
                    graph.enable_with_parents(edits, encoder)
                    notes.append(f"{encoder} is enabled too, because the board's other display "
                                 "outputs need its clock.")
        return notes
