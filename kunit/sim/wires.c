// SPDX-License-Identifier: GPL-2.0-only
/* Timestamps every edge and holds it to the datasheet. Knows nothing of the driver. */

#include <linux/minmax.h>
#include <linux/printk.h>

#include "wires.h"

static const char * const wire_names[WIRES] = { "vcc", "signal", "lamp", "bist" };

static s64 us_since(const struct wires *wires, enum wire wire)
{
	return ktime_us_delta(ktime_get_boottime(), wires->changed_at[wire]);
}

static void require(struct wires *wires, bool kept, unsigned long limit)
{
	if (!kept)
		wires->broken |= limit;
}

/* Too low a voltage does no harm until the panel has to show a picture. */
static void check_levels(struct wires *wires)
{
	const struct limits *vcc_mv = &wires->sheet->vcc_mv;
	const bool *level = wires->level;

	if (level[VCC]) {
		wires->peak_mv = max(wires->peak_mv, wires->vcc_mv);
		require(wires, wires->vcc_mv <= vcc_mv->max, BROKE_VOLTAGE);
		require(wires, !level[SIGNAL] || wires->vcc_mv >= vcc_mv->min, BROKE_VOLTAGE);
	}
	require(wires, !level[LAMP] || (level[VCC] && level[SIGNAL]), BROKE_LAMP_ALONE);
	require(wires, !level[BIST] || level[VCC], BROKE_BIST_ALONE);
}

static void picture_ends(struct wires *wires)
{
	if (!wires->edges[LAMP] || wires->level[LAMP])
		return;

	wires->t6_us = us_since(wires, LAMP);
	require(wires, wires->t6_us >= wires->sheet->t6_ms * USEC_PER_MSEC, BROKE_T6);
}

static s64 longest_t2_us(const struct datasheet *sheet)
{
	return (sheet->t2_t3_ms + sheet->t2_extra_ms) * USEC_PER_MSEC;
}

static void vcc_edge(struct wires *wires, bool rising)
{
	const struct datasheet *sheet = wires->sheet;

	if (rising) {
		wires->signal_seen = false;
		require(wires, !wires->level[SIGNAL], BROKE_T2);
		if (wires->edges[VCC]) {
			wires->t4_us = us_since(wires, VCC);
			require(wires, wires->t4_us >= (FALL_MS + sheet->t4_ms) * USEC_PER_MSEC,
				BROKE_T4);
		}
	} else if (wires->level[SIGNAL]) {
		picture_ends(wires);
	} else if (wires->signal_seen) {
		wires->t3_us = us_since(wires, SIGNAL);
		require(wires, wires->t3_us <= sheet->t2_t3_ms * USEC_PER_MSEC, BROKE_T3);
	} else if (wires->edges[VCC]) {
		wires->t3_us = us_since(wires, VCC);
		require(wires, wires->t3_us <= longest_t2_us(sheet), BROKE_T3);
	}
}

static void signal_edge(struct wires *wires, bool rising)
{
	if (!wires->level[VCC])
		return;

	if (!rising) {
		picture_ends(wires);
	} else if (wires->edges[VCC] && !wires->signal_seen) {
		wires->t2_us = us_since(wires, VCC);
		require(wires, wires->t2_us <= longest_t2_us(wires->sheet), BROKE_T2);
		require(wires, wires->t2_us >= wires->sheet->t2_min_ms * USEC_PER_MSEC,
			BROKE_EARLY_SIGNAL);
	}
	wires->signal_seen = true;
}

void wires_set(struct wires *wires, enum wire wire, bool level)
{
	if (wires->level[wire] == level)
		return;

	if (wire == VCC) {
		vcc_edge(wires, level);
	} else if (wire == SIGNAL) {
		signal_edge(wires, level);
	} else if (wire == LAMP && level) {
		wires->t5_us = min(us_since(wires, SIGNAL), us_since(wires, VCC));
		require(wires, wires->t5_us >= wires->sheet->t5_ms * USEC_PER_MSEC, BROKE_T5);
	}

	wires->level[wire] = level;
	wires->changed_at[wire] = ktime_get_boottime();
	wires->edges[wire]++;
	check_levels(wires);

	if (wires->name)
		pr_info("bench %s %lld %s %d\n", wires->name, ktime_to_us(wires->changed_at[wire]),
			wire_names[wire], level);
}

void wires_set_voltage(struct wires *wires, u32 mv)
{
	wires->vcc_mv = mv;
	check_levels(wires);
}
