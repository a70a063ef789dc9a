// SPDX-License-Identifier: GPL-2.0-only
/* The driver going away under a host that keeps using the panel. */

#include <linux/kthread.h>
#include <linux/of_platform.h>

#include <drm/drm_bridge.h>

#include "sim/fixture.h"

#define RMMOD	"rmmod panel-cmo"
#define INSMOD	"insmod /modules/panel-cmo.ko"
#define AUTOPROBE	"/sys/bus/platform/drivers_autoprobe"

static void expect_harmless_calls(struct kunit *test)
{
	unsigned int edges = SCOPE->edges[VCC] + SCOPE->edges[LAMP];

	sim_off(PANEL);
	KUNIT_EXPECT_LE(test, sim_get_modes(), 0);
	sim_on(PANEL);
	sim_off(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], edges);
}

static void expect_revived(struct kunit *test)
{
	struct drm_panel *held = PANEL->panel;

	KUNIT_ASSERT_EQ(test, sim_bind(PANEL), 0);
	KUNIT_EXPECT_PTR_EQ(test, PANEL->panel, held);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	KUNIT_EXPECT_GE(test, SCOPE->t4_us, 500000);
}

static void unbind_turns_off_the_lamp_then_vcc(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	sim_unbind(PANEL);

	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	EXPECT_WAIT(SCOPE->t6_us, 200);
	expect_harmless_calls(test);
	expect_revived(test);
}

static void host_outlives_the_module(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);

	KUNIT_EXPECT_STREQ(test, sim_shell(RMMOD), "");
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	expect_harmless_calls(test);

	KUNIT_ASSERT_STREQ(test, sim_shell(INSMOD), "");
	expect_revived(test);
}

/* Loads the module so that it binds by itself, and returns how long insmod took. */
static s64 time_insmod(struct kunit *test, const char *parameters)
{
	ktime_t start;
	s64 us;

	KUNIT_ASSERT_STREQ(test, sim_shell(RMMOD "; echo 1 >" AUTOPROBE), "");
	start = ktime_get_boottime();
	KUNIT_EXPECT_STREQ(test, sim_shell(INSMOD " %s", parameters), "");
	us = sim_us_since(start);

	wait_for_device_probe();
	KUNIT_EXPECT_STREQ(test, sim_shell("echo 0 >" AUTOPROBE), "");
	KUNIT_EXPECT_NOT_NULL(test, PANEL->pdev->dev.driver);

	return us;
}

static void insmod_waits_for_t4_unless_told_not_to(struct kunit *test)
{
	sim_create(PANEL, SCOPE->sheet->compatible);

	KUNIT_EXPECT_GE(test, time_insmod(test, ""), 500000);
	KUNIT_EXPECT_LT(test, time_insmod(test, "async_probe=1"), 250000);
}

static void failed_insmod_leaves_nothing(struct kunit *test)
{
	/* With no owner: Linux 6.1 runs the suites before this module is set up. */
	static struct platform_driver namesake = {
		.driver = { .name = "panel-cmo", .bus = &platform_bus_type },
	};

	KUNIT_ASSERT_STREQ(test, sim_shell(RMMOD), "");
	KUNIT_EXPECT_EQ(test, driver_register(&namesake.driver), 0);
	KUNIT_EXPECT_NE(test, sim_run(INSMOD), 0);
	KUNIT_EXPECT_NE(test, sim_run("test -e " DEBUGFS), 0);

	driver_unregister(&namesake.driver);
	KUNIT_EXPECT_STREQ(test, sim_shell(INSMOD), "");
}

/* KASAN is the judge: the bridge is device-managed memory of panel->dev. */
static void panel_bridge_outlives_the_device(struct kunit *test)
{
	struct drm_bridge *bridge;

	sim_probe_named();
	bridge = drm_panel_bridge_add(PANEL->panel);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, bridge);
	sim_on(PANEL);

	of_platform_device_destroy(&PANEL->pdev->dev, NULL);
	PANEL->pdev = NULL;

	KUNIT_EXPECT_LE(test, bridge->funcs->get_modes(bridge, sim.connector), 0);
	expect_harmless_calls(test);
	drm_panel_bridge_remove(bridge);
}

static void call_that_raced_with_unbind_does_nothing(struct kunit *test)
{
	const struct drm_panel_funcs *funcs;

	sim_probe_named();
	funcs = PANEL->panel->funcs;
	sim_unbind(PANEL);

	KUNIT_EXPECT_EQ(test, funcs->prepare(PANEL->panel), -ENODEV);
	KUNIT_EXPECT_EQ(test, funcs->enable(PANEL->panel), -ENODEV);
	KUNIT_EXPECT_EQ(test, funcs->get_modes(PANEL->panel, sim.connector), 0);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void prepare_in_the_background(struct work_struct *work)
{
	drm_panel_prepare(PANEL->panel);
}

static void unbind_waits_for_a_call_in_flight(struct kunit *test)
{
	struct work_struct work;

	/* The next prepare has to wait for t4. */
	sim_probe_named();
	sim_on(PANEL);
	sim_off(PANEL);

	INIT_WORK_ONSTACK(&work, prepare_in_the_background);
	schedule_work(&work);
	sim_sleep(100);

	sim_unbind(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 4);
	flush_work(&work);
	destroy_work_on_stack(&work);
}

struct late_call {
	struct completion has_pointer, finished;
	bool module_is_gone;
	int result;
};

/*
 * UML has no preemption. To every kind of RCU, a task that only calls cond_resched()
 * looks like one that was preempted: it gives up the processor, but it never sleeps.
 */
static int call_after_being_preempted(void *data)
{
	int (*prepare)(struct drm_panel *panel) = PANEL->panel->funcs->prepare;
	ktime_t resume_at = ktime_add_ms(ktime_get_boottime(), 3000);
	struct late_call *call = data;

	complete(&call->has_pointer);
	while (ktime_before(ktime_get_boottime(), resume_at)) {
		mdelay(1);
		cond_resched();
	}

	/* The call would crash the kernel, and with it the other suites. */
	if (!READ_ONCE(call->module_is_gone))
		call->result = prepare(PANEL->panel);

	kthread_complete_and_exit(&call->finished, 0);
}

static void rmmod_waits_for_a_caller_that_has_read_a_callback(struct kunit *test)
{
	struct late_call call = { };

	init_completion(&call.has_pointer);
	init_completion(&call.finished);
	sim_probe_named();
	KUNIT_ASSERT_FALSE(test, IS_ERR(kthread_run(call_after_being_preempted, &call, "caller")));
	wait_for_completion(&call.has_pointer);

	KUNIT_EXPECT_EQ(test, sim_run(RMMOD), 0);
	WRITE_ONCE(call.module_is_gone, true);
	wait_for_completion(&call.finished);

	KUNIT_EXPECT_EQ(test, call.result, -ENODEV);
	KUNIT_EXPECT_STREQ(test, sim_shell(INSMOD), "");
}

/* As the panel bridge of NXP's kernels does when it attaches. */
static void host_can_link_to_the_panel(struct kunit *test)
{
	struct device_link *link;

	sim_probe_named();
	link = device_link_add(sim.board, PANEL->panel->dev, DL_FLAG_STATELESS);
	KUNIT_ASSERT_NOT_NULL(test, link);
	sim_on(PANEL);

	KUNIT_EXPECT_STREQ(test, sim_shell(RMMOD), "");
	expect_harmless_calls(test);
	KUNIT_EXPECT_STREQ(test, sim_shell(INSMOD), "");
	expect_revived(test);
	device_link_del(link);
}

static struct kunit_case anchor_cases[] = {
	KUNIT_CASE(unbind_turns_off_the_lamp_then_vcc),
	KUNIT_CASE(host_outlives_the_module),
	KUNIT_CASE(insmod_waits_for_t4_unless_told_not_to),
	KUNIT_CASE(failed_insmod_leaves_nothing),
	KUNIT_CASE(panel_bridge_outlives_the_device),
	KUNIT_CASE(call_that_raced_with_unbind_does_nothing),
	KUNIT_CASE(unbind_waits_for_a_call_in_flight),
	KUNIT_CASE(rmmod_waits_for_a_caller_that_has_read_a_callback),
	KUNIT_CASE(host_can_link_to_the_panel),
	{ }
};

SIM_SUITE(anchor);
