# SPDX-License-Identifier: GPL-2.0-only
"""The LVDS transmitter of ST's STM32MP2."""

from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..panel.mappings import DataMapping
from .base import NOT_TESTED, TwoPortHost
from .drivers import Driver


class Stm32Lvds(TwoPortHost):
    pattern = r"st,stm32\S+-lvds"
    is_soc_encoder = True
    mappings = (DataMapping.JEIDA_24, DataMapping.VESA_24)
    output_ports = (1, 2)
    panel_ports = (1,)
    driver = Driver(pattern, "lvds", "CONFIG_DRM_STM_LVDS")
    can_swap_links = True
    starts_signal_before_vcc = True
    caveats = (NOT_TESTED,)

    def set_links(self, edits: Edits, connector: Connector, links: int) -> None:
        super().set_links(edits, connector, links)
        if links == 1:
            # The binding describes single-link without a second output port.
            edits.remove_node(f"{connector.output}/ports/port@2")
