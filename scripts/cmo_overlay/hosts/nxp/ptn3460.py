# SPDX-License-Identifier: GPL-2.0-only
"""NXP's bridge from eDP to LVDS."""

from __future__ import annotations

from ... import Refused
from ...devicetree.edits import Edits
from ...devicetree.graph import Connector
from ..base import Host, Signal
from ..drivers import Driver

# The bridge has seven EDIDs built in, and its edid-emulation property selects one by number.
SIZE_BY_EDID = {
    0: "1024x768",
    1: "1920x1080",
    2: "1920x1080",
    3: "1600x900",
    4: "1920x1080",
    5: "1366x768",
    6: "1600x900",
}


class Ptn3460(Host):
    """This bridge always sends the mode of one of its own EDIDs, and never the panel's."""

    pattern = r"nxp,ptn3460"
    driver_is_unknown = True
    panel_ports = (0,)
    driver = Driver(pattern, "nxp-ptn3460", "CONFIG_DRM_NXP_PTN3460")
    required_gpios = ("powerdown", "reset")

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        bridge = connector.output
        if signal.timing is None:
            raise Refused(f"{bridge} sends the mode that its edid-emulation selects, and the "
                          "panel's size is not known before it boots.\n"
                          "Describe the panel with --edid or --timing.")

        size = f"{signal.timing.h.active}x{signal.timing.v.active}"
        fitting = [number for number, edid_size in SIZE_BY_EDID.items() if edid_size == size]
        if not fitting:
            sizes = ", ".join(sorted(set(SIZE_BY_EDID.values())))
            raise Refused(f"the panel is {size}, but {bridge} can only send a mode that its "
                          f"edid-emulation selects.\nUse a panel of one of these sizes: {sizes}.")

        # The driver does not probe without the property, so a missing one does not count as 0.
        has_property = edits.tree.has(bridge, "edid-emulation")
        if not has_property or edits.tree.cell(bridge, "edid-emulation") not in fitting:
            edits.set(bridge, "edid-emulation", [fitting[0]])
        return [f"The edid-emulation of {bridge} selects {size}. The bridge takes the clock and "
                "the blanking from that EDID, and ignores those in the panel's node."]
