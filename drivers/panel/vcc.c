// SPDX-License-Identifier: GPL-2.0-only
/* Switches Vcc, through a supply, a GPIO, both or neither, and keeps t4. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/mutex.h>

#include "intervals.h"
#include "vcc.h"

/* Panels may share a supply: one must not drop it just as another finds it up. */
static DEFINE_MUTEX(cmo_supply_lock);

/* Through the direction, since only recent kernels report a failure to set a value. */
int cmo_gpio_drive(struct device *dev, struct gpio_desc *gpio, const char *name, bool on)
{
	unsigned int attempts = on ? 1 : CMO_OFF_ATTEMPTS;
	int ret;

	do {
		ret = gpiod_direction_output(gpio, on);
	} while (ret && --attempts);

	if (ret)
		dev_err(dev, "%s-gpios: cannot set to %d: %d\n", name, on, ret);

	return ret;
}

/* Whether Vcc reaches the panel, whoever raised it. */
bool cmo_vcc_is_live(struct cmo_vcc *vcc)
{
	return cmo_supply_is_up(&vcc->supply) && (!vcc->gpio || vcc->gpio_on);
}

static int cmo_drive_enable(struct cmo_vcc *vcc, bool on)
{
	int ret = cmo_gpio_drive(vcc->supply.dev, vcc->gpio, "enable", on);

	if (!ret)
		vcc->gpio_on = on;

	return ret;
}

static void cmo_cut_vcc(struct cmo_vcc *vcc)
{
	if (vcc->gpio && vcc->gpio_on && !cmo_drive_enable(vcc, false))
		cmo_supply_fell(&vcc->supply);

	cmo_supply_disable(&vcc->supply);
}

static int cmo_raise_vcc(struct cmo_vcc *vcc)
{
	int ret = cmo_supply_enable(&vcc->supply);

	if (ret || vcc->gpio_on)
		return ret;

	ret = cmo_drive_enable(vcc, true);
	if (ret)
		cmo_cut_vcc(vcc);

	return ret;
}

/* Raises Vcc once it has been down for @t4_ms. @off_us tells for how long it was. */
int cmo_vcc_on(struct cmo_vcc *vcc, unsigned int t4_ms, s64 *off_us)
{
	s64 waited_us = CMO_NOT_SEEN;
	int ret;

	mutex_lock(&cmo_supply_lock);
	/* A loop, because another consumer may cycle the supply during the wait. */
	while (!cmo_vcc_is_live(vcc)) {
		ktime_t off_since = atomic64_read(&vcc->supply.off_since);
		s64 us = cmo_us_since(off_since);

		if (us >= t4_ms * USEC_PER_MSEC) {
			waited_us = us;
			break;
		}

		mutex_unlock(&cmo_supply_lock);
		cmo_sleep_until(off_since, t4_ms);
		mutex_lock(&cmo_supply_lock);
	}
	ret = cmo_raise_vcc(vcc);
	mutex_unlock(&cmo_supply_lock);

	if (!ret)
		*off_us = waited_us;

	return ret;
}

/* Also tries again whatever would not turn off before. */
void cmo_vcc_off(struct cmo_vcc *vcc, bool was_on)
{
	mutex_lock(&cmo_supply_lock);
	cmo_cut_vcc(vcc);
	/* A supply that is still held has failed, and that is logged. */
	if (was_on && !vcc->supply.held && !vcc->warned_stays_on && cmo_vcc_is_live(vcc)) {
		vcc->warned_stays_on = true;
		dev_warn(vcc->supply.dev,
			 "power-supply stays on (always-on or shared): t3 is not kept\n");
	}
	mutex_unlock(&cmo_supply_lock);
}

/* Returns 1 if Vcc was up and is now held, 0 if it is down, or an error. */
int cmo_vcc_hold_if_live(struct cmo_vcc *vcc)
{
	int ret = 0;

	mutex_lock(&cmo_supply_lock);
	if (cmo_vcc_is_live(vcc))
		ret = cmo_raise_vcc(vcc) ?: 1;
	mutex_unlock(&cmo_supply_lock);

	return ret;
}

/* Returns as cmo_supply_set_voltage(). */
int cmo_vcc_set_voltage(struct cmo_vcc *vcc, const struct cmo_model *model)
{
	return cmo_supply_set_voltage(&vcc->supply, model->vcc, model->name);
}

int cmo_vcc_init(struct cmo_vcc *vcc, struct device *dev)
{
	int ret = cmo_supply_get(&vcc->supply, dev, "power");

	if (ret)
		return ret;

	/* As it is, or a panel that the bootloader lit would flicker. */
	vcc->gpio = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	ret = PTR_ERR_OR_ZERO(vcc->gpio);
	if (vcc->gpio && !ret)
		ret = cmo_drive_enable(vcc, gpiod_get_value_cansleep(vcc->gpio) > 0 &&
				   cmo_supply_is_up(&vcc->supply));
	if (ret)
		return dev_err_probe(dev, ret, "cannot get enable-gpios\n");

	/* With no switch at all, probe has already said so. */
	vcc->warned_stays_on = !vcc->supply.length && !vcc->gpio;

	/* Nothing tells how long Vcc has been down. */
	cmo_supply_fell(&vcc->supply);

	return 0;
}
