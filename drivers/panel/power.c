// SPDX-License-Identifier: GPL-2.0-only
/* Sets up the panel's power at probe, and turns the panel off at unbind. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "power.h"

/* Set and check the voltage of Vcc. If it cannot be checked, warn and return 0. */
int cmo_power_check_voltage(struct cmo_power *power)
{
	int uv = cmo_vcc_set_voltage(&power->vcc, power->model);
	int typical_mv = power->model->vcc.typ_uv / 1000;

	if (uv < 0)
		return uv;
	if (uv > 0)
		return 0;

	if (power->vcc.supply.length)
		dev_warn(power->dev, "power-supply does not report its voltage: make sure that it gives %d mV\n",
			 typical_mv);
	else
		dev_warn(power->dev, "no power-supply: the voltage cannot be checked, so make sure that it is %d mV%s\n",
			 typical_mv, power->vcc.gpio ? "" :
			 "; no enable-gpios either, so t2 and t3 (Vcc on without a signal) and t4 (Vcc off time) are not kept");

	return 0;
}

static void cmo_power_release(void *data)
{
	struct cmo_power *power = data;

	if (power->stage != CMO_OFF || power->backlight.off_failed || power->vcc.gpio_off_failed)
		cmo_power_off(power);
}

/* Get the switches for Vcc. Once this has succeeded, the panel can be turned off. */
int cmo_power_init(struct cmo_power *power, struct device *dev, const struct cmo_model *model)
{
	power->dev = dev;
	power->model = model;
	cmo_intervals_init(&power->times, dev, model);

	return cmo_vcc_init(&power->vcc, dev);
}

/* Get the rest of what the power sequence switches. */
int cmo_power_get_backlight_and_bist(struct cmo_power *power)
{
	struct device *dev = power->dev;
	int ret;

	ret = cmo_backlight_init(&power->backlight, dev, cmo_vcc_is_on(&power->vcc));
	if (ret)
		return ret;

	/*
	 * If the direction of "enable-gpios" is unknown, a lit backlight is the
	 * only evidence that the bootloader has really turned the panel on.
	 */
	if (!cmo_backlight_is_on(&power->backlight)) {
		ret = cmo_vcc_distrust_gpio(&power->vcc);
		if (ret)
			return ret;
	}

	power->bist_gpio = devm_gpiod_get_optional(dev, "bist", GPIOD_OUT_LOW);
	if (IS_ERR(power->bist_gpio))
		return dev_err_probe(dev, PTR_ERR(power->bist_gpio), "cannot get bist-gpios\n");

	return devm_add_action_or_reset(dev, cmo_power_release, power);
}
