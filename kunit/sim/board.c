// SPDX-License-Identifier: GPL-2.0-only
/* Brings the board's parts up and down. */

#include <linux/of.h>

#include "board.h"
#include "i2c.h"
#include "supplies.h"
#include "tree.h"

static void power_up_board(void)
{
	unsigned int i;

	sim.board = __root_device_register("sim-board", NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(sim.test, sim.board);
	/* Where the regulator core looks for a rail's own supply. */
	sim.board->of_node = sim_node("/");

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

	if (!IS_ERR_OR_NULL(sim.board))
		root_device_unregister(sim.board);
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
