# SPDX-License-Identifier: GPL-2.0-only
"""The LDBs under mainline's fsl-ldb driver, which have a port for each output."""

from __future__ import annotations

from ...devicetree import graph
from ...devicetree.edits import Edits
from ...devicetree.graph import Connector
from ...devicetree.tree import Tree
from ..base import BITS_PER_LANE, Signal, TwoPortHost
from ..drivers import Driver
from . import clocks


class PortLdb(TwoPortHost):
    """The i.MX6SX's LDB, and the base of the later ones."""

    pattern = r"imx6sx-ldb"
    max_links = 1
    max_link_clock_hz = 80_000_000
    output_ports = (1, 2)
    panel_ports = output_ports
    driver = Driver(r"^fsl,imx(6sx|8mp|93)-ldb$", "fsl-ldb", "CONFIG_DRM_FSL_LDB")


class Imx8mpLdb(PortLdb):
    pattern = r"imx8mp-ldb"
    is_soc_encoder = True
    max_links = 2
    has_numbered_outputs = True
    clock_is_tuned = True
    understood_properties = (clocks.RATES,)
    caveats = ("DSI shares the video PLL with the panel. If you use both, check the panel's clock "
               "with cmo-doctor while both are on.",)

    # These clock numbers are from include/dt-bindings/clock/imx8mp-clock.h.
    VIDEO_PLL1 = 20
    MEDIA_LDB = 174
    MEDIA_DISP2_PIX = 313

    USUAL_PLL_HZ = 1_039_500_000
    # For a pixel clock that is a multiple of this, the PLL can make the serial clock exactly. If
    # it is one hertz off, the display controller retunes the PLL and leaves the LDB too slow.
    CLOCK_STEP_HZ = 25_000

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        if wanted_hz is None:
            return []
        return [round(wanted_hz / self.CLOCK_STEP_HZ) * self.CLOCK_STEP_HZ]

    def output_number(self, tree: Tree, connector: Connector) -> int:
        for endpoint in graph.remote_endpoints(tree, connector.panel):
            if "/port@2/" not in endpoint:
                return 0
        return 1

    def output_numbers(self, tree: Tree, output: str) -> tuple[int, ...]:
        return (0, 1)

    def connect(self, edits: Edits, connector: Connector, output_number: int, links: int) -> None:
        endpoints = [graph.ensure_endpoint(edits, f"{connector.output}/ports", port)
                     for port in self.output_ports[output_number:][:links]]
        graph.rewire(edits, connector.panel, endpoints)

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        if self.output_number(tree, connector) == 0:
            return []
        return ["A panel on LVDS1 alone needs a newer kernel than Linux 6.1, whose fsl-ldb driver "
                "only looks for it on port@1. The driver of 6.12 finds it."]

    def _pll_hz(self, clock_hz: int | None) -> int:
        """Return the highest multiple of the serial clock up to the PLL's usual rate."""
        if clock_hz is None:
            return self.USUAL_PLL_HZ
        serial_hz = BITS_PER_LANE * clock_hz
        multiple = max(self.USUAL_PLL_HZ // serial_hz, 1)
        return multiple * serial_hz

    def _disconnect_other_panels(self, edits: Edits, connector: Connector) -> list[str]:
        """Leave the LDB connected to the new panel only. Return notes for the report.

        The driver sends dual-link whenever both outputs are connected, even to different panels.
        """
        notes = []
        for endpoint, remote in graph.connections(edits.tree, connector.output).items():
            is_input = "/port@0/" in endpoint
            other = graph.owner(remote)
            if is_input or other == connector.panel:
                continue
            edits.remove(endpoint, "remote-endpoint")
            edits.remove(remote, "remote-endpoint")
            edits.disable(other)
            notes.append(f"{other} is turned off, because this LDB can only drive one panel.")
        return notes

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        notes = self._disconnect_other_panels(edits, connector)
        # The drivers set these two clocks for each mode.
        divided_rates = {self.MEDIA_LDB: clocks.LEAVE_ALONE,
                         self.MEDIA_DISP2_PIX: clocks.LEAVE_ALONE}
        notes.append(clocks.set_video_pll(edits, connector.output, self.VIDEO_PLL1,
                                          self._pll_hz(signal.clock_hz), divided_rates))
        return notes
