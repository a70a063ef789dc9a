/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_TREE_H
#define CMO_SIM_TREE_H

#include "state.h"

struct device_node *sim_node(const char *path);
void sim_set(const char *path, const char *name, const void *value, int length);
void sim_set_cells(const char *path, const char *name, const u32 *cells, int count);
void sim_set_u32(const char *path, const char *name, u32 value);
void sim_set_string(const char *path, const char *name, const char *value);
void sim_set_link(const char *path, const char *name, const char *target);
void sim_set_gpio(const char *path, const char *name, unsigned int line, bool active_low);
void sim_set_timing(const struct timing *timing);
void sim_delete(const char *path, const char *name);
void sim_tree_restore(void);
void sim_tree_mirror(void);

#define TIMING_NODE	"/panel-timed/panel-timing"
#define INVERTER_NODE	"/smbus/inverter@2c"

#endif /* CMO_SIM_TREE_H */
