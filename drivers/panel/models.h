/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_MODELS_H
#define CMO_MODELS_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <video/videomode.h>

/* The intervals that all the datasheets agree on. */
#define CMO_T1_MS	10	/* Vcc rises, at most */
#define CMO_T5_MS	200	/* signal valid to backlight on, at least */
#define CMO_T6_MS	200	/* backlight off to signal end, at least */

/* What any panel's timing is within. The upper ends are those of an EDID. */
#define CMO_MIN_ACTIVE		64
#define CMO_MAX_ACTIVE		4095
#define CMO_MIN_CLOCK_HZ	10000000
#define CMO_MAX_CLOCK_HZ	655350000

struct cmo_range {
	u32 min;
	u32 max;
};

struct cmo_voltage {
	int min_uv;
	int typ_uv;
	int max_uv;
};

/**
 * struct cmo_model - what a datasheet says about a panel
 * @name: the model number on the label
 * @product_codes: its EDID product codes under vendor CMO; 0 is unused
 * @timing: the default mode, which is the printed EDID's detailed timing
 * @clock_hz: limits of the pixel clock, over all links
 * @htotal: limits of a line in pixels, over all links
 * @vtotal: limits of a frame in lines
 * @vcc: operating range of the logic supply
 * @width_mm: width of the active area
 * @height_mm: height of the active area
 * @t2_t3_max_ms: longest that Vcc may be up before (t2) or after (t3) the signal
 * @t4_min_ms: shortest that Vcc may be down
 * @links: number of LVDS links; 0 for an unlisted panel
 * @bpc: bits per colour; 0 if unknown
 * @has_bist: whether the connector has a self-test pin
 */
struct cmo_model {
	const char *name;
	u16 product_codes[2];
	struct videomode timing;
	struct cmo_range clock_hz;
	struct cmo_range htotal;
	struct cmo_range vtotal;
	const struct cmo_voltage *vcc;
	u16 width_mm;
	u16 height_mm;
	u16 t2_t3_max_ms;
	u16 t4_min_ms;
	u8 links;
	u8 bpc;
	bool has_bist;
};

extern const struct cmo_voltage cmo_3v3;
extern const struct cmo_model cmo_unlisted_model;
extern const struct of_device_id cmo_of_match[];

const struct cmo_model *cmo_model_find(const char *vendor, u16 product_code);
void cmo_model_adopt_timing(struct cmo_model *model, const struct videomode *own);

static inline bool cmo_model_is_listed(const struct cmo_model *model)
{
	return model->links;
}

#endif /* CMO_MODELS_H */
