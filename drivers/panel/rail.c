// SPDX-License-Identifier: GPL-2.0-only
/* Regulators and GPIOs, driven so that a failure is seen and does no harm. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/notifier.h>
#include <linux/regulator/consumer.h>

#include "rail.h"

/* Returns the voltage in microvolts, 0 if the rail cannot tell, or an error. */
int cmo_rail_set_voltage(struct device *dev, struct regulator *rail, const char *property,
			 const struct cmo_voltage *voltage, const char *load)
{
	int set, uv;

	/* A fixed rail refuses this, so the reading decides. */
	set = regulator_set_voltage_triplet(rail, voltage->min_uv, voltage->typ_uv,
					    voltage->max_uv);

	uv = regulator_get_voltage(rail);
	if (!uv || uv == -EINVAL) {
		if (!set || set == -EINVAL || set == -EPERM)
			return 0;
		uv = set;
	}
	if (uv < 0)
		return dev_err_probe(dev, uv, "%s: cannot set the voltage\n", property);

	if (uv < voltage->min_uv || uv > voltage->max_uv)
		return dev_err_probe(dev, -ERANGE, "%s gives %d mV, but %s needs %d to %d mV\n",
				     property, uv / 1000, load, voltage->min_uv / 1000,
				     voltage->max_uv / 1000);

	return uv;
}

struct drop_watch {
	struct notifier_block notifier;
	bool dropped;
};

static int note_drop(struct notifier_block *notifier, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		container_of(notifier, struct drop_watch, notifier)->dropped = true;

	return NOTIFY_OK;
}

/* On an error the caller still holds its enable count. */
int cmo_rail_disable(struct regulator *rail)
{
	struct drop_watch watch = { .notifier.notifier_call = note_drop };
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	regulator_register_notifier(rail, &watch.notifier);
	do {
		ret = regulator_disable(rail);
		/* If only the rail's own supply failed, the count is already gone. */
		if (watch.dropped)
			ret = 0;
	} while (ret && --attempts);
	regulator_unregister_notifier(rail, &watch.notifier);

	return ret;
}

/* Through the direction, since only recent kernels report a failure to set a value. */
int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on)
{
	unsigned int attempts = on ? 1 : CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = gpiod_direction_output(gpio, on);
	} while (ret && --attempts);

	if (ret)
		dev_err(dev, "%s-gpios: cannot set to %d: %d\n", name, on, ret);

	return ret;
}
