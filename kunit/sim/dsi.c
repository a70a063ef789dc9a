// SPDX-License-Identifier: GPL-2.0-only
/*
 * An atomic display driver that rounds its clock as a Raspberry Pi 4's DSI does,
 * in front of the kernel's own SN65DSI83 driver.
 */

#include <linux/of.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_atomic_uapi.h>
#include <drm/drm_bridge.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_mipi_dsi.h>
#include <drm/drm_modeset_helper_vtables.h>

#include "dsi.h"
#include "i2c.h"
#include "supplies.h"
#include "tree.h"

/* A real one is a few hertz off 3 GHz; under is the side that loses a step. */
#define PLL_HZ		2999999988UL
#define BITS_PER_PIXEL	24
#define MAX_SIDE	4096

static struct {
	unsigned int lanes;
	const char *bridge_node;
	struct device *dev;
	struct mipi_dsi_host dsi;
	struct i2c_client *bridge;
	struct drm_device *drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
} host;

/* The slowest step that is fast enough, and a longer front porch for the same frame rate. */
static int round_clock(struct drm_encoder *encoder, struct drm_crtc_state *crtc_state,
		       struct drm_connector_state *connector_state)
{
	struct drm_display_mode *sent = &crtc_state->adjusted_mode;
	const struct drm_display_mode *asked = &crtc_state->mode;
	unsigned long lane_bits = BITS_PER_PIXEL / host.lanes;
	unsigned long divider = PLL_HZ / (asked->clock * 1000UL * lane_bits);
	int added;

	sent->clock = PLL_HZ / divider / lane_bits / 1000;
	added = asked->htotal * sent->clock / asked->clock - asked->htotal;
	sent->hsync_start = asked->hsync_start + added;
	sent->hsync_end = asked->hsync_end + added;
	sent->htotal = asked->htotal + added;
	sim.bridge.sent = *sent;

	return 0;
}

static void start_video(struct drm_encoder *encoder)
{
	sim.bridge.video = true;
	sim_update_wires();
}

static void stop_video(struct drm_encoder *encoder)
{
	sim.bridge.video = false;
	sim_update_wires();
}

static int attach_device(struct mipi_dsi_host *dsi, struct mipi_dsi_device *device)
{
	KUNIT_EXPECT_EQ(sim.test, device->lanes, host.lanes);
	KUNIT_EXPECT_EQ(sim.test, mipi_dsi_pixel_format_to_bpp(device->format), BITS_PER_PIXEL);

	return 0;
}

static int detach_device(struct mipi_dsi_host *dsi, struct mipi_dsi_device *device)
{
	return 0;
}

static const struct mipi_dsi_host_ops dsi_ops = {
	.attach = attach_device,
	.detach = detach_device,
};

static const struct drm_driver driver = {
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC,
	.name = "sim-dsi",
};

static const struct drm_mode_config_funcs mode_config_funcs = {
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

/* It never shows anything, but the helpers want a primary plane. */
static const u32 plane_format = DRM_FORMAT_XRGB8888;

static const struct drm_plane_funcs plane_funcs = {
	.reset = drm_atomic_helper_plane_reset,
	.destroy = drm_plane_cleanup,
	.atomic_duplicate_state = drm_atomic_helper_plane_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_plane_destroy_state,
};

static const struct drm_crtc_funcs crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

static const struct drm_crtc_helper_funcs crtc_helpers;

static const struct drm_encoder_funcs encoder_funcs = {
	.destroy = drm_encoder_cleanup,
};

static const struct drm_encoder_helper_funcs encoder_helpers = {
	.atomic_check = round_clock,
	.enable = start_video,
	.disable = stop_video,
};

/* Moves the panel behind the bridge for its links, so call it first. */
void sim_dsi_wire(unsigned int lanes, unsigned int links)
{
	static const u32 numbers[] = { 1, 2, 3, 4 };
	char input[64];

	host.lanes = lanes;
	host.bridge_node = links == 2 ? "/bridge-bus/bridge@2c" : "/bridge-bus/bridge@2d";
	PANEL->node = links == 2 ? "/panel-behind-dsi84" : "/panel-behind-dsi83";

	snprintf(input, sizeof(input), "%s/ports/port@0/endpoint", host.bridge_node);
	sim_set_cells(input, "data-lanes", numbers, lanes);
}

/* Gives the panel the list that the shipped overlays have for this many lanes. */
void sim_dsi_list_clocks(void)
{
	const void *clocks;
	char name[32];
	int length;

	snprintf(name, sizeof(name), "clocks-for-%u-lanes", host.lanes);
	clocks = of_get_property(sim_node("/dsi"), name, &length);
	KUNIT_ASSERT_NOT_NULL(sim.test, clocks);
	sim_set(PANEL->node, "cmo,host-clocks-hz", clocks, length);
}

static void start_bridge(struct kunit *test)
{
	struct device *dev = __root_device_register("sim-dsi", NULL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
	dev->of_node = sim_node("/dsi");
	host.dev = dev;
	host.dsi = (struct mipi_dsi_host){ .dev = dev, .ops = &dsi_ops };
	KUNIT_EXPECT_EQ(test, mipi_dsi_host_register(&host.dsi), 0);

	host.bridge = sim_bridge_start(host.bridge_node);
	KUNIT_ASSERT_EQ(test, device_driver_attach(driver_find("sn65dsi83", &i2c_bus_type),
						   &host.bridge->dev), 0);
}

/* The panel has to be bound. */
void sim_dsi_start(void)
{
	struct kunit *test = sim.test;
	struct drm_bridge *bridge;
	struct drm_device *drm;

	start_bridge(test);
	bridge = of_drm_find_bridge(sim_node(host.bridge_node));
	KUNIT_ASSERT_NOT_NULL(test, bridge);

	drm = drm_dev_alloc(&driver, host.dev);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, drm);
	host.drm = drm;
	KUNIT_ASSERT_EQ(test, drmm_mode_config_init(drm), 0);
	drm->mode_config.funcs = &mode_config_funcs;

	KUNIT_ASSERT_EQ(test, drm_universal_plane_init(drm, &host.plane, 1, &plane_funcs,
						       &plane_format, 1, NULL,
						       DRM_PLANE_TYPE_PRIMARY, NULL), 0);
	KUNIT_ASSERT_EQ(test, drm_crtc_init_with_planes(drm, &host.crtc, &host.plane, NULL,
							&crtc_funcs, NULL), 0);
	drm_crtc_helper_add(&host.crtc, &crtc_helpers);
	KUNIT_ASSERT_EQ(test, drm_encoder_init(drm, &host.encoder, &encoder_funcs,
					       DRM_MODE_ENCODER_DSI, NULL), 0);
	drm_encoder_helper_add(&host.encoder, &encoder_helpers);
	host.encoder.possible_crtcs = drm_crtc_mask(&host.crtc);

	KUNIT_ASSERT_EQ(test, drm_bridge_attach(&host.encoder, bridge, NULL, 0), 0);
	drm_mode_config_reset(drm);
}

static int set_mode(struct drm_connector *connector, struct drm_modeset_acquire_ctx *context)
{
	struct sim_commit *commit = sim_commit_alloc(host.drm);
	struct drm_connector_state *connector_state;
	struct drm_crtc_state *crtc_state;
	int ret;

	commit->acquire_ctx = context;
	crtc_state = drm_atomic_get_crtc_state(commit, &host.crtc);
	crtc_state->active = true;
	connector_state = drm_atomic_get_connector_state(commit, connector);

	ret = drm_atomic_set_mode_for_crtc(crtc_state,
					   list_first_entry(&connector->modes,
							    struct drm_display_mode, head)) ?:
	      drm_atomic_set_crtc_for_connector(connector_state, &host.crtc) ?:
	      drm_atomic_commit(commit);
	sim_commit_put(commit);

	return ret;
}

/* Sets the connector's one mode, or turns the display off. */
void sim_dsi_commit(bool on)
{
	struct drm_connector *connector = list_first_entry(&host.drm->mode_config.connector_list,
							   struct drm_connector, head);
	struct drm_modeset_acquire_ctx context;
	int ret;

	mutex_lock(&host.drm->mode_config.mutex);
	ret = connector->funcs->fill_modes(connector, MAX_SIDE, MAX_SIDE);
	mutex_unlock(&host.drm->mode_config.mutex);
	KUNIT_ASSERT_TRUE(sim.test, list_is_singular(&connector->modes));

	DRM_MODESET_LOCK_ALL_BEGIN(host.drm, context, 0, ret);
	ret = on ? set_mode(connector, &context) :
		   drm_atomic_helper_disable_all(host.drm, &context);
	DRM_MODESET_LOCK_ALL_END(host.drm, context, ret);
	KUNIT_ASSERT_EQ(sim.test, ret, 0);
}

void sim_dsi_stop(void)
{
	if (host.drm) {
		drm_atomic_helper_shutdown(host.drm);
		drm_dev_put(host.drm);
	}
	if (host.bridge)
		device_release_driver(&host.bridge->dev);
	if (host.dev) {
		mipi_dsi_host_unregister(&host.dsi);
		root_device_unregister(host.dev);
	}

	memset(&host, 0, sizeof(host));
}
