# SPDX-License-Identifier: GPL-2.0-only
"""What is asked of the device that sends the panel its LVDS. The defaults suit an unknown one."""

from __future__ import annotations

from typing import NamedTuple

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import MAPPINGS
from ..panel.timing import Timing

SIGNAL_FIRST = ("This host starts its signal before Vcc and ends it after, which the panel's "
                "datasheet forbids (t2 and t3). No panel driver can prevent that.")
ONLY_READ = "This host's driver was read, not run."


class Signal(NamedTuple):
    """With no clock, the driver chooses one at boot."""
    links: int
    mapping: str
    clock_hz: int
    timing: Timing | None = None


class Host:
    # Searched for in the output's compatibles, with its path behind them.
    pattern = ""
    is_lvds = True
    max_links = 2
    link_max_hz = 327_675_000
    mappings: tuple[str, ...] = MAPPINGS
    more_compatibles: tuple[str, ...] = ()
    takes_size = True
    can_swap_links = False
    mapping_is_wired = False
    # Nothing is known of its driver.
    is_unknown = False
    # Its clock is fitted to the panel here, so the driver is to choose no other.
    is_tuned = False
    # Properties, of the devices up to the controller, that are set here or known to be harmless.
    understood: tuple[str, ...] = ()
    # The tree has no node for it.
    needs_serialiser = False
    # Outputs that --lvds can choose.
    channels = 0
    caveats: tuple[str, ...] = ()

    def fits(self, tree: Tree, connector: Connector) -> bool:
        """Tells hosts apart that the pattern cannot."""
        return True

    def max_clock_hz(self, links: int, lanes: int) -> int:
        return links * self.link_max_hz

    def check(self, tree: Tree, connector: Connector) -> None:
        """Refuses an output that takes no panel."""

    def clocks_hz(self, wanted_hz: int, links: int) -> list[int]:
        """Those to choose from, if they are known here. With no wish, the driver chooses."""
        return []

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        """Returns notes."""
        return []

    def channel(self, tree: Tree, connector: Connector) -> int:
        return 0

    def lanes_endpoint(self, tree: Tree, connector: Connector) -> str:
        """Where the number of DSI lanes is stated, if the host has any."""
        return ""

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 2 if len(graph.links(tree, connector.panel)) == 2 else 1

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        raise Refused("how to change that on this host is not known")

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        graph.swap_pixels(edits, connector.panel)

    def attach(self, edits: Edits, connector: Connector) -> None:
        """Joins a panel that has no port to its output, if the driver needs that."""

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        """Changes whatever in the host would outrank the panel. Returns notes."""
        return []


class TwoPortHost(Host):
    """It sends two links when both of its output ports lead to the panel."""

    output_ports = (0, 0)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        tree = edits.tree
        outputs = [graph.endpoint_of(edits, f"{connector.output}/ports", port)
                   for port in self.output_ports[:links]]
        for output in outputs:
            user = graph.owner(tree.follow(output, "remote-endpoint"))
            if user and user != connector.panel and tree.is_enabled(user):
                raise Refused(f"its other link serves {user}")
        graph.rewire(edits, connector.panel, outputs)
