# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay --install and --uninstall, on a stand-in for each system."""

import errno
import itertools
import os
import re
import shlex
import subprocess
import time
from pathlib import Path
from unittest import mock

from checks import board_tree
from cmo_overlay.devicetree.tree import Tree
from cmo_overlay.system.root import Root
from facts import SHEETS
from systems import (NAME, SYSTEMS, Armbian, DebianOnPi, FlashKernel, RaspberryPi, SyncedUBootMenu,
                     System, UBootMenu, stock)
from test_wired_boards import EVEN, SMALL, our_panel
from tool import ToolCase, bare
from trees import EVK, HD, HD_PLUS, KERNEL, PI, TOP, compile_tree

WIDE = ("--modeline", HD_PLUS)
REQUEST = "etc/panel-cmo/request"


class InstallCase(ToolCase):
    def system(self, kind):
        self.count = getattr(self, "count", 0) + 1
        return kind(self.dir / f"card {self.count}")

    def do(self, system, *options, live=False):
        status, said = system.run(*options, live=live)
        self.assertEqual(status, 0, said)
        return said

    def install(self, system, *options):
        return self.do(system, *system.first_run, *options, "--install")

    def assert_untouched(self, system, reason, *options, live=False):
        before = system.files()
        status, said = system.run(*options, "--install", live=live)
        self.assertRegex(said, f"^error: .*{reason}")
        self.assertEqual((status, system.files()), (1, before))

    def panel(self, system, name):
        tree = system.boots()
        return tree.string(our_panel(tree), name)

    def compiled(self, source):
        return compile_tree(self.dir / "one.dtbo", f"/dts-v1/; /plugin/; {source}").read_bytes()


class EachSystem(InstallCase):
    def test_install_amend_update_and_uninstall(self):
        for kind in SYSTEMS:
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
                                 rf"{re.escape(system.new)} (keeps its stock tree|gets no overlay)"
                                 r".* linux-headers-(armmp|arm64|rpi-v8|current-rockchip64) "
                                 ".*old panel")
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
                if not fails_at(step, how, system, *system.first_run * (not earlier), *options):
                    break
                with self.subTest(kind=kind.__name__, how=how.__name__, step=step):
                    self.assertEqual(system.boots().string("/", "kernel") or system.old, system.old)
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
        self.assertRegex(installed[REQUEST].decode(), r"(?s)\nformat 1\n.*\| 00 ff ff .*150.125")
        for name in (edid, "a.dtbo", "b.dtso"):
            (self.dir / name).unlink()

        system.tree.write_bytes(stock(system.old))
        printed = re.search("cmo-overlay (.*?--install)", said)[1]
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
        for text, reason in (("format 2\n", "'format 2'.* reads 'format 1'"), ("", "starts with"),
                             ("format 1\n--links 3", "--links.* 3"),
                             ("format 1\n--adapter\nhello", "'hello' is no option"),
                             (f"format 1\n--dtb {NAME}\n--edid e\n| 00 ff", "e is a damaged EDID")):
            system.put(REQUEST, text)
            self.assert_untouched(system, reason)
        self.do(system, "--uninstall")
        self.assertEqual(system.tree.read_bytes(), stock(system.old))

    def test_new_panel_keeps_the_wiring_and_no_takes_an_option_out(self):
        system = self.system(UBootMenu)
        self.install(system, *WIDE, "--mapping", "vesa-24", "--links", "2", "--size", "382x215",
                     "--clock", "95", "--swap-links", "--power-gpio", "gpio:3",
                     "--power-active-low")
        self.assertIn("--clock 95", self.do(system, *WIDE, "--install"))
        self.assert_untouched(system, "--swap-links needs two.*--no-OPTION", "--modeline", HD)
        self.assertIn(f"--dtb {NAME} --modeline '{HD}' --power-gpio gpio:3 --root", self.do(
            system, "--modeline", HD, "--no-swap-links", "--no-power-active-low", "--install"))
        self.assertEqual(system.boots().cells("/panel", "enable-gpios")[1:], [3, 0])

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
        self.assertRegex(self.do(system, "--install"),
                         f"{system.old} has the panel.*{system.new} keeps .* no LVDS panel")
        system.put(f"boot/dtbs/{system.old}/maker/{NAME}.bak",
                   (system.path / f"boot/dtbs/{system.old}/maker/{NAME}").read_bytes())
        self.do(system, "--hook", f"remove {system.old}")
        self.assertEqual([name for name, data in system.files().items()
                          if b"cmo," in data or ".cmo-" in name], [])


class OnTheBoard(InstallCase):
    def test_finds_its_tree_and_runs_what_copies_it(self):
        for kind, tools in ((UBootMenu, []), (SyncedUBootMenu, ["u-boot-update"]),
                            (FlashKernel, ["flash-kernel"]), (Armbian, []), (RaspberryPi, [])):
            with self.subTest(kind.__name__):
                system = self.system(kind)
                system.boot()
                self.do(system, *SMALL, "--install", live=True)
                self.assertEqual(self.panel(system, "compatible"), "cmo,n141i1-l03")
                self.assertEqual([file.stem for file in system.path.rglob("*.ran")], tools)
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
        self.assert_untouched(system, f"and fit: --with {makers}$", *SMALL, "--power-gpio", "1.11",
                              "--lamp-gpio", "1.10", live=True)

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


class Refusals(InstallCase):
    def test_result_would_not_be_what_boots(self):
        ours = self.compiled('&{/panel} { compatible = "cmo,lvds-panel"; };')
        makers = self.compiled('&{/panel} { compatible = "maker,big", "panel-lvds"; };')
        extlinux, entry = "boot/extlinux/extlinux.conf", "label a\n kernel /boot/image\n"
        with_trees = f"{entry} fdtdir /usr/lib/linux-image-6.1.0-9-armmp\n"
        config = "boot/firmware/config.txt"
        for kind, reason, files in (
            (System, "FIT image.*kernel /boot/image", {extlinux: with_trees, "boot/image": ours}),
            (System, "firmware's own", {extlinux: entry}),
            (System, "'fdt /boot/cmo-panel.dtb'",
             {extlinux: f"{entry} fdt /boot/cmo-panel.dtb\n{with_trees}"}),
            (System, r"take a.dtbo out of the line 'fdtoverlays /a.dtbo'.*--with .*boot/a.dtbo",
             {extlinux: f"{with_trees} fdtoverlays /a.dtbo", "boot/a.dtbo": makers}),
            (UBootMenu, "'U_BOOT_FDT=.*out of .*etc/default/u-boot",
             {"etc/default/u-boot": '#U_BOOT_FDT=""\nU_BOOT_FDT="/boot/cmo-panel.dtb"'}),
            (UBootMenu, "CMO panel already.*'U_BOOT_FDT_OVERLAYS=",
             {"etc/default/u-boot": 'U_BOOT_FDT_OVERLAYS="a.dtbo"', "boot/dtbo/a.dtbo": ours,
              extlinux: f"{with_trees} fdtoverlays /boot/dtbo/a.dtbo"}),
            (FlashKernel, f"flash-kernel/dtbs/{NAME} .*remove",
             {f"etc/flash-kernel/dtbs/{NAME}": ours}),
            (Armbian, "'fdtfile=cmo-panel.dtb'", {"boot/armbianEnv.txt": "fdtfile=cmo-panel.dtb"}),
            (Armbian, "take cmo-panel out of the line 'user_overlays=x cmo-panel'",
             {"boot/armbianEnv.txt": "user_overlays=x cmo-panel",
              "boot/overlay-user/cmo-panel.dtbo": ours}),
            (Armbian, "'overlays=lvds'.*--with .*maker-lvds.dtbo",
             {"boot/armbianEnv.txt": "overlay_prefix=maker\noverlays=lvds",
              "boot/dtb-6.6.9-current-rockchip64/maker/overlay/maker-lvds.dtbo": makers}),
            (RaspberryPi, "'dtoverlay=cmo-panel,pwm' out of .*config.txt",
             {config: "dtoverlay=cmo-panel,pwm", "boot/firmware/overlays/cmo-panel.dtbo": ours}),
            (RaspberryPi, "'os_prefix=new/'", {config: "os_prefix=new/"}),
            (RaspberryPi, "empty: mount it", {"etc/fstab": "LABEL=a /boot/firmware vfat defaults"}),
        ):
            with self.subTest(reason):
                system = self.system(kind)
                for name, data in files.items():
                    system.put(name, data)
                for file in system.path.glob("boot/firmware/*") if "etc/fstab" in files else ():
                    file.unlink()
                self.assert_untouched(system, reason, *system.first_run, *SMALL)

    def test_tree_that_is_not_a_kernels(self):
        system = self.system(System)
        self.assert_untouched(system, "with --dtb, or a Raspberry Pi", *SMALL)
        self.assert_untouched(system, "no installed kernel has x.dtb", *SMALL, "--dtb", "x.dtb")
        (self.dir / NAME).write_bytes(stock("mine"))
        self.assert_untouched(system, "is unlike each", *SMALL, "--dtb", self.dir / NAME)
        system.boot(bare(PI.replace("bcm2711-rpi-4-b", "bcm2837-rpi-3-b")))
        self.assert_untouched(system, "from the firmware or a FIT", *SMALL, live=True)
        (system.path / "boot/extlinux/extlinux.conf").unlink()
        self.assert_untouched(system, "may come from a FIT", *SMALL, "--dtb", NAME)


class OnAPi(InstallCase):
    def test_makers_overlay_is_inside_the_one_that_is_installed(self):
        system = self.system(RaspberryPi)
        source = re.sub(r'"cmo,\S*"', '"panel-lvds"', subprocess.check_output(
            ["cpp", "-P", "-undef", "-x", "assembler-with-cpp", "-DNO_PARAMETERS",
             TOP / "dt-bindings/overlays/cmo-sn65dsi83.dtso"], text=True))
        makers = system.put("boot/firmware/overlays/hat.dtbo", compile_tree(
            self.dir / "one.dtbo", re.sub("cmo,host[^;]*;", "", source)).read_bytes())
        system.put("boot/firmware/config.txt", "dtoverlay=hat\n")
        self.assert_untouched(system, f"'dtoverlay=hat'.*--with {makers}", "--board=pi4", *SMALL)

        system.put("boot/firmware/config.txt", "")
        self.do(system, "--board=pi4", "--modeline", HD, "--with", makers, "--install")
        tree = system.boots()
        self.assertIn("brcm,bcm2711-dsi1", self.upstream(tree, "/panel-cmo/port/endpoint"))
        self.assertEqual(tree.cells("/panel-cmo/panel-timing", "hactive"), [1366])
        self.assertEqual(tree.cells(tree.follow("/panel-cmo", "power-supply"), "gpio")[1], 17)

    def test_later_lines_keep_their_section(self):
        system = self.system(RaspberryPi)
        self.install(system, *SMALL)
        config = system.path / "boot/firmware/config.txt"
        config.write_bytes((config.read_bytes() + b"dtparam=spi=on\n").replace(b"\n", b"\r\n"))
        self.do(system, "--uninstall")
        self.assertEqual(config.read_text().split()[1:],
                         ["[pi5]", "dtparam=uart0", "[all]", "dtparam=spi=on"])
        self.assertEqual(Tree(system.tree).nodes, system.boots().nodes)
