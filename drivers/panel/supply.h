/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SUPPLY_H
#define CMO_SUPPLY_H

#include <linux/atomic.h>
#include <linux/notifier.h>

#include "models.h"

/* Switching off must not be lost to one glitch on a PMIC's or an expander's bus. */
#define CMO_OFF_ATTEMPTS	3

/* The regulator that a property names, and those behind it that are followed. */
#define CMO_SUPPLY_REGULATORS	4

struct device;
struct regulator;

/**
 * struct cmo_regulator - one of the regulators that a supply passes through
 * @supply: the supply
 * @handle: this driver's own handle on it
 * @notifier: sees it rise and drop, also at the hands of another consumer
 * @up: it was on when last seen
 */
struct cmo_regulator {
	struct cmo_supply *supply;
	struct regulator *handle;
	struct notifier_block notifier;
	bool up;
};

/**
 * struct cmo_supply - a supply, and the way back to its switch
 * @dev: the panel's device
 * @name: "power" for "power-supply", and so on
 * @chain: the named regulator, its "vin-supply", and so on
 * @length: how many of @chain there are; 0 if the supply is not described
 * @held: how many of them, from the far end, this driver has enabled
 * @off_since: when it last fell; atomic, as the notifiers take no lock
 */
struct cmo_supply {
	struct device *dev;
	const char *name;
	struct cmo_regulator chain[CMO_SUPPLY_REGULATORS];
	unsigned int length;
	unsigned int held;
	atomic64_t off_since;
};

int cmo_supply_get(struct cmo_supply *supply, struct device *dev, const char *name);
int cmo_supply_set_voltage(struct cmo_supply *supply, const struct cmo_voltage *voltage,
			 const char *load);
bool cmo_supply_is_up(struct cmo_supply *supply);
void cmo_supply_fell(struct cmo_supply *supply);
int cmo_supply_enable(struct cmo_supply *supply);
void cmo_supply_disable(struct cmo_supply *supply);

/* NULL if the supply is not described. */
static inline struct regulator *cmo_supply_regulator(const struct cmo_supply *supply)
{
	return supply->chain[0].handle;
}

#endif /* CMO_SUPPLY_H */
