// SPDX-License-Identifier: GPL-2.0-only
/* panel-timing, and which source of a mode wins. */

#include <video/display_timing.h>

#include "sim/fixture.h"

MODEL_PARAMS();

/* An axis of the given total, with even values wherever the total allows. */
static struct axis stretched(const struct axis *axis, u32 total)
{
	u32 blanking = total - axis->active;
	u32 part = blanking >= 6 ? 2 : 0;

	return (struct axis){ axis->active, part, part, blanking - 2 * part };
}

static void expect_accepted(const struct timing *timing)
{
	const struct limits *limit = &SCOPE->sheet->line_hz;
	u32 line_hz = timing->clock_hz / axis_total(&timing->h);
	bool misses_line_rate = limit->max && (line_hz < limit->min || line_hz > limit->max);

	sim_set_timing(timing);
	sim_reprobe();
	sim_expect_timing(timing);

	KUNIT_EXPECT_EQ(sim.test, LOGGED(WARNING, "line rate"), misses_line_rate);
	KUNIT_EXPECT_EQ(sim.test, LOGGED(ERROR) + LOGGED(WARNING), misses_line_rate);
}

static void expect_ignored(const struct timing *timing, const char *what, u64 value,
			   struct limits limits)
{
	char message[128];

	sim_set_timing(timing);
	sim_reprobe();
	sim_expect_timing(&SCOPE->sheet->timing);

	snprintf(message, sizeof(message), "panel-timing ignored: %s is %llu, %s allows %u to %u",
		 what, value, SCOPE->sheet->name, limits.min, limits.max);
	EXPECT_LOGGED_ONCE(ERROR, message);
}

static void clock_at_and_past_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	struct timing t = sheet->timing;

	t.clock_hz = sheet->clock_hz.min;
	expect_accepted(&t);
	t.clock_hz--;
	expect_ignored(&t, "clock-frequency", t.clock_hz, sheet->clock_hz);

	t.clock_hz = sheet->clock_hz.max;
	expect_accepted(&t);
	t.clock_hz++;
	expect_ignored(&t, "clock-frequency", t.clock_hz, sheet->clock_hz);
}

static void try_totals(struct timing *t, struct axis *axis, const char *what, struct limits limits)
{
	*axis = stretched(axis, limits.min);
	expect_accepted(t);
	axis->back--;
	expect_ignored(t, what, limits.min - 1, limits);

	*axis = stretched(axis, limits.max);
	expect_accepted(t);
	axis->back++;
	expect_ignored(t, what, limits.max + 1, limits);
}

static void totals_at_and_past_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	struct timing t = sheet->timing;

	try_totals(&t, &t.h, "htotal", sheet->htotal);
	t = sheet->timing;
	try_totals(&t, &t.v, "vtotal", sheet->vtotal);
}

static void active_size_must_match(struct kunit *test)
{
	const struct timing *typical = &sim_plug_param(test)->timing;
	struct limits width = { typical->h.active, typical->h.active };
	struct limits height = { typical->v.active, typical->v.active };
	struct timing t;
	int step;

	for (step = -1; step <= 1; step += 2) {
		t = *typical;
		t.h.active += step;
		expect_ignored(&t, "hactive", t.h.active, width);
		t = *typical;
		t.v.active += step;
		expect_ignored(&t, "vactive", t.v.active, height);
	}
}

static void odd_values_only_on_one_link(struct kunit *test)
{
	static const char * const names[] = { "hfront-porch", "hsync-len", "hback-porch" };
	const struct datasheet *sheet = sim_plug_param(test);
	struct timing t;
	u32 *fields[] = { &t.h.front, &t.h.sync, &t.h.back };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fields); i++) {
		t = sheet->timing;
		*fields[i] = 51;
		if (sheet->links == 1) {
			expect_accepted(&t);
			continue;
		}

		sim_set_timing(&t);
		sim_reprobe();
		sim_expect_timing(&sheet->timing);
		EXPECT_LOGGED_ONCE(ERROR, names[i], "is 51", "even");
	}
}

static void huge_porches_do_not_wrap(struct kunit *test)
{
	const struct datasheet *sheet = SCOPE->sheet;
	struct timing t = sheet->timing;

	t.h.front += BIT(31);
	t.h.back += BIT(31);
	expect_ignored(&t, "htotal", BIT_ULL(32) + 1440, sheet->htotal);

	t = sheet->timing;
	t.v.front += BIT(31);
	t.v.back += BIT(31);
	expect_ignored(&t, "vtotal", BIT_ULL(32) + 823, sheet->vtotal);
}

static void only_progressive_timings(struct kunit *test)
{
	static const char * const flags[] = { "interlaced", "doublescan", "doubleclk" };
	struct timing t = SCOPE->sheet->timing;
	unsigned int i;

	t.clock_hz = 70000000;
	for (i = 0; i < ARRAY_SIZE(flags); i++) {
		sim_set(TIMING_NODE, flags[i], "", 0);
		expect_ignored(&t, flags[i], 1, (struct limits){ 0, 0 });
		sim_delete(TIMING_NODE, flags[i]);
	}
}

static void malformed_timing_is_ignored(struct kunit *test)
{
	sim_set_timing(&SCOPE->sheet->timing);
	sim_delete(TIMING_NODE, "hsync-len");
	sim_probe_named();

	sim_expect_timing(&SCOPE->sheet->timing);
	EXPECT_LOGGED_ONCE(ERROR, "panel-timing ignored", "malformed");
	EXPECT_LOGGED_ONCE("hsync-len");
}

static void polarity_defaults_to_the_datasheet(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N154I1_L07]);
	expect_accepted(&SCOPE->sheet->timing);
	KUNIT_EXPECT_EQ(test, sim_mode()->flags, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC);

	sim_set_u32(TIMING_NODE, "hsync-active", 1);
	sim_set_u32(TIMING_NODE, "vsync-active", 0);
	sim_reprobe();
	KUNIT_EXPECT_EQ(test, sim_mode()->flags, DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NVSYNC);
}

static void data_enable_stays_active_high(struct kunit *test)
{
	sim_set_timing(&SCOPE->sheet->timing);
	sim_set_u32(TIMING_NODE, "de-active", 0);
	sim_probe_named();

	sim_mode();
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_flags, DRM_BUS_FLAG_DE_HIGH);
	EXPECT_LOGGED_ONCE(ERROR, "de-active ignored", "is 0", "1 to 1");
}

static void an_override_is_the_only_timing(struct kunit *test)
{
	struct timing t = SCOPE->sheet->timing;
	struct display_timing ranges;

	t.clock_hz = 70000000;
	expect_accepted(&t);
	KUNIT_ASSERT_EQ(test, sim_get_timings(1, &ranges), 1);
	KUNIT_EXPECT_EQ(test, ranges.pixelclock.min, 70000000);
	KUNIT_EXPECT_EQ(test, ranges.pixelclock.max, 70000000);
}

static void expect_source(u32 clock_khz, const char *source)
{
	sim_reprobe();
	KUNIT_EXPECT_EQ(sim.test, sim_mode()->clock, clock_khz);
	EXPECT_LOGGED_ONCE("kHz from ", source);
}

static void first_source_inside_the_limits_wins(struct kunit *test)
{
	struct timing t = SCOPE->sheet->timing;

	t.clock_hz = 72000000;
	sim_set_timing(&t);
	sim_set_u32(PANEL->node, "cmo,pixel-clock-hz", 73000000);
	sim_add_ddc();
	EEPROM->detailed_timings[0].pixel_clock = cpu_to_le16(7400);
	edid_mend_checksum(sim.eeprom.bytes);
	expect_source(72000, "from panel-timing");

	sim_set_u32(TIMING_NODE, "clock-frequency", 81000000);
	expect_source(73000, "from cmo,pixel-clock-hz");

	sim_set_u32(PANEL->node, "cmo,pixel-clock-hz", 81000000);
	expect_source(74000, "from EDID");

	EEPROM->detailed_timings[0].pixel_clock = cpu_to_le16(8100);
	edid_mend_checksum(sim.eeprom.bytes);
	expect_source(71000, "from table");
	KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "ignored", "81000000", "50000000 to 80000000"), 3);
}

static struct kunit_case mode_cases[] = {
	MODEL_CASE(clock_at_and_past_the_limits),
	MODEL_CASE(totals_at_and_past_the_limits),
	MODEL_CASE(active_size_must_match),
	MODEL_CASE(odd_values_only_on_one_link),
	KUNIT_CASE(huge_porches_do_not_wrap),
	KUNIT_CASE(only_progressive_timings),
	KUNIT_CASE(malformed_timing_is_ignored),
	KUNIT_CASE(polarity_defaults_to_the_datasheet),
	KUNIT_CASE(data_enable_stays_active_high),
	KUNIT_CASE(an_override_is_the_only_timing),
	KUNIT_CASE(first_source_inside_the_limits_wins),
	{ }
};

SIM_SUITE(mode);
