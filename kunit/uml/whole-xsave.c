// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preloaded into User Mode Linux, and no part of a module. Linux 6.12 and older
 * keep 2,696 bytes of a process's XSAVE state, and the host takes only a whole
 * set, which AMX makes longer. Zeroes say that the rest is unused, and the host
 * ignores any past its own size.
 */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <elf.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/uio.h>

long ptrace(enum __ptrace_request request, ...)
{
	/* Static, as a kernel stack is small; this UML has one CPU. */
	static char padded[16384];
	static typeof(ptrace) *next;
	struct iovec whole = { padded, sizeof(padded) }, *data;
	va_list arguments;
	void *address;
	pid_t pid;

	va_start(arguments, request);
	pid = va_arg(arguments, pid_t);
	address = va_arg(arguments, void *);
	data = va_arg(arguments, void *);
	va_end(arguments);

	if (request == PTRACE_SETREGSET && (unsigned int)(long)address == NT_X86_XSTATE &&
	    data->iov_len < sizeof(padded)) {
		memcpy(padded, data->iov_base, data->iov_len);
		data = &whole;
	}

	if (!next)
		next = dlsym(RTLD_NEXT, "ptrace");

	return next(request, pid, address, data);
}
