/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the suites in this directory share. Each of them includes the source file
 * that it checks, because the driver's module exports none of its functions.
 */

#ifndef CMO_KUNIT_UNIT_H
#define CMO_KUNIT_UNIT_H

#include <kunit/test.h>

#include "../../drivers/panel/models.h"
#include "../datasheets.h"

const struct cmo_model *unit_model_of(struct kunit *test, const struct datasheet *sheet);

#endif /* CMO_KUNIT_UNIT_H */
