// SPDX-License-Identifier: GPL-2.0-only
/* Chooses the one mode: the first candidate that is inside the model's limits. */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/of.h>

#include <video/of_display_timing.h>

#include "panel-cmo.h"
#include "timing.h"

#define CLOCK_PROPERTY		"cmo,pixel-clock-hz"
#define REFRESH_WARN_MILLIHZ	1000

#define HSYNC_FLAGS	(DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_HSYNC_HIGH)
#define VSYNC_FLAGS	(DISPLAY_FLAGS_VSYNC_LOW | DISPLAY_FLAGS_VSYNC_HIGH)

static const char * const source_names[] = {
	[CMO_MODE_TABLE] = "table",
	[CMO_MODE_EDID] = "EDID",
	[CMO_MODE_FITTED] = CLOCK_PROPERTY,
	[CMO_MODE_PANEL_TIMING] = "panel-timing",
};

const char *cmo_mode_source_name(const struct cmo_panel *cmo)
{
	return source_names[cmo->mode_source];
}

static void report(struct cmo_panel *cmo, const char *property, const struct cmo_breach *breach)
{
	if (breach->odd)
		dev_err(cmo->dev, "%s ignored: %s is %llu, two links need an even value\n",
			property, breach->what, breach->value);
	else
		dev_err(cmo->dev, "%s ignored: %s is %llu, %s allows %u to %u\n", property,
			breach->what, breach->value, cmo->model.name, breach->limit.min,
			breach->limit.max);
}

static bool try_mode(struct cmo_panel *cmo, const struct videomode *vm,
		     enum cmo_mode_source source)
{
	struct cmo_breach breach;

	if (!cmo_timing_allowed(&cmo->model, vm, &breach)) {
		report(cmo, source_names[source], &breach);
		return false;
	}

	cmo->mode = *vm;
	cmo->mode_source = source;

	return true;
}

static bool try_panel_timing(struct cmo_panel *cmo)
{
	enum display_flags default_flags = cmo->model.timing.flags;
	struct display_timing timing;
	struct videomode vm;
	int ret;

	ret = of_get_display_timing(cmo->dev->of_node, "panel-timing", &timing);
	if (ret) {
		/* The parser has named the property at fault. */
		if (ret != -ENOENT)
			dev_err(cmo->dev, "panel-timing ignored: it is malformed\n");
		return false;
	}

	videomode_from_timing(&timing, &vm);
	if (!(vm.flags & HSYNC_FLAGS))
		vm.flags |= default_flags & HSYNC_FLAGS;
	if (!(vm.flags & VSYNC_FLAGS))
		vm.flags |= default_flags & VSYNC_FLAGS;

	if (vm.flags & DISPLAY_FLAGS_DE_LOW) {
		report(cmo, "de-active", &(struct cmo_breach){ "the level", 0, { 1, 1 } });
		vm.flags &= ~DISPLAY_FLAGS_DE_LOW;
	}

	return try_mode(cmo, &vm, CMO_MODE_PANEL_TIMING);
}

static bool try_fitted_clock(struct cmo_panel *cmo)
{
	const struct cmo_range *limit = &cmo->model.clock_hz;
	struct videomode vm;
	u32 clock_hz;
	int refresh;

	if (!cmo_read_cell(cmo, CLOCK_PROPERTY, &clock_hz))
		return false;

	if (clock_hz < limit->min || clock_hz > limit->max) {
		report(cmo, CLOCK_PROPERTY, &(struct cmo_breach){ "the clock", clock_hz, *limit });
		return false;
	}

	/* A DRM mode counts in kHz. */
	cmo_timing_fit(&cmo->model, DIV_ROUND_CLOSEST(clock_hz, 1000) * 1000, &vm);

	refresh = cmo_refresh_millihz(&vm);
	if (abs(refresh - CMO_TARGET_HZ * 1000) > REFRESH_WARN_MILLIHZ)
		dev_warn(cmo->dev, CLOCK_PROPERTY " of %u allows no nearer to 60 Hz than %d.%03d\n",
			 clock_hz, refresh / 1000, refresh % 1000);

	return try_mode(cmo, &vm, CMO_MODE_FITTED);
}

void cmo_consider_edid_mode(struct cmo_panel *cmo)
{
	if (cmo->mode_source == CMO_MODE_TABLE && cmo->edid_is_own)
		try_mode(cmo, &cmo->edid.timing, CMO_MODE_EDID);
}

void cmo_choose_mode(struct cmo_panel *cmo)
{
	cmo->mode = cmo->model.timing;
	cmo->mode_source = CMO_MODE_TABLE;

	if (!try_panel_timing(cmo) && !try_fitted_clock(cmo))
		cmo_consider_edid_mode(cmo);
}
