# SPDX-License-Identifier: GPL-2.0-only
"""The parallel RGB output of the i.MX5 and i.MX6."""

from __future__ import annotations

from ...devicetree.edits import Edits
from ...devicetree.graph import Connector
from ..base import Signal
from ..drivers import Driver
from ..generic import ParallelOutput


class ImxParallelOutput(ParallelOutput):
    pattern = r"fsl,imx-parallel-display"
    driver = Driver(pattern, "parallel-display", "CONFIG_DRM_IMX_PARALLEL_DISPLAY")

    def adapt(self, edits: Edits, connector: Connector, signal: Signal) -> list[str]:
        # The driver only uses this timing when there is no panel.
        own_timing = f"{connector.output}/display-timings"
        if own_timing not in edits.tree.nodes:
            return []
        edits.remove_unused_node(own_timing)
        return ["The panel's timing replaces the output's own display-timings."]
