/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_INTERVALS_H
#define CMO_INTERVALS_H

#include <linux/ktime.h>

#include "models.h"

struct device;

/* The datasheets' intervals that software decides. */
enum cmo_interval {
	CMO_T2,	/* Vcc up to signal valid */
	CMO_T3,	/* signal end to Vcc down */
	CMO_T4,	/* Vcc down to Vcc up */
	CMO_T5,	/* signal valid to backlight on */
	CMO_T6,	/* backlight off to signal end */
	CMO_INTERVALS
};

#define CMO_NOT_SEEN	(-1)

/**
 * struct cmo_intervals - how long each interval really took
 * @dev: the panel's device
 * @model: the limits to hold the host to
 * @open: the interval that is running, or CMO_INTERVALS
 * @open_since: when @open began, in boot time, which runs on in suspend
 * @seen_us: the last length of each interval, or CMO_NOT_SEEN
 * @warned_late: a bit for each interval that the host is known to overrun
 */
struct cmo_intervals {
	struct device *dev;
	const struct cmo_model *model;
	enum cmo_interval open;
	ktime_t open_since;
	s64 seen_us[CMO_INTERVALS];
	u8 warned_late;
};

void cmo_intervals_init(struct cmo_intervals *times, struct device *dev,
			const struct cmo_model *model);
void cmo_interval_begin(struct cmo_intervals *times, enum cmo_interval next);
s64 cmo_us_since(ktime_t since);
void cmo_sleep_until(ktime_t since, unsigned int ms);

static inline void cmo_interval_end(struct cmo_intervals *times)
{
	cmo_interval_begin(times, CMO_INTERVALS);
}

/* Waits until the running interval is @ms long. */
static inline void cmo_interval_hold(struct cmo_intervals *times, unsigned int ms)
{
	cmo_sleep_until(times->open_since, ms);
}

#endif /* CMO_INTERVALS_H */
