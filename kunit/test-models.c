// SPDX-License-Identifier: GPL-2.0-only
/* What a host learns about each model from its compatible alone. */

#include <video/display_timing.h>

#include "sim/fixture.h"

MODEL_PARAMS();

static void offers_the_datasheet_mode(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const struct drm_display_info *info;
	const struct drm_display_mode *mode;

	sim_probe_named();
	sim_expect_timing(&sheet->timing);

	mode = sim_mode();
	KUNIT_EXPECT_EQ(test, mode->type, DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED);
	KUNIT_EXPECT_EQ(test, mode->flags, DRM_MODE_FLAG_NHSYNC |
			(sheet->vsync_high ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC));
	KUNIT_EXPECT_EQ(test, mode->width_mm, sheet->width_mm);
	KUNIT_EXPECT_EQ(test, mode->height_mm, sheet->height_mm);

	info = &sim.connector->display_info;
	KUNIT_EXPECT_EQ(test, info->width_mm, sheet->width_mm);
	KUNIT_EXPECT_EQ(test, info->height_mm, sheet->height_mm);
	KUNIT_EXPECT_EQ(test, info->bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, info->bus_flags, DRM_BUS_FLAG_DE_HIGH);
	KUNIT_ASSERT_EQ(test, info->num_bus_formats, 1);
	KUNIT_EXPECT_EQ(test, info->bus_formats[0], sheet->bus_format);
	KUNIT_EXPECT_EQ(test, CMO_CONNECTOR_TYPE(PANEL->panel), DRM_MODE_CONNECTOR_LVDS);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
	KUNIT_EXPECT_NULL(test, sim.connector->edid_blob_ptr);
	EXPECT_NO_COMPLAINT();
}

static void table_agrees_with_the_printed_edid(struct kunit *test)
{
	struct drm_display_mode from_table;

	sim_plug_param(test);
	sim_probe_named();
	from_table = *sim_mode();

	sim_add_ddc();
	sim.eeprom.needs_vcc = false;
	sim_reprobe();
	EXPECT_LOGGED_ONCE("from EDID");
	KUNIT_EXPECT_TRUE(test, drm_mode_equal(sim_mode(), &from_table));
	sim_expect_mode_as_core_decodes();
}

static void expect_ordered(struct kunit *test, const struct timing_entry *entry, u32 typical)
{
	KUNIT_EXPECT_GT(test, entry->min, 0);
	KUNIT_EXPECT_LE(test, entry->min, typical);
	KUNIT_EXPECT_EQ(test, entry->typ, typical);
	KUNIT_EXPECT_GE(test, entry->max, typical);
}

static void timings_span_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const struct timing *typical = &sheet->timing;
	struct display_timing t;

	sim_probe_named();
	KUNIT_EXPECT_EQ(test, sim_get_timings(0, NULL), 1);
	KUNIT_ASSERT_EQ(test, sim_get_timings(1, &t), 1);

	expect_ordered(test, &t.pixelclock, typical->clock_hz);
	expect_ordered(test, &t.hfront_porch, typical->h.front);
	expect_ordered(test, &t.hsync_len, typical->h.sync);
	expect_ordered(test, &t.hback_porch, typical->h.back);
	expect_ordered(test, &t.vfront_porch, typical->v.front);
	expect_ordered(test, &t.vsync_len, typical->v.sync);
	expect_ordered(test, &t.vback_porch, typical->v.back);

	KUNIT_EXPECT_EQ(test, t.pixelclock.min, sheet->clock_hz.min);
	KUNIT_EXPECT_EQ(test, t.pixelclock.max, sheet->clock_hz.max);
	KUNIT_EXPECT_EQ(test, sheet->htotal.min,
			t.hactive.min + t.hfront_porch.min + t.hsync_len.min + t.hback_porch.min);
	KUNIT_EXPECT_EQ(test, sheet->htotal.max,
			t.hactive.max + t.hfront_porch.max + t.hsync_len.max + t.hback_porch.max);
	/* Two porches and a sync take three lines. */
	KUNIT_EXPECT_EQ(test, max(sheet->vtotal.min, typical->v.active + 3),
			t.vactive.min + t.vfront_porch.min + t.vsync_len.min + t.vback_porch.min);
	KUNIT_EXPECT_EQ(test, sheet->vtotal.max,
			t.vactive.max + t.vfront_porch.max + t.vsync_len.max + t.vback_porch.max);
	KUNIT_EXPECT_TRUE(test, t.flags & DISPLAY_FLAGS_DE_HIGH);
}

static void has_a_module_alias(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	KUNIT_EXPECT_STREQ(test, "1\n",
			   sim_shell("strings /modules/panel-cmo.ko | grep -cxF 'alias=of:N*T*C%s'",
				     sheet->compatible));
}

static struct kunit_case models_cases[] = {
	MODEL_CASE(offers_the_datasheet_mode),
	MODEL_CASE(table_agrees_with_the_printed_edid),
	MODEL_CASE(timings_span_the_limits),
	MODEL_CASE(has_a_module_alias),
	{ }
};

SIM_SUITE(models);
