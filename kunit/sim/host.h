/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_HOST_H
#define CMO_SIM_HOST_H

#include <video/display_timing.h>

#include "state.h"

#define GENERIC		"cmo,lvds-panel"
/* What binding returns when the probe defers. */
#define DEFERRED	(-EAGAIN)

struct device_driver *sim_driver(void);
void sim_create(struct sim_slot *slot, const char *compatible);
int sim_bind_driver(struct sim_slot *slot, const char *driver);
int sim_bind(struct sim_slot *slot);
void sim_unbind(struct sim_slot *slot);
int sim_probe(const char *compatible);
void sim_probe_named(void);
void sim_reprobe(void);
void sim_expect_listed_as_deferred(const char *reason);
void sim_on(struct sim_slot *slot);
s64 sim_on_with_signal_first(struct sim_slot *slot);
void sim_off(struct sim_slot *slot);
int sim_get_modes(void);
int sim_get_timings(unsigned int count, struct display_timing *timings);
struct drm_display_mode *sim_mode(void);
struct timing sim_timing_of(const struct drm_display_mode *mode);
void sim_expect_timing(const struct timing *expected);
void sim_expect_mode_as_core_decodes(void);
void sim_host_stop(void);

#endif /* CMO_SIM_HOST_H */
