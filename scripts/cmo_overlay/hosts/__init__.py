# SPDX-License-Identifier: GPL-2.0-only
"""What each LVDS output can do and needs, and which of them an output is."""

from __future__ import annotations

import re

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import nxp, others, rockchip
from .base import Host

NO_LVDS_PANEL = re.compile(r"lvds-decoder|thc63lvd1024|sn65dsi86|(\b|_)(e?dp|dsi\w*|hdmi|mipi)\b"
                           r"|analogix,|ps8640|tc358767|tegra\d+-sor")

# The first that fits.
HOSTS = (nxp.Imx6Ldb(), nxp.Imx53Ldb(), nxp.NxpImx8mpLdb(), nxp.NxpImx93Ldb(), nxp.ChannelLdb(),
         nxp.Imx8mpLdb(), nxp.Imx93Ldb(), nxp.PortLdb(), others.Sn65dsi83(), others.Sn65dsi84(),
         others.A20Tcon(), others.AllwinnerTcon(), rockchip.Rk628Lvds(), rockchip.VendorLvds(),
         rockchip.Rk3288Lvds(), rockchip.Px30Lvds(), others.RenesasLvds(), others.Stm32Lvds(),
         others.Tc358764(), others.Ps8622(), others.Sam9x7Lvds(), others.Ptn3460(),
         others.Serialiser(), others.OtherLvds(), others.RaspberryPiDpi(), rockchip.VendorRgb(),
         others.ImxParallelOutput(), others.ParallelOutput(), others.UnknownOutput())


def host_of(tree: Tree, connector: Connector) -> Host | None:
    """None if what the output sends is neither LVDS nor what a serialiser takes."""
    compatibles = tree.compatibles(tree.device_of(connector.output))
    if NO_LVDS_PANEL.search(compatibles):
        return None
    return next(host for host in HOSTS if host.fits(tree, connector)
                and re.search(host.pattern, f"{compatibles} {connector.output}"))
