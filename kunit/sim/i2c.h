/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_I2C_H
#define CMO_SIM_I2C_H

struct i2c_client;

void sim_i2c_start(void);
void sim_i2c_stop(void);
void sim_inverter_reset(void);
void sim_inverter_start(void);
struct i2c_client *sim_bridge_start(const char *node);

#endif /* CMO_SIM_I2C_H */
