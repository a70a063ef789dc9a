// SPDX-License-Identifier: GPL-2.0-only
/* cmo,lvds-panel: the EDID decides. */

#include "sim/fixture.h"

MODEL_PARAMS();

static int probe_generic(void)
{
	sim_add_ddc();
	sim_log_restart();

	return sim_probe(GENERIC);
}

static void expect_refused(const char *reason)
{
	KUNIT_EXPECT_EQ(sim.test, probe_generic(), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, "refused", reason);
}

static void known_code_gets_its_model(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	RAIL->adjustable_up_to_mv = 5500;
	RAIL->mv = 1800;
	sim_set_u32(PANEL->node, "cmo,pixel-clock-hz", sheet->clock_hz.max);
	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	KUNIT_EXPECT_EQ(test, RAIL->enables, sheet->eeprom_on_vcc);
	KUNIT_EXPECT_LE(test, SCOPE->peak_mv, 3600);

	KUNIT_EXPECT_EQ(test, sim_mode()->clock, sheet->clock_hz.max / 1000);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0], sheet->bus_format);
	sim_expect_text(sim_status(), sheet->name);
	sim_expect_text(sim_status(), ", from EDID\nedid: CMO");

	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, sheet->typical_mv);
	EXPECT_WAIT(SCOPE->t4_us, sheet->t4_ms + FALL_MS);
	EXPECT_NO_COMPLAINT();
}

static void similar_name_is_no_match(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N154I1_L07]);
	memcpy(EEPROM->detailed_timings[2].data.other_data.data.str.str, "N154I1-L09\n", 11);
	sim_set_product_code(UNLISTED_CODE);
	RAIL->adjustable_up_to_mv = 5500;
	RAIL->mv = 5000;
	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	EXPECT_LOGGED_ONCE("CMO 0x1509 \"N154I1-L09\" is not in the table");

	sim_expect_timing(&SCOPE->sheet->timing);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0], JEIDA_18);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bpc, 6);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.width_mm, 331);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.height_mm, 207);

	sim_on(PANEL);
	sim_off(PANEL);
	sim_on(PANEL);
	KUNIT_EXPECT_EQ(test, SCOPE->peak_mv, 3300);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	sim_expect_text(sim_status(), "at most 45");
}

static void code_of_another_maker_is_no_match(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N201J4_L01]);
	sim.eeprom.needs_vcc = false;
	RAIL->mv = 3300;
	EEPROM->mfg_id[0] = 0x06;
	edid_mend_checksum(sim.eeprom.bytes);

	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	EXPECT_LOGGED_ONCE("AUO 0x2000", "not in the table");
}

static void code_zero_is_no_match(struct kunit *test)
{
	sim_set_product_code(0);
	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	EXPECT_LOGGED_ONCE("not in the table");
}

static void reused_code_does_not_earn_5_v(struct kunit *test)
{
	struct detailed_pixel_timing *pt = &EEPROM->detailed_timings[0].data.pixel_data;

	RAIL->adjustable_up_to_mv = 5500;
	datasheet_edid(&datasheets[N201J4_L01], sim.eeprom.bytes);
	pt->hactive_lo = 0;
	sim_set_product_code(0x2000);
	expect_refused("a 5 V model's product code but not its resolution");

	datasheet_edid(&datasheets[N201J4_L01], sim.eeprom.bytes);
	pt->vactive_lo = 0x38;
	sim_set_product_code(0x2000);
	expect_refused("a 5 V model's product code but not its resolution");
	KUNIT_EXPECT_EQ(test, RAIL->mv, 3300);
}

static void unlisted_panel_takes_any_mapping(struct kunit *test)
{
	sim_set_product_code(UNLISTED_CODE);
	sim_set_string(PANEL->node, "data-mapping", "vesa-24");
	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	sim_mode();
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bus_formats[0], VESA_24);
	KUNIT_EXPECT_EQ(test, sim.connector->display_info.bpc, 8);

	sim_set_string(PANEL->node, "data-mapping", "vesa-18");
	KUNIT_ASSERT_EQ(test, probe_generic(), 0);
	EXPECT_LOGGED_ONCE(ERROR, "\"vesa-18\"", "jeida-18, jeida-24 or vesa-24");
}

static void unlisted_panel_on_5_v_is_refused(struct kunit *test)
{
	sim_set_product_code(UNLISTED_CODE);
	RAIL->mv = 5000;
	KUNIT_EXPECT_EQ(test, probe_generic(), -ERANGE);
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void other_interfaces_are_refused(struct kunit *test)
{
	EEPROM->input = 0x0e;
	edid_mend_checksum(sim.eeprom.bytes);
	expect_refused("analog");

	EEPROM->input = 0x95;
	edid_mend_checksum(sim.eeprom.bytes);
	KUNIT_EXPECT_EQ(test, probe_generic(), 0);

	EEPROM->revision = 4;
	edid_mend_checksum(sim.eeprom.bytes);
	expect_refused("DisplayPort");

	EEPROM->input = 0x90;
	edid_mend_checksum(sim.eeprom.bytes);
	KUNIT_EXPECT_EQ(test, probe_generic(), 0);
}

static void no_edid_is_refused(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, sim_probe(GENERIC), -EINVAL);
	EXPECT_LOGGED_ONCE(ERROR, "refused", "no ddc-i2c-bus", "add a panel-timing", "wire DDC");

	EEPROM->checksum++;
	expect_refused("bad checksum");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);

	sim.eeprom.absent = true;
	expect_refused("does not answer");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 2 + 2);
	KUNIT_EXPECT_FALSE(test, RAIL->on);
}

static void silent_eeprom_gets_one_short_pulse(struct kunit *test)
{
	ktime_t start = ktime_get_boottime();

	sim.eeprom.needs_vcc = true;
	sim_add_ddc();
	sim_create(PANEL, GENERIC);

	/* As at boot, where the caller must not wait. */
	KUNIT_EXPECT_EQ(test, driver_attach(sim_driver()), 0);
	KUNIT_EXPECT_LT(test, sim_us_since(start), 50000);
	wait_for_device_probe();

	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 2);
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, 45000);
	KUNIT_EXPECT_GE(test, ktime_us_delta(SCOPE->changed_at[VCC], start) - SCOPE->t3_us, 500000);

	PANEL->panel = of_drm_find_panel(PANEL->pdev->dev.of_node);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, PANEL->panel);
	sim_on(PANEL);
	EXPECT_WAIT(SCOPE->t4_us, 500 + FALL_MS);
	EXPECT_NO_COMPLAINT();
}

static void slow_bus_does_not_stretch_the_pulse(struct kunit *test)
{
	sim.eeprom.needs_vcc = true;
	sim.eeprom.us_per_byte = 10000;
	expect_refused("too slow");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 2);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC], 4);
	KUNIT_EXPECT_LT(test, SCOPE->t3_us, 45000);
}

static void no_pulse_unless_the_rail_is_known_to_be_safe(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N201J4_L01]);
	expect_refused("not known to suit the panel");
	KUNIT_EXPECT_EQ(test, RAIL->enables, 0);
}

static void no_pulse_on_an_unreadable_rail(struct kunit *test)
{
	RAIL->unreadable = true;
	no_pulse_unless_the_rail_is_known_to_be_safe(test);
}

static void failed_pulse_is_named(struct kunit *test)
{
	sim.eeprom.needs_vcc = true;
	RAIL->fail_enable = 1;
	KUNIT_EXPECT_EQ(test, probe_generic(), -EIO);
	EXPECT_LOGGED_ONCE(ERROR, "power-supply: cannot turn on");
}

static void lit_panel_is_read_as_it_is(struct kunit *test)
{
	sim_plug(PANEL, &datasheets[N201J4_L01]);
	sim_light_by_bootloader();
	KUNIT_EXPECT_EQ(test, probe_generic(), 0);
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
}

static void lit_panel_with_no_eeprom_is_left_lit(struct kunit *test)
{
	sim.eeprom.absent = true;
	sim_light_by_bootloader();
	expect_refused("does not answer");
	KUNIT_EXPECT_EQ(test, SCOPE->edges[VCC] + SCOPE->edges[LAMP], 0);
}

static struct kunit_case generic_cases[] = {
	MODEL_CASE(known_code_gets_its_model),
	KUNIT_CASE(similar_name_is_no_match),
	KUNIT_CASE(code_of_another_maker_is_no_match),
	KUNIT_CASE(code_zero_is_no_match),
	KUNIT_CASE(reused_code_does_not_earn_5_v),
	KUNIT_CASE(unlisted_panel_takes_any_mapping),
	KUNIT_CASE(unlisted_panel_on_5_v_is_refused),
	KUNIT_CASE(other_interfaces_are_refused),
	KUNIT_CASE(no_edid_is_refused),
	KUNIT_CASE(silent_eeprom_gets_one_short_pulse),
	KUNIT_CASE(slow_bus_does_not_stretch_the_pulse),
	KUNIT_CASE(no_pulse_unless_the_rail_is_known_to_be_safe),
	KUNIT_CASE(no_pulse_on_an_unreadable_rail),
	KUNIT_CASE(failed_pulse_is_named),
	KUNIT_CASE(lit_panel_is_read_as_it_is),
	KUNIT_CASE(lit_panel_with_no_eeprom_is_left_lit),
	{ }
};

SIM_SUITE(generic);
