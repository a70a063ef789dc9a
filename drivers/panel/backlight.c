// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches the backlight. The DRM core is not left to do it: it neither tells the
 * driver of a failure nor knows about a backlight that the bootloader lit.
 */

#include <linux/backlight.h>
#include <linux/device.h>

#include "backlight.h"
#include "supply.h"

bool cmo_backlight_is_on(const struct cmo_backlight *backlight)
{
	return backlight->device && !backlight_is_blank(backlight->device);
}

void cmo_backlight_on(struct cmo_backlight *backlight)
{
	int ret = backlight_enable(backlight->device);

	if (ret < 0)
		dev_err(backlight->dev, "backlight: cannot turn on: %d\n", ret);
}

void cmo_backlight_off(struct cmo_backlight *backlight)
{
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = backlight_disable(backlight->device);
	} while (ret < 0 && --attempts);

	backlight->stuck = ret < 0;
	if (ret < 0)
		dev_err(backlight->dev, "backlight: cannot turn off: %d\n", ret);
}

int cmo_backlight_init(struct cmo_backlight *backlight, struct device *dev, bool panel_powered)
{
	backlight->dev = dev;
	backlight->device = devm_of_find_backlight(dev);
	if (IS_ERR(backlight->device))
		return dev_err_probe(dev, PTR_ERR(backlight->device), "cannot get backlight\n");

	if (cmo_backlight_is_on(backlight)) {
		if (panel_powered)
			return 0;
		dev_info(dev, "the lamp is on over an unpowered panel: turning it off\n");
	}

	/* A dark backlight is blanked too, so that no brightness write can light it. */
	cmo_backlight_off(backlight);

	return 0;
}
