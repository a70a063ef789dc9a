# SPDX-License-Identifier: GPL-2.0-only
"""Rockchip's outputs, under the mainline driver and under that of Rockchip's own kernel."""

from __future__ import annotations

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import ports, rockchip_logo
from .base import NOT_TESTED, Host, Signal, cannot_change_links, check_second_link_is_free
from .drivers import Driver
from .generic import ParallelOutput
from .link_settings import HostFlag, HostString

VENDOR_KERNEL = ("This device tree is for Rockchip's own kernel. Its driver was checked against "
                 "its source, but not tested.")
# Both kernels have this option. It adds the encoder to the display controller's module.
LVDS_DRIVER = Driver(r"^rockchip,\w+-lvds$", "rockchipdrm", "CONFIG_ROCKCHIP_LVDS",
                     is_whole_module=False)


def is_in_the_soc(tree: Tree, encoder: str) -> bool:
    """Return whether an LVDS encoder is an SoC's, and not part of a bridge such as the RK618."""
    return tree.compatibles(encoder).startswith(("rockchip,px30-", "rockchip,rk3"))


def is_for_vendor_kernel(tree: Tree, encoder: str) -> bool:
    """Return whether an LVDS encoder is described for Rockchip's own kernel.

    cmo-doctor has the same test, in is_for_rockchip_vendor_kernel().
    """
    if tree.has(encoder, "rockchip,output"):
        return False
    if rockchip_logo.find_routes(tree) or tree.has(encoder, VendorLvds.DUAL_CHANNEL):
        return True
    # Mainline's driver does not probe without this property, and Rockchip's has no use for it.
    return not tree.has(encoder, "rockchip,grf")


class Rk3288Lvds(Host):
    """The RK3288's LVDS encoder under the mainline driver."""

    pattern = r"rockchip,rk3288-lvds"
    doctor_condition = "rockchip-output-is-lvds"
    is_soc_encoder = True
    max_link_clock_hz = 154_000_000
    link_setting = HostString("rockchip,output", "duallvds")
    panel_ports = (1,)
    needs_first_endpoint = False
    driver = LVDS_DRIVER
    caveats = (NOT_TESTED,
               "By its source, the driver of Linux 7.3 loses its pointer to the panel, and then "
               "offers no mode for any panel. Those of 6.1 and 6.12 do not have that fault.")

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        return "lvds" in tree.string(connector.output, "rockchip,output")

    @classmethod
    def takes_new_connector(cls, tree: Tree, output: str) -> bool:
        return is_in_the_soc(tree, output)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        output = "duallvds" if links == 2 else "lvds"
        edits.set(connector.output, "rockchip,output", [output])

    def connect(self, edits: Edits, connector: Connector, output_number: int, links: int) -> None:
        self.attach(edits, connector)
        # Without this, the encoder sends parallel RGB.
        self.set_links(edits, connector, links)


class Px30Lvds(Rk3288Lvds):
    """The single-link encoder of the other SoCs under the mainline driver."""

    pattern = r"rockchip,\w+-lvds"
    max_links = 1


class Rk628Lvds(Host):
    """The RK628 bridge. It sends single-link unless it has a link type."""

    LINK_TYPE = "rockchip,link-type"
    ODD_FIRST = "dual-link-odd-even-pixels"
    EVEN_FIRST = "dual-link-even-odd-pixels"

    pattern = r"rockchip,rk628-lvds"
    can_swap_links = True
    link_setting = HostString(LINK_TYPE, "dual-link-")
    understood_properties = (LINK_TYPE,)
    caveats = (VENDOR_KERNEL,)

    def _is_swapped(self, tree: Tree, connector: Connector) -> bool:
        link_type = tree.string(connector.output, self.LINK_TYPE)
        return link_type.startswith(("dual-link-even", "dual-link-right"))

    def _set_pixel_order(self, edits: Edits, connector: Connector, is_swapped: bool) -> None:
        link_type = self.EVEN_FIRST if is_swapped else self.ODD_FIRST
        edits.set(connector.output, self.LINK_TYPE, [link_type])

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 2:
            self._set_pixel_order(edits, connector, is_swapped=False)
        else:
            edits.remove(connector.output, self.LINK_TYPE)

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        self._set_pixel_order(edits, connector, not self._is_swapped(edits.tree, connector))

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        if signal.links == 1:
            return []
        # The old panel may have taken the left and the right half instead of alternate pixels.
        self._set_pixel_order(edits, connector, self._is_swapped(edits.tree, connector))
        link_type = edits.tree.string(connector.output, self.LINK_TYPE)
        return [f"The {self.LINK_TYPE} of {connector.output} is {link_type}."]


class VendorLvds(Host):
    """An SoC's LVDS encoder under the driver of Rockchip's own kernel."""

    DUAL_CHANNEL = "dual-channel"
    DATA_SWAP = "rockchip,data-swap"

    pattern = r"rockchip,\w+-lvds"
    doctor_condition = "rockchip-vendor-kernel"
    is_soc_encoder = True
    panel_ports = (1,)
    needs_first_endpoint = False
    driver = LVDS_DRIVER
    can_swap_links = True
    link_setting = HostFlag(DUAL_CHANNEL)
    understood_properties = (DUAL_CHANNEL, DATA_SWAP)
    caveats = (VENDOR_KERNEL,)

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        has_vendor_panel = "simple-panel" in tree.compatibles(connector.panel)
        if has_vendor_panel and not tree.has(connector.output, "rockchip,output"):
            return True
        return is_for_vendor_kernel(tree, connector.output)

    @classmethod
    def takes_new_connector(cls, tree: Tree, output: str) -> bool:
        return is_in_the_soc(tree, output) and is_for_vendor_kernel(tree, output)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        # Only the RK3288 has both links in one encoder.
        has_both_links = "rk3288" in edits.tree.compatibles(connector.output)
        if links == 2 and not has_both_links:
            raise cannot_change_links()

        edits.set_flag(connector.output, self.DUAL_CHANNEL, links == 2)
        outputs = graph.remote_endpoints(edits.tree, connector.panel)
        if len(outputs) == 2:
            first, second = outputs
            edits.disable(graph.owner(second))
            graph.rewire(edits, connector.panel, [first])

    def swap_links(self, edits: Edits, connector: Connector) -> None:
        if len(graph.connections(edits.tree, connector.panel)) == 2:
            super().swap_links(edits, connector)
        else:
            was_swapped = edits.tree.has(connector.output, self.DATA_SWAP)
            edits.set_flag(connector.output, self.DATA_SWAP, not was_swapped)

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        if not is_for_vendor_kernel(edits.tree, connector.output):
            # Only the old panel's compatible pointed to Rockchip's kernel, and that is gone now.
            # That kernel ignores this property, and mainline's needs it.
            edits.set(connector.output, "rockchip,output", ["lvds"])
        return []


class Rk3568Lvds(VendorLvds):
    """The RK3566 has one of these encoders. The RK3568 has two, which dual-link uses together."""

    pattern = r"rockchip,rk3568-lvds"
    has_numbered_outputs = True

    def output_number(self, tree: Tree, connector: Connector) -> int:
        return ports.encoders_like(tree, connector.output).index(connector.output)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        if links == 1:
            super().set_links(edits, connector, links)
            return
        encoders = ports.encoders_like(edits.tree, connector.output)
        if len(encoders) != 2:
            raise Refused("dual-link needs two encoders.\nUse an RK3568, with a DTB that has both "
                          "of its encoders. An RK3566 has only one.")
        if connector.output != encoders[0]:
            raise Refused("dual-link has to start on LVDS0, but the panel is on LVDS1.\n"
                          "Use a DTB that has its panel on LVDS0, or has no panel.")
        outputs = [graph.ensure_endpoint(edits, f"{encoder}/ports", 1) for encoder in encoders]
        check_second_link_is_free(edits.tree, connector, outputs[1])
        edits.set_flag(connector.output, self.DUAL_CHANNEL, True)
        graph.rewire(edits, connector.panel, outputs)


class VendorRgb(ParallelOutput):
    """The parallel RGB output under the driver of Rockchip's own kernel."""

    pattern = r"rockchip,\w+-rgb"
    caveats = (VENDOR_KERNEL, *ParallelOutput.caveats)
