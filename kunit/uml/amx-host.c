// SPDX-License-Identifier: GPL-2.0-only
/* A ptrace() that refuses a short XSAVE write as a host with AMX does, on any host. */

#define _GNU_SOURCE
#include <elf.h>
#include <errno.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <linux/ptrace.h>

#define AMX_XSAVE_BYTES	11008

long ptrace(int request, pid_t pid, void *address, struct iovec *data)
{
	long word;

	if (request == PTRACE_SETREGSET && (unsigned int)(long)address == NT_X86_XSTATE &&
	    data->iov_len < AMX_XSAVE_BYTES) {
		errno = EFAULT;
		return -1;
	}

	/* The system call stores what the C library returns. */
	if (request >= PTRACE_PEEKTEXT && request <= PTRACE_PEEKUSR) {
		errno = 0;
		return syscall(SYS_ptrace, request, pid, address, &word) ?: word;
	}

	return syscall(SYS_ptrace, request, pid, address, data);
}
