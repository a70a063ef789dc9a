# SPDX-License-Identifier: GPL-2.0-only
"""What cmo-overlay --install leaves on a card, booted by Debian's U-Boot."""

import shutil

from cmo_overlay.devicetree.tree import Tree
from host_case import CHANNEL_0, FORMAT_BITS, SMALL, HostCase, datasheet_mode
from machines import OUT, UBoot, fit_for_qemu
from trees import cmo_overlay

CARD, NAME = OUT / "card", "imx6q-sabrelite.dtb"
WITH_MODULE, WITHOUT = "6.12.1-armmp", "6.12.2-armmp"


class InstalledTree(HostCase):
    @classmethod
    def setUpClass(cls):
        shutil.rmtree(CARD, ignore_errors=True)
        for name in ("etc", "boot/extlinux", f"lib/modules/{WITH_MODULE}",
                     f"lib/modules/{WITHOUT}"):
            (CARD / name).mkdir(parents=True)
        for name in ("kernel", "initramfs.cpio"):
            shutil.copy(OUT / "armhf" / name, CARD / "boot")
        shutil.copy(OUT / "armhf/modules/drivers/panel/panel-cmo.ko",
                    CARD / f"lib/modules/{WITH_MODULE}")
        for release in (WITH_MODULE, WITHOUT):
            (trees := CARD / f"usr/lib/linux-image-{release}").mkdir(parents=True)
            fit_for_qemu(shutil.copy(OUT / "armhf/dtbs" / NAME, trees))
        cls.choose(WITH_MODULE)
        result = cmo_overlay(OUT, "--root", CARD, "--dtb", NAME, "--model=n141i1-l03", "--install")
        assert not result.stderr, result.stderr

    @staticmethod
    def choose(release):
        (CARD / "boot/extlinux/extlinux.conf").write_text(
            "label l0\n linux /boot/kernel\n initrd /boot/initramfs.cpio\n"
            f" fdtdir /usr/lib/linux-image-{release}/\n append {UBoot.arguments}\n")

    def test_kernel_with_the_module_lights_the_panel(self):
        self.choose(WITH_MODULE)
        with UBoot(CARD) as machine:
            on = self.light(machine)
            self.assertEqual(machine.mode(), datasheet_mode(SMALL))
            self.assertEqual([(wire, value & FORMAT_BITS) for wire, value, _ in on],
                             [("lvds", CHANNEL_0)])
            self.assertRegex(self.assert_doctor_content(machine), "ok     backlight at")

    def test_kernel_without_it_has_its_stock_tree_and_a_display(self):
        self.choose(WITHOUT)
        stock = Tree(OUT / "armhf/dtbs" / NAME).string("/panel-lvds0", "compatible")
        with UBoot(CARD) as machine:
            machine.run(f"modprobe -a {machine.suppliers}")
            machine.load_host()
            self.assertIn(stock,
                          machine.run("cat /sys/firmware/devicetree/base/panel-lvds0/compatible"))
            self.assertRegex(machine.connector(), r"connected\s+LVDS")
