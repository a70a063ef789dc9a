# SPDX-License-Identifier: GPL-2.0-only
"""Stand-ins for each system's boot files, laid out as its own scripts leave them."""

import functools
import os
import shutil
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from unittest import mock

from checks import OUT, board_tree
from cmo_overlay import command
from cmo_overlay.devicetree.tree import Tree
from cmo_overlay.system import root, running
from firmware import Merged
from trees import PI, compile_tree

NAME = "maker-board.dtb"
BOARD = """/dts-v1/; /memreserve/ 0x1000 0x1000;
/ { model = "Board"; compatible = "maker,board", "renesas,r8a77990"; %s
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    lvds { compatible = "renesas,r8a77990-lvds"; ports {
        port@1 { out0: endpoint { remote-endpoint = <&in0>; }; };
        port@2 { out1: endpoint { remote-endpoint = <&in1>; }; }; }; };
    panel { compatible = "panel-lvds"; ports {
        port@0 { dual-lvds-odd-pixels; in0: endpoint { remote-endpoint = <&out0>; }; };
        port@1 { dual-lvds-even-pixels; in1: endpoint { remote-endpoint = <&out1>; }; }; }; };
};"""


@functools.cache
def stock(release, more=""):
    """Each kernel's is another."""
    return compile_tree(OUT / "stock.dtb", BOARD % f'kernel = "{release}"; {more}').read_bytes()


class System:
    flavour = "6.1.0-{}-armmp"
    first_run = ("--dtb", NAME)
    signs = {}

    def __init__(self, path):
        self.path = path
        self.old, self.new = (self.flavour.format(number) for number in (9, 10))
        for name, text in {"etc/fstab": "", **self.signs}.items():
            self.put(name, text)
        self.add_kernel(self.old)

    def put(self, name, data):
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(data.encode() if isinstance(data, str) else data)
        file.chmod(0o755 if "sbin" in name else 0o644)
        return file

    def link(self, name, target):
        (self.path / name).unlink(missing_ok=True)
        (self.path / name).symlink_to(target)

    def files(self):
        return {str(file.relative_to(self.path)): file.read_bytes() for file in self.path.rglob("*")
                if file.is_file() and not file.is_symlink()}

    def add_module(self, release):
        self.put(f"lib/modules/{release}/updates/dkms/panel-cmo.ko.xz", "")
        self.put(f"lib/modules/{release}/modules.dep", "updates/dkms/panel-cmo.ko.xz: drm.ko\n")

    def add_kernel(self, release, module=True):
        self.put(f"boot/vmlinuz-{release}", "kernel")
        self.put(f"lib/modules/{release}/modules.dep", "")
        if module:
            self.add_module(release)
        self.add_trees(release)

    def add_trees(self, release):
        self.tree = self.put(f"usr/lib/linux-image-{release}/maker/{NAME}", stock(release))
        self.put("boot/extlinux/extlinux.conf", f"default l0\nlabel l0\n linux /boot/vmlinuz-"
                 f"{release}\n fdtdir /usr/lib/linux-image-{release}/\n")

    def boots(self):
        """The tree that the next boot gets."""
        return Tree(self.tree)

    def boot(self, dtb=None):
        shutil.rmtree(self.path / "sys", ignore_errors=True)
        shutil.rmtree(self.path / "run", ignore_errors=True)
        for node, properties in (Tree(dtb) if dtb else self.boots()).nodes.items():
            for name, value in {**properties, "name": b"\0"}.items():
                self.put(f"{running.RUNNING_TREE}{node}/{name}", value)

    def run(self, *options, live=False):
        """As on the board, or as on a PC. Returns the exit status and all that was printed."""
        words = [*map(str, options), *([] if live else ["--root", str(self.path)])]
        with mock.patch.object(root, "LIVE", self.path), redirect_stdout(StringIO()) as said, \
                redirect_stderr(said), mock.patch("sys.argv", ["cmo-overlay", *words]), \
                mock.patch("os.uname", lambda: os.uname_result(("", "", self.old, "", ""))):
            return command.main(), " ".join(said.getvalue().split())


class Bare(System):
    def add_trees(self, release):
        pass


class UBootMenu(System):
    signs = {"usr/sbin/u-boot-update": '#!/bin/sh\ntouch "$0.ran"\n'}


class SyncedUBootMenu(UBootMenu):
    """/boot is a partition of its own."""

    def add_trees(self, release):
        super().add_trees(release)
        self.tree = self.put(f"boot/dtb-{release}/maker/{NAME}", self.tree.read_bytes())
        self.put("boot/extlinux/extlinux.conf",
                 f"label l0\n linux /vmlinuz-{release}\n fdtdir /dtb-{release}/\n")


class FlashKernel(System):
    signs = {"usr/sbin/flash-kernel": '#!/bin/sh\ntouch "$0.ran"\n'}

    def add_trees(self, release):
        self.put(f"usr/lib/linux-image-{release}/maker/{NAME}", stock(release))
        self.tree = self.put(f"boot/dtbs/{release}/maker/{NAME}", stock(release))
        self.link(f"boot/dtbs/{release}/{NAME}", f"maker/{NAME}")
        for name in ("boot/dtb", f"boot/dtb-{release}"):
            self.link(name, f"dtbs/{release}/maker/{NAME}")


class Armbian(System):
    flavour = "6.6.{}-current-rockchip64"
    signs = {"boot/armbianEnv.txt": f"overlay_prefix=maker\nfdtfile=maker/{NAME}\n"}

    def add_trees(self, release):
        self.put(f"usr/lib/linux-image-{release}/maker/{NAME}", stock(release))
        for old in self.path.glob(f"boot/dtb-*/maker/{NAME}"):
            old.unlink()
        self.tree = self.put(f"boot/dtb-{release}/maker/{NAME}", stock(release))
        # An absolute link must not lead out of the card.
        self.link("boot/dtb", f"/boot/dtb-{release}")
        self.link("boot/Image", f"vmlinuz-{release}")


class ArmbianOnFat(Armbian):
    def add_trees(self, release):
        shutil.rmtree(self.path / "boot/dtb", ignore_errors=True)
        for old in self.path.glob("boot/config-*"):
            old.unlink()
        (self.path / f"boot/vmlinuz-{release}").rename(self.path / "boot/Image")
        self.put(f"boot/config-{release}", "")
        self.tree = self.put(f"boot/dtb/maker/{NAME}", stock(release))


class RaspberryPi(System):
    flavour = "6.12.{}+rpt-rpi-v8"
    first_run = ("--board", "cm4", "--lanes", "4")
    signs = {"boot/firmware/config.txt": "dtoverlay=vc4-kms-v3d\n[pi5]\ndtparam=uart0"}

    def add_trees(self, release):
        self.tree = self.put("boot/firmware/bcm2711-rpi-4-b.dtb", board_tree(PI).read_bytes())
        # Newer, and for another model.
        self.put("boot/vmlinuz-6.12.99+rpt-rpi-2712", "")

    def boots(self):
        section, tree = "[all]", Tree(self.tree)
        for line in (self.path / "boot/firmware/config.txt").read_text().splitlines():
            section = line if line.startswith("[") else section
            overlay = self.path / f"boot/firmware/overlays/{line.partition('=')[2]}.dtbo"
            if section == "[all]" and overlay.exists():
                tree = Merged(self.tree, overlay)
        return tree


class DebianOnPi(RaspberryPi):
    flavour = "6.12.{}+deb13-arm64"
    signs = {"etc/kernel/postinst.d/z50-raspi-firmware": "cat /etc/default/raspi-firmware-custom"}

    def add_trees(self, release):
        self.tree = self.put("boot/firmware/bcm2711-rpi-4-b.dtb", board_tree(PI).read_bytes())
        custom = self.path / "etc/default/raspi-firmware-custom"
        self.put("boot/firmware/config.txt",
                 f"kernel=vmlinuz-{release}\n{custom.read_text() if custom.exists() else ''}")


SYSTEMS = (System, UBootMenu, SyncedUBootMenu, FlashKernel, Armbian, ArmbianOnFat, RaspberryPi,
           DebianOnPi)
