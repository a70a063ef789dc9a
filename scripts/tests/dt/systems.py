# SPDX-License-Identifier: GPL-2.0-only
"""Mocks of the systems that boot with U-Boot, laid out as their own scripts leave them."""

import functools
import os
import shutil
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from unittest import mock

from checks import OUT
from cmo_overlay import command
from cmo_overlay.devicetree.tree import Tree
from cmo_overlay.system import root, running
from trees import compile_tree, unpack

NAME = "maker-board.dtb"
BOARD = """/dts-v1/; /memreserve/ 0x1000 0x1000;
/ { model = "Board"; compatible = "maker,board", "renesas,r8a77990"; %s
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    lvds { compatible = "renesas,r8a77990-lvds"; renesas,companion = <&lvds1>; ports {
        port@1 { reg = <1>; out0: endpoint { remote-endpoint = <&in0>; }; }; }; };
    lvds1: lvds1 { compatible = "renesas,r8a77990-lvds"; ports {
        port@1 { reg = <1>; out1: endpoint { remote-endpoint = <&in1>; }; }; }; };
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
        common = {"etc/fstab": "", "usr/src/panel-cmo-1/dkms.conf": "", "var/lib/dpkg/status": ""}
        for name, text in {**common, **self.signs}.items():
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
        self.put(f"boot/vmlinuz-{release}", f"kernel {release}")
        self.put(f"lib/modules/{release}/modules.order", "")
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
        unpack(Tree(dtb) if dtb else self.boots(), self.path / running.RUNNING_TREE)

    def run(self, *options, live=False):
        """Return what run_verbatim() does, with the text as one line."""
        status, said = self.run_verbatim(*options, live=live)
        return status, " ".join(said.split())

    def run_verbatim(self, *options, live=False):
        """Run the command as on the board, or as on a PC. Return its exit status and its text."""
        words = [*map(str, options), *([] if live else ["--root", str(self.path)])]
        with mock.patch.object(root, "LIVE", self.path), redirect_stdout(StringIO()) as said, \
                redirect_stderr(said), mock.patch("sys.argv", ["cmo-overlay", *words]), \
                mock.patch("os.uname", lambda: os.uname_result(("", "", self.old, "", ""))):
            return command.main(), said.getvalue()


class Bare(System):
    def add_trees(self, release):
        pass


class UBootMenu(System):
    signs = {"usr/sbin/u-boot-update": ""}


class SyncedUBootMenu(UBootMenu):
    """Debian 13 with a /boot partition and U_BOOT_SYNC_DTBS=true."""

    signs = {**UBootMenu.signs, "etc/fstab": "LABEL=boot /boot ext4 defaults"}
    copies = "dtbs/{}"

    def add_trees(self, release):
        super().add_trees(release)
        directory = self.copies.format(release)
        self.tree = self.put(f"boot/{directory}/maker/{NAME}", self.tree.read_bytes())
        self.put("boot/extlinux/extlinux.conf",
                 f"label l0\n linux /vmlinuz-{release}\n fdtdir /{directory}/\n")


class HookedUBootMenu(SyncedUBootMenu):
    """Debian 12 with a /boot partition and the zz-sync-dtb hook."""

    copies = "usr/lib/linux-image-{}"


class FlashKernel(System):
    # It writes the current DTB to flash memory, as on the boards that need it to run.
    signs = {"usr/sbin/flash-kernel":
             '#!/bin/sh\ncd "${0%/*}/../.." && [ ! -e fail ] && cp boot/dtb flash\n'}

    def add_trees(self, release):
        self.put(f"usr/lib/linux-image-{release}/maker/{NAME}", stock(release))
        self.tree = self.put(f"boot/dtbs/{release}/maker/{NAME}", stock(release))
        self.link(f"boot/dtbs/{release}/{NAME}", f"maker/{NAME}")
        for name in ("boot/dtb", f"boot/dtb-{release}"):
            self.link(name, f"dtbs/{release}/maker/{NAME}")


class GrubWithDevicetree(System):
    """Armbian's grub-with-dtb, whose hook copies each kernel's DTB to another name."""

    def add_trees(self, release):
        self.put(f"usr/lib/linux-image-{release}/maker/{NAME}", stock(release))
        self.tree = self.put(f"boot/armbian-dtb-{release}", stock(release))
        self.put("boot/grub/grub.cfg",
                 f'set default="0"\nmenuentry "Linux" {{\n\tlinux /boot/vmlinuz-{release} ro\n'
                 f"\tdevicetree /boot/armbian-dtb-{release}\n}}\n")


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


class ArmbianOnK3(ArmbianOnFat):
    signs = {"etc/armbian-release": "", "boot/uEnv.txt": "bootpart=1:1\nbootdir=\n"}


class ArmbianWithBootIni(ArmbianOnFat):
    """An Odroid, whose boot.ini names the DTB in a variable that only U-Boot expands."""

    signs = {"etc/armbian-release": "", "boot/boot.ini": "load mmc 0:1 ${fdt_addr} dtb/${fdtfile}"}


class ArmbianWithExtlinux(Armbian):
    signs = {"etc/armbian-release": "", "boot/extlinux/extlinux.conf":
             f"label Armbian\n  kernel /boot/Image\n  fdt /boot/dtb/maker/{NAME}\n"}


class ArmbianWithUBootMenu(Armbian):
    signs = {**Armbian.signs, **UBootMenu.signs, "etc/armbian-release": "",
             "etc/default/u-boot": f'U_BOOT_FDT="maker/{NAME}"\n'}

    def add_trees(self, release):
        super().add_trees(release)
        self.tree = self.path / f"usr/lib/linux-image-{release}/maker/{NAME}"
        self.put("boot/extlinux/extlinux.conf", f"default l0\nlabel l0\n linux /boot/vmlinuz-"
                 f"{release}\n fdt /usr/lib/linux-image-{release}/maker/{NAME}\n")


class DietPi(Armbian):
    signs = {"boot/dietpiEnv.txt": "overlay_path=maker\noverlay_prefix=soc maker\noverlays=\n"}


class HandWrittenScript(System):
    """Only its boot.scr knows which file boots. An update overwrites the kernel and the DTB."""

    first_run = ("--boot", "file", "--dtb", "/boot/board.dtb")
    signs = {"boot/boot.scr": ""}

    def add_trees(self, release):
        (self.path / f"boot/vmlinuz-{release}").unlink()
        self.put("boot/Image", f"Linux version {release} (builder@host)")
        self.tree = self.put("boot/board.dtb", stock(release))


SYSTEMS = (System, UBootMenu, SyncedUBootMenu, HookedUBootMenu, FlashKernel, GrubWithDevicetree,
           Armbian, ArmbianOnFat, ArmbianOnK3, ArmbianWithBootIni, ArmbianWithExtlinux,
           ArmbianWithUBootMenu, DietPi, HandWrittenScript)
