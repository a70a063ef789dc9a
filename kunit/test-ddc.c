// SPDX-License-Identifier: GPL-2.0-only
/* Reading the EDID over a hand-made cable. */

#include <drm/drm_property.h>

#include "sim/fixture.h"

/* The shortest limit of any datasheet for Vcc without a signal. */
#define LONGEST_PULSE_US	45000
#define IS_READ			"edid: CMO 0x1409"

struct glitch {
	const char *name;
	int *count;
};

static const struct glitch glitches[] = {
	{ "NAK", &sim.eeprom.fail },
	{ "flipped bit", &sim.eeprom.flip },
	{ "stalled transfer", &sim.eeprom.stall },
};

static void glitch_name(const struct glitch *glitch, char *description)
{
	strscpy(description, glitch->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(glitch, glitches, glitch_name);

static const enum sim_sda low_sdas[] = { SDA_LOW_READS_ZEROS, SDA_LOW_TIMES_OUT };

static void low_sda_name(const enum sim_sda *sda, char *description)
{
	strscpy(description, *sda == SDA_LOW_READS_ZEROS ? "reads zeros" : "times out",
		KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(low_sda, low_sdas, low_sda_name);

static void add_one_glitch(struct kunit *test)
{
	const struct glitch *glitch = test->param_value;

	*glitch->count = 1;
}

static void power_eeprom_from_vcc(void)
{
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
}

static void hold_sda_low_without_vcc(struct kunit *test)
{
	power_eeprom_from_vcc();
	sim.eeprom.without_vcc = *(const enum sim_sda *)test->param_value;
}

static void expect_generic_probe_reads_the_edid(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, sim_probe(GENERIC), 0);
	sim_expect_text(sim_status(), IS_READ);
}

/* The 3.3 V panel is plugged into a board that was set up for the 5 V model. */
static void probe_with_the_wrong_voltage(struct kunit *test)
{
	RAIL->mv = 5000;
	KUNIT_ASSERT_EQ(test, sim_probe("cmo,n201j4-l01"), 0);
}

static void expect_vcc_cut_for_good(struct kunit *test)
{
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	sim_expect_text(sim_status(), "power: refused");
	sim_expect_broken(PANEL, BROKE_VOLTAGE);
}

static void glitch_is_retried_without_vcc(struct kunit *test)
{
	sim_add_ddc();
	add_one_glitch(test);
	expect_generic_probe_reads_the_edid(test);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void glitch_is_retried_within_t2(struct kunit *test)
{
	power_eeprom_from_vcc();
	add_one_glitch(test);
	expect_generic_probe_reads_the_edid(test);

	/* Only a stalled transfer leaves no time for another attempt in the same pulse. */
	KUNIT_EXPECT_EQ(test, RAIL->enables, test->param_value == &glitches[2] ? 2 : 1);
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, LONGEST_PULSE_US);
	EXPECT_NO_COMPLAINT();
}

static void glitch_does_not_skip_the_late_voltage_check(struct kunit *test)
{
	power_eeprom_from_vcc();
	probe_with_the_wrong_voltage(test);
	add_one_glitch(test);
	sim_on(PANEL);

	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
	expect_vcc_cut_for_good(test);
}

static void block_is_tried_four_times(struct kunit *test)
{
	sim_add_ddc();
	sim.eeprom.flip = 3;
	expect_generic_probe_reads_the_edid(test);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void second_pulse_follows_after_t4(struct kunit *test)
{
	power_eeprom_from_vcc();
	sim.eeprom.flip = 2;
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static void bad_extension_does_not_cost_the_base_block(struct kunit *test)
{
	power_eeprom_from_vcc();
	EEPROM->extensions = 1;
	edid_mend_checksum(sim.eeprom.bytes);
	sim.eeprom.bytes[EDID_LENGTH] = 0x40;
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);
	sim_mode();
	KUNIT_EXPECT_EQ(test, sim.connector->edid_blob_ptr->length, EDID_LENGTH);
}

static void low_sda_is_cured_by_a_pulse(struct kunit *test)
{
	ktime_t start = ktime_get_boottime();

	hold_sda_low_without_vcc(test);
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);
	/* That is at most two timeouts, the pulse, and t4. */
	KUNIT_EXPECT_LT(test, sim_us_since(start), (2 * SIM_I2C_TIMEOUT_MS + 630) * 1000);
}

static void low_sda_does_not_skip_the_late_voltage_check(struct kunit *test)
{
	hold_sda_low_without_vcc(test);
	probe_with_the_wrong_voltage(test);
	sim_on(PANEL);

	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
	expect_vcc_cut_for_good(test);
}

static void low_sda_behind_a_gpio_and_a_slow_regulator(struct kunit *test)
{
	hold_sda_low_without_vcc(test);
	sim_add_enable_gpio();
	RAIL->startup_us = 70000;
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 2);
	EXPECT_NO_COMPLAINT();
}

static void corrupt_edid_is_named_where_no_pulse_is_safe(struct kunit *test)
{
	sim_add_ddc();
	RAIL->unreadable = true;
	EEPROM->checksum++;

	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, "refused", "bad checksum");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void failed_read_with_vcc_on_does_not_skip_the_late_voltage_check(struct kunit *test)
{
	sim_add_ddc();
	RAIL->on = true;
	sim.eeprom.fail = 4;
	probe_with_the_wrong_voltage(test);
	sim_on(PANEL);

	expect_vcc_cut_for_good(test);
}

/* The EEPROM's 3.3 V comes from a regulator that the switch for Vcc feeds. */
static void feed_edid_supply_from_vcc(void)
{
	power_eeprom_from_vcc();
	sim_add_fixed_regulators();
	sim_set_link(PANEL->node, "edid-supply", "/fixed1");
	sim_set_link(PANEL->node, "power-supply", "/rail0");
}

static void edid_supply_does_not_turn_on_an_unchecked_vcc(struct kunit *test)
{
	RAIL->mv = 5000;
	feed_edid_supply_from_vcc();

	KUNIT_EXPECT_EQ(test, sim_probe(SCOPE->sheet->compatible), -ERANGE);
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, 0);
}

static void edid_supply_behind_vcc_is_read_within_the_sequence(struct kunit *test)
{
	feed_edid_supply_from_vcc();
	expect_generic_probe_reads_the_edid(test);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);

	sim_probe_named();
	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);
	sim_on(PANEL);
	sim_expect_text(sim_status(), IS_READ);
	sim_off(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
}

static void late_reads_are_given_up(struct kunit *test)
{
	sim_add_ddc();
	sim.eeprom.absent = true;
	sim_probe_named();

	sim_on(PANEL);
	sim_off(PANEL);
	sim_expect_text(sim_status(), "does not answer), to be read with Vcc on\n");
	sim_on(PANEL);
	sim_expect_text(sim_status(), "does not answer)\n");
}

static void stalled_late_read_is_repeated_in_the_next_cycle(struct kunit *test)
{
	power_eeprom_from_vcc();
	sim_probe_named();
	sim.eeprom.stall = 1;
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t5_us, SCOPE->sheet->t5_ms);

	sim_off(PANEL);
	sim_on(PANEL);
	sim_expect_text(sim_status(), IS_READ);
}

static void late_edid_does_not_change_the_mode(struct kunit *test)
{
	const struct datasheet *sheet = &datasheets[N154I1_L07];

	/* Real panels have this code, and a vertical front porch of 3 instead of 2. */
	sim_plug(PANEL, sheet);
	EEPROM->detailed_timings[0].data.pixel_data.vsync_offset_pulse_width_lo = 0x36;
	sim_set_product_code(0x1505);
	power_eeprom_from_vcc();
	sim_probe_named();
	sim_expect_timing(&sheet->timing);

	sim_on(PANEL);
	sim_expect_text(sim_status(), "edid: CMO 0x1505");
	sim_expect_timing(&sheet->timing);
}

static void start_up_delay_does_not_push_the_pulse_past_t2(struct kunit *test)
{
	power_eeprom_from_vcc();
	RAIL->startup_us = 30000;
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_LT(test, SCOPE->t3_us, LONGEST_PULSE_US);
	EXPECT_NO_COMPLAINT();
}

static void pulse_ends_with_a_start_up_delay_that_breaks_t2(struct kunit *test)
{
	power_eeprom_from_vcc();
	RAIL->startup_us = 70000;
	expect_generic_probe_reads_the_edid(test);

	/* The regulator core sleeps in jiffies, so its 70 ms can take two jiffies more. */
	KUNIT_EXPECT_LE(test, SCOPE->t3_us, 70000 + jiffies_to_usecs(2) + 100);
	EXPECT_LOGGED_ONCE(WARNING, "t2", "45 ms", "startup-delay-us");
	sim_expect_broken(PANEL, BROKE_T3);
}

static void eeprom_on_a_really_slow_supply_is_read_in_the_second_pulse(struct kunit *test)
{
	power_eeprom_from_vcc();
	RAIL->startup_us = 70000;
	sim.eeprom.wake_ms = 65;
	/* The bus runs at 50 kHz. */
	sim.eeprom.us_per_byte = 2 * SIM_US_PER_BYTE;
	expect_generic_probe_reads_the_edid(test);

	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);
	EXPECT_LOGGED_ONCE(WARNING, "t2", "startup-delay-us");
	sim_expect_broken(PANEL, BROKE_T3);
}

static struct kunit_case ddc_cases[] = {
	KUNIT_CASE_PARAM(glitch_is_retried_without_vcc, glitch_gen_params),
	KUNIT_CASE_PARAM(glitch_is_retried_within_t2, glitch_gen_params),
	KUNIT_CASE_PARAM(glitch_does_not_skip_the_late_voltage_check, glitch_gen_params),
	KUNIT_CASE(block_is_tried_four_times),
	KUNIT_CASE(second_pulse_follows_after_t4),
	KUNIT_CASE(bad_extension_does_not_cost_the_base_block),
	KUNIT_CASE_PARAM(low_sda_is_cured_by_a_pulse, low_sda_gen_params),
	KUNIT_CASE_PARAM(low_sda_does_not_skip_the_late_voltage_check, low_sda_gen_params),
	KUNIT_CASE_PARAM(low_sda_behind_a_gpio_and_a_slow_regulator, low_sda_gen_params),
	KUNIT_CASE(corrupt_edid_is_named_where_no_pulse_is_safe),
	KUNIT_CASE(failed_read_with_vcc_on_does_not_skip_the_late_voltage_check),
	KUNIT_CASE(edid_supply_does_not_turn_on_an_unchecked_vcc),
	KUNIT_CASE(edid_supply_behind_vcc_is_read_within_the_sequence),
	KUNIT_CASE(late_reads_are_given_up),
	KUNIT_CASE(stalled_late_read_is_repeated_in_the_next_cycle),
	KUNIT_CASE(late_edid_does_not_change_the_mode),
	KUNIT_CASE(start_up_delay_does_not_push_the_pulse_past_t2),
	KUNIT_CASE(pulse_ends_with_a_start_up_delay_that_breaks_t2),
	KUNIT_CASE(eeprom_on_a_really_slow_supply_is_read_in_the_second_pulse),
	{ }
};

SIM_SUITE(ddc);
