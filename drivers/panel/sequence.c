// SPDX-License-Identifier: GPL-2.0-only
/*
 * Vcc up -t2- signal -t5- backlight on ... backlight off -t6- no signal -t3- Vcc down -t4- Vcc up
 *
 * t4, t5 and t6 are minimums, and are waited for. t2 and t3 are maximums that
 * the host spends, so they can only be watched.
 */

#include "power.h"

int cmo_power_on(struct cmo_power *power)
{
	int ret;

	if (power->stage == CMO_SPLASH)
		cmo_power_darken(power);
	if (power->stage != CMO_OFF)
		return 0;

	ret = cmo_vcc_on(&power->vcc, power->model->t4_min_ms, &power->times.seen_us[CMO_T4]);
	if (ret)
		return ret;

	power->stage = CMO_POWERED;
	cmo_interval_begin(&power->times, CMO_T2);
	cmo_interval_hold(&power->times, CMO_T1_MS);

	return 0;
}

/* Starts t5, which the caller may put to use before cmo_power_light(). */
void cmo_power_signal_valid(struct cmo_power *power)
{
	cmo_interval_begin(&power->times, CMO_T5);
}

void cmo_power_light(struct cmo_power *power)
{
	cmo_interval_hold(&power->times, CMO_T5_MS);
	cmo_interval_end(&power->times);
	cmo_backlight_on(&power->backlight);
	/* Even after a failure: the next brightness change may well light the backlight. */
	power->stage = CMO_LIT;
}

void cmo_power_darken(struct cmo_power *power)
{
	if (power->stage < CMO_LIT)
		return;

	cmo_backlight_off(&power->backlight);
	power->stage = CMO_POWERED;
	cmo_interval_begin(&power->times, CMO_T6);
	cmo_interval_hold(&power->times, CMO_T6_MS);
	cmo_interval_begin(&power->times, CMO_T3);
}

void cmo_power_off(struct cmo_power *power)
{
	cmo_power_darken(power);
	if (power->backlight.stuck)
		cmo_backlight_off(&power->backlight);
	if (power->bist_on)
		cmo_power_set_bist(power, false);

	cmo_vcc_off(&power->vcc, power->stage != CMO_OFF);
	power->stage = CMO_OFF;
	cmo_interval_end(&power->times);
}
