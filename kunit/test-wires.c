// SPDX-License-Identifier: GPL-2.0-only
/* The checker itself: every other suite is worth only what it can see. */

#include "sim/fixture.h"

struct script {
	const char *name;
	u32 t2, t5, t6, t3, t4, mv;
	unsigned long broken;
};

static const struct script scripts[] = {
	{ "inside every limit", 49, 200, 200, 49, 500, 3300, 0 },
	{ "t2 too long", 51, 200, 200, 49, 500, 3300, BROKE_T2 },
	{ "t5 too short", 49, 199, 200, 49, 500, 3300, BROKE_T5 },
	{ "t6 too short", 49, 200, 199, 49, 500, 3300, BROKE_T6 },
	{ "t3 too long", 49, 200, 200, 51, 500, 3300, BROKE_T3 },
	{ "t4 too short", 49, 200, 200, 49, 499, 3300, BROKE_T4 },
	{ "Vcc too high", 49, 200, 200, 49, 500, 3601, BROKE_VOLTAGE },
	{ "Vcc too low", 49, 200, 200, 49, 500, 2999, BROKE_VOLTAGE },
};

static void script_name(const struct script *script, char *description)
{
	strscpy(description, script->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(script, scripts, script_name);

static void edge(enum wire wire, bool level, unsigned int then_ms)
{
	wires_set(SCOPE, wire, level);
	sim_sleep(then_ms);
}

static void sees_each_limit(struct kunit *test)
{
	const struct script *script = test->param_value;

	wires_set_voltage(SCOPE, script->mv);
	edge(VCC, true, script->t2);
	edge(SIGNAL, true, script->t5);
	edge(LAMP, true, 1000);
	edge(LAMP, false, script->t6);
	edge(SIGNAL, false, script->t3);
	edge(VCC, false, FALL_MS + script->t4);
	edge(VCC, true, 0);

	sim_expect_broken(PANEL, script->broken);
}

static void sees_wires_out_of_order(struct kunit *test)
{
	wires_set_voltage(SCOPE, 3300);
	edge(BIST, true, 0);
	edge(BIST, false, 0);
	sim_expect_broken(PANEL, BROKE_BIST_ALONE);

	edge(VCC, true, 51);
	edge(VCC, false, FALL_MS + 500);
	sim_expect_broken(PANEL, BROKE_T3);

	edge(SIGNAL, true, 0);
	edge(VCC, true, 200);
	sim_expect_broken(PANEL, BROKE_T2);

	edge(LAMP, true, 0);
	edge(SIGNAL, false, 0);
	sim_expect_broken(PANEL, BROKE_LAMP_ALONE);
}

static void sees_a_signal_that_comes_too_early(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_unlisted(&sim_slow_monitor);

	wires_set_voltage(SCOPE, sheet->typical_mv);
	edge(VCC, true, sheet->t2_min_ms - 1);
	edge(SIGNAL, true, 0);
	sim_expect_broken(PANEL, BROKE_EARLY_SIGNAL);
}

static struct kunit_case wires_cases[] = {
	KUNIT_CASE_PARAM(sees_each_limit, script_gen_params),
	KUNIT_CASE(sees_wires_out_of_order),
	KUNIT_CASE(sees_a_signal_that_comes_too_early),
	{ }
};

SIM_SUITE(wires);
