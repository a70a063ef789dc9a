/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef CMO_SIM_USER_H
#define CMO_SIM_USER_H

#include "state.h"

int sim_user_enter(struct kunit_suite *suite);
void sim_user_leave(struct kunit_suite *suite);
void sim_log_restart(void);
unsigned int sim_log_count(const char * const *words);
size_t sim_read_file(const char *path, void *buffer, size_t size);
int sim_run(const char *command);
__printf(1, 2) const char *sim_shell(const char *format, ...);
const char *sim_status(void);
s64 sim_status_number(const char *key);

#define ERROR		"<3>"
#define WARNING		"<4>"
#define DEBUGFS		"/sys/kernel/debug/panel-cmo/"

/* The number of kernel log lines that hold all of the given strings. */
#define LOGGED(...)	sim_log_count((const char * const []){ __VA_ARGS__, NULL })

#define EXPECT_LOGGED_ONCE(...)	KUNIT_EXPECT_EQ(sim.test, LOGGED(__VA_ARGS__), 1)
#define EXPECT_NO_COMPLAINT() \
	KUNIT_EXPECT_EQ(sim.test, LOGGED(ERROR, "panel-cmo ") + LOGGED(WARNING, "panel-cmo "), 0)

void sim_expect_text(const char *text, const char *part);

#endif /* CMO_SIM_USER_H */
