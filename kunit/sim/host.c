// SPDX-License-Identifier: GPL-2.0-only
/* Binds panel drivers, and uses them as a display host that raises Vcc first. */

#include <linux/of.h>
#include <linux/of_platform.h>

#include <drm/drm_drv.h>
#include <drm/drm_mode_config.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_property.h>

#include "board.h"
#include "host.h"
#include "tree.h"
#include "user.h"

static const struct drm_driver host_driver = {
	.driver_features = DRIVER_MODESET,
	.name = "sim-host",
};

static const struct drm_connector_funcs connector_funcs = {
	.fill_modes = drm_helper_probe_single_connector_modes,
};

static void start_drm(void)
{
	struct drm_device *drm = drm_dev_alloc(&host_driver, sim.board);
	struct kunit *test = sim.test;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, drm);
	sim.drm = drm;
	KUNIT_ASSERT_EQ(test, drmm_mode_config_init(drm), 0);

	sim.connector = kunit_kzalloc(test, sizeof(*sim.connector), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, sim.connector);
	KUNIT_ASSERT_EQ(test, drmm_connector_init(drm, sim.connector, &connector_funcs,
						  DRM_MODE_CONNECTOR_LVDS, NULL), 0);
}

struct device_driver *sim_driver(void)
{
	return driver_find("panel-cmo", &platform_bus_type);
}

/* Creates the panel's device, unbound. A NULL @compatible leaves the node's. */
void sim_create(struct sim_slot *slot, const char *compatible)
{
	sim_board_start();
	if (!sim.drm)
		start_drm();

	if (compatible)
		sim_set_string(slot->node, "compatible", compatible);

	if (!slot->pdev)
		slot->pdev = of_platform_device_create(sim_node(slot->node), slot->node + 1, NULL);
	KUNIT_ASSERT_NOT_NULL(sim.test, slot->pdev);
}

/* Returns what the probe does. */
int sim_bind_driver(struct sim_slot *slot, const char *driver)
{
	int ret = device_driver_attach(driver_find(driver, &platform_bus_type), &slot->pdev->dev);
	struct drm_panel *panel = of_drm_find_panel(slot->pdev->dev.of_node);

	KUNIT_ASSERT_EQ(sim.test, IS_ERR(panel), !!ret);
	if (!ret)
		slot->panel = panel;

	return ret;
}

int sim_bind(struct sim_slot *slot)
{
	return sim_bind_driver(slot, "panel-cmo");
}

/* Like a real host, this one keeps its pointer to the panel. */
void sim_unbind(struct sim_slot *slot)
{
	device_release_driver(&slot->pdev->dev);
}

int sim_probe(const char *compatible)
{
	if (PANEL->pdev)
		sim_unbind(PANEL);
	sim_create(PANEL, compatible);

	return sim_bind(PANEL);
}

void sim_probe_named(void)
{
	KUNIT_ASSERT_EQ(sim.test, sim_probe(SCOPE->sheet->compatible), 0);
}

/* For a test that tries several device trees, each with a log of its own. */
void sim_reprobe(void)
{
	sim_log_restart();
	sim_probe_named();
}

/*
 * Only a probe that the driver core starts goes on its list of deferred devices.
 * The core frees the reason only for a device on that list, so every test with a
 * deferral has to call this.
 */
void sim_expect_listed_as_deferred(const char *reason)
{
	KUNIT_EXPECT_EQ(sim.test, driver_attach(sim_driver()), 0);
	wait_for_device_probe();
	sim_expect_text(sim_shell("cat /sys/kernel/debug/devices_deferred"), reason);
}

void sim_on(struct sim_slot *slot)
{
	drm_panel_prepare(slot->panel);
	wires_set(&slot->wires, SIGNAL, true);
	drm_panel_enable(slot->panel);
}

/*
 * Turns the panel on as Allwinner's and STM32's controllers do. Returns for how
 * many microseconds the panel had a signal and no Vcc.
 */
s64 sim_on_with_signal_first(struct sim_slot *slot)
{
	wires_set(&slot->wires, SIGNAL, true);
	drm_panel_prepare(slot->panel);
	drm_panel_enable(slot->panel);

	return ktime_us_delta(slot->wires.changed_at[VCC], slot->wires.changed_at[SIGNAL]);
}

void sim_off(struct sim_slot *slot)
{
	drm_panel_disable(slot->panel);
	wires_set(&slot->wires, SIGNAL, false);
	drm_panel_unprepare(slot->panel);
}

static void forget_modes(void)
{
	struct drm_display_mode *mode, *next;

	list_for_each_entry_safe(mode, next, &sim.connector->probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(sim.drm, mode);
	}
}

int sim_get_modes(void)
{
	int count;

	mutex_lock(&sim.drm->mode_config.mutex);
	forget_modes();
	count = drm_panel_get_modes(PANEL->panel, sim.connector);
	mutex_unlock(&sim.drm->mode_config.mutex);

	return count;
}

/* On a kernel that lacks the callback, this skips the test. */
int sim_get_timings(unsigned int count, struct display_timing *timings)
{
#ifdef CMO_HAVE_GET_TIMINGS
	KUNIT_ASSERT_NOT_NULL(sim.test, PANEL->panel->funcs->get_timings);

	return PANEL->panel->funcs->get_timings(PANEL->panel, count, timings);
#else
	kunit_skip(sim.test, "this kernel has no .get_timings");

	return 0;
#endif
}

/* Asks for the modes, and insists on exactly one. */
struct drm_display_mode *sim_mode(void)
{
	struct list_head *modes = &sim.connector->probed_modes;

	KUNIT_ASSERT_EQ(sim.test, sim_get_modes(), 1);
	KUNIT_ASSERT_TRUE(sim.test, list_is_singular(modes));

	return list_first_entry(modes, struct drm_display_mode, head);
}

struct timing sim_timing_of(const struct drm_display_mode *mode)
{
	return (struct timing){
		mode->clock * 1000,
		{ mode->hdisplay, mode->hsync_start - mode->hdisplay,
		  mode->hsync_end - mode->hsync_start, mode->htotal - mode->hsync_end },
		{ mode->vdisplay, mode->vsync_start - mode->vdisplay,
		  mode->vsync_end - mode->vsync_start, mode->vtotal - mode->vsync_end },
	};
}

void sim_expect_timing(const struct timing *expected)
{
	const struct drm_display_mode *mode = sim_mode();
	struct timing timing = sim_timing_of(mode);

	KUNIT_EXPECT_EQ_MSG(sim.test, memcmp(&timing, expected, sizeof(timing)), 0,
			    "got " DRM_MODE_FMT ", expected %u Hz, totals %u x %u (SEED=%u)",
			    DRM_MODE_ARG(mode), expected->clock_hz, axis_total(&expected->h),
			    axis_total(&expected->v), sim_seed);
}

/* The DRM core's reading of the published EDID is a second opinion on the driver's. */
void sim_expect_mode_as_core_decodes(void)
{
	struct drm_display_mode ours = *sim_mode(), *theirs;
	struct drm_property_blob *blob = sim.connector->edid_blob_ptr;
	int count;

	KUNIT_ASSERT_NOT_NULL(sim.test, blob);
	forget_modes();
	mutex_lock(&sim.drm->mode_config.mutex);
	count = drm_add_edid_modes(sim.connector, blob->data);
	mutex_unlock(&sim.drm->mode_config.mutex);
	KUNIT_ASSERT_GT(sim.test, count, 0);

	theirs = list_first_entry(&sim.connector->probed_modes, struct drm_display_mode, head);
	KUNIT_EXPECT_TRUE_MSG(sim.test,
			      drm_mode_equal(&ours, theirs) && ours.clock == theirs->clock,
			      "ours " DRM_MODE_FMT ", the core's " DRM_MODE_FMT " (SEED=%u)",
			      DRM_MODE_ARG(&ours), DRM_MODE_ARG(theirs), sim_seed);
}

void sim_host_stop(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sim.slot); i++)
		if (sim.slot[i].pdev)
			of_platform_device_destroy(&sim.slot[i].pdev->dev, NULL);

	if (sim.inverter.client)
		device_release_driver(&sim.inverter.client->dev);

	drm_dev_put(sim.drm);
}
