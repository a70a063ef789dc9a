// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches the lamp. The DRM core is not left to do it: it neither tells the
 * driver of a failure nor knows about a lamp that the bootloader lit.
 */

#include <linux/backlight.h>
#include <linux/device.h>

#include "lamp.h"
#include "rail.h"

bool cmo_lamp_is_on(const struct cmo_lamp *lamp)
{
	return lamp->backlight && !backlight_is_blank(lamp->backlight);
}

void cmo_lamp_on(struct cmo_lamp *lamp)
{
	int ret = backlight_enable(lamp->backlight);

	if (ret < 0)
		dev_err(lamp->dev, "backlight: cannot turn on: %d\n", ret);
}

void cmo_lamp_off(struct cmo_lamp *lamp)
{
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = backlight_disable(lamp->backlight);
	} while (ret < 0 && --attempts);

	lamp->stuck = ret < 0;
	if (ret < 0)
		dev_err(lamp->dev, "backlight: cannot turn off: %d\n", ret);
}

int cmo_lamp_init(struct cmo_lamp *lamp, struct device *dev, bool panel_powered)
{
	lamp->dev = dev;
	lamp->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(lamp->backlight))
		return dev_err_probe(dev, PTR_ERR(lamp->backlight), "cannot get backlight\n");

	if (cmo_lamp_is_on(lamp)) {
		if (panel_powered)
			return 0;
		dev_info(dev, "the lamp is on over an unpowered panel: turning it off\n");
	}

	/* A dark lamp is blanked too, so that no brightness write can light it. */
	cmo_lamp_off(lamp);

	return 0;
}
