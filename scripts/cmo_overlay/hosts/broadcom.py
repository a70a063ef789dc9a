# SPDX-License-Identifier: GPL-2.0-only
"""The parallel (DPI) and the serial (DSI) display outputs of the Raspberry Pi's Broadcom SoCs."""

from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..panel.mappings import DataMapping
from ..panel.timing import Timing
from .drivers import VC4
from .generic import ParallelOutput
from .pads import Pads
from .sources import DSI_BITS_PER_PIXEL

# A Pi 4 divides this clock by a whole number to get the bit rate of a DSI lane.
PI4_DSI_PLL_KHZ = 3_000_000
# DPI with 6 bits per colour has a clock, three control signals and 18 data bits.
DPI_PINS = range(22)
# This is a value of brcm,function, from include/dt-bindings/pinctrl/bcm2835.h.
ALT2 = 6


def pixels_added_by_pi4_dsi(timing: Timing, lanes: int) -> int:
    """Return how much longer a Pi 4 makes the horizontal front porch.

    vc4_dsi_bridge_mode_fixup() rounds the clock up to one that it can make, and lengthens the line
    so that the refresh rate stays the same.
    """
    asked_khz = timing.clock_hz // 1000
    bits_per_lane = max(DSI_BITS_PER_PIXEL // lanes, 1)
    divider = max(PI4_DSI_PLL_KHZ // (asked_khz * bits_per_lane), 1)
    sent_khz = PI4_DSI_PLL_KHZ // divider // bits_per_lane
    return sent_khz * timing.h.total // asked_khz - timing.h.total


class RaspberryPiDpi(ParallelOutput):
    pattern = r"brcm,bcm\d+-dpi"
    max_link_clock_hz = 154_000_000
    mappings = (DataMapping.JEIDA_18,)
    driver = VC4
    caveats = ()

    def pads(self, tree: Tree, connector: Connector, links: int) -> Pads:
        # The device tree of every Pi gives some of these pins to I2C and to the serial console.
        return Pads(tuple(f"GPIO{number}" for number in DPI_PINS), "gpio", "cmo-dpi-pins",
                    {"brcm,pins": DPI_PINS}, {"brcm,function": [ALT2]},
                    taken_from=r"brcm,bcm2835-(i2c|aux-uart)|arm,pl011")

    def attach(self, edits: Edits, connector: Connector) -> None:
        endpoint = f"{connector.output}/port/endpoint"
        edits.add_node(endpoint)
        graph.rewire(edits, connector.panel, [endpoint])
