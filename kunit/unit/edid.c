// SPDX-License-Identifier: GPL-2.0-only
/* The decoder, on the EDIDs that the datasheets print. This suite needs no simulated board. */

#include <kunit/test.h>

#include "../../drivers/panel/edid.c"
#include "unit.h"

KUNIT_ARRAY_PARAM(model, datasheets, datasheet_name);

static struct cmo_edid *printed_edid(struct kunit *test)
{
	struct cmo_edid *edid = kunit_kzalloc(test, sizeof(*edid), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, edid);
	datasheet_edid(test->param_value, (u8 *)edid->raw);

	return edid;
}

static void printed_edid_gives_the_model_and_its_timing(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	struct cmo_edid *edid = printed_edid(test);
	const struct videomode *vm = &edid->timing;

	KUNIT_ASSERT_EQ(test, cmo_edid_check_block(edid->raw, 0), CMO_EDID_OK);
	cmo_edid_parse(edid);

	KUNIT_EXPECT_PTR_EQ(test, cmo_model_find(edid->vendor, edid->product_code),
			    unit_model_of(test, sheet));
	KUNIT_EXPECT_NULL(test, cmo_edid_why_not_lvds(edid));
	KUNIT_EXPECT_EQ(test, vm->pixelclock, sheet->timing.clock_hz);
	KUNIT_EXPECT_EQ(test, vm->hactive, sheet->timing.h.active);
	KUNIT_EXPECT_EQ(test, vm->vactive, sheet->timing.v.active);
	KUNIT_EXPECT_EQ(test, cmo_htotal(vm), axis_total(&sheet->timing.h));
	KUNIT_EXPECT_EQ(test, cmo_vtotal(vm), axis_total(&sheet->timing.v));
}

static void every_flipped_bit_is_noticed(struct kunit *test)
{
	struct cmo_edid *edid = printed_edid(test);
	u8 *bytes = (u8 *)edid->raw;
	unsigned int bit;

	for (bit = 0; bit < EDID_LENGTH * BITS_PER_BYTE; bit++) {
		bytes[bit / BITS_PER_BYTE] ^= BIT(bit % BITS_PER_BYTE);
		KUNIT_EXPECT_NE_MSG(test, cmo_edid_check_block(edid->raw, 0), CMO_EDID_OK,
				    "bit %u", bit);
		bytes[bit / BITS_PER_BYTE] ^= BIT(bit % BITS_PER_BYTE);
	}
}

static struct kunit_case edid_cases[] = {
	KUNIT_CASE_PARAM(printed_edid_gives_the_model_and_its_timing, model_gen_params),
	KUNIT_CASE_PARAM(every_flipped_bit_is_noticed, model_gen_params),
	{ }
};

static struct kunit_suite edid_suite = {
	.name = "cmo-unit-edid",
	.test_cases = edid_cases,
};

kunit_test_suite(edid_suite);
