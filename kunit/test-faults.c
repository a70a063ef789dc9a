// SPDX-License-Identifier: GPL-2.0-only
/* The power sequence when the rail, the GPIO or the lamp fails. */

#include "sim/fixture.h"

static void expect_dark_then_lit(struct kunit *test, const char *error)
{
	ktime_t failed_at;

	sim_sleep(1000);
	sim_on(PANEL);
	failed_at = ktime_get_boottime();
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
	EXPECT_LOGGED_ONCE(ERROR, error);

	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	/* The rail may have been part of the way up. */
	EXPECT_WAIT(ktime_us_delta(SCOPE->changed_at[VCC], failed_at) + 100, 500 + FALL_MS);
}

static void rail_fails_to_come_up(struct kunit *test)
{
	sim_probe_named();
	RAIL->fail_enable = 1;
	expect_dark_then_lit(test, "power-supply: cannot turn on");
}

static void gpio_fails_to_come_up(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_probe_named();
	sim.gpio.fail = 1;
	expect_dark_then_lit(test, "enable-gpios: cannot set to 1");
}

static void gpio_write_that_arrives_with_an_error_is_undone(struct kunit *test)
{
	RAIL->always_on = true;
	sim_add_enable_gpio();
	sim_probe_named();
	sim.gpio.lose_ack = 1;
	drm_panel_prepare(PANEL->panel);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);

	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static void stuck_gpio_is_tried_again_at_unbind(struct kunit *test)
{
	RAIL->always_on = true;
	sim_add_enable_gpio();
	sim_probe_named();
	sim_on(PANEL);
	sim.gpio.fail = 3;
	sim_off(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);

	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

static void two_glitches_do_not_stop_turning_off(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_probe_named();
	sim_on(PANEL);

	RAIL->fail_disable = 2;
	sim.gpio.fail = 2;
	PANEL->fail_lamp = 2;
	sim_off(PANEL);

	KUNIT_EXPECT_FALSE(test, RAIL->on);
	KUNIT_EXPECT_FALSE(test, sim.gpio.level[ENABLE_LINE]);
	EXPECT_WAIT(SCOPE->t6_us, 200);
	EXPECT_NO_COMPLAINT();
}

static void stuck_rail_stays_balanced(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	RAIL->fail_disable = ALWAYS;
	sim_off(PANEL);
	EXPECT_LOGGED_ONCE(ERROR, "power-supply: cannot turn off");

	RAIL->fail_disable = 0;
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
}

static void stuck_rail_is_tried_again_at_unbind(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	RAIL->fail_disable = ALWAYS;
	sim_off(PANEL);

	RAIL->fail_disable = 0;
	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
}

static void stuck_gpio_does_not_keep_the_rail_up(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_probe_named();
	sim_on(PANEL);
	sim.gpio.fail = ALWAYS;
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_LOGGED_ONCE(ERROR, "enable-gpios: cannot set to 0");

	sim.gpio.fail = 0;
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

/* Nothing can keep the sequence then, but the lamp must go off as soon as it will. */
static void stuck_lamp_is_tried_again(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	PANEL->fail_lamp = ALWAYS;
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "backlight: cannot turn off"), 2);
	sim_expect_text(sim_status(), "power: off; the backlight failed to turn off");
	sim_expect_broken(PANEL, BROKE_LAMP_ALONE);

	PANEL->fail_lamp = 0;
	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
}

/* The regulator core reports this as a failure, yet drops the enable count. */
static void fault_upstream_of_the_rail_stays_balanced(struct kunit *test)
{
	struct sim_rail *upstream = &sim.rail[RAIL1];

	sim_add_upstream_rail();
	sim_probe_named();
	sim_on(PANEL);

	upstream->fail_disable = 1;
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
	KUNIT_EXPECT_EQ(test, LOGGED("unbalanced"), 0);
	EXPECT_NO_COMPLAINT();

	/* The count that the core itself still has upstream. */
	KUNIT_EXPECT_EQ(test, regulator_disable(RAIL->rdev->supply), 0);
}

static struct kunit_case faults_cases[] = {
	KUNIT_CASE(rail_fails_to_come_up),
	KUNIT_CASE(gpio_fails_to_come_up),
	KUNIT_CASE(gpio_write_that_arrives_with_an_error_is_undone),
	KUNIT_CASE(stuck_gpio_is_tried_again_at_unbind),
	KUNIT_CASE(two_glitches_do_not_stop_turning_off),
	KUNIT_CASE(stuck_rail_stays_balanced),
	KUNIT_CASE(stuck_rail_is_tried_again_at_unbind),
	KUNIT_CASE(stuck_gpio_does_not_keep_the_rail_up),
	KUNIT_CASE(stuck_lamp_is_tried_again),
	KUNIT_CASE(fault_upstream_of_the_rail_stays_balanced),
	{ }
};

SIM_SUITE(faults);
