// SPDX-License-Identifier: GPL-2.0-only
/* Clock fitting against an exhaustive search, and random timings against the limits. */

#include "sim/fixture.h"

#define CLOCK		"cmo,pixel-clock-hz"
#define RANDOM_CLOCKS	25
#define RANDOM_TIMINGS	100

MODEL_PARAMS();

static bool in(struct limits limits, u32 value)
{
	return value >= limits.min && value <= limits.max;
}

static bool inside_limits(const struct datasheet *sheet, const struct timing *t)
{
	return t->h.active == sheet->timing.h.active && t->v.active == sheet->timing.v.active &&
	       in(sheet->clock_hz, t->clock_hz) && in(sheet->htotal, axis_total(&t->h)) &&
	       in(sheet->vtotal, axis_total(&t->v)) &&
	       (sheet->links == 1 || !((t->h.front | t->h.sync | t->h.back) & 1));
}

static s64 miss_microhz(u32 clock_hz, u32 htotal, u32 vtotal)
{
	return abs(clock_hz * 1000000LL / (htotal * vtotal) - 60000000);
}

static int distance(const struct datasheet *sheet, int htotal, int vtotal)
{
	return abs(htotal - (int)axis_total(&sheet->timing.h)) +
	       abs(vtotal - (int)axis_total(&sheet->timing.v));
}

static bool line_rate_is_too_high(const struct datasheet *sheet, u32 clock_hz, u32 htotal)
{
	return sheet->line_hz.max && clock_hz > sheet->line_hz.max * htotal;
}

/* Tries every pair of totals that leaves room for two porches and a sync. */
static bool a_better_fit_exists(const struct datasheet *sheet, const struct timing *fit)
{
	s64 miss = miss_microhz(fit->clock_hz, axis_total(&fit->h), axis_total(&fit->v));
	int away = distance(sheet, axis_total(&fit->h), axis_total(&fit->v));
	u32 h, v;

	for (h = sheet->htotal.min; h <= sheet->htotal.max; h += sheet->links) {
		if (line_rate_is_too_high(sheet, fit->clock_hz, h))
			continue;

		for (v = max(sheet->vtotal.min, fit->v.active + 3); v <= sheet->vtotal.max; v++) {
			s64 other = miss_microhz(fit->clock_hz, h, v);

			if (miss < 100000 ? other < 100000 && distance(sheet, h, v) < away :
					    other < miss)
				return true;
		}
	}

	return false;
}

/* Returns how far the fit is from 60 Hz. */
static s64 check_fit(u32 clock_hz)
{
	const struct datasheet *sheet = SCOPE->sheet;
	const struct drm_display_mode *mode;
	struct timing t;
	s64 miss;

	sim_set_u32(PANEL->node, CLOCK, clock_hz);
	sim_reprobe();
	mode = sim_mode();
	t = sim_timing_of(mode);
	miss = miss_microhz(t.clock_hz, mode->htotal, mode->vtotal);

	KUNIT_ASSERT_TRUE_MSG(sim.test, t.clock_hz == clock_hz && inside_limits(sheet, &t) &&
			      t.h.front && t.h.sync && t.h.back &&
			      t.v.front && t.v.sync && t.v.back &&
			      t.h.sync <= sheet->timing.h.sync &&
			      t.v.sync <= sheet->timing.v.sync &&
			      !line_rate_is_too_high(sheet, clock_hz, mode->htotal) &&
			      !a_better_fit_exists(sheet, &t),
			      "%u Hz gave " DRM_MODE_FMT " (SEED=%u)", clock_hz, DRM_MODE_ARG(mode),
			      sim_seed);
	KUNIT_EXPECT_EQ(sim.test, LOGGED(WARNING, CLOCK, "60 Hz"), miss >= 1000500);

	return miss;
}

static void television_clocks_reach_60_hz(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	KUNIT_EXPECT_LE(test, check_fit(74250000 * sheet->links), 100000);
	EXPECT_NO_COMPLAINT();
}

static void the_default_clock_gives_the_default_mode(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	check_fit(sheet->timing.clock_hz);
	sim_expect_timing(&sheet->timing);
}

static void clocks_at_and_past_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const u32 outside[] = { 0, sheet->clock_hz.min - 1, sheet->clock_hz.max + 1, U32_MAX };
	char message[128];
	unsigned int i;

	check_fit(sheet->clock_hz.min);
	check_fit(sheet->clock_hz.max);

	for (i = 0; i < ARRAY_SIZE(outside); i++) {
		sim_set_u32(PANEL->node, CLOCK, outside[i]);
		sim_reprobe();
		sim_expect_timing(&sheet->timing);
		snprintf(message, sizeof(message), "is %u, %s allows %u to %u", outside[i],
			 sheet->name, sheet->clock_hz.min, sheet->clock_hz.max);
		EXPECT_LOGGED_ONCE(ERROR, CLOCK " ignored", message);
	}
}

/* The smallest frame is 1360 x 810, which makes 59 Hz at 64.994 MHz. */
static void warns_only_past_1_hz(struct kunit *test)
{
	KUNIT_EXPECT_LT(test, check_fit(65000000), 1000000);
	KUNIT_EXPECT_GT(test, check_fit(64990000), 1000000);
	EXPECT_LOGGED_ONCE("64990000", "58.996");
}

static void line_is_stretched_to_keep_the_line_rate(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N154I1_L07]);
	KUNIT_EXPECT_LE(test, check_fit(74250000), 100000);
	KUNIT_EXPECT_TRUE(test, in(SCOPE->sheet->line_hz, 74250000 / sim_mode()->htotal));
	EXPECT_NO_COMPLAINT();

	/* Even the shortest line, 1360 pixels, is too slow at this clock. */
	check_fit(62500000);
	EXPECT_LOGGED_ONCE(WARNING, "line rate of 45955 Hz", "48000 to 50000");
}

static void panel_timing_with_a_high_line_rate_is_used_with_a_warning(struct kunit *test)
{
	const struct timing t = { 74250000, { 1280, 48, 32, 80 }, { 800, 5, 6, 48 } };

	sim_set_timing(&t);
	sim_plug(PANEL, &datasheets[N154I1_L07]);
	sim_probe_named();

	sim_expect_timing(&t);
	EXPECT_LOGGED_ONCE(WARNING, "panel-timing", "line rate of 51562 Hz", "48000 to 50000");
}

static void the_clock_is_rounded_to_khz(struct kunit *test)
{
	sim_set_u32(PANEL->node, CLOCK, 74175824);
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, sim_mode()->clock, 74176);
}

static void a_64_bit_clock_is_named(struct kunit *test)
{
	sim_set_cells(PANEL->node, CLOCK, (u32[]){ 0, 74250000 }, 2);
	sim_probe_named();
	sim_expect_timing(&SCOPE->sheet->timing);
	EXPECT_LOGGED_ONCE(ERROR, CLOCK, "8 bytes", "one cell");
}

static void random_clocks_get_the_best_fit(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	struct rnd_state random;
	unsigned int i;

	sim_random_init(&random, sheet - datasheets);
	for (i = 0; i < RANDOM_CLOCKS; i++)
		check_fit(sim_random(&random, sheet->clock_hz.min / 1000,
				     sheet->clock_hz.max / 1000) * 1000);
}

static void random_axis(struct rnd_state *random, struct axis *axis, struct limits total)
{
	u32 room = (total.max - axis->active) / 2;
	u32 mask = sim_random(random, 0, 3) ? ~1 : ~0;

	axis->front = sim_random(random, 0, room) & mask;
	axis->sync = sim_random(random, 0, room) & mask;
	axis->back = sim_random(random, 0, room) & mask;
}

static void random_timings_are_accepted_only_inside_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	unsigned int i, accepted = 0;
	struct rnd_state random;

	sim_random_init(&random, sheet - datasheets);
	for (i = 0; i < RANDOM_TIMINGS; i++) {
		struct timing t = sheet->timing;

		t.clock_hz = sim_random(&random, sheet->clock_hz.min / 1100,
					sheet->clock_hz.max / 900) * 1000;
		random_axis(&random, &t.h, sheet->htotal);
		random_axis(&random, &t.v, sheet->vtotal);

		sim_set_timing(&t);
		sim_reprobe();
		accepted += inside_limits(sheet, &t);
		sim_expect_timing(inside_limits(sheet, &t) ? &t : &sheet->timing);
	}

	KUNIT_EXPECT_GT(test, accepted, 0);
	KUNIT_EXPECT_LT(test, accepted, RANDOM_TIMINGS);
}

static struct kunit_case timing_cases[] = {
	MODEL_CASE(television_clocks_reach_60_hz),
	MODEL_CASE(the_default_clock_gives_the_default_mode),
	MODEL_CASE(clocks_at_and_past_the_limits),
	KUNIT_CASE(warns_only_past_1_hz),
	KUNIT_CASE(line_is_stretched_to_keep_the_line_rate),
	KUNIT_CASE(panel_timing_with_a_high_line_rate_is_used_with_a_warning),
	KUNIT_CASE(the_clock_is_rounded_to_khz),
	KUNIT_CASE(a_64_bit_clock_is_named),
	MODEL_CASE(random_clocks_get_the_best_fit),
	MODEL_CASE(random_timings_are_accepted_only_inside_the_limits),
	{ }
};

SIM_SUITE(timing);
