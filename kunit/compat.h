/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel differences that only the tests meet. */

#ifndef CMO_KUNIT_COMPAT_H
#define CMO_KUNIT_COMPAT_H

#include <linux/gpio/driver.h>

#include "../drivers/compat.h"

/* A GPIO chip's .set returns an int since 6.17. */
#define SIM_GPIO_SET(returning_int, returning_void)					\
	__builtin_choose_expr(__same_type(((struct gpio_chip *)NULL)->set, &(returning_int)),	\
			      returning_int, returning_void)

#endif /* CMO_KUNIT_COMPAT_H */
