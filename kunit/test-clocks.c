// SPDX-License-Identifier: GPL-2.0-only
/* cmo,host-clocks-hz on a listed model. */

#include "sim/fixture.h"

MODEL_PARAMS();

static void expect_khz(u32 khz)
{
	sim_reprobe();
	KUNIT_EXPECT_EQ(sim.test, sim_mode()->clock, khz);
}

static void takes_the_clock_nearest_60_hz(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	u32 links = sheet->links;

	/* Too fast, too slow for 60 Hz, slower still. */
	SET_HOST_CLOCKS(83333000 * links, 62500000 * links, 55000000 * links);
	expect_khz(62500 * links);
	KUNIT_EXPECT_EQ(test, sim_mode()->htotal, sheet->htotal.min);
	EXPECT_LOGGED_ONCE(WARNING, HOST_CLOCKS, "closest refresh rate to 60 Hz");

	SET_HOST_CLOCKS(62500000 * links, 75000000 * links, 93750000 * links);
	expect_khz(75000 * links);
	KUNIT_EXPECT_EQ(test, drm_mode_vrefresh(sim_mode()), 60);
	EXPECT_LOGGED_ONCE("kHz from " HOST_CLOCKS);
	EXPECT_NO_COMPLAINT();
}

static void of_equal_fits_the_default_mode_wins(struct kunit *test)
{
	SET_HOST_CLOCKS(80000000, 71000000, 68000000);
	sim_probe_named();
	sim_expect_timing(&SCOPE->sheet->timing);
}

static void limits_are_inclusive(struct kunit *test)
{
	const struct limits *clock_hz = &sim_plug_param(test)->clock_hz;

	SET_HOST_CLOCKS(clock_hz->min, clock_hz->max + 1);
	expect_khz(clock_hz->min / 1000);
	SET_HOST_CLOCKS(clock_hz->min - 1, clock_hz->max);
	expect_khz(clock_hz->max / 1000);
}

static void none_inside_the_limits_is_logged(struct kunit *test)
{
	SET_HOST_CLOCKS(0, 49999999, 80000001, U32_MAX);
	sim_probe_named();
	sim_expect_timing(&SCOPE->sheet->timing);
	EXPECT_LOGGED_ONCE(ERROR, HOST_CLOCKS " ignored", " 0 49999999 80000001 4294967295",
			   "50000000 to 80000000");
}

static void malformed_list_is_named(struct kunit *test)
{
	sim_set(PANEL->node, HOST_CLOCKS, "", 0);
	expect_khz(71000);
	EXPECT_LOGGED_ONCE(ERROR, HOST_CLOCKS, "0 bytes", "cells");

	sim_set_string(PANEL->node, HOST_CLOCKS, "62500000");
	expect_khz(71000);
	EXPECT_LOGGED_ONCE(ERROR, HOST_CLOCKS, "9 bytes", "cells");
}

static void ranks_below_the_overrides_and_above_the_edid(struct kunit *test)
{
	struct timing t = SCOPE->sheet->timing;

	t.clock_hz = 72000000;
	sim_set_timing(&t);
	sim_set_u32(PANEL->node, "cmo,pixel-clock-hz", 73000000);
	SET_HOST_CLOCKS(75000000);
	sim_add_ddc();
	expect_khz(72000);

	sim_set_u32(TIMING_NODE, "clock-frequency", 81000000);
	expect_khz(73000);

	sim_delete(PANEL->node, "cmo,pixel-clock-hz");
	expect_khz(75000);
}

static struct kunit_case clocks_cases[] = {
	MODEL_CASE(takes_the_clock_nearest_60_hz),
	KUNIT_CASE(of_equal_fits_the_default_mode_wins),
	MODEL_CASE(limits_are_inclusive),
	KUNIT_CASE(none_inside_the_limits_is_logged),
	KUNIT_CASE(malformed_list_is_named),
	KUNIT_CASE(ranks_below_the_overrides_and_above_the_edid),
	{ }
};

SIM_SUITE(clocks);
