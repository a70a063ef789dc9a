# SPDX-License-Identifier: GPL-2.0-only
"""Boot the board that run-board has built, and talk to it."""

import json
import subprocess
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path

from guest import BoardError, Guest, channel

IMAGES = Path(__file__).resolve().parents[2] / "build/board"
REFRESH_S = 0.02


def panel_source(compatible: str, edid: bytes | None = None) -> str:
    source = f'&panel {{ compatible = "{compatible}"; }};'
    if edid is not None:
        source += (f"&ddc {{ contents = [{edid.hex()}]; }};"
                   "&panel { ddc-i2c-bus = <&ddc>; };")
    return source


class Board(Guest):
    """A running board whose device tree ends with the given source.

    With a console on the panel, it also has Python.
    """

    drm_driver = "exynos"

    def __init__(self, source: str, console: bool = False) -> None:
        self._source = source
        self._console = console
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

        self._monitor, monitor = channel(cleanup)
        self.boot(cleanup, [
            "qemu-system-arm", "-M", "smdkc210", "-smp", "2",
            "-kernel", IMAGES / "zImage", "-dtb", dtb,
            "-initrd", IMAGES / ("with-python.cpio" if self._console else "initramfs.cpio"),
            # Poison makes any use of a freed panel crash.
            "-append", "console=ttySAC0 loglevel=1 slub_debug=P panic=-1 "
            f"vt.global_cursor_default=0 drm_kms_helper.fbdev_emulation={self._console:d}",
            "-chardev", f"socket,id=monitor,fd={monitor}",
            "-serial", "chardev:shell", "-mon", "monitor,mode=control",
        ], monitor)

        self._ask("qmp_capabilities")
        refresher = threading.Thread(target=self._refresh)
        refresher.start()
        cleanup.callback(refresher.join)
        cleanup.callback(self._stopping.set)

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

    def freeze_screen(self) -> None:
        """Saves a core, but no commit finishes after this."""
        self._stopping.set()

    def load_suppliers(self) -> None:
        self.run("modprobe gpio_backlight && insmod /demo-eeprom.ko")

    def save_screen(self, path: Path) -> None:
        self._ask("screendump", filename=str(path), format=path.suffix[1:])

    def screen(self) -> tuple[int, int, bytes]:
        """Width, height and RGB bytes."""
        path = self._dir / "screen.ppm"
        self.save_screen(path)
        _, size, _, pixels = path.read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        return width, height, pixels
