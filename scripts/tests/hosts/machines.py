# SPDX-License-Identifier: GPL-2.0-only
"""QEMU's boards under Debian's kernels, and what a scope on their wires would show."""

import os
import re
import shutil
import struct
from contextlib import ExitStack
from pathlib import Path

from cmo_overlay.toolchain import run
from cmo_overlay.devicetree.tree import Tree
from guest import Guest

OUT = Path(__file__).resolve().parents[3] / "build/hosts"
QUIET = "loglevel=1 panic=-1 cryptomgr.notests"
TRACING = "/sys/kernel/debug/tracing"


class Machine(Guest):
    """Boots a copy of a tree, changed only as far as QEMU needs."""

    arch = "armhf"
    initramfs = "initramfs.cpio"
    serial = ["-serial", "chardev:shell"]
    # Without a frame buffer console, the first modeset is the test's own.
    has_text_console = False

    def __init__(self, dtb, arguments=""):
        self.dtb = dtb.with_suffix(".qemu.dtb")
        shutil.copy(dtb, self.dtb)
        self.tree = Tree(dtb)
        self.arguments = arguments
        self.suit_qemu()

    def node(self, end):
        return next(path for path in self.tree.nodes if path.endswith(end))

    def put(self, end, name, *strings):
        run("fdtput", "-ts", self.dtb, self.node(end), name, *strings)

    def media(self):
        images = OUT / self.arch
        return ["-kernel", images / "kernel", "-initrd", images / self.initramfs, "-dtb", self.dtb,
                "-append", f"{self.console} {QUIET} {self.arguments}"]

    def __enter__(self):
        with ExitStack() as cleanup:
            self.boot(cleanup, [os.environ["QEMU"], *self.board, *self.serial, *self.media()])
            self.run("mount -t debugfs none /sys/kernel/debug")
            self.run(f"modprobe drm_kms_helper fbdev_emulation={int(self.has_text_console)}")
            self.cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *error):
        self.cleanup.close()

    def load_panel(self):
        self.run(f"modprobe -a {self.suppliers} panel-cmo")

    def load_host(self):
        self.run(self.host_drivers)
        self.wait_for_display()

    def load_host_without_panel(self):
        """The display driver has to defer, and to probe again once the panel is there."""
        self.run(f"modprobe -a {self.suppliers}")
        self.run(self.host_drivers)
        self.run("test ! -e /dev/dri/card0")

    def wait_for_display(self):
        self.connector()

    def edges(self):
        """Each change since the last call: ("vcc", "lvds" or "lamp", the value, ms)."""
        trace = self.run(f"grep -E 'gpio_value.* set |{self.lvds_register}' {TRACING}/trace; "
                         f"echo >{TRACING}/trace")
        found = []
        for seconds, event in re.findall(r" (\d+\.\d+): (.*)", trace):
            if gpio := re.match(r"gpio_value: (\d+) set (\d)", event):
                wire, value = self.wires.get(int(gpio[1])), int(gpio[2])
            else:
                wire, value = "lvds", int(event.rpartition("val=")[2], 16)
            if wire and value != self.levels.get(wire, 0):
                self.levels[wire] = value
                found.append((wire, value, float(seconds) * 1000))
        return found

    def attach_scope(self):
        users = {"regulator-cmo-panel": "vcc", "regulator-panel": "vcc",
                 "backlight-cmo": "lamp", "enable": "lamp"}
        lines = re.findall(r"gpio-(\d+) .*\|([\w-]+)", self.run("cat /sys/kernel/debug/gpio"))
        self.wires = {int(number): users[user] for number, user in lines if user in users}
        self.levels = {}
        self.run(f"echo regmap_reg_write gpio_value >{TRACING}/set_event")

    def clock_hz(self):
        return int(self.run(f"cat /sys/kernel/debug/clk/{self.clock}/clk_rate"))

    def mode(self):
        """The CRTC's: kHz, and the four horizontal and four vertical numbers."""
        state = self.run("cat /sys/kernel/debug/dri/0/state")
        return [int(n) for n in re.search(r'mode: "\d.*": \d+((?: \d+){9})', state)[1].split()]


def fit_for_qemu(imx6_dtb):
    hdmi = next(path for path in Tree(imx6_dtb).nodes if re.search("/hdmi@0*120000$", path))
    run("fdtput", "-ts", imx6_dtb, hdmi, "status", "disabled")
    # QEMU claims silicon 1.0 of the Quad, whose video PLL the kernel will not use.
    run("fdtput", "-ts", imx6_dtb, "/", "compatible", "fsl,imx6dl")


class Imx6(Machine):
    board = ["-M", "sabrelite", "-m", "512"]
    console = "console=ttymxc0"
    suppliers = "gpio-mxc gpio_backlight pwm-imx27 pwm_bl"
    host_drivers = "modprobe -a imx-ipu-v3 imxdrm panel-simple parallel-display imx-ldb"
    drm_driver = "imx-drm"
    lvds_register = "20e0000.* reg=8 "
    clock = "ldb_di0"

    def wait_for_display(self):
        """The other hosts heed no interrupt without its status bit, and just stall."""
        super().wait_for_display()
        irqs = re.findall(r"(?m)^ *(\d+):.*imx_drm", self.run("cat /proc/interrupts"))
        self.run(f"insmod /vblank.ko irqs={','.join(irqs)}")

    def suit_qemu(self):
        fit_for_qemu(self.dtb)


class Imx6OnUart2(Imx6):
    serial = ["-serial", "null", "-serial", "chardev:shell"]
    console = "console=ttymxc1"


class TimedImx6(Imx6OnUart2):
    """Its time goes by instructions, so the load on this machine does not move its interrupts."""

    board = [*Imx6.board, "-icount", "shift=1,sleep=off"]
    initramfs = "with-python.cpio"

    def suit_qemu(self):
        super().suit_qemu()
        # QEMU runs the core's own timer slower than the kernel reckons.
        self.put("/timer@a00600", "status", "disabled")


class UBoot(Imx6OnUart2):
    """A Sabre Lite that boots a folder. Its U-Boot finds no SD card in QEMU, but a USB stick."""

    board = ["-M", "sabrelite", "-m", "1G"]
    arguments = f"{Imx6OnUart2.console} {QUIET}"
    IMX_HEADER, SECTOR, FIRST_SECTOR = 3072, 512, 2048

    def __init__(self, card, megabytes=128):
        self.disk, self.loader = card.with_suffix(".img"), card.with_suffix(".u-boot")
        self.loader.write_bytes(Path(os.environ["U_BOOT"]).read_bytes()[self.IMX_HEADER:])
        sectors, start = megabytes * 2**20 // self.SECTOR, self.FIRST_SECTOR
        # One partition, bootable and Linux's.
        self.disk.write_bytes(struct.pack("<446xB3xB3xII48xH", 0x80, 0x83, start, sectors, 0xaa55))
        os.truncate(self.disk, (start + sectors) * self.SECTOR)
        run("mke2fs", "-qF", "-t", "ext4", "-L", "root", "-d", card, "-E",
            f"offset={start * self.SECTOR}", self.disk, f"{megabytes}M")

    def media(self):
        return ["-device", f"loader,file={self.loader},addr=0x17800000,cpu-num=0,force-raw=on",
                "-drive", f"file={self.disk},format=raw,if=none,id=stick",
                "-device", "usb-storage,drive=stick,bus=usb-bus.1"]


class Imx8mp(Machine):
    arch = "arm64"
    board = ["-M", "imx8mp-evk", "-smp", "4", "-m", "2G"]
    serial = ["-serial", "null", "-serial", "chardev:shell"]
    console = "console=ttymxc1 maxcpus=1"
    suppliers = "fixed gpio_backlight pwm-imx27 pwm_bl"
    host_drivers = "modprobe drm_dma_helper && insmod /fsl-ldb.ko && insmod /imx-lcdif.ko"
    drm_driver = "imx-lcdif"
    lvds_register = "blk-ctrl.* reg=5c "
    clock = "media_disp2_pix"

    def suit_qemu(self):
        run("fdtput", "-d", self.dtb, self.node("@32ec0000"), "interconnects",
            "interconnect-names")
        # The maker's backlight is switched by an I2C expander that QEMU lacks.
        run("fdtput", "-d", self.dtb, "/regulator-per-12v", "gpio")


class Allwinner(Machine):
    """QEMU has only the A10, which becomes an A20 as far as the display goes."""

    board = ["-M", "cubieboard"]
    console = "console=ttyS0"
    suppliers = "gpio_backlight"
    host_drivers = "modprobe -a sun4i-frontend sun4i-backend sun4i-tcon sun4i-drm"
    drm_driver = "sun4i-drm"
    lvds_register = "1c0c000.* reg=84 "
    clock = "tcon0-ch0-sclk"
    LVDS_RESET = 18

    def clock_hz(self):
        """QEMU has the PLL, but not the register in which the driver divides it by seven."""
        return super().clock_hz() // 7

    def suit_qemu(self):
        self.put("/hdmi@1c16000", "status", "disabled")
        self.put("@1c0c000", "compatible", "allwinner,sun7i-a20-tcon0")
        self.put("@1c0c000", "reset-names", "lcd", "lvds")
        resets = self.tree.cells(self.node("@1c0c000"), "resets")
        run("fdtput", "-tu", self.dtb, self.node("@1c0c000"), "resets",
            *map(str, [*resets, resets[0], self.LVDS_RESET]))
