// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps the drm_panel valid after the driver has been unbound or unloaded.
 *
 * DRM does not tell a display driver that its panel has gone. The display driver
 * keeps calling through the drm_panel, and its panel bridge and connector are
 * device-managed memory of panel->dev. Newer kernels count references to the
 * drm_panel, but that does not keep this module's callbacks in memory.
 *
 * The drm_panel therefore belongs to a separate device, called the anchor, which
 * is never bound to a driver and never freed. Unbinding only removes the callbacks
 * and the backlight. The next probe finds the anchor in the platform data, even if
 * the module was reloaded, and the display driver's pointer works again.
 *
 * The anchor is registered, because the panel bridge of some kernels creates a
 * device link to panel->dev. It borrows the panel's device tree node, but it is on
 * no bus, so no driver can bind to it.
 */

#include <linux/platform_device.h>
#include <linux/random.h>
#include <linux/rcupdate.h>
#include <linux/srcu.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

#include "../compat.h"
#include "anchor.h"

/*
 * An anchor outlives the module, so another release of the module may find and
 * use it. The layout must therefore never change.
 */
struct cmo_anchor {
	struct drm_panel panel;
	struct drm_panel_funcs no_funcs;
};

DEFINE_STATIC_SRCU(cmo_anchor_srcu);

/*
 * Return the driver's data, or NULL if the driver is unbound. An unbind waits for
 * cmo_anchor_exit(), which the caller must call in both cases.
 */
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

/*
 * Wait until no task can still run a callback, so that the module's code may be
 * freed. Call this when every panel has been unbound.
 *
 * SRCU does not cover a task that was preempted between reading a callback pointer
 * and cmo_anchor_enter(), or just after cmo_anchor_exit(). Such a task finds no
 * driver, and returns without sleeping. Tasks RCU waits until every task has slept.
 *
 * Without CONFIG_TASKS_RCU this is ordinary RCU, which is enough unless the kernel is
 * preemptible. A preemptible kernel has the option if it has tracing, kprobes or BPF.
 */
void cmo_anchor_wait_for_late_callers(void)
{
	synchronize_rcu_tasks();
}

static struct cmo_anchor *cmo_anchor_create(struct platform_device *pdev)
{
	static const struct drm_panel_funcs no_funcs;
	struct cmo_anchor *anchor;
	struct device *owner;
	char name[32];

	/* An overlay may bring back a device of the same name, whose anchor still exists. */
	snprintf(name, sizeof(name), "panel-cmo-anchor.%08x", get_random_u32());
	/* The device gets no owning module, because it outlives this one. */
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
	struct cmo_anchor *anchor = kept ? *kept : cmo_anchor_create(pdev);

	return IS_ERR(anchor) ? ERR_CAST(anchor) : &anchor->panel;
}

static void cmo_anchor_detach(void *data)
{
	struct cmo_anchor *anchor = data;
	struct drm_panel *panel = &anchor->panel;

	drm_panel_remove(panel);

	/*
	 * Without callbacks, drm_panel_enable() would turn the backlight on over
	 * an unpowered panel. The backlight must therefore be removed first.
	 */
	WRITE_ONCE(panel->backlight, NULL);
	/* This orders the two stores. */
	smp_store_release(&panel->funcs, &anchor->no_funcs);
	WRITE_ONCE(panel->dev->driver_data, NULL);
	synchronize_srcu(&cmo_anchor_srcu);
	panel->dev->of_node = NULL;
}

/* Make the panel available to display drivers until @pdev is unbound. */
int cmo_anchor_attach(struct platform_device *pdev, struct drm_panel *panel,
		      const struct drm_panel_funcs *funcs, struct backlight_device *backlight,
		      void *driver_data)
{
	/* No reference is taken, because it would prevent the removal of an overlay. */
	panel->dev->of_node = pdev->dev.of_node;
	/* A display driver that found the panel before an unbind may call at any moment. */
	smp_store_release(&panel->dev->driver_data, driver_data);
	WRITE_ONCE(panel->funcs, funcs);
	/*
	 * Raspberry Pi's kernel uses this pointer to tell the desktop which
	 * connector the backlight belongs to. It must not be visible before the
	 * callbacks are, for the reason given in cmo_anchor_detach().
	 */
	smp_store_release(&panel->backlight, backlight);
	drm_panel_add(panel);

	return devm_add_action_or_reset(&pdev->dev, cmo_anchor_detach,
					container_of(panel, struct cmo_anchor, panel));
}
