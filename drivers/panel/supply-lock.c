// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lets only one panel at a time switch a regulator that panels share. Otherwise one
 * could turn it off just after another has found it on and decided to skip t4.
 *
 * The lock is held while a regulator starts, which can take longer than t3. One
 * mutex for all panels would therefore make an unrelated panel miss t3. The regulator
 * core has a lock for each regulator, but does not let a consumer take it.
 */

#include <linux/list.h>
#include <linux/sched.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "supply.h"

static LIST_HEAD(cmo_locked_supplies);
static DEFINE_SPINLOCK(cmo_locked_supplies_lock);
static DECLARE_WAIT_QUEUE_HEAD(cmo_supply_unlocked);

static bool cmo_supply_try_lock(struct cmo_supply *supply)
{
	struct cmo_supply *locked;
	bool is_free = true;

	spin_lock(&cmo_locked_supplies_lock);
	list_for_each_entry(locked, &cmo_locked_supplies, locked_node)
		if (cmo_supplies_overlap(supply, locked))
			is_free = false;

	if (is_free)
		list_add(&supply->locked_node, &cmo_locked_supplies);
	spin_unlock(&cmo_locked_supplies_lock);

	return is_free;
}

/* Lock @supply, as soon as no locked supply has a regulator in common with it. */
void cmo_supply_lock(struct cmo_supply *supply)
{
	wait_event(cmo_supply_unlocked, cmo_supply_try_lock(supply));
}

void cmo_supply_unlock(struct cmo_supply *supply)
{
	spin_lock(&cmo_locked_supplies_lock);
	list_del(&supply->locked_node);
	spin_unlock(&cmo_locked_supplies_lock);

	wake_up_all(&cmo_supply_unlocked);
}
