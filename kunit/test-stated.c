// SPDX-License-Identifier: GPL-2.0-only
/* The voltage and the delays that a device tree states, as the wires show them. */

#include <linux/of.h>

#include "sim/fixture.h"

MODEL_PARAMS();

static const struct figures unlisted_panels[] = {
	{ .mv = 3300, .signal_on_ms = 0, .t4_ms = 0, .t5_ms = 0, .t6_ms = 0 },
	{ .mv = 3300, .signal_on_ms = 5, .t4_ms = 150, .t5_ms = 100, .t6_ms = 50 },
	{ .mv = 5000, .signal_on_ms = 30, .t4_ms = 1000, .t5_ms = 450, .t6_ms = 400 },
	{ .mv = 12000, .signal_on_ms = 10000, .t4_ms = 10000, .t5_ms = 10000, .t6_ms = 10000 },
};

static void figures_name(const struct figures *figures, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "%u mV, t4 of %u ms", figures->mv,
		 figures->t4_ms);
}

KUNIT_ARRAY_PARAM(unlisted, unlisted_panels, figures_name);

static const char * const delay_properties[] = {
	SIGNAL_ON_DELAY, BACKLIGHT_ON_DELAY, BACKLIGHT_OFF_DELAY, VCC_OFF_TIME,
};

static void property_name(const char * const *property, char *description)
{
	strscpy(description, *property, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(delay, delay_properties, property_name);

static int probe(const char *compatible)
{
	sim_log_restart();

	return sim_probe(compatible);
}

/* Turns the panel on, off and on again, and compares each wait with @expected. */
static void expect_on_the_wires(const struct figures *expected)
{
	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(sim.test, SCOPE->level[LAMP]);
	sim_off(PANEL);

	KUNIT_EXPECT_EQ(sim.test, SCOPE->vcc_mv, expected->mv);
	EXPECT_WAIT(SCOPE->t2_us, expected->signal_on_ms);
	EXPECT_WAIT(SCOPE->t4_us, expected->t4_ms + FALL_MS);
	EXPECT_WAIT(SCOPE->t5_us, expected->t5_ms);
	EXPECT_WAIT(SCOPE->t6_us, expected->t6_ms);
}

static void panel_with_a_timing_gets_what_is_stated(struct kunit *test)
{
	const struct figures *figures = test->param_value;

	sim_set_timing(&sim_plug_unlisted(figures)->timing);
	sim_state_figures(figures);
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	expect_on_the_wires(figures);
	EXPECT_NO_COMPLAINT();
}

static void panel_with_an_edid_gets_what_is_stated(struct kunit *test)
{
	const struct figures *figures = test->param_value;

	sim_plug_unlisted(figures);
	sim_add_ddc();
	sim_state_figures(figures);
	RAIL->adjustable_up_to_mv = 15000;
	RAIL->mv = 15000;
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	expect_on_the_wires(figures);
	EXPECT_NO_COMPLAINT();
	KUNIT_EXPECT_EQ(test, LOGGED("assuming"), 0);
}

static void panel_with_nothing_stated_gets_the_defaults(struct kunit *test)
{
	const struct figures defaults = {
		.mv = 3300, .signal_on_ms = 10, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
	};

	sim_plug_unlisted(&defaults);
	sim_add_ddc();
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	expect_on_the_wires(&defaults);
	EXPECT_LOGGED_ONCE("assuming 3.3 V", VCC_MICROVOLT);
}

/* The node is cmo-overlay's own output, and the figures are those of sim/pasted-entry.txt. */
static void pasted_entry_gets_its_delays_through_cmo_overlay(struct kunit *test)
{
	const struct figures pasted = {
		.mv = 3300, .signal_on_ms = 30, .t4_ms = 1000, .t5_ms = 450, .t6_ms = 400,
	};

	sim_plug_unlisted(&pasted);
	PANEL->node = "/pasted/panel-pasted";
	KUNIT_ASSERT_TRUE(test, of_device_is_compatible(sim_node(PANEL->node), GENERIC));
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	expect_on_the_wires(&pasted);
	sim_expect_text(sim_status(), "clock: 71000000 Hz, limits 60000000 to 75000000");
	EXPECT_NO_COMPLAINT();
}

static void supply_may_differ_by_10_percent(struct kunit *test)
{
	const struct figures *figures = test->param_value;
	const struct datasheet *sheet = sim_plug_unlisted(figures);
	const struct limits *mv = &sheet->vcc_mv;
	const u32 voltages[] = { mv->min, mv->max, mv->min - 1, mv->max + 1 };
	unsigned int i;

	sim_set_timing(&sheet->timing);
	sim_state_figures(figures);
	for (i = 0; i < ARRAY_SIZE(voltages); i++) {
		RAIL->mv = voltages[i];
		KUNIT_EXPECT_EQ(test, probe(GENERIC), i < 2 ? 0 : -ERANGE);
	}
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void edid_pulses_keep_the_stated_figures(struct kunit *test)
{
	sim_plug_unlisted(&sim_slow_monitor);
	sim_state_figures(&sim_slow_monitor);
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	/* The first pulse is spoilt, so there is a t4 between two pulses. */
	sim.eeprom.flip = 2;
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);
	EXPECT_WAIT(SCOPE->t4_us, sim_slow_monitor.t4_ms + FALL_MS);
	/* No signal follows a pulse, so it does not wait for the signal delay. */
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, 45000);
	expect_on_the_wires(&sim_slow_monitor);
}

static void no_edid_pulse_on_a_supply_that_does_not_match(struct kunit *test)
{
	const u32 voltages[] = { 3300, 12000 };
	unsigned int i;

	sim_plug_unlisted(&sim_slow_monitor);
	sim_state_figures(&sim_slow_monitor);
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;

	for (i = 0; i < ARRAY_SIZE(voltages); i++) {
		RAIL->mv = voltages[i];
		KUNIT_EXPECT_LT(test, probe(GENERIC), 0);
		EXPECT_LOGGED_ONCE(ERROR, "power-supply gives", "4500 to 5500");
	}
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

/* The panel may turn out to be a listed model, as it does here. */
static void edid_pulses_do_not_get_a_shorter_t4(struct kunit *test)
{
	sim_set_u32(PANEL->node, VCC_OFF_TIME, 100);
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	sim.eeprom.flip = 2;
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static void stated_voltage_settles_a_reused_product_code(struct kunit *test)
{
	const struct figures *figures = test->param_value;

	sim_plug_unlisted(figures);
	sim_set_product_code(0x2000);
	sim_add_ddc();
	sim_state_figures(figures);
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	sim_expect_timing(&SCOPE->sheet->timing);
	expect_on_the_wires(figures);
}

/* Checks a listed model that is named, and the same model when its EDID identifies it. */
static void expect_of_listed_model(const struct figures *stated, const struct figures *expected,
				   unsigned int ignored)
{
	const char * const compatibles[] = { SCOPE->sheet->compatible, GENERIC };
	unsigned int i;

	sim_add_ddc();
	sim_state_figures(stated);
	for (i = 0; i < ARRAY_SIZE(compatibles); i++) {
		KUNIT_ASSERT_EQ(sim.test, probe(compatibles[i]), 0);
		expect_on_the_wires(expected);
		KUNIT_EXPECT_EQ(sim.test, LOGGED(ERROR, "-ms ignored", SCOPE->sheet->name),
				ignored);
	}
}

static void listed_model_gets_longer_delays(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const struct figures longer = {
		.mv = sheet->typical_mv, .signal_on_ms = sheet->t2_t3_ms - 1,
		.t4_ms = sheet->t4_ms + 50, .t5_ms = sheet->t5_ms + 60, .t6_ms = sheet->t6_ms + 70,
	};

	expect_of_listed_model(&longer, &longer, 0);
	EXPECT_NO_COMPLAINT();
}

static struct figures figures_of(const struct datasheet *sheet)
{
	return (struct figures){
		.mv = sheet->typical_mv, .signal_on_ms = DATASHEET_T1_MS,
		.t4_ms = sheet->t4_ms, .t5_ms = sheet->t5_ms, .t6_ms = sheet->t6_ms,
	};
}

static void listed_model_gets_no_shorter_delay(struct kunit *test)
{
	const struct figures own = figures_of(sim_plug_param(test));
	const struct figures shorter = {
		.mv = own.mv, .signal_on_ms = own.signal_on_ms - 1,
		.t4_ms = own.t4_ms - 1, .t5_ms = own.t5_ms - 1, .t6_ms = own.t6_ms - 1,
	};

	expect_of_listed_model(&shorter, &own, 4);
	EXPECT_LOGGED_ONCE(ERROR, BACKLIGHT_ON_DELAY " ignored: it is 199", "200 to 10000");
}

static void listed_model_gets_no_signal_delay_past_t2(struct kunit *test)
{
	const struct figures own = figures_of(sim_plug_param(test));
	struct figures late = own;

	late.signal_on_ms = SCOPE->sheet->t2_t3_ms;
	expect_of_listed_model(&late, &own, 1);
}

static void listed_model_gets_no_other_voltage(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	const char * const compatibles[] = { sheet->compatible, GENERIC };
	const u32 voltages[] = { 3300, 5000, 12000 };
	unsigned int i, j;

	sim_add_ddc();
	sim.eeprom.needs_vcc = false;
	for (i = 0; i < ARRAY_SIZE(voltages); i++) {
		bool is_own = voltages[i] == sheet->typical_mv;

		RAIL->mv = voltages[i];
		sim_set_u32(PANEL->node, VCC_MICROVOLT, voltages[i] * 1000);
		for (j = 0; j < ARRAY_SIZE(compatibles); j++) {
			KUNIT_EXPECT_EQ(test, probe(compatibles[j]), is_own ? 0 : -EINVAL);
			KUNIT_EXPECT_EQ(test, LOGGED(ERROR, VCC_MICROVOLT, sheet->name), !is_own);
		}
	}
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void delay_over_10_s_is_refused(struct kunit *test)
{
	/* The last three would be short delays in 16 bits, in microseconds, and as an int. */
	const u32 delays[] = { 10001, 65536 + 200, U32_MAX / 1000 + 200, U32_MAX };
	const char *property = *(const char * const *)test->param_value;
	char message[128];
	unsigned int i;

	sim_add_ddc();
	for (i = 0; i < ARRAY_SIZE(delays); i++) {
		sim_set_u32(PANEL->node, property, delays[i]);
		snprintf(message, sizeof(message), "%s is %u, and must be 0 to 10000", property,
			 delays[i]);

		KUNIT_EXPECT_EQ(test, probe(GENERIC), -EINVAL);
		EXPECT_LOGGED_ONCE(ERROR, message);
		KUNIT_EXPECT_EQ(test, probe(SCOPE->sheet->compatible), -EINVAL);
		EXPECT_LOGGED_ONCE(ERROR, message);
	}
}

static void delay_that_is_not_one_cell_is_refused(struct kunit *test)
{
	const char *property = *(const char * const *)test->param_value;

	sim_set_cells(PANEL->node, property, (u32[]){ 0, 300 }, 2);
	KUNIT_EXPECT_EQ(test, probe(SCOPE->sheet->compatible), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, property, "8 bytes", "one cell");

	sim_set(PANEL->node, property, "", 0);
	KUNIT_EXPECT_EQ(test, probe(SCOPE->sheet->compatible), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, property, "0 bytes", "one cell");
}

static void voltage_in_the_wrong_unit_is_refused(struct kunit *test)
{
	const u32 values[] = { 0, 5, 5000, 1799999, 24000001, INT_MAX, U32_MAX };
	unsigned int i;

	sim_set_timing(&SCOPE->sheet->timing);
	for (i = 0; i < ARRAY_SIZE(values); i++) {
		sim_set_u32(PANEL->node, VCC_MICROVOLT, values[i]);
		KUNIT_EXPECT_EQ(test, probe(GENERIC), -EINVAL);
		EXPECT_LOGGED_ONCE(ERROR, VCC_MICROVOLT, "1800000 to 24000000");
	}
}

static void signal_delay_counts_for_a_panel_that_is_already_powered(struct kunit *test)
{
	ktime_t start;

	sim_set_timing(&sim_plug_unlisted(&sim_slow_monitor)->timing);
	sim_state_figures(&sim_slow_monitor);
	sim_delete(PANEL->node, "backlight");
	RAIL->on = true;
	sim_create(PANEL, GENERIC);

	start = ktime_get_boottime();
	KUNIT_ASSERT_EQ(test, sim_bind(PANEL), 0);
	drm_panel_prepare(PANEL->panel);
	EXPECT_WAIT(sim_us_since(start), sim_slow_monitor.signal_on_ms);
}

static void long_t2_names_the_signal_delay(struct kunit *test)
{
	sim_set_u32(PANEL->node, SIGNAL_ON_DELAY, 40);
	sim_probe_named();
	drm_panel_prepare(PANEL->panel);
	sim_sleep(20);
	wires_set(SCOPE, SIGNAL, true);
	drm_panel_enable(PANEL->panel);

	EXPECT_LOGGED_ONCE(WARNING, "the limit is 50 ms", SIGNAL_ON_DELAY " is 40 ms");
	sim_expect_broken(PANEL, BROKE_T2);
}

static void status_names_each_property(struct kunit *test)
{
	sim_set_timing(&sim_plug_unlisted(&sim_slow_monitor)->timing);
	sim_state_figures(&sim_slow_monitor);
	KUNIT_ASSERT_EQ(test, probe(GENERIC), 0);

	sim_expect_text(sim_status(),
			"rail: 5000 mV, limits 4500 to 5500, from " VCC_MICROVOLT "\n"
			"power: off\n"
			"t2: not seen, at most 95, at least 60, from " SIGNAL_ON_DELAY "\n"
			"t3: not seen, at most 45\n"
			"t4: not seen, at least 1000 plus 30 for Vcc to fall, from "
			VCC_OFF_TIME "\n"
			"t5: not seen, at least 450, from " BACKLIGHT_ON_DELAY "\n"
			"t6: not seen, at least 400, from " BACKLIGHT_OFF_DELAY "\n");
}

#define UNLISTED_CASE(function)	KUNIT_CASE_PARAM(function, unlisted_gen_params)
#define DELAY_CASE(function)	KUNIT_CASE_PARAM(function, delay_gen_params)

static struct kunit_case stated_cases[] = {
	UNLISTED_CASE(panel_with_a_timing_gets_what_is_stated),
	UNLISTED_CASE(panel_with_an_edid_gets_what_is_stated),
	KUNIT_CASE(panel_with_nothing_stated_gets_the_defaults),
	KUNIT_CASE(pasted_entry_gets_its_delays_through_cmo_overlay),
	UNLISTED_CASE(supply_may_differ_by_10_percent),
	KUNIT_CASE(edid_pulses_keep_the_stated_figures),
	KUNIT_CASE(no_edid_pulse_on_a_supply_that_does_not_match),
	KUNIT_CASE(edid_pulses_do_not_get_a_shorter_t4),
	UNLISTED_CASE(stated_voltage_settles_a_reused_product_code),
	MODEL_CASE(listed_model_gets_longer_delays),
	MODEL_CASE(listed_model_gets_no_shorter_delay),
	MODEL_CASE(listed_model_gets_no_signal_delay_past_t2),
	MODEL_CASE(listed_model_gets_no_other_voltage),
	DELAY_CASE(delay_over_10_s_is_refused),
	DELAY_CASE(delay_that_is_not_one_cell_is_refused),
	KUNIT_CASE(voltage_in_the_wrong_unit_is_refused),
	KUNIT_CASE(signal_delay_counts_for_a_panel_that_is_already_powered),
	KUNIT_CASE(long_t2_names_the_signal_delay),
	KUNIT_CASE(status_names_each_property),
	{ }
};

SIM_SUITE(stated);
