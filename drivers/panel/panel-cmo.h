/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef PANEL_CMO_H
#define PANEL_CMO_H

#include <linux/limits.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <video/videomode.h>

#include "ddc.h"
#include "edid.h"
#include "models.h"
#include "power.h"

/* Where the mode came from. Each source overrides those above it. */
enum cmo_mode_source {
	CMO_MODE_TABLE,
	CMO_MODE_EDID,
	CMO_MODE_HOST_CLOCKS,
	CMO_MODE_FITTED,
	CMO_MODE_PANEL_TIMING,
};

/**
 * struct cmo_mapping - an LVDS data mapping
 * @name: its value of "data-mapping"
 * @lvds_format: the bus format for an LVDS encoder
 * @parallel_format: the bus format for a parallel output that feeds a serialiser
 * @bpc: the bits per colour of the listed models that can use it
 */
struct cmo_mapping {
	const char *name;
	u16 lvds_format;
	u16 parallel_format;
	u8 bpc;
};

/* This is the value of a delay that the device tree does not state. */
#define CMO_NOT_STATED	U32_MAX

/**
 * struct cmo_stated - the figures from the panel's datasheet that the device tree states
 * @vcc_uv: the nominal voltage of Vcc, or 0
 * @min_ms: the least time for each interval, or CMO_NOT_STATED
 * @clock_limits: the model's clock limits are those in "panel-timing"
 */
struct cmo_stated {
	u32 vcc_uv;
	u32 min_ms[CMO_NUM_INTERVALS];
	bool clock_limits;
};

/**
 * struct cmo_panel - one panel
 * @dev: the platform device
 * @lock: protects everything below once probe is over
 * @model: the panel's limits; a copy, because an unlisted panel's are filled in at probe
 * @stated: what the device tree says about those limits
 * @named: the compatible names a model, and is not "cmo,lvds-panel"
 * @ddc: the connection to the EEPROM
 * @edid: the EDID, which is valid only if @edid_problem is CMO_EDID_OK
 * @edid_problem: why there is no EDID
 * @late_reads_left: how many more times .enable tries to read the EDID
 * @edid_is_own: @edid belongs to @model, and not to another panel
 * @refused: the compatible, the EDID and the stated voltage do not agree on Vcc
 * @mode: the only mode, which does not change after probe
 * @mode_source: where @mode came from
 * @links: the number of LVDS links
 * @links_source: where @links came from, as text for messages
 * @mapping: the LVDS data mapping
 * @serializer: the display controller sends parallel RGB to a serialiser that has no node
 * @sample_edge: "pclk-sample" as a bus flag, or 0
 * @orientation: "rotation"
 * @modeset_ns: when the latest modeset began, on the clock of the kernel log
 * @power: the power sequence
 * @unclaimed: Vcc was on at probe, and no display driver has turned the panel on since
 * @unclaimed_timeout: turns an unclaimed panel off if it is dark
 */
struct cmo_panel {
	struct device *dev;
	struct mutex lock; /* The comment above says what this protects. */
	struct cmo_model model;
	struct cmo_stated stated;
	bool named;
	struct cmo_ddc ddc;
	struct cmo_edid edid;
	enum cmo_edid_problem edid_problem;
	unsigned int late_reads_left;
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
	bool unclaimed;
	struct delayed_work unclaimed_timeout;
};

/* bootloader.c */
int cmo_take_over(struct cmo_panel *cmo);
void cmo_give_up(struct cmo_panel *cmo, int error);
bool cmo_turn_off_if_unclaimed(struct cmo_panel *cmo);

/* edid-read.c */
int cmo_read_edid(struct cmo_panel *cmo);
bool cmo_read_edid_late(struct cmo_panel *cmo);

/* identify.c */
int cmo_identify(struct cmo_panel *cmo);
int cmo_identify_late(struct cmo_panel *cmo);

/* stated.c */
int cmo_read_stated_figures(struct cmo_panel *cmo);
int cmo_apply_stated_figures(struct cmo_panel *cmo);
const char *cmo_voltage_source(const struct cmo_panel *cmo);
const char *cmo_delay_source(const struct cmo_panel *cmo, enum cmo_interval interval);

/* links.c */
int cmo_settle_links(struct cmo_panel *cmo);

/* properties.c */
bool cmo_read_cell(struct cmo_panel *cmo, const char *property, u32 *value);
void cmo_read_properties(struct cmo_panel *cmo);

/* mode.c */
int cmo_choose_mode(struct cmo_panel *cmo);
const char *cmo_mode_source_name(const struct cmo_panel *cmo);

/* debugfs.c */
void cmo_debugfs_register(void);
void cmo_debugfs_unregister(void);
void cmo_debugfs_add(struct cmo_panel *cmo);

#endif /* PANEL_CMO_H */
