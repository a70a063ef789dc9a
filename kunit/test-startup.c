// SPDX-License-Identifier: GPL-2.0-only
/* Regulators that have a start-up delay or a minimum off time. */

#include "sim/fixture.h"

static void expect_t2_reported_as_on_the_wires(struct kunit *test)
{
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_EQ(test, sim_status_number("t2"), SCOPE->t2_us / 1000);
}

/* The switch is the kernel's own fixed regulator, behind one that has no switch. */
static void add_real_regulator(u32 startup_us)
{
	RAIL->always_on = true;
	PANEL->switched_by_gpio = true;
	sim_set_gpio("/fixed0", "gpio", ENABLE_LINE, false);
	sim_set("/fixed0", "enable-active-high", "", 0);
	sim_set_u32("/fixed0", "startup-delay-us", startup_us);
	sim_add_fixed_regulators();
}

static void delay_that_breaks_t2_is_measured_and_named(struct kunit *test)
{
	add_real_regulator(70000);
	sim_probe_named();
	sim_on(PANEL);

	KUNIT_EXPECT_GE(test, SCOPE->t2_us, 70000);
	expect_t2_reported_as_on_the_wires(test);

	sim_off(PANEL);
	sim_on(PANEL);
	EXPECT_LOGGED_ONCE(WARNING, "t2 (Vcc on to signal start)", "50 ms", "startup-delay-us");
	sim_expect_broken(PANEL, BROKE_T2);
}

static void delay_and_t1_overlap(struct kunit *test)
{
	add_real_regulator(15000);
	sim_probe_named();
	sim_on(PANEL);

	/* Newer kernels let the regulator's sleep run up to 25 % over. */
	KUNIT_EXPECT_GE(test, SCOPE->t2_us, 15000);
	KUNIT_EXPECT_LT(test, SCOPE->t2_us, 19000);
	expect_t2_reported_as_on_the_wires(test);
	EXPECT_NO_COMPLAINT();
}

static void delay_before_the_gpio_switch_is_not_part_of_t2(struct kunit *test)
{
	RAIL->startup_us = 70000;
	sim_add_enable_gpio();
	sim_probe_named();
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t2_us, DATASHEET_T1_MS);
	expect_t2_reported_as_on_the_wires(test);
	EXPECT_NO_COMPLAINT();
}

static void switch_on_a_busy_bus_still_gets_t1(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_probe_named();
	sim.gpio.bus_wait_ms = 12;
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t2_us, DATASHEET_T1_MS);
}

static void off_on_delay_is_part_of_t4_and_not_of_t2(struct kunit *test)
{
	RAIL->off_on_us = 1000000;
	sim_probe_named();
	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t4_us, 1000);
	sim_expect_text(sim_status(), "t4: 1000.");
	expect_t2_reported_as_on_the_wires(test);
	EXPECT_NO_COMPLAINT();
}

static void off_on_delay_of_a_regulator_that_stays_on_does_not_count(struct kunit *test)
{
	RAIL->off_on_us = 1000000;
	RAIL->always_on = true;
	sim_add_enable_gpio();
	sim_probe_named();
	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static struct kunit_case startup_cases[] = {
	KUNIT_CASE(delay_that_breaks_t2_is_measured_and_named),
	KUNIT_CASE(delay_and_t1_overlap),
	KUNIT_CASE(delay_before_the_gpio_switch_is_not_part_of_t2),
	KUNIT_CASE(switch_on_a_busy_bus_still_gets_t1),
	KUNIT_CASE(off_on_delay_is_part_of_t4_and_not_of_t2),
	KUNIT_CASE(off_on_delay_of_a_regulator_that_stays_on_does_not_count),
	{ }
};

SIM_SUITE(startup);
