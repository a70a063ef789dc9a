// SPDX-License-Identifier: GPL-2.0-only
/* A chain of regulators, driven so that a failure is seen and does no harm. */

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include "supply.h"

/* Returns the voltage in microvolts, 0 if the supply cannot tell, or an error. */
int cmo_supply_set_voltage(struct cmo_supply *supply, const struct cmo_voltage *voltage,
			 const char *load)
{
	struct regulator *regulator = cmo_supply_regulator(supply);
	int set, uv;

	if (!regulator)
		return 0;

	/* A fixed supply refuses this, so the reading decides. */
	set = regulator_set_voltage_triplet(regulator, voltage->min_uv, voltage->typ_uv,
					    voltage->max_uv);

	uv = regulator_get_voltage(regulator);
	if (!uv || uv == -EINVAL) {
		if (!set || set == -EINVAL || set == -EPERM)
			return 0;
		uv = set;
	}
	if (uv < 0)
		return dev_err_probe(supply->dev, uv, "%s-supply: cannot set the voltage\n",
				     supply->name);

	if (uv < voltage->min_uv || uv > voltage->max_uv)
		return dev_err_probe(supply->dev, -ERANGE,
				     "%s-supply gives %d mV, but %s needs %d to %d mV\n",
				     supply->name, uv / 1000, load, voltage->min_uv / 1000,
				     voltage->max_uv / 1000);

	return uv;
}

void cmo_supply_fell(struct cmo_supply *supply)
{
	atomic64_set(&supply->off_since, ktime_get_boottime());
}

static void cmo_note_drop(struct cmo_regulator *regulator)
{
	WRITE_ONCE(regulator->up, false);
	cmo_supply_fell(regulator->supply);
}

static int cmo_regulator_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	struct cmo_regulator *regulator = container_of(notifier, struct cmo_regulator, notifier);

	if (event & REGULATOR_EVENT_DISABLE)
		cmo_note_drop(regulator);
	else if (event & REGULATOR_EVENT_ENABLE)
		WRITE_ONCE(regulator->up, true);

	return NOTIFY_OK;
}

/*
 * A regulator with no switch always reads as enabled, so each is asked. No event
 * tells of one that trips, or that the core cuts as unused: that drop counts from
 * when it is found.
 */
bool cmo_supply_is_up(struct cmo_supply *supply)
{
	struct cmo_regulator *regulator;
	bool up = true;

	for (regulator = supply->chain; regulator < supply->chain + supply->length; regulator++) {
		if (regulator_is_enabled(regulator->handle) > 0) {
			WRITE_ONCE(regulator->up, true);
			continue;
		}

		up = false;
		if (READ_ONCE(regulator->up))
			cmo_note_drop(regulator);
	}

	return up;
}

/*
 * The core would enable the supplies by itself, but it never gives up its count
 * on one that once failed to turn off. So each is held here too, and let go last.
 */
int cmo_supply_enable(struct cmo_supply *supply)
{
	int ret;

	for (; supply->held < supply->length; supply->held++) {
		ret = regulator_enable(supply->chain[supply->length - supply->held - 1].handle);
		if (ret) {
			dev_err(supply->dev, "%s-supply: cannot turn on: %d\n", supply->name, ret);
			cmo_supply_disable(supply);
			/* It may have come part of the way up. */
			cmo_supply_fell(supply);
			return ret;
		}
	}

	return 0;
}

/* On an error the enable count is still held. */
static int cmo_let_go(struct cmo_regulator *regulator)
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
void cmo_supply_disable(struct cmo_supply *supply)
{
	int ret;

	for (; supply->held; supply->held--) {
		ret = cmo_let_go(&supply->chain[supply->length - supply->held]);
		if (ret) {
			dev_err(supply->dev, "%s-supply: cannot turn off: %d\n", supply->name, ret);
			return;
		}
	}
}

static void cmo_put_supply(void *data)
{
	struct cmo_supply *supply = data;
	struct cmo_regulator *regulator;

	cmo_supply_disable(supply);
	for (regulator = supply->chain; regulator < supply->chain + supply->length; regulator++) {
		regulator_unregister_notifier(regulator->handle, &regulator->notifier);
		regulator_put(regulator->handle);
	}
}

static int cmo_add_regulator(struct cmo_supply *supply, struct device *consumer, const char *name)
{
	struct cmo_regulator *regulator = &supply->chain[supply->length];
	/* The optional call, because the plain one hands out a dummy. */
	struct regulator *handle = regulator_get_optional(consumer, name);

	if (IS_ERR(handle))
		return PTR_ERR(handle);

	supply->length++;
	regulator->supply = supply;
	regulator->handle = handle;
	regulator->notifier.notifier_call = cmo_regulator_event;

	return regulator_register_notifier(handle, &regulator->notifier);
}

static int cmo_follow_supplies(struct cmo_supply *supply, const char *property)
{
	struct device_node *node = of_parse_phandle(supply->dev->of_node, property, 0);
	int ret = cmo_add_regulator(supply, supply->dev, supply->name);

	while (!ret && node && supply->length < CMO_SUPPLY_REGULATORS) {
		struct device_node *upstream = of_parse_phandle(node, "vin-supply", 0);
		struct platform_device *fed = upstream ? of_find_device_by_node(node) : NULL;

		of_node_put(node);
		node = upstream;
		if (!fed)
			break;

		ret = cmo_add_regulator(supply, &fed->dev, "vin");
		put_device(&fed->dev);
	}
	of_node_put(node);

	return devm_add_action_or_reset(supply->dev, cmo_put_supply, supply) ?: ret;
}

/* A supply that the device tree leaves out is no error, and is always up. */
int cmo_supply_get(struct cmo_supply *supply, struct device *dev, const char *name)
{
	char property[sizeof("power-supply")];
	int ret;

	supply->dev = dev;
	supply->name = name;

	snprintf(property, sizeof(property), "%s-supply", name);
	if (!of_find_property(dev->of_node, property, NULL))
		return 0;

	ret = cmo_follow_supplies(supply, property);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s\n", property);

	/* The first look, which later ones are held against. */
	cmo_supply_is_up(supply);

	return 0;
}
