// SPDX-License-Identifier: GPL-2.0-only
/*
 * The datasheets' power sequence:
 *
 *   Vcc up -t2- signal -t5- lamp on ... lamp off -t6- no signal -t3- Vcc down -t4- Vcc up
 *
 * t4, t5 and t6 are minimums, and are waited for. t2 and t3 are maximums that
 * the host spends, so they can only be watched.
 *
 * The lamp is switched here and not by the DRM core, which neither tells the
 * driver of a failure nor knows about a lamp that the bootloader lit.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/mutex.h>
#include <linux/regulator/consumer.h>

#include "power.h"
#include "rail.h"

#define WAIT_SLACK_US	100

/* Panels may share a rail: one must not drop it just as another finds it up. */
static DEFINE_MUTEX(cmo_rail_lock);

/* Not msleep(), which is up to 5 % late at HZ=100. */
static void sleep_until(ktime_t since, unsigned int ms)
{
	s64 left_ns = ktime_sub(ktime_add_ms(since, ms), ktime_get_boottime());

	if (left_ns > 0) {
		unsigned long us = DIV_ROUND_UP_ULL(left_ns, NSEC_PER_USEC);

		usleep_range(us, us + WAIT_SLACK_US);
	}
}

/* Records the interval that ends now, and starts timing @next. */
static void begin_interval(struct cmo_power *power, enum cmo_interval next)
{
	enum cmo_interval ended = power->open;
	unsigned int max_ms = power->model->t2_t3_max_ms;
	ktime_t now = ktime_get_boottime();
	s64 us = ktime_us_delta(now, power->open_since);

	power->open = next;
	power->open_since = now;
	if (ended == CMO_INTERVALS)
		return;

	power->seen_us[ended] = us;
	if (ended <= CMO_T3 && us > max_ms * USEC_PER_MSEC && !(power->warned_late & BIT(ended))) {
		power->warned_late |= BIT(ended);
		dev_warn(power->dev, "slow host: t%d took %lld us, the limit is %u ms\n",
			 ended + 2, us, max_ms);
	}
}

static void restart_t4(struct cmo_power *power)
{
	atomic64_set(&power->off_since, ktime_get_boottime());
}

static int rail_event(struct notifier_block *nb, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		restart_t4(container_of(nb, struct cmo_power, rail_watch));

	return NOTIFY_OK;
}

/* Through the direction, since only recent kernels report a failure to set a value. */
static int drive_gpio(struct cmo_power *power, struct gpio_desc *gpio, const char *name, bool on)
{
	unsigned int attempts = on ? 1 : CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = gpiod_direction_output(gpio, on);
	} while (ret && --attempts);

	if (ret)
		dev_err(power->dev, "%s-gpios: cannot set to %d: %d\n", name, on, ret);

	return ret;
}

static int drive_enable(struct cmo_power *power, bool on)
{
	int ret = drive_gpio(power, power->enable_gpio, "enable", on);

	if (!ret)
		power->gpio_on = on;

	return ret;
}

int cmo_power_set_bist(struct cmo_power *power, bool on)
{
	int ret;

	if (on && power->stage == CMO_OFF) {
		dev_err(power->dev, "bist-gpios: 1 is refused while Vcc is off\n");
		return -EPERM;
	}

	ret = drive_gpio(power, power->bist_gpio, "bist", on);
	if (!ret)
		power->bist_on = on;

	return ret;
}

static void lamp_off(struct cmo_power *power)
{
	unsigned int attempts = CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = backlight_disable(power->lamp);
	} while (ret < 0 && --attempts);

	power->lamp_stuck = ret < 0;
	if (ret < 0)
		dev_err(power->dev, "backlight: cannot turn off: %d\n", ret);
}

/* Whether Vcc reaches the panel, whoever raised it. */
bool cmo_power_is_live(struct cmo_power *power)
{
	return regulator_is_enabled(power->rail) > 0 && (!power->enable_gpio || power->gpio_on);
}

static void cut_vcc(struct cmo_power *power)
{
	int ret;

	if (power->enable_gpio && power->gpio_on && !drive_enable(power, false))
		restart_t4(power);

	if (!power->rail_held)
		return;

	ret = cmo_rail_disable(power->rail);
	if (ret)
		dev_err(power->dev, "power-supply: cannot turn off: %d\n", ret);
	else
		power->rail_held = false;
}

static int raise_vcc(struct cmo_power *power)
{
	int ret;

	if (!power->rail_held) {
		ret = regulator_enable(power->rail);
		if (ret) {
			dev_err(power->dev, "power-supply: cannot turn on: %d\n", ret);
			/* It may have come part of the way up. */
			restart_t4(power);
			return ret;
		}
		power->rail_held = true;
	}

	ret = power->gpio_on ? 0 : drive_enable(power, true);
	if (ret)
		cut_vcc(power);

	return ret;
}

int cmo_power_on(struct cmo_power *power)
{
	unsigned int t4_ms = power->model->t4_min_ms;
	s64 off_us = CMO_NOT_SEEN;
	int ret;

	if (power->stage != CMO_OFF)
		return 0;

	mutex_lock(&cmo_rail_lock);
	/* A loop, because another consumer may cycle the rail during the wait. */
	while (!cmo_power_is_live(power)) {
		ktime_t off_since = atomic64_read(&power->off_since);
		s64 us = ktime_us_delta(ktime_get_boottime(), off_since);

		if (us >= t4_ms * USEC_PER_MSEC) {
			off_us = us;
			break;
		}

		mutex_unlock(&cmo_rail_lock);
		sleep_until(off_since, t4_ms);
		mutex_lock(&cmo_rail_lock);
	}
	ret = raise_vcc(power);
	mutex_unlock(&cmo_rail_lock);
	if (ret)
		return ret;

	power->stage = CMO_POWERED;
	power->seen_us[CMO_T4] = off_us;
	begin_interval(power, CMO_T2);
	sleep_until(power->open_since, CMO_T1_MS);

	return 0;
}

/* Starts t5, which the caller may put to use before cmo_power_light(). */
void cmo_power_signal_valid(struct cmo_power *power)
{
	/* Vcc stays up, so the time since the lamp went off was no t3. */
	if (power->open == CMO_T3)
		power->open = CMO_INTERVALS;

	begin_interval(power, CMO_T5);
}

void cmo_power_light(struct cmo_power *power)
{
	int ret;

	sleep_until(power->open_since, CMO_T5_MS);
	begin_interval(power, CMO_INTERVALS);

	/* Lit even on failure: the next brightness change may well light the lamp. */
	power->stage = CMO_LIT;
	ret = backlight_enable(power->lamp);
	if (ret < 0)
		dev_err(power->dev, "backlight: cannot turn on: %d\n", ret);
}

void cmo_power_darken(struct cmo_power *power)
{
	if (power->stage != CMO_LIT)
		return;

	lamp_off(power);
	power->stage = CMO_POWERED;
	begin_interval(power, CMO_T6);
	sleep_until(power->open_since, CMO_T6_MS);
	begin_interval(power, CMO_T3);
}

/* Also tries again whatever would not turn off before. */
void cmo_power_off(struct cmo_power *power)
{
	bool was_on = power->stage != CMO_OFF;
	bool stays_on;

	cmo_power_darken(power);
	if (power->lamp_stuck)
		lamp_off(power);
	if (power->bist_on)
		cmo_power_set_bist(power, false);

	mutex_lock(&cmo_rail_lock);
	cut_vcc(power);
	stays_on = was_on && cmo_power_is_live(power);
	mutex_unlock(&cmo_rail_lock);

	power->stage = CMO_OFF;
	begin_interval(power, CMO_INTERVALS);

	if (stays_on && !power->warned_stays_on) {
		power->warned_stays_on = true;
		dev_warn(power->dev, "power-supply stays on (always-on or shared): t3 is not kept\n");
	}
}

/* Returns as cmo_rail_set_voltage(). */
int cmo_power_set_voltage(struct cmo_power *power)
{
	return cmo_rail_set_voltage(power->dev, power->rail, "power-supply", power->model->vcc,
				    power->model->name);
}

static bool lamp_is_on(struct cmo_power *power)
{
	return power->lamp && !backlight_is_blank(power->lamp);
}

/* Blanks a dark lamp too, so that no brightness write can light it. */
static void blank_unless_lit(struct cmo_power *power)
{
	if (lamp_is_on(power)) {
		if (cmo_power_is_live(power))
			return;
		dev_info(power->dev, "the lamp is on over an unpowered panel: turning it off\n");
	}

	lamp_off(power);
}

/*
 * Holds a panel that the bootloader left on, or the regulator core would cut
 * it as unused. The last step of probe, so that a failure leaves it alone.
 */
int cmo_power_take_over(struct cmo_power *power)
{
	int ret = 0;

	mutex_lock(&cmo_rail_lock);
	/* A live rail under a dark lamp may be up for another consumer alone. */
	if (cmo_power_is_live(power) && (power->enable_gpio || !power->lamp || lamp_is_on(power))) {
		ret = raise_vcc(power);
		if (!ret)
			power->stage = lamp_is_on(power) ? CMO_LIT : CMO_POWERED;
	}
	mutex_unlock(&cmo_rail_lock);

	return ret;
}

static void release_power(void *data)
{
	struct cmo_power *power = data;

	if (power->stage != CMO_OFF || power->rail_held || power->lamp_stuck)
		cmo_power_off(power);
}

static int get_enable_gpio(struct cmo_power *power)
{
	bool on;

	/* As it is, or a panel that the bootloader lit would flicker. */
	power->enable_gpio = devm_gpiod_get_optional(power->dev, "enable", GPIOD_ASIS);
	if (IS_ERR_OR_NULL(power->enable_gpio))
		return PTR_ERR_OR_ZERO(power->enable_gpio);

	on = gpiod_get_value_cansleep(power->enable_gpio) > 0 &&
	     regulator_is_enabled(power->rail) > 0;

	return drive_enable(power, on);
}

int cmo_power_init(struct cmo_power *power, struct device *dev, const struct cmo_model *model)
{
	unsigned int i;
	int ret;

	power->dev = dev;
	power->model = model;
	power->open = CMO_INTERVALS;
	for (i = 0; i < CMO_INTERVALS; i++)
		power->seen_us[i] = CMO_NOT_SEEN;

	/* The optional call, because the plain one hands out a dummy rail. */
	power->rail = devm_regulator_get_optional(dev, "power");
	ret = PTR_ERR_OR_ZERO(power->rail);
	if (ret == -ENODEV)
		return dev_err_probe(dev, -EINVAL, "power-supply is required\n");
	if (ret)
		return dev_err_probe(dev, ret, "cannot get power-supply\n");

	power->rail_watch.notifier_call = rail_event;
	ret = devm_regulator_register_notifier(power->rail, &power->rail_watch);
	if (ret)
		return dev_err_probe(dev, ret, "cannot watch power-supply\n");

	ret = get_enable_gpio(power);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get enable-gpios\n");

	/* Nothing tells how long Vcc has been down. */
	restart_t4(power);

	power->lamp = devm_of_find_backlight(dev);
	if (IS_ERR(power->lamp))
		return dev_err_probe(dev, PTR_ERR(power->lamp), "cannot get backlight\n");

	blank_unless_lit(power);

	power->bist_gpio = devm_gpiod_get_optional(dev, "bist", GPIOD_OUT_LOW);
	if (IS_ERR(power->bist_gpio))
		return dev_err_probe(dev, PTR_ERR(power->bist_gpio), "cannot get bist-gpios\n");

	return devm_add_action_or_reset(dev, release_power, power);
}
