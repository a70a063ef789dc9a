// SPDX-License-Identifier: GPL-2.0-only
/* How many LVDS links the panel has, and whether its ports agree. */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include "panel-cmo.h"

#define LINKS_PROPERTY	"cmo,links"
/* True of 99 % of the notebook EDIDs that state their links. */
#define TWO_LINKS_WIDTH	1400

#define ODD_PIXELS	BIT(0)
#define EVEN_PIXELS	BIT(1)

static const char *cmo_count_links(struct cmo_panel *cmo)
{
	cmo->links = cmo->model.links;
	if (cmo_model_is_listed(&cmo->model))
		return "table";

	if (cmo_read_cell(cmo, LINKS_PROPERTY, &cmo->links)) {
		if (cmo->links == 1 || cmo->links == 2)
			return LINKS_PROPERTY;
		dev_err(cmo->dev, LINKS_PROPERTY " ignored: it is %u, and must be 1 or 2\n",
			cmo->links);
	}

	cmo->links = cmo->edid.links;
	if (cmo->links)
		return "EDID";

	cmo->links = cmo->mode.hactive >= TWO_LINKS_WIDTH ? 2 : 1;

	return "width";
}

static unsigned int cmo_port_pixels(const struct device_node *port)
{
	return (of_property_read_bool(port, "dual-lvds-odd-pixels") ? ODD_PIXELS : 0) |
	       (of_property_read_bool(port, "dual-lvds-even-pixels") ? EVEN_PIXELS : 0);
}

static int cmo_check_two_ports(struct cmo_panel *cmo, unsigned int first, unsigned int second)
{
	if (cmo->model.links == 1)
		return dev_err_probe(cmo->dev, -EINVAL, "ports: 2 are given, but %s has 1 link\n",
				     cmo->model.name);

	if (!first || !second || first & second)
		return dev_err_probe(cmo->dev, -EINVAL,
				     "ports: one port node needs dual-lvds-odd-pixels, the other dual-lvds-even-pixels\n");

	/* Only a datasheet is sure enough to refuse a panel for. */
	if (cmo->links == 1)
		dev_warn(cmo->dev, "ports: 2 are given, but by its %s the panel has 1 link\n",
			 cmo->links_source);

	return 0;
}

int cmo_settle_links(struct cmo_panel *cmo)
{
	struct device_node *first = of_graph_get_port_by_id(cmo->dev->of_node, 0);
	struct device_node *second = of_graph_get_port_by_id(cmo->dev->of_node, 1);
	int ret = 0;

	cmo->links_source = cmo_count_links(cmo);

	/* With fewer than two ports the host has its own way to choose the links. */
	if (first && second)
		ret = cmo_check_two_ports(cmo, cmo_port_pixels(first), cmo_port_pixels(second));

	of_node_put(first);
	of_node_put(second);

	return ret;
}
