/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a suite includes. A test describes the board by filling in "sim", and
 * the first probe brings it up. After each test, sim_exit() checks that no
 * limit was broken and that the drivers hold nothing.
 *
 * Each part calls only those to its right:
 *
 *   fixture > dsi, host > board > supplies, i2c > tree, user > state > wires
 */

#ifndef CMO_SIM_FIXTURE_H
#define CMO_SIM_FIXTURE_H

#include "board.h"
#include "dsi.h"
#include "host.h"
#include "i2c.h"
#include "tree.h"
#include "user.h"

#define UNLISTED_CODE	0x1509
#define HOST_CLOCKS	"cmo,host-clocks-hz"

#define VCC_MICROVOLT		"cmo,vcc-microvolt"
#define SIGNAL_ON_DELAY		"cmo,signal-on-delay-ms"
#define BACKLIGHT_ON_DELAY	"cmo,backlight-on-delay-ms"
#define BACKLIGHT_OFF_DELAY	"cmo,backlight-off-delay-ms"
#define VCC_OFF_TIME		"cmo,vcc-off-time-ms"

/* The voltage and the delays of a made-up panel that is not in the driver's table. */
struct figures {
	u32 mv, signal_on_ms, t4_ms, t5_ms, t6_ms;
};

extern const struct figures sim_slow_monitor;

#define SET_HOST_CLOCKS(...) \
	sim_set_cells(PANEL->node, HOST_CLOCKS, (u32[]){ __VA_ARGS__ }, \
		      sizeof((u32[]){ __VA_ARGS__ }) / sizeof(u32))

int sim_init(struct kunit *test);
void sim_exit(struct kunit *test);
void sim_plug(struct sim_slot *slot, const struct datasheet *sheet);
const struct datasheet *sim_plug_unlisted(const struct figures *figures);
void sim_state_delays(const struct figures *figures);
void sim_state_figures(const struct figures *figures);
void sim_set_product_code(u16 code);
void sim_add_ddc(void);
void sim_add_enable_gpio(void);
void sim_unconfigure_enable_pin(void);
void sim_add_unconfigured_enable_gpio(void);
void sim_add_bist_gpio(void);
void sim_add_upstream_rail(void);
void sim_add_inverter(void);
void sim_power_by_bootloader(void);
void sim_light_by_bootloader(void);
void sim_expect_nothing_held(void);
void sim_expect_broken(struct sim_slot *slot, unsigned long limits);
unsigned int sim_fail_each_allocation(int (*bind)(void), void (*unbind)(void),
				      unsigned int tries);
void sim_expect_wait(const char *what, s64 us, unsigned int minimum_ms);

/* A wait is at least the datasheet's minimum, and at most 2 % more. */
#define EXPECT_WAIT(us, minimum_ms)	sim_expect_wait(#us, us, minimum_ms)

#define SIM_SUITE(id)							\
	static struct kunit_suite id##_suite = {			\
		.name = "cmo-" #id,					\
		.suite_init = sim_user_enter,				\
		.suite_exit = sim_user_leave,				\
		.init = sim_init,					\
		.exit = sim_exit,					\
		.test_cases = id##_cases,				\
	};								\
	kunit_test_suite(id##_suite)

#define MODEL_PARAMS()		KUNIT_ARRAY_PARAM(model, datasheets, datasheet_name)
#define MODEL_CASE(function)	KUNIT_CASE_PARAM(function, model_gen_params)

/* Plugs in the model that a MODEL_CASE runs for. */
static inline const struct datasheet *sim_plug_param(struct kunit *test)
{
	sim_plug(PANEL, test->param_value);

	return test->param_value;
}

#endif /* CMO_SIM_FIXTURE_H */
