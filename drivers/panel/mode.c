// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chooses the panel's only mode. The sources are tried in this order, and the first
 * that is inside the model's limits wins: "panel-timing", "cmo,pixel-clock-hz",
 * "cmo,host-clocks-hz", the EDID, and the model's default timing.
 */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/slab.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>

#include "panel-cmo.h"
#include "timing.h"

#define CLOCK_PROPERTY		"cmo,pixel-clock-hz"
#define HOST_CLOCKS_PROPERTY	"cmo,host-clocks-hz"
#define REFRESH_WARN_MILLIHZ	1000
#define CLOCK_WARN_PERCENT	2

#define HSYNC_FLAGS	(DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_HSYNC_HIGH)
#define VSYNC_FLAGS	(DISPLAY_FLAGS_VSYNC_LOW | DISPLAY_FLAGS_VSYNC_HIGH)

static const char * const cmo_mode_source_names[] = {
	[CMO_MODE_TABLE] = "table",
	[CMO_MODE_EDID] = "EDID",
	[CMO_MODE_HOST_CLOCKS] = HOST_CLOCKS_PROPERTY,
	[CMO_MODE_FITTED] = CLOCK_PROPERTY,
	[CMO_MODE_PANEL_TIMING] = "panel-timing",
};

const char *cmo_mode_source_name(const struct cmo_panel *cmo)
{
	return cmo_mode_source_names[cmo->mode_source];
}

static void cmo_report_breach(struct cmo_panel *cmo, const char *property,
			      const struct cmo_breach *breach)
{
	if (breach->odd)
		dev_err(cmo->dev, "%s ignored: %s is %llu, two links need an even value\n",
			property, breach->what, breach->value);
	else
		dev_err(cmo->dev, "%s ignored: %s is %llu, %s allows %u to %u\n", property,
			breach->what, breach->value, cmo->model.name, breach->limit.min,
			breach->limit.max);
}

/* Use @vm as the mode if the model accepts it. Otherwise log why not, and return false. */
static bool cmo_try_mode(struct cmo_panel *cmo, const struct videomode *vm,
			 enum cmo_mode_source source)
{
	struct cmo_breach breach;

	if (!cmo_timing_allowed(&cmo->model, vm, &breach)) {
		cmo_report_breach(cmo, cmo_mode_source_names[source], &breach);
		return false;
	}

	cmo->mode = *vm;
	cmo->mode_source = source;

	return true;
}

/* The parser's result does not show whether three equal clocks were given, or only one. */
static bool cmo_panel_timing_has_clock_limits(struct cmo_panel *cmo)
{
	struct device_node *node = of_get_child_by_name(cmo->dev->of_node, "panel-timing");
	int cells = of_property_count_u32_elems(node, "clock-frequency");

	of_node_put(node);

	return cells > 1;
}

/* Try the "panel-timing" of an unlisted panel, with the clock limits that it states. */
static bool cmo_try_with_clock_limits(struct cmo_panel *cmo, const struct videomode *vm,
				      const struct timing_entry *clock)
{
	const struct cmo_range assumed = cmo->model.clock_hz;

	cmo->model.clock_hz.min = max_t(u32, clock->min, CMO_MIN_CLOCK_HZ);
	cmo->model.clock_hz.max = min_t(u32, clock->max, CMO_MAX_CLOCK_HZ);

	cmo->stated.clock_limits = cmo_try_mode(cmo, vm, CMO_MODE_PANEL_TIMING);
	if (!cmo->stated.clock_limits)
		cmo->model.clock_hz = assumed;

	return cmo->stated.clock_limits;
}

static bool cmo_try_panel_timing(struct cmo_panel *cmo)
{
	enum display_flags default_flags = cmo->model.timing.flags;
	struct display_timing timing;
	struct videomode vm;
	int ret;

	ret = of_get_display_timing(cmo->dev->of_node, "panel-timing", &timing);
	if (ret) {
		/* The parser has already logged which property is wrong. */
		if (ret != -ENOENT)
			dev_err(cmo->dev, "panel-timing ignored: it is malformed\n");
		return false;
	}

	videomode_from_timing(&timing, &vm);
	if (!(vm.flags & HSYNC_FLAGS))
		vm.flags |= default_flags & HSYNC_FLAGS;
	if (!(vm.flags & VSYNC_FLAGS))
		vm.flags |= default_flags & VSYNC_FLAGS;

	/* Data enable is active high on all these panels. */
	if (vm.flags & DISPLAY_FLAGS_DE_LOW) {
		const struct cmo_breach breach = { "the level", 0, { 1, 1 } };

		cmo_report_breach(cmo, "de-active", &breach);
		vm.flags &= ~DISPLAY_FLAGS_DE_LOW;
	}

	if (!cmo_model_is_listed(&cmo->model) && cmo_panel_timing_has_clock_limits(cmo))
		return cmo_try_with_clock_limits(cmo, &vm, &timing.pixelclock);

	return cmo_try_mode(cmo, &vm, CMO_MODE_PANEL_TIMING);
}

static bool cmo_clock_is_allowed(const struct cmo_panel *cmo, u32 clock_hz)
{
	return clock_hz >= cmo->model.clock_hz.min && clock_hz <= cmo->model.clock_hz.max;
}

static bool cmo_try_fitted_clock(struct cmo_panel *cmo)
{
	struct videomode vm;
	u32 clock_hz;

	if (!cmo_read_cell(cmo, CLOCK_PROPERTY, &clock_hz))
		return false;

	if (!cmo_clock_is_allowed(cmo, clock_hz)) {
		const struct cmo_breach breach = { "the clock", clock_hz, cmo->model.clock_hz };

		cmo_report_breach(cmo, CLOCK_PROPERTY, &breach);
		return false;
	}

	cmo_timing_fit(&cmo->model, clock_hz, &vm);

	return cmo_try_mode(cmo, &vm, CMO_MODE_FITTED);
}

static void cmo_report_host_clocks(struct cmo_panel *cmo, const __be32 *clocks, unsigned int count)
{
	size_t length = 0, size = count * sizeof(" 4294967295");
	char *list = kmalloc(size, GFP_KERNEL);

	while (list && count--)
		length += scnprintf(list + length, size - length, " %u", be32_to_cpup(clocks++));

	dev_err(cmo->dev, HOST_CLOCKS_PROPERTY " ignored: %s allows %u to %u, and the list is%s\n",
		cmo->model.name, cmo->model.clock_hz.min, cmo->model.clock_hz.max, list);
	kfree(list);
}

/* Fit a timing to each clock that the display controller can make, and use the best. */
static bool cmo_try_host_clocks(struct cmo_panel *cmo)
{
	struct videomode vm, best_vm;
	u64 cost, best = U64_MAX;
	const __be32 *clocks;
	unsigned int i;
	int length;

	clocks = of_get_property(cmo->dev->of_node, HOST_CLOCKS_PROPERTY, &length);
	if (!clocks)
		return false;

	if (!length || length % sizeof(*clocks)) {
		dev_err(cmo->dev, HOST_CLOCKS_PROPERTY " ignored: it has %d bytes, and must be a list of cells\n",
			length);
		return false;
	}

	for (i = 0; i < length / sizeof(*clocks); i++) {
		if (!cmo_clock_is_allowed(cmo, be32_to_cpu(clocks[i])))
			continue;

		cost = cmo_timing_fit(&cmo->model, be32_to_cpu(clocks[i]), &vm);
		if (cost < best) {
			best = cost;
			best_vm = vm;
		}
	}

	if (best == U64_MAX) {
		cmo_report_host_clocks(cmo, clocks, i);
		return false;
	}

	return cmo_try_mode(cmo, &best_vm, CMO_MODE_HOST_CLOCKS);
}

static void cmo_consider_edid_mode(struct cmo_panel *cmo)
{
	if (cmo->mode_source == CMO_MODE_TABLE && cmo->edid_is_own)
		cmo_try_mode(cmo, &cmo->edid.timing, CMO_MODE_EDID);
}

static void cmo_warn_of_refresh_rate(struct cmo_panel *cmo)
{
	int refresh = cmo_refresh_millihz(&cmo->mode);

	if (abs(refresh - CMO_TARGET_HZ * 1000) > REFRESH_WARN_MILLIHZ)
		dev_warn(cmo->dev, "%s gives %lu Hz, at which the closest refresh rate to 60 Hz is %d.%03d Hz\n",
			 cmo_mode_source_name(cmo), cmo->mode.pixelclock, refresh / 1000,
			 refresh % 1000);
}

/*
 * A fitted mode can be too slow for the line rate, and a "panel-timing" can miss it
 * either way. Both are still used, because the datasheet's timing table allows them.
 */
static void cmo_warn_of_line_rate(struct cmo_panel *cmo)
{
	const struct cmo_range *limit = &cmo->model.line_hz;
	u32 line_hz = cmo->mode.pixelclock / (u32)cmo_htotal(&cmo->mode);

	if (limit->max && (line_hz < limit->min || line_hz > limit->max))
		dev_warn(cmo->dev, "%s gives a line rate of %u Hz, but the EDID of %s asks for %u to %u: change the clock or htotal\n",
			 cmo_mode_source_name(cmo), line_hz, cmo->model.name, limit->min,
			 limit->max);
}

/*
 * Finish the limits of an unlisted panel. Nothing is known about the range of its
 * totals, so the status file shows those of the chosen mode as the limits.
 */
static void cmo_settle_unlisted(struct cmo_panel *cmo)
{
	struct cmo_model *model = &cmo->model;
	const struct videomode *vm = &cmo->mode;
	long own_hz = model->timing.pixelclock;

	if (!cmo->stated.clock_limits &&
	    abs((long)vm->pixelclock - own_hz) > own_hz / 100 * CLOCK_WARN_PERCENT)
		dev_warn(cmo->dev, "%s gives %lu Hz, but the panel's own clock is %ld Hz: the driver assumes that the panel accepts this\n",
			 cmo_mode_source_name(cmo), vm->pixelclock, own_hz);

	model->htotal = (struct cmo_range){ cmo_htotal(vm), cmo_htotal(vm) };
	model->vtotal = (struct cmo_range){ cmo_vtotal(vm), cmo_vtotal(vm) };
}

static int cmo_refuse_without_timing(struct cmo_panel *cmo)
{
	const char *reason = "no usable detailed timing";

	if (cmo->edid_problem)
		reason = cmo_edid_problem_text(cmo->edid_problem);

	return dev_err_probe(cmo->dev, -EINVAL,
			     "refused: no usable EDID (%s); add a panel-timing, wire DDC for ddc-i2c-bus, or name the model in compatible\n",
			     reason);
}

int cmo_choose_mode(struct cmo_panel *cmo)
{
	bool fitted = false;

	cmo->mode = cmo->model.timing;
	cmo->mode_source = CMO_MODE_TABLE;

	if (!cmo_try_panel_timing(cmo)) {
		if (!cmo->mode.pixelclock)
			return cmo_refuse_without_timing(cmo);

		fitted = cmo_try_fitted_clock(cmo) || cmo_try_host_clocks(cmo);
		cmo_consider_edid_mode(cmo);
	} else if (!cmo->model.timing.pixelclock) {
		/*
		 * "panel-timing" takes the place of a missing EDID here. It is the
		 * panel's own timing, so "cmo,pixel-clock-hz" may still change the clock.
		 */
		cmo->model.timing = cmo->mode;
		if (!cmo->stated.clock_limits)
			cmo_model_assume_clock_limits(&cmo->model);
		cmo_try_fitted_clock(cmo);
	}

	if (!cmo_model_is_listed(&cmo->model))
		cmo_settle_unlisted(cmo);
	else if (fitted)
		cmo_warn_of_refresh_rate(cmo);

	cmo_warn_of_line_rate(cmo);

	return 0;
}
