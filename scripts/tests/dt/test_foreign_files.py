# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay changes and deletes no file of the user's, whatever that file looks like."""

import errno
import os
import random
import shutil
from pathlib import Path
from unittest import mock

from checks import board_tree
from command_case import ToolCase, bare
from install_case import REQUEST, InstallCase
from panel_options import SMALL, WIDE
from pi_systems import FIRMWARE, PI_SYSTEMS, RaspberryPi
from systems import (NAME, SYSTEMS, Armbian, Bare, GrubWithDevicetree, HandWrittenScript,
                     SyncedUBootMenu, UBootMenu)
from trees import WANDBOARD, apply

RECORD = "etc/panel-cmo/replaced-files"
OVERLAY = f"{FIRMWARE}/overlays/panel-cmo.dtbo"
STEPS = 7


def state_of(file):
    """Return a link's target or a file's contents, or None if there is neither."""
    if file.is_symlink():
        return os.readlink(file)
    return file.read_bytes() if file.is_file() else None


class User:
    """Keeps copies, links and look-alikes near the files that the board boots with."""

    def __init__(self, system, chance):
        self.system = system
        self.chance = chance
        self.files = {}

    def keep(self, file, data):
        if not os.path.lexists(file):
            self.system.put(str(file), data)
            self.files[file] = data

    def scatter(self):
        booting = self.system.tree
        if isinstance(self.system, RaspberryPi):
            booting = booting.parent / "overlays/panel-cmo.dtbo"
        here, name = booting.parent, booting.name
        data = state_of(booting) or b"not ours"
        backup = state_of(booting.with_name(f"{name}.cmo-stock")) or b"not ours"
        boot = self.system.path / "boot"

        for copy in self.chance.sample([
            here / f"touch-{name}", here / "mine.dtb", here / "backup" / name,
            here.parent / "known-good" / name, boot / "known-good" / name,
            boot / "known-good/maker" / name, boot / "dtb-6.1.0.good/maker" / name,
            boot / "dtbs/6.1.0.good" / name, self.system.path / "root" / name,
        ], 5):
            self.keep(copy, data)
            self.keep(copy.with_name(f"{copy.name}.cmo-stock"), backup)
        for look_alike in self.chance.sample([
            "mine.dtb.cmo-1366", "gone.dtb.cmo-stock", f"{name}.cmo-stock.old", f"{name}.good",
            f"{name}.cmo-1366", "other-panel-cmo.dtbo.cmo-new",
        ], 4):
            self.keep(here / look_alike, data)
        for link in (here / f"link-{name}", boot / f"link-{name}.cmo-stock"):
            if not os.path.lexists(link):
                link.symlink_to(os.path.relpath(booting, link.parent))
                self.files[link] = os.readlink(link)

    def forget_what_the_system_removed(self):
        self.files = {file: state for file, state in self.files.items() if state_of(file) == state}

    def changed_files(self):
        return [str(file) for file, state in self.files.items() if state_of(file) != state]


class RandomUse(InstallCase):
    def use(self, kind, seed):
        system = self.system(kind)
        chance = random.Random(f"{kind.__name__} {seed}")
        user = User(system, chance)
        is_installed = False
        steps = ["install", *chance.choices(["install", "change", "update", "uninstall"], k=STEPS)]

        for number, step in enumerate([*steps, "uninstall"]):
            if step == "update":
                release = system.flavour.format(10 + number)
                system.add_kernel(release)
                user.forget_what_the_system_removed()
                self.do(system, "--hook", f"apply {release}")
            elif step == "uninstall":
                self.do(system, "--uninstall")
                is_installed = False
            else:
                change = ("--rotation", chance.choice(["90", "180"])) if step == "change" else ()
                self.install(system, *WIDE, *change)
                is_installed = True

            self.assertEqual(user.changed_files(), [], steps[:number + 1])
            self.assertEqual(system.boots().has_cmo_panel(), is_installed, steps[:number + 1])
            user.scatter()

    def test_every_foreign_file_stays(self):
        for kind in (*SYSTEMS, *PI_SYSTEMS):
            with self.subTest(kind.__name__):
                self.use(kind, os.environ.get("SEED") or 1)


class Install(InstallCase):
    def test_users_own_overlay_of_our_name(self):
        ours = self.system(RaspberryPi)
        self.install(ours, *WIDE)
        for data in (ours.files()[OVERLAY], b"something else"):
            system = self.system(RaspberryPi)
            system.put(OVERLAY, data)
            self.assert_untouched(system, "--install did not write it", *system.first_run, *WIDE)
            self.do(system, "--uninstall")
            self.assertEqual(system.files()[OVERLAY], data)

    def test_link_in_place_of_a_draft_is_not_followed(self):
        system = self.system(UBootMenu)
        precious = system.put("root/precious", "keep")
        Path(f"{system.tree}.cmo-new").symlink_to(precious)
        self.install(system, *WIDE)
        self.assertEqual(precious.read_text(), "keep")

    def test_bak_file_is_only_flash_kernels_where_that_is_installed(self):
        system = self.system(SyncedUBootMenu)
        self.install(system, *WIDE)
        copy = Path(shutil.copy(system.tree, f"{system.tree}.bak"))
        self.do(system, "--uninstall")
        self.assertTrue(copy.exists())

    def test_installation_without_a_record_is_updated_and_removed(self):
        """Release 1.4.0 wrote the same files, but no record of them."""
        for kind in (*SYSTEMS, *PI_SYSTEMS):
            for damage in ("none", "update", "bad configuration", "no configuration"):
                if kind in (GrubWithDevicetree, HandWrittenScript) and damage == "no configuration":
                    # Nothing is left to tell their DTB in /boot from a copy of it.
                    continue
                with self.subTest(kind=kind.__name__, damage=damage):
                    self.check_without_record(self.system(kind), damage)

    def test_first_run_after_release_1_4_is_a_kernel_update(self):
        for kind in (*SYSTEMS, *PI_SYSTEMS):
            with self.subTest(kind.__name__):
                system, untouched = self.system(kind), self.system(kind)
                self.install(system, *WIDE)
                (system.path / RECORD).unlink()
                system.add_kernel(system.new)
                self.do(system, "--hook", f"apply {system.new}")
                self.assert_boots_with_panel(system)

                self.do(system, "--uninstall")
                untouched.add_kernel(untouched.new)
                self.assertEqual(system.files(), untouched.files())

    def check_without_record(self, system, damage):
        before = system.files()
        self.install(system, *WIDE)
        (system.path / RECORD).unlink()
        copy = system.put(f"boot/known-good/{NAME}", system.tree.read_bytes())
        backup = system.put(f"boot/known-good/{NAME}.cmo-stock", "the original")
        if damage == "update":
            self.do(system, "--rotation", "90", "--install")
            self.assertIn(RECORD, system.files())
        elif damage == "bad configuration":
            system.put(REQUEST, "nonsense")
        elif damage == "no configuration":
            (system.path / REQUEST).unlink()

        self.do(system, "--uninstall")
        copy.unlink()
        backup.unlink()
        self.assertEqual(system.files(), before)


class CtrlC(InstallCase):
    def interrupted(self, system, step, *options):
        """Return the exit status and the text of a run that gets Ctrl-C at one of its syncs."""
        syncs = [*[None] * step, KeyboardInterrupt, *[None] * 1000]
        with mock.patch("os.fsync", side_effect=syncs):
            return system.run(*options, "--install")

    def test_change_is_undone_at_each_step(self):
        for kind, is_first in ((Armbian, True), (UBootMenu, False), (RaspberryPi, True)):
            system = self.system(kind)
            if not is_first:
                self.install(system, *WIDE)
            before = system.files()
            state = "its original device tree" if is_first else "the saved configuration, as before"
            for step in range(100):
                status, said = self.interrupted(system, step, *system.first_run, *WIDE,
                                                "--rotation", "90")
                if status == 0:
                    break
                self.assertEqual((status, system.files()), (130, before))
                self.assertRegex(said, f"^Interrupted. The change is undone.* {state}")
            self.assertIn(step, range(4, 99))

    def test_before_any_change(self):
        with mock.patch("cmo_overlay.system.outcomes.decide_all", side_effect=KeyboardInterrupt):
            self.assertEqual(self.system(UBootMenu).run("--dtb", NAME, *WIDE, "--install"),
                             (130, "Interrupted. Nothing was changed."))


class Output(ToolCase):
    def test_dtb_that_the_user_made_beside_our_overlay(self):
        for is_from_1_4 in (False, True):
            self.make("--board", "imx6q", *SMALL, "-o", "mine")
            source = self.dir / "mine.dtso"
            if is_from_1_4:
                source.write_text(source.read_text().partition("// The SHA-256")[0])
            base = Path(shutil.copy(board_tree(WANDBOARD), self.dir))
            apply(base, self.dir / "mine.dtbo").rename(self.dir / "mine.dtb")

            self.assert_refused("mine.dtb exists", "--dtb", base, *SMALL, "-o", "mine")
            self.make("--board", "imx6q", *SMALL, "-o", "mine")
            (self.dir / "mine.dtb").unlink()

    def test_output_that_the_user_has_changed_or_linked(self):
        self.tree(WANDBOARD, *SMALL)
        self.merged.write_bytes(self.merged.read_bytes() + bytes(4))
        self.assert_refused("cmo-panel.dtb exists", "--dtb", bare(WANDBOARD), *SMALL)
        self.merged.unlink()
        self.merged.symlink_to(self.overlay)
        self.assert_refused("cmo-panel.dtb exists", "--dtb", bare(WANDBOARD), *SMALL)

    def test_output_of_release_1_4_is_replaced(self):
        self.tree(WANDBOARD, *SMALL)
        source = self.dir / "cmo-panel.dtso"
        source.write_text(source.read_text().partition("// The SHA-256")[0])
        self.assertEqual(self.tree(WANDBOARD, *SMALL, "--rotation", "90").cell("/panel-cmo",
                                                                               "rotation"), 90)

    def test_full_disk_leaves_the_earlier_files(self):
        pc = Bare(self.dir / "pc")
        options = ("--dtb", bare(WANDBOARD), *SMALL, "-o", pc.path / "mine")
        self.assertEqual(pc.run(*options, live=True)[0], 0)
        before = pc.files()
        write_bytes = Path.write_bytes
        for suffix in (".dtso", ".dtbo", ".dtb", ".dtsi"):
            def write_half(file, data, suffix=suffix):
                if file.parent != pc.path or suffix not in file.suffixes:
                    return write_bytes(file, data)
                write_bytes(file, data[:len(data) // 2])
                raise OSError(errno.ENOSPC, "No space left on device")

            with mock.patch.object(Path, "write_bytes", write_half):
                status, said = pc.run(*options, "--rotation", "90", live=True)
            self.assertEqual((status, pc.files()), (1, before))
            self.assertIn(f"mine{suffix}: No space left", said)
