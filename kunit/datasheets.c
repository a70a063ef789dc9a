// SPDX-License-Identifier: GPL-2.0-only
/* What the datasheets print. The suites expect these figures, never the driver's own. */

#include <kunit/test.h>
#include <linux/media-bus-format.h>
#include <linux/string.h>

#include <drm/drm_edid.h>

#include "datasheets.h"

const struct datasheet datasheets[DATASHEETS] = {
	[N121I1_L02] = {
		.name = "N121I1-L02", .compatible = "cmo,n121i1-l02",
		.timing = { 71000000, { 1280, 48, 32, 80 }, { 800, 3, 6, 14 } },
		.clock_hz = { 50000000, 80000000 },
		.htotal = { 1380, 1680 }, .vtotal = { 802, 1050 },
		.vcc_mv = { 3000, 3600 }, .typical_mv = 3300,
		.width_mm = 261, .height_mm = 163,
		.links = 1, .bpc = 6, .bus_format = JEIDA_18,
		.t2_t3_ms = 50, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
		.edid_hex = {
			"00ffffffffffff000daf01120000000000000103801a10780abb809256539026",
			"20505400000001010101010101010101010101010101bc1b00a0502017303020",
			"360005a310000018000000fe004e31323149310a202020202020000000fe004e",
			"31323149310a202020202020000000fc00436f6c6f72204c43440a20202000e3",
		},
	},
	[N141I1_L02] = {
		.name = "N141I1-L02", .compatible = "cmo,n141i1-l02",
		.timing = { 71000000, { 1280, 48, 32, 80 }, { 800, 3, 6, 14 } },
		.clock_hz = { 50000000, 80000000 },
		.htotal = { 1360, 1900 }, .vtotal = { 810, 2000 },
		.vcc_mv = { 3000, 3600 }, .typical_mv = 3300,
		.width_mm = 303, .height_mm = 190,
		.links = 1, .bpc = 6, .bus_format = JEIDA_18,
		.t2_t3_ms = 50, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
		.has_bist = true,
		.edid_hex = {
			"00ffffffffffff000daf081400000000150f0103801e13780a04859757518926",
			"1f505400000001010101010101010101010101010101bc1b00a0502017303020",
			"36002fbe10000018000000fe004e31343149312d4c30320a2020000000fe0043",
			"4d4f0a202020202020202020000000fe004e31343149312d4c30320a202000b7",
		},
	},
	[N141I1_L03] = {
		.name = "N141I1-L03", .compatible = "cmo,n141i1-l03",
		.timing = { 71000000, { 1280, 48, 32, 80 }, { 800, 3, 6, 14 } },
		.clock_hz = { 50000000, 80000000 },
		.htotal = { 1360, 1900 }, .vtotal = { 810, 2000 },
		.vcc_mv = { 3000, 3600 }, .typical_mv = 3300,
		.width_mm = 303, .height_mm = 190,
		.links = 1, .bpc = 6, .bus_format = JEIDA_18,
		.t2_t3_ms = 50, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
		.has_bist = true,
		.edid_hex = {
			"00ffffffffffff000daf091400000000150f0103801e13780a04859757518926",
			"1f505400000001010101010101010101010101010101bc1b00a0502017303020",
			"36002fbe10000018000000fe004e31343149312d4c30330a2020000000fe0043",
			"4d4f0a202020202020202020000000fe004e31343149312d4c30330a202000b4",
		},
	},
	[N141I3_L05] = {
		.name = "N141I3-L05", .compatible = "cmo,n141i3-l05",
		.timing = { 71400000, { 1280, 48, 32, 85 }, { 800, 3, 6, 14 } },
		.clock_hz = { 50000000, 80000000 },
		.htotal = { 1360, 1800 }, .vtotal = { 810, 1023 },
		.vcc_mv = { 3000, 3600 }, .typical_mv = 3300,
		.width_mm = 303, .height_mm = 190,
		.links = 1, .bpc = 6, .bus_format = JEIDA_18,
		.t2_t3_ms = 50, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
		.has_bist = true,
		.edid_hex = {
			"00ffffffffffff000daf2614000000000c110103801e13780a47a094574f8c27",
			"27505400000001010101010101010101010101010101e41b00a5502017303020",
			"36002fbe10000019000000000000000000000000000000000000000000fe0052",
			"37363747384e31343149330a000000fe002c404d567a9fdbff01010a202000ed",
		},
	},
	[N154I1_L07] = {
		.name = "N154I1-L07", .compatible = "cmo,n154i1-l07",
		.timing = { 71000000, { 1280, 48, 32, 80 }, { 800, 2, 6, 15 } },
		.vsync_high = true,
		.clock_hz = { 50000000, 80000000 },
		.htotal = { 1360, 2000 }, .vtotal = { 810, 2000 },
		.line_hz = { 48000, 50000 },
		.vcc_mv = { 3000, 3600 }, .typical_mv = 3300,
		.width_mm = 331, .height_mm = 207,
		.links = 1, .bpc = 6, .bus_format = JEIDA_18,
		.t2_t3_ms = 45, .t4_ms = 400, .t5_ms = 200, .t6_ms = 200,
		.edid_hex = {
			"00ffffffffffff000daf001500000000020d0103802115780acaa5955b4c9527",
			"22505400000001010101010101010101010101010101bc1b00a0502017303020",
			"26004bcf1000001c000000fd003b3d303208000a202020202020000000fe004e",
			"31353449310a202020202020000000fc00436f6c6f72204c43440a2020200098",
		},
	},
	[N201J4_L01] = {
		.name = "N201J4-L01", .compatible = "cmo,n201j4-l01",
		.timing = { 154000000, { 1920, 48, 32, 80 }, { 1200, 3, 6, 26 } },
		.clock_hz = { 100000000, 165000000 },
		.htotal = { 2040, 2400 }, .vtotal = { 1205, 1500 },
		.vcc_mv = { 4500, 5500 }, .typical_mv = 5000,
		.width_mm = 433, .height_mm = 271,
		.links = 2, .bpc = 8, .bus_format = VESA_24,
		.t2_t3_ms = 50, .t4_ms = 500, .t5_ms = 200, .t6_ms = 200,
		.eeprom_on_vcc = true,
		.edid_hex = {
			"00ffffffffffff000daf00200000000009100103802c1c780a3b95a95535ad24",
			"19505400000001010101010101010101010101010101283c80a070b023403020",
			"3600b20f11000018000000fe004e3230314a342d4c30310a2020000000fe0043",
			"4d4f0a202020202020202020000000fe004e3230314a342d4c30310a202000a2",
		},
	},
};

void datasheet_name(const struct datasheet *sheet, char *description)
{
	strscpy(description, sheet->name, KUNIT_PARAM_DESC_SIZE);
}

void datasheet_edid(const struct datasheet *sheet, u8 *edid)
{
	const unsigned int row = EDID_LENGTH / ARRAY_SIZE(sheet->edid_hex);
	unsigned int i;

	for (i = 0; i < EDID_LENGTH; i++)
		WARN_ON(sscanf(sheet->edid_hex[i / row] + i % row * 2, "%2hhx", &edid[i]) != 1);
}

void edid_mend_checksum(u8 *block)
{
	unsigned int i;

	block[EDID_LENGTH - 1] = 0;
	for (i = 0; i < EDID_LENGTH - 1; i++)
		block[EDID_LENGTH - 1] -= block[i];
}
