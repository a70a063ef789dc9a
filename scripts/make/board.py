# SPDX-License-Identifier: GPL-2.0-only
"""Boot the board that run-board has built, and talk to it."""

import json
import os
import re
import socket
import subprocess
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

IMAGES = Path(__file__).resolve().parents[2] / "build/board"
STATUS = "/sys/kernel/debug/panel-cmo/panel/status"
TIMEOUT_S = 120
REFRESH_S = 0.02


class BoardError(Exception):
    pass


def panel_source(compatible: str, edid: bytes | None = None) -> str:
    source = f'&panel {{ compatible = "{compatible}"; }};'
    if edid is not None:
        source += (f"&ddc {{ contents = [{edid.hex()}]; }};"
                   "&panel { ddc-i2c-bus = <&ddc>; };")
    return source


class Board:
    """A running board whose device tree ends with the given source."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._cleanup = ExitStack()
        self._monitor_lock = threading.Lock()
        self._stopping = threading.Event()

    def __enter__(self) -> "Board":
        with ExitStack() as cleanup:
            self._dir = Path(cleanup.enter_context(
                tempfile.TemporaryDirectory()))
            self._start(cleanup)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._cleanup.close()

    def _start(self, cleanup: ExitStack) -> None:
        dtb = self._dir / "board.dtb"
        source = (IMAGES / "board.dts").read_text() + self._source
        subprocess.run(["dtc", "-q", "-o", dtb], input=source, text=True,
                       check=True)

        self._serial, serial = self._channel(cleanup)
        self._monitor, monitor = self._channel(cleanup)
        qemu = subprocess.Popen([
            "qemu-system-arm", "-M", "smdkc210", "-smp", "2",
            "-display", "none", "-nodefaults", "-no-reboot",
            "-kernel", IMAGES / "zImage", "-dtb", dtb,
            "-initrd", IMAGES / "initramfs.cpio",
            # Poison makes any use of a freed panel crash.
            "-append", "console=ttySAC0 loglevel=1 slub_debug=P panic=-1",
            "-chardev", f"socket,id=serial,fd={serial}",
            "-chardev", f"socket,id=monitor,fd={monitor}",
            "-serial", "chardev:serial", "-mon", "monitor,mode=control",
        ], pass_fds=(serial, monitor), stdin=subprocess.DEVNULL)
        os.close(serial)
        os.close(monitor)
        cleanup.callback(qemu.wait)
        cleanup.callback(qemu.kill)

        self._ask("qmp_capabilities")
        self._answer()
        refresher = threading.Thread(target=self._refresh)
        refresher.start()
        cleanup.callback(refresher.join)
        cleanup.callback(self._stopping.set)

    @staticmethod
    def _channel(cleanup: ExitStack) -> tuple[TextIO, int]:
        ours, theirs = socket.socketpair()
        cleanup.enter_context(ours)
        ours.settimeout(TIMEOUT_S)
        stream = ours.makefile("rw", errors="replace")
        return cleanup.enter_context(stream), theirs.detach()

    def _ask(self, command: str, **arguments: str) -> None:
        with self._monitor_lock:
            request = {"execute": command, "arguments": arguments}
            print(json.dumps(request), file=self._monitor, flush=True)
            for line in self._monitor:
                reply = json.loads(line)
                if "error" in reply:
                    raise BoardError(f"QEMU: {reply['error']['desc']}")
                if "return" in reply:
                    return

    def _refresh(self) -> None:
        """The controller raises vblank only when its display is drawn."""
        while not self._stopping.wait(REFRESH_S):
            self._ask("screendump", filename="/dev/null")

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

    def load_suppliers(self) -> None:
        self.run("modprobe gpio_backlight && insmod /demo-eeprom.ko")

    def status(self) -> str:
        self.attempt("mount -t debugfs none /sys/kernel/debug")
        return self.run(f"cat {STATUS}")

    def connector(self) -> str:
        # The host probes again, in the background, once the panel is there.
        self.attempt("for i in $(seq 50); do "
                     "[ -e /dev/dri/card0 ] && break; sleep 0.1; done")
        return self.run("modetest -M exynos -c")

    def _connector_and_mode(self) -> tuple[str, str]:
        report = self.connector()
        found = re.search(r"^(\d+)\s+\d+\s+connected.*?#0 (\S+)", report,
                          re.M | re.S)
        if not found:
            raise BoardError(f"the connector has no mode:\n{report}")
        return found[1], found[2]

    def turn_off(self) -> None:
        connector, _ = self._connector_and_mode()
        self.run(f"modetest -M exynos -w {connector}:DPMS:3")

    def show_pattern(self) -> None:
        """Set the connector's first mode, and leave modetest holding it."""
        connector, mode = self._connector_and_mode()
        self.run("rm -f /tmp/hold; mkfifo /tmp/hold")
        self.run(f"modetest -M exynos -s {connector}:{mode} "
                 "<>/tmp/hold >/tmp/modetest 2>&1 &")
        self.run("for i in $(seq 300); do grep -qs pipe_read "
                 "/proc/$!/wchan && break; sleep 0.1; done")

    def end_pattern(self) -> None:
        self.run("echo >/tmp/hold; wait")

    def save_screen(self, path: Path) -> None:
        self._ask("screendump", filename=str(path), format=path.suffix[1:])

    def screen(self) -> tuple[int, int, bytes]:
        """Width, height and RGB bytes."""
        path = self._dir / "screen.ppm"
        self.save_screen(path)
        _, size, _, pixels = path.read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        return width, height, pixels
