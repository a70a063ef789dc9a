/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_MODELS_H
#define CMO_MODELS_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <video/videomode.h>

/* This is the longest time that the board's switch may take to raise Vcc. */
#define CMO_T1_MS	10

/*
 * t4 begins when Vcc has fallen, but the driver knows only when it opened the
 * switch. It allows this much time for the fall, on top of every t4.
 */
#define CMO_FALL_MS	30

/*
 * These are sanity limits for the timing of an unlisted panel. The upper ones are
 * the largest values that an EDID can hold.
 */
#define CMO_MIN_ACTIVE		64
#define CMO_MAX_ACTIVE		4095
#define CMO_MIN_CLOCK_HZ	10000000
#define CMO_MAX_CLOCK_HZ	655350000

/**
 * enum cmo_interval - the datasheets' intervals that depend on software
 * @CMO_T2: from Vcc on until the LVDS signal is valid
 * @CMO_T3: from the end of the LVDS signal until Vcc goes off
 * @CMO_T4: from Vcc off until Vcc goes on again
 * @CMO_T5: from a valid LVDS signal until the backlight goes on
 * @CMO_T6: from backlight off until the LVDS signal ends
 * @CMO_NUM_INTERVALS: the number of intervals
 * @CMO_NO_INTERVAL: none of the intervals
 */
enum cmo_interval {
	CMO_T2,
	CMO_T3,
	CMO_T4,
	CMO_T5,
	CMO_T6,
	CMO_NUM_INTERVALS,
	CMO_NO_INTERVAL = CMO_NUM_INTERVALS,
};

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
 * @min_ms: the least time for each interval, which the driver waits for
 * @max_ms: the most time for each interval; 0 if there is no limit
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
	struct cmo_voltage vcc;
	u16 width_mm;
	u16 height_mm;
	u16 min_ms[CMO_NUM_INTERVALS];
	u16 max_ms[CMO_NUM_INTERVALS];
	u8 links;
	u8 bpc;
	bool has_bist;
};

extern const struct cmo_voltage cmo_3v3;
extern const struct cmo_model cmo_unlisted_model;
extern const struct of_device_id cmo_of_match[];

const struct cmo_model *cmo_model_find(const char *vendor, u16 product_code);
void cmo_model_assume_clock_limits(struct cmo_model *model);

static inline bool cmo_voltage_allows(const struct cmo_voltage *voltage, int uv)
{
	return uv >= voltage->min_uv && uv <= voltage->max_uv;
}

/* Return whether the model has a datasheet. Only those have a number of links. */
static inline bool cmo_model_is_listed(const struct cmo_model *model)
{
	return model->links;
}

/* Return whether the model's Vcc would harm the usual 3.3 V notebook panel. */
static inline bool cmo_model_needs_high_voltage(const struct cmo_model *model)
{
	return model->vcc.typ_uv > cmo_3v3.max_uv;
}

#endif /* CMO_MODELS_H */
