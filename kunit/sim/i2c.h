/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_I2C_H
#define CMO_SIM_I2C_H

void sim_i2c_start(void);
void sim_i2c_stop(void);
void sim_inverter_reset(void);
void sim_inverter_start(void);

#endif /* CMO_SIM_I2C_H */
