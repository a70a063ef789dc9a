// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches the backlight.
 *
 * The DRM core also switches it, after .enable and before .disable. That is not
 * enough, because the core does not retry, does not tell the driver about a
 * failure, and does not know about a backlight that the bootloader turned on.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/device.h>

#include "backlight.h"

/* An inverter may be on an I2C bus with long wires, where a transfer fails now and then. */
#define CMO_BACKLIGHT_ATTEMPTS	3
#define CMO_BACKLIGHT_PAUSE_US	1000

bool cmo_backlight_is_on(const struct cmo_backlight *backlight)
{
	return backlight->device && !backlight_is_blank(backlight->device);
}

static int cmo_backlight_switch(struct cmo_backlight *backlight, bool on)
{
	unsigned int attempt;
	int ret;

	for (attempt = 0; attempt < CMO_BACKLIGHT_ATTEMPTS; attempt++) {
		if (attempt)
			usleep_range(CMO_BACKLIGHT_PAUSE_US, CMO_BACKLIGHT_PAUSE_US + 100);

		if (on)
			ret = backlight_enable(backlight->device);
		else
			ret = backlight_disable(backlight->device);
		if (ret >= 0)
			return 0;
	}

	dev_err(backlight->dev, "backlight: cannot turn %s: %d\n", on ? "on" : "off", ret);

	return ret;
}

int cmo_backlight_on(struct cmo_backlight *backlight)
{
	int ret = cmo_backlight_switch(backlight, true);

	backlight->on_failed = ret;

	return ret;
}

void cmo_backlight_off(struct cmo_backlight *backlight)
{
	backlight->off_failed = cmo_backlight_switch(backlight, false);
}

/* Get the backlight, and turn it off unless the bootloader has lit the whole panel. */
int cmo_backlight_init(struct cmo_backlight *backlight, struct device *dev, bool vcc_is_on)
{
	struct backlight_device *device = devm_of_find_backlight(dev);

	if (IS_ERR(device))
		return dev_err_probe(dev, PTR_ERR(device), "cannot get backlight\n");

	backlight->dev = dev;
	backlight->device = device;

	if (cmo_backlight_is_on(backlight)) {
		if (vcc_is_on)
			return 0;
		dev_info(dev, "the backlight is on while the panel has no power: turning it off\n");
	}

	/*
	 * This is also needed if the backlight is dark. It sets the blanked
	 * state, in which a write to the brightness in sysfs cannot turn it on.
	 */
	cmo_backlight_off(backlight);

	return 0;
}
