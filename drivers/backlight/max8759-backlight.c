// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX8759 CCFL inverter, in SMBus-only mode.
 *
 * The datasheet of the CMO N141I3-L05 does not name the chip in its inverter. Other
 * inverters of that time use the MAX8759, but this one may have a compatible chip
 * from another vendor. Probe therefore accepts any vendor ID, and checks the layout
 * of the registers before it writes to them.
 */

#include <linux/backlight.h>
#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/workqueue.h>

#include "../compat.h"

#define MAX8759_BRIGHTNESS		0x00
#define MAX8759_CONTROL			0x01
#define  MAX8759_CONTROL_LAMP		BIT(0)
#define  MAX8759_CONTROL_SMBUS_ONLY	BIT(2)
#define  MAX8759_CONTROL_MODE		GENMASK(3, 1)
#define MAX8759_STATUS			0x02
#define  MAX8759_STATUS_FAULT		BIT(0)
#define  MAX8759_STATUS_OVERCURRENT	BIT(2)
#define  MAX8759_STATUS_RESERVED	GENMASK(7, 4)
#define MAX8759_ID			0x03
#define  MAX8759_ID_VENDOR		GENMASK(7, 3)
#define MAX8759_REGISTERS		4

/* The MAX8709 has the same address but different registers. This one identifies it. */
#define MAX8709_MAKER			0xfe
#define MAX8709_MAKER_MAXIM		0x4d

#define MAX8759_STEPS			256
#define MAX8759_POLL_MS			2000
#define MAX8759_READ_ATTEMPTS		3

/**
 * struct max8759 - one inverter
 * @client: its SMBus device
 * @lock: serialises the bus, @lit and @fault_reported
 * @poll: checks for faults while the lamp is on, because the chip has no interrupt
 * @lit: the lamp may be on
 * @fault_reported: the fault that the chip has latched is already in the log
 * @num_levels: how many of @levels are in use
 * @levels: the register value for each brightness
 */
struct max8759 {
	struct i2c_client *client;
	struct mutex lock; /* The comment above says what this protects. */
	struct delayed_work poll;
	bool lit;
	bool fault_reported;
	unsigned int num_levels;
	u32 levels[MAX8759_STEPS];
};

static void max8759_check_fault(struct max8759 *chip)
{
	int status;

	if (chip->fault_reported)
		return;

	status = i2c_smbus_read_byte_data(chip->client, MAX8759_STATUS);
	if (status < 0 || !(status & (MAX8759_STATUS_FAULT | MAX8759_STATUS_OVERCURRENT)))
		return;

	chip->fault_reported = true;
	dev_err(&chip->client->dev, "lamp fault: %s; turn the lamp off to clear it\n",
		status & MAX8759_STATUS_OVERCURRENT ? "overcurrent" : "open lamp");
}

static void max8759_schedule_poll(struct max8759 *chip)
{
	queue_delayed_work(system_freezable_wq, &chip->poll, msecs_to_jiffies(MAX8759_POLL_MS));
}

static void max8759_poll(struct work_struct *work)
{
	struct max8759 *chip = container_of(work, struct max8759, poll.work);

	mutex_lock(&chip->lock);
	if (chip->lit) {
		max8759_check_fault(chip);
		max8759_schedule_poll(chip);
	}
	mutex_unlock(&chip->lock);
}

/* Both registers are written each time, because the chip may lose power during suspend. */
static int max8759_lamp_on(struct max8759 *chip, unsigned int brightness)
{
	int ret;

	/* The chip resets to full brightness, so set the brightness before the lamp goes on. */
	ret = i2c_smbus_write_byte_data(chip->client, MAX8759_BRIGHTNESS, chip->levels[brightness]);
	if (ret)
		return ret;

	/* A write that reports failure may still have arrived. */
	chip->lit = true;
	max8759_schedule_poll(chip);

	return i2c_smbus_write_byte_data(chip->client, MAX8759_CONTROL,
					 MAX8759_CONTROL_SMBUS_ONLY | MAX8759_CONTROL_LAMP);
}

static int max8759_lamp_off(struct max8759 *chip)
{
	int ret;

	/* Do not use the bus without need, because it may already be suspended. */
	if (!chip->lit)
		return 0;

	/* Turning the lamp off clears a latched fault, so report it first. */
	max8759_check_fault(chip);

	ret = i2c_smbus_write_byte_data(chip->client, MAX8759_CONTROL, MAX8759_CONTROL_SMBUS_ONLY);
	if (ret)
		return ret;

	chip->lit = false;
	chip->fault_reported = false;

	return 0;
}

static int max8759_update_status(struct backlight_device *backlight)
{
	struct max8759 *chip = bl_get_data(backlight);
	int ret;

	mutex_lock(&chip->lock);
	/* Brightness 0 is the dimmest step, not off. */
	if (backlight_is_blank(backlight))
		ret = max8759_lamp_off(chip);
	else
		ret = max8759_lamp_on(chip, backlight->props.brightness);
	mutex_unlock(&chip->lock);

	return ret;
}

static const struct backlight_ops max8759_ops = {
	.options = BL_CORE_SUSPENDRESUME,
	.update_status = max8759_update_status,
};

static void max8759_stop(void *data)
{
	struct max8759 *chip = data;

	mutex_lock(&chip->lock);
	max8759_lamp_off(chip);
	mutex_unlock(&chip->lock);
	cancel_delayed_work_sync(&chip->poll);
}

static void max8759_disable_supply(void *supply)
{
	regulator_disable(supply);
}

static int max8759_enable_supply(struct device *dev)
{
	struct regulator *supply = devm_regulator_get_optional(dev, "power");
	int ret;

	if (supply == ERR_PTR(-ENODEV))
		return 0;
	if (IS_ERR(supply))
		return dev_err_probe(dev, PTR_ERR(supply), "cannot get power-supply\n");

	ret = regulator_enable(supply);
	if (ret)
		return dev_err_probe(dev, ret, "power-supply: cannot turn on\n");

	return devm_add_action_or_reset(dev, max8759_disable_supply, supply);
}

static int max8759_read_levels(struct max8759 *chip)
{
	static const char property[] = "brightness-levels";
	struct device *dev = &chip->client->dev;
	int count, i;

	if (!device_property_present(dev, property)) {
		chip->num_levels = MAX8759_STEPS;
		for (i = 0; i < MAX8759_STEPS; i++)
			chip->levels[i] = i;
		return 0;
	}

	count = device_property_count_u32(dev, property);
	if (count < 2 || count > MAX8759_STEPS ||
	    device_property_read_u32_array(dev, property, chip->levels, count))
		return dev_err_probe(dev, -EINVAL, "%s has %d entries, and needs 2 to %d\n",
				     property, max(count, 0), MAX8759_STEPS);

	for (i = 0; i < count; i++)
		if (chip->levels[i] >= MAX8759_STEPS)
			return dev_err_probe(dev, -EINVAL, "%s holds %u, and the limit is %d\n",
					     property, chip->levels[i], MAX8759_STEPS - 1);

	chip->num_levels = count;

	return 0;
}

/* A failed probe is not repeated, so one glitch on the bus must not decide it. */
static int max8759_read_with_retries(struct i2c_client *client, u8 reg)
{
	unsigned int attempts = MAX8759_READ_ATTEMPTS;
	int ret;

	do {
		ret = i2c_smbus_read_byte_data(client, reg);
	} while (ret < 0 && --attempts);

	return ret;
}

/* Read the registers into @regs, and fail unless they have the MAX8759's layout. */
static int max8759_identify(struct i2c_client *client, u8 regs[MAX8759_REGISTERS])
{
	unsigned int i, vendor;
	int ret;

	for (i = 0; i < MAX8759_REGISTERS; i++) {
		ret = max8759_read_with_retries(client, i);
		if (ret < 0)
			return dev_err_probe(&client->dev, ret, "no answer at address 0x%02x\n",
					     client->addr);
		regs[i] = ret;
	}

	/* A MAX8759 has no register 0xfe, so an error from that read is not a failure. */
	if (regs[MAX8759_STATUS] & MAX8759_STATUS_RESERVED ||
	    max8759_read_with_retries(client, MAX8709_MAKER) == MAX8709_MAKER_MAXIM)
		return dev_err_probe(&client->dev, -ENODEV,
				     "refused: not a MAX8759 or a compatible chip, registers 0 to 3 read %4ph\n",
				     regs);

	vendor = FIELD_GET(MAX8759_ID_VENDOR, regs[MAX8759_ID]);
	if (vendor)
		dev_info(&client->dev, "vendor ID %u is not Maxim's: assuming a compatible chip\n",
			 vendor);

	return 0;
}

static unsigned int max8759_nearest_level(const struct max8759 *chip, int value)
{
	unsigned int i, nearest = 0;

	for (i = 1; i < chip->num_levels; i++)
		if (abs((int)chip->levels[i] - value) < abs((int)chip->levels[nearest] - value))
			nearest = i;

	return nearest;
}

/* Return the brightness to start with. */
static unsigned int max8759_first_level(const struct max8759 *chip, const u8 *regs)
{
	struct device *dev = &chip->client->dev;
	u32 level;

	/*
	 * Keep the brightness of a lamp that is already on. That is possible only in
	 * SMBus-only mode, because it also depends on other inputs in the other modes.
	 */
	if (chip->lit &&
	    (regs[MAX8759_CONTROL] & MAX8759_CONTROL_MODE) == MAX8759_CONTROL_SMBUS_ONLY)
		return max8759_nearest_level(chip, regs[MAX8759_BRIGHTNESS]);

	if (!device_property_read_u32(dev, "default-brightness-level", &level)) {
		if (level < chip->num_levels)
			return level;

		dev_err(dev, "default-brightness-level ignored: it is %u, the limit is %u\n", level,
			chip->num_levels - 1);
	}

	return (chip->num_levels - 1) / 2;
}

static int max8759_probe(struct i2c_client *client)
{
	struct backlight_properties props = { .type = BACKLIGHT_RAW };
	struct backlight_device *backlight;
	struct device *dev = &client->dev;
	u8 regs[MAX8759_REGISTERS];
	struct max8759 *chip;
	int ret;

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->client = client;
	mutex_init(&chip->lock);
	INIT_DELAYED_WORK(&chip->poll, max8759_poll);
	i2c_set_clientdata(client, chip);

	ret = max8759_read_levels(chip);
	if (ret)
		return ret;

	ret = max8759_enable_supply(dev);
	if (ret)
		return ret;

	ret = max8759_identify(client, regs);
	if (ret)
		return ret;

	/* Leave the lamp as it is. Only the panel driver knows whether it may be on. */
	chip->lit = regs[MAX8759_CONTROL] & MAX8759_CONTROL_LAMP;
	props.power = chip->lit ? BACKLIGHT_POWER_ON : BACKLIGHT_POWER_OFF;
	props.max_brightness = chip->num_levels - 1;
	props.brightness = max8759_first_level(chip, regs);

	ret = devm_add_action_or_reset(dev, max8759_stop, chip);
	if (ret)
		return ret;

	backlight = devm_backlight_device_register(dev, dev_name(dev), dev, chip, &max8759_ops,
						   &props);
	if (IS_ERR(backlight))
		return dev_err_probe(dev, PTR_ERR(backlight), "cannot register the backlight\n");

	ret = backlight_update_status(backlight);
	if (ret)
		return dev_err_probe(dev, ret, "cannot take over the lit lamp\n");

	return 0;
}

CMO_DEFINE_I2C_PROBE(max8759_probe)

static void max8759_shutdown(struct i2c_client *client)
{
	max8759_stop(i2c_get_clientdata(client));
}

static const struct of_device_id max8759_of_match[] = {
	{ .compatible = "maxim,max8759" },
	{ }
};
MODULE_DEVICE_TABLE(of, max8759_of_match);

static const struct i2c_device_id max8759_ids[] = {
	{ .name = "max8759" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, max8759_ids);

static struct i2c_driver max8759_driver = {
	.probe = CMO_I2C_PROBE(max8759_probe),
	.shutdown = max8759_shutdown,
	.id_table = max8759_ids,
	.driver = {
		.name = "max8759-backlight",
		.of_match_table = max8759_of_match,
	},
};
module_i2c_driver(max8759_driver);

MODULE_DESCRIPTION("Maxim MAX8759 CCFL inverter");
MODULE_LICENSE("GPL");
