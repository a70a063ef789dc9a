// SPDX-License-Identifier: GPL-2.0-only
/* The states in which a bootloader may leave enable-gpios. */

#include "sim/fixture.h"

/* Each test runs on a GPIO controller that reports directions, and on one that cannot. */
static const bool hides_direction[] = { false, true };

static void controller_name(const bool *hides, char *description)
{
	strscpy(description, *hides ? "direction unknown" : "direction known",
		KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(controller, hides_direction, controller_name);

static void set_up_board(struct kunit *test)
{
	sim.gpio.hides_direction = *(const bool *)test->param_value;
	RAIL->always_on = true;
}

static void input_that_reads_active_does_not_power_the_panel(struct kunit *test)
{
	set_up_board(test);
	sim_add_unconfigured_enable_gpio();
	sim_probe_named();

	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
	KUNIT_EXPECT_FALSE(test, sim.gpio.is_input[ENABLE_LINE]);
	sim_expect_text(sim_status(), "power: off\n");

	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t2_us, DATASHEET_T1_MS);
	EXPECT_NO_COMPLAINT();
}

static void input_does_not_let_5_v_through(struct kunit *test)
{
	set_up_board(test);
	sim_add_unconfigured_enable_gpio();
	RAIL->mv = 5000;

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ERANGE);
	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, 0);
}

/* The backlight's own pin may be floating too, so that it appears to be on. */
static void lit_backlight_does_not_let_5_v_through(struct kunit *test)
{
	SCOPE->level[LAMP] = true;
	input_does_not_let_5_v_through(test);
}

static void input_stays_off_while_the_probe_is_deferred(struct kunit *test)
{
	set_up_board(test);
	sim_add_unconfigured_enable_gpio();
	PANEL->lamp_missing = true;

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), DEFERRED);
	sim_expect_listed_as_deferred("cannot get backlight");
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
}

static void input_that_cannot_be_driven_is_refused(struct kunit *test)
{
	set_up_board(test);
	sim_add_unconfigured_enable_gpio();
	sim.gpio.fail = ALWAYS;

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -EIO);
	KUNIT_EXPECT_GE(test, LOGGED(ERROR, "enable-gpios: cannot set to 0"), 1);
}

static void splash_through_an_active_low_output_does_not_flicker(struct kunit *test)
{
	set_up_board(test);
	sim.gpio.enable_active_low = true;
	sim_add_enable_gpio();
	sim_light_by_bootloader();

	PANEL->lamp_missing = true;
	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), DEFERRED);
	sim_expect_listed_as_deferred("cannot get backlight");
	PANEL->lamp_missing = false;
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
	sim_expect_text(sim_status(), "as the bootloader left it");

	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

#define CONTROLLER_CASE(function)	KUNIT_CASE_PARAM(function, controller_gen_params)

static struct kunit_case gpio_cases[] = {
	CONTROLLER_CASE(input_that_reads_active_does_not_power_the_panel),
	CONTROLLER_CASE(input_does_not_let_5_v_through),
	CONTROLLER_CASE(lit_backlight_does_not_let_5_v_through),
	CONTROLLER_CASE(input_stays_off_while_the_probe_is_deferred),
	CONTROLLER_CASE(input_that_cannot_be_driven_is_refused),
	CONTROLLER_CASE(splash_through_an_active_low_output_does_not_flicker),
	{ }
};

SIM_SUITE(gpio);
