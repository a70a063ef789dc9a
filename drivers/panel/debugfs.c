// SPDX-License-Identifier: GPL-2.0-only
/*
 * Provides the files "status" and "bist" in panel-cmo/<device>/ in debugfs. The
 * .debugfs_init callback of drm_panel is not used, because only some display
 * drivers call it.
 */

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "panel-cmo.h"
#include "timing.h"

static struct dentry *cmo_debugfs_root;

static const char *cmo_model_source_text(const struct cmo_panel *cmo)
{
	if (cmo->named)
		return "compatible";

	return cmo->edid_problem ? "panel-timing" : "EDID";
}

static void cmo_show_identity(struct seq_file *m, const struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	unsigned int i;

	seq_printf(m, "model: %s, from %s\n", cmo->model.name, cmo_model_source_text(cmo));

	if (cmo->edid_problem) {
		seq_printf(m, "edid: none (%s)%s\n", cmo_edid_problem_text(cmo->edid_problem),
			   cmo->late_reads_left ? ", to be read with Vcc on" : "");
		return;
	}

	seq_printf(m, "edid: %s%s\n", edid->identity, cmo->edid_is_own ? "" : ", another model");

	if (edid->luminance) {
		seq_puts(m, "luminance:");
		for (i = 0; i < CMO_LUMINANCE_STEPS; i++)
			seq_printf(m, " %u", edid->luminance[i]);
		seq_putc(m, '\n');
	}
}

/* End a line. If the device tree stated its limit, name the property. */
static void cmo_show_source(struct seq_file *m, const char *property)
{
	if (property)
		seq_printf(m, ", from %s", property);
	seq_putc(m, '\n');
}

static void cmo_show_mode(struct seq_file *m, const struct cmo_panel *cmo)
{
	const struct cmo_model *model = &cmo->model;
	const struct videomode *vm = &cmo->mode;
	u32 refresh = cmo_refresh_millihz(vm);

	seq_printf(m, "mode: %ux%u at %u.%03u Hz, from %s\n", vm->hactive, vm->vactive,
		   refresh / 1000, refresh % 1000, cmo_mode_source_name(cmo));
	seq_printf(m, "clock: %lu Hz, limits %u to %u", vm->pixelclock, model->clock_hz.min,
		   model->clock_hz.max);
	cmo_show_source(m, cmo->stated.clock_limits ? "panel-timing" : NULL);
	seq_printf(m, "htotal: %llu (front %u, sync %u, back %u), limits %u to %u\n",
		   cmo_htotal(vm), vm->hfront_porch, vm->hsync_len, vm->hback_porch,
		   model->htotal.min, model->htotal.max);
	seq_printf(m, "vtotal: %llu (front %u, sync %u, back %u), limits %u to %u\n",
		   cmo_vtotal(vm), vm->vfront_porch, vm->vsync_len, vm->vback_porch,
		   model->vtotal.min, model->vtotal.max);
	seq_printf(m, "links: %u, from %s\n", cmo->links, cmo->links_source);
	seq_printf(m, "format: %s, %u bpc, %ux%u mm%s\n", cmo->mapping->name, model->bpc,
		   model->width_mm, model->height_mm, cmo->serializer ? ", as parallel RGB" : "");
}

static const char *cmo_power_state_text(struct cmo_panel *cmo)
{
	struct cmo_power *power = &cmo->power;

	if (cmo->refused)
		return "refused";
	if (power->stage == CMO_OFF)
		return cmo_vcc_is_on(&power->vcc) ? "off, but Vcc is up" : "off";
	if (power->backlight.on_failed)
		return "on, backlight failed to turn on";
	if (!power->backlight.device)
		return "on, no backlight in the device tree";

	/* Ask the backlight itself, because userspace can also switch it. */
	if (!cmo_backlight_is_on(&power->backlight))
		return "on, backlight off";
	if (power->stage == CMO_SPLASH)
		return "on, backlight on, as the bootloader left it";

	return "on, backlight on";
}

static void cmo_show_interval(struct seq_file *m, const struct cmo_panel *cmo,
			      enum cmo_interval interval)
{
	const char *property = cmo_delay_source(cmo, interval);
	s64 seen_us = cmo->power.times.seen_us[interval];
	unsigned int min_ms = cmo->model.min_ms[interval];
	unsigned int max_ms = cmo->model.max_ms[interval];
	u32 us;

	seq_printf(m, "t%u: ", 2 + interval - CMO_T2);
	if (seen_us == CMO_NOT_SEEN) {
		seq_puts(m, "not seen");
	} else {
		u64 ms = div_u64_rem(seen_us, USEC_PER_MSEC, &us);

		seq_printf(m, "%llu.%u ms", ms, us / 100);
	}

	if (max_ms)
		seq_printf(m, ", at most %u", max_ms);
	if (min_ms || property)
		seq_printf(m, ", at least %u", min_ms);
	if (interval == CMO_T4)
		seq_printf(m, " plus %u for Vcc to fall", CMO_FALL_MS);
	cmo_show_source(m, property);
}

static void cmo_show_power(struct seq_file *m, struct cmo_panel *cmo)
{
	const struct cmo_voltage *vcc = &cmo->model.vcc;
	struct cmo_power *power = &cmo->power;
	int uv = cmo_supply_get_voltage(&power->vcc.supply);
	unsigned int i;

	if (uv)
		seq_printf(m, "rail: %d mV", uv / 1000);
	else
		seq_puts(m, "rail: unknown");
	seq_printf(m, ", limits %d to %d", vcc->min_uv / 1000, vcc->max_uv / 1000);
	cmo_show_source(m, cmo_voltage_source(cmo));

	seq_printf(m, "power: %s", cmo_power_state_text(cmo));
	if (power->stage < CMO_LIT && power->backlight.off_failed)
		seq_puts(m, "; the backlight failed to turn off and may still be on");
	seq_putc(m, '\n');

	for (i = 0; i < CMO_NUM_INTERVALS; i++)
		cmo_show_interval(m, cmo, i);
}

static int cmo_status_show(struct seq_file *m, void *unused)
{
	struct cmo_panel *cmo = m->private;

	mutex_lock(&cmo->lock);
	cmo_show_identity(m, cmo);
	cmo_show_mode(m, cmo);
	cmo_show_power(m, cmo);
	seq_printf(m, "modeset: %llu ms into the log\n", div_u64(cmo->modeset_ns, NSEC_PER_MSEC));
	mutex_unlock(&cmo->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(cmo_status);

static int cmo_bist_get(void *data, u64 *value)
{
	struct cmo_panel *cmo = data;

	mutex_lock(&cmo->lock);
	*value = cmo->power.bist_on;
	mutex_unlock(&cmo->lock);

	return 0;
}

static int cmo_bist_set(void *data, u64 value)
{
	struct cmo_panel *cmo = data;
	int ret;

	if (value > 1) {
		dev_err(cmo->dev, "bist: %llu is neither 0 nor 1\n", value);
		return -EINVAL;
	}

	mutex_lock(&cmo->lock);
	ret = cmo_power_set_bist(&cmo->power, value);
	mutex_unlock(&cmo->lock);

	return ret;
}
DEFINE_DEBUGFS_ATTRIBUTE(cmo_bist_fops, cmo_bist_get, cmo_bist_set, "%llu\n");

static void cmo_remove_directory(void *directory)
{
	debugfs_remove(directory);
}

void cmo_debugfs_add(struct cmo_panel *cmo)
{
	struct dentry *directory = debugfs_create_dir(dev_name(cmo->dev), cmo_debugfs_root);

	debugfs_create_file("status", 0444, directory, cmo, &cmo_status_fops);
	if (cmo->power.bist_gpio)
		debugfs_create_file_unsafe("bist", 0600, directory, cmo, &cmo_bist_fops);

	if (devm_add_action(cmo->dev, cmo_remove_directory, directory))
		cmo_remove_directory(directory);
}

void cmo_debugfs_register(void)
{
	cmo_debugfs_root = debugfs_create_dir("panel-cmo", NULL);
}

void cmo_debugfs_unregister(void)
{
	debugfs_remove(cmo_debugfs_root);
}
