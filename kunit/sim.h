/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The simulated board. A test describes it by filling in "sim", and the first
 * probe brings it up. After each test, sim_exit() checks that no limit was
 * broken and that the drivers hold nothing.
 */

#ifndef CMO_KUNIT_SIM_H
#define CMO_KUNIT_SIM_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/media-bus-format.h>
#include <linux/platform_device.h>
#include <linux/prandom.h>
#include <linux/regulator/driver.h>

#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>

#include "compat.h"
#include "datasheets.h"
#include "wires.h"

#define GENERIC		"cmo,lvds-panel"
/* For a fault count: every call fails. */
#define ALWAYS		INT_MAX
/* What binding returns when the probe defers. */
#define DEFERRED	(-EAGAIN)

enum { RAIL0, RAIL1, EDID_RAIL, INVERTER_RAIL, SIM_RAILS };
enum { ENABLE_LINE, BIST_LINE, SIM_LINES };

/* A field named fail_* is the number of calls still to fail. */
struct sim_rail {
	u32 mv;
	bool on, always_on, unreadable, missing;
	u32 adjustable_up_to_mv;
	const char *supply;
	int fail_enable, fail_disable, fail_read, fail_set;
	int read_error;
	unsigned int enables;
	ktime_t switched_at;
	struct regulator_desc desc;
	struct regulator_dev *rdev;
};

struct sim_gpio {
	bool level[SIM_LINES];
	bool bist_active_low;
	bool missing;
	int fail;
	int requested;
	struct gpio_chip chip;
};

struct sim_eeprom {
	u8 bytes[2 * EDID_LENGTH];
	bool absent, needs_vcc, needs_edid_rail, bus_missing, base_block_only;
	unsigned int us_per_byte;
	int fail;
	u8 offset;
	unsigned int bytes_read, bytes_written, references;
	struct i2c_adapter adapter;
};

struct sim_inverter {
	u8 regs[256];
	bool fitted, absent;
	int fail, fail_write;
	unsigned int transfers, writes;
	u8 brightest;
	struct i2c_adapter adapter;
	struct i2c_client *client;
};

/* One panel, and what it is wired to. */
struct sim_slot {
	const char *node;
	struct sim_rail *rail;
	bool switched_by_gpio, lamp_missing;
	int fail_lamp;
	struct wires wires;
	struct backlight_device *lamp;
	unsigned int lamp_references;
	struct platform_device *pdev;
	struct drm_panel *panel;
};

struct sim {
	struct kunit *test;
	struct sim_rail rail[SIM_RAILS];
	struct sim_gpio gpio;
	struct sim_eeprom eeprom;
	struct sim_inverter inverter;
	struct sim_slot slot[2];
	struct device *board;
	struct drm_device *drm;
	struct drm_connector *connector;
};

extern struct sim sim;
extern unsigned int sim_seed;

#define EEPROM		((struct edid *)sim.eeprom.bytes)
#define PANEL		(&sim.slot[0])
#define SCOPE		(&sim.slot[0].wires)
#define RAIL		(&sim.rail[RAIL0])

/* sim.c */
int sim_init(struct kunit *test);
void sim_exit(struct kunit *test);
void sim_plug(struct sim_slot *slot, const struct datasheet *sheet);
void sim_set_product_code(u16 code);
void sim_add_ddc(void);
void sim_add_enable_gpio(void);
void sim_add_bist_gpio(void);
void sim_add_upstream_rail(void);
void sim_add_inverter(void);
void sim_light_by_bootloader(void);
void sim_expect_nothing_held(void);
void sim_expect_broken(struct sim_slot *slot, unsigned long limits);
unsigned int sim_fail_each_allocation(int (*bind)(void), void (*unbind)(void));
void sim_sleep(unsigned int ms);
void sim_random_init(struct rnd_state *random, unsigned int stream);
u32 sim_random(struct rnd_state *random, u32 min, u32 max);

static inline bool sim_fault(int *count)
{
	return *count > 0 && (*count)--;
}

/* sim-board.c */
void sim_board_start(void);
void sim_board_stop(void);
struct backlight_device *sim_backlight(void);

/* sim-i2c.c */
void sim_i2c_start(void);
void sim_i2c_stop(void);
void sim_inverter_reset(void);
int sim_inverter_bind(void);

/* sim-tree.c */
struct device_node *sim_node(const char *path);
void sim_set(const char *path, const char *name, const void *value, int length);
void sim_set_cells(const char *path, const char *name, const u32 *cells, int count);
void sim_set_u32(const char *path, const char *name, u32 value);
void sim_set_string(const char *path, const char *name, const char *value);
void sim_set_link(const char *path, const char *name, const char *target);
void sim_set_gpio(const char *name, unsigned int line, bool active_low);
void sim_set_timing(const struct timing *timing);
void sim_delete(const char *path, const char *name);
void sim_tree_restore(void);
void sim_tree_mirror(void);

#define TIMING_NODE	"/panel-timed/panel-timing"
#define INVERTER_NODE	"/smbus/inverter@2c"

/* sim-host.c */
struct device_driver *sim_driver(void);
void sim_create(struct sim_slot *slot, const char *compatible);
int sim_bind_driver(struct sim_slot *slot, const char *driver);
int sim_bind(struct sim_slot *slot);
void sim_unbind(struct sim_slot *slot);
int sim_probe(const char *compatible);
void sim_probe_named(void);
void sim_reprobe(void);
void sim_on(struct sim_slot *slot);
void sim_off(struct sim_slot *slot);
int sim_get_modes(void);
struct drm_display_mode *sim_mode(void);
struct timing sim_timing_of(const struct drm_display_mode *mode);
void sim_expect_timing(const struct timing *expected);
void sim_expect_mode_as_core_decodes(void);
void sim_host_stop(void);

/* sim-user.c */
int sim_user_enter(struct kunit_suite *suite);
void sim_user_leave(struct kunit_suite *suite);
void sim_log_restart(void);
unsigned int sim_log_count(const char * const *words);
size_t sim_read_file(const char *path, void *buffer, size_t size);
int sim_run(const char *command);
__printf(1, 2) const char *sim_shell(const char *format, ...);
const char *sim_status(void);

#define ERROR		"<3>"
#define WARNING		"<4>"
#define DEBUGFS		"/sys/kernel/debug/panel-cmo/"

/* The number of kernel log lines that hold all of the given strings. */
#define LOGGED(...)	sim_log_count((const char * const []){ __VA_ARGS__, NULL })

#define EXPECT_LOGGED_ONCE(...)	KUNIT_EXPECT_EQ(sim.test, LOGGED(__VA_ARGS__), 1)
#define EXPECT_NO_COMPLAINT() \
	KUNIT_EXPECT_EQ(sim.test, LOGGED(ERROR, "panel-cmo ") + LOGGED(WARNING, "panel-cmo "), 0)

void sim_expect_text(const char *text, const char *part);
void sim_expect_wait(const char *what, s64 us, unsigned int minimum_ms);

/* A wait is at least the datasheet's minimum, and at most 2 % more. */
#define EXPECT_WAIT(us, minimum_ms)	sim_expect_wait(#us, us, minimum_ms)

static inline s64 sim_us_since(ktime_t start)
{
	return ktime_us_delta(ktime_get_boottime(), start);
}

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

#endif /* CMO_KUNIT_SIM_H */
