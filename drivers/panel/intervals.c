// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measures the intervals of the power sequence. The sequence uses them to wait
 * no longer than it has to, and the status file in debugfs shows them.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "intervals.h"

#define CMO_SLEEP_SLACK_US	100

s64 cmo_us_since(ktime_t since)
{
	return div_s64(ktime_sub(ktime_get_boottime(), since), NSEC_PER_USEC);
}

/* Sleep until @deadline, which is in boot time. */
void cmo_sleep_until(ktime_t deadline)
{
	s64 left_ns = ktime_sub(deadline, ktime_get_boottime());
	unsigned long left_us;

	if (left_ns <= 0)
		return;

	/* msleep() counts in jiffies, so at HZ=100 it would turn 200 ms into 210 ms. */
	left_us = DIV_ROUND_UP_ULL(left_ns, NSEC_PER_USEC);
	usleep_range(left_us, left_us + CMO_SLEEP_SLACK_US);
}

static unsigned int cmo_whole_ms(s64 us)
{
	return DIV_ROUND_UP_ULL(us, USEC_PER_MSEC);
}

static void cmo_warn_of_long_t2(struct cmo_intervals *times, s64 us)
{
	unsigned int delay_ms = times->model->min_ms[CMO_T2];
	unsigned int limit_ms = times->model->max_ms[CMO_T2];

	if (times->warned_t2)
		return;
	times->warned_t2 = true;

	/* The regulator starts during the signal delay, so only a longer start-up costs time. */
	if (times->startup_us > max_t(u32, delay_ms, CMO_T1_MS) * USEC_PER_MSEC)
		dev_warn(times->dev,
			 "t2 (Vcc on to signal start) took %u ms, but the limit is %u ms: power-supply needed %u ms to start; check its startup-delay-us\n",
			 cmo_whole_ms(us), limit_ms, cmo_whole_ms(times->startup_us));
	else if (delay_ms > CMO_T1_MS)
		dev_warn(times->dev,
			 "t2 (Vcc on to signal start) took %u ms, but the limit is %u ms: cmo,signal-on-delay-ms is %u ms of that, and the display controller or bridge took the rest\n",
			 cmo_whole_ms(us), limit_ms, delay_ms);
	else
		dev_warn(times->dev,
			 "t2 (Vcc on to signal start) took %u ms, but the limit is %u ms: the display controller or bridge is slow\n",
			 cmo_whole_ms(us), limit_ms);
}

static void cmo_warn_of_long_t3(struct cmo_intervals *times, s64 us)
{
	if (times->warned_t3)
		return;
	times->warned_t3 = true;

	dev_warn(times->dev,
		 "t3 (signal end to Vcc off) took %u ms, but the limit is %u ms: the display controller or bridge is slow\n",
		 cmo_whole_ms(us), times->model->max_ms[CMO_T3]);
}

/* Record the interval that ends now, and start measuring @next. */
void cmo_interval_begin(struct cmo_intervals *times, enum cmo_interval next)
{
	enum cmo_interval ended = times->running;
	s64 us = cmo_us_since(times->running_since);

	times->running = next;
	times->running_since = ktime_get_boottime();

	if (ended == CMO_NO_INTERVAL)
		return;

	/*
	 * t3 would have ended with Vcc going off. If the panel is enabled again
	 * instead, Vcc stayed on, and the pause must not be recorded as t3.
	 */
	if (ended == CMO_T3 && next == CMO_T5)
		return;

	times->seen_us[ended] = us;
	if (us <= times->model->max_ms[ended] * USEC_PER_MSEC)
		return;

	if (ended == CMO_T2)
		cmo_warn_of_long_t2(times, us);
	if (ended == CMO_T3)
		cmo_warn_of_long_t3(times, us);
}

/* Start measuring t2, which has been running since the switch closed at @vcc_on_since. */
void cmo_interval_begin_t2(struct cmo_intervals *times, ktime_t vcc_on_since)
{
	times->running = CMO_T2;
	times->running_since = vcc_on_since;
	times->startup_us = cmo_us_since(vcc_on_since);
}

void cmo_intervals_init(struct cmo_intervals *times, struct device *dev,
			const struct cmo_model *model)
{
	unsigned int i;

	times->dev = dev;
	times->model = model;
	times->running = CMO_NO_INTERVAL;
	for (i = 0; i < CMO_NUM_INTERVALS; i++)
		times->seen_us[i] = CMO_NOT_SEEN;
}
