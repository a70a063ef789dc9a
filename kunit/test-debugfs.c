// SPDX-License-Identifier: GPL-2.0-only
/* The status file, the BIST switch and the warnings about a slow host. */

#include <linux/sched/clock.h>

#include "sim/fixture.h"

#define BIST_FILE	DEBUGFS "panel0/bist"

MODEL_PARAMS();

static void status_before_any_power(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N141I3_L05]);
	sim_add_ddc();
	sim_probe_named();

	KUNIT_EXPECT_STREQ(test, sim_shell("grep -v ^modeset: " DEBUGFS "*/status"),
			   "model: N141I3-L05, from compatible\n"
			   "edid: CMO 0x1426 \"R767G8N141I3\"\n"
			   "luminance: 44 64 77 86 122 159 219 255\n"
			   "mode: 1280x800 at 60.039 Hz, from EDID\n"
			   "clock: 71400000 Hz, limits 50000000 to 80000000\n"
			   "htotal: 1445 (front 48, sync 32, back 85), limits 1360 to 1800\n"
			   "vtotal: 823 (front 3, sync 6, back 14), limits 810 to 1023\n"
			   "links: 1, from table\n"
			   "format: jeida-18, 6 bpc, 303x190 mm\n"
			   "rail: 3300 mV, limits 3000 to 3600\n"
			   "power: off\n"
			   "t2: not seen, at most 50, at least 10\n"
			   "t3: not seen, at most 50\n"
			   "t4: not seen, at least 500 plus 30 for Vcc to fall\n"
			   "t5: not seen, at least 200\n"
			   "t6: not seen, at least 200\n");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static s64 ms_since_modeset(void)
{
	s64 now_ms = div_u64(local_clock(), NSEC_PER_MSEC);

	return now_ms - sim_status_number("modeset");
}

/* What the host logs on its way to prepare counts; what it logged in the cycle before does not. */
static void status_tells_when_the_modeset_began(struct kunit *test)
{
	sim_probe_named();
	/* Under UML the log's clock advances once per jiffy, and msleep() ends on such a step. */
	msleep(5000);
	sim_on(PANEL);
	KUNIT_EXPECT_LE(test, abs(ms_since_modeset() - (1000 + 210)), 2);

	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_LE(test, abs(ms_since_modeset() - (500 + FALL_MS + 210)), 2);
}

static void status_names_another_model(struct kunit *test)
{
	sim_add_ddc();
	KUNIT_ASSERT_EQ(test, sim_probe("cmo,n121i1-l02"), 0);
	sim_expect_text(sim_status(), "edid: CMO 0x1409 \"N141I1-L03\", another model");
}

static void slow_cycle(unsigned int t2_ms, unsigned int t3_ms)
{
	drm_panel_prepare(PANEL->panel);
	sim_sleep(t2_ms - DATASHEET_T1_MS);
	wires_set(SCOPE, SIGNAL, true);
	drm_panel_enable(PANEL->panel);

	drm_panel_disable(PANEL->panel);
	wires_set(SCOPE, SIGNAL, false);
	sim_sleep(t3_ms);
	drm_panel_unprepare(PANEL->panel);
}

static void status_shows_the_last_cycle(struct kunit *test)
{
	const char *status;

	sim_probe_named();
	sim_on(PANEL);
	sim_expect_text(sim_status(), "power: on, backlight on");
	sim_off(PANEL);
	sim_sleep(1234);
	slow_cycle(33, 22);

	status = sim_status();
	sim_expect_text(status, "t2: 33.");
	sim_expect_text(status, "t3: 22.");
	sim_expect_text(status, "t4: 1234.");
	sim_expect_text(status, "t5: 200.");
	sim_expect_text(status, "t6: 200.");
}

static void slow_host_is_warned_of_once(struct kunit *test)
{
	unsigned int limit = sim_plug_param(test)->t2_t3_ms;

	sim_probe_named();
	slow_cycle(limit - 1, limit - 1);
	EXPECT_NO_COMPLAINT();

	slow_cycle(limit + 1, 0);
	EXPECT_LOGGED_ONCE(WARNING, "controller or bridge is slow");
	sim_expect_broken(PANEL, BROKE_T2);

	slow_cycle(limit + 1, limit + 1);
	slow_cycle(limit + 1, limit + 1);
	EXPECT_LOGGED_ONCE(WARNING, "t2 (Vcc on to signal start) took",
			   limit == 45 ? "45 ms" : "50 ms");
	EXPECT_LOGGED_ONCE(WARNING, "t3 (signal end to Vcc off) took");
	sim_expect_broken(PANEL, BROKE_T2 | BROKE_T3);
}

static void pause_with_the_signal_running_is_no_t3(struct kunit *test)
{
	sim_probe_named();
	sim_on(PANEL);
	drm_panel_disable(PANEL->panel);
	sim_sleep(1000);
	drm_panel_enable(PANEL->panel);

	KUNIT_EXPECT_TRUE(test, SCOPE->level[LAMP]);
	EXPECT_NO_COMPLAINT();
}

static void bist_switches_only_while_powered(struct kunit *test)
{
	sim_add_bist_gpio();
	sim_probe_named();
	KUNIT_EXPECT_NE(test, sim_run("echo 1 >" BIST_FILE), 0);
	EXPECT_LOGGED_ONCE(ERROR, "bist-gpios", "Vcc is off");

	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[BIST], 0);
	KUNIT_EXPECT_STREQ(test, sim_shell("echo 1 >%s; cat %s", BIST_FILE, BIST_FILE), "1\n");
	KUNIT_EXPECT_TRUE(test, SCOPE->level[BIST]);
	KUNIT_EXPECT_EQ(test, sim_run("echo 0 >" BIST_FILE), 0);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[BIST]);
	KUNIT_EXPECT_NE(test, sim_run("echo 2 >" BIST_FILE), 0);
	EXPECT_LOGGED_ONCE(ERROR, "bist: 2");

	KUNIT_EXPECT_EQ(test, sim_run("echo 1 >" BIST_FILE), 0);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[BIST]);
	KUNIT_EXPECT_STREQ(test, sim_shell("cat " BIST_FILE), "0\n");
}

static void bist_polarity_is_the_device_trees(struct kunit *test)
{
	sim.gpio.bist_active_low = true;
	sim_set_gpio(PANEL->node, "bist-gpios", BIST_LINE, true);
	sim_probe_named();
	KUNIT_EXPECT_TRUE(test, sim.gpio.level[BIST_LINE]);
}

static void bist_needs_the_pin(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	sim_add_bist_gpio();
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, !sim_run("test -e " BIST_FILE), sheet->has_bist);
	KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "has no BIST pin"), !sheet->has_bist);
}

static struct kunit_case debugfs_cases[] = {
	KUNIT_CASE(status_before_any_power),
	KUNIT_CASE(status_tells_when_the_modeset_began),
	KUNIT_CASE(status_names_another_model),
	KUNIT_CASE(status_shows_the_last_cycle),
	MODEL_CASE(slow_host_is_warned_of_once),
	KUNIT_CASE(pause_with_the_signal_running_is_no_t3),
	KUNIT_CASE(bist_switches_only_while_powered),
	KUNIT_CASE(bist_polarity_is_the_device_trees),
	MODEL_CASE(bist_needs_the_pin),
	{ }
};

SIM_SUITE(debugfs);
