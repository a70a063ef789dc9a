// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps the drm_panel valid after the driver has gone.
 *
 * Nothing tells a display host that its panel was unbound. It keeps calling
 * through the drm_panel, and its panel bridge and connector are device-managed
 * memory of panel->dev. A reference count, where there is one, saves neither
 * the callbacks nor, on older kernels, the bridge.
 *
 * So the drm_panel belongs to a device of its own, the anchor, which is never
 * bound or freed. Unbinding only empties the callbacks. The next probe finds
 * the anchor in the platform data, even from a reloaded module, and the host's
 * pointer works again.
 *
 * The anchor is registered, since some kernels' panel bridge links the host to
 * panel->dev. It is on no bus, so no driver can match the node that it borrows.
 */

#include <linux/platform_device.h>
#include <linux/random.h>
#include <linux/srcu.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

#include "../compat.h"
#include "anchor.h"

/* Passes from one release of the module to the next: the layout must not change. */
struct cmo_anchor {
	struct drm_panel panel;
	struct drm_panel_funcs no_funcs;
};

DEFINE_STATIC_SRCU(cmo_anchor_srcu);

/* Returns the driver's data, or NULL once unbound. Pair either with cmo_anchor_exit(). */
void *cmo_anchor_enter(struct drm_panel *panel, int *cookie)
	__acquires(&cmo_anchor_srcu)
{
	*cookie = srcu_read_lock(&cmo_anchor_srcu);

	/* Pairs with the release in cmo_anchor_attach(). */
	return smp_load_acquire(&panel->dev->driver_data);
}

void cmo_anchor_exit(int cookie)
	__releases(&cmo_anchor_srcu)
{
	srcu_read_unlock(&cmo_anchor_srcu, cookie);
}

static struct cmo_anchor *cmo_create_anchor(struct platform_device *pdev)
{
	static const struct drm_panel_funcs no_funcs;
	struct cmo_anchor *anchor;
	struct device *owner;
	char name[32];

	/* An overlay may bring back a device of the same name, whose anchor still exists. */
	snprintf(name, sizeof(name), "panel-cmo-anchor.%08x", get_random_u32());
	/* With no module, as it outlives this one. */
	owner = __root_device_register(name, NULL);
	if (IS_ERR(owner))
		return ERR_CAST(owner);

	anchor = devm_drm_panel_alloc(owner, struct cmo_anchor, panel, &no_funcs,
				      DRM_MODE_CONNECTOR_LVDS);
	if (!IS_ERR(anchor) && platform_device_add_data(pdev, &anchor, sizeof(anchor)))
		anchor = ERR_PTR(-ENOMEM);

	if (IS_ERR(anchor))
		root_device_unregister(owner);
	else
		anchor->panel.funcs = &anchor->no_funcs;

	return anchor;
}

struct drm_panel *cmo_anchor_get(struct platform_device *pdev)
{
	struct cmo_anchor **kept = dev_get_platdata(&pdev->dev);
	struct cmo_anchor *anchor = kept ? *kept : cmo_create_anchor(pdev);

	return IS_ERR(anchor) ? ERR_CAST(anchor) : &anchor->panel;
}

static void cmo_detach(void *data)
{
	struct cmo_anchor *anchor = data;
	struct drm_panel *panel = &anchor->panel;

	drm_panel_remove(panel);
	WRITE_ONCE(panel->funcs, &anchor->no_funcs);
	WRITE_ONCE(panel->dev->driver_data, NULL);
	synchronize_srcu(&cmo_anchor_srcu);
	panel->dev->of_node = NULL;
}

/* Offers the panel to hosts until @pdev is unbound. */
int cmo_anchor_attach(struct platform_device *pdev, struct drm_panel *panel,
		      const struct drm_panel_funcs *funcs, void *driver_data)
{
	/* Borrowed: a reference would keep an overlay from being removed. */
	panel->dev->of_node = pdev->dev.of_node;
	/* A host from an earlier binding may call in at any moment. */
	smp_store_release(&panel->dev->driver_data, driver_data);
	WRITE_ONCE(panel->funcs, funcs);
	drm_panel_add(panel);

	return devm_add_action_or_reset(&pdev->dev, cmo_detach,
					container_of(panel, struct cmo_anchor, panel));
}
