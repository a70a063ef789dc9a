# SPDX-License-Identifier: GPL-2.0-only
"""Mocks of the systems for a Raspberry Pi.

Their DTBs are mainline's, with what Raspberry Pi's own add: the display driver is off until an
overlay turns it on, and there are parameters. The overlays keep only what matters to the panel.
"""

import functools
import re
import shutil

from checks import OUT
from cmo_overlay.devicetree.tree import Tree
from firmware import Merged
from systems import System
from trees import CM4, PI, compile_board, compile_tree

FIRMWARE = "boot/firmware"
CONFIG = f"{FIRMWARE}/config.txt"

# The settings of a new Raspberry Pi OS image.
ORDINARY_CONFIG = """#dtparam=spi=on
dtparam=audio=on
camera_auto_detect=1
display_auto_detect=1
auto_initramfs=1
dtoverlay=vc4-kms-v3d
max_framebuffers=2
[cm4]
otg_mode=1
[cm5]
dtoverlay=dwc2,dr_mode=host
[pi5]
dtoverlay=nospi10
[all]
"""

ADDITIONS = """
&vc4 { status = "disabled"; };
&i2c1 { status = "disabled"; };
&spi {
    pinctrl-names = "default";
    pinctrl-0 = <&spi0_gpio7>;
};
/ {
    chosen: chosen { bootargs = "coherent_pool=1M"; };
    firmwarekms: firmwarekms {
        compatible = "raspberrypi,rpi-firmware-kms-2711";
        status = "disabled";
    };
    __overrides__ {
        spi = <&spi>, "status";
        i2c_arm = <&i2c1>, "status";
        audio = <&chosen>, "bootargs{on='snd.on=1',off='snd.on=0'}";
    };
};
"""

OVERLAYS = {
    # On a Pi 4, overlay_map.dtb replaces this one.
    "vc4-kms-v3d": "&only_on_a_pi3 { };",
    "vc4-kms-v3d-pi4": """/ { fragment@0 { target = <&vc4>;
        labelled: __overlay__ { status = "okay"; }; }; };""",
    "vc4-fkms-v3d": '&vc4 { status = "okay"; }; &firmwarekms { status = "okay"; };',
    "gpio-ir": """
        &gpio { ir_pins: ir-pins@12 { brcm,pins = <18>; }; };
        &{/} { ir: ir-receiver@12 { compatible = "gpio-ir-receiver"; gpios = <&gpio 18 1>;
                   pinctrl-names = "default"; pinctrl-0 = <&ir_pins>; }; };
        / { __overrides__ { gpio_pin = <&ir>, "gpios:4", <&ir>, "reg:0",
                                       <&ir_pins>, "brcm,pins:0", <&ir_pins>, "reg:0"; }; };""",
    "gpio-hog": "&gpio { hog { gpio-hog; gpios = <27 0>; output-high; }; };",
    "dsi-display": """
        &dsi1 { status = "okay"; port { out: endpoint { remote-endpoint = <&in>; }; }; };
        &i2c0 { touch { port { in: endpoint { remote-endpoint = <&out>; }; }; }; };""",
    "i2c-chip": """&i2c1 { status = "okay"; chip: chip@68 { compatible = "a,b"; reg = <0x68>; }; };
        / { __overrides__ { addr = <&chip>, "reg:0"; }; };""",
}
OVERLAY_MAP = """/dts-v1/; / {
    vc4-kms-v3d { bcm2835; bcm2711 = "vc4-kms-v3d-pi4"; };
    lirc-rpi { deprecated = "use gpio-ir"; };
    old-ir { renamed = "gpio-ir,gpio_pin=22"; };
};"""


@functools.cache
def dtb(board, additions=ADDITIONS, symbols=True):
    # In OUT itself, these would overwrite the unchanged trees that other tests use.
    directory = OUT / "pi"
    directory.mkdir(exist_ok=True)
    return compile_board(directory, board, additions, symbols).read_bytes()


@functools.cache
def overlay_files():
    sources = {f"{name}.dtbo": f"/dts-v1/; /plugin/; {text}" for name, text in OVERLAYS.items()}
    sources["overlay_map.dtb"] = OVERLAY_MAP
    files = {name: compile_tree(OUT / "pi.dtbo", text).read_bytes()
             for name, text in sources.items()}
    return {**files, "README": b""}


class RaspberryPi(System):
    """Raspberry Pi OS. Each update copies the kernel to kernel8.img."""

    flavour = "6.12.{}+rpt-rpi-v8"
    first_run = ("--board", "cm4", "--lanes", "4")
    signs = {CONFIG: ORDINARY_CONFIG}

    def add_boot_files(self, directory, release, kernel_name):
        self.put(f"{directory}/{kernel_name}", f"kernel {release}")
        self.put(f"{directory}/bcm2711-rpi-4-b.dtb", dtb(PI))
        # Mainline's DTB for the CM4 lies beside the one that boots, and sorts first.
        self.put(f"{directory}/bcm2711-rpi-cm4-io.dtb", dtb(CM4, additions="", symbols=False))
        self.tree = self.put(f"{directory}/bcm2711-rpi-cm4.dtb", dtb(CM4))
        for name, data in overlay_files().items():
            self.put(f"{directory}/overlays/{name}", data)

    def add_trees(self, release):
        self.add_boot_files(FIRMWARE, release, "kernel8.img")
        # These are newer and have no module, but the firmware boots neither on a Pi 4.
        for other in ("6.12.99+rpt-rpi-2712", "6.12.99+rpt-rpi-v8-rt"):
            self.put(f"boot/vmlinuz-{other}", f"kernel {other}")
            self.put(f"lib/modules/{other}/modules.order", "")

    def config(self):
        return (self.path / CONFIG).read_text()

    def append(self, text):
        self.put(CONFIG, self.config() + text)

    def boots(self):
        """Return the DTB with our overlay, if a line under [all] loads it."""
        overlay = self.tree.parent / "overlays/panel-cmo.dtbo"
        under_all = re.sub(r"(?s)\[(?!all).*?(\[all\]|\Z)", "", self.config())
        if "dtoverlay=panel-cmo" in under_all.split() and overlay.exists():
            return Merged(self.tree, overlay)
        return Tree(self.tree)


class DebianOnPi(RaspberryPi):
    """Debian has mainline's DTBs and no overlays, and writes config.txt at each update."""

    flavour = "6.12.{}+deb13-arm64"
    signs = {"etc/kernel/postinst.d/z50-raspi-firmware": "cat /etc/default/raspi-firmware-custom"}

    def add_trees(self, release):
        self.put(f"{FIRMWARE}/vmlinuz-{release}", f"kernel {release}")
        self.tree = self.put(f"{FIRMWARE}/bcm2711-rpi-cm4-io.dtb", dtb(CM4, additions=""))
        custom = self.path / "etc/default/raspi-firmware-custom"
        self.put(CONFIG, f"arm_64bit=1\nupstream_kernel=1\nkernel=vmlinuz-{release}\n"
                 + (custom.read_text() if custom.exists() else ""))


class UbuntuOnPi(RaspberryPi):
    """Ubuntu 25.10. An update goes to new/, which becomes current/ after one good boot."""

    flavour = "6.17.0-{}-raspi"
    signs = {CONFIG: "[all]\nos_prefix=current/\n[tryboot]\nos_prefix=new/\n[all]\nkernel=vmlinuz\n"
                     "dtparam=i2c_arm=on\ndtparam=spi=on\ndtoverlay=vc4-kms-v3d\n"}

    def add_trees(self, release):
        self.add_boot_files(f"lib/firmware/{release}/device-tree", release, "vmlinuz")
        self.flash_kernel(release)
        if release == self.old:
            self.promote()

    def flash_kernel(self, release):
        for name in ("old", "new"):
            shutil.rmtree(self.path / FIRMWARE / name, ignore_errors=True)
        shutil.copytree(self.path / f"lib/firmware/{release}/device-tree",
                        self.path / FIRMWARE / "new")
        self.tree = self.path / FIRMWARE / "new" / self.tree.name

    def promote(self):
        current = self.path / FIRMWARE / "current"
        if current.exists():
            current.rename(current.with_name("old"))
        current.with_name("new").rename(current)
        self.tree = current / self.tree.name


class OlderUbuntuOnPi(RaspberryPi):
    """Ubuntu before 25.10. flash-kernel overwrites the kernel, after the hooks have run."""

    flavour = "6.8.0-{}-raspi"
    signs = {CONFIG: "[all]\nkernel=vmlinuz\ndtoverlay=vc4-kms-v3d\n"}

    def add_trees(self, release):
        self.add_boot_files(f"lib/firmware/{release}/device-tree", release, "vmlinuz")
        if release == self.old:
            self.flash_kernel(release)

    def flash_kernel(self, release):
        """Copy a kernel's files to the boot partition. No overlay is ever deleted there."""
        shutil.copytree(self.path / f"lib/firmware/{release}/device-tree", self.path / FIRMWARE,
                        dirs_exist_ok=True)
        self.tree = self.path / FIRMWARE / self.tree.name


PI_SYSTEMS = (RaspberryPi, DebianOnPi, UbuntuOnPi)
