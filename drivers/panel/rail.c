// SPDX-License-Identifier: GPL-2.0-only
/* What Vcc and the EEPROM's supply have in common. */

#include <linux/device.h>
#include <linux/regulator/consumer.h>

#include "rail.h"

/* Returns the voltage in microvolts, 0 if the rail cannot tell, or an error. */
int cmo_rail_set_voltage(struct device *dev, struct regulator *rail, const char *property,
			 const struct cmo_voltage *voltage, const char *load)
{
	int set, uv;

	/* A fixed rail refuses this, so the reading decides. */
	set = regulator_set_voltage_triplet(rail, voltage->min_uv, voltage->typ_uv,
					    voltage->max_uv);

	uv = regulator_get_voltage(rail);
	if (!uv || uv == -EINVAL) {
		if (!set || set == -EINVAL || set == -EPERM)
			return 0;
		uv = set;
	}
	if (uv < 0)
		return dev_err_probe(dev, uv, "%s: cannot set the voltage\n", property);

	if (uv < voltage->min_uv || uv > voltage->max_uv)
		return dev_err_probe(dev, -ERANGE, "%s gives %d mV, but %s needs %d to %d mV\n",
				     property, uv / 1000, load, voltage->min_uv / 1000,
				     voltage->max_uv / 1000);

	return uv;
}

/* On an error the caller still holds its enable count. */
int cmo_rail_disable(struct regulator *rail)
{
	unsigned int attempt;
	int ret;

	for (attempt = 0; attempt < CMO_OFF_ATTEMPTS; attempt++) {
		ret = regulator_disable(rail);
		/* If only the rail's own supply failed, the count is already gone. */
		if (!ret || !regulator_is_enabled(rail))
			return 0;
	}

	return ret;
}
