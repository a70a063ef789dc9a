/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_KUNIT_DATASHEETS_H
#define CMO_KUNIT_DATASHEETS_H

#include <linux/types.h>

#define DATASHEET_T1_MS		10

#define JEIDA_18	MEDIA_BUS_FMT_RGB666_1X7X3_SPWG
#define JEIDA_24	MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA
#define VESA_24		MEDIA_BUS_FMT_RGB888_1X7X4_SPWG

struct axis {
	u32 active, front, sync, back;
};

struct timing {
	u32 clock_hz;
	struct axis h, v;
};

struct limits {
	u32 min, max;
};

struct datasheet {
	const char *name;
	const char *compatible;
	struct timing timing;
	bool vsync_high;
	struct limits clock_hz, htotal, vtotal, vcc_mv;
	/* 0 if the datasheet gives no limits. */
	struct limits line_hz;
	u32 typical_mv;
	u32 width_mm, height_mm;
	u32 links, bpc, bus_format;
	/* The first is a maximum, and the others are minimums. */
	u32 t2_t3_ms, t4_ms, t5_ms, t6_ms;
	/* Other makers may ask for a least t2, and then allow this much more than t2_t3_ms. */
	u32 t2_min_ms, t2_extra_ms;
	bool has_bist;
	bool eeprom_on_vcc;
	const char *edid_hex[4];
};

/* Only a model that a test picks by name needs a name here. */
enum { N121I1_L02, N141I1_L02, N141I1_L03, N141I3_L05, N154I1_L07, N201J4_L01 };

/* Kbuild counts the rows in datasheets.c, and defines DATASHEETS. */
extern const struct datasheet datasheets[DATASHEETS];

void datasheet_name(const struct datasheet *sheet, char *description);
void datasheet_edid(const struct datasheet *sheet, u8 *edid);
void edid_mend_checksum(u8 *block);

static inline u32 axis_total(const struct axis *axis)
{
	return axis->active + axis->front + axis->sync + axis->back;
}

#endif /* CMO_KUNIT_DATASHEETS_H */
