// SPDX-License-Identifier: GPL-2.0-only
/* The voltage that a panel gets. */

#include "sim/fixture.h"

MODEL_PARAMS();

static void fixed_rail_at_and_past_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const struct limits *mv = &sheet->vcc_mv;
	const u32 voltages[] = { mv->min, mv->max, mv->min - 1, mv->max + 1 };
	char message[128];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(voltages); i++) {
		RAIL->mv = voltages[i];
		sim_log_restart();
		KUNIT_EXPECT_EQ(test, sim_probe(sheet->compatible), i < 2 ? 0 : -ERANGE);

		snprintf(message, sizeof(message),
			 "power-supply gives %u mV, but %s needs %u to %u",
			 voltages[i], sheet->name, mv->min, mv->max);
		KUNIT_EXPECT_EQ(test, LOGGED(ERROR, message), i >= 2);
	}
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void adjustable_rail_is_set_before_it_is_enabled(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	RAIL->adjustable_up_to_mv = 6000;
	RAIL->mv = 6000;
	sim_probe_named();
	sim_on(PANEL);

	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, sheet->typical_mv);
	EXPECT_NO_COMPLAINT();
}

static void adjustable_rail_may_fall_short_of_typical(struct kunit *test)
{
	RAIL->adjustable_up_to_mv = 3100;
	RAIL->mv = 1800;
	sim_probe_named();
	KUNIT_EXPECT_GE(test, RAIL->mv, 3000);
}

static void adjustable_rail_that_cannot_reach_is_refused(struct kunit *test)
{
	RAIL->adjustable_up_to_mv = 3300;
	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), -ERANGE);
	EXPECT_LOGGED_ONCE(ERROR, "3300 mV", "4500 to 5500");
}

static void unreadable_rail_warns_once(struct kunit *test)
{
	RAIL->unreadable = true;
	sim_probe_named();
	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);

	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_LOGGED_ONCE(WARNING, "power-supply does not report its voltage", "3300 mV");
	sim_expect_text(sim_status(), "rail: unknown, limits 3000 to 3600");
}

/* It may be at any voltage, unlike a plain switch that the user has wired. */
static void rail_that_fails_to_answer_is_refused(struct kunit *test)
{
	RAIL->adjustable_up_to_mv = 5000;
	RAIL->mv = 5000;
	sim_board_start();
	RAIL->fail_read = ALWAYS;
	RAIL->fail_set = ALWAYS;

	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n141i1-l03"), -EIO);
	EXPECT_LOGGED_ONCE(ERROR, "power-supply: cannot set the voltage");
}

static void shared_rail_is_not_raised_for_a_5_v_panel(struct kunit *test)
{
	RAIL->adjustable_up_to_mv = 5500;
	sim_probe_named();
	sim_on(PANEL);

	sim_set_link(sim.slot[1].node, "power-supply", "/rail0");
	sim_create(&sim.slot[1], "cmo,n201j4-l01");
	KUNIT_EXPECT_EQ(test, sim_bind(&sim.slot[1]), -ERANGE);
	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, 3300);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
}

static struct kunit_case rail_cases[] = {
	MODEL_CASE(fixed_rail_at_and_past_the_limits),
	MODEL_CASE(adjustable_rail_is_set_before_it_is_enabled),
	KUNIT_CASE(adjustable_rail_may_fall_short_of_typical),
	KUNIT_CASE(adjustable_rail_that_cannot_reach_is_refused),
	KUNIT_CASE(unreadable_rail_warns_once),
	KUNIT_CASE(rail_that_fails_to_answer_is_refused),
	KUNIT_CASE(shared_rail_is_not_raised_for_a_5_v_panel),
	{ }
};

SIM_SUITE(rail);
