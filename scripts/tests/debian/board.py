# SPDX-License-Identifier: GPL-2.0-only
"""Make a fresh Debian root that of a Sabre Lite, which boots from USB into the tests' shell."""

import shutil
import sys
from pathlib import Path

from cmo_overlay.devicetree.tree import Tree
from edids import git_settings, write_repository
from machines import UBoot

NAME = "imx6q-sabrelite.dtb"
USB = "gpio_mxc anatop_regulator phy_generic phy_mxs_usb ci_hdrc_imx usb_storage sd_mod ext4"


def furnish(root):
    for node, properties in Tree(next(root.glob(f"usr/lib/linux-image-*/{NAME}"))).nodes.items():
        (directory := root / f"sys/firmware/devicetree/base{node}").mkdir()
        for name, value in properties.items():
            (directory / name).write_bytes(value)
    for name, text in {
        "etc/apt/apt.conf.d/unattended": 'APT::Get::Assume-Yes "true";\nDpkg::Use-Pty "false";',
        "etc/dpkg/dpkg.cfg.d/fast": "force-unsafe-io",
        "etc/sudoers.d/release": "Defaults env_keep += QEMU_UNAME\nDefaults !fqdn",
        "etc/gitconfig": git_settings("file:///srv/EDID"),
        "usr/sbin/policy-rc.d": "#!/bin/sh\nexit 101",
        "etc/initramfs-tools/modules": "\n".join(USB.split()),
        "etc/default/u-boot": f'U_BOOT_ROOT="root=LABEL=root"\nU_BOOT_TIMEOUT=1\n'
                              f'U_BOOT_PARAMETERS="rw init=/init {UBoot.arguments}"',
    }.items():
        (root / name).write_text(f"{text}\n")
    (root / "usr/sbin/policy-rc.d").chmod(0o755)
    write_repository(root / "srv/EDID")
    shutil.copy(Path(__file__).parents[1] / "fixtures/guest-init", root / "init")


if __name__ == "__main__":
    furnish(Path(sys.argv[1]))
