/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SUPPLY_H
#define CMO_SUPPLY_H

#include <linux/atomic.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/notifier.h>

#include "models.h"

/*
 * A switch may be behind an I2C bus, as on a PMIC or a GPIO expander. One
 * glitch on that bus must not leave it on, so turning off is tried this often.
 */
#define CMO_OFF_ATTEMPTS	3

/* The driver follows the regulator that a property names, and three "vin-supply" links. */
#define CMO_MAX_REGULATORS	4

struct device;
struct device_node;
struct regulator;

/**
 * struct cmo_regulator - one of the regulators that a supply passes through
 * @supply: the supply that it belongs to
 * @handle: this driver's own consumer handle
 * @notifier: reports when it turns on or off, also if another consumer switched it
 * @node: its device tree node, without a reference; only used to compare two chains
 * @startup_us: its "startup-delay-us", or 0
 * @min_off_us: its "off-on-delay-us", or 0
 * @is_on: it was on when the driver last looked
 */
struct cmo_regulator {
	struct cmo_supply *supply;
	struct regulator *handle;
	struct notifier_block notifier;
	const struct device_node *node;
	u32 startup_us;
	u32 min_off_us;
	bool is_on;
};

/**
 * struct cmo_supply - a supply, and the regulators that feed it
 * @dev: the panel's device
 * @name: "power" for "power-supply", or "edid" for "edid-supply"
 * @chain: the regulator that the property names, then its "vin-supply", and so on
 * @length: the number of entries in @chain; 0 if the device tree has no such supply
 * @held: how many entries this driver has enabled, counted from the end of @chain
 * @on_since: when cmo_supply_enable() began to close the last open switch
 * @settled_us: how long that switch had been closed, at least, when the call returned
 * @off_since: when the supply last went off; atomic because the notifiers take no lock
 * @locked_node: its entry in the list of locked supplies, while it is locked
 */
struct cmo_supply {
	struct device *dev;
	const char *name;
	struct cmo_regulator chain[CMO_MAX_REGULATORS];
	unsigned int length;
	unsigned int held;
	ktime_t on_since;
	u32 settled_us;
	atomic64_t off_since;
	struct list_head locked_node;
};

/* supply.c */
int cmo_supply_get(struct cmo_supply *supply, struct device *dev, const char *name);
int cmo_supply_set_voltage(struct cmo_supply *supply, const struct cmo_voltage *voltage,
			   const char *load);
int cmo_supply_get_voltage(const struct cmo_supply *supply);
bool cmo_supply_is_on(struct cmo_supply *supply);
void cmo_supply_record_off(struct cmo_supply *supply);
u32 cmo_supply_min_off_us(const struct cmo_supply *supply);
bool cmo_supplies_overlap(const struct cmo_supply *supply, const struct cmo_supply *other);
bool cmo_supply_would_turn_on(const struct cmo_supply *supply, struct cmo_supply *other);
int cmo_supply_enable(struct cmo_supply *supply);
void cmo_supply_disable(struct cmo_supply *supply);

/* supply-lock.c */
void cmo_supply_lock(struct cmo_supply *supply);
void cmo_supply_unlock(struct cmo_supply *supply);

#endif /* CMO_SUPPLY_H */
