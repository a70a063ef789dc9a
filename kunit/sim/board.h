/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_BOARD_H
#define CMO_SIM_BOARD_H

#include "state.h"

void sim_board_start(void);
void sim_board_stop(void);
void sim_add_fixed_regulators(void);
void sim_remove_fixed_regulators(void);
int sim_inverter_bind(void);
struct backlight_device *sim_backlight(void);

#endif /* CMO_SIM_BOARD_H */
