/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_DDC_H
#define CMO_DDC_H

#include <linux/wait.h>
#include <linux/workqueue.h>

#include "edid.h"
#include "supply.h"

/**
 * struct cmo_ddc - the I2C connection to the panel's EEPROM
 * @adapter: "ddc-i2c-bus", or NULL
 * @supply: "edid-supply", unless that is the same regulator as Vcc
 * @work: does the read
 * @wait: wakes the caller when @work has finished
 * @vcc_is_rising: @work has to wait for t1 before its first transfer
 * @finished: @work has finished
 * @abandoned: the caller has stopped waiting, so @work starts no more transfers
 * @problem: why the latest attempt failed
 * @good_blocks: how many of @blocks are valid; @work does not change those again
 * @blocks: the base block and the first extension block
 */
struct cmo_ddc {
	struct i2c_adapter *adapter;
	struct cmo_supply supply;
	struct work_struct work;
	wait_queue_head_t wait;
	bool vcc_is_rising;
	bool finished;
	bool abandoned;
	enum cmo_edid_problem problem;
	unsigned int good_blocks;
	struct edid blocks[CMO_EDID_BLOCKS];
};

int cmo_ddc_init(struct cmo_ddc *ddc, struct device *dev);
void cmo_ddc_start_read(struct cmo_ddc *ddc, bool vcc_is_rising);
enum cmo_edid_problem cmo_ddc_finish_read(struct cmo_ddc *ddc, ktime_t deadline,
					  struct edid blocks[CMO_EDID_BLOCKS]);

/* Wait until the last transfer of an abandoned read has ended. */
static inline void cmo_ddc_wait_until_idle(struct cmo_ddc *ddc)
{
	flush_work(&ddc->work);
}

#endif /* CMO_DDC_H */
