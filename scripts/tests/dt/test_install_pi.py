# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --install on a Raspberry Pi."""

import gzip
import re
import shlex
import shutil
import subprocess

from cmo_overlay.devicetree.tree import Tree
from firmware import Merged
from install_case import REQUEST, InstallCase
from panel_options import SMALL
from pi_systems import (CONFIG, FIRMWARE, ORDINARY_CONFIG, DebianOnPi, OlderUbuntuOnPi, RaspberryPi,
                        UbuntuOnPi, dtb)
from systems import NAME, stock
from trees import CM4, HD, TOP, compile_tree

KMS = "dtoverlay=vc4-kms-v3d\n"
OUR_OVERLAY = f"{FIRMWARE}/overlays/panel-cmo.dtbo"


class PiCase(InstallCase):
    def pi(self, more_config=""):
        system = self.system(RaspberryPi)
        system.append(more_config)
        return system

    def refuse(self, system, reason, *options):
        return self.assert_untouched(system, reason, *(options or system.first_run), *SMALL)


class DisplayDriver(PiCase):
    def test_is_needed_and_the_printed_lines_turn_it_on(self):
        for config in ("", f"#{KMS}", f"[pi5]\n{KMS}", f"[none]\n[pi4]\n{KMS}", f"[gpio4=1]\n{KMS}",
                       f"[tryboot]\n{KMS}", f"[board-type=0x11]\n{KMS}"):
            with self.subTest(config):
                system = self.pi()
                system.put(CONFIG, config)
                said = self.refuse(system, "turns on the KMS display driver")
                system.append("\n".join(said.split("config.txt: ")[1].split()))
                self.install(system, *SMALL)
                self.assert_boots_with_panel(system)

    def test_may_be_under_a_filter_for_this_model_or_in_an_included_file(self):
        for config in (f"[pi4]\n{KMS}", f"[pi5]\n[CM4]\n{KMS}", f"[board-type=0x14]\n{KMS}",
                       "include first.txt", f"[HDMI:1]\n{KMS}".replace("\n", "\r\n")):
            with self.subTest(config):
                system = self.pi()
                system.put(CONFIG, config)
                system.put(f"{FIRMWARE}/first.txt", "include second.txt\n")
                system.put(f"{FIRMWARE}/second.txt", KMS)
                self.install(system, *SMALL)
                self.assert_boots_with_panel(system)

    def test_the_firmwares_own_driver_is_refused(self):
        system = self.pi()
        system.put(CONFIG, "dtoverlay=vc4-fkms-v3d\n")
        said = self.refuse(system, r"'dtoverlay=vc4-fkms-v3d' \(line 1 of .*Change that line to")
        system.put(CONFIG, said.split()[-1])
        self.install(system, *SMALL)


class Conflicts(PiCase):
    def test_refusal_names_the_line(self):
        line_number = len(ORDINARY_CONFIG.splitlines()) + 1
        for lines, board, reason in (
            ("dtoverlay=gpio-ir,gpio_pin=17", "cm4", "needs GPIO17"),
            ("dtoverlay=gpio-ir\ndtparam=gpio_pin=17", "cm4", "needs GPIO17"),
            ("dtoverlay=old-ir", "cm4", "needs GPIO22"),
            ("dtoverlay=gpio-hog", "cm4", "needs GPIO27"),
            ("dtparam=spi=on", "pi4-dpi", "needs GPIO(7|10)"),
            ("dtparam=i2c_arm=on", "pi4-dpi", "both need /soc/i2c"),
            ("dtoverlay=dsi-display", "cm4", "both need /soc/dsi"),
            ("dtoverlay=i2c-chip,addr=0x2d", "cm4", "I2C address"),
            ("dtparam=audio=loud", "cm4", "cannot be checked: 'loud' is not one of on, off"),
        ):
            with self.subTest(lines):
                said = self.refuse(self.pi(lines), reason, "--board", board)
                self.assertIn(f"'{lines.split()[0]}' (line {line_number} of ", said)

    def test_another_pin_solves_it(self):
        system = self.pi("dtoverlay=gpio-ir,gpio_pin=17\n")
        self.install(system, *SMALL, "--power-gpio", "23")
        self.assert_boots_with_panel(system)

    def test_line_that_only_sometimes_applies_counts(self):
        self.refuse(self.pi("[EDID=ABC-1]\ndtoverlay=gpio-hog\n"), "needs GPIO27")

    def test_harmless_lines_pass(self):
        system = self.pi("dtparam=i2c_arm=off,spi=on,unknown\ndtoverlay=i2c-chip\n"
                         "dtoverlay=gpio-ir\ndtoverlay=\ndtparam=gpio_pin=17\n"
                         "dtoverlay=lirc-rpi\ndtoverlay=absent\n[pi5]\ndtoverlay=gpio-hog\n")
        said = self.install(system, *SMALL)
        self.assertRegex(said, "skips 'dtoverlay=lirc-rpi'.*skips 'dtoverlay=absent'")
        self.assert_boots_with_panel(system)

    def test_later_line_that_turns_off_the_bridges_bus(self):
        system = self.pi()
        self.install(system, *SMALL)
        system.append("dtparam=i2c_arm=off\n")
        self.refuse(system, "'dtparam=i2c_arm=off'.* turns off /soc/i2c")

    def test_damaged_overlay_is_a_refusal(self):
        system = self.pi("dtoverlay=broken\n")
        system.put(f"{FIRMWARE}/overlays/broken.dtbo", "text")
        self.refuse(system, "'dtoverlay=broken'.* cannot be checked")

    def test_overlay_from_an_earlier_release(self):
        system = self.pi("dtoverlay=cmo-panel,pwm\n")
        shutil.copy(TOP / "build/overlays/cmo-sn65dsi83.dtbo",
                    system.path / FIRMWARE / "overlays/cmo-panel.dtbo")
        self.refuse(system, "'dtoverlay=cmo-panel,pwm'.* already adds a CMO panel.*remove that")

    def test_makers_overlay_goes_inside_ours(self):
        source = subprocess.check_output(
            ["cpp", "-P", "-undef", "-x", "assembler-with-cpp", "-DNO_PARAMETERS",
             TOP / "dt-bindings/overlays/cmo-sn65dsi83.dtso"], text=True)
        source = re.sub("cmo,host[^;]*;", "", re.sub(r'"cmo,\S*"', '"panel-lvds"', source))
        with_label = source.replace("__overlay__", "body: __overlay__", 1)
        for text in (source, with_label):
            system = self.pi("dtoverlay=hat\n")
            makers = system.put(f"{FIRMWARE}/overlays/hat.dtbo",
                                compile_tree(self.dir / "one.dtbo", text).read_bytes())
            self.refuse(system, f"'dtoverlay=hat'.*remove that line.*--with {makers}")

            system.put(CONFIG, ORDINARY_CONFIG)
            self.do(system, "--board=cm4", "--modeline", HD, "--with", makers, "--install")
            tree = system.boots()
            self.assertIn("brcm,bcm2711-dsi1", self.upstream(tree, "/panel-cmo/port/endpoint"))
            self.assertEqual(tree.cells("/panel-cmo/panel-timing", "hactive"), [1366])
            self.assertEqual(tree.cells(tree.follow("/panel-cmo", "power-supply"), "gpio")[1], 17)


class BootFiles(PiCase):
    def test_overlay_must_apply_to_the_dtb_that_boots(self):
        # Mainline's DTB has no label for the connector's I2C bus.
        self.refuse(self.system(DebianOnPi), "does not apply to .*cm4-io.dtb: it needs the label",
                    "--board=cm4", "--bridge-bus=i2c_csi_dsi")

    def test_dtb_without_symbols_and_the_printed_way_out(self):
        system = self.system(DebianOnPi)
        system.tree.write_bytes(dtb(CM4, additions="", symbols=False))
        said = self.refuse(system, "has no symbols")
        self.install(system, *SMALL, *shlex.split(said[said.index("--boot file"):]))
        self.assert_boots_with_panel(system)
        self.assertNotIn("panel-cmo", system.config())

    def test_from_boot_file_to_an_overlay(self):
        system = self.pi()
        said = self.install(system, *SMALL, "--boot=file", "--dtb", system.tree)
        self.assertIn(f"{system.old} has the panel", said)
        self.do(system, "--no-boot", "--install")
        self.assertEqual(system.tree.read_bytes(), dtb(CM4))
        self.assert_boots_with_panel(system)

    def test_overlay_prefix(self):
        system = self.pi("overlay_prefix=extra/x-\n")
        for file in (system.path / FIRMWARE / "overlays").iterdir():
            system.put(f"{FIRMWARE}/extra/x-{file.name}", file.read_bytes())
        before = system.files()
        self.install(system, *SMALL)
        ours = system.path / FIRMWARE / "extra/x-panel-cmo.dtbo"
        self.assertTrue(Merged(system.tree, ours).has_cmo_panel())
        self.do(system, "--uninstall")
        self.assertEqual(system.files(), before)

    def test_os_prefix_that_the_firmware_ignores(self):
        without_kernel = self.pi("os_prefix=other/\n")
        without_kernel.put(f"{FIRMWARE}/other/overlays/README", "")
        without_readme = self.pi("os_prefix=other/\n")
        without_readme.put(f"{FIRMWARE}/other/kernel8.img", f"kernel {without_readme.old}")
        without_readme.put(f"{FIRMWARE}/other/bcm2711-rpi-cm4.dtb", dtb(CM4))
        for system in (without_kernel, without_readme):
            self.install(system, *SMALL)
            self.assertIn(OUR_OVERLAY, system.files())

    def test_kernel_is_the_one_that_the_firmware_loads(self):
        realtime = "6.12.99+rpt-rpi-v8-rt"
        own_build = gzip.compress(b"Linux version 6.6.1-mine (me@pc)")
        for name, image, release in (("kernel8_rt.img", f"kernel {realtime}", realtime),
                                     ("mine.img", own_build, "6.6.1-mine")):
            system = self.pi(f"kernel={name}\n")
            system.put(f"{FIRMWARE}/{name}", image)
            self.assertIn(f"{release} gets no overlay", self.install(system, *SMALL))
            self.assert_boots_without_panel(system)

    def test_v8_is_not_v8_rt_when_only_the_name_tells(self):
        system = self.pi()
        system.put(f"{FIRMWARE}/kernel8.img", "unknown")
        self.assertIn(f"{system.old} has the panel", self.install(system, *SMALL))

    def test_what_cannot_be_worked_out_is_refused(self):
        for lines, reason in (("[gpio4=1]\nkernel=other.img", "not possible to tell whether"),
                              ("kernel=absent.img", "absent.img does not exist"),
                              ("device_tree=absent.dtb", "absent.dtb does not exist"),
                              ("boot_ramdisk=1", "from boot.img"),
                              ("include config.txt", "includes itself")):
            with self.subTest(lines):
                self.refuse(self.pi(lines), reason)

    def test_32_bit_system_on_the_64_bit_kernel(self):
        system = self.pi()
        system.put("bin/sh", b"\x7fELF\x01")
        system.add_kernel(system.new, module=False)
        self.assertIn("install the 64-bit system", self.install(system, *SMALL))

        of_32_bits = "6.12.9+rpt-rpi-v7l"
        system.put(f"{FIRMWARE}/kernel7l.img", f"Linux version {of_32_bits} (a@b)")
        self.assertRegex(self.install(system), "32-bit system boots a 64-bit kernel.*arm_64bit=0")
        system.append("[all]\narm_64bit=0\n")
        system.add_module(of_32_bits)
        self.assertIn(f"{of_32_bits} has the panel", self.install(system))

    def test_u_boot_that_loads_its_own_dtb(self):
        system = self.pi("kernel=u-boot.bin\n")
        system.put(f"{FIRMWARE}/u-boot.bin", "")
        own = system.put(f"boot/{NAME}", stock(system.old))
        system.put("boot/extlinux/extlinux.conf",
                   f"label a\n linux /boot/vmlinuz-{system.old}\n fdt /boot/{NAME}\n")
        self.do(system, *SMALL, "--install")
        self.assertTrue(Tree(own).has_cmo_panel())

    def test_partition_that_is_not_mounted(self):
        system = self.pi()
        system.put("etc/fstab", "LABEL=a /boot/firmware vfat defaults")
        shutil.rmtree(system.path / FIRMWARE)
        self.refuse(system, "is empty.* Mount it")


class Ubuntu(PiCase):
    def test_panel_survives_an_update_and_a_new_initramfs(self):
        system = self.system(UbuntuOnPi)
        config = system.config()
        self.install(system, *SMALL)
        self.assertTrue(system.config().startswith(config))
        self.assert_boots_with_panel(system)

        # Under dpkg, flash-kernel runs as a trigger, after every kernel hook.
        system.add_kernel(system.new)
        self.do(system, "--hook", f"kernel {system.new}")
        for _ in ("the update", "update-initramfs, which runs no kernel hook"):
            system.flash_kernel(system.new)
            self.assert_boots_with_panel(system)
            system.promote()
            self.assert_boots_with_panel(system)

    def test_fallback_keeps_the_panel_when_the_update_has_no_module(self):
        system = self.system(UbuntuOnPi)
        self.install(system, *SMALL)
        system.add_kernel(system.new, module=False)
        self.do(system, "--hook", f"kernel {system.new}")
        self.assertIn(f"{FIRMWARE}/current/overlays/panel-cmo.dtbo", system.files())
        self.assert_boots_without_panel(system)


class OurLine(PiCase):
    def test_under_none_it_does_not_count_as_installed(self):
        system = self.pi("[none]\ndtoverlay=panel-cmo\n")
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)

    def test_stays_off_through_updates_until_the_next_install(self):
        for turned_off in ("#dtoverlay=panel-cmo", "[none]\ndtoverlay=panel-cmo"):
            system = self.pi()
            self.install(system, *SMALL)
            system.put(CONFIG, system.config().replace("dtoverlay=panel-cmo", turned_off))
            config = system.config()
            system.add_kernel(system.new)
            self.assertIn("is turned off", self.do(system, "--hook", f"kernel {system.new}"))
            # This is an upgrade of the package.
            self.do(system, "--hook", "restore")
            self.do(system, "--hook", "apply")
            self.assertEqual(system.config(), config)

            self.do(system, "--install")
            self.assert_boots_with_panel(system)
            self.do(system, "--uninstall")
            self.assertEqual(system.config(), ORDINARY_CONFIG)

    def test_upgrade_from_1_3_whose_prerm_has_removed_the_line(self):
        system = self.pi()
        system.put(REQUEST, "format 1\n--board cm4\n--model n141i1-l03\n")
        self.do(system, "--hook", "apply")
        self.assert_boots_with_panel(system)

    def test_later_lines_keep_their_section(self):
        system = self.pi("[pi5]\ndtparam=uart0")
        self.install(system, *SMALL)
        system.put(CONFIG, (system.config() + "dtparam=spi=on\n").replace("\n", "\r\n"))
        self.do(system, "--uninstall")
        self.assertEqual(system.config().split()[-4:],
                         ["[pi5]", "dtparam=uart0", "[all]", "dtparam=spi=on"])
        self.assert_boots_without_panel(system)


class KernelsThatComeWithoutAHook(InstallCase):
    def test_install_removes_the_overlay_after_rpi_update(self):
        system = self.system(RaspberryPi)
        self.install(system, *SMALL)
        system.put(f"{FIRMWARE}/kernel8.img", "Linux version 6.18.1-v8+ (builder@host)")
        system.put("lib/modules/6.18.1-v8+/modules.order", "")
        self.assertIn("6.18.1-v8+ gets no overlay", self.do(system, "--install"))
        self.assert_boots_without_panel(system)

    def test_older_ubuntu_loses_the_overlay_before_a_kernel_without_the_module_is_copied(self):
        system = self.system(OlderUbuntuOnPi)
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)

        system.add_kernel(system.new, module=False)
        self.do(system, "--hook", f"apply {system.new}")
        system.flash_kernel(system.new)
        self.assert_boots_without_panel(system)

        system.add_module(system.new)
        self.do(system, "--hook", f"apply {system.new}")
        self.assert_boots_with_panel(system)
