// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decides whether the panel is single-link or dual-link, and checks that the ports
 * in its device tree node agree. cmo-overlay applies the same rules.
 */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include "panel-cmo.h"

#define LINKS_PROPERTY		"cmo,links"

/* Panels are dual-link from this width on, in 99 % of the EDIDs that have a link byte. */
#define DUAL_LINK_WIDTH		1400

/* Panels of this size are dual-link too, although they are narrower. */
#define SXGA_WIDTH		1280
#define SXGA_HEIGHT		1024

/* A common LVDS receiver takes up to 85 MHz on one link, and a fast one up to 112 MHz. */
#define USUAL_LINK_MAX_HZ	85000000
#define FAST_LINK_MAX_HZ	112000000

#define ODD_PIXELS		BIT(0)
#define EVEN_PIXELS		BIT(1)

static bool cmo_has_dual_link_size(const struct videomode *vm)
{
	return vm->hactive >= DUAL_LINK_WIDTH ||
	       (vm->hactive == SXGA_WIDTH && vm->vactive == SXGA_HEIGHT);
}

/*
 * Return whether the EDID's link byte makes sense for this panel. The byte is
 * undocumented, and some single-link 1366x768 panels have a 2 in it.
 */
static bool cmo_link_byte_is_plausible(const struct cmo_panel *cmo, bool has_two_ports)
{
	const struct videomode *own = &cmo->model.timing;

	if (cmo->edid.links == 1)
		return own->pixelclock <= FAST_LINK_MAX_HZ;

	return has_two_ports || cmo_has_dual_link_size(own) || own->pixelclock > USUAL_LINK_MAX_HZ;
}

/* Set cmo->links from the most reliable source, and return the name of that source. */
static const char *cmo_count_links(struct cmo_panel *cmo, bool has_two_ports)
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
	if (cmo->links) {
		if (cmo_link_byte_is_plausible(cmo, has_two_ports))
			return "EDID";
		dev_info(cmo->dev, "the EDID's link byte is %u, which is unlikely for this timing and is not used; if it is right, set %s\n",
			 cmo->links, LINKS_PROPERTY);
	}

	cmo->links = cmo_has_dual_link_size(&cmo->mode) ? 2 : 1;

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

	/* An unlisted panel's number of links may be a wrong guess, so this is no error. */
	if (cmo->links == 1)
		dev_warn(cmo->dev, "ports: 2 are given, but the panel seems to have 1 link (from %s)\n",
			 cmo->links_source);

	return 0;
}

int cmo_settle_links(struct cmo_panel *cmo)
{
	struct device_node *first = of_graph_get_port_by_id(cmo->dev->of_node, 0);
	struct device_node *second = of_graph_get_port_by_id(cmo->dev->of_node, 1);
	int ret = 0;

	cmo->links_source = cmo_count_links(cmo, first && second);

	/* With one port or none, a property of the LVDS encoder selects the number of links. */
	if (first && second)
		ret = cmo_check_two_ports(cmo, cmo_port_pixels(first), cmo_port_pixels(second));

	of_node_put(first);
	of_node_put(second);

	return ret;
}
