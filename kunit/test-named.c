// SPDX-License-Identifier: GPL-2.0-only
/* The EDID of a panel whose compatible names the model. */

#include <drm/drm_property.h>

#include "sim/fixture.h"

MODEL_PARAMS();

static void expect_published(struct kunit *test)
{
	const struct drm_property_blob *blob;

	sim_mode();
	blob = sim.connector->edid_blob_ptr;
	KUNIT_ASSERT_NOT_NULL(test, blob);
	KUNIT_ASSERT_EQ(test, blob->length, EDID_LENGTH);
	KUNIT_EXPECT_EQ(test, memcmp(blob->data, sim.eeprom.bytes, EDID_LENGTH), 0);
}

static void read_once_with_vcc_off(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	sim_add_ddc();
	sim_set_link(PANEL->node, "edid-supply", "/edid-rail");
	sim.eeprom.needs_vcc = false;
	sim.eeprom.needs_edid_rail = true;
	sim_probe_named();

	expect_published(test);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
	KUNIT_EXPECT_FALSE(test, sim.rail[EDID_RAIL].on);
	/* Publishing an EDID resets these. */
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.width_mm, sheet->width_mm);

	sim_on(PANEL);
	sim_expect_timing(&sheet->timing);
	KUNIT_EXPECT_EQ(test, sim.eeprom.bytes_read, EDID_LENGTH);
	EXPECT_NO_COMPLAINT();
}

static void expect_table(const char *reason)
{
	sim_add_ddc();
	sim_reprobe();
	sim_on(PANEL);
	KUNIT_EXPECT_TRUE(sim.test, SCOPE->level[LAMP]);
	sim_off(PANEL);

	sim_expect_timing(&SCOPE->sheet->timing);
	KUNIT_EXPECT_NULL(sim.test, sim.connector->edid_blob_ptr);
	EXPECT_LOGGED_ONCE("EDID");
	EXPECT_LOGGED_ONCE("EDID", reason);
}

static void absent_eeprom_is_one_line(struct kunit *test)
{
	sim.eeprom.absent = true;
	expect_table("does not answer");
}

static void blank_eeprom_is_one_line(struct kunit *test)
{
	memset(sim.eeprom.bytes, 0xff, EDID_LENGTH);
	expect_table("blank");
	memset(sim.eeprom.bytes, 0x00, EDID_LENGTH);
	expect_table("blank");
	/* Each probe reads four times without Vcc, and four times with it. */
	KUNIT_EXPECT_EQ(test, sim.eeprom.bytes_read, 2 * 8 * EDID_LENGTH);
}

static void corrupt_eeprom_is_one_line(struct kunit *test)
{
	EEPROM->serial ^= 1;
	expect_table("bad checksum");

	EEPROM->version = 2;
	edid_mend_checksum(sim.eeprom.bytes);
	expect_table("bad header");

	EEPROM->version = 1;
	EEPROM->header[3] = 0;
	edid_mend_checksum(sim.eeprom.bytes);
	expect_table("bad header");
}

static void failed_edid_supply_is_one_line(struct kunit *test)
{
	sim_set_link(PANEL->node, "edid-supply", "/edid-rail");
	sim.rail[EDID_RAIL].fail_enable = ALWAYS;
	expect_table("edid-supply does not turn on");
}

static void disabled_bus_does_not_defer(struct kunit *test)
{
	sim_set_link(PANEL->node, "ddc-i2c-bus", "/disabled-ddc");
	sim_probe_named();
	EXPECT_LOGGED_ONCE(WARNING, "ddc-i2c-bus /disabled-ddc is disabled");
}

static void edid_supply_of_5_v_is_refused(struct kunit *test)
{
	sim_add_ddc();
	sim_set_link(PANEL->node, "edid-supply", "/edid-rail");
	sim.rail[EDID_RAIL].mv = 5000;

	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n141i1-l03"), -ERANGE);
	KUNIT_EXPECT_EQ(test, sim.rail[EDID_RAIL].enables, 0);
	EXPECT_LOGGED_ONCE(ERROR, "edid-supply gives 5000 mV", "3000 to 3600");
}

static void read_during_the_first_t5(struct kunit *test)
{
	sim_plug_param(test);
	sim_add_ddc();
	sim_set_link(PANEL->node, "edid-supply", "/rail0");
	sim.eeprom.needs_vcc = true;
	sim_probe_named();
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
	sim_expect_text(sim_status(), "to be read with Vcc on");

	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t5_us, 200);
	expect_published(test);
	sim_expect_text(sim_status(), "Hz, from table");

	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, sim.eeprom.bytes_read, EDID_LENGTH);
}

static void late_edid_does_not_displace_an_override(struct kunit *test)
{
	sim_add_ddc();
	sim_set_u32(PANEL->node, "cmo,pixel-clock-hz", 74250000);
	sim.eeprom.needs_vcc = true;
	sim_probe_named();
	sim_on(PANEL);

	expect_published(test);
	KUNIT_EXPECT_EQ(test, sim_mode()->clock, 74250);
}

static void slow_bus_does_not_stretch_t5(struct kunit *test)
{
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	sim.eeprom.us_per_byte = 10000;
	sim_probe_named();
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t5_us, 200);
	sim_expect_text(sim_status(), "edid: none (the bus is too slow)");
}

static void second_code_brings_its_own_porches(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N154I1_L07]);
	EEPROM->detailed_timings[0].data.pixel_data.vsync_offset_pulse_width_lo = 0x36;
	sim_set_product_code(0x1505);
	sim_add_ddc();
	sim_probe_named();

	sim_expect_timing(&(struct timing){ 71000000, { 1280, 48, 32, 80 }, { 800, 3, 6, 14 } });
	EXPECT_NO_COMPLAINT();
}

/* Every compatible against the panel that is really there. */
static void wrong_compatible_warns_or_is_refused(struct kunit *test)
{
	const struct datasheet *real = sim_plug_param(test), *named;

	sim_add_ddc();
	sim.eeprom.needs_vcc = false;
	RAIL->adjustable_up_to_mv = 5500;

	for (named = datasheets; named < datasheets + DATASHEETS; named++) {
		bool safe = named->typical_mv == real->typical_mv;

		sim_log_restart();
		KUNIT_EXPECT_EQ(test, sim_probe(named->compatible), safe ? 0 : -EINVAL);
		KUNIT_EXPECT_EQ(test, LOGGED(WARNING, named->name, real->name), named != real);
		KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "refused", "3300 mV", "5000 mV"), !safe);
		KUNIT_EXPECT_EQ(test, RAIL->mv, real->typical_mv);
		if (safe)
			sim_expect_timing(&named->timing);
	}
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void unlisted_panel_does_not_get_5_v(struct kunit *test)
{
	sim_set_product_code(0x1514);
	sim_add_ddc();
	RAIL->adjustable_up_to_mv = 5500;

	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), -EINVAL);
	EXPECT_LOGGED_ONCE(WARNING, "N201J4-L01", "CMO 0x1514");
	EXPECT_LOGGED_ONCE(ERROR, "refused: 5000 mV", GENERIC, VCC_MICROVOLT);
	KUNIT_EXPECT_EQ(test, RAIL->mv, 3300);
}

/* The EDID has the N201J4-L01's product code, but the resolution is 1280x800. */
static void reused_code_does_not_get_5_v(struct kunit *test)
{
	sim_set_product_code(0x2000);
	sim_add_ddc();
	RAIL->adjustable_up_to_mv = 5500;

	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, "refused", "product code but not its resolution");

	/* This only repeats the named model's voltage, and does not vouch for another panel. */
	sim_set_u32(PANEL->node, VCC_MICROVOLT, 5000000);
	KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), -EINVAL);
	KUNIT_EXPECT_EQ(test, RAIL->mv, 3300);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void late_news_of_a_reused_code_cuts_vcc(struct kunit *test)
{
	sim_set_product_code(0x2000);
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	RAIL->mv = 5000;
	KUNIT_ASSERT_EQ(test, sim_probe("cmo,n201j4-l01"), 0);

	sim_on(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	sim_expect_text(sim_status(), "power: refused");
	sim_expect_broken(PANEL, BROKE_VOLTAGE);
}

/* The N154I1-L07 needs 400 ms for t4, and the N141I1-L03 that is connected needs 500. */
static void wrong_compatible_does_not_shorten_a_delay(struct kunit *test)
{
	sim_add_ddc();
	KUNIT_ASSERT_EQ(test, sim_probe("cmo,n154i1-l07"), 0);
	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);

	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
}

static void late_news_of_the_wrong_voltage_cuts_vcc(struct kunit *test)
{
	sim_add_ddc();
	sim.eeprom.needs_vcc = true;
	RAIL->mv = 5000;
	KUNIT_ASSERT_EQ(test, sim_probe("cmo,n201j4-l01"), 0);

	sim_on(PANEL);
	KUNIT_EXPECT_FALSE(test, SCOPE->level[VCC]);
	KUNIT_EXPECT_LT(test, sim_us_since(SCOPE->changed_at[SIGNAL]), 20000);
	sim_expect_broken(PANEL, BROKE_VOLTAGE);

	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 1);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[LAMP], 0);
	sim_expect_text(sim_status(), "power: refused");
}

static struct kunit_case named_cases[] = {
	MODEL_CASE(read_once_with_vcc_off),
	KUNIT_CASE(absent_eeprom_is_one_line),
	KUNIT_CASE(blank_eeprom_is_one_line),
	KUNIT_CASE(corrupt_eeprom_is_one_line),
	KUNIT_CASE(failed_edid_supply_is_one_line),
	KUNIT_CASE(disabled_bus_does_not_defer),
	KUNIT_CASE(edid_supply_of_5_v_is_refused),
	MODEL_CASE(read_during_the_first_t5),
	KUNIT_CASE(late_edid_does_not_displace_an_override),
	KUNIT_CASE(slow_bus_does_not_stretch_t5),
	KUNIT_CASE(second_code_brings_its_own_porches),
	MODEL_CASE(wrong_compatible_warns_or_is_refused),
	KUNIT_CASE(unlisted_panel_does_not_get_5_v),
	KUNIT_CASE(reused_code_does_not_get_5_v),
	KUNIT_CASE(late_news_of_a_reused_code_cuts_vcc),
	KUNIT_CASE(wrong_compatible_does_not_shorten_a_delay),
	KUNIT_CASE(late_news_of_the_wrong_voltage_cuts_vcc),
	{ }
};

SIM_SUITE(named);
