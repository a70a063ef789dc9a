// SPDX-License-Identifier: GPL-2.0-only
/* Takes the panel's power over at probe, as it is found, and lets go at unbind. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "power.h"

/* Sets and checks the voltage, or says once what this board does not allow. */
int cmo_power_check_voltage(struct cmo_power *power)
{
	int ret = cmo_vcc_set_voltage(&power->vcc, power->model);
	int mv = power->model->vcc->typ_uv / 1000;

	if (ret)
		return min(ret, 0);

	if (power->vcc.supply.length)
		dev_warn(power->dev, "power-supply cannot be read: make sure that it gives %d mV\n",
			 mv);
	else
		dev_warn(power->dev, "no power-supply: the voltage cannot be checked, so make sure that it is %d mV%s\n",
			 mv, power->vcc.gpio ? "" :
			 "; no enable-gpios: t2, t3 and t4 are not kept");

	return 0;
}

/*
 * Holds a panel that the bootloader left on, or the regulator core would cut
 * it as unused. The last step of probe, so that a failure leaves it alone.
 */
int cmo_power_take_over(struct cmo_power *power)
{
	bool lit = cmo_backlight_is_on(&power->backlight);
	int ret;

	/* A live supply under a dark backlight may be up for another consumer alone. */
	if (!power->vcc.gpio && power->backlight.device && !lit)
		return 0;

	ret = cmo_vcc_hold_if_live(&power->vcc);
	if (ret > 0)
		power->stage = lit ? CMO_SPLASH : CMO_POWERED;

	return min(ret, 0);
}

static void cmo_release_power(void *data)
{
	struct cmo_power *power = data;

	if (power->stage != CMO_OFF || power->backlight.stuck)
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

	ret = cmo_backlight_init(&power->backlight, dev, cmo_vcc_is_live(&power->vcc));
	if (ret)
		return ret;

	power->bist_gpio = devm_gpiod_get_optional(dev, "bist", GPIOD_OUT_LOW);
	if (IS_ERR(power->bist_gpio))
		return dev_err_probe(dev, PTR_ERR(power->bist_gpio), "cannot get bist-gpios\n");

	return devm_add_action_or_reset(dev, cmo_release_power, power);
}
