// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes sense of EDID bytes. The DRM core decodes timings only onto a
 * connector, and none exists at probe, when the voltage has to be settled.
 */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../compat.h"
#include "edid.h"
#include "timing.h"

/* Below this a descriptor holds something other than a panel's timing. */
#define MIN_REFRESH_MILLIHZ	20000

#define TEXT_LENGTH		13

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

/* The core trusts the count, so it has to match what was read and is sound. */
static void cmo_drop_missing_extensions(struct edid *raw)
{
	u8 kept = raw->extensions && !cmo_block_is_blank(&raw[1]) && !cmo_block_sum(&raw[1]);

	raw->checksum += raw->extensions - kept;
	raw->extensions = kept;
}

/* A sync that overruns the blanking is cut short, as the DRM core does. */
static bool cmo_split_blanking(u32 blanking, u32 front, u32 *sync, u32 *back)
{
	if (!*sync || front >= blanking)
		return false;

	*sync = min(*sync, blanking - front);
	*back = blanking - front - *sync;

	return true;
}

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
	    cmo_refresh_millihz(&vm) < MIN_REFRESH_MILLIHZ)
		return;

	edid->timing = vm;
	edid->width_mm = pt->width_mm_lo + (pt->width_height_mm_hi / 16) * 256;
	edid->height_mm = pt->height_mm_lo + (pt->width_height_mm_hi % 16) * 256;
}

/* Whether pixels of this mode in this shape would be over a third off square. */
static bool cmo_is_skewed(const struct videomode *vm, u32 width, u32 height)
{
	u32 across = width * vm->vactive, down = height * vm->hactive;

	return 3 * max(across, down) > 4 * min(across, down);
}

/* Some timings give no size, centimetres, an aspect ratio or nonsense for millimetres. */
static void cmo_mend_size(struct cmo_edid *edid)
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

/* Dell's table poses as text: eight rising values, the link count and a BIST flag. */
static bool cmo_is_luminance_table(const u8 *text)
{
	unsigned int i;

	for (i = 1; i < CMO_LUMINANCE_STEPS; i++)
		if (text[i] <= text[i - 1])
			return false;

	return (text[i] == 1 || text[i] == 2) && text[i + 1] <= 1;
}

/*
 * A fifth of notebook panels end their last descriptor with the link count and a
 * BIST flag. Bit 3 of the count seems to mean eDP.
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

static u8 cmo_stated_bpc(const struct edid *raw)
{
	u8 code = (raw->input & DRM_EDID_DIGITAL_DEPTH_MASK) >> 4;

	return raw->revision >= 4 && code && code < 7 ? 4 + 2 * code : 0;
}

/* Keeps the longest text with a digit, which passes over "CMO" and "Color LCD". */
static void cmo_consider_name(struct cmo_edid *edid, const u8 *text)
{
	char name[TEXT_LENGTH + 1] = "";
	const char *trimmed;
	unsigned int i;

	for (i = 0; i < TEXT_LENGTH && text[i] != '\n'; i++)
		name[i] = isascii(text[i]) && isprint(text[i]) ? text[i] : ' ';

	trimmed = strim(name);
	if (strpbrk(trimmed, "0123456789") && strlen(trimmed) > strlen(edid->name))
		strscpy(edid->name, trimmed, sizeof(edid->name));
}

/* Fills in @edid from its raw bytes. Returns NULL, or what is wrong with them. */
const char *cmo_edid_parse(struct cmo_edid *edid)
{
	struct edid *raw = edid->raw;
	u16 vendor = raw->mfg_id[0] << 8 | raw->mfg_id[1];
	bool seen_timing = false;
	unsigned int i;

	if (cmo_block_is_blank(raw))
		return "the EEPROM is blank";
	if (!cmo_edid_has_header(raw) || raw->version != 1)
		return "bad header";
	if (cmo_block_sum(raw))
		return "bad checksum";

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
		} else if (other->type == EDID_DETAIL_MONITOR_STRING && cmo_is_luminance_table(text)) {
			edid->luminance = text;
		} else if (other->type == EDID_DETAIL_MONITOR_STRING ||
			   other->type == EDID_DETAIL_MONITOR_NAME) {
			cmo_consider_name(edid, text);
		}
	}

	cmo_mend_size(edid);
	edid->links = cmo_stated_links(&raw->detailed_timings[i - 1]);
	edid->bpc = cmo_stated_bpc(raw);
	snprintf(edid->identity, sizeof(edid->identity), "%s 0x%04x \"%s\"", edid->vendor,
		 edid->product_code, edid->name);

	return NULL;
}

const char *cmo_edid_why_not_lvds(const struct cmo_edid *edid)
{
	const struct edid *raw = edid->raw;

	if (!(raw->input & DRM_EDID_INPUT_DIGITAL))
		return "an analog input";

	/* Before EDID 1.4 the interface bits mean nothing. */
	if (raw->revision >= 4 &&
	    (raw->input & DRM_EDID_DIGITAL_TYPE_MASK) == DRM_EDID_DIGITAL_TYPE_DP)
		return "a DisplayPort input";

	return NULL;
}
