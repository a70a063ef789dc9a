# SPDX-License-Identifier: GPL-2.0-only
"""Find out which kind of host an output is."""

from __future__ import annotations

import re

from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from . import (allwinner, broadcom, generic, lontium, microchip, parade, renesas, rockchip, st, ti,
               ti_oldi, toshiba)
from .base import Host
from .nxp import channel_ldb, imx93, parallel, port_ldb, ptn3460

# An output with one of these compatibles sends something that an LVDS panel cannot take.
OTHER_INTERFACE = re.compile(r"""
      lvds-decoder | thc63lvd1024           # These turn LVDS back into parallel RGB.
    | (\b|_)(e?dp|dsi\w*|hdmi|mipi)\b       # The compatible names another interface.
    | sn65dsi86 | analogix, | ps8640 | tc358767 | tegra\d+-sor      # These send eDP.
    """, re.VERBOSE)

# The first class that fits is used, so a narrow pattern must come before a wider one.
HOSTS: tuple[type[Host], ...] = (
    channel_ldb.Imx6Ldb,
    channel_ldb.Imx53Ldb,
    channel_ldb.NxpImx8mpLdb,
    imx93.NxpImx93Ldb,
    channel_ldb.ChannelLdb,
    port_ldb.Imx8mpLdb,
    imx93.Imx93Ldb,
    port_ldb.PortLdb,
    ti.Sn65dsi83,
    ti.Sn65dsi84,
    allwinner.A20Tcon,
    allwinner.A64Tcon,
    allwinner.A33Tcon,
    allwinner.AllwinnerTcon,
    rockchip.Rk628Lvds,
    rockchip.Rk3568Lvds,
    rockchip.VendorLvds,
    rockchip.Rk3288Lvds,
    rockchip.Px30Lvds,
    renesas.RenesasLvds,
    st.Stm32Lvds,
    ti_oldi.Am62Oldi,
    toshiba.Tc358764,
    toshiba.Tc358775,
    lontium.Lt9211,
    parade.Ps8622,
    microchip.Sam9x7Lvds,
    ptn3460.Ptn3460,
    generic.Serialiser,
    generic.OtherLvds,
    broadcom.RaspberryPiDpi,
    rockchip.VendorRgb,
    parallel.ImxParallelOutput,
    generic.ParallelOutput,
    generic.UnknownOutput,
)


def find_host(tree: Tree, connector: Connector) -> Host | None:
    """Return the connector's host, or None if no LVDS panel can be connected to it."""
    device = tree.device_of(connector.output)
    compatibles = tree.compatibles(device)
    if OTHER_INTERFACE.search(compatibles):
        return None
    for kind in HOSTS:
        matches = re.search(kind.pattern, f"{compatibles} {connector.output}")
        if matches and kind.fits(tree, connector):
            return kind(tree.string(device, "compatible"))
    return None
