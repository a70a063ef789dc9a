/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_POWER_H
#define CMO_POWER_H

#include "intervals.h"
#include "backlight.h"
#include "vcc.h"

enum cmo_stage {
	CMO_OFF,
	CMO_POWERED,
	CMO_LIT,
	CMO_SPLASH,	/* lit by the bootloader, on a signal that the host will restart */
};

/**
 * struct cmo_power - Vcc, the backlight and the times between them
 * @dev: the panel's device
 * @model: the limits to keep
 * @stage: how far up the panel is
 * @bist_gpio: "bist-gpios", or NULL
 * @bist_on: @bist_gpio is active
 * @backlight: the backlight
 * @times: the intervals
 * @vcc: the logic supply
 *
 * The caller serialises all calls.
 */
struct cmo_power {
	struct device *dev;
	const struct cmo_model *model;
	enum cmo_stage stage;
	struct gpio_desc *bist_gpio;
	bool bist_on;
	struct cmo_backlight backlight;
	struct cmo_intervals times;
	struct cmo_vcc vcc;
};

/* power.c */
int cmo_power_init(struct cmo_power *power, struct device *dev, const struct cmo_model *model);
int cmo_power_check_voltage(struct cmo_power *power);
int cmo_power_take_over(struct cmo_power *power);

/* sequence.c */
int cmo_power_on(struct cmo_power *power);
void cmo_power_signal_valid(struct cmo_power *power);
void cmo_power_light(struct cmo_power *power);
void cmo_power_darken(struct cmo_power *power);
void cmo_power_off(struct cmo_power *power);

/* bist.c */
int cmo_power_set_bist(struct cmo_power *power, bool on);

#endif /* CMO_POWER_H */
