// SPDX-License-Identifier: GPL-2.0-only
/* What a user has: the kernel log and a shell. */

#include <linux/fs.h>
#include <linux/fs_struct.h>
#include <linux/kmsg_dump.h>
#include <linux/umh.h>

#include "user.h"

#define OUTPUT_FILE	"/tmp/output"
#define OUTPUT_SIZE	65536

static u64 log_start;
static struct path root;

/*
 * Runs in insmod's task, not in a test's thread. Kernel threads may have no
 * root directory; and insmod, which waits for the suite, could not freeze.
 */
int sim_user_enter(struct kunit_suite *suite)
{
	root = current->fs->root;
	current->flags |= PF_NOFREEZE;

	return 0;
}

void sim_user_leave(struct kunit_suite *suite)
{
	current->flags &= ~PF_NOFREEZE;
}

void sim_log_restart(void)
{
	struct kmsg_dump_iter log;

	kmsg_dump_rewind(&log);
	log_start = log.next_seq;
}

unsigned int sim_log_count(const char * const *words)
{
	const char * const *word;
	struct kmsg_dump_iter log;
	unsigned int count = 0;
	char line[512];
	size_t length;

	kmsg_dump_rewind(&log);
	log.cur_seq = log_start;
	while (kmsg_dump_get_line(&log, true, line, sizeof(line) - 1, &length)) {
		line[length] = '\0';
		for (word = words; *word && strstr(line, *word); word++)
			;
		count += !*word;
	}

	return count;
}

size_t sim_read_file(const char *path, void *buffer, size_t size)
{
	struct file *file = file_open_root(&root, path, O_RDONLY, 0);
	loff_t position = 0;

	KUNIT_ASSERT_NOT_ERR_OR_NULL_MSG(sim.test, file, "%s", path);
	KUNIT_EXPECT_GE(sim.test, kernel_read(file, buffer, size, &position), 0);
	filp_close(file, NULL);

	return position;
}

/* Returns 0 if the command succeeded. */
int sim_run(const char *command)
{
	static const char * const environment[] = { "PATH=/bin", NULL };
	const char *arguments[4] = { "/bin/sh", "-c", command, NULL };

	return call_usermodehelper(arguments[0], (char **)arguments, (char **)environment,
				   UMH_WAIT_PROC);
}

/* Returns what the command printed, errors included. */
const char *sim_shell(const char *format, ...)
{
	char *text = kunit_kzalloc(sim.test, OUTPUT_SIZE, GFP_KERNEL);
	struct va_format command = { .fmt = format };
	va_list arguments;

	KUNIT_ASSERT_NOT_NULL(sim.test, text);
	va_start(arguments, format);
	command.va = &arguments;
	snprintf(text, OUTPUT_SIZE, "{ %pV; } </dev/null >" OUTPUT_FILE " 2>&1", &command);
	va_end(arguments);
	sim_run(text);

	memset(text, 0, OUTPUT_SIZE);
	KUNIT_ASSERT_LT(sim.test, sim_read_file(OUTPUT_FILE, text, OUTPUT_SIZE), OUTPUT_SIZE);

	return text;
}

const char *sim_status(void)
{
	return sim_shell("cat " DEBUGFS "%s/status", dev_name(&PANEL->pdev->dev));
}

/* Returns the whole number with which the value of @key in the status file begins. */
s64 sim_status_number(const char *key)
{
	s64 number = 0;

	if (sscanf(sim_shell("grep ^%s: " DEBUGFS "*/status", key), "%*s %lld", &number) != 1)
		KUNIT_FAIL(sim.test, "the status file has no number for %s", key);

	return number;
}

void sim_expect_text(const char *text, const char *part)
{
	KUNIT_EXPECT_NOT_NULL_MSG(sim.test, strstr(text, part), "no \"%s\" in:\n%s", part, text);
}
