// SPDX-License-Identifier: GPL-2.0-only
/* An I2C bus with one read-only EEPROM, whose bytes are the node's "contents". */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#define EEPROM_ADDRESS	0x50

struct demo_eeprom {
	struct i2c_adapter adapter;
	const u8 *contents;
	int length;
	u8 offset;
};

static int demo_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct demo_eeprom *eeprom = container_of(adapter, struct demo_eeprom, adapter);
	struct i2c_msg *message;
	unsigned int i;

	for (message = messages; message < messages + count; message++) {
		if (message->addr != EEPROM_ADDRESS || !eeprom->contents)
			return -ENXIO;

		if (!(message->flags & I2C_M_RD)) {
			if (message->len != 1)
				return -EROFS;
			eeprom->offset = message->buf[0];
			continue;
		}

		for (i = 0; i < message->len; i++, eeprom->offset++)
			message->buf[i] = eeprom->offset < eeprom->length ?
					  eeprom->contents[eeprom->offset] : 0xff;
	}

	return count;
}

static u32 demo_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm demo_algorithm = {
	.master_xfer = demo_transfer,
	.functionality = demo_functionality,
};

static int demo_probe(struct platform_device *pdev)
{
	struct demo_eeprom *eeprom = devm_kzalloc(&pdev->dev, sizeof(*eeprom), GFP_KERNEL);

	if (!eeprom)
		return -ENOMEM;

	eeprom->contents = of_get_property(pdev->dev.of_node, "contents", &eeprom->length);
	eeprom->adapter.owner = THIS_MODULE;
	eeprom->adapter.algo = &demo_algorithm;
	eeprom->adapter.dev.parent = &pdev->dev;
	eeprom->adapter.dev.of_node = pdev->dev.of_node;
	strscpy(eeprom->adapter.name, "demo-eeprom", sizeof(eeprom->adapter.name));

	return devm_i2c_add_adapter(&pdev->dev, &eeprom->adapter);
}

static const struct of_device_id demo_of_match[] = {
	{ .compatible = "cmo,demo-eeprom" },
	{ }
};

static struct platform_driver demo_driver = {
	.probe = demo_probe,
	.driver = {
		.name = "demo-eeprom",
		.of_match_table = demo_of_match,
	},
};
module_platform_driver(demo_driver);

MODULE_DESCRIPTION("Simulated panel EEPROM for the emulated board");
MODULE_LICENSE("GPL");
