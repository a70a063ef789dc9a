# SPDX-License-Identifier: GPL-2.0-only
"""Why a connector cannot be added to an SoC whose device tree has no usable LVDS encoder."""

from __future__ import annotations

import re

from ..devicetree.tree import Tree

USE_A_CONVERTER = ("Connect the panel through an LVDS serialiser or a bridge, and describe that in "
                   "an overlay. The manual's connectors.rst has an example.")
DESCRIBE_THE_OUTPUT = "Describe the connector in an overlay, as the output's binding shows."

# Each key is searched for in the compatibles of the root node. The first one that is found applies.
REASONS_BY_SOC = {
    r"rockchip,rk3(12[68]|368|56[2678])\b":
        "its LVDS output needs Rockchip's own kernel. Mainline Linux has no driver for it, and "
        "this DTB has no node for it.\nUse a kernel from Rockchip, such as Armbian's \"vendor\" "
        "kernel, and that kernel's DTB.",
    r"allwinner,":
        "mainline's sun4i-tcon driver sends LVDS only on the A20, A23, A33, A64 and A83T, and "
        f"only with a DTB from a current mainline kernel.\n{USE_A_CONVERTER}",
    r"fsl,imx8(qm|qxp|dx)\b":
        "Linux 6.12 has no driver for the display controller that feeds its LVDS output.\n"
        "Use NXP's own kernel, and a DTB of that kernel which has an LVDS panel.",
    r"fsl,imx(6sx|9[35])\b|st,stm32mp25|microchip,sam9x7|ti,am62[5p]":
        "this DTB has no node for its LVDS encoder that is connected to a display controller.\n"
        "Use the DTB of a newer kernel, or describe the encoder and its input in an overlay.",
    r"ti,am654":
        "its LVDS output is a port of the display controller, and has no node of its own.\n"
        f"{DESCRIBE_THE_OUTPUT}",
    r"qcom,apq8064":
        "its LVDS output is a port of the display controller, and needs supplies that only the "
        f"board's maker knows.\n{DESCRIBE_THE_OUTPUT}",
    r"brcm,bcm283[567]":
        "this Raspberry Pi has no LVDS output.\nConnect an LVDS serialiser to its DPI pins, and "
        "use the overlay for a Pi 3 in the manual's connectors.rst.",
}
FOR_ANY_OTHER_SOC = f"it describes no LVDS encoder that cmo-overlay knows.\n{USE_A_CONVERTER}"


def explain_missing_encoder(tree: Tree) -> str:
    """Return the reason as the end of a sentence, and what to do on a second line."""
    for pattern, reason in REASONS_BY_SOC.items():
        if re.search(pattern, tree.compatibles("/")):
            return reason
    return FOR_ANY_OTHER_SOC
