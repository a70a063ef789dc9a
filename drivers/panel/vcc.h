/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_VCC_H
#define CMO_VCC_H

#include <linux/atomic.h>
#include <linux/notifier.h>

#include "models.h"

/* "power-supply", and the rails behind it that are followed. */
#define CMO_VCC_RAILS	4

struct device;
struct gpio_desc;
struct regulator;

/**
 * struct cmo_watch - one of the rails that Vcc passes through
 * @vcc: the switch that it belongs to
 * @rail: the rail, or NULL past the last
 * @notifier: sees it drop, also at the hands of another consumer
 */
struct cmo_watch {
	struct cmo_vcc *vcc;
	struct regulator *rail;
	struct notifier_block notifier;
};

/**
 * struct cmo_vcc - the panel's logic supply
 * @dev: the panel's device
 * @rail: "power-supply", or NULL
 * @gpio: "enable-gpios", or NULL
 * @chain: @rail, its "vin-supply", and so on
 * @off_since: when Vcc last fell; atomic, as the notifiers take no lock
 * @rail_held: this driver has an enable count on @rail
 * @gpio_on: @gpio is active
 * @warned_stays_on: the user knows that Vcc cannot be cut
 */
struct cmo_vcc {
	struct device *dev;
	struct regulator *rail;
	struct gpio_desc *gpio;
	struct cmo_watch chain[CMO_VCC_RAILS];
	atomic64_t off_since;
	bool rail_held;
	bool gpio_on;
	bool warned_stays_on;
};

int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev);
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model);
bool cmo_vcc_is_live(struct cmo_vcc *vcc);
int cmo_vcc_hold_if_live(struct cmo_vcc *vcc);
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us);
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on);

#endif /* CMO_VCC_H */
