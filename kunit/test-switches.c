// SPDX-License-Identifier: GPL-2.0-only
/* Boards whose Vcc switch is somewhere other than in power-supply, or nowhere. */

#include "sim/fixture.h"
#include "sim/supplies.h"

static void expect_whole_sequence(struct kunit *test)
{
	sim_on(PANEL);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	EXPECT_WAIT(SCOPE->t5_us, 200);
	EXPECT_WAIT(SCOPE->t6_us, 200);
}

static void switch_behind_a_fixed_regulator_keeps_t4(struct kunit *test)
{
	sim_add_fixed_regulators();
	sim_probe_named();
	sim_expect_text(sim_status(), "power: off\n");
	expect_whole_sequence(test);
	EXPECT_NO_COMPLAINT();
}

static void eeprom_behind_a_fixed_regulator_is_read(struct kunit *test)
{
	sim.eeprom.needs_vcc = true;
	sim_add_ddc();
	sim_add_fixed_regulators();
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), 0);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 2);

	sim_probe_named();
	sim_on(PANEL);
	sim_expect_text(sim_status(), "edid: CMO 0x1409");
}

static void always_on_behind_a_fixed_regulator_still_warns(struct kunit *test)
{
	RAIL->always_on = true;
	sim_add_fixed_regulators();
	sim_probe_named();
	sim_on(PANEL);
	sim_off(PANEL);
	EXPECT_LOGGED_ONCE(WARNING, "power-supply stays on");
}

static void other_consumer_of_the_switch_restarts_t4(struct kunit *test)
{
	struct regulator *other;

	sim_add_fixed_regulators();
	sim_probe_named();
	sim_sleep(1000);

	other = regulator_get(NULL, "rail0");
	KUNIT_ASSERT_EQ(test, regulator_enable(other), 0);
	KUNIT_EXPECT_EQ(test, regulator_disable(other), 0);
	regulator_put(other);

	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static void glitch_behind_a_fixed_regulator_is_tried_again(struct kunit *test)
{
	sim_add_fixed_regulators();
	sim_probe_named();
	sim_on(PANEL);
	RAIL->fail_disable = 2;
	sim_off(PANEL);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_NO_COMPLAINT();
	expect_whole_sequence(test);
}

static void stuck_switch_behind_a_fixed_regulator_is_named(struct kunit *test)
{
	sim_add_fixed_regulators();
	sim_probe_named();
	sim_on(PANEL);
	RAIL->fail_disable = 3;
	sim_off(PANEL);
	EXPECT_LOGGED_ONCE(ERROR, "power-supply: cannot turn off");
	KUNIT_EXPECT_EQ(test, LOGGED("stays on") + LOGGED("unbalanced"), 0);

	/* The next cycle tries again, and so does unbind. */
	expect_whole_sequence(test);
	RAIL->fail_disable = 3;
	sim_off(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);
	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

static void glitch_behind_the_eeproms_regulator_is_tried_again(struct kunit *test)
{
	sim_add_ddc();
	sim_add_fixed_regulators();
	sim_set_link(PANEL->node, "edid-supply", "/fixed1");
	sim_set_link(PANEL->node, "power-supply", "/rail1");
	RAIL->fail_disable = 1;
	sim_probe_named();

	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
}

/* As the regulator core cuts an unused rail, and as a switch trips: with no event. */
static void expect_t4_after_a_silent_drop(struct kunit *test)
{
	RAIL->on = false;
	sim_update_wires();
	sim_sleep(40);
	sim_on(PANEL);

	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t4_us, 40 + 500 + FALL_MS);
}

static void unused_rail_that_the_core_cuts_gets_t4(struct kunit *test)
{
	RAIL->on = true;
	sim_probe_named();
	sim_sleep(10000);
	expect_t4_after_a_silent_drop(test);
}

static void unused_switch_behind_a_fixed_regulator_gets_t4(struct kunit *test)
{
	RAIL->on = true;
	sim_add_fixed_regulators();
	sim_probe_named();
	sim_sleep(10000);
	expect_t4_after_a_silent_drop(test);
}

static void rail_that_rose_and_fell_unasked_gets_t4(struct kunit *test)
{
	sim_probe_named();
	sim_sleep(1000);
	RAIL->on = true;
	sim_update_wires();
	regulator_notifier_call_chain(RAIL->rdev, REGULATOR_EVENT_ENABLE, NULL);
	expect_t4_after_a_silent_drop(test);
}

static void enable_gpios_alone_gets_the_whole_sequence(struct kunit *test)
{
	RAIL->always_on = true;
	sim_delete(PANEL->node, "power-supply");
	sim_add_enable_gpio();
	sim_probe_named();

	expect_whole_sequence(test);
	KUNIT_EXPECT_EQ(test, LOGGED(WARNING) + LOGGED(ERROR), 1);
	EXPECT_LOGGED_ONCE(WARNING, "no power-supply", "3300 mV");
	KUNIT_EXPECT_EQ(test, LOGGED("not kept"), 0);
	sim_expect_text(sim_status(), "rail: unknown");
}

static void no_switch_still_keeps_the_lamps_sequence(struct kunit *test)
{
	RAIL->always_on = true;
	sim_delete(PANEL->node, "power-supply");
	sim_add_ddc();
	sim_set_link(PANEL->node, "edid-supply", "/edid-rail");
	KUNIT_ASSERT_EQ(test, sim_probe(GENERIC), 0);

	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t5_us, 200);
	EXPECT_WAIT(SCOPE->t6_us, 200);
	KUNIT_EXPECT_EQ(test, LOGGED(WARNING) + LOGGED(ERROR), 1);
	EXPECT_LOGGED_ONCE(WARNING, "no power-supply", "3300 mV",
			   "t2 and t3 (Vcc on without a signal) and t4 (Vcc off time) are not kept");
}

static void dangling_power_supply_is_refused(struct kunit *test)
{
	sim_set_u32(PANEL->node, "power-supply", 0);
	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ENODEV);
	EXPECT_LOGGED_ONCE(ERROR, "cannot get power-supply");
}

static struct kunit_case switches_cases[] = {
	KUNIT_CASE(switch_behind_a_fixed_regulator_keeps_t4),
	KUNIT_CASE(eeprom_behind_a_fixed_regulator_is_read),
	KUNIT_CASE(always_on_behind_a_fixed_regulator_still_warns),
	KUNIT_CASE(other_consumer_of_the_switch_restarts_t4),
	KUNIT_CASE(glitch_behind_a_fixed_regulator_is_tried_again),
	KUNIT_CASE(stuck_switch_behind_a_fixed_regulator_is_named),
	KUNIT_CASE(glitch_behind_the_eeproms_regulator_is_tried_again),
	KUNIT_CASE(unused_rail_that_the_core_cuts_gets_t4),
	KUNIT_CASE(unused_switch_behind_a_fixed_regulator_gets_t4),
	KUNIT_CASE(rail_that_rose_and_fell_unasked_gets_t4),
	KUNIT_CASE(enable_gpios_alone_gets_the_whole_sequence),
	KUNIT_CASE(no_switch_still_keeps_the_lamps_sequence),
	KUNIT_CASE(dangling_power_supply_is_refused),
	{ }
};

SIM_SUITE(switches);
