// SPDX-License-Identifier: GPL-2.0-only
/* The timing, size and depth of a panel that is not in the table. */

#include "sim/fixture.h"

#define CLOCK		"cmo,pixel-clock-hz"
#define ASSUMPTION	"the driver assumes"

static const struct timing hd = { 69300000, { 1366, 16, 34, 50 }, { 768, 2, 6, 12 } };

static void probe(void)
{
	sim_log_restart();
	KUNIT_ASSERT_EQ(sim.test, sim_probe(GENERIC), 0);
}

static void add_unlisted_edid(void)
{
	sim_add_ddc();
	sim_set_product_code(UNLISTED_CODE);
}

/* The EDID's clock is 71 MHz. */
static void expect_edid_totals_at(u32 clock_hz)
{
	struct timing t = SCOPE->sheet->timing;

	t.clock_hz = clock_hz;
	probe();
	sim_expect_timing(&t);
}

static void panel_timing_needs_no_ddc(struct kunit *test)
{
	sim_set_timing(&hd);
	sim_set_u32(PANEL->node, "width-mm", 344);
	sim_set_u32(PANEL->node, "height-mm", 193);
	probe();

	sim_expect_timing(&hd);
	KUNIT_EXPECT_EQ(test, sim_mode()->flags, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.width_mm, 344);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.height_mm, 193);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0], JEIDA_18);
	sim_expect_text(sim_status(), "model: unlisted panel, from panel-timing\n");
	sim_expect_text(sim_status(), "clock: 69300000 Hz, limits 45045000 to 76230000\n");
	sim_expect_text(sim_status(), "back 50), limits 1466 to 1466\n");

	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	EXPECT_WAIT(SCOPE->t5_us, 200);
	EXPECT_NO_COMPLAINT();
}

static void panel_timing_stands_in_for_a_bad_edid(struct kunit *test)
{
	sim_set_timing(&hd);
	sim_add_ddc();

	EEPROM->checksum++;
	probe();
	sim_expect_timing(&hd);
	EXPECT_LOGGED_ONCE("no usable EDID (bad checksum)");

	EEPROM->detailed_timings[0].data.pixel_data.hsync_pulse_width_lo = 0;
	sim_set_product_code(UNLISTED_CODE);
	probe();
	sim_expect_timing(&hd);

	sim.eeprom.absent = true;
	probe();
	sim_expect_timing(&hd);
	EXPECT_NO_COMPLAINT();
}

static void panel_timing_alone_is_the_panels_own(struct kunit *test)
{
	struct timing slower = hd;

	sim_set_timing(&hd);
	SET_HOST_CLOCKS(50000000);
	probe();
	sim_expect_timing(&hd);

	slower.clock_hz = 62490000;
	sim_set_u32(PANEL->node, CLOCK, slower.clock_hz);
	probe();
	sim_expect_timing(&slower);
	EXPECT_LOGGED_ONCE(WARNING, "69300000", ASSUMPTION);

	sim_set_u32(PANEL->node, CLOCK, 76230001);
	probe();
	sim_expect_timing(&hd);
	EXPECT_LOGGED_ONCE(ERROR, CLOCK, "45045000 to 76230000");
}

static void panel_timing_earns_no_5_v(struct kunit *test)
{
	sim_set_timing(&datasheets[N201J4_L01].timing);
	RAIL->mv = 5000;
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -ERANGE);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void absurd_timing_alone_is_refused(struct kunit *test)
{
	static const struct {
		const char *property;
		u32 value;
		const char *error;
	} edits[] = {
		{ "hactive", 63, "hactive is 63, unlisted panel allows 64 to 4095" },
		{ "vactive", 4096, "vactive is 4096" },
		{ "clock-frequency", 69300, "clock-frequency is 69300," },
		{ "hback-porch", U32_MAX, "htotal is 4294968711" },
		{ "vback-porch", 8000, "vtotal is 8776" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(edits); i++) {
		sim_set_timing(&hd);
		sim_set_u32(TIMING_NODE, edits[i].property, edits[i].value);
		sim_log_restart();
		KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
		EXPECT_LOGGED_ONCE(ERROR, edits[i].error);
		EXPECT_LOGGED_ONCE(ERROR, "refused", "add a panel-timing", "ddc-i2c-bus");
	}
}

static void panel_timing_beside_a_sound_edid(struct kunit *test)
{
	struct timing t = { 70000000, { 1280, 21, 11, 41 }, { 800, 1, 2, 9 } };

	sim_set_timing(&t);
	add_unlisted_edid();
	probe();
	sim_expect_timing(&t);
	EXPECT_NO_COMPLAINT();

	sim_set_u32(TIMING_NODE, "clock-frequency", 78100001);
	expect_edid_totals_at(71000000);
	EXPECT_LOGGED_ONCE(ERROR, "panel-timing ignored", "78100001", "46150000 to 78100000");

	sim_set_timing(&hd);
	expect_edid_totals_at(71000000);
	EXPECT_LOGGED_ONCE(ERROR, "hactive is 1366", "1280 to 1280");
}

static void clock_moves_within_a_range(struct kunit *test)
{
	static const struct {
		u32 clock_hz;
		bool obeyed, assumed;
	} clocks[] = {
		{ 46149999 }, { 46150000, true, true }, { 69579000, true, true },
		{ 69580000, true }, { 71000000, true }, { 72420000, true },
		{ 72421000, true, true }, { 78100000, true, true }, { 78100001 },
	};
	unsigned int i;

	add_unlisted_edid();
	for (i = 0; i < ARRAY_SIZE(clocks); i++) {
		sim_set_u32(PANEL->node, CLOCK, clocks[i].clock_hz);
		expect_edid_totals_at(clocks[i].obeyed ? clocks[i].clock_hz : 71000000);
		KUNIT_EXPECT_EQ(test, LOGGED(WARNING), clocks[i].assumed);
		KUNIT_EXPECT_EQ(test, LOGGED(WARNING, CLOCK, ASSUMPTION), clocks[i].assumed);
		KUNIT_EXPECT_EQ(test, LOGGED(ERROR, CLOCK, "46150000 to 78100000"),
				!clocks[i].obeyed);
	}
}

static void host_clock_is_the_nearest_with_a_step_above_tripled(struct kunit *test)
{
	add_unlisted_edid();

	/* Its own is 71 MHz. */
	SET_HOST_CLOCKS(74550000, 71000000, 50000000);
	expect_edid_totals_at(71000000);
	SET_HOST_CLOCKS(49500000, 76000000, 83333000);
	expect_edid_totals_at(76000000);
	EXPECT_LOGGED_ONCE(WARNING, HOST_CLOCKS, ASSUMPTION);

	SET_HOST_CLOCKS(72000000, 68000000);
	expect_edid_totals_at(68000000);
	SET_HOST_CLOCKS(67999000, 72000000);
	expect_edid_totals_at(72000000);
	SET_HOST_CLOCKS(46150000, 78101000);
	expect_edid_totals_at(46150000);

	SET_HOST_CLOCKS(46149999, 78100000, 75000000, 76000000);
	expect_edid_totals_at(75000000);

	SET_HOST_CLOCKS(46149999, 78100001);
	expect_edid_totals_at(71000000);
	EXPECT_LOGGED_ONCE(ERROR, HOST_CLOCKS, "46149999 78100001", "46150000 to 78100000");
}

static void state_clocks(u32 min_hz, u32 typical_hz, u32 max_hz)
{
	sim_set_cells(TIMING_NODE, "clock-frequency", (u32[]){ min_hz, typical_hz, max_hz }, 3);
}

static void stated_clock_limits_replace_the_assumed_ones(struct kunit *test)
{
	/* The assumed limits around 69.3 MHz are 45.045 and 76.23 MHz. */
	static const struct limits stated[] = {
		{ 66000000, 72000000 }, { 40000000, 85000000 }, { 69300000, 69300000 },
	};
	const struct limits *limits;
	char text[64];
	unsigned int i;

	sim_set_timing(&hd);
	for (limits = stated; limits < stated + ARRAY_SIZE(stated); limits++) {
		const u32 clocks[] = { limits->min, limits->max, limits->min - 1, limits->max + 1 };

		state_clocks(limits->min, hd.clock_hz, limits->max);
		snprintf(text, sizeof(text), "%u to %u", limits->min, limits->max);

		for (i = 0; i < ARRAY_SIZE(clocks); i++) {
			bool inside = i < 2;

			sim_set_u32(PANEL->node, CLOCK, clocks[i]);
			probe();
			KUNIT_EXPECT_EQ(test, sim_mode()->clock * 1000,
					inside ? clocks[i] : hd.clock_hz);
			KUNIT_EXPECT_EQ(test, LOGGED(ERROR, CLOCK, text), !inside);
			KUNIT_EXPECT_EQ(test, LOGGED(ASSUMPTION), 0);
		}
	}
	sim_expect_text(sim_status(), "limits 69300000 to 69300000, from panel-timing\n");
}

static void stated_clock_limits_outrank_those_around_the_edid(struct kunit *test)
{
	struct timing t = SCOPE->sheet->timing;

	t.clock_hz = 82000000;
	sim_set_timing(&t);
	add_unlisted_edid();
	state_clocks(60000000, t.clock_hz, 85000000);
	probe();
	sim_expect_timing(&t);
	EXPECT_NO_COMPLAINT();

	/* A timing that is ignored leaves no limits behind. */
	state_clocks(60000000, t.clock_hz, 80000000);
	expect_edid_totals_at(71000000);
	EXPECT_LOGGED_ONCE(ERROR, "panel-timing ignored", "82000000", "60000000 to 80000000");
	sim_expect_text(sim_status(), "limits 46150000 to 78100000\n");
}

static void stated_clock_limits_stay_sane(struct kunit *test)
{
	sim_set_timing(&hd);
	state_clocks(0, hd.clock_hz, U32_MAX);
	probe();
	sim_expect_text(sim_status(), "limits 10000000 to 655350000");

	state_clocks(0, 0, 0);
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
}

static void stated_clock_limits_do_not_widen_a_datasheet(struct kunit *test)
{
	sim_set_timing(&SCOPE->sheet->timing);
	state_clocks(40000000, 82000000, 85000000);
	sim_add_ddc();
	expect_edid_totals_at(71000000);
	EXPECT_LOGGED_ONCE(ERROR, "panel-timing ignored", "50000000 to 80000000");
}

static void given_size_outranks_the_edids(struct kunit *test)
{
	add_unlisted_edid();
	sim_set_u32(PANEL->node, "width-mm", 286);
	sim_set_u32(PANEL->node, "height-mm", 65536);
	probe();

	KUNIT_EXPECT_EQ(test, sim_mode()->width_mm, 286);
	KUNIT_EXPECT_EQ(test, sim_mode()->height_mm, 190);
	EXPECT_LOGGED_ONCE(ERROR, "height-mm ignored", "65536", "65535");
}

static void deeper_edid_warns_of_the_default_mapping(struct kunit *test)
{
	static const struct {
		u8 revision, input;
		bool warns;
	} edids[] = {
		{ 3, 0xa0 }, { 4, 0x80 }, { 4, 0x90 }, { 4, 0xf0 }, { 4, 0xa0, true },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(edids); i++) {
		EEPROM->revision = edids[i].revision;
		EEPROM->input = edids[i].input;
		add_unlisted_edid();
		probe();
		sim_mode();
		KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0], JEIDA_18);
		KUNIT_EXPECT_EQ(test, LOGGED(WARNING), edids[i].warns);
	}
	EXPECT_LOGGED_ONCE(WARNING, "8 bits", "data-mapping");

	sim_set_string(PANEL->node, "data-mapping", "vesa-24");
	probe();
	EXPECT_NO_COMPLAINT();
}

static struct kunit_case unlisted_cases[] = {
	KUNIT_CASE(panel_timing_needs_no_ddc),
	KUNIT_CASE(panel_timing_stands_in_for_a_bad_edid),
	KUNIT_CASE(panel_timing_alone_is_the_panels_own),
	KUNIT_CASE(panel_timing_earns_no_5_v),
	KUNIT_CASE(absurd_timing_alone_is_refused),
	KUNIT_CASE(panel_timing_beside_a_sound_edid),
	KUNIT_CASE(clock_moves_within_a_range),
	KUNIT_CASE(host_clock_is_the_nearest_with_a_step_above_tripled),
	KUNIT_CASE(stated_clock_limits_replace_the_assumed_ones),
	KUNIT_CASE(stated_clock_limits_outrank_those_around_the_edid),
	KUNIT_CASE(stated_clock_limits_stay_sane),
	KUNIT_CASE(stated_clock_limits_do_not_widen_a_datasheet),
	KUNIT_CASE(given_size_outranks_the_edids),
	KUNIT_CASE(deeper_edid_warns_of_the_default_mapping),
	{ }
};

SIM_SUITE(unlisted);
