// SPDX-License-Identifier: GPL-2.0-only
/*
 * One script for three drivers on an N141I1-L03, and for panel-cmo on a panel with
 * long delays. It prints the edges, from which "make bench" draws its tables and diagram.
 */

#include "sim/fixture.h"

struct contender {
	const char *name;
	const char *driver;
	const char *compatible;
	bool with_ddc;
	const struct figures *unlisted;
};

static const struct contender contenders[] = {
	{ "panel-cmo", "panel-cmo", "cmo,n141i1-l03" },
	{ "panel-lvds", "panel-lvds", "panel-lvds" },
	{ "panel-simple", "panel-simple", "innolux,g121i1-l01" },
	{ "panel-cmo+ddc", "panel-cmo", "cmo,n141i1-l03", true },
	{ "panel-simple+ddc", "panel-simple", "innolux,g121i1-l01", true },
	{ "slow-monitor", "panel-cmo", GENERIC, true, &sim_slow_monitor },
};

/* For kmemleak: on some kernels, finding a panel takes a reference that stays held. */
static struct drm_panel *panels[ARRAY_SIZE(contenders)] __used;

static void contender_name(const struct contender *contender, char *description)
{
	strscpy(description, contender->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(contender, contenders, contender_name);

static void mark(const char *step)
{
	pr_info("bench %s %lld %s 1\n", SCOPE->name, ktime_to_us(ktime_get_boottime()), step);
}

static void describe_panel(const struct contender *contender)
{
	const struct datasheet *sheet = SCOPE->sheet;

	if (!strcmp(contender->driver, "panel-lvds")) {
		sim_set_timing(&sheet->timing);
		sim_set_u32(PANEL->node, "width-mm", sheet->width_mm);
		sim_set_u32(PANEL->node, "height-mm", sheet->height_mm);
		sim_set_string(PANEL->node, "data-mapping", "jeida-18");
	}
	if (contender->unlisted) {
		sim_plug_unlisted(contender->unlisted);
		sim_state_figures(contender->unlisted);
	}
	if (contender->with_ddc)
		sim_add_ddc();
}

static void run_script(struct kunit *test)
{
	const struct contender *contender = test->param_value;

	describe_panel(contender);
	sim_create(PANEL, contender->compatible);
	SCOPE->name = contender->name;

	mark("probe");
	KUNIT_ASSERT_EQ(test, sim_bind_driver(PANEL, contender->driver), 0);
	mark("query");
	KUNIT_EXPECT_GT(test, sim_get_modes(), 0);
	sim_sleep(3000);

	mark("on");
	sim_on(PANEL);
	sim_sleep(400);

	mark("quick_off");
	sim_off(PANEL);
	mark("quick_on");
	sim_on(PANEL);
	sim_sleep(400);

	mark("off");
	sim_off(PANEL);
	mark("idle");
	sim_sleep(2000);
	mark("end");
	SCOPE->name = NULL;

	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 4);
	panels[contender - contenders] = PANEL->panel;
	/* The peers are measured, not judged. */
	if (strcmp(contender->driver, "panel-cmo"))
		SCOPE->broken = 0;
}

static struct kunit_case bench_cases[] = {
	KUNIT_CASE_PARAM(run_script, contender_gen_params),
	{ }
};

SIM_SUITE(bench);
