// SPDX-License-Identifier: GPL-2.0-only
/* Decides which panel is plugged in, from the compatible and the EDID. */

#include <linux/device.h>
#include <linux/string.h>

#include "panel-cmo.h"

/* What is left of a wait is kept back for the scheduler. */
#define READ_MARGIN_MS	5

/* Returns whether the EEPROM was silent, which Vcc may cure. */
static bool cmo_read_edid(struct cmo_panel *cmo, ktime_t timeout)
{
	switch (cmo_ddc_read(&cmo->ddc, timeout)) {
	case 0:
		memcpy(cmo->edid.raw, cmo->ddc.blocks, sizeof(cmo->edid.raw));
		cmo->no_edid = cmo_edid_parse(&cmo->edid);
		return false;
	case -ETIME:
		cmo->no_edid = "the bus is too slow";
		return false;
	case -ENOLINK:
		cmo->no_edid = "edid-supply does not turn on";
		return false;
	default:
		cmo->no_edid = "the EEPROM does not answer";
		return true;
	}
}

static int cmo_check_named_model(struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	const struct cmo_model *found = cmo_model_find(edid->vendor, edid->product_code) ?:
					&cmo_unlisted_model;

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

/* Raises Vcc to 3.3 V for less than t2, as the EEPROM may have no pin of its own. */
static int cmo_read_edid_with_vcc(struct cmo_panel *cmo)
{
	int ret = cmo_vcc_set_voltage(&cmo->power.vcc, &cmo->model);

	if (ret == -EPROBE_DEFER)
		return ret;
	if (ret <= 0) {
		cmo->no_edid = "the EEPROM needs Vcc, and power-supply is not known to give 3.3 V";
		return 0;
	}

	ret = cmo_power_on(&cmo->power);
	if (ret)
		return ret;

	cmo_read_edid(cmo, ms_to_ktime(cmo->model.t2_t3_max_ms - CMO_T1_MS - READ_MARGIN_MS));
	cmo_power_off(&cmo->power);

	return 0;
}

static int cmo_find_model(struct cmo_panel *cmo)
{
	const struct cmo_edid *edid = &cmo->edid;
	const struct cmo_model *found = cmo_model_find(edid->vendor, edid->product_code);
	const char *obstacle = cmo_edid_why_not_lvds(edid);

	/* Makers reuse product codes, so a code alone does not earn a panel 5 V. */
	if (!obstacle && found && found->vcc != &cmo_3v3 &&
	    (edid->timing.hactive != found->timing.hactive ||
	     edid->timing.vactive != found->timing.vactive))
		obstacle = "a 5 V model's code but not its size";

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

int cmo_identify(struct cmo_panel *cmo)
{
	bool needs_vcc = false;
	int ret;

	cmo->no_edid = "no ddc-i2c-bus";
	if (cmo->ddc.adapter)
		needs_vcc = cmo_read_edid(cmo, KTIME_MAX) && !cmo_vcc_is_on(&cmo->power.vcc);

	if (cmo->named) {
		cmo->edid_pending = needs_vcc;
	} else if (needs_vcc) {
		ret = cmo_read_edid_with_vcc(cmo);
		if (ret)
			return ret;
	}

	if (!cmo->no_edid)
		return cmo->named ? cmo_check_named_model(cmo) : cmo_find_model(cmo);

	/* Whether a panel-timing stands in for it is settled with the mode. */
	if (cmo->ddc.adapter)
		dev_info(cmo->dev, "no usable EDID (%s): going by the device tree\n", cmo->no_edid);

	return 0;
}

/* Spends the first t5 on an EEPROM that was silent at probe. An error means: cut Vcc. */
int cmo_identify_late(struct cmo_panel *cmo)
{
	int ret;

	if (!cmo->edid_pending)
		return 0;

	cmo->edid_pending = false;
	cmo_read_edid(cmo, ms_to_ktime(CMO_T5_MS - READ_MARGIN_MS));
	if (cmo->no_edid)
		return 0;

	ret = cmo_check_named_model(cmo);
	if (ret)
		return ret;

	cmo_consider_edid_mode(cmo);

	return 0;
}
