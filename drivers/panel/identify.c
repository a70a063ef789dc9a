// SPDX-License-Identifier: GPL-2.0-only
/* Decides which panel is connected, from the compatible and the EDID. */

#include <linux/device.h>

#include "panel-cmo.h"

/* Compare the EDID with the model in the compatible. Fail only if the voltages differ. */
static int cmo_check_named_model(struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	const struct cmo_model *found = cmo_model_find(edid->vendor, edid->product_code) ?:
					&cmo_unlisted_model;

	/* cmo->model is a copy of a table entry, so its name points to the same string. */
	cmo->edid_is_own = found->name == cmo->model.name;
	if (cmo->edid_is_own)
		return 0;

	dev_warn(cmo->dev, "compatible says %s, but the EDID says %s (%s)\n",
		 cmo->model.name, found->name, edid->identity);

	if (found->vcc != cmo->model.vcc) {
		dev_err(cmo->dev, "refused: %s needs %d mV, %s needs %d mV\n", cmo->model.name,
			cmo->model.vcc->typ_uv / 1000, found->name, found->vcc->typ_uv / 1000);
		return -EINVAL;
	}

	return 0;
}

/* Choose the model for "cmo,lvds-panel" from the EDID. */
static int cmo_choose_model(struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	const struct cmo_model *found = cmo_model_find(edid->vendor, edid->product_code);
	const char *obstacle = cmo_edid_why_not_lvds(edid);

	/*
	 * Manufacturers reuse product codes, and 5 V would destroy a 3.3 V panel.
	 * A 5 V model is therefore chosen only if the resolution matches as well.
	 */
	if (!obstacle && found && found->vcc != &cmo_3v3 &&
	    (edid->timing.hactive != found->timing.hactive ||
	     edid->timing.vactive != found->timing.vactive))
		obstacle = "a 5 V model's product code but not its resolution";

	if (obstacle)
		return dev_err_probe(cmo->dev, -EINVAL, "refused: EDID %s has %s\n",
				     edid->identity, obstacle);

	cmo->edid_is_own = true;
	if (found) {
		cmo->model = *found;
	} else {
		if (edid->timing.pixelclock)
			cmo_model_adopt_timing(&cmo->model, &edid->timing);
		cmo->model.width_mm = edid->width_mm;
		cmo->model.height_mm = edid->height_mm;
		dev_info(cmo->dev, "%s is not in the table: assuming 3.3 V\n", edid->identity);
	}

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
