// SPDX-License-Identifier: GPL-2.0-only
/* Ports, data-mapping, rotation and the trailing compatible. */

#include "sim/fixture.h"

#define PORT0	"/panel-dual/ports/port@0"
#define PORT1	"/panel-dual/ports/port@1"
#define ODD	"dual-lvds-odd-pixels"
#define EVEN	"dual-lvds-even-pixels"

MODEL_PARAMS();

static void two_ports_need_two_links(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	PANEL->node = "/panel-dual";
	sim_set(PORT0, ODD, "", 0);
	sim_set(PORT1, EVEN, "", 0);

	KUNIT_EXPECT_EQ(test, sim_probe(sheet->compatible), sheet->links == 2 ? 0 : -EINVAL);
	KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "ports: 2", sheet->name, "1 link"), sheet->links == 1);
}

static void two_ports_are_one_odd_and_one_even(struct kunit *test)
{
	static const char * const places[][2] = {
		{ PORT0, ODD }, { PORT0, EVEN }, { PORT1, ODD }, { PORT1, EVEN },
	};
	unsigned int present, i;

	sim_plug(PANEL, &datasheets[N201J4_L01]);
	PANEL->node = "/panel-dual";

	for (present = 0; present < BIT(ARRAY_SIZE(places)); present++) {
		bool right = present == (BIT(0) | BIT(3)) || present == (BIT(1) | BIT(2));

		for (i = 0; i < ARRAY_SIZE(places); i++)
			if (present & BIT(i))
				sim_set(places[i][0], places[i][1], "", 0);

		sim_log_restart();
		KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), right ? 0 : -EINVAL);
		KUNIT_EXPECT_EQ(test, LOGGED(ERROR, ODD, EVEN), !right);

		for (i = 0; i < ARRAY_SIZE(places); i++)
			if (present & BIT(i))
				sim_delete(places[i][0], places[i][1]);
	}
}

static void no_port_is_left_to_the_host(struct kunit *test)
{
	struct sim_slot *portless = &sim.slot[1];

	sim_plug(portless, &datasheets[N201J4_L01]);
	sim_create(portless, "cmo,n201j4-l01");
	KUNIT_EXPECT_EQ(test, sim_bind(portless), 0);
	EXPECT_NO_COMPLAINT();
}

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

static struct kunit_case properties_cases[] = {
	MODEL_CASE(two_ports_need_two_links),
	KUNIT_CASE(two_ports_are_one_odd_and_one_even),
	KUNIT_CASE(no_port_is_left_to_the_host),
	MODEL_CASE(data_mapping_must_suit_the_depth),
	KUNIT_CASE(rotation_reaches_the_host),
	KUNIT_CASE(a_quirk_of_the_host_outranks_rotation),
	KUNIT_CASE(trailing_panel_lvds_compatible),
	{ }
};

SIM_SUITE(properties);
