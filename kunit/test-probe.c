// SPDX-License-Identifier: GPL-2.0-only
/* Probes that fail or defer name the cause, hold nothing, and work the next time. */

#include <linux/of_platform.h>

#include "sim/fixture.h"

#define NAMED	"cmo,n141i1-l03"

static void add_every_supplier(void)
{
	sim_add_enable_gpio();
	sim_add_bist_gpio();
	sim_add_ddc();
	sim_set_link(PANEL->node, "edid-supply", "/edid-rail");
}

static void expect_deferral(bool *missing, const char *reason)
{
	*missing = true;
	KUNIT_EXPECT_EQ(sim.test, sim_probe(NAMED), DEFERRED);
	sim_expect_nothing_held();
	KUNIT_EXPECT_EQ(sim.test, LOGGED(ERROR) + LOGGED(WARNING), 0);

	sim_expect_listed_as_deferred(reason);

	*missing = false;
	sim_probe_named();
	KUNIT_EXPECT_EQ(sim.test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(sim.test, SCOPE->level[LAMP]);
}

static void defers_for_the_rail(struct kunit *test)
{
	expect_deferral(&RAIL->missing, "cannot get power-supply");
}

static void defers_for_the_enable_gpio(struct kunit *test)
{
	sim_add_enable_gpio();
	expect_deferral(&sim.gpio.missing, "cannot get enable-gpios");
}

static void defers_for_the_bist_gpio(struct kunit *test)
{
	sim_add_bist_gpio();
	expect_deferral(&sim.gpio.missing, "cannot get bist-gpios");
}

static void defers_for_the_backlight(struct kunit *test)
{
	expect_deferral(&PANEL->lamp_missing, "cannot get backlight");
}

static void defers_for_the_edid_supply(struct kunit *test)
{
	add_every_supplier();
	expect_deferral(&sim.rail[EDID_RAIL].missing, "cannot get edid-supply");
}

static void deferral_for_the_bus_leaves_the_splash_alone(struct kunit *test)
{
	add_every_supplier();
	sim_light_by_bootloader();
	expect_deferral(&sim.eeprom.bus_missing, "cannot get ddc-i2c-bus /ddc");
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
	/* Those of the host's first modeset. */
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 2);
}

static void defers_for_a_voltage_that_is_not_known_yet(struct kunit *test)
{
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	sim_board_start();
	RAIL->read_error = -EPROBE_DEFER;
	RAIL->fail_read = ALWAYS;

	KUNIT_EXPECT_EQ(test, sim_probe(NAMED), DEFERRED);
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), DEFERRED);
	sim_expect_listed_as_deferred("power-supply: cannot set the voltage");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void broken_gpio_is_named(struct kunit *test)
{
	sim_add_enable_gpio();
	sim.gpio.fail = ALWAYS;
	KUNIT_EXPECT_EQ(test, sim_probe(NAMED), -EIO);
	EXPECT_LOGGED_ONCE(ERROR, "cannot get enable-gpios");
}

static void failed_takeover_is_named(struct kunit *test)
{
	sim_add_upstream_rail();
	sim_light_by_bootloader();
	sim.rail[RAIL1].fail_enable = ALWAYS;

	KUNIT_EXPECT_EQ(test, sim_probe(NAMED), -EIO);
	EXPECT_LOGGED_ONCE(ERROR, "power-supply: cannot turn on");
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 0);
}

static void forced_onto_a_foreign_node(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n154i1-l09"), -ENODEV);
	EXPECT_LOGGED_ONCE(ERROR, "compatible names no CMO panel");
}

static int bind_panel(void)
{
	int ret = device_driver_attach(sim_driver(), &PANEL->pdev->dev);

	if (ret)
		return ret;

	/* A panel that does not watch its rail would lose count of t4. */
	KUNIT_EXPECT_NOT_NULL(sim.test, rcu_access_pointer(RAIL->rdev->notifier.head));
	KUNIT_EXPECT_NOT_NULL(sim.test, dev_name(of_drm_find_panel(PANEL->pdev->dev.of_node)->dev));

	return 0;
}

/* A new device each time, so that its first probe is the one that fails. */
static void replace_panel(void)
{
	of_platform_device_destroy(&PANEL->pdev->dev, NULL);
	PANEL->pdev = NULL;
	sim_create(PANEL, NAMED);
}

/*
 * Each probe that succeeds waits for t4, and KUnit ends a case after 300 s of
 * simulated time. So each of the three tries is a case of its own.
 */
static const unsigned int tries[] = { 1, 2, 3 };

static void try_name(const unsigned int *try, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "try %u", *try);
}

KUNIT_ARRAY_PARAM(try, tries, try_name);

static void every_allocation_may_fail(struct kunit *test)
{
	add_every_supplier();
	sim_create(PANEL, NAMED);

	KUNIT_EXPECT_GT(test, sim_fail_each_allocation(bind_panel, replace_panel, 1), 10);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
	KUNIT_EXPECT_STREQ(test, sim_shell("ls " DEBUGFS), "");
}

static void get_modes_survives_failed_allocations(struct kunit *test)
{
	unsigned int nth, failures = 0;
	bool reached = true;

	sim_probe_named();
	for (nth = 1; reached; nth++) {
		current->fail_nth = nth;
		failures += sim_get_modes() != 1;
		reached = !current->fail_nth;
		current->fail_nth = 0;
	}

	/* One for the bus format and one for the mode. */
	KUNIT_EXPECT_EQ(test, failures, 2);
	sim_expect_timing(&SCOPE->sheet->timing);
}

static struct kunit_case probe_cases[] = {
	KUNIT_CASE(defers_for_the_rail),
	KUNIT_CASE(defers_for_the_enable_gpio),
	KUNIT_CASE(defers_for_the_bist_gpio),
	KUNIT_CASE(defers_for_the_backlight),
	KUNIT_CASE(defers_for_the_edid_supply),
	KUNIT_CASE(deferral_for_the_bus_leaves_the_splash_alone),
	KUNIT_CASE(defers_for_a_voltage_that_is_not_known_yet),
	KUNIT_CASE(broken_gpio_is_named),
	KUNIT_CASE(failed_takeover_is_named),
	KUNIT_CASE(forced_onto_a_foreign_node),
	KUNIT_CASE_PARAM(every_allocation_may_fail, try_gen_params),
	KUNIT_CASE(get_modes_survives_failed_allocations),
	{ }
};

SIM_SUITE(probe);
