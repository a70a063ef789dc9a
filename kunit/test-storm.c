// SPDX-License-Identifier: GPL-2.0-only
/*
 * A random host on a glitchy board. The host keeps its own side of the bargain,
 * t2 and t3, and is otherwise as unruly as the drm_panel API lets it be.
 */

#include <linux/kthread.h>

#include "sim/fixture.h"

/* In rounds, since KUnit ends a case after 300 s of simulated time. */
#define ROUNDS		20
#define STEPS		500
#define CYCLES		40

/* The slow regulators need longer than t1. Newer kernels let that sleep run 25 % over. */
#define STARTUP_MS	11
#define OVERRUN_MS	3

struct storm {
	struct rnd_state random;
	const struct datasheet *sheet;
	bool host_on;
};

/* Only their addresses matter: one for each round of each model, and of an unlisted panel. */
static const u8 rounds[(DATASHEETS + 1) * ROUNDS];

static void round_name(const u8 *round, char *description)
{
	unsigned int model = (round - rounds) / ROUNDS;

	snprintf(description, KUNIT_PARAM_DESC_SIZE, "%s, round %td",
		 model < DATASHEETS ? datasheets[model].name : "unlisted panel",
		 (round - rounds) % ROUNDS);
}

KUNIT_ARRAY_PARAM(round, rounds, round_name);

static u32 pick(struct storm *storm, u32 choices)
{
	return sim_random(&storm->random, 0, choices - 1);
}

static void spend_up_to(struct storm *storm, unsigned int ms)
{
	const unsigned int choices[] = { 0, ms - 1, pick(storm, ms) };

	sim_sleep(choices[pick(storm, ARRAY_SIZE(choices))]);
}

/* These keep Vcc off. Faults of the backlight or the EEPROM must not leave the screen dark. */
static bool faults_pending(void)
{
	return RAIL->fail_enable || sim.gpio.fail;
}

static void host_on(struct storm *storm)
{
	const struct datasheet *sheet = storm->sheet;
	u32 prepare_ms = max_t(u32, STARTUP_MS, sheet->t2_min_ms) + OVERRUN_MS;
	bool must_light = !faults_pending();

	drm_panel_prepare(PANEL->panel);
	spend_up_to(storm, sheet->t2_t3_ms + sheet->t2_extra_ms - prepare_ms);
	wires_set(SCOPE, SIGNAL, true);
	drm_panel_enable(PANEL->panel);
	storm->host_on = true;

	/* Or a driver that never lit the lamp would weather any storm. */
	if (must_light)
		KUNIT_EXPECT_TRUE_MSG(sim.test, SCOPE->level[LAMP], "SEED=%u", sim_seed);
}

static void host_off(struct storm *storm)
{
	drm_panel_disable(PANEL->panel);
	wires_set(SCOPE, SIGNAL, false);
	spend_up_to(storm, storm->sheet->t2_t3_ms);
	drm_panel_unprepare(PANEL->panel);
	storm->host_on = false;

	KUNIT_EXPECT_FALSE_MSG(sim.test, SCOPE->level[VCC], "SEED=%u", sim_seed);
}

static void toggle(struct storm *storm)
{
	if (storm->host_on)
		host_off(storm);
	else
		host_on(storm);
}

static void call_out_of_turn(struct storm *storm)
{
	struct drm_panel *panel = PANEL->panel;

	switch (pick(storm, 4)) {
	case 0:
		drm_panel_enable(panel);
		break;
	case 1:
		drm_panel_disable(panel);
		break;
	case 2:
		/* Raising Vcc under a running signal would be the host's fault. */
		if (storm->host_on && !SCOPE->level[VCC])
			break;
		drm_panel_prepare(panel);
		if (!storm->host_on)
			drm_panel_unprepare(panel);
		break;
	default:
		drm_panel_unprepare(panel);
	}
}

static void wait_around_a_limit(struct storm *storm)
{
	const struct datasheet *sheet = storm->sheet;
	const u32 limits[] = { sheet->t2_t3_ms, sheet->t5_ms ?: 1, sheet->t4_ms + FALL_MS };

	sim_sleep(limits[pick(storm, ARRAY_SIZE(limits))] - 1 + pick(storm, 3));
}

static void query_modes(struct storm *storm)
{
	unsigned int enables = RAIL->enables;

	sim_expect_timing(&storm->sheet->timing);
	KUNIT_EXPECT_EQ_MSG(sim.test, RAIL->enables, enables, "SEED=%u", sim_seed);
}

static void write_brightness(struct storm *storm)
{
	backlight_device_set_brightness(sim_backlight(), 1 + pick(storm, 255));
}

/* Two in a row at most: with more, no driver could turn anything off. */
static void inject_fault(struct storm *storm)
{
	int *const faults[] = {
		&RAIL->fail_enable, &RAIL->fail_disable, &sim.eeprom.fail,
		&sim.eeprom.flip,
		sim.inverter.fitted ? &sim.inverter.fail : &PANEL->fail_lamp,
		PANEL->switched_by_gpio ? &sim.gpio.fail : &RAIL->fail_enable,
	};

	*faults[pick(storm, ARRAY_SIZE(faults))] = 1 + pick(storm, 2);
}

static int pending_ddc_glitches(void)
{
	return sim.eeprom.fail + sim.eeprom.flip + sim.eeprom.stall;
}

static void add_one_ddc_glitch(struct storm *storm)
{
	int *const glitches[] = { &sim.eeprom.fail, &sim.eeprom.flip, &sim.eeprom.stall };

	/* Further glitches would add up to more than any number of retries can absorb. */
	if (!pending_ddc_glitches())
		*glitches[pick(storm, ARRAY_SIZE(glitches))] = 1;
}

/* Probe may fail only if Vcc cannot be switched, or if the EEPROM has several faults. */
static void bind(struct storm *storm)
{
	unsigned int attempts = 8;
	bool may_fail;

	add_one_ddc_glitch(storm);
	for (;;) {
		may_fail = faults_pending() || pending_ddc_glitches() > 2;
		if (!sim_bind(PANEL))
			return;

		KUNIT_ASSERT_TRUE_MSG(sim.test, may_fail, "SEED=%u", sim_seed);
		KUNIT_ASSERT_GT_MSG(sim.test, --attempts, 0, "SEED=%u", sim_seed);
	}
}

/* Such a host breaks t2 by its nature, but right after probe only for an instant. */
static void start_with_the_signal_first(struct storm *storm)
{
	s64 unpowered_us = sim_on_with_signal_first(PANEL);

	storm->host_on = true;
	KUNIT_EXPECT_LE_MSG(sim.test, unpowered_us, RAIL->startup_us * 5 / 4 + 200, "SEED=%u",
			    sim_seed);
	sim_expect_broken(PANEL, BROKE_T2);
}

static void rebind(struct storm *storm)
{
	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE_MSG(sim.test, SCOPE->level[VCC], "SEED=%u", sim_seed);
	call_out_of_turn(storm);
	host_off(storm);

	if (PANEL->switched_by_gpio && pick(storm, 2))
		sim_unconfigure_enable_pin();
	bind(storm);
	KUNIT_EXPECT_FALSE_MSG(sim.test, SCOPE->level[VCC], "SEED=%u", sim_seed);

	if (!faults_pending() && pick(storm, 2))
		start_with_the_signal_first(storm);
}

static void take_a_step(struct storm *storm)
{
	static const struct {
		u32 percent;
		void (*take)(struct storm *storm);
	} steps[] = {
		{ 38, toggle }, { 20, call_out_of_turn }, { 14, wait_around_a_limit },
		{ 14, inject_fault }, { 8, write_brightness }, { 4, query_modes }, { 2, rebind },
	};
	u32 i, roll = pick(storm, 100);

	for (i = 0; roll >= steps[i].percent; i++)
		roll -= steps[i].percent;
	steps[i].take(storm);
}

/* These are often shorter than a listed model's, and often longer. */
static struct figures draw_figures(struct storm *storm)
{
	static const u32 voltages[] = { 3300, 5000, 12000 };
	struct figures figures;

	figures.mv = voltages[pick(storm, ARRAY_SIZE(voltages))];
	figures.signal_on_ms = pick(storm, 100);
	figures.t4_ms = pick(storm, 800);
	figures.t5_ms = pick(storm, 350);
	figures.t6_ms = pick(storm, 350);

	return figures;
}

static void plug_unlisted_panel(struct storm *storm)
{
	const struct figures figures = draw_figures(storm);

	storm->sheet = sim_plug_unlisted(&figures);
	sim_state_figures(&figures);
}

/* The wires are held to the datasheet, and to each stated delay that is longer. */
static void plug_listed_model(struct storm *storm, const struct datasheet *printed)
{
	struct datasheet *sheet = kunit_kzalloc(sim.test, sizeof(*sheet), GFP_KERNEL);
	struct figures figures = draw_figures(storm);

	KUNIT_ASSERT_NOT_NULL(sim.test, sheet);
	*sheet = *printed;
	storm->sheet = sheet;
	sim_plug(PANEL, sheet);
	if (pick(storm, 2))
		return;

	/* The driver ignores a delay past t2. One just short of t2 leaves the host no time. */
	if (figures.signal_on_ms < sheet->t2_t3_ms) {
		figures.signal_on_ms = min(figures.signal_on_ms, sheet->t2_t3_ms - 2 * OVERRUN_MS);
		sheet->t2_min_ms = figures.signal_on_ms;
	}
	sheet->t4_ms = max(sheet->t4_ms, figures.t4_ms);
	sheet->t5_ms = max(sheet->t5_ms, figures.t5_ms);
	sheet->t6_ms = max(sheet->t6_ms, figures.t6_ms);

	sim_state_delays(&figures);
	if (pick(storm, 2))
		sim_set_u32(PANEL->node, VCC_MICROVOLT, sheet->typical_mv * 1000);
}

/* The bits of the round's number choose the board, and chance adds its weaknesses. */
static void build_board(struct storm *storm, unsigned int model, unsigned int round)
{
	bool generic = round & BIT(0);

	if (model < DATASHEETS)
		plug_listed_model(storm, &datasheets[model]);
	else
		plug_unlisted_panel(storm);

	sim_add_ddc();
	if (generic || round & BIT(1)) {
		RAIL->adjustable_up_to_mv = 15000;
		RAIL->mv = 15000;
	}
	if (round & BIT(2)) {
		sim.gpio.enable_active_low = pick(storm, 2);
		sim.gpio.hides_direction = pick(storm, 2);
		sim_add_enable_gpio();
		sim_unconfigure_enable_pin();
		RAIL->always_on = round & BIT(1);
	}
	sim.eeprom.needs_vcc |= !!(round & BIT(3));
	if (sim.eeprom.needs_vcc)
		sim.eeprom.without_vcc = pick(storm, SDA_LOW_TIMES_OUT + 1);
	if (pick(storm, 2))
		RAIL->startup_us = STARTUP_MS * USEC_PER_MSEC;

	if (model == N141I3_L05) {
		sim_add_inverter();
		/* The ID register has Maxim's vendor ID or another. */
		sim.inverter.regs[3] = pick(storm, 2) << 3;
		KUNIT_ASSERT_EQ(sim.test, sim_inverter_bind(), 0);
	}
	sim_create(PANEL, generic ? GENERIC : storm->sheet->compatible);
}

static void random_steps_break_no_limit(struct kunit *test)
{
	unsigned int round = (const u8 *)test->param_value - rounds, step;
	struct storm storm = { };

	sim_random_init(&storm.random, round);
	build_board(&storm, round / ROUNDS, round % ROUNDS);
	bind(&storm);

	for (step = 0; step < STEPS; step++) {
		take_a_step(&storm);
		KUNIT_ASSERT_EQ_MSG(test, SCOPE->broken, 0, "at step %u, SEED=%u", step, sim_seed);
	}
	KUNIT_EXPECT_GT_MSG(test, SCOPE->edges[LAMP], STEPS / 10, "SEED=%u", sim_seed);
}

static int keep_asking_for_modes(void *data)
{
	unsigned int *answers = data;

	while (!kthread_should_stop()) {
		*answers += sim_get_modes() == 1;
		sim_sleep(7);
	}

	return 0;
}

static int keep_using_debugfs(void *data)
{
	unsigned int *answers = data;

	while (!kthread_should_stop()) {
		*answers += !sim_run("cd " DEBUGFS "*0 && { echo 1 >bist; grep -q t6: status; }");
		sim_sleep(130);
	}

	return 0;
}

static void readers_run_beside_power_changes(struct kunit *test)
{
	struct storm storm = { .sheet = SCOPE->sheet };
	unsigned int cycle, modes = 0, reads = 0;
	struct task_struct *asker, *reader;

	sim_random_init(&storm.random, ARRAY_SIZE(rounds));
	sim_add_ddc();
	sim_add_bist_gpio();
	sim.eeprom.needs_vcc = true;
	sim_probe_named();

	asker = kthread_run(keep_asking_for_modes, &modes, "asker");
	reader = kthread_run(keep_using_debugfs, &reads, "reader");
	KUNIT_ASSERT_FALSE(test, IS_ERR(asker) || IS_ERR(reader));

	for (cycle = 0; cycle < CYCLES; cycle++) {
		sim_on(PANEL);
		wait_around_a_limit(&storm);
		if (cycle % 4 == 3) {
			sim_unbind(PANEL);
			sim_off(PANEL);
			KUNIT_EXPECT_EQ(test, sim_bind(PANEL), 0);
		} else {
			sim_off(PANEL);
		}
	}

	kthread_stop(asker);
	kthread_stop(reader);
	KUNIT_EXPECT_GT(test, modes, CYCLES);
	KUNIT_EXPECT_GT(test, reads, CYCLES / 2);
	KUNIT_EXPECT_GT(test, SCOPE->edges[BIST], 0);
}

static struct kunit_case storm_cases[] = {
	KUNIT_CASE_PARAM(random_steps_break_no_limit, round_gen_params),
	KUNIT_CASE(readers_run_beside_power_changes),
	{ }
};

SIM_SUITE(storm);
