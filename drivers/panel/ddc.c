// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads the panel's EEPROM, and never writes it. The DRM core's reader retries
 * for longer than Vcc may be up without a signal, and does not tell a silent
 * EEPROM from a corrupt one.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/string.h>

#include "ddc.h"

/* SMBus block reads work on plain I2C controllers too. */
static int cmo_read_block(struct cmo_ddc *ddc, unsigned int index)
{
	u8 *bytes = (u8 *)&ddc->blocks[index];
	union i2c_smbus_data data;
	unsigned int done;
	int ret;

	for (done = 0; done < EDID_LENGTH; done += I2C_SMBUS_BLOCK_MAX) {
		data.block[0] = I2C_SMBUS_BLOCK_MAX;
		ret = i2c_smbus_xfer(ddc->adapter, DDC_ADDR, 0, I2C_SMBUS_READ,
				     index * EDID_LENGTH + done, I2C_SMBUS_I2C_BLOCK_DATA, &data);
		if (ret < 0)
			return ret;

		memcpy(bytes + done, &data.block[1], I2C_SMBUS_BLOCK_MAX);
	}

	return 0;
}

static int cmo_read_eeprom(struct cmo_ddc *ddc)
{
	int ret;

	if (ddc->supply.length) {
		if (cmo_supply_enable(&ddc->supply))
			return -ENOLINK;
		usleep_range(CMO_T1_MS * USEC_PER_MSEC, (CMO_T1_MS + 1) * USEC_PER_MSEC);
	}

	ret = cmo_read_block(ddc, 0);
	if (!ret && ddc->blocks[0].extensions && cmo_read_block(ddc, 1))
		memset(&ddc->blocks[1], 0, EDID_LENGTH);

	cmo_supply_disable(&ddc->supply);

	return ret;
}

static void cmo_read_work(struct work_struct *work)
{
	struct cmo_ddc *ddc = container_of(work, struct cmo_ddc, work);

	/* Publishes ddc->blocks to cmo_ddc_read(). */
	smp_store_release(&ddc->result, cmo_read_eeprom(ddc));
	wake_up(&ddc->finished);
}

/*
 * Fills ddc->blocks. Gives -ENOLINK if the supply fails, and -ETIME with the
 * read still running, after which it must not be called again.
 */
int cmo_ddc_read(struct cmo_ddc *ddc, ktime_t timeout)
{
	ddc->result = -EINPROGRESS;
	queue_work(system_highpri_wq, &ddc->work);

	/* Pairs with the release in cmo_read_work(). */
	if (wait_event_hrtimeout(ddc->finished, smp_load_acquire(&ddc->result) != -EINPROGRESS,
				 timeout))
		return -ETIME;

	return ddc->result;
}

static void cmo_release_ddc(void *data)
{
	struct cmo_ddc *ddc = data;

	cancel_work_sync(&ddc->work);
	i2c_put_adapter(ddc->adapter);
}

static int cmo_get_supply(struct cmo_ddc *ddc, struct device *dev)
{
	struct device_node *supply = of_parse_phandle(dev->of_node, "edid-supply", 0);
	struct device_node *vcc = of_parse_phandle(dev->of_node, "power-supply", 0);
	/* With the pins tied, only the power sequence may raise the supply. */
	bool own_supply = supply && supply != vcc;
	int ret;

	of_node_put(supply);
	of_node_put(vcc);
	if (!own_supply)
		return 0;

	ret = cmo_supply_get(&ddc->supply, dev, "edid") ?:
	      cmo_supply_set_voltage(&ddc->supply, &cmo_3v3, "the EEPROM");

	return min(ret, 0);
}

int cmo_ddc_init(struct cmo_ddc *ddc, struct device *dev)
{
	struct device_node *bus = of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);
	int ret = 0;

	if (!bus)
		return 0;

	if (!of_device_is_available(bus)) {
		dev_warn(dev, "ddc-i2c-bus %pOF is disabled: no EDID\n", bus);
		goto put_node;
	}

	ret = cmo_get_supply(ddc, dev);
	if (ret)
		goto put_node;

	ddc->adapter = of_get_i2c_adapter_by_node(bus);
	if (!ddc->adapter) {
		ret = dev_err_probe(dev, -EPROBE_DEFER, "cannot get ddc-i2c-bus %pOF\n", bus);
		goto put_node;
	}

	INIT_WORK(&ddc->work, cmo_read_work);
	init_waitqueue_head(&ddc->finished);
	ret = devm_add_action_or_reset(dev, cmo_release_ddc, ddc);

put_node:
	of_node_put(bus);

	return ret;
}
