// SPDX-License-Identifier: GPL-2.0-only
/* The fixture: the board's defaults, its options and the checks after each test. */

#include <linux/module.h>
#include <linux/of.h>

#include "fixture.h"

/* Plugs a panel in, on a fixed rail that suits it. */
void sim_plug(struct sim_slot *slot, const struct datasheet *sheet)
{
	slot->wires.sheet = sheet;
	slot->rail->mv = sheet->typical_mv;

	if (slot == PANEL) {
		datasheet_edid(sheet, sim.eeprom.bytes);
		sim.eeprom.needs_vcc = sheet->eeprom_on_vcc;
	}
}

/* The kernel's table of other makers' LVDS panels has delays as long as these. */
const struct figures sim_slow_monitor = {
	.mv = 5000, .signal_on_ms = 60, .t4_ms = 1000, .t5_ms = 450, .t6_ms = 400,
};

/* Plugs in a panel that has these figures, an unlisted product code and the N141I1's timing. */
const struct datasheet *sim_plug_unlisted(const struct figures *figures)
{
	struct datasheet *sheet = kunit_kzalloc(sim.test, sizeof(*sheet), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(sim.test, sheet);
	*sheet = datasheets[N141I1_L03];
	sheet->name = "unlisted panel";
	sheet->compatible = GENERIC;
	sheet->typical_mv = figures->mv;
	sheet->vcc_mv = (struct limits){ figures->mv * 9 / 10, figures->mv * 11 / 10 };
	sheet->t2_t3_ms = 45;
	sheet->t2_min_ms = figures->signal_on_ms;
	sheet->t2_extra_ms = max_t(int, figures->signal_on_ms - DATASHEET_T1_MS, 0);
	sheet->t4_ms = figures->t4_ms;
	sheet->t5_ms = figures->t5_ms;
	sheet->t6_ms = figures->t6_ms;

	sim_plug(PANEL, sheet);
	sim_set_product_code(UNLISTED_CODE);

	return sheet;
}

/* Writes the delays into the panel's node. */
void sim_state_delays(const struct figures *figures)
{
	sim_set_u32(PANEL->node, SIGNAL_ON_DELAY, figures->signal_on_ms);
	sim_set_u32(PANEL->node, VCC_OFF_TIME, figures->t4_ms);
	sim_set_u32(PANEL->node, BACKLIGHT_ON_DELAY, figures->t5_ms);
	sim_set_u32(PANEL->node, BACKLIGHT_OFF_DELAY, figures->t6_ms);
}

/* Writes the voltage and the delays into the panel's node. */
void sim_state_figures(const struct figures *figures)
{
	sim_set_u32(PANEL->node, VCC_MICROVOLT, figures->mv * 1000);
	sim_state_delays(figures);
}

/* Also mends the checksum after any other edit of the EDID. */
void sim_set_product_code(u16 code)
{
	EEPROM->prod_code[0] = code;
	EEPROM->prod_code[1] = code >> 8;
	edid_mend_checksum(sim.eeprom.bytes);
}

void sim_add_ddc(void)
{
	sim_set_link(PANEL->node, "ddc-i2c-bus", "/ddc");
}

void sim_add_enable_gpio(void)
{
	PANEL->switched_by_gpio = true;
	sim_set_gpio(PANEL->node, "enable-gpios", ENABLE_LINE, sim.gpio.enable_active_low);
}

/* As after a reset, the pin is an input, and it reads the level that would mean "on". */
void sim_unconfigure_enable_pin(void)
{
	sim.gpio.is_input[ENABLE_LINE] = true;
	sim.gpio.level[ENABLE_LINE] = !sim.gpio.enable_active_low;
}

/* A P-channel FET on a pin that the bootloader never set up, and that reads low. */
void sim_add_unconfigured_enable_gpio(void)
{
	sim.gpio.enable_active_low = true;
	sim_unconfigure_enable_pin();
	sim_add_enable_gpio();
}

void sim_add_bist_gpio(void)
{
	sim_set_gpio(PANEL->node, "bist-gpios", BIST_LINE, false);
}

/* Makes the second rail the supply of the first. */
void sim_add_upstream_rail(void)
{
	sim.slot[1].rail = &sim.rail[INVERTER_RAIL];
	RAIL->supply = "vin";
	sim_set_link("/rail0", "vin-supply", "/rail1");
}

void sim_add_inverter(void)
{
	sim.inverter.fitted = true;
	sim_set_link(PANEL->node, "backlight", INVERTER_NODE);
}

void sim_power_by_bootloader(void)
{
	RAIL->on = true;
	if (PANEL->switched_by_gpio)
		sim.gpio.level[ENABLE_LINE] = !sim.gpio.enable_active_low;
}

void sim_light_by_bootloader(void)
{
	sim_power_by_bootloader();
	SCOPE->level[SIGNAL] = true;
	SCOPE->level[LAMP] = true;
	SCOPE->signal_seen = true;
}

void sim_expect_wait(const char *what, s64 us, unsigned int minimum_ms)
{
	KUNIT_EXPECT_TRUE_MSG(sim.test, us >= minimum_ms * 1000LL && us <= minimum_ms * 1020LL + 50,
			      "%s is %lld us, expected %u ms", what, us, minimum_ms);
}

/* For a test whose host or board breaks limits on purpose. */
void sim_expect_broken(struct sim_slot *slot, unsigned long limits)
{
	KUNIT_EXPECT_EQ_MSG(sim.test, slot->wires.broken, limits, "BROKE_* bits, with SEED=%u",
			    sim_seed);
	slot->wires.broken = 0;
}

void sim_expect_nothing_held(void)
{
	struct kunit *test = sim.test;
	unsigned int i;

	for (i = 0; i < SIM_RAILS; i++) {
		const struct regulator_dev *rdev = sim.rail[i].rdev;

		if (!rdev)
			continue;
		KUNIT_EXPECT_EQ(test, rdev->open_count, i == RAIL1 && RAIL->supply);
		KUNIT_EXPECT_EQ(test, rdev->use_count, sim.rail[i].always_on);
	}

	for (i = 0; i < ARRAY_SIZE(sim.slot); i++)
		if (sim.slot[i].lamp)
			KUNIT_EXPECT_EQ(test, kref_read(&sim.slot[i].lamp->dev.kobj.kref),
					sim.slot[i].lamp_references);

	KUNIT_EXPECT_EQ(test, sim.gpio.requested, 0);
	KUNIT_EXPECT_EQ(test, kref_read(&sim.eeprom.adapter.dev.kobj.kref), sim.eeprom.references);
}

/*
 * Fails the first allocation of @bind, then the second, and so on until it
 * makes no more. Each is tried @tries times, as the kernel's own allocations
 * shift the count. Returns how often that made it fail.
 */
unsigned int sim_fail_each_allocation(int (*bind)(void), void (*unbind)(void),
				      unsigned int tries)
{
	unsigned int try, failures = 0;
	bool reached = true;
	int ret;

	unbind();
	for (try = 0; reached; try++) {
		current->fail_nth = 1 + try / tries;
		ret = bind();
		reached = !current->fail_nth;
		current->fail_nth = 0;
		failures += !!ret;

		unbind();
		sim_expect_nothing_held();
	}
	KUNIT_EXPECT_EQ(sim.test, ret, 0);

	return failures;
}

/* From a file: Linux 6.1 runs the suites before it reads a module's parameters. */
static void read_seed(struct kunit *test)
{
	char text[16] = "";

	sim_read_file("/seed", text, sizeof(text) - 1);
	KUNIT_ASSERT_EQ(test, kstrtouint(text, 10, &sim_seed), 0);
}

int sim_init(struct kunit *test)
{
	memset(&sim, 0, sizeof(sim));
	sim.test = test;
	read_seed(test);
	sim.slot[0] = (struct sim_slot){ .node = "/panel0", .rail = &sim.rail[RAIL0] };
	sim.slot[1] = (struct sim_slot){ .node = "/panel1", .rail = &sim.rail[RAIL1] };
	sim.rail[EDID_RAIL].mv = 3300;
	sim.rail[INVERTER_RAIL].mv = 5000;

	sim.eeprom.us_per_byte = SIM_US_PER_BYTE;
	memset(sim.eeprom.bytes, 0xff, sizeof(sim.eeprom.bytes));
	sim_inverter_reset();

	sim_plug(&sim.slot[0], &datasheets[N141I1_L03]);
	sim_plug(&sim.slot[1], &datasheets[N141I1_L03]);
	sim_log_restart();

	return 0;
}

void sim_exit(struct kunit *test)
{
	sim_dsi_stop();
	sim_host_stop();
	sim_remove_fixed_regulators();

	sim_expect_broken(&sim.slot[0], 0);
	sim_expect_broken(&sim.slot[1], 0);
	KUNIT_EXPECT_EQ(test, sim.eeprom.bytes_written, 0);
	sim_expect_nothing_held();

	sim_board_stop();
	sim_tree_restore();
	sim_tree_mirror();
}

MODULE_DESCRIPTION("KUnit tests for panel-cmo and max8759-backlight");
MODULE_LICENSE("GPL");
