/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_POWER_H
#define CMO_POWER_H

#include "backlight.h"
#include "intervals.h"
#include "vcc.h"

/**
 * enum cmo_stage - how far the panel has been turned on, in rising order
 * @CMO_OFF: the driver does not hold Vcc on
 * @CMO_POWERED: Vcc is on, and the backlight is off
 * @CMO_LIT: Vcc and the backlight are on
 * @CMO_SPLASH: Vcc and the backlight are on, and the signal is still the bootloader's
 */
enum cmo_stage {
	CMO_OFF,
	CMO_POWERED,
	CMO_LIT,
	CMO_SPLASH,
};

/**
 * struct cmo_power - Vcc, the backlight and the intervals between them
 * @dev: the panel's device
 * @model: the model, which has the voltage and the time limits
 * @stage: how far the panel has been turned on
 * @bist_gpio: "bist-gpios", or NULL
 * @bist_on: @bist_gpio is active
 * @backlight: the backlight
 * @times: the measured intervals
 * @vcc: the logic supply
 *
 * The functions below take no lock for this structure. The caller serialises them.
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
int cmo_power_get_backlight_and_bist(struct cmo_power *power);
int cmo_power_check_voltage(struct cmo_power *power);

/* sequence.c */
int cmo_power_on(struct cmo_power *power, unsigned int delay_ms);
void cmo_power_signal_valid(struct cmo_power *power);
int cmo_power_light(struct cmo_power *power);
void cmo_power_darken(struct cmo_power *power);
void cmo_power_off(struct cmo_power *power);

/* bist.c */
int cmo_power_set_bist(struct cmo_power *power, bool on);

#endif /* CMO_POWER_H */
