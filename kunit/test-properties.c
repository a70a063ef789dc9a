// SPDX-License-Identifier: GPL-2.0-only
/* data-mapping, the serialiser, rotation and the trailing compatible. */

#include "sim/fixture.h"

MODEL_PARAMS();

static void data_mapping_must_suit_the_depth(struct kunit *test)
{
	static const struct {
		const char *name;
		u32 bpc, bus_format;
	} mappings[] = {
		{ "jeida-18", 6, JEIDA_18 }, { "jeida-24", 6, JEIDA_24 }, { "vesa-24", 8, VESA_24 },
		{ "vesa-30" }, { "JEIDA-18" }, { "" },
	};
	const struct datasheet *sheet = sim_plug_param(test);
	const char *allowed = sheet->bpc == 8 ? "allows vesa-24" : "allows jeida-18 or jeida-24";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(mappings); i++) {
		bool suits = mappings[i].bpc == sheet->bpc;

		sim_set_string(PANEL->node, "data-mapping", mappings[i].name);
		sim_reprobe();
		sim_mode();

		KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0],
				suits ? mappings[i].bus_format : sheet->bus_format);
		KUNIT_EXPECT_EQ(test, sim.connector->display_info.bpc, sheet->bpc);
		KUNIT_EXPECT_EQ(test, !suits,
				LOGGED(ERROR, "data-mapping", mappings[i].name,
				       allowed));
	}
}

static void rotation_reaches_the_host(struct kunit *test)
{
	static const struct {
		u32 degrees;
		int orientation;
		const char *error;
	} rotations[] = {
		{ 0, DRM_MODE_PANEL_ORIENTATION_NORMAL },
		{ 90, DRM_MODE_PANEL_ORIENTATION_RIGHT_UP },
		{ 180, DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP },
		{ 270, DRM_MODE_PANEL_ORIENTATION_LEFT_UP },
		{ 45, DRM_MODE_PANEL_ORIENTATION_UNKNOWN, "is 45" },
		{ 360, DRM_MODE_PANEL_ORIENTATION_UNKNOWN, "is 360" },
	};
	unsigned int i;

	sim_probe_named();
	KUNIT_EXPECT_EQ(test, PANEL->panel->funcs->get_orientation(PANEL->panel),
			DRM_MODE_PANEL_ORIENTATION_UNKNOWN);

	for (i = 0; i < ARRAY_SIZE(rotations); i++) {
		struct drm_display_info *info = &sim.connector->display_info;

		sim_set_u32(PANEL->node, "rotation", rotations[i].degrees);
		sim_reprobe();
		KUNIT_EXPECT_EQ(test, PANEL->panel->funcs->get_orientation(PANEL->panel),
				rotations[i].orientation);

		info->panel_orientation = DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
		sim_mode();
		KUNIT_EXPECT_EQ(test, info->panel_orientation, rotations[i].orientation);

		if (rotations[i].error)
			EXPECT_LOGGED_ONCE(ERROR, "rotation", rotations[i].error, "180 or 270");
	}
}

static void a_quirk_of_the_host_outranks_rotation(struct kunit *test)
{
	sim_set_u32(PANEL->node, "rotation", 90);
	sim_probe_named();
	sim.connector->display_info.panel_orientation = DRM_MODE_PANEL_ORIENTATION_LEFT_UP;
	sim_mode();
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.panel_orientation,
			DRM_MODE_PANEL_ORIENTATION_LEFT_UP);
}

/* Even with panel-timing, panel-lvds cannot bind: it lacks width-mm. */
static void trailing_panel_lvds_compatible(struct kunit *test)
{
	static const char compatible[] = "cmo,n141i1-l03\0panel-lvds";

	sim_set_timing(&SCOPE->sheet->timing);
	sim_set(PANEL->node, "compatible", compatible, sizeof(compatible));
	sim_set_string(PANEL->node, "data-mapping", "jeida-18");
	sim_create(PANEL, NULL);

	KUNIT_EXPECT_NE(test, sim_bind_driver(PANEL, "panel-lvds"), 0);
	KUNIT_ASSERT_EQ(test, sim_bind(PANEL), 0);
	sim_expect_timing(&SCOPE->sheet->timing);
}

static void serializer_gets_the_parallel_format(struct kunit *test)
{
	const struct drm_display_info *info;

	sim_set(PANEL->node, "cmo,transparent-serializer", "", 0);
	sim_probe_named();
	info = &sim.connector->display_info;
	sim_expect_timing(&SCOPE->sheet->timing);
	KUNIT_EXPECT_EQ(test, info->bus_formats[0], MEDIA_BUS_FMT_RGB666_1X18);
	KUNIT_EXPECT_EQ(test, CMO_CONNECTOR_TYPE(PANEL->panel), DRM_MODE_CONNECTOR_DPI);

	sim_set_string(PANEL->node, "data-mapping", "jeida-24");
	sim_reprobe();
	sim_mode();
	KUNIT_EXPECT_EQ(test, info->bus_formats[0], MEDIA_BUS_FMT_RGB888_1X24);
}

static u32 bus_flags(void)
{
	sim_reprobe();
	sim_mode();

	return sim.connector->display_info.bus_flags & ~DRM_BUS_FLAG_DE_HIGH;
}

static void pclk_sample_chooses_the_serializers_edge(struct kunit *test)
{
	sim_set_u32(PANEL->node, "pclk-sample", 1);
	KUNIT_EXPECT_EQ(test, bus_flags(), 0);
	EXPECT_LOGGED_ONCE(ERROR, "pclk-sample ignored", "cmo,transparent-serializer");

	/* The host changes the data on the other edge. */
	sim_set(PANEL->node, "cmo,transparent-serializer", "", 0);
	KUNIT_EXPECT_EQ(test, bus_flags(), DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE);
	sim_set_u32(PANEL->node, "pclk-sample", 0);
	KUNIT_EXPECT_EQ(test, bus_flags(), DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE);
	EXPECT_NO_COMPLAINT();

	sim_set_u32(PANEL->node, "pclk-sample", 2);
	KUNIT_EXPECT_EQ(test, bus_flags(), 0);
	EXPECT_LOGGED_ONCE(ERROR, "pclk-sample ignored", "it is 2", "0 or 1");
}

static void pclk_sample_outranks_the_timings_edge(struct kunit *test)
{
	const u32 edges = DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE | DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE;

	sim_set_timing(&SCOPE->sheet->timing);
	sim_set_u32(TIMING_NODE, "pixelclk-active", 1);
	sim_set(PANEL->node, "cmo,transparent-serializer", "", 0);
	KUNIT_EXPECT_EQ(test, bus_flags() & edges, DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE);

	sim_set_u32(PANEL->node, "pclk-sample", 1);
	KUNIT_EXPECT_EQ(test, bus_flags() & edges, DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE);
}

static struct kunit_case properties_cases[] = {
	MODEL_CASE(data_mapping_must_suit_the_depth),
	KUNIT_CASE(rotation_reaches_the_host),
	KUNIT_CASE(a_quirk_of_the_host_outranks_rotation),
	KUNIT_CASE(trailing_panel_lvds_compatible),
	KUNIT_CASE(serializer_gets_the_parallel_format),
	KUNIT_CASE(pclk_sample_chooses_the_serializers_edge),
	KUNIT_CASE(pclk_sample_outranks_the_timings_edge),
	{ }
};

SIM_SUITE(properties);
