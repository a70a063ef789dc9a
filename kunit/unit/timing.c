// SPDX-License-Identifier: GPL-2.0-only
/* The timing limits and the fit to a clock. This suite needs no simulated board. */

#include <kunit/test.h>

#include "../../drivers/panel/timing.c"
#include "unit.h"

#define CLOCK_STEP_HZ	250000

KUNIT_ARRAY_PARAM(model, datasheets, datasheet_name);

static bool is_allowed(const struct cmo_model *model, u32 clock_hz)
{
	struct videomode vm = model->timing;
	struct cmo_breach breach;

	vm.pixelclock = clock_hz;

	return cmo_timing_allowed(model, &vm, &breach);
}

static void clock_is_allowed_only_inside_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct cmo_model *model = unit_model_of(test, sheet);

	KUNIT_EXPECT_FALSE(test, is_allowed(model, sheet->clock_hz.min - 1));
	KUNIT_EXPECT_TRUE(test, is_allowed(model, sheet->clock_hz.min));
	KUNIT_EXPECT_TRUE(test, is_allowed(model, sheet->clock_hz.max));
	KUNIT_EXPECT_FALSE(test, is_allowed(model, sheet->clock_hz.max + 1));
}

static void every_clock_gets_totals_inside_the_limits(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct cmo_model *model = unit_model_of(test, sheet);
	struct videomode vm;
	u32 hz;

	for (hz = sheet->clock_hz.min; hz <= sheet->clock_hz.max; hz += CLOCK_STEP_HZ) {
		cmo_timing_fit(model, hz, &vm);

		KUNIT_ASSERT_EQ(test, vm.pixelclock, hz);
		KUNIT_ASSERT_GE_MSG(test, cmo_htotal(&vm), sheet->htotal.min, "at %u Hz", hz);
		KUNIT_ASSERT_LE_MSG(test, cmo_htotal(&vm), sheet->htotal.max, "at %u Hz", hz);
		KUNIT_ASSERT_GE_MSG(test, cmo_vtotal(&vm), sheet->vtotal.min, "at %u Hz", hz);
		KUNIT_ASSERT_LE_MSG(test, cmo_vtotal(&vm), sheet->vtotal.max, "at %u Hz", hz);
	}
}

static struct kunit_case timing_cases[] = {
	KUNIT_CASE_PARAM(clock_is_allowed_only_inside_the_limits, model_gen_params),
	KUNIT_CASE_PARAM(every_clock_gets_totals_inside_the_limits, model_gen_params),
	{ }
};

static struct kunit_suite timing_suite = {
	.name = "cmo-unit-timing",
	.test_cases = timing_cases,
};

kunit_test_suite(timing_suite);
