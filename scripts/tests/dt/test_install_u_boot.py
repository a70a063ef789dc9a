# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --install where the bootloader loads a DTB, and where it turns out not to."""

import shlex
import shutil
import subprocess
from unittest import mock

from checks import board_tree
from cmo_overlay.devicetree.tree import Tree
from command_case import bare
from install_case import REQUEST, InstallCase
from panel_options import SMALL
from systems import (NAME, Armbian, ArmbianOnK3, ArmbianWithExtlinux, Bare, DietPi, FlashKernel,
                     GrubWithDevicetree, HandWrittenScript, SyncedUBootMenu, System, UBootMenu,
                     stock)
from trees import OLINUXINO, PI

EXTLINUX = "boot/extlinux/extlinux.conf"
OLD_DTBS = "usr/lib/linux-image-6.1.0-9-armmp"
WAY_OUT = "--boot file --dtb FILE"


class UBootCase(InstallCase):
    def with_files(self, kind, files):
        system = self.system(kind)
        for name, data in files.items():
            system.put(name, data)
        return system

    def refuse(self, system, reason, live=False):
        return self.assert_untouched(system, reason, *system.first_run, *SMALL, live=live)

    def earlier_result(self):
        """Return a DTB as release 1.2 wrote it, for the user to copy to /boot."""
        return stock("mine", 'old { compatible = "cmo,lvds-panel"; };')


class Overlays(UBootCase):
    def test_one_that_puts_the_old_panel_back(self):
        makers = self.compiled('&{/panel} { compatible = "maker,big", "panel-lvds"; };')
        with_label = self.compiled("""/ { fragment@0 { target-path = "/panel";
            body: __overlay__ { compatible = "maker,big", "panel-lvds"; }; }; };""")
        entry = f"label a\n fdtdir /{OLD_DTBS}\n fdtoverlays /boot/a.dtbo"
        overlay_directory = "boot/dtb-6.6.9-current-rockchip64/maker/overlay"
        for kind, settings, line, file, overlay in (
            (System, EXTLINUX, entry, "boot/a.dtbo", makers),
            (System, EXTLINUX, entry, "boot/a.dtbo", with_label),
            (Armbian, "boot/armbianEnv.txt", "overlay_prefix=maker\noverlays=absent lvds",
             f"{overlay_directory}/maker-lvds.dtbo", makers),
            (DietPi, "boot/dietpiEnv.txt", "overlay_prefix=soc maker\noverlays=lvds",
             f"{overlay_directory}/maker-lvds.dtbo", makers),
            (ArmbianOnK3, "boot/uEnv.txt", "name_overlays=ti/lcd.dtbo", "boot/dtb/ti/lcd.dtbo",
             makers),
        ):
            with self.subTest(kind.__name__):
                system = self.with_files(kind, {settings: line, file: overlay})
                *rest, last_line = line.split("\n")
                self.refuse(system, f"remove .* from '{last_line.strip()}' .*--with .*{file}")

                system.put(settings, "\n".join(rest))
                self.install(system, *SMALL, "--with", system.path / file)
                self.assert_boots_with_panel(system)

    def test_one_that_is_damaged_or_does_not_apply_is_a_refusal(self):
        for overlay in (b"text", self.compiled("&absent { };")):
            system = self.with_files(Armbian, {"boot/armbianEnv.txt": "user_overlays=a",
                                               "boot/overlay-user/a.dtbo": overlay})
            self.refuse(system, "a.dtbo does not apply .* cannot be checked")

    def test_one_that_takes_the_panels_pin(self):
        button = self.compiled("&{/} { button { gpios = <&gpio 3 0>; }; };")
        system = self.with_files(Armbian, {"boot/armbianEnv.txt": "user_overlays=a",
                                           "boot/overlay-user/a.dtbo": button})
        self.assert_untouched(system, "needs line 3 of /gpio.* to /button", *system.first_run,
                              *SMALL, "--power-gpio=gpio:3")
        self.install(system, *SMALL, "--power-gpio=gpio:4")


class EarlierInstructions(UBootCase):
    def test_overlays(self):
        ours = self.compiled('&{/panel} { compatible = "cmo,lvds-panel"; };')
        self.refuse(self.with_files(Armbian, {"boot/armbianEnv.txt": "user_overlays=x cmo-panel",
                                              "boot/overlay-user/cmo-panel.dtbo": ours}),
                    "remove cmo-panel from 'user_overlays=x cmo-panel'")
        self.refuse(self.with_files(UBootMenu, {
            "etc/default/u-boot": 'U_BOOT_FDT_OVERLAYS="a.dtbo"', "boot/dtbo/a.dtbo": ours,
            EXTLINUX: f"label a\n fdtdir /{OLD_DTBS}\n fdtoverlays /boot/dtbo/a.dtbo"}),
            "remove 'U_BOOT_FDT_OVERLAYS=.*move it out of .*u-boot-update")

    def test_dtbs(self):
        entry = {EXTLINUX: "label a\n fdt /boot/mine.dtb", "boot/mine.dtb": self.earlier_result()}
        for kind, files, reason in (
            (System, entry, "'fdt /boot/mine.dtb'.*earlier cmo-overlay.*Change that line"),
            (UBootMenu, {**entry, "etc/default/u-boot": '#U_BOOT_FDT=\nU_BOOT_FDT=/boot/mine.dtb'},
             r"earlier cmo-overlay.*Remove 'U_BOOT_FDT=/boot/mine.dtb' \(line 2"),
            (FlashKernel, {f"etc/flash-kernel/dtbs/{NAME}": self.earlier_result()},
             f"flash-kernel/dtbs/{NAME} .*earlier cmo-overlay.*Remove that file"),
        ):
            with self.subTest(kind.__name__):
                self.refuse(self.with_files(kind, files), reason)

    def test_armbians_fdtfile_is_changed_and_never_removed(self):
        system = self.with_files(Armbian, {"boot/armbianEnv.txt": "fdtfile=cmo-panel.dtb"})
        said = self.refuse(system, f"Change that line to fdtfile=maker/{NAME}$")
        system.put("boot/armbianEnv.txt", said.split()[-1])
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)


class AnotherFileBoots(UBootCase):
    def test_the_users_own_setting_is_followed_and_never_removed(self):
        armbian_dtb = "boot/dtb-6.6.9-current-rockchip64/maker/other.dtb"
        override = f"etc/flash-kernel/dtbs/{NAME}"
        for kind, file, settings in (
            (Armbian, armbian_dtb, {"boot/armbianEnv.txt": "fdtfile=maker/other.dtb"}),
            (UBootMenu, f"{OLD_DTBS}/other.dtb", {"etc/default/u-boot": "U_BOOT_FDT=other.dtb",
                                                  EXTLINUX: f"label a\nfdt /{OLD_DTBS}/other.dtb"}),
            (FlashKernel, override, {}),
        ):
            with self.subTest(kind.__name__):
                system = self.with_files(kind, {file: stock("other"), **settings})
                said = self.refuse(system, "[Uu]se --")
                self.assertNotRegex(said, "(?i)remove|take .* out")
                advice = said[said.index("se --") + len("se "):].rstrip(".")
                self.do(system, *SMALL, *shlex.split(advice), "--install")
                self.assertTrue(Tree(system.path / file).has_cmo_panel())

    def test_flash_kernels_copy_of_the_users_own_dtb(self):
        system = self.with_files(FlashKernel, {f"etc/flash-kernel/dtbs/{NAME}": stock("mine")})
        system.tree.write_bytes(stock("mine"))
        before = system.files()
        self.do(system, *SMALL, "--boot=file", f"--dtb=/etc/flash-kernel/dtbs/{NAME}", "--install")
        self.assert_boots_with_panel(system)
        self.assertEqual(system.boots().string("/", "kernel"), "mine")
        self.assertEqual(self.do(system, "--hook", "apply"), "")
        self.do(system, "--uninstall")
        self.assertEqual(system.files(), before)

    def test_refusals_name_the_way_out(self):
        grub_entry = "menuentry a {\n linux /boot/vmlinuz\n}\n"
        for kind, files, reason in (
            (System, {EXTLINUX: "label a\n kernel /boot/image"}, "U-Boot's own device tree"),
            (System, {EXTLINUX: "label a\n fdt /absent.dtb"}, "does not exist"),
            (SyncedUBootMenu, {EXTLINUX: f"label a\n fdtdir /{OLD_DTBS}"}, f"has no {NAME}"),
            (Bare, {f"{OLD_DTBS}/{NAME}": stock("a")}, "no known boot system"),
            (Bare, {f"{OLD_DTBS}/{NAME}": stock("a"), **FlashKernel.signs}, "installed no DTB"),
            (FlashKernel, {"boot/grub/grub.cfg": grub_entry}, "firmware's own device tree"),
        ):
            with self.subTest(reason):
                self.refuse(self.with_files(kind, files), f"{reason}.*{WAY_OUT}")

    def test_fit_image(self):
        files = {EXTLINUX: f"label a\n kernel /boot/image\n fdtdir /{OLD_DTBS}",
                 "boot/image": stock("a")}
        self.refuse(self.with_files(System, files), "'kernel /boot/image'.* FIT image")

    def test_running_under_uefi(self):
        for kind in (UBootMenu, FlashKernel, Armbian):
            system = self.system(kind)
            system.boot()
            system.put("sys/firmware/efi/runtime", "")
            self.refuse(system, "boots by UEFI", live=True)

    def test_grub_default_that_cannot_be_checked(self):
        system = self.system(GrubWithDevicetree)
        config = system.path / "boot/grub/grub.cfg"
        config.write_text(config.read_text().replace('"0"', '"${saved_entry}"'))
        self.refuse(system, "may select another entry")

    def test_dtb_of_another_board_than_the_running_one(self):
        system = self.system(UBootMenu)
        system.boot(bare(PI.replace("bcm2711-rpi-4-b", "bcm2837-rpi-3-b")))
        self.refuse(system, "is for maker,board, but the board runs as raspberrypi", live=True)
        self.assert_untouched(system, f"from the firmware.*{WAY_OUT}", *SMALL, live=True)

    def test_dtb_that_is_not_a_kernels(self):
        system = self.system(System)
        self.assert_untouched(system, "with --dtb, or a Raspberry Pi", *SMALL)
        self.assert_untouched(system, "has no x.dtb", *SMALL, "--dtb", "x.dtb")
        (self.dir / NAME).write_bytes(stock("mine"))
        self.assert_untouched(system, "differs from every", *SMALL, "--dtb", self.dir / NAME)


class Extlinux(UBootCase):
    def test_paths_without_a_version(self):
        for line, file in (("fdtdir /dtbs", f"boot/dtbs/maker/{NAME}"),
                           ("fdtdir ../", f"boot/{NAME}"), (f"FDT /{NAME}", f"boot/{NAME}"),
                           (f"devicetree ../../opt/{NAME}", f"opt/{NAME}")):
            with self.subTest(line):
                system = self.with_files(Bare, {EXTLINUX: f"label a\n kernel /Image\n {line}",
                                                "boot/Image": "compressed", file: stock("a")})
                system.tree = system.path / file
                before = system.files()
                self.install(system, *SMALL)
                self.assert_boots_with_panel(system)
                self.do(system, "--uninstall")
                self.assertEqual(system.files(), before)

                # Nothing tells which kernel Image is, so each one needs the module.
                system.add_kernel(system.new, module=False)
                self.assertIn(f"{system.new} keeps its original", self.install(system, *SMALL))
                self.assert_boots_without_panel(system)

    def test_link_to_a_dtb_with_a_version_in_its_name(self):
        system = self.with_files(Bare, {EXTLINUX: f"label a\n fdt ../{NAME}"})
        for number, options in enumerate(((*SMALL, "--install"), ("--hook", "apply"))):
            system.tree = system.put(f"boot/board--{number}.dtb", stock("a"))
            system.link(f"boot/{NAME}", system.tree.name)
            self.do(system, *options)
            self.assert_boots_with_panel(system)

    def test_other_entry_with_the_same_dtb_and_no_module(self):
        system = self.with_files(Bare, {f"boot/{NAME}": stock("a")})
        system.tree = system.path / "boot" / NAME
        system.add_kernel(system.new, module=False)
        config = (f"label a\n linux ../vmlinuz-{system.old}\n fdt ../{NAME}\n"
                  f"label rescue\n linux ../vmlinuz-{system.new}\n fdt ../{NAME}")
        system.put(EXTLINUX, config)
        self.assertRegex(self.install(system, *SMALL), "'rescue' .* no display.*cmo-stock")

        copy = shutil.copy(f"{system.tree}.cmo-stock", f"{system.tree}.rescue")
        system.put(EXTLINUX, f"{config}.rescue")
        self.assertNotIn("rescue", self.install(system, *SMALL))
        self.assertFalse(Tree(copy).has_cmo_panel())

    def test_which_entry_boots(self):
        good, bad = f"fdtdir /{OLD_DTBS}\n", "fdt /absent.dtb\n"
        for config in (f"default a\nlabel a\n{bad}label a\n{good}",
                       f"label a\n{bad}label b\nmenu default\n{good}",
                       f"label a\n{good}label b\n{bad}", "include more.conf"):
            with self.subTest(config):
                system = self.with_files(System, {EXTLINUX: config,
                                                  "boot/extlinux/more.conf": f"label a\n{good}"})
                self.install(system, *SMALL)
                self.assert_boots_with_panel(system)


class NamedFile(UBootCase):
    def test_path_as_the_pc_sees_it_and_outside_boot(self):
        system = self.with_files(HandWrittenScript, {"opt/my.dtb": stock("a")})
        before = system.files()
        self.do(system, *SMALL, "--boot=file", "--dtb", system.path / "opt/my.dtb", "--install")
        self.assertTrue(Tree(system.path / "opt/my.dtb").has_cmo_panel())
        self.assertIn("--dtb /opt/my.dtb\n--boot file\n", system.files()[REQUEST].decode())

        system.put(REQUEST, "damaged")
        self.do(system, "--uninstall")
        self.assertEqual(system.files(), before)

    def test_file_outside_the_root_is_left_alone(self):
        system = self.system(HandWrittenScript)
        outside = self.dir / "outside.dtb"
        outside.write_bytes(stock("a"))
        self.assert_untouched(system, "is not a file in", *SMALL, "--boot=file", "--dtb", outside)
        self.assertEqual(outside.read_bytes(), stock("a"))
        self.assert_untouched(system, "Add --dtb", *SMALL, "--boot=file")

    def test_every_usual_kernel_image_needs_the_module(self):
        system = self.with_files(HandWrittenScript, {"boot/uImage": "Linux version 6.7.0 (a@b)"})
        self.assertIn("6.7.0 keeps its original DTB", self.install(system, *SMALL))

    def test_root_without_kernel_modules_cannot_be_checked(self):
        system = self.with_files(HandWrittenScript, {"boot/Image": "compressed"})
        shutil.rmtree(system.path / "lib/modules")
        self.refuse(system, "has no kernel")

    def test_boot_is_not_ignored(self):
        system = self.system(UBootMenu)
        self.assert_untouched(system, "--boot armbian needs /boot/armbianEnv.txt",
                              *system.first_run, *SMALL, "--boot=armbian")
        # The card has a grub.cfg that the board does not use.
        system.put("boot/grub/grub.cfg", "")
        self.refuse(system, "name what it uses with --boot")
        self.install(system, *SMALL, "--boot=u-boot-menu")
        self.assert_boots_with_panel(system)


class Updates(UBootCase):
    def test_armbians_kernel_link_dangles_during_an_upgrade(self):
        system = self.system(Armbian)
        self.install(system, *SMALL)
        system.add_kernel(system.new)
        (system.path / f"boot/vmlinuz-{system.old}").unlink()
        shutil.rmtree(system.path / f"lib/modules/{system.old}")
        system.link("boot/Image", f"vmlinuz-{system.old}")
        self.do(system, "--hook", f"kernel {system.new}")
        self.assert_boots_with_panel(system)

    def test_flash_kernel_runs_after_an_interrupted_run(self):
        for options in ((*SMALL, "--install"), ("--hook", "apply")):
            system = self.with_files(FlashKernel, {
                REQUEST: f"format 1\n--dtb {NAME}\n--model n141i1-l03\n"})
            system.boot()
            self.run_until_flash_kernel(system, options)
            self.assert_boots_with_panel(system)
            self.assertNotIn("flash", system.files())

            self.do(system, *options, live=True)
            self.assertEqual(system.files().get("flash"), system.tree.read_bytes())

    def run_until_flash_kernel(self, system, options):
        def interrupt_it(command, *arguments, **keywords):
            if str(command[0]).endswith("flash-kernel"):
                raise KeyboardInterrupt
            return run(command, *arguments, **keywords)

        run = subprocess.run
        with mock.patch("subprocess.run", interrupt_it):
            status, _ = system.run(*options, live=True)
        self.assertEqual(status, 130)

    def test_reinstall_of_a_release_leaves_no_stale_copy(self):
        for kind in (FlashKernel, SyncedUBootMenu):
            system = self.system(kind)
            self.install(system, *SMALL)
            system.put(f"{OLD_DTBS}/maker/{NAME}", stock("rebuilt"))
            self.do(system, "--hook", f"kernel {system.old}")
            self.assert_boots_with_panel(system)
            self.assertEqual(system.boots().string("/", "kernel"), "rebuilt")
            self.do(system, "--uninstall")
            self.assertEqual(system.tree.read_bytes(), stock("rebuilt"))


class ArmbianSettings(UBootCase):
    ENVIRONMENT = "boot/armbianEnv.txt"
    ONE_WIRE = """&{/} { onewire@0 { compatible = "w1-gpio"; gpios = <&pio 8 15 0>;
                             pinctrl-names = "default"; pinctrl-0 = <&w1_pins>; }; };
        &pio { w1_pins: w1_pins { pins = "PI15"; function = "gpio_in"; }; };"""

    def test_settings_that_load_another_file_of_the_same_name(self):
        for lines, fstab, file in (
                (f"fdtdir=/boot/mine\nfdtfile={NAME}", "", f"/boot/mine/{NAME}"),
                ("fdtdir=/mine", "LABEL=boot /boot ext4 defaults", f"/boot/mine/{NAME}"),
                (f"fdtfile=../mine/{NAME}", "", f"/boot/mine/{NAME}")):
            with self.subTest(lines):
                system = self.with_files(Armbian, {self.ENVIRONMENT: lines, "etc/fstab": fstab,
                                                   file[1:]: stock("mine")})
                said = self.refuse(system, f"loads {file}, which is not the kernel's own")
                self.do(system, *said.partition(" use ")[2].split(), *SMALL, "--install")
                self.assertTrue(Tree(system.path / file[1:]).has_cmo_panel())

    def test_fdtdir_that_leads_to_the_kernels_dtb_or_to_nothing(self):
        for directory in ("/boot/dtb/maker", "/boot/gone"):
            system = self.with_files(Armbian, {
                self.ENVIRONMENT: f"fdtdir={directory}\nfdtfile={NAME}"})
            self.install(system, *SMALL)
            self.assert_boots_with_panel(system)

    def test_pin_that_the_fixup_script_moves(self):
        def a20_with(setting):
            directory = "boot/dtb-6.6.9-current-rockchip64"
            return self.with_files(Armbian, {
                self.ENVIRONMENT: f"overlay_prefix=a20\noverlays=w1-gpio\n{setting}",
                f"{directory}/maker/{NAME}": board_tree(OLINUXINO).read_bytes(),
                f"{directory}/overlay/a20-w1-gpio.dtbo": self.compiled(self.ONE_WIRE)})

        # PH8 is the default pin of the Vcc switch.
        self.refuse(a20_with("param_w1_pin=PH8"), "needs PH8, .* to /onewire@0")
        self.assert_untouched(a20_with(""), "needs PI15, .* to /onewire@0", "--dtb", NAME, *SMALL,
                              "--power-gpio", "PI15")
        self.install(a20_with("param_w1_pin=PH9"), *SMALL, "--power-gpio", "PI15")

    def test_boot_directory_that_is_a_bind_mount(self):
        system = self.with_files(ArmbianWithExtlinux, {
            "etc/fstab": "UUID=1 /media/mmcboot ext4 defaults 0 1\n"
                         "/media/mmcboot/boot /boot none bind 0 0\n"})
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)
