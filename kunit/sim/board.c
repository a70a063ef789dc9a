// SPDX-License-Identifier: GPL-2.0-only
/* Brings the board's parts up and down. */

#include <linux/of.h>
#include <linux/of_platform.h>

#include "board.h"
#include "i2c.h"
#include "supplies.h"
#include "tree.h"

/*
 * A regulator takes its supply only from a device that is bound. With no owner:
 * Linux 6.1 runs the suites before this module is set up.
 */
static struct platform_driver board_driver = {
	.driver = { .name = "sim-board", .bus = &platform_bus_type },
};

static void power_up_board(void)
{
	struct platform_device *pdev;
	unsigned int i;

	pdev = platform_device_register_simple("sim-board", PLATFORM_DEVID_NONE, NULL, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(sim.test, pdev);
	sim.board = &pdev->dev;
	KUNIT_ASSERT_EQ(sim.test, driver_register(&board_driver.driver), 0);
	KUNIT_ASSERT_EQ(sim.test, device_driver_attach(&board_driver.driver, sim.board), 0);
	/* Where the regulator core looks for a rail's own supply. */
	sim.board->of_node = of_node_get(sim_node("/"));

	for (i = 0; i < SIM_RAILS; i++)
		sim.rail[i].on |= sim.rail[i].always_on;

	/* What is up at boot has no edge. */
	for (i = 0; i < ARRAY_SIZE(sim.slot); i++) {
		sim.slot[i].wires.level[VCC] = sim_vcc_reaches(&sim.slot[i]);
		sim.slot[i].wires.vcc_mv = sim.slot[i].rail->mv;
	}
}

/* Registers whatever is neither missing nor registered yet. */
void sim_board_start(void)
{
	if (!sim.board)
		power_up_board();

	sim_supplies_start();
	sim_i2c_start();
}

void sim_board_stop(void)
{
	sim_i2c_stop();
	sim_supplies_stop();

	if (sim.board) {
		platform_device_unregister(to_platform_device(sim.board));
		driver_unregister(&board_driver.driver);
	}
}

/*
 * Puts two of the kernel's fixed regulators, which have no switch, between the
 * rail and the panel. It starts the board, so call it last.
 */
void sim_add_fixed_regulators(void)
{
	static const char * const nodes[] = { "/fixed0", "/fixed1" };
	struct device_driver *driver = driver_find("reg-fixed-voltage", &platform_bus_type);
	unsigned int i;

	sim_board_start();
	for (i = 0; i < ARRAY_SIZE(nodes); i++) {
		sim_set_string(nodes[i], "compatible", "regulator-fixed");
		sim.fixed[i] = of_platform_device_create(sim_node(nodes[i]), nodes[i] + 1, NULL);
		KUNIT_ASSERT_NOT_NULL(sim.test, sim.fixed[i]);
		KUNIT_ASSERT_EQ(sim.test, device_driver_attach(driver, &sim.fixed[i]->dev), 0);
	}
	sim_set_link(PANEL->node, "power-supply", "/fixed1");
}

void sim_remove_fixed_regulators(void)
{
	unsigned int i = ARRAY_SIZE(sim.fixed);

	while (i--)
		if (sim.fixed[i])
			of_platform_device_destroy(&sim.fixed[i]->dev, NULL);
}

/* Returns what the inverter's probe does. */
int sim_inverter_bind(void)
{
	sim_board_start();
	sim_inverter_start();

	return device_driver_attach(driver_find("max8759-backlight", &i2c_bus_type),
				    &sim.inverter.client->dev);
}

/* The inverter's where one is bound, or else the plain lamp. */
struct backlight_device *sim_backlight(void)
{
	struct backlight_device *inverter = of_find_backlight_by_node(sim_node(INVERTER_NODE));

	if (!inverter)
		return PANEL->lamp;

	put_device(&inverter->dev);

	return inverter;
}
