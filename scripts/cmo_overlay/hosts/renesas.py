# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS encoders of Renesas' R-Car and RZ/G."""

from __future__ import annotations

from ..devicetree import graph
from ..devicetree.edits import Edits, Ref
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import ports
from .base import NOT_TESTED, Host, Signal, cannot_change_links
from .drivers import Driver

# These encoders have a PLL of their own, and their driver does not probe without an input for it.
# The SoC's device tree leaves that input to the board.
ENCODERS_WITH_A_PLL = ("renesas,r8a774c0-lvds", "renesas,r8a77990-lvds", "renesas,r8a77995-lvds")
PLL_INPUTS = {"extal", "dclkin.0", "dclkin.1"}
CRYSTAL = "/extal"


class RenesasLvds(Host):
    pattern = r"renesas,\S+-lvds"
    is_soc_encoder = True
    max_link_clock_hz = 148_500_000
    can_swap_links = True
    has_numbered_outputs = True
    panel_ports = (1,)
    driver = Driver(pattern, "rcar_lvds", "CONFIG_DRM_RCAR_LVDS")
    caveats = (NOT_TESTED,)

    def output_number(self, tree: Tree, connector: Connector) -> int:
        return ports.encoders_like(tree, connector.output).index(connector.output)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 2:
            # The second link is another encoder, which the device tree would have to describe.
            raise cannot_change_links()
        first_link = graph.remote_endpoints(edits.tree, connector.panel)[0]
        graph.rewire(edits, connector.panel, [first_link])

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        """Feed the encoder's PLL from the board's crystal, if the device tree gives it no input."""
        tree, encoder = edits.tree, connector.output
        has_pll = tree.string(encoder, "compatible") in ENCODERS_WITH_A_PLL
        has_input = not PLL_INPUTS.isdisjoint(tree.strings(encoder, "clock-names"))
        clocks = edits.references(encoder, "clocks", "#clock-cells")
        if not has_pll or has_input or not clocks or CRYSTAL not in tree.nodes:
            return []
        edits.set(encoder, "clocks", [*clocks[0], Ref(CRYSTAL)])
        edits.set(encoder, "clock-names", ["fck", "extal"])
        return [f"The PLL of {encoder} now runs from the board's crystal, {CRYSTAL}."]
