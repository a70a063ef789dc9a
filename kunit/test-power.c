// SPDX-License-Identifier: GPL-2.0-only
/* The power sequence on a healthy board, as the wires show it. */

#include "sim/fixture.h"

#define OTHER	(&sim.slot[1])

MODEL_PARAMS();

static s64 time_of(void (*step)(struct sim_slot *slot))
{
	ktime_t start = ktime_get_boottime();

	step(PANEL);

	return sim_us_since(start);
}

static void probe(struct sim_slot *slot)
{
	sim_probe_named();
}

static void one_cycle(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	sim_probe_named();
	sim_sleep(sheet->t4_ms);

	EXPECT_WAIT(time_of(sim_on), DATASHEET_T1_MS + sheet->t5_ms);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t2_us, DATASHEET_T1_MS);
	EXPECT_WAIT(SCOPE->t5_us, sheet->t5_ms);

	EXPECT_WAIT(time_of(sim_off), sheet->t6_ms);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_WAIT(SCOPE->t6_us, sheet->t6_ms);
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, 100);
	EXPECT_NO_COMPLAINT();
}

static void waits_only_for_what_remains_of_t4(struct kunit *test)
{
	const u32 off_ms = sim_plug_param(test)->t4_ms + FALL_MS;
	const u32 pauses[] = { 0, 250, off_ms - 1, off_ms + 1, 5000 };
	unsigned int i;

	sim_probe_named();
	sim_on(PANEL);
	for (i = 0; i < ARRAY_SIZE(pauses); i++) {
		sim_off(PANEL);
		sim_sleep(pauses[i]);
		sim_on(PANEL);
		EXPECT_WAIT(SCOPE->t4_us, max(pauses[i], off_ms));
	}
}

static void t4_counts_from_probe(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	sim_create(PANEL, sheet->compatible);
	sim_sleep(1000);
	EXPECT_WAIT(time_of(probe), sheet->t4_ms + FALL_MS);
	EXPECT_WAIT(time_of(sim_on), 210);
}

static void signal_first_host_does_not_wait_for_the_first_t4(struct kunit *test)
{
	sim_plug_param(test);
	sim_probe_named();

	KUNIT_EXPECT_LT(test, sim_on_with_signal_first(PANEL), 100);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);

	/* After a quick off and on, nothing can keep that host's signal away during t4. */
	sim_off(PANEL);
	EXPECT_WAIT(sim_on_with_signal_first(PANEL) + 100, SCOPE->sheet->t4_ms + FALL_MS);
	sim_expect_broken(PANEL, BROKE_T2);
}

static void first_t4_does_not_hold_up_the_caller(struct kunit *test)
{
	ktime_t start;

	sim_create(PANEL, SCOPE->sheet->compatible);
	start = ktime_get_boottime();
	KUNIT_EXPECT_EQ(test, driver_attach(sim_driver()), 0);
	KUNIT_EXPECT_LT(test, sim_us_since(start), 1000);

	sim_sleep(490 + FALL_MS);
	KUNIT_EXPECT_TRUE(test, IS_ERR(of_drm_find_panel(PANEL->pdev->dev.of_node)));
	sim_sleep(20);
	KUNIT_EXPECT_FALSE(test, IS_ERR(of_drm_find_panel(PANEL->pdev->dev.of_node)));
	wait_for_device_probe();
}

static void probe_does_not_wait_if_vcc_is_on(struct kunit *test)
{
	sim_light_by_bootloader();
	sim_create(PANEL, SCOPE->sheet->compatible);
	KUNIT_EXPECT_LT(test, time_of(probe), 1000);
}

static void always_on_rail_skips_t4_and_warns_once(struct kunit *test)
{
	RAIL->always_on = true;
	sim_probe_named();

	EXPECT_WAIT(time_of(sim_on), 210);
	sim_off(PANEL);
	EXPECT_WAIT(time_of(sim_on), 210);
	sim_off(PANEL);

	EXPECT_LOGGED_ONCE(WARNING, "power-supply stays on");
	sim_expect_text(sim_status(), "power: off, but Vcc is up");
}

static void gpio_behind_an_always_on_rail_keeps_t4(struct kunit *test)
{
	RAIL->always_on = true;
	sim_add_enable_gpio();
	EXPECT_WAIT(time_of(probe), 500 + FALL_MS);

	EXPECT_WAIT(time_of(sim_on), 210);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	EXPECT_NO_COMPLAINT();
}

static void gpio_left_active_on_a_dead_rail_is_released(struct kunit *test)
{
	sim_add_enable_gpio();
	sim.gpio.level[ENABLE_LINE] = true;
	EXPECT_WAIT(time_of(probe), 500 + FALL_MS);

	KUNIT_EXPECT_FALSE(test, sim.gpio.level[ENABLE_LINE]);
	EXPECT_WAIT(time_of(sim_on), 210);
}

static void works_without_a_backlight(struct kunit *test)
{
	sim_delete(PANEL->node, "backlight");
	sim_probe_named();

	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);
	sim_expect_text(sim_status(), "power: on, no backlight in the device tree");
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_NO_COMPLAINT();
}

static void user_cannot_light_a_dark_panel(struct kunit *test)
{
	sim_probe_named();
	KUNIT_EXPECT_STREQ(test, "", sim_shell("cd /sys/class/backlight/lamp0 && %s",
					       "echo 0 >bl_power && echo 255 >brightness"));
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
}

/* Straight to the callbacks: the core passes such calls through before 6.6. */
static void unbalanced_calls_are_harmless(struct kunit *test)
{
	const struct drm_panel_funcs *funcs;
	struct drm_panel *panel;
	ktime_t start;

	sim_probe_named();
	panel = PANEL->panel;
	funcs = panel->funcs;

	KUNIT_EXPECT_EQ(test, funcs->disable(panel), 0);
	KUNIT_EXPECT_EQ(test, funcs->unprepare(panel), 0);
	KUNIT_EXPECT_LT(test, funcs->enable(panel), 0);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);

	sim_on(PANEL);
	start = ktime_get_boottime();
	KUNIT_EXPECT_EQ(test, funcs->prepare(panel), 0);
	KUNIT_EXPECT_EQ(test, funcs->enable(panel), 0);
	KUNIT_EXPECT_LT(test, sim_us_since(start), 1000);

	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_EQ(test, funcs->unprepare(panel), 0);
	KUNIT_EXPECT_EQ(test, RAIL->rdev->use_count, 0);
}

static void unprepare_alone_darkens_first(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	drm_panel_unprepare(PANEL->panel);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_WAIT(SCOPE->t6_us, 200);
}

static void shutdown_darkens_and_leaves_vcc_to_the_host(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	platform_bus_type.shutdown(&PANEL->pdev->dev);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

static void two_panels_are_independent(struct kunit *test)
{
	sim_plug(OTHER, &datasheets[N201J4_L01]);
	sim_probe_named();
	sim_create(OTHER, "cmo,n201j4-l01");
	KUNIT_ASSERT_EQ(test, sim_bind(OTHER), 0);

	sim_on(PANEL);
	sim_on(OTHER);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_TRUE(test, OTHER->wires.level[LAMP]);
	sim_expect_text(sim_shell("cat " DEBUGFS "panel1/status"), "N201J4-L01");
	EXPECT_NO_COMPLAINT();
}

static void bind_other_to_the_same_rail(struct kunit *test)
{
	OTHER->rail = RAIL;
	sim_set_link(OTHER->node, "power-supply", "/rail0");
	sim_create(OTHER, "cmo,n141i1-l03");
	KUNIT_ASSERT_EQ(test, sim_bind(OTHER), 0);
}

/* One rail cannot keep t2 and t3 for two signals; all else must hold. */
static void forgive_t2_and_t3(void)
{
	SCOPE->broken &= ~(BROKE_T2 | BROKE_T3);
	OTHER->wires.broken &= ~(BROKE_T2 | BROKE_T3);
}

static void shared_rail_counts_t4_from_its_real_drop(struct kunit *test)
{
	bind_other_to_the_same_rail(test);
	sim_probe_named();

	sim_on(OTHER);
	EXPECT_WAIT(time_of(sim_on), 210);
	sim_off(PANEL);
	KUNIT_EXPECT_TRUE(test, OTHER->wires.level[VCC]);

	sim_sleep(2000);
	sim_off(OTHER);
	sim_sleep(100);
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	sim_off(PANEL);
	forgive_t2_and_t3();
}

static void shared_rail_is_not_held_by_a_dark_latecomer(struct kunit *test)
{
	bind_other_to_the_same_rail(test);
	sim_on(OTHER);
	sim_probe_named();
	sim_off(OTHER);

	KUNIT_EXPECT_FALSE(test, RAIL->on);
	forgive_t2_and_t3();
}

static void blip_the_rail(struct work_struct *work)
{
	sim_sleep(200);
	drm_panel_prepare(OTHER->panel);
	drm_panel_unprepare(OTHER->panel);
}

static void shared_rail_that_cycles_during_t4_restarts_it(struct kunit *test)
{
	struct work_struct work;

	bind_other_to_the_same_rail(test);

	INIT_WORK_ONSTACK(&work, blip_the_rail);
	schedule_work(&work);
	sim_probe_named();
	sim_on(PANEL);
	flush_work(&work);
	destroy_work_on_stack(&work);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	sim_off(PANEL);
	forgive_t2_and_t3();
}

static void prepare_the_other_panel(struct work_struct *work)
{
	drm_panel_prepare(OTHER->panel);
}

static void slow_regulator_of_another_panel_does_not_stretch_t3(struct kunit *test)
{
	struct work_struct work;

	OTHER->rail->startup_us = 200000;
	sim_probe_named();
	sim_create(OTHER, "cmo,n141i1-l03");
	KUNIT_ASSERT_EQ(test, sim_bind(OTHER), 0);
	sim_on(PANEL);
	drm_panel_disable(PANEL->panel);

	INIT_WORK_ONSTACK(&work, prepare_the_other_panel);
	schedule_work(&work);
	sim_sleep(1);
	KUNIT_EXPECT_TRUE(test, OTHER->wires.level[VCC]);

	wires_set(SCOPE, SIGNAL, false);
	drm_panel_unprepare(PANEL->panel);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, 100);

	flush_work(&work);
	destroy_work_on_stack(&work);
	drm_panel_unprepare(OTHER->panel);
	sim_expect_broken(OTHER, BROKE_T3);
}

static void unprepare_the_other_panel_soon(struct work_struct *work)
{
	sim_sleep(1);
	drm_panel_unprepare(OTHER->panel);
}

/* The other panel lets go of the rail after this one has found it on, and before it holds it. */
static void shared_rail_does_not_drop_under_a_panel_that_skipped_t4(struct kunit *test)
{
	struct work_struct work;

	bind_other_to_the_same_rail(test);
	sim_probe_named();
	drm_panel_prepare(OTHER->panel);

	RAIL->read_state_ms = 2;
	INIT_WORK_ONSTACK(&work, unprepare_the_other_panel_soon);
	schedule_work(&work);
	drm_panel_prepare(PANEL->panel);
	flush_work(&work);
	destroy_work_on_stack(&work);
	RAIL->read_state_ms = 0;

	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 1);
	drm_panel_unprepare(PANEL->panel);
}

static struct kunit_case power_cases[] = {
	MODEL_CASE(one_cycle),
	MODEL_CASE(waits_only_for_what_remains_of_t4),
	MODEL_CASE(t4_counts_from_probe),
	MODEL_CASE(signal_first_host_does_not_wait_for_the_first_t4),
	KUNIT_CASE(first_t4_does_not_hold_up_the_caller),
	KUNIT_CASE(probe_does_not_wait_if_vcc_is_on),
	KUNIT_CASE(always_on_rail_skips_t4_and_warns_once),
	KUNIT_CASE(gpio_behind_an_always_on_rail_keeps_t4),
	KUNIT_CASE(gpio_left_active_on_a_dead_rail_is_released),
	KUNIT_CASE(works_without_a_backlight),
	KUNIT_CASE(user_cannot_light_a_dark_panel),
	KUNIT_CASE(unbalanced_calls_are_harmless),
	KUNIT_CASE(unprepare_alone_darkens_first),
	KUNIT_CASE(shutdown_darkens_and_leaves_vcc_to_the_host),
	KUNIT_CASE(two_panels_are_independent),
	KUNIT_CASE(shared_rail_counts_t4_from_its_real_drop),
	KUNIT_CASE(shared_rail_is_not_held_by_a_dark_latecomer),
	KUNIT_CASE(shared_rail_that_cycles_during_t4_restarts_it),
	KUNIT_CASE(slow_regulator_of_another_panel_does_not_stretch_t3),
	KUNIT_CASE(shared_rail_does_not_drop_under_a_panel_that_skipped_t4),
	{ }
};

SIM_SUITE(power);
