// SPDX-License-Identifier: GPL-2.0-only
/* Times the power sequence, for its waits and for the status file. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/math64.h>

#include "intervals.h"

#define WAIT_SLACK_US	100

s64 cmo_us_since(ktime_t since)
{
	return div_s64(ktime_sub(ktime_get_boottime(), since), NSEC_PER_USEC);
}

/* Not msleep(), which is up to 5 % late at HZ=100. */
void cmo_sleep_until(ktime_t since, unsigned int ms)
{
	s64 left_us = ms * USEC_PER_MSEC - cmo_us_since(since);

	if (left_us > 0)
		usleep_range(left_us, left_us + WAIT_SLACK_US);
}

/* Records the interval that ends now, and starts timing @next. */
void cmo_interval_begin(struct cmo_intervals *times, enum cmo_interval next)
{
	enum cmo_interval ended = times->open;
	unsigned int max_ms = times->model->t2_t3_max_ms;
	s64 us = cmo_us_since(times->open_since);

	times->open = next;
	times->open_since = ktime_get_boottime();

	/* If the backlight is to light again, Vcc stayed up and the pause was no t3. */
	if (ended == CMO_INTERVALS || (ended == CMO_T3 && next == CMO_T5))
		return;

	times->seen_us[ended] = us;
	if (ended <= CMO_T3 && us > max_ms * USEC_PER_MSEC && !(times->warned_late & BIT(ended))) {
		times->warned_late |= BIT(ended);
		dev_warn(times->dev, "slow host: t%d took %lld us, the limit is %u ms\n",
			 ended + 2, us, max_ms);
	}
}

void cmo_intervals_init(struct cmo_intervals *times, struct device *dev,
			const struct cmo_model *model)
{
	unsigned int i;

	times->dev = dev;
	times->model = model;
	times->open = CMO_INTERVALS;
	for (i = 0; i < CMO_INTERVALS; i++)
		times->seen_us[i] = CMO_NOT_SEEN;
}
