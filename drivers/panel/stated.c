// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads the voltage and the delays that the device tree states for the panel, and
 * puts them into the model. An unlisted panel gets what is stated. A listed model
 * keeps its datasheet, so only a longer delay has any effect on it.
 *
 * A value that makes no sense fails the probe. The other properties fall back to a
 * default, but here the default may be the very figure that harms this panel.
 */

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>

#include "panel-cmo.h"

#define VCC_PROPERTY		"cmo,vcc-microvolt"
#define VCC_TOLERANCE_PERCENT	10

/* These limits are wider than any panel needs. They catch a value in the wrong unit. */
#define VCC_MIN_UV		1800000
#define VCC_MAX_UV		24000000
#define DELAY_MAX_MS		10000

/* t3 has no property, because the driver never waits for it. */
static const char * const cmo_delay_properties[CMO_NUM_INTERVALS] = {
	[CMO_T2] = "cmo,signal-on-delay-ms",
	[CMO_T4] = "cmo,vcc-off-time-ms",
	[CMO_T5] = "cmo,backlight-on-delay-ms",
	[CMO_T6] = "cmo,backlight-off-delay-ms",
};

/* Read a number from @min to @max. If the property is missing, @value does not change. */
static int cmo_read_figure(struct cmo_panel *cmo, const char *property, u32 min, u32 max,
			   u32 *value)
{
	const struct device_node *node = cmo->dev->of_node;
	int length;
	u32 number;

	if (!of_find_property(node, property, &length))
		return 0;

	if (length != sizeof(number) || of_property_read_u32(node, property, &number))
		return dev_err_probe(cmo->dev, -EINVAL,
				     "refused: %s has %d bytes, and must be one cell\n", property,
				     length);

	if (number < min || number > max)
		return dev_err_probe(cmo->dev, -EINVAL,
				     "refused: %s is %u, and must be %u to %u; check its unit\n",
				     property, number, min, max);

	*value = number;

	return 0;
}

static struct cmo_voltage cmo_voltage_around(int nominal_uv)
{
	int tolerance_uv = nominal_uv * VCC_TOLERANCE_PERCENT / 100;

	return (struct cmo_voltage){
		.min_uv = nominal_uv - tolerance_uv,
		.typ_uv = nominal_uv,
		.max_uv = nominal_uv + tolerance_uv,
	};
}

/*
 * Fill in cmo->stated, and make the model safe for turning Vcc on to read the EDID.
 * The EDID may yet show a listed model, so no delay gets shorter at this point.
 */
int cmo_read_stated_figures(struct cmo_panel *cmo)
{
	struct cmo_stated *stated = &cmo->stated;
	struct cmo_model *model = &cmo->model;
	unsigned int i;
	int ret;

	ret = cmo_read_figure(cmo, VCC_PROPERTY, VCC_MIN_UV, VCC_MAX_UV, &stated->vcc_uv);
	if (ret)
		return ret;

	if (stated->vcc_uv && !cmo->named)
		model->vcc = cmo_voltage_around(stated->vcc_uv);

	for (i = 0; i < CMO_NUM_INTERVALS; i++) {
		stated->min_ms[i] = CMO_NOT_STATED;
		if (!cmo_delay_properties[i])
			continue;

		ret = cmo_read_figure(cmo, cmo_delay_properties[i], 0, DELAY_MAX_MS,
				      &stated->min_ms[i]);
		if (ret)
			return ret;

		/* No signal starts before the model is known, so t2 is left until then. */
		if (i != CMO_T2 && stated->min_ms[i] != CMO_NOT_STATED)
			model->min_ms[i] = max_t(u32, model->min_ms[i], stated->min_ms[i]);
	}

	return 0;
}

static void cmo_set_unlisted_delay(struct cmo_model *model, enum cmo_interval interval, u32 ms)
{
	/*
	 * An unlisted panel's upper limit is only assumed, and must not contradict
	 * the stated delay. It moves, so that the host has as much time as before.
	 */
	if (model->max_ms[interval] && ms > model->min_ms[interval])
		model->max_ms[interval] += ms - model->min_ms[interval];

	model->min_ms[interval] = ms;
}

static void cmo_set_listed_delay(struct cmo_panel *cmo, enum cmo_interval interval, u32 ms)
{
	struct cmo_model *model = &cmo->model;
	/* A delay that equals the upper limit would leave no time to start the signal. */
	u32 longest_ms = model->max_ms[interval] ? model->max_ms[interval] - 1 : DELAY_MAX_MS;

	if (ms < model->min_ms[interval] || ms > longest_ms)
		dev_err(cmo->dev, "%s ignored: it is %u ms, %s allows %u to %u ms\n",
			cmo_delay_properties[interval], ms, model->name, model->min_ms[interval],
			longest_ms);
	else
		model->min_ms[interval] = ms;
}

/* Finish the model's voltage and delays. Call this when the panel has been identified. */
int cmo_apply_stated_figures(struct cmo_panel *cmo)
{
	const struct cmo_stated *stated = &cmo->stated;
	struct cmo_model *model = &cmo->model;
	unsigned int i;

	for (i = 0; i < CMO_NUM_INTERVALS; i++) {
		if (stated->min_ms[i] == CMO_NOT_STATED)
			continue;

		if (cmo_model_is_listed(model))
			cmo_set_listed_delay(cmo, i, stated->min_ms[i]);
		else
			cmo_set_unlisted_delay(model, i, stated->min_ms[i]);
	}

	/* An unlisted panel already has the stated voltage, so only a listed model can differ. */
	if (stated->vcc_uv && stated->vcc_uv != model->vcc.typ_uv) {
		cmo->refused = true;
		return dev_err_probe(cmo->dev, -EINVAL,
				     "refused: %s is %u, but %s needs %d; check the panel's model number\n",
				     VCC_PROPERTY, stated->vcc_uv, model->name, model->vcc.typ_uv);
	}

	return 0;
}

/* Return the property that gave the limits of the voltage, or NULL if none did. */
const char *cmo_voltage_source(const struct cmo_panel *cmo)
{
	return cmo->stated.vcc_uv && !cmo_model_is_listed(&cmo->model) ? VCC_PROPERTY : NULL;
}

/* Return the property that gave the least time for @interval, or NULL if none did. */
const char *cmo_delay_source(const struct cmo_panel *cmo, enum cmo_interval interval)
{
	if (cmo->stated.min_ms[interval] != cmo->model.min_ms[interval])
		return NULL;

	return cmo_delay_properties[interval];
}
