// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power sequence of the datasheets:
 *
 *   Vcc        ___/----------------------------------\________/---
 *   LVDS       ________/------------------------\_________________
 *   Backlight  _______________/----------\________________________
 *                 | t2 |  t5  |          |  t6  | t3 |   t4   |
 *
 * t4, t5 and t6 are minimum times, so the driver waits for them. It also waits at
 * the start of t2, until the panel is ready for a signal. The rest of t2, and all
 * of t3, pass while the display controller starts or stops its signal. The driver
 * can only measure those two against their maximum times, and warn.
 */

#include "power.h"

/* Wait for t4, turn Vcc on, and return when it has been on for @delay_ms. */
int cmo_power_on(struct cmo_power *power, unsigned int delay_ms)
{
	int ret;

	/* The first modeset restarts the signal, so the bootloader's picture has to end. */
	if (power->stage == CMO_SPLASH)
		cmo_power_darken(power);

	if (power->stage == CMO_OFF) {
		ret = cmo_vcc_on(&power->vcc, power->model->min_ms[CMO_T4],
				 &power->times.seen_us[CMO_T4]);
		if (ret)
			return ret;

		power->stage = CMO_POWERED;
		cmo_interval_begin_t2(&power->times, power->vcc.on_since);
	}

	cmo_sleep_until(ktime_add_ms(power->vcc.surely_on_since, delay_ms));

	return 0;
}

/* Start t5. The caller may do other work until it calls cmo_power_light(). */
void cmo_power_signal_valid(struct cmo_power *power)
{
	cmo_interval_begin(&power->times, CMO_T5);
}

/* Wait for the rest of t5, and turn the backlight on. After an error, it is off. */
int cmo_power_light(struct cmo_power *power)
{
	int ret;

	cmo_interval_hold(&power->times, CMO_T5);
	cmo_interval_end(&power->times);

	power->stage = CMO_LIT;
	ret = cmo_backlight_on(&power->backlight);
	if (ret) {
		/*
		 * A write that reported an error may still have arrived. Since
		 * Linux 6.6, the DRM core does not call .disable after a failed
		 * .enable, so this is the last chance to keep t6. It also means
		 * that the driver will not learn when t3 begins.
		 */
		cmo_power_darken(power);
		cmo_interval_cancel(&power->times);
	}

	return ret;
}

/* Turn the backlight off and wait for t6. The signal may end afterwards. */
void cmo_power_darken(struct cmo_power *power)
{
	if (power->stage < CMO_LIT)
		return;

	cmo_backlight_off(&power->backlight);
	power->stage = CMO_POWERED;
	cmo_interval_begin(&power->times, CMO_T6);
	cmo_interval_hold(&power->times, CMO_T6);
	cmo_interval_begin(&power->times, CMO_T3);
}

/* Turn everything off in the right order, from any stage. */
void cmo_power_off(struct cmo_power *power)
{
	cmo_power_darken(power);

	/*
	 * The backlight can still be on for two reasons. Turning it off may have
	 * failed. Or, during an unbind, the DRM core may have turned it on again
	 * at the end of a drm_panel_enable() that was already in progress.
	 */
	if (power->backlight.off_failed || cmo_backlight_is_on(&power->backlight))
		cmo_backlight_off(&power->backlight);
	if (power->bist_on)
		cmo_power_set_bist(power, false);

	cmo_vcc_off(&power->vcc, power->stage != CMO_OFF);
	power->stage = CMO_OFF;
	cmo_interval_end(&power->times);
}
