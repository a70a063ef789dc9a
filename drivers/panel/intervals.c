// SPDX-License-Identifier: GPL-2.0-only
/* Times the power sequence, for its waits and for the status file. */

#include <linux/delay.h>
#include <linux/device.h>

#include "intervals.h"

#define WAIT_SLACK_US	100

/* Not msleep(), which is up to 5 % late at HZ=100. */
void cmo_sleep_until(ktime_t since, unsigned int ms)
{
	s64 left_ns = ktime_sub(ktime_add_ms(since, ms), ktime_get_boottime());

	if (left_ns > 0) {
		unsigned long us = DIV_ROUND_UP((u32)left_ns, (u32)NSEC_PER_USEC);

		usleep_range(us, us + WAIT_SLACK_US);
	}
}

/* Records the interval that ends now, and starts timing @next. */
void cmo_interval_begin(struct cmo_intervals *times, enum cmo_interval next)
{
	enum cmo_interval ended = times->open;
	unsigned int max_ms = times->model->t2_t3_max_ms;
	ktime_t now = ktime_get_boottime();
	s64 us = ktime_us_delta(now, times->open_since);

	times->open = next;
	times->open_since = now;

	/* If the lamp is to light again, Vcc stayed up and the pause was no t3. */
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
