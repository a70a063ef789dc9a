# SPDX-License-Identifier: GPL-2.0-only
"""The LDBs that have an lvds-channel node for each output.

Those are the i.MX53's and the i.MX6's in mainline, and every SoC's in NXP's own kernel. A channel
may have a mapping and a timing of its own, which override the panel's.
"""

from __future__ import annotations

from ... import Refused
from ...devicetree import graph
from ...devicetree.edits import Edits
from ...devicetree.fdt import parent
from ...devicetree.graph import Connector
from ...devicetree.tree import Tree
from ...panel.timing import AxisLimits, Timing
from ..base import NOT_TESTED, Host, Signal
from ..drivers import Driver
from ..link_settings import HostFlag
from ..pads import Pads
from . import clocks

DUAL_CHANNEL = "fsl,dual-channel"
MAPPING_PROPERTIES = ("fsl,data-mapping", "fsl,data-width")

# On the i.MX53, each pair of an output has one mux register, and no register for other settings.
# These are from imx53-pinfunc.h.
IMX53_PADS = {
    "LVDS0_TX0": 0x210, "LVDS0_TX1": 0x20c, "LVDS0_TX2": 0x208, "LVDS0_CLK": 0x204,
    "LVDS0_TX3": 0x200,
    "LVDS1_TX0": 0x1fc, "LVDS1_TX1": 0x1f8, "LVDS1_TX2": 0x1f0, "LVDS1_CLK": 0x1f4,
    "LVDS1_TX3": 0x1ec,
}
IMX53_LVDS_FUNCTION = 1
NO_PAD_SETTINGS = 0x80000000


def second_channel(connector: Connector) -> str:
    """Return the node of LVDS1, which carries the second link of a dual-link panel."""
    return f"{parent(connector.output)}/lvds-channel@1"


class ChannelLdb(Host):
    """An LDB in NXP's own kernel. Its driver takes the mapping from the channel's node."""

    pattern = r"ldb.*/lvds-channel@[01]$"
    has_numbered_outputs = True
    link_setting = HostFlag(DUAL_CHANNEL)
    understood_properties: tuple[str, ...] = (DUAL_CHANNEL,)
    # This is the number of the channel's port that leads to the panel.
    output_port = 1

    def check_takes_a_panel(self, tree: Tree, connector: Connector) -> None:
        if tree.has(connector.output, "crtc"):
            raise Refused(
                f"{connector.output} has a crtc property, so it belongs to NXP's frame buffer "
                "driver, which cannot use a DRM panel.\n"
                "Use a kernel with mainline's imx-ldb driver, such as Debian's or Armbian's, and "
                "that kernel's DTB. To keep this kernel, write the panel's timing into that "
                "node's display-timings; the panel then gets no power sequence.")

    def own_node(self, connector: Connector) -> str:
        return parent(connector.output)

    def output_number(self, tree: Tree, connector: Connector) -> int:
        return 1 if connector.output.endswith("@1") else 0

    def advice_for_dual_link(self, tree: Tree, panel: str) -> str:
        """Return what to do about a dual-link panel whose connector is on LVDS1."""
        return "Use a DTB in which the connector is on LVDS0."

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        tree = edits.tree
        second = second_channel(connector)
        if links == 2 and self.output_number(tree, connector) == 1:
            raise Refused("dual-link must start on LVDS0, while this connector is on LVDS1.\n"
                          + self.advice_for_dual_link(tree, connector.panel))
        if links == 2 and second in tree.nodes and tree.is_enabled(second):
            raise Refused(f"{second}, which would carry the second link, is in use.\n"
                          "Use a DTB in which that node is disabled.")
        edits.set_flag(self.own_node(connector), DUAL_CHANNEL, links == 2)

    def attach(self, edits: Edits, connector: Connector) -> None:
        has_ports = any("/port@" in path for path in edits.tree.under(connector.output))
        # The node of a skeleton has nothing in it.
        if not has_ports and edits.tree.has(self.own_node(connector), "compatible"):
            raise Refused(f"{connector.output} has no ports, so its driver cannot use a DRM "
                          "panel.\nUse a kernel with mainline's driver, and that kernel's DTB.")
        endpoint = graph.ensure_endpoint(edits, connector.output, self.output_port)
        graph.rewire(edits, connector.panel, [endpoint])

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        values = signal.mapping.as_properties()
        for name in MAPPING_PROPERTIES:
            edits.set(connector.output, name, values[name])
        return [f"The LDB's own mapping is set to {signal.mapping}."]


class NxpImx8mpLdb(ChannelLdb):
    """The i.MX8MP's LDB in NXP's own kernel, which has one fixed clock for each link."""

    pattern = r"imx8mp-ldb.*/lvds-channel@[01]$"
    is_soc_encoder = True
    caveats = ("This device tree is for NXP's own kernel. Its driver was checked against its "
               "source, but not tested.",)
    LINK_CLOCK_HZ = 74_250_000

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        if links == 2:
            return [self.LINK_CLOCK_HZ, 2 * self.LINK_CLOCK_HZ]
        return [self.LINK_CLOCK_HZ]


class IpuLdb(ChannelLdb):
    """The LDB under mainline's imx-ldb driver, which asks the panel if the channel is silent."""

    is_soc_encoder = True
    max_link_clock_hz = 85_000_000
    driver = Driver(r"^fsl,imx(53|6q)-ldb$", "imx-ldb", "CONFIG_DRM_IMX_LDB")
    # The display controller rounds the width of a mode up to a multiple of this.
    WIDTH_ALIGNMENT = 8

    def _padding(self, timing: Timing) -> int:
        return -timing.h.active % self.WIDTH_ALIGNMENT

    def blanking_limits(self, timing: Timing, links: int) -> tuple[AxisLimits, AxisLimits]:
        return AxisLimits(min_front=self._padding(timing)), AxisLimits()

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        padding = self._padding(timing)
        if padding == 0:
            return []
        if padding > timing.h.front:
            raise Refused(f"this display controller rounds the width up by {padding} pixels, "
                          f"which it takes from the front porch, but that porch is "
                          f"{timing.h.front}.\nUse a --timing with a longer front porch.")
        return [f"This display controller sends {timing.h.active + padding} pixels per line. It "
                "takes the extra ones from the front porch, and says so in the kernel log."]

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        channel = connector.output
        values = signal.mapping.as_properties()
        removed = []
        for name in MAPPING_PROPERTIES:
            if edits.tree.has(channel, name):
                edits.remove_unused(channel, name, overlay_value=values[name])
                removed.append(name)
        if f"{channel}/display-timings" in edits.tree.nodes:
            edits.remove_unused_node(f"{channel}/display-timings")
            removed.append("display-timings")
        if not removed:
            return []
        return [f"The panel's settings replace the LDB's own {', '.join(removed)}."]


class Imx53Ldb(IpuLdb):
    pattern = r"imx53-ldb.*/lvds-channel@[01]$"
    output_port = 2
    panel_ports = (output_port,)
    caveats = (NOT_TESTED,)

    def pads(self, tree: Tree, connector: Connector, links: int) -> Pads:
        prefix = "LVDS" if links == 2 else f"LVDS{self.output_number(tree, connector)}"
        names = tuple(name for name in IMX53_PADS if name.startswith(prefix))
        cells = []
        for name in names:
            cells += [IMX53_PADS[name], 0, 0, IMX53_LVDS_FUNCTION, 0, NO_PAD_SETTINGS]
        return Pads(names, "iomuxc", "cmolvdsgrp", {"fsl,pins": cells}, function_properties={})


class Imx6Ldb(IpuLdb):
    pattern = r"imx6(q|dl)-ldb.*/lvds-channel@[01]$"
    output_port = 4
    panel_ports = (output_port,)
    caveats = ("HDMI changes the PLL that the panel uses. If you use both, check the "
               "panel's clock with cmo-doctor while a monitor is plugged in.",)

    # These clock numbers are from include/dt-bindings/clock/imx6qdl-clock.h.
    LDB_DI0_SEL = 33
    LDB_DI1_SEL = 34
    PLL5_VIDEO_DIV = 195
    # This is the clock that selects the source of LVDS0, and that of LVDS1.
    SOURCE_SELECTORS = (LDB_DI0_SEL, LDB_DI1_SEL)

    def advice_for_dual_link(self, tree: Tree, panel: str) -> str:
        """Return the options that add a connector on LVDS0 with the old one's wiring."""
        backlight = tree.follow(panel, "backlight")
        supply = tree.follow(panel, "power-supply")
        options = ["--lvds 0", f"--backlight {backlight or 'none'}"]
        if supply:
            options.append(f"--rail {supply}")
        if tree.has(panel, "enable-gpios"):
            options.append("--power-gpio PIN")
        elif not supply:
            options.append("--power-gpio none")
        return f"If your cable goes to both outputs, add these options: {' '.join(options)}"

    def connect(self, edits: Edits, connector: Connector, output_number: int, links: int) -> None:
        # Unlike set_links(), this takes LVDS1 from another panel. adapt() turns that panel off.
        self.attach(edits, connector)
        if links == 2:
            edits.set_flag(self.own_node(connector), DUAL_CHANNEL, True)

    def _free_second_channel(self, edits: Edits, connector: Connector) -> list[str]:
        """Disable a panel on LVDS1, which the second link needs. Return notes for the report."""
        channel = second_channel(connector)
        other_panel = graph.remote_owner(edits.tree, f"{channel}/port@{self.output_port}/endpoint")
        if other_panel is None or not edits.tree.is_enabled(channel):
            return []
        edits.disable(channel)
        edits.disable(other_panel)
        return [f"{other_panel} is turned off, because the second link needs LVDS1."]

    def _use_video_pll(self, edits: Edits, connector: Connector, outputs: list[int]) -> list[str]:
        """Clock these outputs from the video PLL. Return notes for the report."""
        controller = clocks.find_clock_controller(edits.tree, self.own_node(connector))
        selectors = [self.SOURCE_SELECTORS[output] for output in outputs]
        notes = []
        for selector in clocks.set_parents(edits, controller, selectors, self.PLL5_VIDEO_DIV):
            output = self.SOURCE_SELECTORS.index(selector)
            notes.append(f"The clock of LVDS{output} now comes from the video PLL, which is the "
                         "only source that can be tuned to the panel's clock.")
        return notes

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        notes = super().adapt(edits, connector, signal)
        if signal.links == 2:
            notes += self._free_second_channel(edits, connector)
            # Each clock is put in front of the list, so this order leaves LVDS0 first.
            outputs = [1, 0]
        else:
            outputs = [self.output_number(edits.tree, connector)]
        return notes + self._use_video_pll(edits, connector, outputs)
