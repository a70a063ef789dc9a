# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS display bridges (LDB) of NXP's i.MX."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits, Ref, Value
from ..devicetree.fdt import parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import as_settings
from ..panel.timing import Timing, mhz
from .base import ONLY_READ, Host, Signal, TwoPortHost


def pin_clocks(edits: Edits, ldb: str, pll: int, wanted: dict[int, int]) -> str:
    """Sets each of these rates wherever the tree pins it, and the PLL's anyway. Returns a note."""
    tree, is_set = edits.tree, False
    ccm = Ref(tree.follow(ldb, "clocks"))
    if not ccm.path:
        raise Refused(f"{ldb} has no clocks")
    for path in list(filter(tree.is_enabled, tree.nodes)):
        rates = tree.cells(path, "assigned-clock-rates")
        clocks = tree.specifiers(path, "assigned-clocks", "#clock-cells")[:len(rates)]
        for at, clock in enumerate(clocks):
            if tree.by_phandle.get(clock[0]) == ccm.path and clock[-1] in wanted:
                rates[at] = wanted[clock[-1]]
                edits.set(path, "assigned-clock-rates", rates)
                is_set |= clock[-1] == pll
    if not is_set:
        own = edits.references(ldb, "assigned-clocks", "#clock-cells")
        rates = (tree.cells(ldb, "assigned-clock-rates") + [0] * len(own))[:len(own)]
        edits.update(ldb, {"assigned-clocks": [*sum(own, []), ccm, pll],
                           "assigned-clock-rates": [*rates, wanted[pll]]})
    return f"The video PLL is set to {mhz(wanted[pll])} MHz."


class ChannelLdb(Host):
    """An LDB with a node for each channel, which may have a mapping and a timing of its own."""

    pattern = r"ldb.*/lvds-channel@[01]$"
    channels = 2
    output_port = 1
    understood: tuple[str, ...] = ("fsl,dual-channel",)

    def check(self, tree: Tree, connector: Connector) -> None:
        if tree.has(connector.output, "crtc"):
            raise Refused(f"{connector.output} has crtc, so it belongs to NXP's frame buffer "
                          "driver, which takes no DRM panel. Use a kernel with mainline's imx-ldb, "
                          "as Debian's and Armbian's are, and its tree. Or stay, with no power "
                          "sequence, and write the panel's timing into that node's display-timings")

    def channel(self, tree: Tree, connector: Connector) -> int:
        return int(connector.output[-1])

    def wired_links(self, tree: Tree, connector: Connector) -> int:
        return 1 + tree.has(parent(connector.output), "fsl,dual-channel")

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        tree, ldb = edits.tree, parent(connector.output)
        if links == 2 and self.channel(tree, connector):
            raise Refused("two links have to start on LVDS0, and this panel is on LVDS1"
                          + self.way_to_both(tree, connector.panel))
        other = f"{ldb}/lvds-channel@1"
        if links == 2 and other in tree.nodes and tree.is_enabled(other):
            raise Refused(f"{other} is in use")
        edits.set_flag(ldb, "fsl,dual-channel", links == 2)

    def way_to_both(self, tree: Tree, panel: str) -> str:
        return ""

    def attach(self, edits: Edits, connector: Connector) -> None:
        if not any("/port@" in path for path in edits.tree.under(connector.output)):
            raise Refused(f"{connector.output} has no ports, so its driver takes no DRM panel")
        graph.rewire(edits, connector.panel,
                     [graph.endpoint_of(edits, connector.output, self.output_port)])

    def mapping_properties(self, signal: Signal) -> dict[str, Value]:
        return {name: value for name, value in as_settings(signal.mapping).items() if "fsl" in name}

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        edits.update(connector.output, self.mapping_properties(signal))
        return [f"The LDB's own mapping is set to {signal.mapping}."]


class NxpImx8mpLdb(ChannelLdb):
    pattern = r"imx8mp-ldb.*/lvds-channel@[01]$"
    caveats = ("This is a tree of NXP's own kernel, whose driver was read, not run.",)

    def clocks_hz(self, wanted_hz: int, links: int) -> list[int]:
        return [74_250_000, 148_500_000][:links]


class Imx93Clock(Host):
    """The pixel clock is the video PLL over a multiple of seven, and the PLL has a table."""

    max_links = 1
    link_max_hz = 80_000_000
    is_tuned = True
    understood: tuple[str, ...] = ("assigned-clock-rates",)
    caveats = (ONLY_READ,)
    VIDEO_PLL, MEDIA_LDB, MEDIA_DISP_PIX = 10, 79, 80
    # NXP's own first. Those that only later kernels have are left out.
    PLL_HZ = (498_000_000, 650_000_000, 594_000_000, 560_000_000, 484_000_000, 445_333_333,
              400_000_000, 393_216_000, 300_000_000)

    def plls(self, rates: tuple[int, ...] = PLL_HZ) -> dict[int, int]:
        return {pll // (7 * divider): pll for divider in (3, 2, 1) for pll in rates}

    def clocks_hz(self, wanted_hz: int, links: int) -> list[int]:
        return sorted(hz for hz in self.plls(self.PLL_HZ[:None if wanted_hz else 1])
                      if hz <= self.link_max_hz)

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        return [*super().adapt(edits, connector, signal), pin_clocks(
            edits, edits.tree.device_of(connector.output), self.VIDEO_PLL, {
                self.VIDEO_PLL: self.plls().get(signal.clock_hz, self.PLL_HZ[0]),
                self.MEDIA_LDB: 7 * signal.clock_hz, self.MEDIA_DISP_PIX: signal.clock_hz})]


class NxpImx93Ldb(Imx93Clock, ChannelLdb):
    pattern = r"imx93-ldb.*/lvds-channel@0$"


class Imx53Ldb(ChannelLdb):
    pattern = r"imx53-ldb.*/lvds-channel@[01]$"
    output_port = 2
    link_max_hz = 85_000_000

    def check_timing(self, timing: Timing, links: int) -> list[str]:
        padding = -timing.h.active % 8
        if padding > timing.h.front:
            raise Refused(f"this host takes {padding} pixels from the front porch to round the "
                          f"width up, and the porch is {timing.h.front}")
        return [f"This host sends {timing.h.active + padding} pixels a line, out of the front "
                "porch, and says so in the kernel's log."] if padding else []

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        gone = [name for name, value in self.mapping_properties(signal).items()
                if edits.drop(connector.output, name, instead=value)]
        if edits.drop_node(f"{connector.output}/display-timings"):
            gone.append("display-timings")
        return [f"The LDB's own {', '.join(gone)} gave way to the panel's."] if gone else []


class Imx6Ldb(Imx53Ldb):
    pattern = r"imx6(q|dl)-ldb.*/lvds-channel@[01]$"
    output_port = 4
    caveats = ("HDMI tunes the same PLL: with a monitor plugged in, run cmo-doctor again.",)
    LDB_DI0_SEL, PLL5_VIDEO_DIV = 33, 195

    def way_to_both(self, tree: Tree, panel: str) -> str:
        """As a new connector, with the old one's lamp and Vcc."""
        rail, has_pin = tree.follow(panel, "power-supply"), tree.has(panel, "enable-gpios")
        return (". With a cable to both outputs, give --lvds 0 --backlight "
                + (tree.follow(panel, "backlight") or "none") + f" --rail {rail}" * bool(rail)
                + (" --power-gpio PIN" if has_pin else " --power-gpio none" * (not rail)))

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        """Of the LDB clocks' parents, only the video PLL can be tuned."""
        notes = super().adapt(edits, connector, signal)
        ccm = Ref(edits.tree.follow(parent(connector.output), "clocks"))
        if not ccm.path:
            raise Refused(f"{parent(connector.output)} has no clocks")
        clocks = edits.references(ccm.path, "assigned-clocks", "#clock-cells")
        parents = edits.references(ccm.path, "assigned-clock-parents", "#clock-cells")
        rates = edits.tree.cells(ccm.path, "assigned-clock-rates")
        pll: list[int | Ref] = [ccm, self.PLL5_VIDEO_DIV]
        second = f"{parent(connector.output)}/lvds-channel@1"
        served = graph.links(edits.tree, second).get(f"{second}/port@4/endpoint", "")
        if signal.links == 2 and edits.tree.is_enabled(second) and served:
            for node in (second, graph.owner(served)):
                edits.set(node, "status", ["disabled"])
            notes.append(f"{graph.owner(served)} is turned off, as the second link takes LVDS1.")

        for channel in (1, 0) if signal.links == 2 else (self.channel(edits.tree, connector),):
            clock: list[int | Ref] = [ccm, self.LDB_DI0_SEL + channel]
            if clock not in clocks[:len(parents)]:
                # In front: the kernel stops reading at the first clock of another controller.
                clocks, parents, rates = [clock, *clocks], [[0], *parents], rates and [0, *rates]
            if parents[clocks.index(clock)] != pll:
                parents[clocks.index(clock)] = pll
                notes.append(f"LVDS{channel}'s clock is moved to the video PLL, the one source "
                             "that can make the panel's.")

        edits.set(ccm.path, "assigned-clocks", sum(clocks, []))
        edits.set(ccm.path, "assigned-clock-parents", sum(parents, []))
        if rates:
            edits.set(ccm.path, "assigned-clock-rates", rates)
        return notes


class PortLdb(TwoPortHost):
    """The LDB of the i.MX8MP, i.MX93 and i.MX6SX."""

    pattern = r"imx6sx-ldb"
    max_links = 1
    link_max_hz = 80_000_000
    output_ports = (1, 2)


class Imx93Ldb(Imx93Clock, PortLdb):
    pattern = r"imx93-ldb"


class Imx8mpLdb(PortLdb):
    pattern = r"imx8mp-ldb"
    max_links = 2
    channels = 2
    is_tuned = True
    understood = ("assigned-clock-rates",)
    caveats = ("The kernel needs CONFIG_DRM_FSL_LDB and CONFIG_DRM_IMX_LCDIF, which Debian's 6.12 "
               "lacks.", "DSI shares the video PLL: with both in use, run cmo-doctor again.")
    VIDEO_PLL1, MEDIA_LDB, MEDIA_DISP2_PIX = 20, 174, 313
    USUAL_PLL_HZ = 1_039_500_000
    # Seven times a multiple of this is a rate that the PLL makes exactly. With one that
    # is a hertz off, the display controller retunes the PLL and leaves the LDB too slow.
    CLOCK_STEP_HZ = 25_000

    def clocks_hz(self, wanted_hz: int, links: int) -> list[int]:
        return [round(wanted_hz / self.CLOCK_STEP_HZ) * self.CLOCK_STEP_HZ] * bool(wanted_hz)

    def pll_hz(self, clock_hz: int) -> int:
        serial_hz = 7 * clock_hz or self.USUAL_PLL_HZ
        return max(self.USUAL_PLL_HZ // serial_hz, 1) * serial_hz

    def channel(self, tree: Tree, connector: Connector) -> int:
        return int(all("/port@2/" in end for end in graph.links(tree, connector.panel).values()))

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        tree, ldb, notes = edits.tree, connector.output, []
        # It takes any two linked outputs for two links.
        for end, remote in graph.links(tree, ldb).items():
            if "/port@0/" not in end and (other := graph.owner(remote)) != connector.panel:
                edits.delete(end, "remote-endpoint")
                edits.delete(remote, "remote-endpoint")
                edits.set(other, "status", ["disabled"])
                notes.append(f"{other} is turned off: this LDB serves one panel.")

        # The two that are divided from the PLL are set again with each mode.
        return [*notes, pin_clocks(edits, ldb, self.VIDEO_PLL1, {
            self.VIDEO_PLL1: self.pll_hz(signal.clock_hz), self.MEDIA_LDB: 0,
            self.MEDIA_DISP2_PIX: 0})]
