// SPDX-License-Identifier: GPL-2.0-only
/*
 * Looks after a panel that was already on at probe, usually because the bootloader
 * turned it on. A display driver turns off only a panel that it has prepared. Until
 * one has, the panel is called unclaimed, and nothing but this file turns it off.
 */

#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/workqueue.h>

#include "panel-cmo.h"

/*
 * A dark panel is not turned off at once, because the bootloader's signal may still
 * be running, and the first modeset would have to wait for t4.
 */
#define CMO_UNCLAIMED_TIMEOUT_S	20

/* Return whether the panel surely shows nothing. Without a backlight device, it may be lit. */
static bool cmo_is_dark(const struct cmo_power *power)
{
	return power->backlight.device && !cmo_backlight_is_on(&power->backlight);
}

/* Turn the panel off in the right order, even if this driver did not turn it on. */
static void cmo_force_off(struct cmo_power *power)
{
	/*
	 * A consumer can turn a regulator off only by giving up an enable count. If
	 * this fails, the error is in the log, and the backlight still goes off.
	 */
	if (power->stage == CMO_OFF && !power->vcc.gpio)
		cmo_vcc_hold_if_on(&power->vcc);

	if (cmo_backlight_is_on(&power->backlight))
		power->stage = CMO_SPLASH;

	cmo_power_off(power);
}

/* Turn the panel off if it is unclaimed. Return whether Vcc went off because of that. */
bool cmo_turn_off_if_unclaimed(struct cmo_panel *cmo)
{
	bool went_off = false;

	mutex_lock(&cmo->lock);
	if (cmo->unclaimed && cmo_vcc_is_on(&cmo->power.vcc)) {
		cmo_force_off(&cmo->power);
		went_off = !cmo_vcc_is_on(&cmo->power.vcc);
	}
	cmo->unclaimed = false;
	mutex_unlock(&cmo->lock);

	return went_off;
}

static void cmo_unclaimed_timed_out(struct work_struct *work)
{
	struct cmo_panel *cmo = container_of(work, struct cmo_panel, unclaimed_timeout.work);

	if (cmo_turn_off_if_unclaimed(cmo))
		dev_info(cmo->dev, "the panel was powered but dark, and no display driver used it for %d s: Vcc is now off\n",
			 CMO_UNCLAIMED_TIMEOUT_S);
}

static void cmo_release_unclaimed(void *data)
{
	struct cmo_panel *cmo = data;

	cancel_delayed_work_sync(&cmo->unclaimed_timeout);
	cmo_turn_off_if_unclaimed(cmo);
}

/*
 * Keep the panel on if the bootloader left it on. Call this after the checks of
 * probe, so that a failed check can leave the bootloader's picture alone.
 */
int cmo_take_over(struct cmo_panel *cmo)
{
	struct cmo_power *power = &cmo->power;
	int ret;

	if (!cmo_vcc_is_on(&power->vcc))
		return 0;

	/*
	 * Without an enable count, the regulator core would turn the supply off as
	 * unused. But under a dark panel, the regulator may be on only for another
	 * consumer. Holding it would keep Vcc on after that one is done.
	 */
	if (power->vcc.gpio || !cmo_is_dark(power)) {
		ret = cmo_vcc_hold_if_on(&power->vcc);
		if (ret <= 0)
			return ret;

		power->stage = cmo_backlight_is_on(&power->backlight) ? CMO_SPLASH : CMO_POWERED;
	}

	cmo->unclaimed = true;
	INIT_DELAYED_WORK(&cmo->unclaimed_timeout, cmo_unclaimed_timed_out);
	if (cmo_is_dark(power))
		schedule_delayed_work(&cmo->unclaimed_timeout, CMO_UNCLAIMED_TIMEOUT_S * HZ);

	return devm_add_action_or_reset(cmo->dev, cmo_release_unclaimed, cmo);
}

static bool cmo_voltage_is_wrong(struct cmo_panel *cmo)
{
	int uv = cmo_supply_get_voltage(&cmo->power.vcc.supply);

	return cmo->refused || (uv && !cmo_voltage_allows(&cmo->model.vcc, uv));
}

/*
 * Decide what becomes of a powered panel after probe has failed with @error. The
 * bootloader's picture stays, because it may be the only one that the user gets,
 * unless the voltage is wrong.
 */
void cmo_give_up(struct cmo_panel *cmo, int error)
{
	struct cmo_power *power = &cmo->power;
	bool deferred = error == -EPROBE_DEFER;

	/* A later probe may still find an EDID, and with it a model that needs this voltage. */
	if (deferred && !cmo->named && !cmo->stated.vcc_uv)
		return;

	if (!cmo_vcc_is_on(&power->vcc))
		return;

	if (cmo_voltage_is_wrong(cmo)) {
		cmo_force_off(power);
		dev_err(cmo->dev, "Vcc was already on, at a voltage that may harm the panel: %s\n",
			cmo_vcc_is_on(&power->vcc) ?
			"it cannot be turned off, so disconnect the board's power" :
			"it is now off");
	} else if (!deferred && power->vcc.gpio && cmo_is_dark(power)) {
		/* The core turns an unused regulator off, but nothing does that for a GPIO. */
		cmo_force_off(power);
	}
}
