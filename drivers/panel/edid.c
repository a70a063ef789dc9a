// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks and decodes an EDID. The DRM core can decode timings only for a connector.
 * There is no connector yet at probe, when the model and its voltage must be chosen.
 */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../compat.h"
#include "edid.h"
#include "timing.h"

/* A descriptor that gives a lower refresh rate than this is not a real panel timing. */
#define CMO_MIN_REFRESH_MILLIHZ	20000

#define CMO_TEXT_LENGTH		13

const char *cmo_edid_problem_text(enum cmo_edid_problem problem)
{
	static const char * const texts[] = {
		[CMO_EDID_OK] = "no problem",
		[CMO_EDID_NO_BUS] = "no ddc-i2c-bus",
		[CMO_EDID_SUPPLY_FAILED] = "edid-supply does not turn on",
		[CMO_EDID_SHARES_SWITCH] = "turning edid-supply on would also turn Vcc on",
		[CMO_EDID_VCC_NOT_SAFE] =
			"the EEPROM may need Vcc, and power-supply is not known to suit the panel",
		[CMO_EDID_NO_ANSWER] = "the EEPROM does not answer",
		[CMO_EDID_TOO_SLOW] = "the bus is too slow",
		[CMO_EDID_BLANK] = "the EEPROM is blank",
		[CMO_EDID_BAD_HEADER] = "bad header",
		[CMO_EDID_BAD_CHECKSUM] = "bad checksum",
	};

	return texts[problem];
}

static u8 cmo_block_sum(const struct edid *block)
{
	const u8 *bytes = (const u8 *)block;
	unsigned int i;
	u8 sum = 0;

	for (i = 0; i < EDID_LENGTH; i++)
		sum += bytes[i];

	return sum;
}

static bool cmo_block_is_blank(const struct edid *block)
{
	return !memchr_inv(block, 0x00, EDID_LENGTH) || !memchr_inv(block, 0xff, EDID_LENGTH);
}

/* Check the block with number @index. Only the base block, number 0, has a header. */
enum cmo_edid_problem cmo_edid_check_block(const struct edid *block, unsigned int index)
{
	if (cmo_block_is_blank(block))
		return CMO_EDID_BLANK;
	if (index == 0 && (!cmo_edid_has_header(block) || block->version != 1))
		return CMO_EDID_BAD_HEADER;
	if (cmo_block_sum(block))
		return CMO_EDID_BAD_CHECKSUM;

	return CMO_EDID_OK;
}

/*
 * The DRM core trusts the number of extension blocks in the base block. Correct
 * that number, and the checksum with it, to the blocks that the driver has.
 */
static void cmo_drop_missing_extensions(struct edid *raw)
{
	u8 kept = raw->extensions && cmo_edid_check_block(&raw[1], 1) == CMO_EDID_OK;

	raw->checksum += raw->extensions - kept;
	raw->extensions = kept;
}

/*
 * Calculate the back porch, and return false if the blanking is unusable. A sync
 * pulse that ends after the blanking is shortened, as in the DRM core.
 */
static bool cmo_split_blanking(u32 blanking, u32 front, u32 *sync, u32 *back)
{
	if (!*sync || front >= blanking)
		return false;

	*sync = min(*sync, blanking - front);
	*back = blanking - front - *sync;

	return true;
}

/* Fill in the timing and the size, unless the descriptor is unusable. */
static void cmo_parse_timing(struct cmo_edid *edid, const struct detailed_timing *descriptor)
{
	const struct detailed_pixel_timing *pt = &descriptor->data.pixel_data;
	u32 high_bits = pt->hsync_vsync_offset_pulse_width_hi;
	u32 hblank = pt->hblank_lo + (pt->hactive_hblank_hi % 16) * 256;
	u32 vblank = pt->vblank_lo + (pt->vactive_vblank_hi % 16) * 256;
	struct videomode vm = {
		.pixelclock = le16_to_cpu(descriptor->pixel_clock) * 10000UL,
		.hactive = pt->hactive_lo + (pt->hactive_hblank_hi / 16) * 256,
		.hfront_porch = pt->hsync_offset_lo + (high_bits >> 6) * 256,
		.hsync_len = pt->hsync_pulse_width_lo + (high_bits >> 4 & 3) * 256,
		.vactive = pt->vactive_lo + (pt->vactive_vblank_hi / 16) * 256,
		.vfront_porch = pt->vsync_offset_pulse_width_lo / 16 + (high_bits >> 2 & 3) * 16,
		.vsync_len = pt->vsync_offset_pulse_width_lo % 16 + (high_bits & 3) * 16,
	};

	vm.flags |= pt->misc & DRM_EDID_PT_HSYNC_POSITIVE ? DISPLAY_FLAGS_HSYNC_HIGH :
							    DISPLAY_FLAGS_HSYNC_LOW;
	vm.flags |= pt->misc & DRM_EDID_PT_VSYNC_POSITIVE ? DISPLAY_FLAGS_VSYNC_HIGH :
							    DISPLAY_FLAGS_VSYNC_LOW;

	if (pt->misc & DRM_EDID_PT_INTERLACED ||
	    vm.hactive < CMO_MIN_ACTIVE || vm.vactive < CMO_MIN_ACTIVE ||
	    vm.pixelclock < CMO_MIN_CLOCK_HZ ||
	    !cmo_split_blanking(hblank, vm.hfront_porch, &vm.hsync_len, &vm.hback_porch) ||
	    !cmo_split_blanking(vblank, vm.vfront_porch, &vm.vsync_len, &vm.vback_porch) ||
	    cmo_refresh_millihz(&vm) < CMO_MIN_REFRESH_MILLIHZ)
		return;

	edid->timing = vm;
	edid->width_mm = pt->width_mm_lo + (pt->width_height_mm_hi / 16) * 256;
	edid->height_mm = pt->height_mm_lo + (pt->width_height_mm_hi % 16) * 256;
}

/* Return whether this size would make one side of a pixel over a third longer than the other. */
static bool cmo_is_skewed(const struct videomode *vm, u32 width, u32 height)
{
	u32 across = width * vm->vactive, down = height * vm->hactive;

	return 3 * max(across, down) > 4 * min(across, down);
}

/*
 * The detailed timing should give the size in millimetres. On real panels it may be
 * missing, in centimetres, an aspect ratio, or simply wrong. In those cases, use the
 * less exact size from the EDID's basic parameters.
 */
static void cmo_correct_size(struct cmo_edid *edid)
{
	u16 width_mm = edid->raw->width_cm * 10, height_mm = edid->raw->height_cm * 10;

	if (!width_mm || !height_mm)
		return;

	if (edid->width_mm < width_mm / 2 || edid->height_mm < height_mm / 2 ||
	    (cmo_is_skewed(&edid->timing, edid->width_mm, edid->height_mm) &&
	     !cmo_is_skewed(&edid->timing, width_mm, height_mm))) {
		edid->width_mm = width_mm;
		edid->height_mm = height_mm;
	}
}

/*
 * Panels made for Dell store a table in a descriptor that is marked as text. It has
 * eight rising inverter values, then the number of links and a BIST flag.
 */
static bool cmo_is_luminance_table(const u8 *text)
{
	unsigned int i;

	for (i = 1; i < CMO_LUMINANCE_STEPS; i++)
		if (text[i] <= text[i - 1])
			return false;

	return (text[i] == 1 || text[i] == 2) && text[i + 1] <= 1;
}

/*
 * Return the number of links in the link byte, or 0 if there is none.
 *
 * About a fifth of notebook panels end their last descriptor with this byte and a
 * BIST flag. No standard describes them. Bit 3 of the link byte seems to mean eDP,
 * so the byte is not used if that bit is set.
 */
static u8 cmo_stated_links(const struct detailed_timing *last)
{
	const struct detailed_non_pixel *other = &last->data.other_data;
	const u8 *tail = other->data.str.str + CMO_LUMINANCE_STEPS;
	u8 links = tail[0] & 0x0b;

	if (last->pixel_clock || other->pad1 ||
	    (other->type && other->type != EDID_DETAIL_MONITOR_STRING) ||
	    links > 2 || tail[1] > 1 || memcmp(tail + 2, "\n  ", 3))
		return 0;

	return links;
}

/* Return the bits per colour, or 0. Only EDID 1.4 has this field. */
static u8 cmo_stated_bpc(const struct edid *raw)
{
	u8 code = (raw->input & DRM_EDID_DIGITAL_DEPTH_MASK) >> 4;

	return raw->revision >= 4 && code && code < 7 ? 4 + 2 * code : 0;
}

/*
 * An EDID has several text descriptors, such as "CMO" and "Color LCD". Keep the
 * longest one that contains a digit, because that is most likely the model number.
 */
static void cmo_consider_name(struct cmo_edid *edid, const u8 *text)
{
	char name[CMO_TEXT_LENGTH + 1] = "";
	const char *trimmed;
	unsigned int i;

	for (i = 0; i < CMO_TEXT_LENGTH && text[i] != '\n'; i++)
		name[i] = isascii(text[i]) && isprint(text[i]) ? text[i] : ' ';

	trimmed = strim(name);
	if (strpbrk(trimmed, "0123456789") && strlen(trimmed) > strlen(edid->name))
		strscpy(edid->name, trimmed, sizeof(edid->name));
}

/* Fill in @edid from @edid->raw, whose base block has passed cmo_edid_check_block(). */
void cmo_edid_parse(struct cmo_edid *edid)
{
	struct edid *raw = edid->raw;
	u16 vendor = raw->mfg_id[0] << 8 | raw->mfg_id[1];
	bool seen_timing = false;
	unsigned int i;

	cmo_drop_missing_extensions(raw);

	for (i = 0; i < 3; i++)
		edid->vendor[i] = '@' + (vendor >> (10 - 5 * i) & 0x1f);
	edid->product_code = EDID_PRODUCT_ID(raw);

	for (i = 0; i < ARRAY_SIZE(raw->detailed_timings); i++) {
		const struct detailed_timing *descriptor = &raw->detailed_timings[i];
		const struct detailed_non_pixel *other = &descriptor->data.other_data;
		const u8 *text = other->data.str.str;

		if (descriptor->pixel_clock) {
			if (!seen_timing)
				cmo_parse_timing(edid, descriptor);
			seen_timing = true;
		} else if (other->type == EDID_DETAIL_MONITOR_STRING &&
			   cmo_is_luminance_table(text)) {
			edid->luminance = text;
		} else if (other->type == EDID_DETAIL_MONITOR_STRING ||
			   other->type == EDID_DETAIL_MONITOR_NAME) {
			cmo_consider_name(edid, text);
		}
	}

	cmo_correct_size(edid);
	edid->links = cmo_stated_links(&raw->detailed_timings[i - 1]);
	edid->bpc = cmo_stated_bpc(raw);
	snprintf(edid->identity, sizeof(edid->identity), "%s 0x%04x \"%s\"", edid->vendor,
		 edid->product_code, edid->name);
}

/* Return what shows that this is not an LVDS panel, or NULL if it may be one. */
const char *cmo_edid_why_not_lvds(const struct cmo_edid *edid)
{
	const struct edid *raw = edid->raw;

	if (!(raw->input & DRM_EDID_INPUT_DIGITAL))
		return "an analog input";

	/* The interface bits are defined only from EDID 1.4 on. */
	if (raw->revision >= 4 &&
	    (raw->input & DRM_EDID_DIGITAL_TYPE_MASK) == DRM_EDID_DIGITAL_TYPE_DP)
		return "a DisplayPort input";

	return NULL;
}
