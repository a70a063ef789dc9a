// SPDX-License-Identifier: GPL-2.0-only
/* The table of models, against the datasheets. This suite needs no simulated board. */

#include <kunit/test.h>

#include "../../drivers/panel/models.c"
#include "unit.h"

KUNIT_ARRAY_PARAM(model, datasheets, datasheet_name);

/* Returns the driver's entry for a datasheet's compatible. */
const struct cmo_model *unit_model_of(struct kunit *test, const struct datasheet *sheet)
{
	const struct of_device_id *id = cmo_of_match;

	while (id->data && strcmp(id->compatible, sheet->compatible))
		id++;
	KUNIT_ASSERT_NOT_NULL_MSG(test, id->data, "%s is not in the table", sheet->compatible);

	return id->data;
}

static void entry_has_the_datasheets_voltage_and_delays(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct cmo_model *model = unit_model_of(test, sheet);

	KUNIT_EXPECT_STREQ(test, model->name, sheet->name);
	KUNIT_EXPECT_EQ(test, model->vcc.min_uv, sheet->vcc_mv.min * 1000);
	KUNIT_EXPECT_EQ(test, model->vcc.typ_uv, sheet->typical_mv * 1000);
	KUNIT_EXPECT_EQ(test, model->vcc.max_uv, sheet->vcc_mv.max * 1000);
	KUNIT_EXPECT_EQ(test, model->max_ms[CMO_T2], sheet->t2_t3_ms);
	KUNIT_EXPECT_EQ(test, model->max_ms[CMO_T3], sheet->t2_t3_ms);
	KUNIT_EXPECT_EQ(test, model->min_ms[CMO_T4], sheet->t4_ms);
	KUNIT_EXPECT_EQ(test, model->min_ms[CMO_T5], sheet->t5_ms);
	KUNIT_EXPECT_EQ(test, model->min_ms[CMO_T6], sheet->t6_ms);
}

/* Until the EDID has been read, any listed model may be given these defaults. */
static void each_model_is_safe_with_the_defaults(struct kunit *test)
{
	const struct cmo_model *defaults = &cmo_unlisted_model;
	const struct datasheet *sheet = test->param_value;

	KUNIT_EXPECT_LE(test, defaults->vcc.max_uv, sheet->vcc_mv.max * 1000);
	KUNIT_EXPECT_LE(test, defaults->max_ms[CMO_T3], sheet->t2_t3_ms);
	KUNIT_EXPECT_GE(test, defaults->min_ms[CMO_T4], sheet->t4_ms);
}

static void every_entry_has_a_datasheet(struct kunit *test)
{
	const struct of_device_id *id;
	unsigned int listed = 0;

	for (id = cmo_of_match; id->data; id++)
		listed += cmo_model_is_listed(id->data);

	KUNIT_EXPECT_EQ(test, listed, DATASHEETS);
}

static struct kunit_case models_cases[] = {
	KUNIT_CASE_PARAM(entry_has_the_datasheets_voltage_and_delays, model_gen_params),
	KUNIT_CASE_PARAM(each_model_is_safe_with_the_defaults, model_gen_params),
	KUNIT_CASE(every_entry_has_a_datasheet),
	{ }
};

static struct kunit_suite models_suite = {
	.name = "cmo-unit-models",
	.test_cases = models_cases,
};

kunit_test_suite(models_suite);
