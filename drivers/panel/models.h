/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_MODELS_H
#define CMO_MODELS_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <video/videomode.h>

/* All the datasheets agree on these intervals. */
#define CMO_T1_MS	10	/* The longest time that Vcc may take to rise. */
#define CMO_T5_MS	200	/* The shortest time from a valid signal to backlight on. */
#define CMO_T6_MS	200	/* The shortest time from backlight off to the end of the signal. */

/*
 * These are sanity limits for the timing of an unlisted panel. The upper ones are
 * the largest values that an EDID can hold.
 */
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
 * @name: the model number on the panel's sticker
 * @product_codes: its EDID product codes under vendor CMO; 0 is unused
 * @timing: the default mode, which is the printed EDID's detailed timing
 * @clock_hz: limits of the pixel clock, over all links
 * @htotal: limits of a line in pixels, over all links
 * @vtotal: limits of a frame in lines
 * @line_hz: limits of the line rate; all zeros if the datasheet gives none
 * @vcc: operating range of the logic supply
 * @width_mm: width of the active area
 * @height_mm: height of the active area
 * @t2_t3_max_ms: how long Vcc may be on before the signal starts (t2) or after it ends (t3)
 * @t4_min_ms: how long Vcc must stay off (t4)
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
	struct cmo_range line_hz;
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

/* Return whether the model has a datasheet. Only those have a number of links. */
static inline bool cmo_model_is_listed(const struct cmo_model *model)
{
	return model->links;
}

#endif /* CMO_MODELS_H */
