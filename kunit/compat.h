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

/* By 7.3, an atomic state is called a commit. */
#ifdef CMO_HAVE_ATOMIC_COMMIT
#define sim_commit		drm_atomic_commit
#define sim_commit_alloc	drm_atomic_commit_alloc
#define sim_commit_put		drm_atomic_commit_put
#else
#define sim_commit		drm_atomic_state
#define sim_commit_alloc	drm_atomic_state_alloc
#define sim_commit_put		drm_atomic_state_put
#endif

#endif /* CMO_KUNIT_COMPAT_H */
