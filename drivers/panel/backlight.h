/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_BACKLIGHT_H
#define CMO_BACKLIGHT_H

#include <linux/types.h>

struct backlight_device;
struct device;

/**
 * struct cmo_backlight - the panel's backlight
 * @dev: the panel's device
 * @device: the device that "backlight" names, or NULL
 * @on_failed: the latest attempt to turn it on failed
 * @off_failed: the latest attempt to turn it off failed, so it may still be on
 */
struct cmo_backlight {
	struct device *dev;
	struct backlight_device *device;
	bool on_failed;
	bool off_failed;
};

int cmo_backlight_init(struct cmo_backlight *backlight, struct device *dev, bool vcc_is_on);
bool cmo_backlight_is_on(const struct cmo_backlight *backlight);
int cmo_backlight_on(struct cmo_backlight *backlight);
void cmo_backlight_off(struct cmo_backlight *backlight);

#endif /* CMO_BACKLIGHT_H */
