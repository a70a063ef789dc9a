// SPDX-License-Identifier: GPL-2.0-only
/* The board as a test describes it, and its time and chance. */

#include "state.h"

struct sim sim;

unsigned int sim_seed;

void sim_sleep(unsigned int ms)
{
	if (ms)
		usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC + 1);
}

void sim_random_init(struct rnd_state *random, unsigned int stream)
{
	prandom_seed_state(random, (sim_seed * 1000003ULL + stream) * 0x9e3779b97f4a7c15ULL);
}

u32 sim_random(struct rnd_state *random, u32 min, u32 max)
{
	return min + prandom_u32_state(random) % (max - min + 1);
}
