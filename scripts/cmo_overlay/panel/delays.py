# SPDX-License-Identifier: GPL-2.0-only
"""The four delays of a panel's power sequence, and their names in each place."""

from __future__ import annotations

from enum import Enum

# The driver refuses a longer delay. See drivers/panel/stated.c.
MAX_DELAY_MS = 10_000


class Delay(Enum):
    """The value is the option's name, without its dashes in front."""

    # This is the least time from Vcc on to the LVDS signal.
    SIGNAL_ON = "signal-on-delay"
    # This is t5, from the start of the signal to the backlight.
    BACKLIGHT_ON = "backlight-on-delay"
    # This is t6, from the backlight off to the end of the signal.
    BACKLIGHT_OFF = "backlight-off-delay"
    # This is t4, for which Vcc stays off.
    VCC_OFF = "vcc-off-time"

    @property
    def option(self) -> str:
        return f"--{self.value}"

    @property
    def property_name(self) -> str:
        return f"cmo,{self.value}-ms"


# The driver gives these to an unlisted panel. See cmo_unlisted_model in drivers/panel/models.c.
DEFAULT_DELAYS_MS = {
    Delay.SIGNAL_ON: 10,
    Delay.BACKLIGHT_ON: 200,
    Delay.BACKLIGHT_OFF: 200,
    Delay.VCC_OFF: 500,
}
