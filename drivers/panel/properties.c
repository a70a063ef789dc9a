// SPDX-License-Identifier: GPL-2.0-only
/* Checks how the device tree says that the panel is wired and mounted. */

#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/of_graph.h>
#include <linux/string.h>

#include "panel-cmo.h"

#define ODD_PIXELS	BIT(0)
#define EVEN_PIXELS	BIT(1)

/* The first entry of each depth is its default. */
static const struct cmo_mapping mappings[] = {
	{ "jeida-18", MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, 6 },
	/* Its first three lanes are jeida-18, for hosts that lack that. */
	{ "jeida-24", MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA, 6 },
	{ "vesa-24", MEDIA_BUS_FMT_RGB888_1X7X4_SPWG, 8 },
};

/* Returns whether @property is there and is one cell. */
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

static unsigned int port_pixels(const struct device_node *port)
{
	return (of_property_read_bool(port, "dual-lvds-odd-pixels") ? ODD_PIXELS : 0) |
	       (of_property_read_bool(port, "dual-lvds-even-pixels") ? EVEN_PIXELS : 0);
}

/* With fewer than two ports the host has its own way to choose the links. */
static int check_links(struct cmo_panel *cmo)
{
	struct device_node *first = of_graph_get_port_by_id(cmo->dev->of_node, 0);
	struct device_node *second = of_graph_get_port_by_id(cmo->dev->of_node, 1);
	int ret = 0;

	if (!first || !second)
		goto put_ports;

	if (cmo->model.links == 1)
		ret = dev_err_probe(cmo->dev, -EINVAL, "ports: 2 are given, but %s has 1 link\n",
				    cmo->model.name);
	else if (!port_pixels(first) || !port_pixels(second) ||
		 port_pixels(first) & port_pixels(second))
		ret = dev_err_probe(cmo->dev, -EINVAL,
				    "ports: one port node needs dual-lvds-odd-pixels, the other dual-lvds-even-pixels\n");

put_ports:
	of_node_put(first);
	of_node_put(second);

	return ret;
}

static void read_mapping(struct cmo_panel *cmo)
{
	u8 bpc = cmo->model.bpc;
	const char *name = "";
	unsigned int i;

	cmo->mapping = &mappings[bpc == 8 ? 2 : 0];
	if (of_property_read_string(cmo->dev->of_node, "data-mapping", &name) == -EINVAL)
		return;

	for (i = 0; i < ARRAY_SIZE(mappings); i++) {
		if (!strcmp(name, mappings[i].name) && (!bpc || bpc == mappings[i].bpc)) {
			cmo->mapping = &mappings[i];
			return;
		}
	}

	dev_err(cmo->dev, "data-mapping ignored: it is \"%s\", %s allows %s\n", name,
		cmo->model.name, bpc == 8 ? "vesa-24" : bpc ? "jeida-18 or jeida-24" :
		"jeida-18, jeida-24 or vesa-24");
}

/* The core's helper does not tell which value it refused. */
static void read_rotation(struct cmo_panel *cmo)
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

int cmo_read_properties(struct cmo_panel *cmo)
{
	int ret = check_links(cmo);

	if (ret)
		return ret;

	read_mapping(cmo);
	read_rotation(cmo);

	/* For an unlisted panel, the mapping is the only word on its depth. */
	if (!cmo->model.bpc)
		cmo->model.bpc = cmo->mapping == &mappings[0] ? 6 : 8;

	if (cmo->power.bist_gpio && !cmo->model.has_bist) {
		dev_err(cmo->dev, "bist-gpios ignored: %s has no BIST pin\n", cmo->model.name);
		cmo->power.bist_gpio = NULL;
	}

	return 0;
}
