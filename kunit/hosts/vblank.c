// SPDX-License-Identifier: GPL-2.0-only
/*
 * Raises interrupts at a set rate. QEMU has no i.MX6 display controller, and without
 * its vertical blanking every commit would stall.
 */

#include <linux/hrtimer.h>
#include <linux/irq.h>
#include <linux/module.h>

static unsigned int hz = 60;
module_param(hz, uint, 0644);

static unsigned int irqs[16];
static int count;
module_param_array(irqs, uint, &count, 0);

static struct hrtimer frames;

static enum hrtimer_restart end_frame(struct hrtimer *timer)
{
	int i;

	for (i = 0; i < count; i++)
		generic_handle_irq(irqs[i]);
	hrtimer_forward_now(timer, NSEC_PER_SEC / READ_ONCE(hz));

	return HRTIMER_RESTART;
}

static int __init vblank_init(void)
{
	hrtimer_init(&frames, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	frames.function = end_frame;
	hrtimer_start(&frames, 0, HRTIMER_MODE_REL_HARD);

	return 0;
}
module_init(vblank_init);

MODULE_DESCRIPTION("Vertical blanking for a display controller that QEMU lacks");
MODULE_LICENSE("GPL");
