# SPDX-License-Identifier: GPL-2.0-only
"""--install gives a kernel the panel only if that kernel has the board's own drivers."""

import re
import unittest

from cmo_overlay.hosts.detect import HOSTS
from cmo_overlay.hosts.drivers import OTHER_DRIVERS
from command_case import bare
from connector_case import PLUGIN
from install_case import InstallCase
from panel_options import SMALL
from pi_systems import RaspberryPi
from systems import NAME, Armbian, UBootMenu
from trees import FIREFLY, KERNEL

RENESAS_LVDS = "CONFIG_DRM_RCAR_LVDS=m\n"
OTHER_OPTION = "CONFIG_DRM=y\n"
ROCKCHIP_OPTIONS = {"CONFIG_ROCKCHIP_LVDS", "CONFIG_BACKLIGHT_GPIO",
                    "CONFIG_REGULATOR_FIXED_VOLTAGE"}


class Firefly(Armbian):
    def add_trees(self, release):
        super().add_trees(release)
        self.tree = self.put(f"boot/dtb-{release}/maker/{NAME}", bare(FIREFLY).read_bytes())


def list_modules(system, release, built_in, loadable):
    for name, modules in (("modules.builtin", built_in), ("modules.order", loadable)):
        system.put(f"lib/modules/{release}/{name}",
                   "".join(f"kernel/drivers/{module}.ko\n" for module in modules))


class Kernels(InstallCase):
    def test_each_option_of_a_rockchip_board(self):
        for missing in sorted(ROCKCHIP_OPTIONS):
            with self.subTest(missing):
                system = self.system(Firefly)
                config = "".join(f"{option}=y\n" for option in ROCKCHIP_OPTIONS - {missing})
                system.put(f"boot/config-{system.old}", f"{config}# {missing} is not set\n")
                said = self.install(system, *SMALL)
                self.assertRegex(said, f"keeps its original DTB, because it was built without "
                                       f"{missing}, .* No kernel has the panel yet")
                self.assert_boots_without_panel(system)

                system.put(f"boot/config-{system.old}", f"{config}{missing}=m\n")
                self.assertNotIn("could not be checked", self.do(system, "--hook", "apply"))
                self.assert_boots_with_panel(system)

    def test_update_to_a_kernel_without_the_driver_leaves_only_its_dtb_alone(self):
        system = self.system(UBootMenu)
        system.put(f"boot/config-{system.old}", RENESAS_LVDS)
        self.install(system, *SMALL)
        with_driver = system.tree

        system.add_kernel(system.new)
        system.put(f"lib/modules/{system.new}/build/.config", OTHER_OPTION)
        original = system.tree.read_bytes()
        self.assertRegex(self.do(system, "--hook", f"apply {system.new}"),
                         f"{system.new} keeps its original DTB.* CONFIG_DRM_RCAR_LVDS")
        self.assertEqual(system.tree.read_bytes(), original)
        self.assertIn(b"cmo,n141i1-l03", with_driver.read_bytes())

    def test_raspberry_pi_is_judged_by_its_list_of_modules(self):
        system = self.system(RaspberryPi)
        list_modules(system, system.old, ["fixed"], ["vc4", "gpio_backlight"])
        self.assertIn("gets no overlay, because it was built without CONFIG_DRM_TI_SN65DSI83,",
                      self.install(system, *SMALL))
        self.assert_boots_without_panel(system)

        list_modules(system, system.old, ["fixed"], ["vc4", "gpio_backlight", "ti-sn65dsi83"])
        self.assertNotIn("could not be checked", self.install(system, *SMALL))
        self.assert_boots_with_panel(system)

    def test_check_that_cannot_be_made_is_reported(self):
        system = self.system(Firefly)
        self.assertRegex(self.install(system, *SMALL),
                         "could not be checked that this kernel has CONFIG_ROCKCHIP_LVDS, ")
        # This module may have been built without its part for LVDS.
        list_modules(system, system.old, ["fixed"], ["rockchipdrm", "gpio_backlight"])
        self.assertIn("could not be checked that this kernel has CONFIG_ROCKCHIP_LVDS.",
                      self.install(system, *SMALL))
        self.assert_boots_with_panel(system)

    def test_vendors_driver_under_another_name_counts(self):
        system = self.system(UBootMenu)
        system.put(f"boot/config-{system.old}", OTHER_OPTION)
        system.put(f"lib/modules/{system.old}/modules.alias",
                   "alias of:N*T*Crenesas,r8a77990-lvds makers_lvds\n")
        self.install(system, *SMALL)
        self.assert_boots_with_panel(system)

    def test_driver_that_the_user_vouches_for_is_not_checked(self):
        system = self.system(UBootMenu)
        system.put(f"boot/config-{system.old}", OTHER_OPTION)
        (self.dir / "fix.dtso").write_text(PLUGIN + "&{/lvds} { cmo,vendor-driver; };")
        self.assertIn("could not be checked that this kernel has the driver of /lvds",
                      self.install(system, *SMALL, "--with", self.dir / "fix.dtso"))
        self.assert_boots_with_panel(system)


class DriverTable(unittest.TestCase):
    # Only Raspberry Pi's own kernel has this one.
    NOT_IN_MAINLINE = "CONFIG_DRM_RP1_DSI"

    def test_options_modules_and_compatibles_are_the_kernels(self):
        makefiles = {}
        for directory in ("gpu/drm", "video/backlight", "regulator"):
            for makefile in (KERNEL / "drivers" / directory).rglob("Makefile"):
                makefiles[makefile.parent] = makefile.read_text()

        drivers = {host.driver for host in HOSTS if host.driver} | set(OTHER_DRIVERS)
        for driver in drivers:
            if driver.option == self.NOT_IN_MAINLINE:
                continue
            with self.subTest(driver.option):
                if driver.is_whole_module:
                    line = rf"obj-\$\({driver.option}\)\s*\+=.*\s{driver.module}\.o"
                else:
                    line = rf"{driver.module}-\$\({driver.option}\)"
                directory, = [path for path, text in makefiles.items() if re.search(line, text)]
                sources = "".join(file.read_text() for file in directory.glob("*.c"))
                compatibles = re.findall(r'\.compatible\s*=\s*"(.*?)"', sources)
                self.assertTrue(any(re.search(driver.pattern, name) for name in compatibles))
