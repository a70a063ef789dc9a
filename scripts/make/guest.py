# SPDX-License-Identifier: GPL-2.0-only
"""Run a machine in QEMU, and send commands to the shell on its serial port.

The other end of the serial port is scripts/tests/fixtures/guest-init.
"""

from __future__ import annotations

import contextlib
import os
import re
import socket
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TextIO

TIMEOUT_S = 120

# The guest ends each answer with "@@" and the command's exit status.
END_OF_ANSWER = re.compile(r"(?P<output>.*)@@ (?P<status>\d+)$")

DRM_MODE_DPMS_OFF = 3


class BoardError(Exception):
    """The emulated machine did not do what it was asked to."""


class CommandResult(NamedTuple):
    """The exit status and the output of a command in the guest."""

    status: int
    output: str


@dataclass(frozen=True)
class Channel:
    """A connection to QEMU: our end as a file, and the descriptor to pass to QEMU."""

    file: TextIO
    qemu_fd: int


@dataclass(frozen=True)
class Display:
    """A connector's ID and the name of its first mode, as modetest takes them."""

    connector_id: str
    mode: str


def open_channel(cleanup: ExitStack) -> Channel:
    """Return a new connection. "cleanup" closes our end, and Guest.boot() closes QEMU's."""
    ours, theirs = socket.socketpair()
    cleanup.enter_context(ours)
    ours.settimeout(TIMEOUT_S)
    file = cleanup.enter_context(ours.makefile("rw", errors="replace"))
    return Channel(file, theirs.detach())


class Guest:
    """A machine in QEMU. A subclass calls boot(), and sets the name of its DRM driver."""

    drm_driver: str

    def boot(self, cleanup: ExitStack, command: Sequence[str | Path], *descriptors: int) -> None:
        """Start QEMU and wait for the guest's shell. "cleanup" stops QEMU again.

        The command must connect the console's serial port to the chardev "shell".
        QEMU inherits the descriptors, and they are closed in this process.
        """
        serial = open_channel(cleanup)
        self._serial = serial.file
        inherited = (serial.qemu_fd, *descriptors)
        arguments = [
            *command,
            "-display", "none",
            "-nodefaults",
            "-nic", "none",
            "-no-reboot",
            "-chardev", f"socket,id=shell,fd={serial.qemu_fd}",
        ]
        qemu = subprocess.Popen(arguments, pass_fds=inherited, stdin=subprocess.DEVNULL)
        for descriptor in inherited:
            os.close(descriptor)

        # The callbacks run in reverse order.
        cleanup.callback(qemu.wait)
        cleanup.callback(qemu.kill)
        self._read_answer()

    def _read_answer(self) -> CommandResult:
        """Return the guest's next answer. Raise BoardError if it does not come."""
        output = ""
        with contextlib.suppress(socket.timeout):
            for line in self._serial:
                end = END_OF_ANSWER.match(line)
                if end:
                    return CommandResult(int(end["status"]), output + end["output"])
                output += line
        raise BoardError(f"the board stopped answering:\n{output}")

    def attempt(self, command: str) -> CommandResult:
        """Run a shell command that may fail, and return its exit status and output."""
        print(command, file=self._serial, flush=True)
        return self._read_answer()

    def run(self, command: str) -> str:
        """Run a shell command and return its output. Raise BoardError if it fails."""
        result = self.attempt(command)
        if result.status != 0:
            raise BoardError(f"'{command}' exited with status {result.status}:\n{result.output}")
        return result.output

    def status(self) -> str:
        """Return the contents of panel-cmo's status file."""
        # This fails harmlessly if debugfs is already mounted.
        self.attempt("mount -t debugfs none /sys/kernel/debug")
        return self.run("cat /sys/kernel/debug/panel-cmo/*/status")

    def modetest(self, arguments: str) -> str:
        """Return the command line that runs modetest on this machine's DRM driver."""
        return f"modetest -M {self.drm_driver} {arguments}"

    def connector(self) -> str:
        """Wait for the DRM device, and return modetest's list of connectors."""
        # The display controller probes again, in the background, once the panel is there.
        self.attempt("for i in $(seq 100); do [ -e /dev/dri/card0 ] && break; sleep 0.1; done")
        return self.run(self.modetest("-c"))

    def _find_display(self) -> Display:
        """Return the panel's connector and mode. Raise BoardError if it has no mode."""
        report = self.connector()
        # A connector's row starts with its ID, its encoder's ID, its status and its name.
        connector_row = r"^(?P<id>\d+)\s+\d+\s+connected\s+"
        if "LVDS" in report:
            # The board may have a parallel panel too.
            connector_row += "LVDS"
        first_mode = r".*?#0 (?P<mode>\S+)"

        found = re.search(connector_row + first_mode, report, re.MULTILINE | re.DOTALL)
        if not found:
            raise BoardError(f"the connector has no mode:\n{report}")
        return Display(found["id"], found["mode"])

    def turn_off(self) -> None:
        """Turn the display off through the connector's DPMS property."""
        display = self._find_display()
        self.run(self.modetest(f"-w {display.connector_id}:DPMS:{DRM_MODE_DPMS_OFF}"))

    def show_pattern(self) -> None:
        """Show modetest's colour bars in the connector's first mode, until end_pattern()."""
        display = self._find_display()
        self.hold(self.modetest(f"-s {display.connector_id}:{display.mode}"))

    def hold(self, command: str) -> None:
        """Start a program in the background, and return once it waits for Enter or has exited.

        Its output goes to /tmp/held.
        """
        self.run("rm -f /tmp/hold; mkfifo /tmp/hold")
        self.run(f"{command} <>/tmp/hold >/tmp/held 2>&1 &")
        self.run(
            "for i in $(seq 600); do "
            "grep -qs pipe_read /proc/$!/wchan && break; "
            "[ -d /proc/$! ] || break; "
            "sleep 0.1; "
            "done"
        )

    def end_pattern(self) -> None:
        """Press Enter in the program that hold() started, and wait until it exits."""
        self.run("echo >/tmp/hold; wait")
