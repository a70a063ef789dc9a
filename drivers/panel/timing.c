// SPDX-License-Identifier: GPL-2.0-only
/* Timing rules, as pure functions. The datasheets bound only the clock and the totals. */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "timing.h"

#define MICROHZ_PER_HZ		1000000
#define FIT_TOLERANCE_MICROHZ	100000
/* 0.1 Hz in 60 is under four lines in the tallest frame that any model allows. */
#define FIT_TOLERANCE_LINES	4
/* Front porch, sync and back porch. */
#define BLANKING_PARTS		3
/* Notebook datasheets allow far less above the typical clock than below it. */
#define STEP_ABOVE_WEIGHT	3

u32 cmo_refresh_millihz(const struct videomode *vm)
{
	return DIV_ROUND_CLOSEST_ULL(vm->pixelclock * 1000ULL,
				     (u32)(cmo_htotal(vm) * cmo_vtotal(vm)));
}

static bool cmo_within(struct cmo_breach *breach, const char *what, u64 value, u32 min, u32 max)
{
	*breach = (struct cmo_breach){ what, value, { min, max } };

	return value >= min && value <= max;
}

static bool cmo_lacks(struct cmo_breach *breach, const char *what, bool flag)
{
	return cmo_within(breach, what, flag, 0, 0);
}

static bool cmo_even(struct cmo_breach *breach, const char *what, u32 value)
{
	breach->what = what;
	breach->value = value;
	breach->odd = true;

	return !(value & 1);
}

bool cmo_timing_allowed(const struct cmo_model *model, const struct videomode *vm,
			struct cmo_breach *breach)
{
	u32 hactive = model->timing.hactive, vactive = model->timing.vactive;

	/* An unlisted panel has no size until it is given a timing. */
	if (!cmo_within(breach, "hactive", vm->hactive, hactive ?: CMO_MIN_ACTIVE,
		    hactive ?: CMO_MAX_ACTIVE) ||
	    !cmo_within(breach, "vactive", vm->vactive, vactive ?: CMO_MIN_ACTIVE,
		    vactive ?: CMO_MAX_ACTIVE) ||
	    !cmo_within(breach, "clock-frequency", vm->pixelclock,
		    model->clock_hz.min, model->clock_hz.max) ||
	    !cmo_within(breach, "htotal", cmo_htotal(vm), model->htotal.min, model->htotal.max) ||
	    !cmo_within(breach, "vtotal", cmo_vtotal(vm), model->vtotal.min, model->vtotal.max) ||
	    !cmo_lacks(breach, "interlaced", vm->flags & DISPLAY_FLAGS_INTERLACED) ||
	    !cmo_lacks(breach, "doublescan", vm->flags & DISPLAY_FLAGS_DOUBLESCAN) ||
	    !cmo_lacks(breach, "doubleclk", vm->flags & DISPLAY_FLAGS_DOUBLECLK))
		return false;

	return model->links != 2 ||
	       (cmo_even(breach, "hfront-porch", vm->hfront_porch) &&
		cmo_even(breach, "hsync-len", vm->hsync_len) &&
		cmo_even(breach, "hback-porch", vm->hback_porch));
}

/*
 * Scales both porches, since some bridges hold each in eight bits. The sync
 * never grows: its register is often narrower still.
 */
static void cmo_resize_blanking(u32 *front, u32 *sync, u32 *back, u32 blanking, u32 step)
{
	u32 old = *front + *sync + *back;

	if (blanking == old)
		return;

	*sync = max(step, rounddown(*sync * min(blanking, old) / old, step));
	*front = max(step, rounddown(*front * (blanking - *sync) / (*front + *back), step));
	*back = blanking - *front - *sync;
}

static void cmo_with_totals(const struct cmo_model *model, u32 clock_hz, u32 htotal, u32 vtotal,
			struct videomode *vm)
{
	*vm = model->timing;
	vm->pixelclock = clock_hz;
	cmo_resize_blanking(&vm->hfront_porch, &vm->hsync_len, &vm->hback_porch,
			htotal - vm->hactive, model->links);
	cmo_resize_blanking(&vm->vfront_porch, &vm->vsync_len, &vm->vback_porch,
			vtotal - vm->vactive, 1);
}

/* N121I1 allows two blank lines, which cannot hold two porches and a sync. */
static u32 cmo_shortest_frame(const struct cmo_model *model)
{
	u32 shortest = max(model->vtotal.min, model->timing.vactive + BLANKING_PARTS);

	return min(shortest, model->vtotal.max);
}

/* Lower is better: first the miss of 60 Hz, then the distance from the default. */
static u64 cmo_fit_cost(const struct cmo_model *model, u32 clock_hz, int htotal, int vtotal)
{
	int refresh = div_u64((u64)clock_hz * MICROHZ_PER_HZ, htotal * vtotal);
	u32 miss = abs(refresh - CMO_TARGET_HZ * MICROHZ_PER_HZ);
	u32 distance = abs(htotal - (int)cmo_htotal(&model->timing)) +
		       abs(vtotal - (int)cmo_vtotal(&model->timing));

	return (u64)(miss < FIT_TOLERANCE_MICROHZ ? 0 : miss) << 32 | distance;
}

/* Returns the cost of the fit. */
static u64 cmo_fit_totals(const struct cmo_model *model, u32 clock_hz, struct videomode *vm)
{
	u32 htotal, vtotal, best_htotal = 0, best_vtotal = 0;
	u64 best = U64_MAX;
	int offset;

	for (htotal = model->htotal.min; htotal <= model->htotal.max;
	     htotal += model->links == 2 ? 2 : 1) {
		int ideal = clock_hz / (CMO_TARGET_HZ * htotal);

		for (offset = -FIT_TOLERANCE_LINES; offset <= FIT_TOLERANCE_LINES; offset++) {
			u64 cost;

			vtotal = clamp_t(int, ideal + offset, cmo_shortest_frame(model),
					 model->vtotal.max);
			cost = cmo_fit_cost(model, clock_hz, htotal, vtotal);
			if (cost < best) {
				best = cost;
				best_htotal = htotal;
				best_vtotal = vtotal;
			}
		}
	}

	cmo_with_totals(model, clock_hz, best_htotal, best_vtotal, vm);

	return best;
}

/*
 * Makes the mode for a clock that is inside the model's limits. The lower the
 * result, the better that clock suits the model.
 */
u64 cmo_timing_fit(const struct cmo_model *model, u32 clock_hz, struct videomode *vm)
{
	u32 own_hz = model->timing.pixelclock;

	/* A DRM mode counts in kHz. */
	clock_hz = DIV_ROUND_CLOSEST(clock_hz, 1000) * 1000;
	if (cmo_model_is_listed(model))
		return cmo_fit_totals(model, clock_hz, vm);

	/* No datasheet says how far the totals may move, so only the clock does. */
	*vm = model->timing;
	vm->pixelclock = clock_hz;

	/* The extra hertz gives a tie to the slower clock. */
	return clock_hz <= own_hz ? own_hz - clock_hz : (clock_hz - own_hz) * STEP_ABOVE_WEIGHT + 1;
}

/*
 * The default mode comes with ranges that add up to the model's limits. Any
 * other mode was chosen for a reason, and is offered alone.
 */
void cmo_timing_ranges(const struct cmo_model *model, const struct videomode *vm,
		       struct display_timing *ranges)
{
	struct videomode low = *vm, high = *vm;

	if (!memcmp(vm, &model->timing, offsetof(struct videomode, flags))) {
		cmo_with_totals(model, model->clock_hz.min, model->htotal.min, cmo_shortest_frame(model),
			    &low);
		cmo_with_totals(model, model->clock_hz.max, model->htotal.max, model->vtotal.max,
			    &high);
	}

	*ranges = (struct display_timing){
		.pixelclock = { low.pixelclock, vm->pixelclock, high.pixelclock },
		.hactive = { vm->hactive, vm->hactive, vm->hactive },
		.hfront_porch = { low.hfront_porch, vm->hfront_porch, high.hfront_porch },
		.hsync_len = { low.hsync_len, vm->hsync_len, high.hsync_len },
		.hback_porch = { low.hback_porch, vm->hback_porch, high.hback_porch },
		.vactive = { vm->vactive, vm->vactive, vm->vactive },
		.vfront_porch = { low.vfront_porch, vm->vfront_porch, high.vfront_porch },
		.vsync_len = { low.vsync_len, vm->vsync_len, high.vsync_len },
		.vback_porch = { low.vback_porch, vm->vback_porch, high.vback_porch },
		.flags = vm->flags | DISPLAY_FLAGS_DE_HIGH,
	};
}
