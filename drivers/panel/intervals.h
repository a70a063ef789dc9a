/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_INTERVALS_H
#define CMO_INTERVALS_H

#include <linux/ktime.h>

#include "models.h"

struct device;

/* This is the length of an interval that has not been measured. */
#define CMO_NOT_SEEN	(-1)

/**
 * struct cmo_intervals - how long each interval really took
 * @dev: the panel's device
 * @model: the model, which has the limits
 * @running: the interval that is being measured, or CMO_NO_INTERVAL
 * @running_since: when @running began, in boot time, which keeps counting during suspend
 * @startup_us: how much of the latest t2 was spent waiting for the regulator
 * @seen_us: the latest length of each interval, or CMO_NOT_SEEN
 * @warned_t2: the log already says that t2 is too long
 * @warned_t3: the log already says that t3 is too long
 */
struct cmo_intervals {
	struct device *dev;
	const struct cmo_model *model;
	enum cmo_interval running;
	ktime_t running_since;
	s64 startup_us;
	s64 seen_us[CMO_NUM_INTERVALS];
	bool warned_t2;
	bool warned_t3;
};

s64 cmo_us_since(ktime_t since);
void cmo_sleep_until(ktime_t deadline);

void cmo_intervals_init(struct cmo_intervals *times, struct device *dev,
			const struct cmo_model *model);
void cmo_interval_begin(struct cmo_intervals *times, enum cmo_interval next);
void cmo_interval_begin_t2(struct cmo_intervals *times, ktime_t vcc_on_since);

/* Record the running interval, and start no other. */
static inline void cmo_interval_end(struct cmo_intervals *times)
{
	cmo_interval_begin(times, CMO_NO_INTERVAL);
}

/* Stop measuring the running interval, and do not record it. */
static inline void cmo_interval_cancel(struct cmo_intervals *times)
{
	times->running = CMO_NO_INTERVAL;
}

/* Sleep until the running interval, which must be @interval, has lasted for its least time. */
static inline void cmo_interval_hold(struct cmo_intervals *times, enum cmo_interval interval)
{
	cmo_sleep_until(ktime_add_ms(times->running_since, times->model->min_ms[interval]));
}

#endif /* CMO_INTERVALS_H */
