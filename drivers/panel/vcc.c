// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches Vcc, the panel's logic supply, and keeps it off for at least t4.
 * The switch may be a regulator, a GPIO or both, and some boards have none.
 */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/minmax.h>

#include "../compat.h"
#include "intervals.h"
#include "vcc.h"

/* Make "@name-gpios" an output, and set it. A failure is logged and returned. */
int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on)
{
	unsigned int attempts = on ? 1 : CMO_OFF_ATTEMPTS;
	int ret;

	/* gpiod_set_value_cansleep() reports a failure only on recent kernels. */
	do {
		ret = gpiod_direction_output(gpio, on);
	} while (ret && --attempts);

	if (ret)
		dev_err(dev, "%s-gpios: cannot set to %d: %d\n", name, on, ret);

	return ret;
}

/* Return whether Vcc reaches the panel, no matter who turned it on. */
bool cmo_vcc_is_on(struct cmo_vcc *vcc)
{
	return cmo_supply_is_on(&vcc->supply) && (!vcc->gpio || vcc->gpio_state != CMO_GPIO_OFF);
}

static int cmo_vcc_drive_gpio(struct cmo_vcc *vcc, bool on)
{
	int ret = cmo_gpio_drive(vcc->supply.dev, vcc->gpio, "enable", on);

	if (ret)
		return ret;

	vcc->gpio_state = on ? CMO_GPIO_ON : CMO_GPIO_OFF;
	if (!on)
		cmo_supply_record_off(&vcc->supply);

	return 0;
}

static void cmo_vcc_open_gpio(struct cmo_vcc *vcc)
{
	if (vcc->gpio_state != CMO_GPIO_OFF)
		vcc->gpio_off_failed = cmo_vcc_drive_gpio(vcc, false);
}

static int cmo_vcc_close_switches(struct cmo_vcc *vcc)
{
	int ret = cmo_supply_enable(&vcc->supply);
	u32 closed_for_us = 0;

	if (ret)
		return ret;

	if (vcc->gpio && vcc->gpio_state != CMO_GPIO_ON) {
		/* The GPIO is the last switch, so the regulators have started before Vcc rises. */
		vcc->on_since = ktime_get_boottime();
		ret = cmo_vcc_drive_gpio(vcc, true);
		if (ret) {
			/* A write that reports an error may still have arrived. */
			vcc->gpio_state = CMO_GPIO_MAYBE_ON;
			cmo_vcc_open_gpio(vcc);
			cmo_supply_disable(&vcc->supply);
			return ret;
		}
	} else {
		vcc->on_since = vcc->supply.on_since;
		closed_for_us = vcc->supply.settled_us;
	}

	/*
	 * A switch on a busy I2C bus closes some time after on_since. That early
	 * time is the safe one for a maximum, but a minimum has to count from now.
	 */
	vcc->surely_on_since = ktime_sub_us(ktime_get_boottime(), closed_for_us);

	return 0;
}

/*
 * Wait until Vcc may be turned on. Return for how many microseconds it has been
 * off, or CMO_NOT_SEEN if it is on. It sleeps without the supply's lock.
 */
static s64 cmo_vcc_wait_locked(struct cmo_vcc *vcc, unsigned int t4_ms)
{
	/* Another consumer may turn the supply on and off during the wait, so check again. */
	while (!cmo_vcc_is_on(vcc)) {
		ktime_t off_since = atomic64_read(&vcc->supply.off_since);
		s64 off_us = cmo_us_since(off_since);
		u32 t4_us = (CMO_FALL_MS + t4_ms) * USEC_PER_MSEC;
		/*
		 * The core would wait for "off-on-delay-us" inside
		 * regulator_enable(), where it could not be told apart from the
		 * start-up delay, which is part of t2.
		 */
		u32 min_us = max(t4_us, cmo_supply_min_off_us(&vcc->supply));

		if (off_us >= min_us)
			return off_us;

		cmo_supply_unlock(&vcc->supply);
		cmo_sleep_until(ktime_add_us(off_since, min_us));
		cmo_supply_lock(&vcc->supply);
	}

	return CMO_NOT_SEEN;
}

/* Wait until cmo_vcc_on() can turn Vcc on without a delay. */
void cmo_vcc_wait_for_t4(struct cmo_vcc *vcc, unsigned int t4_ms)
{
	cmo_supply_lock(&vcc->supply);
	cmo_vcc_wait_locked(vcc, t4_ms);
	cmo_supply_unlock(&vcc->supply);
}

/*
 * Turn Vcc on once it has fallen and stayed off for @t4_ms. Store the time for which
 * the switch was open in @off_us.
 */
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us)
{
	s64 measured_us;
	int ret;

	cmo_supply_lock(&vcc->supply);
	measured_us = cmo_vcc_wait_locked(vcc, t4_ms);
	ret = cmo_vcc_close_switches(vcc);
	cmo_supply_unlock(&vcc->supply);

	if (!ret)
		*off_us = measured_us;

	return ret;
}

/* Turn Vcc off. This also retries any switch that failed to open earlier. */
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on)
{
	/* The GPIO is this panel's alone, so it does not wait for another panel's regulator. */
	cmo_vcc_open_gpio(vcc);

	cmo_supply_lock(&vcc->supply);
	cmo_supply_disable(&vcc->supply);

	/* A regulator that is still held has failed, which is already in the log. */
	if (was_on && !vcc->supply.held && !vcc->warned_stays_on && cmo_vcc_is_on(vcc)) {
		vcc->warned_stays_on = true;
		dev_warn(vcc->supply.dev,
			 "power-supply stays on because it is always-on or shared, so t3 (signal end to Vcc off) is not kept\n");
	}
	cmo_supply_unlock(&vcc->supply);
}

/*
 * If Vcc is on, take an enable count so that it stays on. Return 1 if that was
 * done, 0 if Vcc is off, or a negative error.
 */
int cmo_vcc_hold_if_on(struct cmo_vcc *vcc)
{
	int ret = 0;

	cmo_supply_lock(&vcc->supply);
	if (cmo_vcc_is_on(vcc))
		ret = cmo_vcc_close_switches(vcc) ?: 1;
	cmo_supply_unlock(&vcc->supply);

	return ret;
}

/* Set and check the voltage for @model. See cmo_supply_set_voltage() for the result. */
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model)
{
	return cmo_supply_set_voltage(&vcc->supply, &model->vcc, model->name);
}

/* Return the state in which the bootloader left "enable-gpios". */
static enum cmo_gpio_state cmo_vcc_find_gpio_state(struct cmo_vcc *vcc)
{
	int direction = cmo_gpiod_get_direction(vcc->gpio);

	/*
	 * A pin that nobody has set up is an input, and its level says nothing
	 * about the switch. It often reads low, which would mean "on" for a
	 * P-channel FET.
	 */
	if (direction > 0)
		return CMO_GPIO_OFF;

	if (gpiod_get_value_cansleep(vcc->gpio) <= 0 || !cmo_supply_is_on(&vcc->supply))
		return CMO_GPIO_OFF;

	/* Some controllers, such as Allwinner's in Linux 6.12, cannot report the direction. */
	return direction < 0 ? CMO_GPIO_MAYBE_ON : CMO_GPIO_ON;
}

/* Turn "enable-gpios" off if nothing but its level suggests that it is on. */
int cmo_vcc_distrust_gpio(struct cmo_vcc *vcc)
{
	if (vcc->gpio_state != CMO_GPIO_MAYBE_ON)
		return 0;

	return cmo_vcc_drive_gpio(vcc, false);
}

static int cmo_vcc_get_gpio(struct cmo_vcc *vcc, struct device *dev)
{
	/* Setting a level here would make a panel flicker that the bootloader has lit. */
	vcc->gpio = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	if (IS_ERR_OR_NULL(vcc->gpio))
		return PTR_ERR_OR_ZERO(vcc->gpio);

	vcc->gpio_state = cmo_vcc_find_gpio_state(vcc);
	if (vcc->gpio_state != CMO_GPIO_OFF)
		return 0;

	return cmo_vcc_drive_gpio(vcc, false);
}

/* Get the switches. This turns nothing on, because the voltage has not been checked yet. */
int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev)
{
	int ret = cmo_supply_get(&vcc->supply, dev, "power");

	if (ret)
		return ret;

	ret = cmo_vcc_get_gpio(vcc, dev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get enable-gpios\n");

	/* If there is no switch at all, cmo_power_check_voltage() says so. */
	vcc->warned_stays_on = !vcc->supply.length && !vcc->gpio;

	/* There is no way to know how long Vcc has been off, so t4 counts from now. */
	cmo_supply_record_off(&vcc->supply);

	return 0;
}
