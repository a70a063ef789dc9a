/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_VCC_H
#define CMO_VCC_H

#include "supply.h"

struct gpio_desc;

/**
 * enum cmo_gpio_state - what is known about "enable-gpios"
 * @CMO_GPIO_OFF: the line is an output, and inactive
 * @CMO_GPIO_ON: the line is an output, and active
 * @CMO_GPIO_MAYBE_ON: the line reads as active, but its controller cannot say
 *	whether it is an output; or setting it active reported an error
 */
enum cmo_gpio_state {
	CMO_GPIO_OFF,
	CMO_GPIO_ON,
	CMO_GPIO_MAYBE_ON,
};

/**
 * struct cmo_vcc - the panel's logic supply
 * @supply: "power-supply"; its @off_since is also set when @gpio cuts Vcc
 * @gpio: "enable-gpios", or NULL
 * @gpio_state: the state of @gpio
 * @gpio_off_failed: the latest attempt to turn @gpio off failed
 * @on_since: when cmo_vcc_on() began to close the last open switch
 * @surely_on_since: when that switch had certainly closed
 * @warned_stays_on: the log already says that Vcc cannot be turned off
 */
struct cmo_vcc {
	struct cmo_supply supply;
	struct gpio_desc *gpio;
	enum cmo_gpio_state gpio_state;
	bool gpio_off_failed;
	ktime_t on_since;
	ktime_t surely_on_since;
	bool warned_stays_on;
};

int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on);
int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev);
int cmo_vcc_distrust_gpio(struct cmo_vcc *vcc);
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model);
bool cmo_vcc_is_on(struct cmo_vcc *vcc);
int cmo_vcc_hold_if_on(struct cmo_vcc *vcc);
void cmo_vcc_wait_for_t4(struct cmo_vcc *vcc, unsigned int t4_ms);
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us);
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on);

#endif /* CMO_VCC_H */
