// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes over the panel's power at probe, in whatever state the bootloader left
 * it, and turns the panel off at unbind.
 */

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

/*
 * Keep the panel on if the bootloader left it on. Without an enable count, the
 * regulator core would turn its supply off as unused. Call this after the checks
 * of probe, so that a failed check leaves the bootloader's picture alone.
 */
int cmo_power_take_over(struct cmo_power *power)
{
	bool lit = cmo_backlight_is_on(&power->backlight);
	int ret;

	/*
	 * If the backlight is off, the regulator may be on only because another
	 * consumer needs it. Holding it would keep Vcc on after that one is done.
	 */
	if (!power->vcc.gpio && power->backlight.device && !lit)
		return 0;

	ret = cmo_vcc_hold_if_on(&power->vcc);
	if (ret <= 0)
		return ret;

	power->stage = lit ? CMO_SPLASH : CMO_POWERED;

	return 0;
}

static void cmo_power_release(void *data)
{
	struct cmo_power *power = data;

	if (power->stage != CMO_OFF || power->backlight.off_failed || power->vcc.gpio_off_failed)
		cmo_power_off(power);
}

int cmo_power_init(struct cmo_power *power, struct device *dev, const struct cmo_model *model)
{
	int ret;

	power->dev = dev;
	power->model = model;
	cmo_intervals_init(&power->times, dev, model);

	ret = cmo_vcc_init(&power->vcc, dev);
	if (ret)
		return ret;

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
