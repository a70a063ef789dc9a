/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_WIRES_H
#define CMO_SIM_WIRES_H

#include <linux/bits.h>
#include <linux/ktime.h>

#include "../datasheets.h"

enum wire { VCC, SIGNAL, LAMP, BIST, WIRES };

/* Vcc takes this long to fall after its switch opens, and t4 begins only then. */
#define FALL_MS			30

#define BROKE_T2		BIT(0)
#define BROKE_T3		BIT(1)
#define BROKE_T4		BIT(2)
#define BROKE_T5		BIT(3)
#define BROKE_T6		BIT(4)
#define BROKE_VOLTAGE		BIT(5)
#define BROKE_LAMP_ALONE	BIT(6)	/* a lamp without Vcc and signal */
#define BROKE_BIST_ALONE	BIT(7)	/* BIST driven without Vcc */
#define BROKE_EARLY_SIGNAL	BIT(8)	/* t2 shorter than its minimum */

/**
 * struct wires - what an oscilloscope on one panel's connector would see
 * @sheet: the limits to hold the edges to
 * @name: if set, each edge is printed under this name
 * @level: the level of each wire
 * @changed_at: the time of each wire's last edge
 * @edges: how many edges each wire has had
 * @vcc_mv: the voltage while Vcc is up
 * @peak_mv: the most that the panel ever got
 * @signal_seen: there has been a signal since Vcc rose
 * @t2_us: the last t2
 * @t3_us: the last t3, or the last time Vcc was up with no signal at all
 * @t4_us: the last time for which the switch was open, which is the fall and t4
 * @t5_us: the last t5
 * @t6_us: the last t6
 * @broken: the BROKE_* limits
 */
struct wires {
	const struct datasheet *sheet;
	const char *name;
	bool level[WIRES];
	ktime_t changed_at[WIRES];
	unsigned int edges[WIRES];
	u32 vcc_mv, peak_mv;
	bool signal_seen;
	s64 t2_us, t3_us, t4_us, t5_us, t6_us;
	unsigned long broken;
};

void wires_set(struct wires *wires, enum wire wire, bool level);
void wires_set_voltage(struct wires *wires, u32 mv);

#endif /* CMO_SIM_WIRES_H */
