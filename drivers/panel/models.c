// SPDX-License-Identifier: GPL-2.0-only
/*
 * The figures from the datasheets. They are the data of the device tree match
 * table, which is sorted by compatible. cmo-overlay also reads this file.
 */

#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/string.h>

#include "models.h"

/*
 * Unless the device tree states its limits, an unlisted panel is assumed to accept
 * this range around its own pixel clock. In other notebook datasheets, the lowest
 * clock is 58 to 95 % of the typical one, and the highest is 105 to 113 %.
 */
#define CMO_UNLISTED_MIN_PERCENT	65
#define CMO_UNLISTED_MAX_PERCENT	110

#define H_TIMING(active, front, sync, back) \
	.hactive = (active), .hfront_porch = (front), .hsync_len = (sync), .hback_porch = (back)
#define V_TIMING(active, front, sync, back) \
	.vactive = (active), .vfront_porch = (front), .vsync_len = (sync), .vback_porch = (back)
#define SYNCS_LOW \
	.flags = DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_VSYNC_LOW

#define VOLTAGE_3V3	{ 3000000, 3300000, 3600000 }
#define VOLTAGE_5V	{ 4500000, 5000000, 5500000 }

/* No datasheet has a least time for t2, so the signal may start once Vcc has risen. */
#define DELAYS(t2_max, t3_max, t4_min, t5_min, t6_min) \
	.min_ms = { [CMO_T2] = CMO_T1_MS, [CMO_T4] = (t4_min), [CMO_T5] = (t5_min), \
		    [CMO_T6] = (t6_min) }, \
	.max_ms = { [CMO_T2] = (t2_max), [CMO_T3] = (t3_max) }

/*
 * All four 1280x800 datasheets have these figures, except that the N121I1's and the
 * N154I1's give no lowest clock. The one from the other two is assumed for them.
 */
#define WXGA_INTERFACE \
	.vcc = VOLTAGE_3V3, .links = 1, .bpc = 6, .clock_hz = { 50000000, 80000000 }

/* Every datasheet except the N154I1's has these delays. */
#define USUAL_DELAYS	DELAYS(50, 50, 500, 200, 200)

/* This is the timing in the EDIDs that the N121I1 and N141I1 datasheets print. */
#define WXGA_71_MHZ_TIMING \
	.timing = { \
		.pixelclock = 71000000, \
		H_TIMING(1280, 48, 32, 80), V_TIMING(800, 3, 6, 14), SYNCS_LOW, \
	}

/* These are the N141I1-L03's figures. The -L02 has no datasheet, and is assumed to match. */
#define N141I1_DATASHEET \
	.htotal = { 1360, 1900 }, .vtotal = { 810, 2000 }, \
	.width_mm = 303, .height_mm = 190, .has_bist = true, \
	WXGA_INTERFACE, WXGA_71_MHZ_TIMING, USUAL_DELAYS

const struct cmo_voltage cmo_3v3 = VOLTAGE_3V3;

/*
 * These are the defaults for a panel that is not in the table: the usual voltage of
 * a notebook panel, and the strictest delays of the listed models. The device tree
 * may state others. The timing comes from the EDID or from "panel-timing".
 */
const struct cmo_model cmo_unlisted_model = {
	.name = "unlisted panel",
	.timing = { SYNCS_LOW },
	.clock_hz = { CMO_MIN_CLOCK_HZ, CMO_MAX_CLOCK_HZ },
	.htotal = { CMO_MIN_ACTIVE, 2 * CMO_MAX_ACTIVE },
	.vtotal = { CMO_MIN_ACTIVE, 2 * CMO_MAX_ACTIVE },
	.vcc = VOLTAGE_3V3,
	DELAYS(45, 45, 500, 200, 200),
	.has_bist = true,
};

const struct of_device_id cmo_of_match[] = {
	{
		.compatible = "cmo,lvds-panel",
		.data = &cmo_unlisted_model,
	}, {
		.compatible = "cmo,n121i1-l02",
		.data = &(const struct cmo_model) {
			.name = "N121I1-L02", .product_codes = { 0x1201 },
			.htotal = { 1380, 1680 }, .vtotal = { 802, 1050 },
			.width_mm = 261, .height_mm = 163,
			WXGA_INTERFACE, WXGA_71_MHZ_TIMING, USUAL_DELAYS,
		},
	}, {
		.compatible = "cmo,n141i1-l02",
		.data = &(const struct cmo_model) {
			.name = "N141I1-L02", .product_codes = { 0x1408 },
			N141I1_DATASHEET,
		},
	}, {
		.compatible = "cmo,n141i1-l03",
		.data = &(const struct cmo_model) {
			.name = "N141I1-L03", .product_codes = { 0x1409 },
			N141I1_DATASHEET,
		},
	}, {
		.compatible = "cmo,n141i3-l05",
		.data = &(const struct cmo_model) {
			.name = "N141I3-L05", .product_codes = { 0x1426 },
			.timing = {
				.pixelclock = 71400000,
				H_TIMING(1280, 48, 32, 85), V_TIMING(800, 3, 6, 14), SYNCS_LOW,
			},
			.htotal = { 1360, 1800 }, .vtotal = { 810, 1023 },
			.width_mm = 303, .height_mm = 190, .has_bist = true,
			WXGA_INTERFACE, USUAL_DELAYS,
		},
	}, {
		.compatible = "cmo,n154i1-l07",
		.data = &(const struct cmo_model) {
			.name = "N154I1-L07", .product_codes = { 0x1500, 0x1505 },
			.timing = {
				.pixelclock = 71000000,
				H_TIMING(1280, 48, 32, 80), V_TIMING(800, 2, 6, 15),
				.flags = DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_VSYNC_HIGH,
			},
			.htotal = { 1360, 2000 }, .vtotal = { 810, 2000 },
			/* This range is in the EDID that the datasheet prints. */
			.line_hz = { 48000, 50000 },
			.width_mm = 331, .height_mm = 207,
			WXGA_INTERFACE, DELAYS(45, 45, 400, 200, 200),
		},
	}, {
		/* The datasheet counts per link, so its clock and line length are doubled here. */
		.compatible = "cmo,n201j4-l01",
		.data = &(const struct cmo_model) {
			.name = "N201J4-L01", .product_codes = { 0x2000 },
			.timing = {
				.pixelclock = 154000000,
				H_TIMING(1920, 48, 32, 80), V_TIMING(1200, 3, 6, 26), SYNCS_LOW,
			},
			.htotal = { 2040, 2400 }, .vtotal = { 1205, 1500 },
			.width_mm = 433, .height_mm = 271,
			.links = 2, .bpc = 8, .clock_hz = { 100000000, 165000000 },
			.vcc = VOLTAGE_5V, USUAL_DELAYS,
		},
	},
	{ }
};
MODULE_DEVICE_TABLE(of, cmo_of_match);

/*
 * Return the model with this EDID product code, or NULL. The name in the EDID is
 * not used, because panels with almost the same name have different limits.
 */
const struct cmo_model *cmo_model_find(const char *vendor, u16 product_code)
{
	const struct of_device_id *id;
	unsigned int i;

	if (strcmp(vendor, "CMO") || !product_code)
		return NULL;

	for (id = cmo_of_match; id->data; id++) {
		const struct cmo_model *model = id->data;

		for (i = 0; i < ARRAY_SIZE(model->product_codes); i++)
			if (model->product_codes[i] == product_code)
				return model;
	}

	return NULL;
}

/* Derive the clock limits of an unlisted panel from its default timing. */
void cmo_model_assume_clock_limits(struct cmo_model *model)
{
	u32 percent_hz = model->timing.pixelclock / 100;

	model->clock_hz.min = percent_hz * CMO_UNLISTED_MIN_PERCENT;
	model->clock_hz.max = percent_hz * CMO_UNLISTED_MAX_PERCENT;
}
