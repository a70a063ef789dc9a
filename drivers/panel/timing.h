/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_TIMING_H
#define CMO_TIMING_H

#include <linux/types.h>

#include <video/display_timing.h>
#include <video/videomode.h>

#include "models.h"

#define CMO_TARGET_HZ	60

/**
 * struct cmo_breach - the limit that a timing breaks
 * @what: the name of the quantity, as in the device tree if it has a property
 * @value: its value
 * @limit: the range that is allowed
 * @odd: the value is refused for being odd, and @limit is unused
 */
struct cmo_breach {
	const char *what;
	u64 value;
	struct cmo_range limit;
	bool odd;
};

/* The totals are 64 bits wide, so that a huge porch cannot overflow into a valid value. */
static inline u64 cmo_htotal(const struct videomode *vm)
{
	return (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
}

static inline u64 cmo_vtotal(const struct videomode *vm)
{
	return (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;
}

u32 cmo_refresh_millihz(const struct videomode *vm);
bool cmo_timing_allowed(const struct cmo_model *model, const struct videomode *vm,
			struct cmo_breach *breach);
u64 cmo_timing_fit(const struct cmo_model *model, u32 clock_hz, struct videomode *vm);
void cmo_timing_ranges(const struct cmo_model *model, const struct videomode *vm,
		       struct display_timing *ranges);

#endif /* CMO_TIMING_H */
