// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches a supply, and keeps track of when it really went on and off.
 *
 * The regulator that the panel's node names often has no switch of its own. An
 * adapter board, for example, makes 3.3 V from a 5 V supply that the main board
 * switches. The power sequence depends on the real switch, so this file follows
 * the "vin-supply" links and watches every regulator in that chain.
 */

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include "supply.h"

/**
 * cmo_supply_set_voltage - set a supply's voltage if it is adjustable, and check it
 * @supply: the supply
 * @voltage: the range that the load needs
 * @load: the name of the load, for the error message
 *
 * Return:
 * * A positive number: the voltage in microvolts, which is inside the range.
 * * 0: the voltage is unknown. The device tree has no such supply, or the
 *   regulator is a plain switch that states no voltage.
 * * -ERANGE: the voltage is outside the range.
 * * Another error: the regulator has a voltage, but could not be set or read.
 *   It may be at any voltage, so the caller must not turn it on.
 */
int cmo_supply_set_voltage(struct cmo_supply *supply, const struct cmo_voltage *voltage,
			   const char *load)
{
	struct regulator *regulator = supply->chain[0].handle;
	int set_result, uv;

	if (!regulator)
		return 0;

	/*
	 * A fixed regulator may reject this call although its voltage is right,
	 * so the voltage that is read back decides.
	 */
	set_result = regulator_set_voltage_triplet(regulator, voltage->min_uv, voltage->typ_uv,
						   voltage->max_uv);

	/* The core returns 0 or -EINVAL for a regulator that cannot report its voltage. */
	uv = regulator_get_voltage(regulator);
	if (!uv || uv == -EINVAL) {
		/*
		 * -EINVAL means that the regulator cannot be adjusted to this
		 * range, and -EPERM that its constraints forbid any change. Both
		 * are normal for a plain switch. Any other error is a real failure.
		 */
		if (!set_result || set_result == -EINVAL || set_result == -EPERM)
			return 0;
		uv = set_result;
	}
	if (uv < 0)
		return dev_err_probe(supply->dev, uv, "%s-supply: cannot set the voltage\n",
				     supply->name);

	if (!cmo_voltage_allows(voltage, uv))
		return dev_err_probe(supply->dev, -ERANGE,
				     "%s-supply gives %d mV, but %s needs %d to %d mV\n",
				     supply->name, uv / 1000, load, voltage->min_uv / 1000,
				     voltage->max_uv / 1000);

	return uv;
}

/* Return the voltage in microvolts, or 0 if it is unknown. */
int cmo_supply_get_voltage(const struct cmo_supply *supply)
{
	int uv = supply->length ? regulator_get_voltage(supply->chain[0].handle) : 0;

	return max(uv, 0);
}

/* Record that the supply has just gone off, which starts t4. */
void cmo_supply_record_off(struct cmo_supply *supply)
{
	atomic64_set(&supply->off_since, ktime_get_boottime());
}

static void cmo_regulator_record_off(struct cmo_regulator *regulator)
{
	WRITE_ONCE(regulator->is_on, false);
	cmo_supply_record_off(regulator->supply);
}

static int cmo_regulator_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	struct cmo_regulator *regulator = container_of(notifier, struct cmo_regulator, notifier);

	if (event & REGULATOR_EVENT_DISABLE)
		cmo_regulator_record_off(regulator);
	else if (event & REGULATOR_EVENT_ENABLE)
		WRITE_ONCE(regulator->is_on, true);

	return NOTIFY_OK;
}

/*
 * Return whether every regulator in the chain is on. Asking only the first is
 * not enough, because a regulator without a switch always reads as enabled.
 */
bool cmo_supply_is_on(struct cmo_supply *supply)
{
	bool all_on = true;
	unsigned int i;

	for (i = 0; i < supply->length; i++) {
		struct cmo_regulator *regulator = &supply->chain[i];

		if (regulator_is_enabled(regulator->handle) > 0) {
			WRITE_ONCE(regulator->is_on, true);
			continue;
		}

		/*
		 * There is no event when a switch trips, or when the core turns
		 * an unused regulator off. The real time is unknown, so t4 counts
		 * from now.
		 */
		if (READ_ONCE(regulator->is_on))
			cmo_regulator_record_off(regulator);
		all_on = false;
	}

	return all_on;
}

/* Return the longest "off-on-delay-us" among the regulators that are off. */
u32 cmo_supply_min_off_us(const struct cmo_supply *supply)
{
	u32 longest_us = 0;
	unsigned int i;

	for (i = 0; i < supply->length; i++)
		if (!READ_ONCE(supply->chain[i].is_on))
			longest_us = max(longest_us, supply->chain[i].min_off_us);

	return longest_us;
}

static bool cmo_supply_contains(const struct cmo_supply *supply, const struct device_node *node)
{
	unsigned int i;

	for (i = 0; i < supply->length; i++)
		if (supply->chain[i].node == node)
			return true;

	return false;
}

/* Return whether the two supplies have a regulator in common. */
bool cmo_supplies_overlap(const struct cmo_supply *supply, const struct cmo_supply *other)
{
	unsigned int i;

	for (i = 0; i < other->length; i++)
		if (cmo_supply_contains(supply, other->chain[i].node))
			return true;

	return false;
}

/* Return whether @other is off, and enabling @supply would close all its open switches. */
bool cmo_supply_would_turn_on(const struct cmo_supply *supply, struct cmo_supply *other)
{
	unsigned int i;

	if (cmo_supply_is_on(other))
		return false;

	for (i = 0; i < other->length; i++)
		if (!READ_ONCE(other->chain[i].is_on) &&
		    !cmo_supply_contains(supply, other->chain[i].node))
			return false;

	return true;
}

/*
 * Enable the regulators, beginning with the one furthest from the panel.
 *
 * The core would enable the upstream regulators by itself. But if one of them
 * fails to turn off, the core keeps its enable count for ever. With a count of
 * its own on each regulator, this driver is the last to let go and can retry.
 */
int cmo_supply_enable(struct cmo_supply *supply)
{
	int ret;

	supply->on_since = ktime_get_boottime();
	supply->settled_us = 0;

	for (; supply->held < supply->length; supply->held++) {
		struct cmo_regulator *regulator = &supply->chain[supply->length - supply->held - 1];

		/*
		 * regulator_enable() closes the switch and then sleeps for the
		 * start-up delay, so the voltage rises at the start of the call.
		 */
		if (!READ_ONCE(regulator->is_on)) {
			supply->on_since = ktime_get_boottime();
			supply->settled_us = regulator->startup_us;
		}

		ret = regulator_enable(regulator->handle);
		if (ret) {
			dev_err(supply->dev, "%s-supply: cannot turn on: %d\n", supply->name, ret);
			cmo_supply_disable(supply);
			/* The voltage may have risen part of the way, so t4 starts again. */
			cmo_supply_record_off(supply);
			return ret;
		}
	}

	return 0;
}

/* Drop this driver's enable count. If an error is returned, the count is still held. */
static int cmo_regulator_disable(struct cmo_regulator *regulator)
{
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	WRITE_ONCE(regulator->is_on, true);
	do {
		ret = regulator_disable(regulator->handle);
		/*
		 * The core also returns an error if this regulator went off and
		 * only one further upstream failed. The count is gone in that
		 * case, and another call would unbalance it.
		 */
		if (!READ_ONCE(regulator->is_on))
			return 0;
	} while (ret && --attempts);

	return ret;
}

/* Disable the regulators. One that fails stays held, and the next call tries it again. */
void cmo_supply_disable(struct cmo_supply *supply)
{
	int ret;

	for (; supply->held; supply->held--) {
		ret = cmo_regulator_disable(&supply->chain[supply->length - supply->held]);
		if (ret) {
			dev_err(supply->dev, "%s-supply: cannot turn off: %d\n", supply->name, ret);
			return;
		}
	}
}

static void cmo_supply_put(void *data)
{
	struct cmo_supply *supply = data;
	unsigned int i;

	cmo_supply_disable(supply);
	for (i = 0; i < supply->length; i++) {
		struct cmo_regulator *regulator = &supply->chain[i];

		regulator_unregister_notifier(regulator->handle, &regulator->notifier);
		regulator_put(regulator->handle);
	}
}

/* Append the regulator at @node, which @consumer calls @name, to the chain. */
static int cmo_supply_add_regulator(struct cmo_supply *supply, struct device *consumer,
				    const char *name, const struct device_node *node)
{
	struct cmo_regulator *regulator = &supply->chain[supply->length];
	/* regulator_get() would return a dummy for a regulator that it cannot find. */
	struct regulator *handle = regulator_get_optional(consumer, name);

	if (IS_ERR(handle))
		return PTR_ERR(handle);

	supply->length++;
	regulator->supply = supply;
	regulator->handle = handle;
	regulator->notifier.notifier_call = cmo_regulator_event;
	regulator->node = node;
	of_property_read_u32(node, "startup-delay-us", &regulator->startup_us);
	of_property_read_u32(node, "off-on-delay-us", &regulator->min_off_us);

	return regulator_register_notifier(handle, &regulator->notifier);
}

static int cmo_supply_build_chain(struct cmo_supply *supply, const char *property)
{
	struct device_node *node = of_parse_phandle(supply->dev->of_node, property, 0);
	int ret = cmo_supply_add_regulator(supply, supply->dev, supply->name, node);

	while (!ret && node && supply->length < CMO_MAX_REGULATORS) {
		struct device_node *upstream = of_parse_phandle(node, "vin-supply", 0);
		struct platform_device *consumer = upstream ? of_find_device_by_node(node) : NULL;

		of_node_put(node);
		node = upstream;
		if (!consumer)
			break;

		ret = cmo_supply_add_regulator(supply, &consumer->dev, "vin", node);
		put_device(&consumer->dev);
	}
	of_node_put(node);

	return devm_add_action_or_reset(supply->dev, cmo_supply_put, supply) ?: ret;
}

/* Get "@name-supply". If the device tree has none, the supply counts as always on. */
int cmo_supply_get(struct cmo_supply *supply, struct device *dev, const char *name)
{
	char property[sizeof("power-supply")];
	int ret;

	supply->dev = dev;
	supply->name = name;

	snprintf(property, sizeof(property), "%s-supply", name);
	if (!of_find_property(dev->of_node, property, NULL))
		return 0;

	ret = cmo_supply_build_chain(supply, property);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s\n", property);

	/* Record the state of each regulator, so that a later change is noticed. */
	cmo_supply_is_on(supply);

	return 0;
}
