// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads the panel's EEPROM. It is never written.
 *
 * The DRM core's EDID reader cannot be used. It has no time limit, but Vcc may be
 * on for only 45 ms without a signal. An I2C transfer cannot be interrupted and
 * may stall for a second, so the transfers run in a work item. The caller waits
 * until its deadline, and can then turn Vcc off. That fails only if Vcc's switch is
 * on the stalled bus too, or if it also feeds "edid-supply".
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/string.h>

#include "ddc.h"

/* Each block is tried this often, as in the DRM core. */
#define CMO_DDC_ATTEMPTS	4
#define CMO_DDC_PAUSE_US	1000

/* A timeout usually costs a second, so it is retried only once. */
#define CMO_DDC_MAX_TIMEOUTS	2

static int cmo_ddc_transfer_block(struct cmo_ddc *ddc, unsigned int index)
{
	u8 *bytes = (u8 *)&ddc->blocks[index];
	union i2c_smbus_data data;
	unsigned int done;
	int ret;

	/* These block reads work both on SMBus controllers and on plain I2C controllers. */
	for (done = 0; done < EDID_LENGTH; done += I2C_SMBUS_BLOCK_MAX) {
		if (READ_ONCE(ddc->abandoned))
			return -ECANCELED;

		data.block[0] = I2C_SMBUS_BLOCK_MAX;
		ret = i2c_smbus_xfer(ddc->adapter, DDC_ADDR, 0, I2C_SMBUS_READ,
				     index * EDID_LENGTH + done, I2C_SMBUS_I2C_BLOCK_DATA, &data);
		if (ret < 0)
			return ret;

		memcpy(bytes + done, &data.block[1], I2C_SMBUS_BLOCK_MAX);
	}

	return 0;
}

/* Read one block until it is valid, and publish it. Return whether that succeeded. */
static bool cmo_ddc_read_block(struct cmo_ddc *ddc, unsigned int index)
{
	enum cmo_edid_problem problem;
	unsigned int attempt, timeouts = 0;
	int ret;

	for (attempt = 0; attempt < CMO_DDC_ATTEMPTS; attempt++) {
		if (attempt)
			usleep_range(CMO_DDC_PAUSE_US, CMO_DDC_PAUSE_US + 100);

		ret = cmo_ddc_transfer_block(ddc, index);
		if (ret == -ECANCELED)
			break;

		if (ret)
			problem = CMO_EDID_NO_ANSWER;
		else
			problem = cmo_edid_check_block(&ddc->blocks[index], index);

		if (!problem) {
			/* This pairs with the acquire in cmo_ddc_finish_read(). */
			smp_store_release(&ddc->good_blocks, index + 1);
			return true;
		}

		WRITE_ONCE(ddc->problem, problem);
		if (ret == -ETIMEDOUT && ++timeouts == CMO_DDC_MAX_TIMEOUTS)
			break;
	}

	return false;
}

static void cmo_ddc_read_eeprom(struct cmo_ddc *ddc)
{
	if (cmo_supply_enable(&ddc->supply)) {
		WRITE_ONCE(ddc->problem, CMO_EDID_SUPPLY_FAILED);
		return;
	}

	if (ddc->supply.length || ddc->vcc_is_rising)
		usleep_range(CMO_T1_MS * USEC_PER_MSEC, (CMO_T1_MS + 1) * USEC_PER_MSEC);

	if (cmo_ddc_read_block(ddc, 0) && ddc->blocks[0].extensions)
		cmo_ddc_read_block(ddc, 1);

	cmo_supply_disable(&ddc->supply);
}

static void cmo_ddc_work(struct work_struct *work)
{
	struct cmo_ddc *ddc = container_of(work, struct cmo_ddc, work);

	cmo_ddc_read_eeprom(ddc);

	/* This pairs with the acquire in cmo_ddc_has_finished(). */
	smp_store_release(&ddc->finished, true);
	wake_up(&ddc->wait);
}

static bool cmo_ddc_has_finished(struct cmo_ddc *ddc)
{
	/* This pairs with the release in cmo_ddc_work(). */
	return smp_load_acquire(&ddc->finished);
}

/* Start reading in the background. Set @vcc_is_rising if Vcc is about to be turned on. */
void cmo_ddc_start_read(struct cmo_ddc *ddc, bool vcc_is_rising)
{
	cmo_ddc_wait_until_idle(ddc);

	ddc->vcc_is_rising = vcc_is_rising;
	ddc->finished = false;
	ddc->abandoned = false;
	ddc->good_blocks = 0;
	/* This is the result if not even one attempt ends before the deadline. */
	ddc->problem = CMO_EDID_TOO_SLOW;

	queue_work(system_highpri_wq, &ddc->work);
}

/**
 * cmo_ddc_finish_read - wait for the read, and return what it got
 * @ddc: the connection, on which cmo_ddc_start_read() was called
 * @deadline: the boot time at which to give up, or KTIME_MAX for no limit
 * @blocks: receives the EDID. An extension block that was not read is all zeros.
 *
 * Return: CMO_EDID_OK if the base block is valid, or else the reason why it is not.
 */
enum cmo_edid_problem cmo_ddc_finish_read(struct cmo_ddc *ddc, ktime_t deadline,
					  struct edid blocks[CMO_EDID_BLOCKS])
{
	ktime_t timeout = KTIME_MAX;
	unsigned int good_blocks;

	if (deadline != KTIME_MAX)
		timeout = max_t(ktime_t, ktime_sub(deadline, ktime_get_boottime()), 0);

	wait_event_hrtimeout(ddc->wait, cmo_ddc_has_finished(ddc), timeout);
	WRITE_ONCE(ddc->abandoned, true);

	/* This pairs with the release in cmo_ddc_read_block(). */
	good_blocks = smp_load_acquire(&ddc->good_blocks);
	if (!good_blocks)
		return READ_ONCE(ddc->problem);

	memset(blocks, 0, CMO_EDID_BLOCKS * EDID_LENGTH);
	memcpy(blocks, ddc->blocks, good_blocks * EDID_LENGTH);

	return CMO_EDID_OK;
}

static void cmo_ddc_release(void *data)
{
	struct cmo_ddc *ddc = data;

	WRITE_ONCE(ddc->abandoned, true);
	cancel_work_sync(&ddc->work);
	i2c_put_adapter(ddc->adapter);
}

static int cmo_ddc_get_supply(struct cmo_ddc *ddc, struct device *dev)
{
	struct device_node *supply = of_parse_phandle(dev->of_node, "edid-supply", 0);
	struct device_node *vcc = of_parse_phandle(dev->of_node, "power-supply", 0);
	/* If both properties name one regulator, only the power sequence may turn it on. */
	bool is_separate = supply && supply != vcc;
	int ret, uv;

	of_node_put(supply);
	of_node_put(vcc);
	if (!is_separate)
		return 0;

	ret = cmo_supply_get(&ddc->supply, dev, "edid");
	if (ret)
		return ret;

	uv = cmo_supply_set_voltage(&ddc->supply, &cmo_3v3, "the EEPROM");

	return uv < 0 ? uv : 0;
}

/* Get the bus and the EEPROM's supply. Without a usable bus, ddc->adapter stays NULL. */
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

	ret = cmo_ddc_get_supply(ddc, dev);
	if (ret)
		goto put_node;

	ddc->adapter = of_get_i2c_adapter_by_node(bus);
	if (!ddc->adapter) {
		ret = dev_err_probe(dev, -EPROBE_DEFER, "cannot get ddc-i2c-bus %pOF\n", bus);
		goto put_node;
	}

	INIT_WORK(&ddc->work, cmo_ddc_work);
	init_waitqueue_head(&ddc->wait);
	ret = devm_add_action_or_reset(dev, cmo_ddc_release, ddc);

put_node:
	of_node_put(bus);

	return ret;
}
