// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chi Mei (CMO) notebook LVDS panels.
 *
 * The datasheets allow Vcc to be on for at most 50 ms without an LVDS signal. They
 * also require 200 ms of valid signal before the backlight goes on and after it
 * goes off. The generic drivers cannot do this: panel-lvds has no delays, and
 * panel-simple keeps Vcc on for a second after the signal has ended.
 */

#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/sched/clock.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#include "../compat.h"
#include "anchor.h"
#include "panel-cmo.h"
#include "timing.h"

/*
 * The status file shows when the latest modeset began, so that cmo-doctor can
 * ignore older errors in the kernel log. The panel driver only sees .prepare, and
 * a display driver may log errors before that, while it sets up its clocks and
 * bridges. The modeset is therefore taken to begin this long before .prepare.
 */
#define CMO_MODESET_LEAD_NS	NSEC_PER_SEC

/* Run @op with the panel locked. If the driver is unbound, return @if_unbound instead. */
static int cmo_call(struct drm_panel *panel, int (*op)(struct cmo_panel *cmo, void *arg),
		    void *arg, int if_unbound)
{
	int cookie, ret = if_unbound;
	struct cmo_panel *cmo = cmo_anchor_enter(panel, &cookie);

	if (cmo) {
		mutex_lock(&cmo->lock);
		ret = op(cmo, arg);
		mutex_unlock(&cmo->lock);
	}
	cmo_anchor_exit(cookie);

	return ret;
}

static int cmo_prepare_locked(struct cmo_panel *cmo, void *unused)
{
	u64 now_ns = local_clock();

	/* The modeset cannot have begun before the previous .unprepare, or before probe. */
	if (now_ns > cmo->modeset_ns + CMO_MODESET_LEAD_NS)
		cmo->modeset_ns = now_ns - CMO_MODESET_LEAD_NS;

	if (cmo->refused)
		return -EINVAL;

	cmo->unclaimed = false;

	return cmo_power_on(&cmo->power, cmo->model.min_ms[CMO_T2]);
}

static int cmo_enable_locked(struct cmo_panel *cmo, void *unused)
{
	int ret;

	/*
	 * Display drivers call .enable even if .prepare failed. The error keeps
	 * the DRM core from turning the backlight on.
	 */
	if (cmo->power.stage == CMO_OFF)
		return -EIO;

	/* Either this is a repeated call, or the bootloader's picture is still showing. */
	if (cmo->power.stage >= CMO_LIT)
		return 0;

	/* After a rebind, the DRM core may skip .prepare for a panel that is powered. */
	cmo->unclaimed = false;
	cmo_power_signal_valid(&cmo->power);

	ret = cmo_identify_late(cmo);
	if (ret) {
		cmo_power_off(&cmo->power);
		return ret;
	}

	return cmo_power_light(&cmo->power);
}

/*
 * .disable and .unprepare never return an error. After an error the DRM core
 * would consider the panel still on, and would skip the next .prepare or .enable.
 */
static int cmo_disable_locked(struct cmo_panel *cmo, void *unused)
{
	cmo_power_darken(&cmo->power);

	return 0;
}

static int cmo_unprepare_locked(struct cmo_panel *cmo, void *unused)
{
	cmo_power_off(&cmo->power);
	cmo->modeset_ns = local_clock();

	return 0;
}

static int cmo_get_modes_locked(struct cmo_panel *cmo, void *arg)
{
	struct drm_connector *connector = arg;
	struct drm_display_info *info = &connector->display_info;
	u32 format = cmo->serializer ? cmo->mapping->parallel_format : cmo->mapping->lvds_format;
	struct drm_display_mode *mode;

	/* Publishing the EDID resets the display info, so it has to come first. */
	if (!cmo->edid_problem)
		cmo_publish_edid(connector, cmo->edid.raw);

	info->width_mm = cmo->model.width_mm;
	info->height_mm = cmo->model.height_mm;
	info->bpc = cmo->model.bpc;
	drm_bus_flags_from_videomode(&cmo->mode, &info->bus_flags);
	if (cmo->sample_edge) {
		info->bus_flags &= ~(DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE |
				     DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE);
		info->bus_flags |= cmo->sample_edge;
	}
	info->bus_flags |= DRM_BUS_FLAG_DE_HIGH;

	/*
	 * Some display drivers never call .get_orientation. It is too late to add
	 * the connector property here, but the framebuffer console uses this field.
	 */
	if (info->panel_orientation == DRM_MODE_PANEL_ORIENTATION_UNKNOWN)
		info->panel_orientation = cmo->orientation;

	if (drm_display_info_set_bus_formats(info, &format, 1))
		return 0;

	mode = drm_mode_create(connector->dev);
	if (!mode)
		return 0;

	drm_display_mode_from_videomode(&cmo->mode, mode);
	mode->type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED;
	mode->width_mm = info->width_mm;
	mode->height_mm = info->height_mm;
	drm_mode_probed_add(connector, mode);

	return 1;
}

static int cmo_get_timings_locked(struct cmo_panel *cmo, void *timings)
{
	if (timings)
		cmo_timing_ranges(&cmo->model, &cmo->mode, timings);

	return 1;
}

static int cmo_get_orientation_locked(struct cmo_panel *cmo, void *unused)
{
	return cmo->orientation;
}

static int cmo_prepare(struct drm_panel *panel)
{
	return cmo_call(panel, cmo_prepare_locked, NULL, -ENODEV);
}

static int cmo_enable(struct drm_panel *panel)
{
	return cmo_call(panel, cmo_enable_locked, NULL, -ENODEV);
}

static int cmo_disable(struct drm_panel *panel)
{
	return cmo_call(panel, cmo_disable_locked, NULL, 0);
}

static int cmo_unprepare(struct drm_panel *panel)
{
	return cmo_call(panel, cmo_unprepare_locked, NULL, 0);
}

static int cmo_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	return cmo_call(panel, cmo_get_modes_locked, connector, 0);
}

static int __maybe_unused cmo_get_timings(struct drm_panel *panel, unsigned int num_timings,
					  struct display_timing *timings)
{
	return cmo_call(panel, cmo_get_timings_locked, num_timings ? timings : NULL, 0);
}

static enum drm_panel_orientation __maybe_unused cmo_get_orientation(struct drm_panel *panel)
{
	return cmo_call(panel, cmo_get_orientation_locked, NULL,
			DRM_MODE_PANEL_ORIENTATION_UNKNOWN);
}

static const struct drm_panel_funcs cmo_panel_funcs = {
	.prepare = cmo_prepare,
	.enable = cmo_enable,
	.disable = cmo_disable,
	.unprepare = cmo_unprepare,
	.get_modes = cmo_get_modes,
	CMO_GET_TIMINGS(cmo_get_timings)
	CMO_GET_ORIENTATION(cmo_get_orientation)
};

/*
 * Get the resources, identify the panel and check the device tree. Every step that
 * can defer comes before the EDID is read, so that a deferred probe does not turn
 * Vcc on again for each attempt.
 */
static int cmo_configure(struct cmo_panel *cmo)
{
	int ret;

	ret = cmo_read_stated_figures(cmo);
	if (ret)
		return ret;

	ret = cmo_power_get_backlight_and_bist(&cmo->power);
	if (ret)
		return ret;

	ret = cmo_ddc_init(&cmo->ddc, cmo->dev);
	if (ret)
		return ret;

	ret = cmo_identify(cmo);
	if (ret)
		return ret;

	ret = cmo_apply_stated_figures(cmo);
	if (ret)
		return ret;

	ret = cmo_choose_mode(cmo);
	if (ret)
		return ret;

	ret = cmo_settle_links(cmo);
	if (ret)
		return ret;

	cmo_read_properties(cmo);

	return cmo_power_check_voltage(&cmo->power);
}

static int cmo_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct cmo_model *model = device_get_match_data(dev);
	struct drm_panel *panel;
	struct cmo_panel *cmo;
	int ret;

	if (!model)
		return dev_err_probe(dev, -ENODEV, "refused: compatible names no CMO panel\n");

	cmo = devm_kzalloc(dev, sizeof(*cmo), GFP_KERNEL);
	if (!cmo)
		return -ENOMEM;

	cmo->dev = dev;
	cmo->model = *model;
	cmo->named = cmo_model_is_listed(model);
	cmo->modeset_ns = local_clock();
	mutex_init(&cmo->lock);
	platform_set_drvdata(pdev, cmo);

	ret = cmo_power_init(&cmo->power, dev, &cmo->model);
	if (ret)
		return ret;

	ret = cmo_configure(cmo);
	if (ret) {
		cmo_give_up(cmo, ret);
		return ret;
	}

	panel = cmo_anchor_get(pdev);
	if (IS_ERR(panel))
		return PTR_ERR(panel);

	ret = cmo_take_over(cmo);
	if (ret)
		return ret;

	/*
	 * Some display controllers start their signal before they call .prepare.
	 * If .prepare had to wait for t4, the unpowered panel would receive that
	 * signal meanwhile. So wait now, while no display driver can find the panel.
	 */
	cmo_vcc_wait_for_t4(&cmo->power.vcc, cmo->model.min_ms[CMO_T4]);

	cmo_debugfs_add(cmo);

	dev_info(dev, "%s: %ux%u, %lu kHz from %s, %s\n", cmo->model.name, cmo->mode.hactive,
		 cmo->mode.vactive, cmo->mode.pixelclock / 1000, cmo_mode_source_name(cmo),
		 cmo->mapping->name);

	CMO_CONNECTOR_TYPE(panel) = cmo->serializer ? DRM_MODE_CONNECTOR_DPI :
						      DRM_MODE_CONNECTOR_LVDS;

	return cmo_anchor_attach(pdev, panel, &cmo_panel_funcs, cmo->power.backlight.device, cmo);
}

/*
 * If a display driver has turned the panel on, turn off only the backlight. That
 * driver may still be sending, and its own shutdown calls .unprepare.
 */
static void cmo_shutdown(struct platform_device *pdev)
{
	struct cmo_panel *cmo = platform_get_drvdata(pdev);

	cmo_turn_off_if_unclaimed(cmo);

	mutex_lock(&cmo->lock);
	cmo_power_darken(&cmo->power);
	mutex_unlock(&cmo->lock);
}

/* A display driver turns off the panel that it has turned on, and restores it at resume. */
static int cmo_suspend(struct device *dev)
{
	cmo_turn_off_if_unclaimed(dev_get_drvdata(dev));

	return 0;
}

static const struct dev_pm_ops cmo_pm_ops = {
	.suspend = cmo_suspend,
	.poweroff = cmo_suspend,
};

static struct platform_driver cmo_driver = {
	.probe = cmo_probe,
	.shutdown = cmo_shutdown,
	.driver = {
		.name = "panel-cmo",
		.of_match_table = cmo_of_match,
		.pm = &cmo_pm_ops,
		/* Probe waits for t4, which must not delay other devices. */
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
};

static int __init cmo_init(void)
{
	int ret;

	cmo_debugfs_register();
	ret = platform_driver_register(&cmo_driver);
	if (ret)
		cmo_debugfs_unregister();

	return ret;
}
module_init(cmo_init);

static void __exit cmo_exit(void)
{
	platform_driver_unregister(&cmo_driver);
	cmo_anchor_wait_for_late_callers();
	cmo_debugfs_unregister();
}
module_exit(cmo_exit);

MODULE_DESCRIPTION("Chi Mei (CMO) notebook LVDS panels");
MODULE_LICENSE("GPL");
