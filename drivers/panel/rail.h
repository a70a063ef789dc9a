/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_RAIL_H
#define CMO_RAIL_H

#include "models.h"

/* Switching off must not be lost to one glitch on a PMIC's or an expander's bus. */
#define CMO_OFF_ATTEMPTS	3

struct device;
struct gpio_desc;
struct regulator;

int cmo_rail_set_voltage(struct device *dev, struct regulator *rail, const char *property,
			 const struct cmo_voltage *voltage, const char *load);
int cmo_rail_disable(struct regulator *rail);
int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on);

#endif /* CMO_RAIL_H */
