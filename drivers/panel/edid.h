/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_EDID_H
#define CMO_EDID_H

#include <linux/types.h>

#include <drm/drm_edid.h>
#include <video/videomode.h>

/* The driver keeps the base block and one extension block. */
#define CMO_EDID_BLOCKS		2

#define CMO_LUMINANCE_STEPS	8

/* The reasons why there may be no EDID. cmo_edid_problem_text() explains each. */
enum cmo_edid_problem {
	CMO_EDID_OK,
	CMO_EDID_NO_BUS,
	CMO_EDID_SUPPLY_FAILED,
	CMO_EDID_SHARES_SWITCH,
	CMO_EDID_VCC_NOT_SAFE,
	CMO_EDID_NO_ANSWER,
	CMO_EDID_TOO_SLOW,
	CMO_EDID_BLANK,
	CMO_EDID_BAD_HEADER,
	CMO_EDID_BAD_CHECKSUM,
};

/**
 * struct cmo_edid - an EDID and what the driver takes from it
 * @raw: the base block and at most one extension
 * @vendor: the manufacturer's three-letter code
 * @product_code: the manufacturer's code for the model
 * @name: the text descriptor that looks most like a model number
 * @identity: @vendor, @product_code and @name as one string for messages
 * @timing: the first detailed timing; its clock is 0 if that is unusable
 * @width_mm: width of the picture, or 0
 * @height_mm: height of the picture, or 0
 * @links: the number of LVDS links in the undocumented link byte, or 0 if there is none
 * @bpc: bits per colour, or 0 if the EDID does not state them
 * @luminance: points to the calibrated inverter values in @raw, or is NULL
 */
struct cmo_edid {
	struct edid raw[CMO_EDID_BLOCKS];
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

const char *cmo_edid_problem_text(enum cmo_edid_problem problem);
enum cmo_edid_problem cmo_edid_check_block(const struct edid *block, unsigned int index);
void cmo_edid_parse(struct cmo_edid *edid);
const char *cmo_edid_why_not_lvds(const struct cmo_edid *edid);

#endif /* CMO_EDID_H */
