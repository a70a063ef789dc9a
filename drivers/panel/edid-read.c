// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decides when the EDID is read, and whether Vcc is turned on for it.
 *
 * Most panels have a separate supply pin for the EEPROM, but hand-made cables
 * often tie it to Vcc. An unpowered EEPROM may not answer, may hold SDA low so
 * that every byte reads as zero, or may draw just enough power from the bus to
 * return garbage. Any read that fails while Vcc is off is therefore repeated with
 * Vcc on.
 */

#include <linux/minmax.h>

#include "panel-cmo.h"

/* The driver reads with Vcc on during at most this many power cycles. */
#define CMO_POWERED_READS	2

/* A read is abandoned this long before a time limit, in case the scheduler is late. */
#define CMO_READ_MARGIN_MS	5

/* One block takes 12.6 ms at 100 kHz, and twice as long at 50 kHz. */
#define CMO_MIN_READ_MS		30

static void cmo_finish_read(struct cmo_panel *cmo, ktime_t deadline)
{
	cmo->edid_problem = cmo_ddc_finish_read(&cmo->ddc, deadline, cmo->edid.raw);
	if (!cmo->edid_problem)
		cmo_edid_parse(&cmo->edid);
}

/*
 * Turn Vcc on, read the EDID, and turn Vcc off again. On a board with a fast
 * regulator, this pulse is shorter than t3, the longest time that Vcc may stay on
 * when no signal follows.
 *
 * A regulator's start-up delay is part of the pulse, and is often much longer
 * than the voltage needs to rise. With @overlap, the read runs during that delay,
 * which gives the shortest pulse. Without it, the read starts after the delay and
 * gets enough time for one block, even if the pulse then lasts too long.
 */
static int cmo_read_during_pulse(struct cmo_panel *cmo, bool overlap)
{
	struct cmo_power *power = &cmo->power;
	ktime_t deadline;
	int ret;

	/* Both of these can take a long time, so they come before Vcc is turned on. */
	cmo_ddc_wait_until_idle(&cmo->ddc);
	cmo_vcc_wait_for_t4(&power->vcc, cmo->model.min_ms[CMO_T4]);

	if (overlap)
		cmo_ddc_start_read(&cmo->ddc, true);

	/* A read that has started is stopped when the failed probe releases the bus. */
	ret = cmo_power_on(power, CMO_T1_MS);
	if (ret)
		return ret;

	deadline = ktime_add_ms(power->vcc.on_since,
				cmo->model.max_ms[CMO_T3] - CMO_READ_MARGIN_MS);
	if (!overlap) {
		cmo_ddc_start_read(&cmo->ddc, false);
		deadline = max(deadline, ktime_add_ms(ktime_get_boottime(), CMO_MIN_READ_MS));
	}

	cmo_finish_read(cmo, deadline);
	cmo_power_off(power);

	return 0;
}

/*
 * The model is not known yet, so this uses the voltage that the device tree states.
 * Without one it uses 3.3 V, which harms no panel in the table.
 */
static int cmo_read_with_pulses(struct cmo_panel *cmo)
{
	int uv = cmo_vcc_set_voltage(&cmo->power.vcc, &cmo->model);
	/*
	 * A GPIO switch closes after the start-up delay, so there is nothing to
	 * overlap. And a read that shares Vcc's switch must not be what closes it.
	 */
	bool can_overlap = !cmo->power.vcc.gpio && cmo->edid_problem != CMO_EDID_SHARES_SWITCH;
	unsigned int pulse;
	int ret;

	if (uv == -EPROBE_DEFER)
		return uv;
	if (uv <= 0) {
		/* If the EEPROM did return data, what is wrong with it is the better hint. */
		if (cmo->edid_problem == CMO_EDID_NO_ANSWER || cmo->edid_problem == CMO_EDID_BLANK)
			cmo->edid_problem = CMO_EDID_VCC_NOT_SAFE;
		return 0;
	}

	for (pulse = 0; pulse < CMO_POWERED_READS && cmo->edid_problem; pulse++) {
		ret = cmo_read_during_pulse(cmo, pulse == 0 && can_overlap);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Read the EDID at probe. If there is none, cmo->edid_problem says why, and 0 is
 * still returned. An error means that Vcc could not be set up.
 */
int cmo_read_edid(struct cmo_panel *cmo)
{
	struct cmo_vcc *vcc = &cmo->power.vcc;

	if (!cmo->ddc.adapter) {
		cmo->edid_problem = CMO_EDID_NO_BUS;
		return 0;
	}

	/* Vcc must not come on by way of edid-supply, because its voltage is not checked yet. */
	if (!vcc->gpio && cmo_supply_would_turn_on(&cmo->ddc.supply, &vcc->supply)) {
		cmo->edid_problem = CMO_EDID_SHARES_SWITCH;
	} else {
		cmo_ddc_start_read(&cmo->ddc, false);
		cmo_finish_read(cmo, KTIME_MAX);
	}

	if (!cmo->edid_problem)
		return 0;

	/* A named model works without its EDID, so the next read can wait until it is enabled. */
	if (cmo->named) {
		cmo->late_reads_left = CMO_POWERED_READS;
		return 0;
	}

	/* In these cases, turning Vcc on would change nothing. */
	if (cmo->edid_problem == CMO_EDID_SUPPLY_FAILED || cmo_vcc_is_on(vcc))
		return 0;

	return cmo_read_with_pulses(cmo);
}

/* Use t5 to read an EDID that could not be read at probe. Return whether that worked. */
bool cmo_read_edid_late(struct cmo_panel *cmo)
{
	ktime_t deadline = KTIME_MAX;

	if (!cmo->late_reads_left)
		return false;

	cmo_ddc_start_read(&cmo->ddc, false);

	/*
	 * At 3.3 V the EDID is not worth delaying the backlight for. At 5 V it is
	 * the only way to notice a 3.3 V panel, and t5 has no upper limit.
	 */
	if (!cmo_model_needs_high_voltage(&cmo->model))
		deadline = ktime_add_ms(ktime_get_boottime(),
					cmo->model.min_ms[CMO_T5] - CMO_READ_MARGIN_MS);

	cmo_finish_read(cmo, deadline);
	if (cmo->edid_problem) {
		cmo->late_reads_left--;
		return false;
	}

	cmo->late_reads_left = 0;

	return true;
}
