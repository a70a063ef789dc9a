// SPDX-License-Identifier: GPL-2.0-only
/* max8759-backlight, against a chip simulated from Maxim's register map. */

#include "sim/fixture.h"

#define REGS		(sim.inverter.regs)
#define ON_SMBUS_ONLY	0x05
#define LEVELS		"brightness-levels"

enum { BRIGHTNESS, CONTROL, STATUS, ID };

/* 10 to 220 cd/m2, from the N141I3-L05's datasheet. */
static const u32 calibrated[] = { 44, 64, 77, 86, 122, 159, 219, 255 };

static void bind_both(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N141I3_L05]);
	sim_add_inverter();
	KUNIT_ASSERT_EQ(test, sim_inverter_bind(), 0);
	sim_probe_named();
}

static void expect_refused(int error, const char *reason)
{
	sim_log_restart();
	KUNIT_EXPECT_EQ(sim.test, sim_inverter_bind(), error);
	KUNIT_EXPECT_EQ(sim.test, sim.inverter.writes, 0);
	EXPECT_LOGGED_ONCE(ERROR, reason);
	sim_expect_nothing_held();
}

static void follows_the_panel_without_a_flash(struct kunit *test)
{
	bind_both(test);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);

	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, REGS[CONTROL], ON_SMBUS_ONLY);
	KUNIT_EXPECT_EQ(test, sim.inverter.brightest, 127);
	EXPECT_WAIT(SCOPE->t5_us, 200);

	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
	EXPECT_WAIT(SCOPE->t6_us, 200);
}

static void has_256_steps_and_zero_is_dim(struct kunit *test)
{
	unsigned int level;

	bind_both(test);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, sim_backlight()->props.max_brightness, 255);

	for (level = 0; level <= 255; level++) {
		KUNIT_EXPECT_EQ(test, backlight_device_set_brightness(sim_backlight(), level), 0);
		KUNIT_EXPECT_EQ(test, REGS[BRIGHTNESS], level);
	}
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 1);
}

static void uses_the_calibrated_steps(struct kunit *test)
{
	unsigned int level;

	sim_set_cells(INVERTER_NODE, LEVELS, calibrated, ARRAY_SIZE(calibrated));
	sim_set_u32(INVERTER_NODE, "default-brightness-level", 4);
	bind_both(test);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, sim.inverter.brightest, 122);
	KUNIT_EXPECT_EQ(test, sim_backlight()->props.max_brightness, 7);

	for (level = 0; level < ARRAY_SIZE(calibrated); level++) {
		backlight_device_set_brightness(sim_backlight(), level);
		KUNIT_EXPECT_EQ(test, REGS[BRIGHTNESS], calibrated[level]);
	}
}

static void default_past_the_last_level_is_ignored(struct kunit *test)
{
	sim_set_cells(INVERTER_NODE, LEVELS, calibrated, ARRAY_SIZE(calibrated));
	sim_set_u32(INVERTER_NODE, "default-brightness-level", 8);
	bind_both(test);
	KUNIT_EXPECT_EQ(test, sim_backlight()->props.brightness, 3);
	EXPECT_LOGGED_ONCE(ERROR, "default-brightness-level", "is 8", "limit is 7");
}

static void bad_levels_are_refused(struct kunit *test)
{
	static const u32 many[257];

	sim_set_cells(INVERTER_NODE, LEVELS, (u32[]){ 10, 256 }, 2);
	expect_refused(-EINVAL, LEVELS " holds 256, and the limit is 255");
	sim_set_cells(INVERTER_NODE, LEVELS, many, 1);
	expect_refused(-EINVAL, LEVELS " has 1 entries, and needs 2 to 256");
	sim_set_cells(INVERTER_NODE, LEVELS, many, 257);
	expect_refused(-EINVAL, LEVELS " has 257 entries");

	sim_set_cells(INVERTER_NODE, LEVELS, many, 256);
	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), 0);
}

static void other_chips_are_never_written(struct kunit *test)
{
	/* Either of these gives a MAX8709 away. */
	static const u8 signs[][2] = { { STATUS, 0xf9 }, { 0xfe, 0x4d } };
	unsigned int i;

	sim_set_link(INVERTER_NODE, "power-supply", "/inverter-rail");
	for (i = 0; i < ARRAY_SIZE(signs); i++) {
		sim_inverter_reset();
		REGS[CONTROL] = 0x17;
		REGS[signs[i][0]] = signs[i][1];
		expect_refused(-ENODEV, "not a MAX8759");
	}

	sim.inverter.absent = true;
	expect_refused(-ENXIO, "no answer at address 0x2c");
}

static void any_revision_is_accepted(struct kunit *test)
{
	REGS[ID] = 0x07;
	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), 0);
}

static void any_vendor_is_accepted(struct kunit *test)
{
	REGS[ID] = 0x19;
	bind_both(test);
	EXPECT_LOGGED_ONCE("vendor ID 3", "compatible chip");

	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
}

static void nak_does_not_fail_the_probe(struct kunit *test)
{
	sim.inverter.fail = 2;
	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), 0);
}

static void supply_is_waited_for_and_held(struct kunit *test)
{
	struct sim_rail *supply = &sim.rail[INVERTER_RAIL];

	sim_set_link(INVERTER_NODE, "power-supply", "/inverter-rail");
	supply->missing = true;
	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), DEFERRED);
	KUNIT_EXPECT_EQ(test, driver_attach(driver_find("max8759-backlight", &i2c_bus_type)), 0);
	sim_expect_text(sim_shell("cat /sys/kernel/debug/devices_deferred"), "power-supply");

	supply->missing = false;
	supply->fail_enable = 1;
	expect_refused(-EIO, "power-supply: cannot turn on");

	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), 0);
	KUNIT_EXPECT_TRUE(test, supply->on);
}

static void lit_lamp_keeps_its_brightness(struct kunit *test)
{
	sim_set_cells(INVERTER_NODE, LEVELS, calibrated, ARRAY_SIZE(calibrated));
	sim_light_by_bootloader();
	REGS[BRIGHTNESS] = 160;
	REGS[CONTROL] = ON_SMBUS_ONLY;
	bind_both(test);

	KUNIT_EXPECT_EQ(test, sim_backlight()->props.brightness, 5);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
}

/* With the PWM pin low, 0xff in that mode is dim; in SMBus-only mode it would blaze. */
static void lamp_lit_in_another_mode_does_not_flash(struct kunit *test)
{
	sim_light_by_bootloader();
	REGS[CONTROL] = 0x01;
	bind_both(test);

	KUNIT_EXPECT_EQ(test, REGS[CONTROL], ON_SMBUS_ONLY);
	KUNIT_EXPECT_EQ(test, sim.inverter.brightest, 127);
}

static void failed_takeover_turns_the_lamp_off(struct kunit *test)
{
	REGS[CONTROL] = ON_SMBUS_ONLY;
	sim.inverter.fail_write = 1;
	KUNIT_EXPECT_EQ(test, sim_inverter_bind(), -EIO);
	EXPECT_LOGGED_ONCE(ERROR, "cannot take over");
	KUNIT_EXPECT_EQ(test, REGS[CONTROL] & 1, 0);
}

static void no_lamp_unless_the_brightness_arrived(struct kunit *test)
{
	bind_both(test);
	sim.inverter.fail_write = 3;
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
}

static void nak_does_not_leave_the_screen_dark(struct kunit *test)
{
	bind_both(test);
	sim.inverter.fail_write = 1;
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_NO_COMPLAINT();
}

static void failed_turning_off_is_tried_again(struct kunit *test)
{
	bind_both(test);
	sim_on(PANEL);
	sim.inverter.fail_write = 2;
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[LAMP]);
}

static void faults_are_reported_once_a_lighting(struct kunit *test)
{
	bind_both(test);
	sim_on(PANEL);
	sim_sleep(10000);
	KUNIT_EXPECT_EQ(test, LOGGED("lamp fault"), 0);

	REGS[STATUS] = 0x01;
	sim_sleep(2100);
	EXPECT_LOGGED_ONCE(ERROR, "open lamp");
	sim_sleep(10000);
	sim_off(PANEL);
	EXPECT_LOGGED_ONCE("lamp fault");

	/* One that no poll has seen must not be cleared in silence. */
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	REGS[STATUS] = 0x05;
	sim_off(PANEL);
	EXPECT_LOGGED_ONCE(ERROR, "overcurrent");
}

static void dark_lamp_leaves_the_bus_alone(struct kunit *test)
{
	unsigned int transfers;

	bind_both(test);
	sim_on(PANEL);
	sim_off(PANEL);
	transfers = sim.inverter.transfers;

	backlight_device_set_brightness(sim_backlight(), 10);
	sim_sleep(10000);
	KUNIT_EXPECT_EQ(test, sim.inverter.transfers, transfers);
}

static void unbind_inverter(void)
{
	device_release_driver(&sim.inverter.client->dev);
}

static void shutdown_and_unbind_turn_the_lamp_off(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, sim_inverter_bind(), 0);
	backlight_enable(sim_backlight());
	KUNIT_EXPECT_EQ(test, REGS[CONTROL], ON_SMBUS_ONLY);
	i2c_bus_type.shutdown(&sim.inverter.client->dev);
	KUNIT_EXPECT_EQ(test, REGS[CONTROL] & 1, 0);

	backlight_enable(sim_backlight());
	unbind_inverter();
	KUNIT_EXPECT_EQ(test, REGS[CONTROL] & 1, 0);
}

/* A probe that got past a failure must still turn the lamp off at unbind. */
static void light_and_unbind(void)
{
	if (sim.inverter.client->dev.driver)
		backlight_enable(sim_backlight());
	unbind_inverter();
	KUNIT_EXPECT_EQ(sim.test, REGS[CONTROL] & 1, 0);
}

static void every_allocation_may_fail(struct kunit *test)
{
	sim_set_link(INVERTER_NODE, "power-supply", "/inverter-rail");
	KUNIT_ASSERT_EQ(test, sim_inverter_bind(), 0);
	KUNIT_EXPECT_GT(test, sim_fail_each_allocation(sim_inverter_bind, light_and_unbind, 3), 4);
}

static struct kunit_case inverter_cases[] = {
	KUNIT_CASE(follows_the_panel_without_a_flash),
	KUNIT_CASE(has_256_steps_and_zero_is_dim),
	KUNIT_CASE(uses_the_calibrated_steps),
	KUNIT_CASE(default_past_the_last_level_is_ignored),
	KUNIT_CASE(bad_levels_are_refused),
	KUNIT_CASE(other_chips_are_never_written),
	KUNIT_CASE(any_revision_is_accepted),
	KUNIT_CASE(any_vendor_is_accepted),
	KUNIT_CASE(nak_does_not_fail_the_probe),
	KUNIT_CASE(supply_is_waited_for_and_held),
	KUNIT_CASE(lit_lamp_keeps_its_brightness),
	KUNIT_CASE(lamp_lit_in_another_mode_does_not_flash),
	KUNIT_CASE(failed_takeover_turns_the_lamp_off),
	KUNIT_CASE(no_lamp_unless_the_brightness_arrived),
	KUNIT_CASE(nak_does_not_leave_the_screen_dark),
	KUNIT_CASE(failed_turning_off_is_tried_again),
	KUNIT_CASE(faults_are_reported_once_a_lighting),
	KUNIT_CASE(dark_lamp_leaves_the_bus_alone),
	KUNIT_CASE(shutdown_and_unbind_turn_the_lamp_off),
	KUNIT_CASE(every_allocation_may_fail),
	{ }
};

SIM_SUITE(inverter);
