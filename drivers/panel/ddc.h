/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_DDC_H
#define CMO_DDC_H

#include <linux/wait.h>
#include <linux/workqueue.h>

#include <drm/drm_edid.h>

#include "supply.h"

/**
 * struct cmo_ddc - the way to the panel's EEPROM
 * @adapter: "ddc-i2c-bus", or NULL
 * @supply: "edid-supply", unless that is the same supply as Vcc
 * @work: the read, apart from its caller so that a slow bus cannot hold up Vcc
 * @finished: woken by @work
 * @result: -EINPROGRESS while @work runs, then 0 or an error
 * @blocks: what @work read
 */
struct cmo_ddc {
	struct i2c_adapter *adapter;
	struct cmo_supply supply;
	struct work_struct work;
	wait_queue_head_t finished;
	int result;
	struct edid blocks[2];
};

int cmo_ddc_init(struct cmo_ddc *ddc, struct device *dev);
int cmo_ddc_read(struct cmo_ddc *ddc, ktime_t timeout);

#endif /* CMO_DDC_H */
