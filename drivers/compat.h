/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * This file holds every difference between the kernels that the drivers build on.
 * Stable and vendor kernels backport features, so it tests for the feature and never
 * for the version. The CMO_HAVE_ macros come from Kbuild.features.
 */

#ifndef CMO_COMPAT_H
#define CMO_COMPAT_H

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>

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

/* .get_orientation is new in Linux 6.0. Without it, .get_modes passes the rotation on. */
#ifdef CMO_HAVE_GET_ORIENTATION
#define CMO_GET_ORIENTATION(fn)	.get_orientation = (fn),
#else
#define CMO_GET_ORIENTATION(fn)
#endif

/* The DRM tree removed .get_timings after Linux 7.3. */
#ifdef CMO_HAVE_GET_TIMINGS
#define CMO_GET_TIMINGS(fn)	.get_timings = (fn),
#else
#define CMO_GET_TIMINGS(fn)
#endif

/*
 * After Linux 7.3, each panel has a bridge inside it, which holds the connector type.
 * While a kernel has both members, drm_panel_add() copies the panel's to the bridge.
 */
#ifdef CMO_HAVE_PANEL_CONNECTOR_TYPE
#define CMO_CONNECTOR_TYPE(panel)	((panel)->connector_type)
#else
#define CMO_CONNECTOR_TYPE(panel)	((panel)->bridge.type)
#endif

/* drm_edid_header_is_valid() takes a u8 pointer up to Linux 5.15, and a void pointer later. */
static inline bool cmo_edid_has_header(const void *block)
{
	return drm_edid_header_is_valid(block) == sizeof_field(struct edid, header);
}

/*
 * Until Linux 6.3 split drm_edid_connector_add_modes() from it,
 * drm_edid_connector_update() was missing or also added the EDID's modes.
 */
static inline void cmo_publish_edid(struct drm_connector *connector, const struct edid *raw)
{
#ifdef CMO_HAVE_EDID_ADD_MODES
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
