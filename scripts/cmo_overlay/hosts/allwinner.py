# SPDX-License-Identifier: GPL-2.0-only
"""Allwinner's timing controller (TCON)."""

from __future__ import annotations

import math

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from .base import BITS_PER_LANE, MAY_STAY_DARK, NOT_TESTED, Host, will_not_probe
from .drivers import Driver
from .pads import Pads

HZ_PER_KHZ = 1000
# One link has a clock pair and four data pairs.
PADS_PER_LINK = 10

# These lists are from sun4i_tcon.c, and are the same in Linux 6.1, 6.12 and 7.3. The TCONs in the
# first two have supports_lvds, and those in the first also need the clock lvds-alt.
TCONS_WITH_LVDS_ALT = ("allwinner,sun8i-a23-tcon", "allwinner,sun8i-a33-tcon")
TCONS_WITH_LVDS = (*TCONS_WITH_LVDS_ALT, "allwinner,sun7i-a20-tcon0",
                   "allwinner,sun8i-a83t-tcon-lcd")
TCONS_WITHOUT_LVDS = (
    "allwinner,sun4i-a10-tcon",
    "allwinner,sun5i-a13-tcon",
    "allwinner,sun6i-a31-tcon",
    "allwinner,sun6i-a31s-tcon",
    "allwinner,sun7i-a20-tcon",
    "allwinner,sun7i-a20-tcon1",
    "allwinner,sun8i-a83t-tcon-tv",
    "allwinner,sun8i-r40-tcon-tv",
    "allwinner,sun8i-v3s-tcon",
    "allwinner,sun9i-a80-tcon-lcd",
    "allwinner,sun9i-a80-tcon-tv",
    "allwinner,sun20i-d1-tcon-lcd",
    "allwinner,sun20i-d1-tcon-tv",
)


def matched_compatible(tree: Tree, tcon: str) -> str | None:
    """Return the compatible that mainline's driver goes by, which is the first that it knows."""
    for compatible in tree.strings(tcon, "compatible"):
        if compatible in TCONS_WITH_LVDS + TCONS_WITHOUT_LVDS:
            return compatible
    return None


class AllwinnerTcon(Host):
    pattern = r"allwinner,\S*tcon"
    doctor_condition = "panel-is-panel-lvds"
    max_links = 1
    # The fastest serial clock is twice the video PLL's 381 MHz.
    max_link_clock_hz = 108_000_000
    mappings = (DataMapping.JEIDA_18, DataMapping.VESA_24)
    starts_signal_before_vcc = True
    # The TCON sends parallel RGB unless the panel has this compatible.
    extra_panel_compatibles = ("panel-lvds",)
    # With that compatible and a size, the kernel's panel-lvds driver could bind to the panel.
    panel_may_have_size = False
    panel_ports = (1,)
    driver = Driver(r"^allwinner,\S*-tcon", "sun4i-tcon", "CONFIG_DRM_SUN4I")
    # The pads of LVDS0 are in port D, and start at this number. None means that it is not known.
    first_pad: int | None = None

    @classmethod
    def fits(cls, tree: Tree, connector: Connector) -> bool:
        return "panel-lvds" in tree.strings(connector.panel, "compatible")

    @classmethod
    def takes_new_connector(cls, tree: Tree, output: str) -> bool:
        return cls.is_soc_encoder and matched_compatible(tree, output) in TCONS_WITH_LVDS

    def pads(self, tree: Tree, connector: Connector, links: int) -> Pads | None:
        if self.first_pad is None:
            return None
        names = tuple(f"PD{self.first_pad + offset}" for offset in range(PADS_PER_LINK))
        return Pads(names, "pio", "cmo-lvds-pins", {"pins": names}, {"function": ["lvds0"]})

    def attach(self, edits: Edits, connector: Connector) -> None:
        # The port's other endpoints lead to HDMI and DSI, so they are all numbered.
        port = f"{connector.output}/ports/port@1"
        if not graph.endpoints_numbered(edits.tree, port, 0):
            edits.update(port, {"#address-cells": [1], "#size-cells": [0]})
        super().attach(edits, connector)
        endpoint, = graph.remote_endpoints(edits.tree, connector.panel)
        edits.set(endpoint, "allwinner,tcon-channel", [0])

    def check_probes(self, tree: Tree, connector: Connector) -> list[str]:
        tcon = connector.output
        if not tree.has(tcon, "compatible"):
            # With --board and no DTB, the node is only a placeholder.
            return []
        compatible = matched_compatible(tree, tcon)
        if compatible is None:
            return [f"{MAY_STAY_DARK} the sun4i-tcon driver of Linux 6.1 to 7.3 does not know "
                    f"{tcon} ({self.name}). The panel needs a kernel that can send LVDS from this "
                    "TCON."]
        if compatible in TCONS_WITHOUT_LVDS:
            raise Refused(
                f"{tcon} is an {compatible}, for which mainline's sun4i-tcon driver has no LVDS "
                "support (supports_lvds). It would fail to bind, and so would the whole display "
                "engine.\nUse a TCON that has it: the first one of an A20, A23, A33, A64 or "
                "A83T, with a DTB from a current kernel.")

        warnings = []
        if "lvds" not in tree.strings(tcon, "reset-names"):
            warnings.append(will_not_probe(tcon, 'has no "lvds" in its reset-names'))
        has_lvds_alt = "lvds-alt" in tree.strings(tcon, "clock-names")
        if compatible in TCONS_WITH_LVDS_ALT and not has_lvds_alt:
            warnings.append(will_not_probe(tcon, 'has no "lvds-alt" in its clock-names'))
        return warnings


class A33Tcon(AllwinnerTcon):
    """The first TCON of the A23, the A33 and the A83T."""

    pattern = r"allwinner,sun8i-(a[23]3-tcon|a83t-tcon-lcd)"
    is_soc_encoder = True
    first_pad = 18
    rivals = r"allwinner,\S*-mipi-dsi"
    caveats: tuple[str, ...] = (NOT_TESTED,)


class A64Tcon(A33Tcon):
    pattern = r"allwinner,sun50i-a64-tcon-lcd"
    first_pad = 12
    caveats = (NOT_TESTED,
               "In Linux 6.12, this output's PLL cannot make a pixel clock below 71.4 MHz. Check "
               "that the panel accepts that, and measure the clock with cmo-doctor.")


class A20Tcon(AllwinnerTcon):
    pattern = r"allwinner,sun7i-a20-tcon"
    is_soc_encoder = True
    first_pad = 0
    clock_is_tuned = True
    SERIAL_CLOCK_STEP_HZ = 6_000_000

    def clock_steps_hz(self, wanted_hz: int | None, links: int) -> list[int]:
        """Return the step below the wanted clock and the one above it."""
        if wanted_hz is None:
            return []
        step_below = wanted_hz * BITS_PER_LANE // self.SERIAL_CLOCK_STEP_HZ
        return [self._pixel_clock_hz(step_below), self._pixel_clock_hz(step_below + 1)]

    def _pixel_clock_hz(self, step: int) -> int:
        exact_hz = step * self.SERIAL_CLOCK_STEP_HZ / BITS_PER_LANE
        # A mode's clock is in whole kHz. The TCON's driver rounds down to a step, so this must
        # round up.
        return math.ceil(exact_hz / HZ_PER_KHZ) * HZ_PER_KHZ
