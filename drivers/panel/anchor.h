/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_ANCHOR_H
#define CMO_ANCHOR_H

struct backlight_device;
struct drm_panel;
struct drm_panel_funcs;
struct platform_device;

struct drm_panel *cmo_anchor_get(struct platform_device *pdev);
int cmo_anchor_attach(struct platform_device *pdev, struct drm_panel *panel,
		      const struct drm_panel_funcs *funcs, struct backlight_device *backlight,
		      void *driver_data);

void *cmo_anchor_enter(struct drm_panel *panel, int *cookie);
void cmo_anchor_exit(int cookie);
void cmo_anchor_wait_for_late_callers(void);

#endif /* CMO_ANCHOR_H */
