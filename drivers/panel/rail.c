// SPDX-License-Identifier: GPL-2.0-only
/* A chain of regulators, driven so that a failure is seen and does no harm. */

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include "rail.h"

/* Returns the voltage in microvolts, 0 if the rail cannot tell, or an error. */
int cmo_rail_set_voltage(struct cmo_rail *rail, const struct cmo_voltage *voltage,
			 const char *load)
{
	struct regulator *regulator = cmo_rail_regulator(rail);
	int set, uv;

	if (!regulator)
		return 0;

	/* A fixed rail refuses this, so the reading decides. */
	set = regulator_set_voltage_triplet(regulator, voltage->min_uv, voltage->typ_uv,
					    voltage->max_uv);

	uv = regulator_get_voltage(regulator);
	if (!uv || uv == -EINVAL) {
		if (!set || set == -EINVAL || set == -EPERM)
			return 0;
		uv = set;
	}
	if (uv < 0)
		return dev_err_probe(rail->dev, uv, "%s-supply: cannot set the voltage\n",
				     rail->name);

	if (uv < voltage->min_uv || uv > voltage->max_uv)
		return dev_err_probe(rail->dev, -ERANGE,
				     "%s-supply gives %d mV, but %s needs %d to %d mV\n",
				     rail->name, uv / 1000, load, voltage->min_uv / 1000,
				     voltage->max_uv / 1000);

	return uv;
}

void cmo_rail_fell(struct cmo_rail *rail)
{
	atomic64_set(&rail->off_since, ktime_get_boottime());
}

static void note_drop(struct cmo_regulator *regulator)
{
	WRITE_ONCE(regulator->up, false);
	cmo_rail_fell(regulator->rail);
}

static int regulator_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	struct cmo_regulator *regulator = container_of(notifier, struct cmo_regulator, notifier);

	if (event & REGULATOR_EVENT_DISABLE)
		note_drop(regulator);
	else if (event & REGULATOR_EVENT_ENABLE)
		WRITE_ONCE(regulator->up, true);

	return NOTIFY_OK;
}

/*
 * A regulator with no switch always reads as enabled, so each is asked. No event
 * tells of one that trips, or that the core cuts as unused: that drop counts from
 * when it is found.
 */
bool cmo_rail_is_up(struct cmo_rail *rail)
{
	struct cmo_regulator *regulator;
	bool up = true;

	for (regulator = rail->chain; regulator < rail->chain + rail->length; regulator++) {
		if (regulator_is_enabled(regulator->handle) > 0) {
			WRITE_ONCE(regulator->up, true);
			continue;
		}

		up = false;
		if (READ_ONCE(regulator->up))
			note_drop(regulator);
	}

	return up;
}

/*
 * The core would enable the supplies by itself, but it never gives up its count
 * on one that once failed to turn off. So each is held here too, and let go last.
 */
int cmo_rail_enable(struct cmo_rail *rail)
{
	int ret;

	for (; rail->held < rail->length; rail->held++) {
		ret = regulator_enable(rail->chain[rail->length - rail->held - 1].handle);
		if (ret) {
			dev_err(rail->dev, "%s-supply: cannot turn on: %d\n", rail->name, ret);
			cmo_rail_disable(rail);
			/* It may have come part of the way up. */
			cmo_rail_fell(rail);
			return ret;
		}
	}

	return 0;
}

/* On an error the enable count is still held. */
static int let_go(struct cmo_regulator *regulator)
{
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	WRITE_ONCE(regulator->up, true);
	do {
		ret = regulator_disable(regulator->handle);
		/* If it dropped, only a supply beyond the chain failed, and the count is gone. */
		if (!READ_ONCE(regulator->up))
			return 0;
	} while (ret && --attempts);

	return ret;
}

/* What does not turn off stays held, for the next call. */
void cmo_rail_disable(struct cmo_rail *rail)
{
	int ret;

	for (; rail->held; rail->held--) {
		ret = let_go(&rail->chain[rail->length - rail->held]);
		if (ret) {
			dev_err(rail->dev, "%s-supply: cannot turn off: %d\n", rail->name, ret);
			return;
		}
	}
}

static void put_rail(void *data)
{
	struct cmo_rail *rail = data;
	struct cmo_regulator *regulator;

	cmo_rail_disable(rail);
	for (regulator = rail->chain; regulator < rail->chain + rail->length; regulator++) {
		regulator_unregister_notifier(regulator->handle, &regulator->notifier);
		regulator_put(regulator->handle);
	}
}

static int add_regulator(struct cmo_rail *rail, struct device *consumer, const char *name)
{
	struct cmo_regulator *regulator = &rail->chain[rail->length];
	/* The optional call, because the plain one hands out a dummy. */
	struct regulator *handle = regulator_get_optional(consumer, name);

	if (IS_ERR(handle))
		return PTR_ERR(handle);

	rail->length++;
	regulator->rail = rail;
	regulator->handle = handle;
	regulator->notifier.notifier_call = regulator_event;

	return regulator_register_notifier(handle, &regulator->notifier);
}

static int follow_supplies(struct cmo_rail *rail, const char *property)
{
	struct device_node *node = of_parse_phandle(rail->dev->of_node, property, 0);
	int ret = add_regulator(rail, rail->dev, rail->name);

	while (!ret && node && rail->length < CMO_RAIL_REGULATORS) {
		struct device_node *supply = of_parse_phandle(node, "vin-supply", 0);
		struct platform_device *fed = supply ? of_find_device_by_node(node) : NULL;

		of_node_put(node);
		node = supply;
		if (!fed)
			break;

		ret = add_regulator(rail, &fed->dev, "vin");
		put_device(&fed->dev);
	}
	of_node_put(node);

	return devm_add_action_or_reset(rail->dev, put_rail, rail) ?: ret;
}

/* A rail that the device tree leaves out is no error, and is always up. */
int cmo_rail_get(struct cmo_rail *rail, struct device *dev, const char *name)
{
	char property[sizeof("power-supply")];
	int ret;

	rail->dev = dev;
	rail->name = name;

	snprintf(property, sizeof(property), "%s-supply", name);
	if (!of_find_property(dev->of_node, property, NULL))
		return 0;

	ret = follow_supplies(rail, property);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s\n", property);

	/* The first look, which later ones are held against. */
	cmo_rail_is_up(rail);

	return 0;
}
