# SPDX-License-Identifier: GPL-2.0-only
"""Kinds of host that many vendors make, and the classes for hosts that are not known."""

from __future__ import annotations

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from .base import Host
from .drivers import Driver


class Serialiser(Host):
    """A chip that turns parallel RGB into LVDS, and that has a node of its own."""

    pattern = r"lvds-encoder|thc63lvdm83d"
    max_links = 1
    mapping_is_wired = True
    panel_ports: tuple[int, ...] = (1,)
    driver: Driver | None = Driver(r"^lvds-encoder$|thc63lvdm83d", "lvds-codec",
                                   "CONFIG_DRM_LVDS_CODEC")
    caveats: tuple[str, ...] = (
        "The serialiser's wiring decides the mapping. No setting can change it.",)


class ParallelOutput(Serialiser):
    """A parallel RGB output. An LVDS panel on it has a serialiser without a node."""

    pattern = r"parallel|lcdif|ltdc|fimd|lcdc|dpi|dcu|tcon|pl11|renesas,du-|rockchip,|/rgb$"
    is_lvds = False
    has_hidden_serialiser = True
    panel_ports = ()
    driver: Driver | None = None


class OtherLvds(Host):
    """An output whose name shows that it sends LVDS, but that has no class of its own."""

    pattern = r"(?i)lvds|ldb|oldi|sn65dsi85|tc358774|it612[12]"
    doctor_condition = "not-rockchip"
    driver_is_unknown = True

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        # A Rockchip LVDS encoder that no other class has matched is set to send parallel RGB.
        return "rockchip," not in tree.compatibles(connector.output)


class UnknownOutput(Host):
    """Any other output. Only the panel's node can show that it sends LVDS."""

    pattern = r"^"
    is_lvds = False
    driver_is_unknown = True
