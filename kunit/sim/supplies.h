/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_SUPPLIES_H
#define CMO_SIM_SUPPLIES_H

#include "state.h"

bool sim_vcc_reaches(const struct sim_slot *slot);
void sim_update_wires(void);
void sim_supplies_start(void);
void sim_supplies_stop(void);

#endif /* CMO_SIM_SUPPLIES_H */
