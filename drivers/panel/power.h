/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_POWER_H
#define CMO_POWER_H

#include <linux/atomic.h>
#include <linux/ktime.h>
#include <linux/notifier.h>

#include "models.h"

enum cmo_stage {
	CMO_OFF,
	CMO_POWERED,
	CMO_LIT,
};

/* The datasheets' intervals that software decides. */
enum cmo_interval {
	CMO_T2,	/* Vcc up to signal valid */
	CMO_T3,	/* signal end to Vcc down */
	CMO_T4,	/* Vcc down to Vcc up */
	CMO_T5,	/* signal valid to lamp on */
	CMO_T6,	/* lamp off to signal end */
	CMO_INTERVALS
};

#define CMO_NOT_SEEN	(-1)

/**
 * struct cmo_power - Vcc, the lamp and the times between them
 * @dev: the panel's device
 * @model: the limits to keep
 * @rail: "power-supply"
 * @enable_gpio: "enable-gpios", or NULL
 * @bist_gpio: "bist-gpios", or NULL
 * @lamp: "backlight", or NULL
 * @rail_watch: sees the rail drop, also at the hands of another consumer
 * @off_since: when Vcc last fell; atomic, as @rail_watch takes no lock
 * @stage: how far up the panel is
 * @rail_held: this driver has an enable count on @rail
 * @gpio_on: @enable_gpio is active
 * @bist_on: @bist_gpio is active
 * @lamp_stuck: @lamp could not be turned off
 * @warned_stays_on: the user knows that Vcc cannot be cut
 * @warned_late: a bit for each interval that the host is known to overrun
 * @open: the interval that is running, or CMO_INTERVALS
 * @open_since: when @open began
 * @seen_us: the last length of each interval, or CMO_NOT_SEEN
 *
 * The caller serialises all calls. Times are boot time, which runs in suspend.
 */
struct cmo_power {
	struct device *dev;
	const struct cmo_model *model;
	struct regulator *rail;
	struct gpio_desc *enable_gpio;
	struct gpio_desc *bist_gpio;
	struct backlight_device *lamp;
	struct notifier_block rail_watch;
	atomic64_t off_since;
	enum cmo_stage stage;
	bool rail_held;
	bool gpio_on;
	bool bist_on;
	bool lamp_stuck;
	bool warned_stays_on;
	u8 warned_late;
	enum cmo_interval open;
	ktime_t open_since;
	s64 seen_us[CMO_INTERVALS];
};

int cmo_power_init(struct cmo_power *power, struct device *dev, const struct cmo_model *model);
int cmo_power_set_voltage(struct cmo_power *power);
int cmo_power_take_over(struct cmo_power *power);
bool cmo_power_is_live(struct cmo_power *power);

int cmo_power_on(struct cmo_power *power);
void cmo_power_signal_valid(struct cmo_power *power);
void cmo_power_light(struct cmo_power *power);
void cmo_power_darken(struct cmo_power *power);
void cmo_power_off(struct cmo_power *power);

int cmo_power_set_bist(struct cmo_power *power, bool on);

#endif /* CMO_POWER_H */
