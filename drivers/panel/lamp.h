/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_LAMP_H
#define CMO_LAMP_H

#include <linux/types.h>

struct backlight_device;
struct device;

/**
 * struct cmo_lamp - the panel's backlight
 * @dev: the panel's device
 * @backlight: "backlight", or NULL
 * @stuck: it could not be turned off
 */
struct cmo_lamp {
	struct device *dev;
	struct backlight_device *backlight;
	bool stuck;
};

int cmo_lamp_init(struct cmo_lamp *lamp, struct device *dev, bool panel_powered);
bool cmo_lamp_is_on(const struct cmo_lamp *lamp);
void cmo_lamp_on(struct cmo_lamp *lamp);
void cmo_lamp_off(struct cmo_lamp *lamp);

#endif /* CMO_LAMP_H */
