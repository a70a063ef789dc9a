// SPDX-License-Identifier: GPL-2.0-only
/* A Raspberry Pi 4's path: what the kernel's SN65DSI83 driver writes to its chip, and when. */

#include "sim/fixture.h"

#define REGS	(sim.bridge.regs)

/* From TI's datasheet. */
#define LVDS_CLOCK_RANGE	(REGS[0x0a] >> 1 & 7)
#define DSI_CLOCK_DIVIDER	((REGS[0x0b] >> 3) + 1)
#define DSI_CLOCK_RANGE		REGS[0x12]
#define FORMAT			REGS[0x18]
#define ONE_LINK		BIT(4)
#define BOTH_24_BITS		(BIT(3) | BIT(2))
#define A_JEIDA			BIT(1)

MODEL_PARAMS();

static u32 word(unsigned int reg)
{
	return REGS[reg] | REGS[reg + 1] << 8;
}

static struct timing timing_in_registers(u32 links)
{
	return (struct timing){
		sim.bridge.sent.clock * 1000,
		{ word(0x20), REGS[0x38] * links, word(0x2c) * links, REGS[0x34] * links },
		{ word(0x24), REGS[0x3a], word(0x30), REGS[0x36] },
	};
}

static void light(const char *compatible)
{
	KUNIT_ASSERT_EQ(sim.test, sim_probe(compatible), 0);
	sim_dsi_start();
	sim_dsi_commit(true);
	KUNIT_EXPECT_TRUE(sim.test, SCOPE->level[LAMP]);
}

static void expect_within(u32 value, struct limits limits)
{
	KUNIT_EXPECT_GE(sim.test, value, limits.min);
	KUNIT_EXPECT_LE(sim.test, value, limits.max);
}

/* The step may read 1 kHz short, as the PLL is just under 3 GHz. */
static void expect_clock(u32 step_khz, u32 lanes, u32 links)
{
	u32 khz = sim.bridge.sent.clock;

	expect_within(khz, (struct limits){ step_khz - 1, step_khz });
	KUNIT_EXPECT_EQ(sim.test, DSI_CLOCK_RANGE, khz * 12 / lanes / 5000);
	KUNIT_EXPECT_EQ(sim.test, DSI_CLOCK_DIVIDER, 12 * links / lanes);
	KUNIT_EXPECT_EQ(sim.test, LVDS_CLOCK_RANGE, (khz / links - 12500) / 25000);
}

static void check_model(struct kunit *test, u32 lanes, u32 wxga_khz)
{
	const struct datasheet *sheet = sim_plug_param(test);
	struct timing programmed, sent;

	sim_dsi_wire(lanes, sheet->links);
	sim_dsi_list_clocks();
	light(sheet->compatible);

	programmed = timing_in_registers(sheet->links);
	sent = sim_timing_of(&sim.bridge.sent);
	/* A porch that overflows its register, or is odd on two links, would differ. */
	KUNIT_EXPECT_EQ(test, memcmp(&programmed, &sent, sizeof(sent)), 0);
	expect_clock(sheet->links == 2 ? 125000 : wxga_khz, lanes, sheet->links);
	expect_within(programmed.clock_hz, sheet->clock_hz);
	expect_within(axis_total(&programmed.h), sheet->htotal);
	expect_within(axis_total(&programmed.v), sheet->vtotal);
	KUNIT_EXPECT_EQ(test, programmed.h.active, sheet->timing.h.active);
	KUNIT_EXPECT_EQ(test, programmed.v.active, sheet->timing.v.active);
	KUNIT_EXPECT_EQ(test, FORMAT & (ONE_LINK | BOTH_24_BITS | A_JEIDA),
			sheet->links == 2 ? BOTH_24_BITS : ONE_LINK | A_JEIDA);

	/* The wires hold these to the datasheet; here, that they were seen at all. */
	sim_dsi_commit(false);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_GT(test, SCOPE->t2_us, DATASHEET_T1_MS * 1000);
	KUNIT_EXPECT_GT(test, SCOPE->t3_us, 0);
	if (sheet == &datasheets[N141I1_L03] || (sheet->links == 2 && lanes == 4))
		kunit_info(test, "note: %s, %u lanes: %d kHz, %llu mHz, t2 %lld us, t3 %lld us\n",
			   sheet->name, lanes, sim.bridge.sent.clock,
			   sent.clock_hz * 1000ULL / (axis_total(&sent.h) * axis_total(&sent.v)),
			   SCOPE->t2_us, SCOPE->t3_us);
}

static void two_lanes(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	if (sheet->links == 1) {
		check_model(test, 2, 62500);
		return;
	}

	sim_plug_param(test);
	sim_dsi_wire(2, sheet->links);
	sim_dsi_list_clocks();
	sim_probe_named();
	EXPECT_LOGGED_ONCE(ERROR, "cmo,host-clocks-hz ignored", "100000000 to 165000000");
}

static void three_lanes(struct kunit *test)
{
	check_model(test, 3, 75000);
}

static void four_lanes(struct kunit *test)
{
	check_model(test, 4, 71428);
}

static void unlisted_panel_keeps_its_totals(struct kunit *test)
{
	struct timing programmed;

	sim_dsi_wire(2, 1);
	sim_dsi_list_clocks();
	sim_add_ddc();
	sim_set_product_code(UNLISTED_CODE);
	light(GENERIC);

	expect_clock(62500, 2, 1);
	programmed = timing_in_registers(1);
	programmed.clock_hz = SCOPE->sheet->timing.clock_hz;
	KUNIT_EXPECT_EQ(test, memcmp(&programmed, &SCOPE->sheet->timing, sizeof(programmed)), 0);
}

/* Or the other cases would pass on a host that does no rounding. */
static void without_the_list_the_clock_is_too_fast(struct kunit *test)
{
	sim_dsi_wire(2, 1);
	light(SCOPE->sheet->compatible);

	expect_clock(83333, 2, 1);
	KUNIT_EXPECT_EQ(test, sim_timing_of(&sim.bridge.sent).h.front, 298);
	KUNIT_EXPECT_EQ(test, timing_in_registers(1).h.front, 298 % 256);
}

static void driver_comes_and_goes_under_the_bridge(struct kunit *test)
{
	sim_dsi_wire(4, 1);
	sim_dsi_list_clocks();
	light(SCOPE->sheet->compatible);

	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_ASSERT_EQ(test, sim_bind(PANEL), 0);
	sim_dsi_commit(false);
	sim_dsi_commit(true);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
}

/* All that cmo-doctor has to go by, at a wrong address or with EN unwired. */
static void silent_bridge_probes_and_then_logs_an_error(struct kunit *test)
{
	sim.bridge.absent = true;
	sim_dsi_wire(2, 1);
	sim_dsi_list_clocks();
	light(SCOPE->sheet->compatible);
	EXPECT_LOGGED_ONCE(ERROR, "sn65dsi83", "failed to lock PLL");

	/* The panel is not told that it has no signal. */
	sim_dsi_commit(false);
	sim_expect_broken(PANEL, BROKE_LAMP_ALONE | BROKE_T3);
}

static struct kunit_case bridge_cases[] = {
	MODEL_CASE(two_lanes),
	MODEL_CASE(three_lanes),
	MODEL_CASE(four_lanes),
	KUNIT_CASE(unlisted_panel_keeps_its_totals),
	KUNIT_CASE(without_the_list_the_clock_is_too_fast),
	KUNIT_CASE(driver_comes_and_goes_under_the_bridge),
	KUNIT_CASE(silent_bridge_probes_and_then_logs_an_error),
	{ }
};

SIM_SUITE(bridge);
