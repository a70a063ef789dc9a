// SPDX-License-Identifier: GPL-2.0-only
/* A panel that is already on when the driver probes. */

#include "sim/fixture.h"

static void splash_lasts_until_the_first_prepare(struct kunit *test)
{
	sim_light_by_bootloader();
	sim_probe_named();
	/* Unheld, the regulator core would turn it off as unused. */
	KUNIT_EXPECT_EQ(test, RAIL->rdev->use_count, 1);

	sim_mode();
	sim_sleep(5000);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);

	/* The first modeset restarts the signal. */
	drm_panel_prepare(PANEL->panel);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	wires_set(SCOPE, SIGNAL, false);
	EXPECT_WAIT(SCOPE->t6_us, 200);
	sim_sleep(60);
	wires_set(SCOPE, SIGNAL, true);
	drm_panel_enable(PANEL->panel);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t5_us, 200);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);

	sim_off(PANEL);
	EXPECT_WAIT(SCOPE->t6_us, 200);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_NO_COMPLAINT();
}

static void splash_through_a_gpio_lasts_too(struct kunit *test)
{
	sim_add_enable_gpio();
	splash_lasts_until_the_first_prepare(test);
}

static void powered_by_the_bootloader_is_held(struct kunit *test)
{
	RAIL->on = true;
	sim_delete(PANEL->node, "backlight");
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, RAIL->rdev->use_count, 1);
}

static void gpio_closed_by_the_bootloader_is_held(struct kunit *test)
{
	ktime_t start;

	sim_add_enable_gpio();
	sim_power_by_bootloader();
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, RAIL->rdev->use_count, 1);

	/* Vcc may have only just come on, and the backlight still has t5 to wait. */
	start = ktime_get_boottime();
	sim_on(PANEL);
	EXPECT_WAIT(sim_us_since(start) + 100, DATASHEET_T1_MS + 200);
}

static void lamp_over_an_unpowered_panel_goes_off(struct kunit *test)
{
	SCOPE->level[LAMP] = true;
	sim_probe_named();

	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
	EXPECT_LOGGED_ONCE("backlight is on while the panel has no power");
}

static void splash_that_no_host_ends_is_ended_at_unbind(struct kunit *test)
{
	sim_light_by_bootloader();
	sim_probe_named();
	sim_expect_text(sim_status(), "power: on, backlight on, as the bootloader left it");
	sim_unbind(PANEL);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_WAIT(SCOPE->t6_us, 200);
}

/* The tests below run with each kind of switch for Vcc. */
enum vcc_switch { REGULATOR, GPIO, UPSTREAM_REGULATOR };

static const enum vcc_switch switches[] = { REGULATOR, GPIO, UPSTREAM_REGULATOR };

static void switch_name(const enum vcc_switch *kind, char *description)
{
	static const char * const names[] = { "regulator", "enable-gpios", "vin-supply" };

	strscpy(description, names[*kind], KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(switch, switches, switch_name);

/* Adds the test's switch, and lets the bootloader do @boot. This may start the board. */
static void boot_with_switch(struct kunit *test, void (*boot)(void))
{
	enum vcc_switch kind = *(const enum vcc_switch *)test->param_value;

	if (kind == GPIO) {
		RAIL->always_on = true;
		sim_add_enable_gpio();
	}
	boot();
	if (kind == UPSTREAM_REGULATOR) {
		sim_set_u32("/fixed1", "regulator-min-microvolt", RAIL->mv * 1000);
		sim_set_u32("/fixed1", "regulator-max-microvolt", RAIL->mv * 1000);
		sim_add_fixed_regulators();
	}
}

static void expect_off_in_order(struct kunit *test)
{
	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_WAIT(SCOPE->t6_us, SCOPE->sheet->t6_ms);
}

static void expect_cut_for_its_voltage(struct kunit *test)
{
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 1);
	EXPECT_LOGGED_ONCE(ERROR, "Vcc was already on", "it is now off");

	/* The time before the driver ran is the bootloader's fault. */
	SCOPE->broken &= ~BROKE_VOLTAGE;
}

static void dark_panel_at_5_v_is_turned_off(struct kunit *test)
{
	RAIL->mv = 5000;
	boot_with_switch(test, sim_power_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ERANGE);
	expect_cut_for_its_voltage(test);
}

static void splash_at_5_v_is_turned_off(struct kunit *test)
{
	RAIL->mv = 5000;
	boot_with_switch(test, sim_light_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ERANGE);
	expect_off_in_order(test);
	expect_cut_for_its_voltage(test);
}

/* The supply suits the named model, but the EDID shows a 3.3 V panel. */
static void splash_on_the_wrong_model_is_turned_off(struct kunit *test)
{
	RAIL->mv = 5000;
	sim_add_ddc();
	boot_with_switch(test, sim_light_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), -EINVAL);
	expect_cut_for_its_voltage(test);
}

/* This probe fails for want of a timing, before it comes to the voltage. */
static void splash_at_5_v_is_turned_off_after_another_refusal(struct kunit *test)
{
	RAIL->mv = 5000;
	boot_with_switch(test, sim_light_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
	expect_cut_for_its_voltage(test);
}

static void deferral_does_not_leave_5_v_on(struct kunit *test)
{
	RAIL->mv = 5000;
	PANEL->lamp_missing = true;
	boot_with_switch(test, sim_power_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), DEFERRED);
	sim_expect_listed_as_deferred("cannot get backlight");
	expect_cut_for_its_voltage(test);
}

static void deferral_leaves_a_panel_that_its_edid_may_show_to_need_5_v(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N201J4_L01]);
	sim_add_ddc();
	sim.eeprom.bus_missing = true;
	boot_with_switch(test, sim_light_by_bootloader);

	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), DEFERRED);
	sim_expect_listed_as_deferred("cannot get ddc-i2c-bus");
	sim.eeprom.bus_missing = false;
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), 0);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
}

static void wrong_voltage_that_cannot_be_turned_off_is_reported(struct kunit *test)
{
	RAIL->mv = 5000;
	RAIL->always_on = true;

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ERANGE);
	EXPECT_LOGGED_ONCE(ERROR, "Vcc was already on", "disconnect the board's power");
}

static void failed_probe_does_not_leave_the_gpio_of_a_dark_panel_on(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_power_by_bootloader();

	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

static void dark_panel_goes_off_within_30_s(struct kunit *test)
{
	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();

	/* A display driver that is slow to load still finds the panel powered. */
	sim_sleep(15000);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);
	sim_sleep(15000);
	KUNIT_ASSERT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_LOGGED_ONCE("powered but dark");

	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_NO_COMPLAINT();
}

static void modeset_right_after_the_timeout_waits_for_t4(struct kunit *test)
{
	unsigned int waited_ms;

	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();
	for (waited_ms = 0; SCOPE->level[VCC] && waited_ms < 30000; waited_ms += 100)
		sim_sleep(100);

	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, SCOPE->sheet->t4_ms + FALL_MS);
}

static void panel_that_a_host_has_prepared_stays_on(struct kunit *test)
{
	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();
	sim_on(PANEL);
	drm_panel_disable(PANEL->panel);

	sim_sleep(60000);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
}

static void splash_stays_for_good(struct kunit *test)
{
	boot_with_switch(test, sim_light_by_bootloader);
	sim_probe_named();

	sim_sleep(60000);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
}

/* Such a backlight is wired to stay on, so the driver has to assume a picture. */
static void splash_without_a_backlight_device_stays_too(struct kunit *test)
{
	sim_delete(PANEL->node, "backlight");
	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();

	sim_sleep(60000);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[VCC]);
}

static void timeout_leaves_a_regulator_that_another_consumer_holds(struct kunit *test)
{
	struct regulator *other;

	sim_power_by_bootloader();
	sim_probe_named();
	other = regulator_get(NULL, "rail0");
	KUNIT_ASSERT_EQ(test, regulator_enable(other), 0);

	sim_sleep(30000);
	KUNIT_EXPECT_TRUE(test, RAIL->on);
	KUNIT_EXPECT_EQ(test, LOGGED("powered but dark"), 0);

	KUNIT_EXPECT_EQ(test, regulator_disable(other), 0);
	regulator_put(other);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
}

static void shutdown_turns_a_splash_off(struct kunit *test)
{
	boot_with_switch(test, sim_light_by_bootloader);
	sim_probe_named();

	platform_bus_type.shutdown(&PANEL->pdev->dev);
	expect_off_in_order(test);
}

static void shutdown_turns_a_dark_panel_off(struct kunit *test)
{
	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();

	platform_bus_type.shutdown(&PANEL->pdev->dev);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

/* KASAN would see a timeout that outlives the driver. */
static void unbind_turns_a_dark_panel_off(struct kunit *test)
{
	boot_with_switch(test, sim_power_by_bootloader);
	sim_probe_named();

	sim_unbind(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	sim_sleep(30000);
}

#define SWITCH_CASE(function)	KUNIT_CASE_PARAM(function, switch_gen_params)

static struct kunit_case bootloader_cases[] = {
	KUNIT_CASE(splash_lasts_until_the_first_prepare),
	KUNIT_CASE(splash_through_a_gpio_lasts_too),
	KUNIT_CASE(powered_by_the_bootloader_is_held),
	KUNIT_CASE(gpio_closed_by_the_bootloader_is_held),
	KUNIT_CASE(lamp_over_an_unpowered_panel_goes_off),
	KUNIT_CASE(splash_that_no_host_ends_is_ended_at_unbind),
	SWITCH_CASE(dark_panel_at_5_v_is_turned_off),
	SWITCH_CASE(splash_at_5_v_is_turned_off),
	SWITCH_CASE(splash_on_the_wrong_model_is_turned_off),
	SWITCH_CASE(splash_at_5_v_is_turned_off_after_another_refusal),
	SWITCH_CASE(deferral_does_not_leave_5_v_on),
	SWITCH_CASE(deferral_leaves_a_panel_that_its_edid_may_show_to_need_5_v),
	KUNIT_CASE(wrong_voltage_that_cannot_be_turned_off_is_reported),
	KUNIT_CASE(failed_probe_does_not_leave_the_gpio_of_a_dark_panel_on),
	SWITCH_CASE(dark_panel_goes_off_within_30_s),
	SWITCH_CASE(modeset_right_after_the_timeout_waits_for_t4),
	SWITCH_CASE(panel_that_a_host_has_prepared_stays_on),
	SWITCH_CASE(splash_stays_for_good),
	SWITCH_CASE(splash_without_a_backlight_device_stays_too),
	KUNIT_CASE(timeout_leaves_a_regulator_that_another_consumer_holds),
	SWITCH_CASE(shutdown_turns_a_splash_off),
	SWITCH_CASE(shutdown_turns_a_dark_panel_off),
	SWITCH_CASE(unbind_turns_a_dark_panel_off),
	{ }
};

SIM_SUITE(bootloader);
