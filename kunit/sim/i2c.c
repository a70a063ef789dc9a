// SPDX-License-Identifier: GPL-2.0-only
/* The panel's EEPROM, the inverter's chip and the bridge, each on a bus of its own. */

#include <linux/of.h>

#include "i2c.h"
#include "tree.h"

#define INVERTER_ADDRESS	0x2c
#define BRIDGE_PLL_STATUS	0x0a

static bool eeprom_answers(const struct i2c_msg *message)
{
	const struct sim_eeprom *eeprom = &sim.eeprom;
	const struct sim_rail *rail = &sim.rail[EDID_RAIL];
	/* As slow a rail as t1 allows. */
	bool rail_up = rail->on && sim_us_since(rail->switched_at) >= DATASHEET_T1_MS * 1000;
	bool vcc_up = SCOPE->level[VCC] &&
		      sim_us_since(SCOPE->changed_at[VCC]) >= eeprom->wake_ms * 1000;

	return message->addr == DDC_ADDR && !eeprom->absent &&
	       (!eeprom->needs_vcc || vcc_up) &&
	       (!eeprom->needs_edid_rail || rail_up) &&
	       !(eeprom->base_block_only && message->flags & I2C_M_RD &&
		 eeprom->offset >= EDID_LENGTH);
}

static void take_bus_time(const struct i2c_msg *message)
{
	unsigned int us = (1 + message->len) * sim.eeprom.us_per_byte;

	if (us)
		usleep_range(us, us + 1);
}

static int time_out(void)
{
	sim_sleep(SIM_I2C_TIMEOUT_MS);

	return -ETIMEDOUT;
}

/* A low SDA looks like an ACK for every byte, and like zeros for all data. */
static int transfer_with_sda_low(struct i2c_msg *messages, int count)
{
	struct i2c_msg *message;

	if (sim.eeprom.without_vcc == SDA_LOW_TIMES_OUT)
		return time_out();

	for (message = messages; message < messages + count; message++) {
		take_bus_time(message);
		if (message->flags & I2C_M_RD)
			memset(message->buf, 0, message->len);
	}

	return count;
}

static int eeprom_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct sim_eeprom *eeprom = &sim.eeprom;
	struct i2c_msg *message;
	unsigned int i;

	if (eeprom->without_vcc != SDA_FREE && !SCOPE->level[VCC])
		return transfer_with_sda_low(messages, count);
	if (!eeprom_answers(messages) || sim_fault(&eeprom->fail))
		return -ENXIO;
	if (sim_fault(&eeprom->stall))
		return time_out();

	for (message = messages; message < messages + count; message++) {
		if (!eeprom_answers(message))
			return -ENXIO;

		take_bus_time(message);

		if (message->flags & I2C_M_RD) {
			for (i = 0; i < message->len; i++)
				message->buf[i] = eeprom->bytes[eeprom->offset++];
			eeprom->bytes_read += message->len;
			/* Only the last transfer of a block, so that each fault spoils one read. */
			if (eeprom->offset % EDID_LENGTH == 0 && sim_fault(&eeprom->flip))
				message->buf[0] ^= BIT(2);
		} else if (message->len) {
			eeprom->offset = message->buf[0];
			eeprom->bytes_written += message->len - 1;
		}
	}

	return count;
}

void sim_inverter_reset(void)
{
	memset(sim.inverter.regs, 0, sizeof(sim.inverter.regs));
	sim.inverter.regs[0] = 0xff;
}

/* As Maxim's datasheet has it, with the PWM pin tied low. */
static void inverter_write(u8 reg, u8 value)
{
	struct sim_inverter *inverter = &sim.inverter;
	u8 *regs = inverter->regs;
	bool lit;

	inverter->writes++;
	regs[reg] = value;

	if (!(regs[1] & BIT(0)))
		regs[2] = 0;
	lit = regs[1] & BIT(0) && !(regs[2] & BIT(0));
	regs[2] = (regs[2] & ~BIT(3)) | (lit ? BIT(3) : 0);

	if (lit && (regs[1] & 0x0e) == BIT(2))
		inverter->brightest = max(inverter->brightest, regs[0]);
	if (inverter->fitted)
		wires_set(SCOPE, LAMP, lit);
}

static int inverter_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct sim_inverter *inverter = &sim.inverter;

	inverter->transfers++;
	if (messages->addr != INVERTER_ADDRESS || inverter->absent)
		return -ENXIO;
	if (sim_fault(&inverter->fail) || (count == 1 && sim_fault(&inverter->fail_write)))
		return -EIO;

	if (count == 2)
		messages[1].buf[0] = inverter->regs[messages[0].buf[0]];
	else
		inverter_write(messages->buf[0], messages->buf[1]);

	return count;
}

static int bridge_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	u8 *regs = sim.bridge.regs, reg = messages->buf[0];
	unsigned int us = (1 + messages->len) * SIM_US_PER_BYTE;

	if (!sim.gpio.level[BRIDGE_LINE] || sim.bridge.absent)
		return -ENXIO;

	if (count == 2) {
		us += 2 * SIM_US_PER_BYTE;
		/* The PLL locks at once. */
		messages[1].buf[0] = regs[reg] | (reg == BRIDGE_PLL_STATUS && BRIDGE_PLL_ON) << 7;
	} else {
		memcpy(regs + reg, messages->buf + 1, messages->len - 1);
	}
	usleep_range(us, us + 1);

	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static void start_bus(struct i2c_adapter *adapter, const char *node,
		      const struct i2c_algorithm *algorithm)
{
	adapter->algo = algorithm;
	adapter->dev.parent = sim.board;
	adapter->dev.of_node = sim_node(node);
	strscpy(adapter->name, node + 1, sizeof(adapter->name));
	KUNIT_ASSERT_EQ(sim.test, i2c_add_adapter(adapter), 0);
}

void sim_i2c_start(void)
{
	static const struct i2c_algorithm eeprom = {
		.master_xfer = eeprom_transfer,
		.functionality = functionality,
	};

	if (sim.eeprom.bus_missing || sim.eeprom.adapter.algo)
		return;

	start_bus(&sim.eeprom.adapter, "/ddc", &eeprom);
	sim.eeprom.references = kref_read(&sim.eeprom.adapter.dev.kobj.kref);
}

static struct i2c_client *client_of(const char *node)
{
	struct i2c_client *client = of_find_i2c_device_by_node(sim_node(node));

	KUNIT_ASSERT_NOT_NULL(sim.test, client);
	put_device(&client->dev);

	return client;
}

struct i2c_client *sim_bridge_start(const char *node)
{
	static const struct i2c_algorithm algorithm = {
		.master_xfer = bridge_transfer,
		.functionality = functionality,
	};

	start_bus(&sim.bridge.adapter, "/bridge-bus", &algorithm);

	return client_of(node);
}

void sim_inverter_start(void)
{
	static const struct i2c_algorithm algorithm = {
		.master_xfer = inverter_transfer,
		.functionality = functionality,
	};
	struct sim_inverter *inverter = &sim.inverter;

	if (!inverter->client) {
		start_bus(&inverter->adapter, "/smbus", &algorithm);
		inverter->client = client_of(INVERTER_NODE);
	}
}

void sim_i2c_stop(void)
{
	if (sim.bridge.adapter.algo)
		i2c_del_adapter(&sim.bridge.adapter);
	if (sim.inverter.adapter.algo)
		i2c_del_adapter(&sim.inverter.adapter);
	if (sim.eeprom.adapter.algo)
		i2c_del_adapter(&sim.eeprom.adapter);
}
