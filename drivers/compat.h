/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * This file holds every difference between the kernels that the drivers build on.
 * Stable and vendor kernels backport features, so it tests for the feature instead
 * of the version wherever the compiler can see it.
 */

#ifndef CMO_COMPAT_H
#define CMO_COMPAT_H

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/version.h>

#include <drm/drm_connector.h>
#include <drm/drm_edid.h>
#include <drm/drm_panel.h>

/* Before Linux 6.11, the backlight core uses the framebuffer's constants. */
#ifndef BACKLIGHT_POWER_ON
#include <linux/fb.h>
#define BACKLIGHT_POWER_ON	FB_BLANK_UNBLANK
#define BACKLIGHT_POWER_OFF	FB_BLANK_POWERDOWN
#endif

/*
 * devm_drm_panel_alloc() is new in Linux 6.16 and was backported to 6.12.y. From
 * 7.2 on, it is the only way to create a panel.
 */
#ifndef devm_drm_panel_alloc
static inline void *cmo_panel_alloc(struct device *dev, size_t size, size_t offset,
				    const struct drm_panel_funcs *funcs, int connector_type)
{
	void *container = devm_kzalloc(dev, size, GFP_KERNEL);

	if (!container)
		return ERR_PTR(-ENOMEM);

	drm_panel_init(container + offset, dev, funcs, connector_type);

	return container;
}

#define devm_drm_panel_alloc(dev, type, member, ...) \
	cmo_panel_alloc(dev, sizeof(type), offsetof(type, member), __VA_ARGS__)
#endif

/*
 * .get_orientation is new in Linux 6.0. The preprocessor cannot test for it, so
 * this uses the version. On an older kernel that has a backport, the rotation still
 * reaches the connector through .get_modes.
 */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 0, 0)
#define CMO_GET_ORIENTATION(fn)	.get_orientation = (fn),
#else
#define CMO_GET_ORIENTATION(fn)
#endif

/* drm_edid_header_is_valid() takes a u8 pointer up to Linux 5.15, and a void pointer later. */
static inline bool cmo_edid_has_header(const void *block)
{
	return drm_edid_header_is_valid(block) == sizeof_field(struct edid, header);
}

/* Before Linux 6.3, drm_edid_connector_update() is missing or also adds the EDID's modes. */
static inline void cmo_publish_edid(struct drm_connector *connector, const struct edid *raw)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 3, 0)
	const struct drm_edid *edid = drm_edid_alloc(raw, (1 + raw->extensions) * EDID_LENGTH);

	drm_edid_connector_update(connector, edid);
	drm_edid_free(edid);
#else
	drm_connector_update_edid_property(connector, raw);
#endif
}

/*
 * Not every GPIO controller can report a line's direction. Linux 6.12 just returns an
 * error for those, but 7.3 also prints a warning with a backtrace.
 */
static inline int cmo_gpiod_get_direction(struct gpio_desc *gpio)
{
	struct gpio_chip *chip = gpiod_to_chip(gpio);

	if (!chip || !chip->get_direction)
		return -EOPNOTSUPP;

	return gpiod_get_direction(gpio);
}

/* Before Linux 6.3, an I2C driver's .probe takes a second argument. */
#define CMO_DEFINE_I2C_PROBE(fn)						\
	static int __maybe_unused fn##_with_id(struct i2c_client *client,	\
					       const struct i2c_device_id *id)	\
	{									\
		return fn(client);						\
	}

#define CMO_I2C_PROBE(fn)							\
	__builtin_choose_expr(__same_type(((struct i2c_driver *)NULL)->probe, &(fn)),	\
			      fn, fn##_with_id)

#endif /* CMO_COMPAT_H */
