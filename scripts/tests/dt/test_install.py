# SPDX-License-Identifier: GPL-2.0-only
"""What cmo-overlay --install and --uninstall do on every system, and the saved configuration."""

import errno
import itertools
import os
import re
import shlex
import subprocess
import time
from pathlib import Path
from unittest import mock

from checks import EVEN, board_tree, our_panel
from cmo_overlay.system.root import Root
from command_case import bare
from facts import SHEETS
from install_case import REQUEST, InstallCase
from panel_options import SMALL, WIDE
from pi_systems import PI_SYSTEMS, DebianOnPi, RaspberryPi
from systems import NAME, SYSTEMS, Armbian, FlashKernel, SyncedUBootMenu, System, UBootMenu, stock
from trees import EVK, HD, HD_PLUS, KERNEL, PI, TOP, compile_tree

# The report prints the saved configuration as a command, below the file's name.
SAVED_COMMAND = "/request sudo cmo-overlay (.*?--install)"


class EachSystem(InstallCase):
    def test_install_amend_update_and_uninstall(self):
        for kind in (*SYSTEMS, *PI_SYSTEMS):
            with self.subTest(kind.__name__):
                system, untouched = self.system(kind), self.system(kind)
                self.install(system, *WIDE, "--swap-links")
                self.assertEqual(self.panel(system, "data-mapping"), "jeida-18")
                self.assertRegex(self.do(system, "--mapping", "vesa-24", "--install"),
                                 "sudo cmo-overlay .*--modeline .* --swap-links --mapping vesa-24")
                installed = system.files()
                self.do(system, "--install")
                self.assertEqual(system.files(), installed)

                system.add_kernel(system.new, module=False)
                self.assertRegex(self.do(system, "--hook", f"kernel {system.new}"),
                                 rf"{re.escape(system.new)} (keeps its original DTB|gets no "
                                 r"overlay).* linux-headers-"
                                 "(armmp|arm64|rpi-v8|raspi|current-rockchip64) .*old panel")
                self.assertFalse(system.boots().has_cmo_panel())

                system.add_module(system.new)
                self.do(system, "--hook", "apply")
                tree = system.boots()
                self.assertEqual(self.panel(system, "data-mapping"), "vesa-24")
                self.assertTrue(tree.has(f"{our_panel(tree)}/ports/port@0", EVEN))
                self.assertIn(tree.string("/", "kernel"), (system.new, ""))

                self.do(system, "--uninstall")
                untouched.add_kernel(system.new)
                self.assertEqual(system.files(), untouched.files())

    def test_a_kill_or_a_full_disk_at_each_step(self):
        def fails_at(step, how, system, *options):
            """Returns whether the run got that far."""
            calls, write_bytes, fsync = itertools.count(), Path.write_bytes, os.fsync

            def write(file, data):
                if next(calls) == step:
                    write_bytes(file, data[:len(data) // 2])
                    how()
                return write_bytes(file, data)

            if not (child := os.fork()):
                with mock.patch.object(Path, "write_bytes", write), mock.patch(
                        "os.fsync", lambda file: how() if next(calls) == step else fsync(file)):
                    os._exit(system.run(*options)[0])
            return os.waitpid(child, 0)[1]

        def kill():
            os.kill(os.getpid(), 9)

        def fill():
            raise OSError(errno.ENOSPC, "No space left on device")

        install, amend = (*WIDE, "--install"), ("--mapping", "vesa-24", "--install")
        for kind, how, earlier, options in (
            (FlashKernel, kill, (), install), (FlashKernel, kill, install, amend),
            (FlashKernel, kill, install, ("--uninstall",)), (Armbian, fill, (), install),
            (DebianOnPi, kill, (), install), (RaspberryPi, fill, (), install),
        ):
            for step in itertools.count():
                system = self.system(kind)
                before = system.files()
                if earlier:
                    self.do(system, *system.first_run, *earlier)
                self.assertLess(step, 100, "the run fails without any fault")
                if not fails_at(step, how, system, *system.first_run * (not earlier), *options):
                    break
                with self.subTest(kind=kind.__name__, how=how.__name__, step=step):
                    self.assertEqual(system.boots().string("/", "kernel") or system.old, system.old)
                    if how is fill:
                        self.assertEqual(system.files(), before)
                    self.do(system, "--uninstall")
                    self.assertEqual(system.files(), before)
            self.assertGreater(step, 4)


class Requests(InstallCase):
    def test_holds_the_files_and_its_command_runs_again(self):
        system, edid = self.system(UBootMenu), self.dir / "my panel.txt"
        edid.write_text(SHEETS["N201J4_L01"].edid.hex())
        (self.dir / "a.dtbo").write_bytes(self.compiled("&{/panel} { rotation = <90>; };"))
        (self.dir / "b.dtso").write_text("/dts-v1/;\n/plugin/;\n\n// b\n&{/} {\n#b = <1>;\n};\n")
        said = self.install(system, "--edid", edid, "--with", self.dir / "a.dtbo", "--with",
                            self.dir / "b.dtso", "--clock", "150.125", "--power-gpio", "gpio:3")
        installed = system.files()
        self.assertRegex(installed[REQUEST].decode(), r"(?s)\nformat 2\n.*\| 00 ff ff .*150.125")
        for name in (edid, "a.dtbo", "b.dtso"):
            (self.dir / name).unlink()

        system.tree.write_bytes(stock(system.old))
        printed = re.search(SAVED_COMMAND, said)[1]
        for options in (["--install"], shlex.split(printed)):
            self.do(system, *options)
            self.assertEqual(system.files(), installed)
        self.assertEqual(system.boots().cells("/panel", "rotation"), [90])

    def test_format_1_as_a_person_may_have_saved_it(self):
        system = self.system(UBootMenu)
        system.put(REQUEST, "\ufeff# me\r\nformat 1\r\n--dtb maker-board.dtb\r\n--timing t.txt\r\n"
                   f"  | {HD_PLUS}\r\n\r\n--swap-links\r\n--size 382x215\r\n--rotation 0\r\n")
        self.do(system, "--install")
        self.assertEqual(system.boots().cells("/panel", "width-mm"), [382])
        for text, reason in (("format 3\n", "'format 3'.* reads 'format 1'"), ("", "starts with"),
                             ("format 1\n--links 3", "--links.* 3"),
                             ("format 1\n--adapter\nhello", "'hello' is not an option"),
                             (f"format 1\n--dtb {NAME}\n--edid e\n| 00 ff", "e is a damaged EDID")):
            system.put(REQUEST, text)
            self.assert_untouched(system, reason)
        self.do(system, "--uninstall")
        self.assertEqual(system.tree.read_bytes(), stock(system.old))

    def test_lamp_gpio_is_still_read(self):
        by_new_name, by_old_name, saved = (self.system(UBootMenu) for _ in range(3))
        self.install(by_new_name, *WIDE, "--backlight-gpio", "gpio:5")
        self.install(by_old_name, *WIDE, "--lamp-gpio=gpio:5")
        saved.put(REQUEST, f"format 1\n--dtb {NAME}\n--modeline {HD_PLUS}\n--lamp-gpio gpio:5\n")
        self.do(saved, "--install")
        for system in (by_old_name, saved):
            self.assertEqual(system.boots().nodes, by_new_name.boots().nodes)
        self.assertNotIn("--backlight-gpio gpio:5", self.do(saved, "--no-lamp-gpio", "--install"))
        self.assertIn("--backlight none --backlight-gpio gpio:5",
                      self.do(saved, "--back", "none", "--lamp", "gpio:5", "--install"))

    def test_new_panel_keeps_the_wiring_and_no_takes_an_option_out(self):
        system = self.system(UBootMenu)
        self.install(system, *WIDE, "--mapping", "vesa-24", "--links", "2", "--size", "382x215",
                     "--clock", "95", "--swap-links", "--power-gpio", "gpio:3",
                     "--power-active-low")
        self.assertIn("--clock 95", self.do(system, *WIDE, "--install"))
        self.assert_untouched(system, "--swap-links needs a dual-link.*--no-OPTION",
                              "--modeline", HD)
        self.assertIn(f"--dtb {NAME} --modeline '{HD}' --power-gpio gpio:3 --root", self.do(
            system, "--modeline", HD, "--no-swap-links", "--no-power-active-low", "--install"))
        self.assertEqual(system.boots().cells("/panel", "enable-gpios")[1:], [3, 0])

    def test_timing_replaces_a_modeline_with_the_same_text(self):
        system = self.system(UBootMenu)
        self.install(system, *WIDE, "--size", "382x215")
        for flag, other in (("--timing", "--modeline"), ("--modeline", "--timing")):
            self.do(system, flag, HD_PLUS, "--install")
            saved = system.files()[REQUEST].decode()
            self.assertIn(flag, saved)
            self.assertNotIn(other, saved)
            self.assertIn("--size 382x215", saved)

    def test_file_in_which_1_3_saved_both_a_timing_and_a_modeline(self):
        system = self.system(UBootMenu)
        system.put(REQUEST, f"format 1\n--dtb {NAME}\n--timing\n  | {HD_PLUS}\n"
                   f"--modeline {HD_PLUS}\n--rotation 180\n")
        printed = re.search(SAVED_COMMAND, self.do(system, "--install"))[1]
        self.do(system, *shlex.split(printed))
        self.assertEqual(system.boots().cells("/panel/panel-timing", "hactive"), [1600])
        self.assertEqual(system.boots().cells("/panel", "rotation"), [180])

    def test_two_runs_at_once(self):
        system = self.system(UBootMenu)
        self.install(system, *WIDE)
        installed = system.files()
        with Root(system.path).locked():
            runs = [subprocess.Popen([TOP / "scripts/cmo-overlay", option, "--install", "--root",
                                      system.path], stdout=subprocess.DEVNULL)
                    for option in ("--mapping=vesa-24", "--rotation=180")]
            time.sleep(2)
            self.assertEqual(system.files(), installed)
        self.assertEqual([run.wait() for run in runs], [0, 0])
        self.assertEqual((self.panel(system, "data-mapping"),
                          system.boots().cells("/panel", "rotation")), ("vesa-24", [180]))

    def test_kernel_whose_tree_cannot_take_the_panel_and_one_that_is_removed(self):
        system = self.system(FlashKernel)
        self.install(system, *SMALL)
        system.add_kernel(system.new)
        for file in system.path.glob(f"**/*{system.new}/maker/{NAME}"):
            file.write_bytes(bare(PI).read_bytes().replace(b"bcm2711", b"bcm2799"))
        said = self.do(system, "--install")
        self.assertIn(f"{system.old} has the panel", said)
        self.assertRegex(said, f"{system.new} keeps .* No connector can be added")
        system.put(f"boot/dtbs/{system.old}/maker/{NAME}.bak",
                   (system.path / f"boot/dtbs/{system.old}/maker/{NAME}").read_bytes())
        self.do(system, "--hook", f"remove {system.old}")
        self.assertEqual([name for name, data in system.files().items()
                          if b"cmo," in data or ".cmo-" in name], [])


class OnTheBoard(InstallCase):
    def test_finds_its_tree_and_asks_for_a_reboot(self):
        for kind in (UBootMenu, SyncedUBootMenu, FlashKernel, Armbian, RaspberryPi):
            with self.subTest(kind.__name__):
                system = self.system(kind)
                system.boot()
                self.do(system, *SMALL, "--install", live=True)
                self.assertEqual(self.panel(system, "compatible"), "cmo,n141i1-l03")
                self.assertEqual("flash" in system.files(), kind is FlashKernel)
                self.assertIn("run/panel-cmo/booted", system.files())
                self.do(system, "--uninstall", live=True)
                self.assertNotIn("run/panel-cmo/booted", system.files())

    def test_run_without_install_starts_from_the_stock_tree(self):
        system = self.system(UBootMenu)
        self.install(system, *WIDE, "--swap-links")
        system.boot()
        before = system.files()
        for options in ((*WIDE, "--swap-links"), (*WIDE, "--swap-links", "--dtb", system.tree), ()):
            self.do(system, *options, "-o", self.dir, live=True)
            self.assertEqual(self.merged.read_bytes(), system.tree.read_bytes())
        self.assertEqual(system.files(), before)

    def test_lists_the_overlays_that_bring_a_panel(self):
        system = self.system(UBootMenu)
        system.tree.write_bytes(board_tree(EVK).read_bytes())
        source = (KERNEL / f"arch/{EVK}-mx8-dlvds-lcd1.dtso").read_text()
        for name, text in (("another-boards", source.replace("&lcdif2", "&other")),
                           ("lcd", source)):
            makers = system.put(f"usr/lib/linux-image-{system.old}/{name}.dtbo",
                                compile_tree(self.dir / "one.dtbo", text).read_bytes())
        system.boot()
        self.assert_untouched(system, f"installed overlays fit: --with {makers}$", *SMALL,
                              "--power-gpio", "1.11",
                              "--backlight-gpio", "1.10", live=True)

    def test_printed_steps_and_their_way_back(self):
        for kind, boot in ((Armbian, "armbian"), (UBootMenu, "u-boot-menu"), (System, "extlinux"),
                           (FlashKernel, "flash-kernel")):
            system = self.system(kind)
            if kind is Armbian:
                system.link("boot/dtb", f"dtb-{system.old}")
            own = next(system.path.glob(f"{'boot' if kind is Armbian else 'usr/lib'}/*-*/*/{NAME}"))
            report = subprocess.check_output([TOP / "scripts/cmo-overlay", *SMALL, "--dtb", own,
                                              "--boot", boot], cwd=self.dir, text=True)
            *steps, undo = (re.sub(r"(?<=find )/", f"'{system.path}'/", step) for step in
                            re.findall(r"(?m)^  (?:\d\. )?((?:sudo |tree=).*)", report))
            for script, result in ((steps, self.merged.read_bytes()),
                                   ([*steps, undo], stock(system.old))):
                subprocess.run(["sh", "-ec", "\n".join((
                    f'sudo() {{ "$@"; }}; uname() {{ echo {system.old}; }}',
                    f"PATH=\"{system.path}/usr/sbin:$PATH\"; tree='{own}'" if kind is System else
                    f'PATH="{system.path}/usr/sbin:$PATH"', *script))],
                    cwd=self.dir, check=True)
                self.assertEqual(own.read_bytes(), result)


class Failures(InstallCase):
    def test_failed_first_install_saves_and_changes_nothing(self):
        system = self.system(FlashKernel)
        system.boot()
        system.put("fail", "")
        before = system.files()
        status, said = system.run(*SMALL, "--install", live=True)
        self.assertEqual(status, 1)
        self.assertIn("flash-kernel failed", said)
        after = system.files()
        after.pop("var/lib/panel-cmo/unfinished", None)
        self.assertEqual(after, before)

    def test_failed_change_keeps_the_earlier_configuration(self):
        system = self.system(FlashKernel)
        system.boot()
        self.do(system, *WIDE, "--install", live=True)
        saved = system.files()[REQUEST]
        system.put("fail", "")
        self.assertEqual(system.run("--mapping=vesa-24", "--install", live=True)[0], 1)
        self.assertEqual(system.files()[REQUEST], saved)
        self.assertEqual(self.panel(system, "data-mapping"), "jeida-18")

    def test_uninstall_that_cannot_restore_says_so(self):
        system = self.system(Armbian)
        self.install(system, *SMALL)
        (system.path / "boot").rename(self.dir / "partition")
        (system.path / "boot").mkdir()
        self.assertRegex(" ".join(map(str, system.run("--uninstall"))), "^1 .*Mount the boot")

        (self.dir / "partition").replace(system.path / "boot")
        system.tree.with_name(f"{NAME}.cmo-stock").unlink()
        self.assertRegex(" ".join(map(str, system.run("--uninstall"))), "^1 .*backup is missing")

    def test_missing_module_names_what_is_needed(self):
        for has_package, has_headers, advice in (
            (False, False, "Install the packages panel-cmo-dkms and linux-headers-armmp"),
            (False, True, "headers are installed. Install the package panel-cmo-dkms"),
            (True, False, "Install its headers. The package linux-headers-armmp"),
            (True, True, "the build failed or has not run. Run sudo dkms autoinstall -k 6.1.0-10"),
        ):
            with self.subTest(advice):
                system = self.system(UBootMenu)
                system.add_kernel(system.new, module=False)
                if not has_package:
                    (system.path / "usr/src/panel-cmo-1/dkms.conf").unlink()
                if has_headers:
                    system.put(f"lib/modules/{system.new}/build/scripts/mod/modpost", "")
                self.assertIn(advice, self.install(system, *SMALL))
