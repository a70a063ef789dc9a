# SPDX-License-Identifier: GPL-2.0-only
"""A machine in QEMU, with a shell on its serial port."""

import os
import re
import socket
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

TIMEOUT_S = 120


class BoardError(Exception):
    pass


def channel(cleanup: ExitStack) -> tuple[TextIO, int]:
    """Our end of a connection, and the descriptor of QEMU's."""
    ours, theirs = socket.socketpair()
    cleanup.enter_context(ours)
    ours.settimeout(TIMEOUT_S)
    return cleanup.enter_context(ours.makefile("rw", errors="replace")), theirs.detach()


class Guest:
    """The command has to give the chardev "shell" to the console's port."""

    drm_driver: str

    def boot(self, cleanup: ExitStack, command: Sequence[str | Path], *descriptors: int) -> None:
        self._serial, serial = channel(cleanup)
        qemu = subprocess.Popen(
            [*command, "-display", "none", "-nodefaults", "-nic", "none", "-no-reboot",
             "-chardev", f"socket,id=shell,fd={serial}"],
            pass_fds=(serial, *descriptors), stdin=subprocess.DEVNULL)
        for descriptor in (serial, *descriptors):
            os.close(descriptor)
        cleanup.callback(qemu.wait)
        cleanup.callback(qemu.kill)
        self._answer()

    def _answer(self) -> tuple[int, str]:
        output = ""
        try:
            for line in self._serial:
                if end := re.match(r"(.*)@@ (\d+)$", line):
                    return int(end[2]), output + end[1]
                output += line
        except TimeoutError:
            pass
        raise BoardError(f"the board stopped answering:\n{output}")

    def attempt(self, command: str) -> tuple[int, str]:
        """Run a shell command; return its exit status and output."""
        print(command, file=self._serial, flush=True)
        return self._answer()

    def run(self, command: str) -> str:
        status, output = self.attempt(command)
        if status:
            raise BoardError(f"'{command}' gave {status}:\n{output}")
        return output

    def status(self) -> str:
        self.attempt("mount -t debugfs none /sys/kernel/debug")
        return self.run("cat /sys/kernel/debug/panel-cmo/*/status")

    def modetest(self, arguments: str) -> str:
        return f"modetest -M {self.drm_driver} {arguments}"

    def connector(self) -> str:
        # The host probes again, in the background, once the panel is there.
        self.attempt("for i in $(seq 100); do [ -e /dev/dri/card0 ] && break; sleep 0.1; done")
        return self.run(self.modetest("-c"))

    def _connector_and_mode(self) -> tuple[str, str]:
        report = self.connector()
        # A board may have a parallel panel too.
        kind = "LVDS" if "LVDS" in report else ""
        found = re.search(rf"^(\d+)\s+\d+\s+connected\s+{kind}.*?#0 (\S+)", report, re.M | re.S)
        if not found:
            raise BoardError(f"the connector has no mode:\n{report}")
        return found[1], found[2]

    def turn_off(self) -> None:
        connector, _ = self._connector_and_mode()
        self.run(self.modetest(f"-w {connector}:DPMS:3"))

    def show_pattern(self) -> None:
        """Set the connector's first mode, and leave modetest holding it."""
        self.hold(self.modetest("-s {}:{}".format(*self._connector_and_mode())))

    def hold(self, command: str) -> None:
        """Start a program, and wait until it waits for a key."""
        self.run("rm -f /tmp/hold; mkfifo /tmp/hold")
        self.run(f"{command} <>/tmp/hold >/tmp/held 2>&1 &")
        self.run("for i in $(seq 600); do grep -qs pipe_read /proc/$!/wchan && break; "
                 "[ -d /proc/$! ] || break; sleep 0.1; done")

    def end_pattern(self) -> None:
        self.run("echo >/tmp/hold; wait")
