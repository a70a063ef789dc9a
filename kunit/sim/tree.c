// SPDX-License-Identifier: GPL-2.0-only
/* Edits the live device tree for the length of one test. */

#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "tree.h"

#define MAX_CELLS	300

struct edit {
	struct list_head list;
	struct of_changeset changeset;
	struct property *added;
};

static LIST_HEAD(edits);

static u8 mirror[SZ_64K] __aligned(sizeof(long)) __used;
static size_t mirrored;

/* No reference is needed: the nodes of the boot tree never go away. */
struct device_node *sim_node(const char *path)
{
	struct device_node *node = of_find_node_by_path(path);

	KUNIT_ASSERT_NOT_NULL_MSG(sim.test, node, "%s", path);
	of_node_put(node);

	return node;
}

static void apply(struct device_node *node, unsigned long action, struct property *property)
{
	struct edit *edit = kunit_kzalloc(sim.test, sizeof(*edit), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(sim.test, edit);
	of_changeset_init(&edit->changeset);
	KUNIT_ASSERT_EQ(sim.test, of_changeset_action(&edit->changeset, action, node, property), 0);
	KUNIT_ASSERT_EQ(sim.test, of_changeset_apply(&edit->changeset), 0);
	edit->added = property;
	list_add(&edit->list, &edits);
}

/* Spares the random tests a changeset for each round. */
static bool overwrite(struct property *property, const void *value, int length)
{
	struct edit *edit;

	list_for_each_entry(edit, &edits, list) {
		if (edit->added == property && property->length == length) {
			memcpy(property->value, value, length);
			return true;
		}
	}

	return false;
}

void sim_set(const char *path, const char *name, const void *value, int length)
{
	struct device_node *node = sim_node(path);
	struct property *old = of_find_property(node, name, NULL);
	struct property *property;

	if (old && overwrite(old, value, length))
		return;

	/* The node keeps a removed property for good, so this is never freed. */
	property = kzalloc(sizeof(*property) + length + strlen(name) + 1, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(sim.test, property);
	property->length = length;
	property->value = memcpy(property + 1, value, length);
	property->name = memcpy(property->value + length, name, strlen(name));

	apply(node, old ? OF_RECONFIG_UPDATE_PROPERTY : OF_RECONFIG_ADD_PROPERTY, property);
}

void sim_set_cells(const char *path, const char *name, const u32 *cells, int count)
{
	__be32 big_endian[MAX_CELLS];
	int i;

	KUNIT_ASSERT_LE(sim.test, count, MAX_CELLS);
	for (i = 0; i < count; i++)
		big_endian[i] = cpu_to_be32(cells[i]);

	sim_set(path, name, big_endian, count * sizeof(*cells));
}

void sim_set_u32(const char *path, const char *name, u32 value)
{
	sim_set_cells(path, name, &value, 1);
}

void sim_set_string(const char *path, const char *name, const char *value)
{
	sim_set(path, name, value, strlen(value) + 1);
}

void sim_set_link(const char *path, const char *name, const char *target)
{
	sim_set_u32(path, name, sim_node(target)->phandle);
}

void sim_set_gpio(const char *path, const char *name, unsigned int line, bool active_low)
{
	const u32 cells[] = { sim_node("/gpio")->phandle, line, active_low };

	sim_set_cells(path, name, cells, ARRAY_SIZE(cells));
}

/* Moves the panel to the node that has a panel-timing, so call it first. */
void sim_set_timing(const struct timing *timing)
{
	PANEL->node = "/panel-timed";
	sim_set_u32(TIMING_NODE, "clock-frequency", timing->clock_hz);
	sim_set_u32(TIMING_NODE, "hactive", timing->h.active);
	sim_set_u32(TIMING_NODE, "hfront-porch", timing->h.front);
	sim_set_u32(TIMING_NODE, "hsync-len", timing->h.sync);
	sim_set_u32(TIMING_NODE, "hback-porch", timing->h.back);
	sim_set_u32(TIMING_NODE, "vactive", timing->v.active);
	sim_set_u32(TIMING_NODE, "vfront-porch", timing->v.front);
	sim_set_u32(TIMING_NODE, "vsync-len", timing->v.sync);
	sim_set_u32(TIMING_NODE, "vback-porch", timing->v.back);
}

void sim_delete(const char *path, const char *name)
{
	struct device_node *node = sim_node(path);

	apply(node, OF_RECONFIG_REMOVE_PROPERTY, of_find_property(node, name, NULL));
}

void sim_tree_restore(void)
{
	struct edit *edit;

	list_for_each_entry(edit, &edits, list) {
		KUNIT_EXPECT_EQ(sim.test, of_changeset_revert(&edit->changeset), 0);
		of_changeset_destroy(&edit->changeset);
	}
	INIT_LIST_HEAD(&edits);
}

static void append(const void *object, size_t size)
{
	if (!WARN_ON(mirrored + size > sizeof(mirror))) {
		memcpy(mirror + mirrored, object, size);
		mirrored += size;
	}
}

/*
 * On Linux 6.1's UML, kmemleak does not scan the memory that holds the boot
 * tree, and would report all that the tree points to. It does scan this copy.
 */
void sim_tree_mirror(void)
{
	struct device_node *node = NULL;
	struct property *property;

	mirrored = 0;
	while ((node = of_find_all_nodes(node))) {
		append(node, sizeof(*node));
		for_each_property_of_node(node, property)
			append(property, sizeof(*property));
	}
}
