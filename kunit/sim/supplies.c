// SPDX-License-Identifier: GPL-2.0-only
/* Rails, GPIOs and lamps, registered with the real cores and joined to the wires. */

#include <linux/of.h>
#include <linux/regulator/of_regulator.h>

#include "supplies.h"
#include "tree.h"

static const char * const rail_nodes[SIM_RAILS] = {
	"/rail0", "/rail1", "/edid-rail", "/inverter-rail",
};

static const char * const lamp_nodes[] = { "/lamp0", "/lamp1" };

static bool gpio_switch_is_closed(void)
{
	return !sim.gpio.is_input[ENABLE_LINE] &&
	       sim.gpio.level[ENABLE_LINE] != sim.gpio.enable_active_low;
}

bool sim_vcc_reaches(const struct sim_slot *slot)
{
	return slot->rail->on && (!slot->switched_by_gpio || gpio_switch_is_closed());
}

void sim_update_wires(void)
{
	struct sim_slot *slot;

	for (slot = sim.slot; slot < sim.slot + ARRAY_SIZE(sim.slot); slot++) {
		if (slot->wires.vcc_mv != slot->rail->mv)
			wires_set_voltage(&slot->wires, slot->rail->mv);
		wires_set(&slot->wires, VCC, sim_vcc_reaches(slot));
	}
	wires_set(SCOPE, BIST, sim.gpio.level[BIST_LINE] != sim.gpio.bist_active_low);

	if (sim.bridge.adapter.algo)
		wires_set(SCOPE, SIGNAL,
			  sim.gpio.level[BRIDGE_LINE] && BRIDGE_PLL_ON && sim.bridge.video);
}

static int rail_switch(struct sim_rail *rail, bool on, int *fail)
{
	if (sim_fault(fail))
		return -EIO;

	rail->on = on;
	rail->switched_at = ktime_get_boottime();
	rail->enables += on;
	sim_update_wires();

	return 0;
}

static int rail_enable(struct regulator_dev *rdev)
{
	struct sim_rail *rail = rdev_get_drvdata(rdev);

	return rail_switch(rail, true, &rail->fail_enable);
}

static int rail_disable(struct regulator_dev *rdev)
{
	struct sim_rail *rail = rdev_get_drvdata(rdev);

	return rail_switch(rail, false, &rail->fail_disable);
}

static int rail_is_enabled(struct regulator_dev *rdev)
{
	struct sim_rail *rail = rdev_get_drvdata(rdev);

	sim_sleep(rail->read_state_ms);

	return rail->on;
}

static int rail_get_voltage(struct regulator_dev *rdev)
{
	struct sim_rail *rail = rdev_get_drvdata(rdev);

	return sim_fault(&rail->fail_read) ? rail->read_error ?: -EIO : rail->mv * 1000;
}

static int rail_set_voltage(struct regulator_dev *rdev, int min_uv, int max_uv,
			    unsigned int *selector)
{
	struct sim_rail *rail = rdev_get_drvdata(rdev);

	if (sim_fault(&rail->fail_set))
		return -EIO;

	rail->mv = min_uv / 1000;
	sim_update_wires();

	return 0;
}

static const struct regulator_ops unreadable_ops = {
	.enable = rail_enable,
	.disable = rail_disable,
	.is_enabled = rail_is_enabled,
};

static const struct regulator_ops fixed_ops = {
	.enable = rail_enable,
	.disable = rail_disable,
	.is_enabled = rail_is_enabled,
	.get_voltage = rail_get_voltage,
};

static const struct regulator_ops adjustable_ops = {
	.enable = rail_enable,
	.disable = rail_disable,
	.is_enabled = rail_is_enabled,
	.get_voltage = rail_get_voltage,
	.set_voltage = rail_set_voltage,
};

static void start_rail(struct sim_rail *rail, const char *node)
{
	struct regulator_config config = {
		.dev = sim.board,
		.driver_data = rail,
		.of_node = sim_node(node),
	};
	struct regulator_dev *rdev;

	rail->desc.name = node + 1;
	rail->desc.supply_name = rail->supply;
	rail->desc.ops = rail->unreadable ? &unreadable_ops : &fixed_ops;
	rail->desc.enable_time = rail->startup_us;
	rail->desc.off_on_delay = rail->off_on_us;

	if (rail->startup_us)
		sim_set_u32(node, "startup-delay-us", rail->startup_us);
	if (rail->off_on_us)
		sim_set_u32(node, "off-on-delay-us", rail->off_on_us);
	if (rail->always_on)
		sim_set(node, "regulator-always-on", "", 0);
	if (rail->adjustable_up_to_mv) {
		rail->desc.ops = &adjustable_ops;
		rail->desc.continuous_voltage_range = true;
		sim_set_u32(node, "regulator-min-microvolt", 1800000);
		sim_set_u32(node, "regulator-max-microvolt", rail->adjustable_up_to_mv * 1000);
	}
	config.init_data = of_get_regulator_init_data(sim.board, config.of_node, &rail->desc);

	rdev = devm_regulator_register(sim.board, &rail->desc, &config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(sim.test, rdev);
	rail->rdev = rdev;
}

static int gpio_request_line(struct gpio_chip *chip, unsigned int line)
{
	sim.gpio.requested++;

	return 0;
}

static void gpio_free_line(struct gpio_chip *chip, unsigned int line)
{
	sim.gpio.requested--;
}

static int gpio_get_line(struct gpio_chip *chip, unsigned int line)
{
	return sim.gpio.level[line];
}

static int gpio_get_line_direction(struct gpio_chip *chip, unsigned int line)
{
	return sim.gpio.is_input[line] ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

static int gpio_drive_line(struct gpio_chip *chip, unsigned int line, int level)
{
	if (sim_fault(&sim.gpio.fail))
		return -EIO;

	sim_sleep(sim.gpio.bus_wait_ms);
	sim.gpio.is_input[line] = false;
	sim.gpio.level[line] = level;
	sim_update_wires();

	return sim_fault(&sim.gpio.lose_ack) ? -EIO : 0;
}

static void __maybe_unused gpio_set_line(struct gpio_chip *chip, unsigned int line, int level)
{
	gpio_drive_line(chip, line, level);
}

static void start_gpio(void)
{
	sim.gpio.chip = (struct gpio_chip){
		.label = "sim",
		.parent = sim.board,
		.fwnode = of_fwnode_handle(sim_node("/gpio")),
		.base = -1,
		.ngpio = SIM_LINES,
		.can_sleep = true,
		.request = gpio_request_line,
		.free = gpio_free_line,
		.get = gpio_get_line,
		.get_direction = sim.gpio.hides_direction ? NULL : gpio_get_line_direction,
		.direction_output = gpio_drive_line,
		.set = SIM_GPIO_SET(gpio_drive_line, gpio_set_line),
	};

	KUNIT_ASSERT_EQ(sim.test, devm_gpiochip_add_data(sim.board, &sim.gpio.chip, NULL), 0);
}

static int lamp_update(struct backlight_device *lamp)
{
	struct sim_slot *slot = bl_get_data(lamp);

	if (sim_fault(&slot->fail_lamp))
		return -EIO;

	wires_set(&slot->wires, LAMP, backlight_get_brightness(lamp));

	return 0;
}

static void start_lamp(struct sim_slot *slot, const char *node)
{
	static const struct backlight_ops ops = { .update_status = lamp_update };
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.max_brightness = 255,
		.brightness = 100,
		.power = slot->wires.level[LAMP] ? BACKLIGHT_POWER_ON : BACKLIGHT_POWER_OFF,
	};
	/* The core finds a backlight by its parent's node. */
	struct device *parent = __root_device_register(node + 1, NULL);
	struct backlight_device *lamp;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(sim.test, parent);
	parent->of_node = sim_node(node);

	lamp = backlight_device_register(node + 1, parent, slot, &ops, &props);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(sim.test, lamp);
	slot->lamp = lamp;
	slot->lamp_references = kref_read(&lamp->dev.kobj.kref);
}

void sim_supplies_start(void)
{
	unsigned int i;

	/* Backwards, as the first rail may be fed by the second. */
	for (i = SIM_RAILS; i--;)
		if (!sim.rail[i].missing && !sim.rail[i].rdev)
			start_rail(&sim.rail[i], rail_nodes[i]);

	if (!sim.gpio.missing && !sim.gpio.chip.ngpio)
		start_gpio();

	for (i = 0; i < ARRAY_SIZE(sim.slot); i++)
		if (!sim.slot[i].lamp_missing && !sim.slot[i].lamp)
			start_lamp(&sim.slot[i], lamp_nodes[i]);
}

void sim_supplies_stop(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sim.slot); i++) {
		struct backlight_device *lamp = sim.slot[i].lamp;
		struct device *parent = lamp ? lamp->dev.parent : NULL;

		if (lamp) {
			backlight_device_unregister(lamp);
			root_device_unregister(parent);
		}
	}
}
