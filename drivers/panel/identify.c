// SPDX-License-Identifier: GPL-2.0-only
/* Decides which panel is connected, from the compatible and the EDID. */

#include <linux/device.h>
#include <linux/err.h>
#include <linux/minmax.h>

#include "panel-cmo.h"

static int cmo_refuse_edid(struct cmo_panel *cmo, const char *obstacle)
{
	return dev_err_probe(cmo->dev, -EINVAL, "refused: EDID %s has %s\n", cmo->edid.identity,
			     obstacle);
}

/* Return the model that the EDID describes, or an error if its voltage is in doubt. */
static const struct cmo_model *cmo_model_of_edid(struct cmo_panel *cmo)
{
	const char *doubt = "a 5 V model's product code but not its resolution";
	const struct cmo_edid *edid = &cmo->edid;
	const struct cmo_model *found = cmo_model_find(edid->vendor, edid->product_code);

	if (!found)
		return &cmo_unlisted_model;

	/*
	 * Manufacturers reuse product codes, and 5 V would destroy a 3.3 V panel.
	 * A 5 V model is therefore believed only if the resolution matches as well.
	 */
	if (!cmo_model_needs_high_voltage(found) ||
	    (edid->timing.hactive == found->timing.hactive &&
	     edid->timing.vactive == found->timing.vactive))
		return found;

	/* A voltage beside a named model is that model's, and says nothing of this panel. */
	if (cmo->stated.vcc_uv && !cmo->named)
		return &cmo_unlisted_model;

	cmo->refused = true;

	return ERR_PTR(cmo_refuse_edid(cmo, doubt));
}

/* Compare the EDID with the model in the compatible. Fail only if the voltages may differ. */
static int cmo_check_named_model(struct cmo_panel *cmo)
{
	const struct cmo_model *found = cmo_model_of_edid(cmo);
	struct cmo_model *named = &cmo->model;
	unsigned int i;

	if (IS_ERR(found))
		return PTR_ERR(found);

	/* cmo->model is a copy of a table entry, so its name points to the same string. */
	cmo->edid_is_own = found->name == named->name;
	if (cmo->edid_is_own)
		return 0;

	dev_warn(cmo->dev, "compatible says %s, but the EDID says %s (%s)\n", named->name,
		 found->name, cmo->edid.identity);

	if (found->vcc.typ_uv == named->vcc.typ_uv) {
		/* Either of the two may be connected, so wait long enough for both. */
		for (i = 0; i < CMO_NUM_INTERVALS; i++)
			named->min_ms[i] = max(named->min_ms[i], found->min_ms[i]);
		return 0;
	}

	if (cmo_model_is_listed(found))
		dev_err(cmo->dev, "refused: %s needs %d mV, %s needs %d mV\n", named->name,
			named->vcc.typ_uv / 1000, found->name, found->vcc.typ_uv / 1000);
	else
		dev_err(cmo->dev, "refused: %d mV may harm this panel; use cmo,lvds-panel, and state the panel's voltage in cmo,vcc-microvolt\n",
			named->vcc.typ_uv / 1000);
	cmo->refused = true;

	return -EINVAL;
}

/* Choose the model for "cmo,lvds-panel" from the EDID. */
static int cmo_choose_model(struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	const char *obstacle = cmo_edid_why_not_lvds(edid);
	const struct cmo_model *found;

	if (obstacle)
		return cmo_refuse_edid(cmo, obstacle);

	found = cmo_model_of_edid(cmo);
	if (IS_ERR(found))
		return PTR_ERR(found);

	cmo->edid_is_own = true;
	if (cmo_model_is_listed(found)) {
		cmo->model = *found;
		return 0;
	}

	if (edid->timing.pixelclock) {
		cmo->model.timing = edid->timing;
		cmo_model_assume_clock_limits(&cmo->model);
	}
	cmo->model.width_mm = edid->width_mm;
	cmo->model.height_mm = edid->height_mm;

	if (!cmo->stated.vcc_uv)
		dev_info(cmo->dev, "%s is not in the table: assuming 3.3 V, because cmo,vcc-microvolt is not set\n",
			 edid->identity);

	return 0;
}

/* Read the EDID if there is one, and use it to choose or to check cmo->model. */
int cmo_identify(struct cmo_panel *cmo)
{
	int ret = cmo_read_edid(cmo);

	if (ret)
		return ret;

	if (!cmo->edid_problem)
		return cmo->named ? cmo_check_named_model(cmo) : cmo_choose_model(cmo);

	/* If the device tree has no timing either, cmo_choose_mode() refuses the panel. */
	if (cmo->ddc.adapter)
		dev_info(cmo->dev, "no usable EDID (%s): using the device tree alone\n",
			 cmo_edid_problem_text(cmo->edid_problem));

	return 0;
}

/*
 * Check the model against an EDID that can only be read with Vcc on. If this
 * returns an error, the voltage is wrong and the caller must turn Vcc off.
 *
 * The EDID's timing is not used. The display controller is already sending the
 * table's mode, which suits the model, and userspace would not learn of a change.
 */
int cmo_identify_late(struct cmo_panel *cmo)
{
	if (!cmo_read_edid_late(cmo))
		return 0;

	return cmo_check_named_model(cmo);
}
