// SPDX-License-Identifier: GPL-2.0-only
/* EDIDs as they come: odd, mutated, and the user's own. */

#include <drm/drm_property.h>

#include "sim/fixture.h"

#define MUTANTS		200
#define TIMING_OFFSET	offsetof(struct edid, detailed_timings)
#define PIXELS		(&EEPROM->detailed_timings[0].data.pixel_data)

MODEL_PARAMS();

static int probe_eeprom(void)
{
	sim_add_ddc();
	sim_log_restart();

	return sim_probe(GENERIC);
}

static int probe_unlisted(void)
{
	sim_set_product_code(UNLISTED_CODE);

	return probe_eeprom();
}

static void expect_published_blocks(struct kunit *test, unsigned int blocks)
{
	KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
	sim_mode();
	KUNIT_EXPECT_EQ(test, sim.connector->edid_blob_ptr->length, blocks * EDID_LENGTH);
	KUNIT_EXPECT_TRUE(test, drm_edid_is_valid(sim.connector->edid_blob_ptr->data));
}

static void only_a_sound_extension_is_kept(struct kunit *test)
{
	u8 *extension = sim.eeprom.bytes + EDID_LENGTH;

	EEPROM->extensions = 1;
	expect_published_blocks(test, 1);
	memset(extension, 0, EDID_LENGTH);
	expect_published_blocks(test, 1);

	extension[0] = 0x40;
	expect_published_blocks(test, 1);
	edid_mend_checksum(extension);
	expect_published_blocks(test, 2);

	EEPROM->extensions = 255;
	expect_published_blocks(test, 2);
	sim.eeprom.base_block_only = true;
	expect_published_blocks(test, 1);
}

static void first_timing_need_not_be_the_first_descriptor(struct kunit *test)
{
	struct detailed_timing *descriptors = EEPROM->detailed_timings;

	descriptors[3] = descriptors[0];
	descriptors[3].pixel_clock = cpu_to_le16(4700);
	swap(descriptors[0], descriptors[1]);

	KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
	sim_expect_timing(&SCOPE->sheet->timing);
}

static void unusable_timings_are_refused(struct kunit *test)
{
	/* Each row overwrites bytes of the detailed timing, from an offset on. */
	static const struct {
		u8 offset, length, bytes[6];
	} edits[] = {
		{ 0, 2, { 0x00, 0x00 } },			/* no timing at all */
		{ 0, 6, { 0xe7, 0x03, 0x40, 0xa0, 0x00, 0x20 } },	/* 9.99 MHz */
		{ 0, 2, { 0x41, 0x09 } },			/* 19.99 Hz */
		{ 2, 3, { 63, 0xa0, 0x00 } },			/* 63 pixels wide */
		{ 5, 3, { 63, 0x17, 0x00 } },			/* 63 lines high */
		{ 8, 1, { 160 } },				/* no room for hsync */
		{ 9, 1, { 0 } },				/* no hsync */
		{ 10, 1, { 0x30 } },				/* no vsync */
		{ 17, 1, { 0x98 } },				/* interlaced */
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(edits); i++) {
		datasheet_edid(SCOPE->sheet, sim.eeprom.bytes);
		memcpy(sim.eeprom.bytes + TIMING_OFFSET + edits[i].offset, edits[i].bytes,
		       edits[i].length);
		KUNIT_EXPECT_EQ_MSG(test, probe_unlisted(), -EINVAL, "row %u", i);
		EXPECT_LOGGED_ONCE(ERROR, "no usable detailed timing");
	}
}

static void overlong_sync_is_cut_short(struct kunit *test)
{
	PIXELS->hsync_pulse_width_lo = 200;
	KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
	sim_expect_timing(&(struct timing){ 71000000, { 1280, 48, 112, 0 }, { 800, 3, 6, 14 } });
}

static void expect_size(struct kunit *test, u32 width_mm, u32 height_mm)
{
	KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
	KUNIT_EXPECT_EQ(test, sim_mode()->width_mm, width_mm);
	KUNIT_EXPECT_EQ(test, sim_mode()->height_mm, height_mm);
}

static void size_falls_back_on_centimetres(struct kunit *test)
{
	PIXELS->height_mm_lo = 19;
	expect_size(test, 300, 190);

	PIXELS->height_mm_lo = 190;
	PIXELS->width_height_mm_hi = 0;
	expect_size(test, 300, 190);

	/* With one of them zero, the other is an aspect ratio. */
	EEPROM->height_cm = 0;
	expect_size(test, 47, 190);
}

static void size_has_the_shape_of_the_pixels(struct kunit *test)
{
	/* 451x113 mm, under a header of 19x11 cm. */
	PIXELS->width_mm_lo = 451 - 256;
	PIXELS->height_mm_lo = 113;
	EEPROM->width_cm = 19;
	EEPROM->height_cm = 11;
	expect_size(test, 190, 110);

	/* A header that is only an aspect ratio does not outrank a sound size. */
	PIXELS->width_mm_lo = 344 - 256;
	PIXELS->height_mm_lo = 215;
	EEPROM->width_cm = 16;
	EEPROM->height_cm = 10;
	expect_size(test, 344, 215);
}

static void name_is_made_printable(struct kunit *test)
{
	memcpy(EEPROM->detailed_timings[3].data.other_data.data.str.str, "AB12C\x80N141I\033 ", 13);
	KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
	EXPECT_LOGGED_ONCE("\"AB12C N141I\"");
}

static void text_is_no_luminance_table(struct kunit *test)
{
	static const char * const texts[] = {
		"12345678\n    ", "12345678\x01\x02\n  ", "12345677\x01\x01\n  ",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(texts); i++) {
		memcpy(EEPROM->detailed_timings[3].data.other_data.data.str.str, texts[i], 13);
		KUNIT_ASSERT_EQ(test, probe_unlisted(), 0);
		KUNIT_EXPECT_NULL(test, strstr(sim_status(), "luminance"));
	}
}

static void mutate(struct rnd_state *random)
{
	unsigned int edits = sim_random(random, 1, 6);

	while (edits--) {
		const u8 values[] = { 0x00, 0xff, prandom_u32_state(random) };
		u32 offset = sim_random(random, 0, 1) ? sim_random(random, 0, EDID_LENGTH - 2) :
			     TIMING_OFFSET + sim_random(random, 0, 17);

		sim.eeprom.bytes[offset] = values[sim_random(random, 0, 2)];
	}

	if (!sim_random(random, 0, 3)) {
		EEPROM->extensions = sim_random(random, 1, 255);
		prandom_bytes_state(random, sim.eeprom.bytes + EDID_LENGTH, EDID_LENGTH);
		if (sim_random(random, 0, 1))
			edid_mend_checksum(sim.eeprom.bytes + EDID_LENGTH);
	}
	edid_mend_checksum(sim.eeprom.bytes);
}

static void mutants_never_give_a_malformed_mode(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);
	unsigned int i, accepted = 0;
	struct rnd_state random;

	sim_random_init(&random, sheet - datasheets);
	sim.eeprom.needs_vcc = false;
	RAIL->adjustable_up_to_mv = 5500;

	for (i = 0; i < MUTANTS; i++) {
		const struct drm_display_mode *m;

		datasheet_edid(sheet, sim.eeprom.bytes);
		if (i % 2)
			sim_set_product_code(UNLISTED_CODE);
		mutate(&random);
		if (probe_eeprom())
			continue;

		accepted++;
		m = sim_mode();
		KUNIT_ASSERT_TRUE_MSG(test, m->hdisplay && m->hdisplay <= m->hsync_start &&
				      m->hsync_start < m->hsync_end && m->hsync_end <= m->htotal &&
				      m->vdisplay && m->vdisplay <= m->vsync_start &&
				      m->vsync_start < m->vsync_end && m->vsync_end <= m->vtotal &&
				      drm_mode_vrefresh(m) > 0,
				      DRM_MODE_FMT " (SEED=%u)", DRM_MODE_ARG(m), sim_seed);
		KUNIT_EXPECT_TRUE(test, drm_edid_is_valid(sim.connector->edid_blob_ptr->data));
	}

	KUNIT_EXPECT_GT(test, accepted, MUTANTS / 4);
	KUNIT_EXPECT_LT(test, accepted, MUTANTS);
}

static void random_timings_decode_as_in_the_core(struct kunit *test)
{
	struct rnd_state random;
	unsigned int i;

	sim_random_init(&random, 0);
	for (i = 0; i < MUTANTS; i++) {
		prandom_bytes_state(&random, PIXELS, 10);
		/* Active areas of 256 and up, and blanking that holds any porch and sync. */
		PIXELS->hactive_hblank_hi = (PIXELS->hactive_hblank_hi & 0x31) | 0x18;
		PIXELS->vactive_vblank_hi = (PIXELS->vactive_vblank_hi & 0x31) | 0x11;
		PIXELS->hsync_pulse_width_lo |= 1;
		PIXELS->vsync_offset_pulse_width_lo |= 1;
		PIXELS->misc = 0x18 | (prandom_u32_state(&random) & 0x06);
		EEPROM->detailed_timings[0].pixel_clock = cpu_to_le16(sim_random(&random, 12000,
										 65535));

		KUNIT_ASSERT_EQ_MSG(test, probe_unlisted(), 0, "SEED=%u", sim_seed);
		sim_expect_mode_as_core_decodes();
	}
}

/* Returns whether the driver took it. */
static bool check_eeprom(struct kunit *test, const char *name)
{
	const u8 *bytes = sim.eeprom.bytes;
	bool lvds = bytes[0x14] & 0x80 && (bytes[0x13] < 4 || (bytes[0x14] & 0x0f) != 5);
	bool deep = bytes[0x13] >= 4 && (bytes[0x14] & 0x70) > 0x10;
	int ret = probe_eeprom();

	KUNIT_EXPECT_EQ_MSG(test, ret, lvds ? 0 : -EINVAL, "%s", name);
	if (ret)
		return false;

	sim_expect_mode_as_core_decodes();
	KUNIT_EXPECT_EQ_MSG(test, LOGGED(ERROR) + LOGGED(WARNING), deep, "%s", name);

	return true;
}

/* The files are those of "make test EDIDS=directory". */
static void real_edids_decode_as_in_the_core(struct kunit *test)
{
	char *names = (char *)sim_shell("find /edids -type f"), *name;
	unsigned int i, files = 0, accepted = 0, unlisted = 0;

	/*
	 * With t4 in each probe, a large directory would exceed KUnit's time limit.
	 * So the driver finds its supply on, and that supply is wired to no panel.
	 */
	RAIL->always_on = true;
	RAIL->adjustable_up_to_mv = 5500;
	PANEL->rail = &sim.rail[RAIL1];

	for (i = 0; i < DATASHEETS; i++) {
		datasheet_edid(&datasheets[i], sim.eeprom.bytes);
		check_eeprom(test, datasheets[i].name);
	}

	while ((name = strsep(&names, "\n")) && *name) {
		memset(sim.eeprom.bytes, 0xff, sizeof(sim.eeprom.bytes));
		sim_read_file(name, sim.eeprom.bytes, sizeof(sim.eeprom.bytes));
		files++;
		accepted += check_eeprom(test, name);
		unlisted += LOGGED("not in the table");
	}

	if (files)
		kunit_info(test, "note: %u EDID files: %u listed, %u unlisted, %u refused\n", files,
			   accepted - unlisted, unlisted, files - accepted);
}

static struct kunit_case edid_cases[] = {
	KUNIT_CASE(only_a_sound_extension_is_kept),
	KUNIT_CASE(first_timing_need_not_be_the_first_descriptor),
	KUNIT_CASE(unusable_timings_are_refused),
	KUNIT_CASE(overlong_sync_is_cut_short),
	KUNIT_CASE(size_falls_back_on_centimetres),
	KUNIT_CASE(size_has_the_shape_of_the_pixels),
	KUNIT_CASE(name_is_made_printable),
	KUNIT_CASE(text_is_no_luminance_table),
	MODEL_CASE(mutants_never_give_a_malformed_mode),
	KUNIT_CASE(random_timings_decode_as_in_the_core),
	KUNIT_CASE(real_edids_decode_as_in_the_core),
	{ }
};

SIM_SUITE(edid);
