// SPDX-License-Identifier: GPL-2.0-only
/* A backlight that fails to turn on, and what the DRM core does with panel->backlight. */

#include "sim/fixture.h"

static void two_failures_do_not_leave_the_screen_dark(struct kunit *test)
{
	sim_probe_named();
	PANEL->fail_lamp = 2;
	sim_on(PANEL);

	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t5_us, SCOPE->sheet->t5_ms);
	EXPECT_NO_COMPLAINT();
}

static void lasting_failure_is_reported_and_leaves_the_backlight_off(struct kunit *test)
{
	sim_probe_named();
	PANEL->fail_lamp = 3;
	sim_on(PANEL);
	EXPECT_LOGGED_ONCE(ERROR, "backlight: cannot turn on");
	/* A failed write may have lit it, so t6 passes before the host can stop its signal. */
	KUNIT_EXPECT_GE(test, sim_us_since(SCOPE->changed_at[SIGNAL]),
			(SCOPE->sheet->t5_ms + SCOPE->sheet->t6_ms) * 1000);
	sim_expect_text(sim_status(), "power: on, backlight failed to turn on\n");

	/* The core now skips .disable, so a backlight that came on later would miss t6. */
	backlight_device_set_brightness(PANEL->lamp, 50);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
	sim_sleep(1000);
	sim_off(PANEL);
	KUNIT_EXPECT_EQ(test, LOGGED(WARNING, "t3"), 0);

	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	sim_expect_text(sim_status(), "power: on, backlight on\n");
}

static void status_follows_a_backlight_that_userspace_turns_off(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, sim_run("echo 4 >/sys/class/backlight/lamp0/bl_power"), 0);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	sim_expect_text(sim_status(), "power: on, backlight off\n");
}

/* Raspberry Pi's panel bridge reads this pointer when it attaches. */
static void drm_panel_has_the_backlight_only_while_bound(struct kunit *test)
{
	sim_probe_named();
	KUNIT_EXPECT_PTR_EQ(test, PANEL->panel->backlight, PANEL->lamp);

	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t5_us, SCOPE->sheet->t5_ms);
	sim_off(PANEL);
	EXPECT_WAIT(SCOPE->t6_us, SCOPE->sheet->t6_ms);

	sim_unbind(PANEL);
	KUNIT_EXPECT_NULL(test, PANEL->panel->backlight);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 2);
}

/* drm_panel_enable() ends with this call, which an unbind cannot wait for. */
static void finish_an_enable_late(struct work_struct *work)
{
	while (SCOPE->level[LAMP])
		sim_sleep(1);
	backlight_enable(PANEL->lamp);
}

static void enable_that_races_with_unbind_does_not_leave_the_backlight_on(struct kunit *test)
{
	struct work_struct work;

	sim_probe_named();
	sim_on(PANEL);

	INIT_WORK_ONSTACK(&work, finish_an_enable_late);
	schedule_work(&work);
	sim_unbind(PANEL);
	flush_work(&work);
	destroy_work_on_stack(&work);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 4);
	/* The backlight went off before Vcc did, but not 200 ms before. */
	sim_expect_broken(PANEL, BROKE_T6);
}

static struct kunit_case backlight_cases[] = {
	KUNIT_CASE(two_failures_do_not_leave_the_screen_dark),
	KUNIT_CASE(lasting_failure_is_reported_and_leaves_the_backlight_off),
	KUNIT_CASE(status_follows_a_backlight_that_userspace_turns_off),
	KUNIT_CASE(drm_panel_has_the_backlight_only_while_bound),
	KUNIT_CASE(enable_that_races_with_unbind_does_not_leave_the_backlight_on),
	{ }
};

SIM_SUITE(backlight);
