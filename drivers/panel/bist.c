// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches the panel's built-in self-test (BIST). Like the LVDS inputs, the pin
 * must not be driven while the panel has no power.
 */

#include <linux/device.h>

#include "power.h"

int cmo_power_set_bist(struct cmo_power *power, bool on)
{
	int ret;

	if (on && power->stage == CMO_OFF) {
		dev_err(power->dev, "bist-gpios: 1 is refused while Vcc is off\n");
		return -EPERM;
	}

	ret = cmo_gpio_drive(power->dev, power->bist_gpio, "bist", on);
	if (!ret)
		power->bist_on = on;

	return ret;
}
