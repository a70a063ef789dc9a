# SPDX-License-Identifier: GPL-2.0-only
"""The interface that every host has. Its defaults suit a host of which nothing is known."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from ..panel.timing import CLOCK_HZ, AxisLimits, Timing
from .drivers import Driver
from .link_settings import LinkSetting, PanelPorts
from .pads import Pads

# Each LVDS lane carries seven bits of a pixel, so the serial clock is seven times the pixel clock.
BITS_PER_LANE = 7

# This stands for the panel of an output that has none yet.
NO_PANEL = ""

# A note that starts with this is printed among the warnings.
MAY_STAY_DARK = "The screen may stay dark:"
NOT_TESTED = "This output's driver was checked against its source, but not tested."


@dataclass(frozen=True)
class Signal:
    """What the host is to send to the new panel."""

    links: int
    mapping: DataMapping
    # These two are None if the driver reads the panel's EEPROM at boot.
    clock_hz: int | None
    timing: Timing | None


def cannot_change_links() -> Refused:
    """Return the error of Host.set_links() for a change that cmo-overlay cannot make."""
    return Refused("cmo-overlay does not know how to change that for this output.\n"
                   "If the output can do it, make the change in an overlay, and add that with "
                   "--with. The manual's connectors.rst has an example for each direction.")


def check_second_link_is_free(tree: Tree, connector: Connector, endpoint: str) -> None:
    """Raise the error of Host.set_links() if the endpoint feeds another device that is enabled."""
    user = graph.remote_owner(tree, endpoint)
    if user and user != connector.panel and tree.is_enabled(user):
        raise Refused(f"its other link is in use by {user}.\n"
                      "Use a DTB in which that node is disabled.")


def will_not_probe(node: str, cause: str) -> str:
    """Return the warning for a node that mainline's driver rejects, but a vendor's may accept."""
    return (f"{MAY_STAY_DARK} {node} {cause}. Mainline's driver does not probe like that. Unless "
            "your kernel has another driver, correct the node in an overlay, and add that with "
            "--with.")


class Host:
    # How the host is recognised

    # This regular expression is searched for in "COMPATIBLES PATH": the compatibles of the
    # device, and the path of its output node.
    pattern = ""
    # A class that overrides fits() names the same test in cmo-doctor here.
    doctor_condition: str | None = None
    # The SoC's own device tree describes it completely, so a connector can be added to it.
    is_soc_encoder = False

    # What it can send

    # This is False for parallel RGB, and for an output of an unknown kind.
    is_lvds = True
    max_links = 2
    # The default leaves the driver's own limit as the only one.
    max_link_clock_hz = CLOCK_HZ[-1] // 2
    mappings: tuple[DataMapping, ...] = tuple(DataMapping)
    can_swap_links = False
    # An SoC may have two such outputs, which --lvds chooses from.
    has_numbered_outputs = False

    # How it behaves

    link_setting: LinkSetting = PanelPorts()
    # The mapping depends on how a serialiser is soldered, and not on any setting.
    mapping_is_wired = False
    # An LVDS panel on this output has a serialiser that the device tree does not describe.
    has_hidden_serialiser = False
    # cmo-overlay sets its clock up for one rate, so the driver must not choose another.
    clock_is_tuned = False
    # It starts the LVDS signal before it lets the panel's driver turn Vcc on.
    starts_signal_before_vcc = False
    # It is not known whether its driver obeys the mapping and the links in the panel's node.
    driver_is_unknown = False

    # What it needs

    # --install checks that each kernel has this. None means that the driver is not known.
    driver: Driver | None = None
    # A device whose compatibles match this is turned off, because it needs the host too. A device
    # that has the same PHY is always turned off, and need not be named here. The pattern has to
    # start with the vendor and a comma.
    rivals: str | None = None
    # These follow the panel's own compatible.
    extra_panel_compatibles: tuple[str, ...] = ()
    panel_may_have_size = True
    # These properties of the host and the devices before it are set by this class, or are known
    # to be harmless. The report does not warn about them.
    understood_properties: tuple[str, ...] = ()
    # Its driver looks for the panel on these ports of the output. Empty means that is not known.
    panel_ports: tuple[int, ...] = ()
    # Its driver only looks at endpoint 0 of such a port.
    needs_first_endpoint = True
    # Its driver does not probe without these GPIOs. "reset" stands for reset-gpios.
    required_gpios: tuple[str, ...] = ()

    # The report prints these sentences under "Note".
    caveats: tuple[str, ...] = ()

    def __init__(self, name: str) -> None:
        """The name is the host's compatible, or that of a board from --board."""
        self.name = name

    def __str__(self) -> str:
        return f"the LVDS output ({self.name})"

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        """Return whether this class applies, where the pattern alone cannot tell."""
        return True

    @classmethod
    def takes_new_connector(cls, tree: Tree, output: str) -> bool:
        """Return whether this class can add a connector to a node that matches its pattern."""
        return cls.is_soc_encoder

    def pads(self, tree: Tree, connector: Connector, links: int) -> Pads | None:
        """Return the pads that need a pin group, or None if the output has pads of its own."""
        return None

    def check_takes_a_panel(self, tree: Tree, connector: Connector) -> None:
        """Raise Refused if the output's driver cannot use a DRM panel at all."""

    def correct_node(self, edits: Edits, connector: Connector) -> list[str]:
        """Correct mistakes in the host's node that have only one solution. Return notes."""
        return []

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        """Raise Refused if mainline's driver rejects the host's node. Return warnings.

        This is for the rules that panel_ports and required_gpios cannot express.
        """
        return []

    def max_clock_hz(self, links: int, dsi_lanes: int | None) -> int:
        """Return the highest pixel clock, over all links."""
        return links * self.max_link_clock_hz

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        """Return the pixel clocks to choose from. An empty list means that no steps are known.

        wanted_hz is None if the panel's clock is only known at boot.
        """
        return []

    def blanking_limits(self, timing: Timing, links: int) -> tuple[AxisLimits, AxisLimits]:
        """Return the horizontal and the vertical limits of the porches and the sync pulse."""
        return AxisLimits(), AxisLimits()

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        """Raise Refused if the host cannot send this timing. Return notes for the report."""
        return []

    def own_node(self, connector: Connector) -> str:
        """Return the node that holds the host's settings."""
        return connector.output

    def output_number(self, tree: Tree, connector: Connector) -> int:
        """Return 0 if the connector is on LVDS0, and 1 if it is on LVDS1."""
        return 0

    def output_numbers(self, tree: Tree, output: str) -> tuple[int, ...]:
        """Return the numbers of the outputs that a node has. Most nodes have only one."""
        return (self.output_number(tree, Connector(NO_PANEL, output)),)

    def dsi_input(self, tree: Tree, connector: Connector) -> str | None:
        """Return the endpoint that states the number of DSI lanes, if the host is a DSI bridge."""
        return None

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        """Return the number of links that the device tree makes the host send."""
        if self.link_setting.is_dual_link(tree, self.own_node(connector), connector.panel):
            return 2
        # An unknown driver may have a setting of its own, so the panel's node is believed.
        if self.driver_is_unknown and tree.cell(connector.panel, "cmo,links") == 2:
            return 2
        return 1

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        """Change the number of links, or raise Refused.

        The error continues the sentence "the device tree sets the output to single-link, and".
        Its second line is the advice.
        """
        raise cannot_change_links()

    def check_second_link(self, tree: Tree, connector: Connector) -> None:
        """Raise Refused if a dual-link panel is connected in a way that the driver ignores."""

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        """Send the odd pixels on the other link. This is only called if can_swap_links is set."""
        graph.swap_pixels(edits, connector.panel)

    def attach(self, edits: Edits, connector: Connector) -> None:
        """Connect a panel that has no port to its output, if the host's driver needs that."""
        if self.panel_ports:
            port = self.panel_ports[0]
            endpoint = graph.ensure_endpoint(edits, f"{connector.output}/ports", port)
            graph.rewire(edits, connector.panel, [endpoint])

    def connect(self, edits: Edits, connector: Connector, output_number: int, links: int) -> None:
        """Connect a new panel node to the output. This may raise Refused as set_links() does."""
        self.attach(edits, connector)
        if links == 2:
            self.set_links(edits, connector, links)

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        """Change the host's settings that would override the panel. Return notes for the report."""
        return []


class TwoPortHost(Host):
    """A host that has an output port for each link, and uses those that lead to the panel."""

    # These are the port numbers of the first and the second link.
    output_ports: tuple[int, int]

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        outputs = []
        for port in self.output_ports[:links]:
            endpoint = graph.ensure_endpoint(edits, f"{connector.output}/ports", port)
            check_second_link_is_free(edits.tree, connector, endpoint)
            outputs.append(endpoint)
        graph.rewire(edits, connector.panel, outputs)
