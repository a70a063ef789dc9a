// SPDX-License-Identifier: GPL-2.0-only
/* Switches Vcc, through a rail, a GPIO, both or neither, and knows when it last fell. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include "intervals.h"
#include "rail.h"
#include "vcc.h"

/* Panels may share a rail: one must not drop it just as another finds it up. */
static DEFINE_MUTEX(cmo_rail_lock);

static void restart_t4(struct cmo_vcc *vcc)
{
	atomic64_set(&vcc->off_since, ktime_get_boottime());
}

static int rail_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		restart_t4(container_of(notifier, struct cmo_watch, notifier)->vcc);

	return NOTIFY_OK;
}

/* A rail with no switch of its own always reads as enabled, so its supplies are asked too. */
static bool rails_are_up(struct cmo_vcc *vcc)
{
	unsigned int i;

	for (i = 0; i < CMO_VCC_RAILS && vcc->chain[i].rail; i++)
		if (regulator_is_enabled(vcc->chain[i].rail) <= 0)
			return false;

	return true;
}

/* Whether Vcc reaches the panel, whoever raised it. */
bool cmo_vcc_is_live(struct cmo_vcc *vcc)
{
	return rails_are_up(vcc) && (!vcc->gpio || vcc->gpio_on);
}

static int drive_enable(struct cmo_vcc *vcc, bool on)
{
	int ret = cmo_gpio_drive(vcc->dev, vcc->gpio, "enable", on);

	if (!ret)
		vcc->gpio_on = on;

	return ret;
}

static void cut_vcc(struct cmo_vcc *vcc)
{
	int ret;

	if (vcc->gpio && vcc->gpio_on && !drive_enable(vcc, false))
		restart_t4(vcc);

	if (!vcc->rail_held)
		return;

	ret = cmo_rail_disable(vcc->rail);
	if (ret)
		dev_err(vcc->dev, "power-supply: cannot turn off: %d\n", ret);
	else
		vcc->rail_held = false;
}

static int raise_vcc(struct cmo_vcc *vcc)
{
	int ret;

	if (vcc->rail && !vcc->rail_held) {
		ret = regulator_enable(vcc->rail);
		if (ret) {
			dev_err(vcc->dev, "power-supply: cannot turn on: %d\n", ret);
			/* It may have come part of the way up. */
			restart_t4(vcc);
			return ret;
		}
		vcc->rail_held = true;
	}

	ret = vcc->gpio_on ? 0 : drive_enable(vcc, true);
	if (ret)
		cut_vcc(vcc);

	return ret;
}

/* Raises Vcc once it has been down for @t4_ms. @off_us tells for how long it was. */
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us)
{
	s64 waited_us = CMO_NOT_SEEN;
	int ret;

	mutex_lock(&cmo_rail_lock);
	/* A loop, because another consumer may cycle the rail during the wait. */
	while (!cmo_vcc_is_live(vcc)) {
		ktime_t off_since = atomic64_read(&vcc->off_since);
		s64 us = cmo_us_since(off_since);

		if (us >= t4_ms * USEC_PER_MSEC) {
			waited_us = us;
			break;
		}

		mutex_unlock(&cmo_rail_lock);
		cmo_sleep_until(off_since, t4_ms);
		mutex_lock(&cmo_rail_lock);
	}
	ret = raise_vcc(vcc);
	mutex_unlock(&cmo_rail_lock);

	if (!ret)
		*off_us = waited_us;

	return ret;
}

/* Also tries again whatever would not turn off before. */
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on)
{
	mutex_lock(&cmo_rail_lock);
	cut_vcc(vcc);
	if (was_on && !vcc->warned_stays_on && cmo_vcc_is_live(vcc)) {
		vcc->warned_stays_on = true;
		dev_warn(vcc->dev, "power-supply stays on (always-on or shared): t3 is not kept\n");
	}
	mutex_unlock(&cmo_rail_lock);
}

/* Returns 1 if Vcc was up and is now held, 0 if it is down, or an error. */
int cmo_vcc_hold_if_live(struct cmo_vcc *vcc)
{
	int ret = 0;

	mutex_lock(&cmo_rail_lock);
	if (cmo_vcc_is_live(vcc))
		ret = raise_vcc(vcc) ?: 1;
	mutex_unlock(&cmo_rail_lock);

	return ret;
}

/* Returns as cmo_rail_set_voltage(). */
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model)
{
	if (!vcc->rail)
		return 0;

	return cmo_rail_set_voltage(vcc->dev, vcc->rail, "power-supply", model->vcc, model->name);
}

static void unwatch_rails(void *data)
{
	struct cmo_vcc *vcc = data;
	unsigned int i;

	for (i = 0; i < CMO_VCC_RAILS && vcc->chain[i].rail; i++) {
		regulator_unregister_notifier(vcc->chain[i].rail, &vcc->chain[i].notifier);
		regulator_put(vcc->chain[i].rail);
	}
}

static int watch_rail(struct cmo_vcc *vcc, struct cmo_watch *watch, struct device *consumer,
		      const char *name)
{
	/* The optional call, because the plain one hands out a dummy rail. */
	struct regulator *rail = regulator_get_optional(consumer, name);

	if (IS_ERR(rail))
		return PTR_ERR(rail);

	watch->vcc = vcc;
	watch->rail = rail;
	watch->notifier.notifier_call = rail_event;

	return regulator_register_notifier(rail, &watch->notifier);
}

static int watch_rails(struct cmo_vcc *vcc)
{
	struct device_node *node = of_parse_phandle(vcc->dev->of_node, "power-supply", 0);
	int ret = watch_rail(vcc, vcc->chain, vcc->dev, "power");
	unsigned int i;

	for (i = 1; i < CMO_VCC_RAILS && node && !ret; i++) {
		struct device_node *supply = of_parse_phandle(node, "vin-supply", 0);
		struct platform_device *fed = supply ? of_find_device_by_node(node) : NULL;

		of_node_put(node);
		node = supply;
		if (!fed)
			break;

		ret = watch_rail(vcc, &vcc->chain[i], &fed->dev, "vin");
		put_device(&fed->dev);
	}
	of_node_put(node);

	return devm_add_action_or_reset(vcc->dev, unwatch_rails, vcc) ?: ret;
}

int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev)
{
	int ret = 0;

	vcc->dev = dev;
	if (of_find_property(dev->of_node, "power-supply", NULL))
		ret = watch_rails(vcc);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get power-supply\n");

	vcc->rail = vcc->chain[0].rail;

	/* As it is, or a panel that the bootloader lit would flicker. */
	vcc->gpio = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	ret = PTR_ERR_OR_ZERO(vcc->gpio);
	if (vcc->gpio && !ret)
		ret = drive_enable(vcc, gpiod_get_value_cansleep(vcc->gpio) > 0 &&
				   rails_are_up(vcc));
	if (ret)
		return dev_err_probe(dev, ret, "cannot get enable-gpios\n");

	/* With no switch at all, probe has already said so. */
	vcc->warned_stays_on = !vcc->rail && !vcc->gpio;

	/* Nothing tells how long Vcc has been down. */
	restart_t4(vcc);

	return 0;
}
