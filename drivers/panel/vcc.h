/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_VCC_H
#define CMO_VCC_H

#include "supply.h"

struct gpio_desc;

/**
 * struct cmo_vcc - the panel's logic supply
 * @supply: "power-supply"; its time of falling also counts @gpio
 * @gpio: "enable-gpios", or NULL
 * @gpio_on: @gpio is active
 * @warned_stays_on: the user knows that Vcc cannot be cut
 */
struct cmo_vcc {
	struct cmo_supply supply;
	struct gpio_desc *gpio;
	bool gpio_on;
	bool warned_stays_on;
};

int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on);
int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev);
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model);
bool cmo_vcc_is_live(struct cmo_vcc *vcc);
int cmo_vcc_hold_if_live(struct cmo_vcc *vcc);
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us);
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on);

#endif /* CMO_VCC_H */
