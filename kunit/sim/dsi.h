/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_DSI_H
#define CMO_SIM_DSI_H

#include "state.h"

void sim_dsi_wire(unsigned int lanes, unsigned int links);
void sim_dsi_list_clocks(void);
void sim_dsi_start(void);
void sim_dsi_commit(bool on);
void sim_dsi_stop(void);

#endif /* CMO_SIM_DSI_H */
