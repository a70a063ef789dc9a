// SPDX-License-Identifier: GPL-2.0-only
/* Real system suspend, ended by the RTC's alarm, with the panel on. */

#include <linux/pm_domain.h>
#include <linux/rtc.h>
#include <linux/suspend.h>

#include "sim/fixture.h"

#define ASLEEP_S	3

static int host_suspend(struct device *dev)
{
	sim_off(PANEL);

	return 0;
}

static int host_resume(struct device *dev)
{
	sim_on(PANEL);

	return 0;
}

static int inverter_loses_power(struct device *dev)
{
	KUNIT_EXPECT_FALSE(sim.test, SCOPE->level[LAMP] || SCOPE->level[VCC]);
	sim_inverter_reset();

	return 0;
}

static struct dev_pm_domain host_pm = {
	.ops = {
		.suspend = host_suspend,
		.suspend_late = inverter_loses_power,
		.resume = host_resume,
	},
};

/* Devices suspend in the reverse of the order in which they were added. */
static struct device *add_host(struct kunit *test)
{
	struct device *host = __root_device_register("sim-host", NULL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, host);
	dev_pm_domain_set(host, &host_pm);

	return host;
}

static void sleep_until_the_alarm(struct kunit *test)
{
	struct rtc_device *rtc = rtc_class_open("rtc0");
	struct rtc_wkalrm alarm = { .enabled = true };

	KUNIT_ASSERT_NOT_NULL(test, rtc);
	KUNIT_EXPECT_EQ(test, rtc_read_time(rtc, &alarm.time), 0);
	rtc_time64_to_tm(rtc_tm_to_time64(&alarm.time) + ASLEEP_S, &alarm.time);
	KUNIT_EXPECT_EQ(test, rtc_set_alarm(rtc, &alarm), 0);
	KUNIT_EXPECT_EQ(test, pm_suspend(PM_SUSPEND_MEM), 0);
	rtc_class_close(rtc);
}

static void suspend_and_resume(struct kunit *test, struct device *host)
{
	ktime_t awake = ktime_get();

	sleep_until_the_alarm(test);
	root_device_unregister(host);

	/* The monotonic clock stood still: it has run for t6, t1 and t5, and no t4. */
	KUNIT_EXPECT_LT(test, ktime_ms_delta(ktime_get(), awake), 200 + 210 + 250);
	KUNIT_EXPECT_GT(test, SCOPE->t4_us, USEC_PER_SEC);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 3);
}

static void time_asleep_counts_toward_t4(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	suspend_and_resume(test, add_host(test));
}

static void check_inverter(struct kunit *test, struct device *early_host)
{
	sim_plug(PANEL, &datasheets[N141I3_L05]);
	sim_add_inverter();
	sim_set_u32(INVERTER_NODE, "default-brightness-level", 77);
	KUNIT_ASSERT_EQ(test, sim_inverter_bind(), 0);
	sim_probe_named();
	sim_on(PANEL);

	suspend_and_resume(test, early_host ?: add_host(test));
	KUNIT_EXPECT_EQ(test, sim.inverter.regs[1], 0x05);
	KUNIT_EXPECT_EQ(test, sim.inverter.brightest, 77);
}

static void inverter_that_suspends_last_is_restored(struct kunit *test)
{
	check_inverter(test, NULL);
}

static void inverter_that_suspends_first_is_restored(struct kunit *test)
{
	check_inverter(test, add_host(test));
}

/* No display driver has prepared the panel, so none turns it off. */
static void expect_off_while_asleep(struct kunit *test)
{
	sim_probe_named();
	sleep_until_the_alarm(test);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_GT(test, sim_us_since(SCOPE->changed_at[VCC]), USEC_PER_SEC);

	wires_set(SCOPE, SIGNAL, false);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
}

static void splash_is_turned_off(struct kunit *test)
{
	sim_light_by_bootloader();
	expect_off_while_asleep(test);
	EXPECT_WAIT(SCOPE->t6_us, SCOPE->sheet->t6_ms);
}

static void dark_panel_from_the_bootloader_is_turned_off(struct kunit *test)
{
	sim_add_enable_gpio();
	sim_power_by_bootloader();
	expect_off_while_asleep(test);
}

static struct kunit_case suspend_cases[] = {
	KUNIT_CASE(time_asleep_counts_toward_t4),
	KUNIT_CASE(inverter_that_suspends_last_is_restored),
	KUNIT_CASE(inverter_that_suspends_first_is_restored),
	KUNIT_CASE(splash_is_turned_off),
	KUNIT_CASE(dark_panel_from_the_bootloader_is_turned_off),
	{ }
};

SIM_SUITE(suspend);
