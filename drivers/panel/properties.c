// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads the device tree properties that say how the panel is wired and mounted. A
 * bad value is logged, and the default is used instead.
 */

#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/string.h>

#include "panel-cmo.h"

/* For each colour depth, the first entry is the default. */
static const struct cmo_mapping cmo_mappings[] = {
	{ "jeida-18", MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, MEDIA_BUS_FMT_RGB666_1X18, 6 },
	/* The first three lanes equal jeida-18, which some controllers cannot send. */
	{ "jeida-24", MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA, MEDIA_BUS_FMT_RGB888_1X24, 6 },
	{ "vesa-24", MEDIA_BUS_FMT_RGB888_1X7X4_SPWG, MEDIA_BUS_FMT_RGB888_1X24, 8 },
};

/* Read a 32-bit property. Return false if it is missing, or if it has the wrong size. */
bool cmo_read_cell(struct cmo_panel *cmo, const char *property, u32 *value)
{
	int length;

	if (!of_find_property(cmo->dev->of_node, property, &length))
		return false;

	if (length != sizeof(*value)) {
		dev_err(cmo->dev, "%s ignored: it has %d bytes, and must be one cell\n", property,
			length);
		return false;
	}

	return !of_property_read_u32(cmo->dev->of_node, property, value);
}

static const char *cmo_allowed_mappings_text(u8 bpc)
{
	if (bpc == 8)
		return "vesa-24";
	if (bpc == 6)
		return "jeida-18 or jeida-24";

	return "jeida-18, jeida-24 or vesa-24";
}

static void cmo_read_mapping(struct cmo_panel *cmo)
{
	/* This is 0 for an unlisted panel, which may use any mapping. */
	u8 bpc = cmo->model.bpc;
	const char *name = "";
	unsigned int i;

	cmo->mapping = &cmo_mappings[bpc == 8 ? 2 : 0];
	if (of_property_read_string(cmo->dev->of_node, "data-mapping", &name) == -EINVAL) {
		if (!bpc && cmo->edid.bpc > 6)
			dev_warn(cmo->dev, "the EDID states %u bits per colour, and jeida-18 sends 6: set data-mapping\n",
				 cmo->edid.bpc);
		return;
	}

	for (i = 0; i < ARRAY_SIZE(cmo_mappings); i++) {
		if (!strcmp(name, cmo_mappings[i].name) && (!bpc || bpc == cmo_mappings[i].bpc)) {
			cmo->mapping = &cmo_mappings[i];
			return;
		}
	}

	dev_err(cmo->dev, "data-mapping ignored: it is \"%s\", %s allows %s\n", name,
		cmo->model.name, cmo_allowed_mappings_text(bpc));
}

/* of_drm_get_panel_orientation() is not used, because its error does not name the value. */
static void cmo_read_rotation(struct cmo_panel *cmo)
{
	static const s8 quarter_turns[] = {
		DRM_MODE_PANEL_ORIENTATION_NORMAL,
		DRM_MODE_PANEL_ORIENTATION_RIGHT_UP,
		DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP,
		DRM_MODE_PANEL_ORIENTATION_LEFT_UP,
	};
	u32 degrees;

	cmo->orientation = DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
	if (!cmo_read_cell(cmo, "rotation", &degrees))
		return;

	if (degrees % 90 || degrees >= 360)
		dev_err(cmo->dev, "rotation ignored: it is %u, and must be 0, 90, 180 or 270\n",
			degrees);
	else
		cmo->orientation = quarter_turns[degrees / 90];
}

static void cmo_read_serializer(struct cmo_panel *cmo)
{
	u32 rising;

	cmo->serializer = of_property_read_bool(cmo->dev->of_node, "cmo,transparent-serializer");
	if (!cmo_read_cell(cmo, "pclk-sample", &rising))
		return;

	if (!cmo->serializer)
		dev_err(cmo->dev, "pclk-sample ignored: it needs cmo,transparent-serializer\n");
	else if (rising > 1)
		dev_err(cmo->dev, "pclk-sample ignored: it is %u, and must be 0 or 1\n", rising);
	else
		cmo->sample_edge = rising ? DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE :
					    DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE;
}

static void cmo_read_millimetres(struct cmo_panel *cmo, const char *property, u16 *size_mm)
{
	u32 mm;

	if (!cmo_read_cell(cmo, property, &mm))
		return;

	if (mm > U16_MAX)
		dev_err(cmo->dev, "%s ignored: it is %u, and must be at most %u\n", property, mm,
			U16_MAX);
	else
		*size_mm = mm;
}

void cmo_read_properties(struct cmo_panel *cmo)
{
	cmo_read_mapping(cmo);
	cmo_read_rotation(cmo);
	cmo_read_serializer(cmo);

	if (!cmo_model_is_listed(&cmo->model)) {
		cmo->model.bpc = cmo->mapping == &cmo_mappings[0] ? 6 : 8;
		cmo_read_millimetres(cmo, "width-mm", &cmo->model.width_mm);
		cmo_read_millimetres(cmo, "height-mm", &cmo->model.height_mm);
	}

	if (cmo->power.bist_gpio && !cmo->model.has_bist) {
		dev_err(cmo->dev, "bist-gpios ignored: %s has no BIST pin\n", cmo->model.name);
		cmo->power.bist_gpio = NULL;
	}
}
