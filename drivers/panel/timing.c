// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks timings against a model's limits, and fits a timing to a pixel clock. The
 * functions have no side effects. The datasheets limit the clock and the totals,
 * but not how the blanking is divided into porches and sync.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "timing.h"

#define MICROHZ_PER_HZ		1000000

/* All refresh rates within 0.1 Hz of 60 Hz count as equally good. */
#define FIT_TOLERANCE_MICROHZ	100000

/* That tolerance is less than four lines, even in the tallest frame that a model allows. */
#define FIT_TOLERANCE_LINES	4

/* The blanking consists of a front porch, a sync pulse and a back porch. */
#define BLANKING_PARTS		3

/*
 * Notebook datasheets allow much less room above the typical clock than below it.
 * A clock that is too fast is therefore this many times worse than one that is too
 * slow by the same amount.
 */
#define STEP_ABOVE_WEIGHT	3

u32 cmo_refresh_millihz(const struct videomode *vm)
{
	return DIV_ROUND_CLOSEST_ULL(vm->pixelclock * 1000ULL,
				     (u32)(cmo_htotal(vm) * cmo_vtotal(vm)));
}

/* This and the next two checks fill in @breach, which matters only if they return false. */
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

/* Return whether @model accepts @vm. If it does not, @breach is the first broken limit. */
bool cmo_timing_allowed(const struct cmo_model *model, const struct videomode *vm,
			struct cmo_breach *breach)
{
	u32 hactive = model->timing.hactive, vactive = model->timing.vactive;

	/* An unlisted panel without an EDID has no resolution yet, so any sane one is allowed. */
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

	/* Each of two links carries every second pixel, so horizontal values must be even. */
	return model->links != 2 ||
	       (cmo_even(breach, "hfront-porch", vm->hfront_porch) &&
		cmo_even(breach, "hsync-len", vm->hsync_len) &&
		cmo_even(breach, "hback-porch", vm->hback_porch));
}

/*
 * Change the total of the three values to @blanking, in multiples of @step.
 *
 * Both porches are scaled, because some bridges have only eight bits for each. The
 * sync pulse never grows, because its register is often even narrower.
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

/* Set @vm to the model's default timing, with the given clock and totals. */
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

/*
 * Return the smallest usable vertical total. The N121I1 allows as few as two blank
 * lines, but two porches and a sync pulse need three.
 */
static u32 cmo_shortest_frame(const struct cmo_model *model)
{
	u32 shortest = max(model->vtotal.min, model->timing.vactive + BLANKING_PARTS);

	return min(shortest, model->vtotal.max);
}

/* Return the smallest horizontal total at which @clock_hz does not exceed the line rate. */
static u32 cmo_shortest_line(const struct cmo_model *model, u32 clock_hz)
{
	u32 shortest;

	if (!model->line_hz.max)
		return model->htotal.min;

	shortest = roundup(DIV_ROUND_UP(clock_hz, model->line_hz.max), model->links);

	return clamp(shortest, model->htotal.min, model->htotal.max);
}

/*
 * Return how badly these totals fit. The upper 32 bits are the distance from 60 Hz.
 * The lower 32 bits decide a tie, and are the distance from the default totals.
 */
static u64 cmo_fit_cost(const struct cmo_model *model, u32 clock_hz, int htotal, int vtotal)
{
	int refresh = div_u64((u64)clock_hz * MICROHZ_PER_HZ, htotal * vtotal);
	u32 miss = abs(refresh - CMO_TARGET_HZ * MICROHZ_PER_HZ);
	u32 distance = abs(htotal - (int)cmo_htotal(&model->timing)) +
		       abs(vtotal - (int)cmo_vtotal(&model->timing));

	return (u64)(miss < FIT_TOLERANCE_MICROHZ ? 0 : miss) << 32 | distance;
}

/* Set @vm to the best timing for @clock_hz, and return its cmo_fit_cost(). */
static u64 cmo_fit_totals(const struct cmo_model *model, u32 clock_hz, struct videomode *vm)
{
	u32 htotal, vtotal, best_htotal = 0, best_vtotal = 0;
	u64 best = U64_MAX;
	int offset;

	for (htotal = cmo_shortest_line(model, clock_hz); htotal <= model->htotal.max;
	     htotal += model->links) {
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
 * Set @vm to the timing for @clock_hz, which must be inside the model's limits.
 * Return a cost, which is lower for a clock that suits the model better.
 */
u64 cmo_timing_fit(const struct cmo_model *model, u32 clock_hz, struct videomode *vm)
{
	u32 own_hz = model->timing.pixelclock;

	/* A DRM mode stores its clock in kHz. */
	clock_hz = DIV_ROUND_CLOSEST(clock_hz, 1000) * 1000;
	if (cmo_model_is_listed(model))
		return cmo_fit_totals(model, clock_hz, vm);

	/* The limits of an unlisted panel's totals are unknown, so only the clock changes. */
	*vm = model->timing;
	vm->pixelclock = clock_hz;

	if (clock_hz <= own_hz)
		return own_hz - clock_hz;

	/* Adding 1 makes the slower clock win a tie. */
	return (clock_hz - own_hz) * STEP_ABOVE_WEIGHT + 1;
}

/*
 * Fill in @ranges for .get_timings. If @vm is the model's default timing, the ranges
 * add up to the model's limits. Any other timing was chosen to suit the board, so
 * its ranges contain only that timing.
 */
void cmo_timing_ranges(const struct cmo_model *model, const struct videomode *vm,
		       struct display_timing *ranges)
{
	struct videomode low = *vm, high = *vm;

	if (!memcmp(vm, &model->timing, offsetof(struct videomode, flags))) {
		cmo_with_totals(model, model->clock_hz.min, model->htotal.min,
				cmo_shortest_frame(model), &low);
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
