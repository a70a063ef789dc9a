/* SPDX-License-Identifier: GPL-2.0-only */
/* The board as a test describes it. Every other part builds on this one. */

#ifndef CMO_SIM_STATE_H
#define CMO_SIM_STATE_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/media-bus-format.h>
#include <linux/platform_device.h>
#include <linux/prandom.h>
#include <linux/regulator/consumer.h>
#include <linux/regulator/driver.h>

#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>

#include "../compat.h"
#include "../datasheets.h"
#include "wires.h"

/* For a fault count: every call fails. */
#define ALWAYS		INT_MAX

/* Nine clocks a byte at 100 kHz. */
#define SIM_US_PER_BYTE	90

enum { RAIL0, RAIL1, EDID_RAIL, INVERTER_RAIL, SIM_RAILS };
enum { ENABLE_LINE, BIST_LINE, BRIDGE_LINE, SIM_LINES };

/* A field named fail_* is the number of calls still to fail. */
struct sim_rail {
	u32 mv;
	bool on, always_on, unreadable, missing;
	u32 adjustable_up_to_mv;
	const char *supply;
	int fail_enable, fail_disable, fail_read, fail_set;
	int read_error;
	/* As "startup-delay-us" and "off-on-delay-us" on a fixed regulator. */
	unsigned int startup_us, off_on_us;
	/* As on a power management chip, asking whether it is on may wait for a bus. */
	unsigned int read_state_ms;
	unsigned int enables;
	ktime_t switched_at;
	struct regulator_desc desc;
	struct regulator_dev *rdev;
};

struct sim_gpio {
	bool level[SIM_LINES];
	/* An input reads its level, but drives nothing: a resistor holds the switch open. */
	bool is_input[SIM_LINES];
	bool enable_active_low, bist_active_low;
	/* The controller has no .get_direction, like Allwinner's in Linux 6.12. */
	bool hides_direction;
	bool missing;
	/* As on an I2C expander, a write may wait for the bus, or arrive and report an error. */
	unsigned int bus_wait_ms;
	int fail, lose_ack;
	int requested;
	struct gpio_chip chip;
};

/* What a controller makes of an unpowered EEPROM that holds SDA low. */
enum sim_sda { SDA_FREE, SDA_LOW_READS_ZEROS, SDA_LOW_TIMES_OUT };

/* The I2C core's default timeout for a transfer. */
#define SIM_I2C_TIMEOUT_MS	1000

struct sim_eeprom {
	u8 bytes[2 * EDID_LENGTH];
	bool absent, needs_vcc, needs_edid_rail, bus_missing, base_block_only;
	unsigned int us_per_byte;
	/* For a slow supply: how long after Vcc's switch closes the EEPROM begins to answer. */
	unsigned int wake_ms;
	enum sim_sda without_vcc;
	/* How many transfers that would have worked get a NAK, a wrong bit or a timeout. */
	int fail, flip, stall;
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

/* An SN65DSI83 or 84, and what the DSI host sends to it. */
struct sim_bridge {
	u8 regs[256];
	bool video, absent;
	struct drm_display_mode sent;
	struct i2c_adapter adapter;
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
	struct sim_bridge bridge;
	struct sim_slot slot[2];
	struct platform_device *fixed[2];
	struct device *board;
	struct drm_device *drm;
	struct drm_connector *connector;
};

extern struct sim sim;
extern unsigned int sim_seed;

#define BRIDGE_PLL_ON	(sim.bridge.regs[0x0d] & 1)
#define EEPROM		((struct edid *)sim.eeprom.bytes)
#define PANEL		(&sim.slot[0])
#define SCOPE		(&sim.slot[0].wires)
#define RAIL		(&sim.rail[RAIL0])

void sim_sleep(unsigned int ms);
void sim_random_init(struct rnd_state *random, unsigned int stream);
u32 sim_random(struct rnd_state *random, u32 min, u32 max);

static inline bool sim_fault(int *count)
{
	return *count > 0 && (*count)--;
}

static inline s64 sim_us_since(ktime_t start)
{
	return ktime_us_delta(ktime_get_boottime(), start);
}

#endif /* CMO_SIM_STATE_H */
