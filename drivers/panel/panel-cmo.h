/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef PANEL_CMO_H
#define PANEL_CMO_H

#include <linux/mutex.h>

#include <drm/drm_connector.h>
#include <video/videomode.h>

#include "ddc.h"
#include "edid.h"
#include "models.h"
#include "power.h"

/* In rising order of precedence. */
enum cmo_mode_source {
	CMO_MODE_TABLE,
	CMO_MODE_EDID,
	CMO_MODE_HOST_CLOCKS,
	CMO_MODE_FITTED,
	CMO_MODE_PANEL_TIMING,
};

struct cmo_mapping {
	const char *name;
	u16 lvds_format;
	u16 parallel_format;
	u8 bpc;
};

/**
 * struct cmo_panel - one panel
 * @dev: its platform device
 * @lock: serialises everything below once probe is over
 * @model: its limits; a copy, since an unlisted panel's are worked out at probe
 * @named: the compatible names the model
 * @ddc: the way to its EEPROM
 * @edid: valid unless @no_edid is set
 * @no_edid: why there is no EDID, or NULL
 * @edid_pending: the EEPROM is to be tried once more, with Vcc on
 * @edid_is_own: @edid describes @model
 * @refused: a late EDID showed that Vcc would harm this panel
 * @mode: its one mode
 * @mode_source: where @mode came from
 * @links: its number of LVDS links
 * @links_source: how that is known, for people
 * @mapping: its LVDS data mapping
 * @serializer: the host sends parallel RGB, to a serialiser that has no node
 * @sample_edge: "pclk-sample" as a bus flag, or 0
 * @orientation: "rotation"
 * @modeset_ns: when the host began its last modeset, on the clock of the kernel's log
 * @power: its power sequence
 */
struct cmo_panel {
	struct device *dev;
	struct mutex lock; /* see above */
	struct cmo_model model;
	bool named;
	struct cmo_ddc ddc;
	struct cmo_edid edid;
	const char *no_edid;
	bool edid_pending;
	bool edid_is_own;
	bool refused;
	struct videomode mode;
	enum cmo_mode_source mode_source;
	u32 links;
	const char *links_source;
	const struct cmo_mapping *mapping;
	bool serializer;
	u32 sample_edge;
	enum drm_panel_orientation orientation;
	u64 modeset_ns;
	struct cmo_power power;
};

/* identify.c */
int cmo_identify(struct cmo_panel *cmo);
int cmo_identify_late(struct cmo_panel *cmo);

/* links.c */
int cmo_settle_links(struct cmo_panel *cmo);

/* properties.c */
bool cmo_read_cell(struct cmo_panel *cmo, const char *property, u32 *value);
void cmo_read_properties(struct cmo_panel *cmo);

/* mode.c */
int cmo_choose_mode(struct cmo_panel *cmo);
void cmo_consider_edid_mode(struct cmo_panel *cmo);
const char *cmo_mode_source_name(const struct cmo_panel *cmo);

/* debugfs.c */
void cmo_debugfs_register(void);
void cmo_debugfs_unregister(void);
void cmo_debugfs_add(struct cmo_panel *cmo);

#endif /* PANEL_CMO_H */
