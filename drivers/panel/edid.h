/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_EDID_H
#define CMO_EDID_H

#include <linux/types.h>

#include <drm/drm_edid.h>
#include <video/videomode.h>

#define CMO_LUMINANCE_STEPS	8

/**
 * struct cmo_edid - an EDID and what the driver takes from it
 * @raw: the base block and at most one extension
 * @vendor: the maker's three letters
 * @product_code: the maker's code for the model
 * @name: the text descriptor that looks most like a model number
 * @identity: the three above, for people
 * @timing: the first detailed timing; its clock is 0 if that is unusable
 * @width_mm: width of the picture, or 0
 * @height_mm: height of the picture, or 0
 * @links: number of LVDS links, or 0 if it does not say
 * @bpc: bits per colour, or 0 if it does not say
 * @luminance: inverter values of the calibrated steps, inside @raw, or NULL
 */
struct cmo_edid {
	struct edid raw[2];
	char vendor[4];
	u16 product_code;
	char name[14];
	char identity[28];
	struct videomode timing;
	u16 width_mm;
	u16 height_mm;
	u8 links;
	u8 bpc;
	const u8 *luminance;
};

const char *cmo_edid_parse(struct cmo_edid *edid);
const char *cmo_edid_why_not_lvds(const struct cmo_edid *edid);

#endif /* CMO_EDID_H */
