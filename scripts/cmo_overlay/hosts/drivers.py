# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's drivers that a panel needs besides panel-cmo.

A host names its own driver in its class. cmo-doctor's table of drivers is generated from both.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ..devicetree.tree import Tree


class Driver(NamedTuple):
    # This regular expression is searched for in each compatible of a device.
    pattern: str
    module: str
    option: str
    # This is False if the option only adds a part to a module, which may also be built without it.
    is_whole_module: bool = True

    def drives(self, tree: Tree, node: str) -> bool:
        return any(re.search(self.pattern, name) for name in tree.strings(node, "compatible"))


VC4 = Driver(r"^brcm,bcm\d+-(dpi|dsi\d)", "vc4", "CONFIG_DRM_VC4")
FIXED_REGULATOR = Driver(r"^regulator-fixed$", "fixed", "CONFIG_REGULATOR_FIXED_VOLTAGE")

# These drive the devices before a host, and those that the panel's node points to. A device is
# left out if a vendor's kernel has another driver for the same compatible, because that kernel
# would wrongly be found to have none.
OTHER_DRIVERS = (
    VC4,
    Driver(r"^raspberrypi,rp1dsi", "drm-rp1-dsi", "CONFIG_DRM_RP1_DSI"),
    Driver(r"^fsl,imx8mp-lcdif$", "imx-lcdif", "CONFIG_DRM_IMX_LCDIF"),
    Driver(r"^allwinner,\S*-display-backend", "sun4i-backend", "CONFIG_DRM_SUN4I_BACKEND"),
    Driver(r"^allwinner,\S*-de2-mixer", "sun8i-mixer", "CONFIG_DRM_SUN8I_MIXER"),
    Driver(r"^renesas,du-", "rcar-du-drm", "CONFIG_DRM_RCAR_DU"),
    Driver(r"^ti,\S*-tilcdc", "tilcdc", "CONFIG_DRM_TILCDC"),
    Driver(r"^gpio-backlight$", "gpio_backlight", "CONFIG_BACKLIGHT_GPIO"),
    Driver(r"^pwm-backlight$", "pwm_bl", "CONFIG_BACKLIGHT_PWM"),
    FIXED_REGULATOR,
    Driver(r"^regulator-gpio$", "gpio-regulator", "CONFIG_REGULATOR_GPIO"),
)
