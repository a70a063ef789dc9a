# SPDX-License-Identifier: GPL-2.0-only
"""cmo-doctor on the device trees that cmo-overlay writes, and the commands that it advises."""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from boards import vendor_tree
from chain_case import TIMING, ChainCase
from checks import our_panel
from doctor import DOCTOR, diagnose_tree
from facts import SHEETS
from install_case import REQUEST, InstallCase
from panel_options import HD_MODE, SMALL, WIDE
from pi_systems import ADDITIONS, RaspberryPi, dtb as pi_dtb
from systems import System
from trees import CM4, HD

PANEL_LVDS = '&panel { compatible = "panel-lvds"; };'
ROCKCHIP_LVDS = '&out { rockchip,output = "lvds"; };'
LOGO_ROUTE = "/display-subsystem/route/route-lvds"
# Raspberry Pi's own DTBs have these labels for the I2C bus of the display connector.
PI_CONNECTOR_BUS = "i2c0if: &i2c0 { }; i2c_csi_dsi: &i2c0_1 { };"


def set_string(dtb, node, name, *values):
    subprocess.run(["fdtput", "-t", "s", dtb, node, name, *values], check=True)


def delete_property(dtb, node, name):
    subprocess.run(["fdtput", "-d", dtb, node, name], check=True)


class RunningBoard:
    """A mock system after a boot: what sysfs, debugfs and dmesg show of a lit panel.

    A test changes the attributes to describe a fault. The tests in scripts/tests/board check that
    cmo-doctor understands the real driver; this mock only has to lead it to a piece of advice.
    """

    def __init__(self, system):
        self.system = system
        self.driver = "panel-cmo"
        # The driver's log lines from its probe, and the log lines of other drivers.
        self.probe_log = []
        self.other_log = []
        self.has_connector = True
        self.has_status_file = True
        self.connector = {"modes": "1280x800", "enabled": "enabled", "dpms": "On"}
        self.clock_rates = {}
        self.measured_khz = 71000
        self.status = {
            "model": "N141I1-L03, from compatible", "edid": "none (no DDC)",
            "mode": "1280x800 at 60.000 Hz, from table", "links": "1, from table",
            "clock": "71000000 Hz, limits 50000000 to 80000000", "format": "jeida-18, 6 bpc",
            "rail": "3300 mV, limits 3000 to 3600", "power": "on, backlight on"}

    def add_device(self, name, node, driver):
        device = f"sys/bus/platform/devices/{name}"
        self.system.put(f"{device}/uevent", "")
        self.system.link(f"{device}/of_node",
                         self.system.path / f"sys/firmware/devicetree/base{node}")
        if driver:
            self.system.put(f"sys/bus/platform/drivers/{driver}/uevent", "")
            self.system.link(f"{device}/driver", f"../../drivers/{driver}")

    def add_kernel_files(self):
        tree = self.system.boots()
        self.system.put("sys/kernel/debug/devices_deferred", "")
        self.system.put("sys/bus/platform/drivers/panel-cmo/uevent", "")
        if tree.has_cmo_panel():
            self.add_device("panel", our_panel(tree), self.driver)
        for node in tree.nodes:
            if "sn65dsi8" in tree.compatibles(node):
                self.add_device("bridge", node, "sn65dsi83")
        if self.has_status_file:
            self.system.put("sys/kernel/debug/panel-cmo/panel/status",
                            "".join(f"{key}: {value}\n" for key, value in self.status.items()))
        if self.has_connector:
            for name, value in self.connector.items():
                self.system.put(f"sys/class/drm/card0-LVDS-1/{name}", f"{value}\n")
        for clock, hz in self.clock_rates.items():
            self.system.put(f"sys/kernel/debug/clk/{clock}/clk_rate", f"{hz}\n")

    def add_commands(self):
        """Mock each command that would ask the real kernel. Return their directory."""
        probe_log = [*self.probe_log, "N141I1-L03: 1280x800, 71000 kHz from table"]
        log = [f"panel-cmo panel: {line}" for line in probe_log] + self.other_log
        outputs = {
            "id": "0",
            "uname": self.system.old,
            "mount": "",
            "dmesg": "\n".join(f"<3>{line}" for line in log),
            "cmo-picture": f"Measured: 60.0 Hz, which takes {self.measured_khz} kHz. "
                           "The mode has 60.0 Hz and 71000 kHz."}
        for name, output in outputs.items():
            self.system.put(f"mock-sbin/{name}", f"#!/bin/sh\necho {shlex.quote(output)}\n")
        # cmo-doctor runs the cmo-picture that is beside it.
        self.system.link("mock-sbin/cmo-doctor", DOCTOR)
        return self.system.path / "mock-sbin"

    def diagnose(self):
        """Boot, run cmo-doctor, and return the subprocess.CompletedProcess."""
        self.system.boot()
        self.add_kernel_files()
        commands = self.add_commands()
        environment = {"CMO_DOCTOR_ROOT": str(self.system.path),
                       "PATH": f"{commands}:{os.environ['PATH']}"}
        return subprocess.run([commands / "cmo-doctor"], env=environment, capture_output=True,
                              text=True)


class DoctorCase(ChainCase, InstallCase):
    def new_card(self, kind=System):
        """Make self.card a new mock system. cmo-doctor needs its path to have no spaces."""
        self.card = kind(Path(tempfile.mkdtemp(dir=self.dir)))

    def start(self, dtb, *options):
        """Install a panel on a new mock system that has this DTB. Return its RunningBoard."""
        self.new_card()
        self.card.tree.write_bytes(dtb.read_bytes())
        self.install(self.card, *options)
        return RunningBoard(self.card)


class DoctorOnTrees(DoctorCase):
    """The checks of cmo-doctor --tree."""

    def assert_accepts(self, links):
        result = diagnose_tree(self.card.tree, links)
        self.assertRegex(result.stdout, r"^ok     panel node /panel: cmo,.*\nNo fault was found")
        self.assertEqual((result.stderr, result.returncode), ("", 0))

    def assert_rejects(self, links, problem, fix):
        result = diagnose_tree(self.card.tree, links)
        self.assertRegex(result.stdout, f"(?m)^WRONG .*{problem}.*\nFix: .*{fix}")
        self.assertEqual((result.stderr, result.returncode), ("", 1))

    def check_both_link_counts(self, board, dual_link_fix, single_link_fix):
        self.start(board, *HD_MODE)
        self.assert_accepts(links=1)
        self.assert_rejects(2, "sends single-link, but the panel is dual-link", dual_link_fix)
        self.start(board, *WIDE, "--clock", "74.25")
        self.assert_accepts(links=2)
        self.assert_rejects(1, "sends dual-link, but the panel is single-link", single_link_fix)

    def test_links_in_nxps_own_imx8mp_kernel(self):
        self.check_both_link_counts(self.nxps("imx8mp"), "Add fsl,dual-channel to /out",
                                    "remove fsl,dual-channel from /out")

    def test_links_of_an_rk628(self):
        self.check_both_link_counts(self.board("rockchip,rk628-lvds"),
                                    'rockchip,link-type in /out to "dual-link-odd-even-pixels"',
                                    "change rockchip,link-type")

    def test_links_of_an_rk3288(self):
        self.check_both_link_counts(self.board("rockchip,rk3288-lvds", ROCKCHIP_LVDS),
                                    'rockchip,output in /out to "duallvds"',
                                    "change rockchip,output")

    def test_links_that_go_by_the_ports(self):
        self.check_both_link_counts(self.board("fsl,imx8mp-ldb"), "two ports", "only one port")

    def test_controller_that_is_only_single_link(self):
        self.start(self.board("ti,sn65dsi83"), *HD_MODE)
        self.assert_rejects(2, "sends single-link", "bridge that can send dual-link")

    def test_unknown_controller_may_send_any_number_of_links(self):
        self.start(self.board("maker,lvds"), *HD_MODE)
        self.assert_accepts(links=1)
        self.assert_accepts(links=2)

    def test_mapping_that_the_controller_cannot_send(self):
        for compatible, mapping, fix in (("parade,ps8625", "jeida-24", "data-mapping to jeida-18"),
                                         ("st,stm32mp25-lvds", "jeida-18", "to jeida-24"),
                                         ("toshiba,tc358764", "jeida-18", "one of vesa-24")):
            with self.subTest(compatible):
                self.start(self.board(compatible), *HD_MODE)
                self.assert_accepts(links=1)
                set_string(self.card.tree, "/panel", "data-mapping", mapping)
                self.assert_rejects(1, f"{compatible}.* cannot send the {mapping} mapping", fix)

    def test_serialiser_may_be_wired_for_any_mapping(self):
        board = self.board("brcm,bcm2835-dpi", '&panel { data-mapping = "vesa-24"; };')
        self.start(board, *HD_MODE)
        self.assertEqual(self.card.boots().string("/panel", "data-mapping"), "vesa-24")
        self.assert_accepts(links=1)

    def test_parallel_output_needs_a_serialiser(self):
        for compatible, more, fix in (
                ("allwinner,sun7i-a20-tcon0", "", "panel-lvds"),
                ("rockchip,rk3288-lvds", '&out { rockchip,output = "rgb"; };', "rockchip,output"),
                ("rockchip,rk3288-vop", "", "LVDS encoder")):
            with self.subTest(compatible):
                self.start(self.board(compatible, more), *HD_MODE, "--replace", "panel")
                self.assert_accepts(links=1)
                delete_property(self.card.tree, "/panel", "cmo,transparent-serializer")
                self.assert_rejects(1, "sends parallel RGB", fix)

    def test_rockchips_own_kernel(self):
        self.start(vendor_tree(), *HD_MODE)
        self.assert_accepts(links=1)
        set_string(self.card.tree, LOGO_ROUTE, "status", "okay")
        self.assert_rejects(1, "route-lvds is enabled", "disabled")

    def test_rockchips_own_kernel_without_logo_routes(self):
        for soc in ("rk3568", "rk3288", "px30"):
            for more in ("", "&out { rockchip,grf = <&ccm>; };"):
                with self.subTest(soc=soc, more=more):
                    self.start(self.board(f"rockchip,{soc}-lvds", more), *HD_MODE)
                    self.assert_accepts(links=1)

    def test_finds_a_model_of_any_name_and_nothing_else(self):
        self.start(self.board(), *HD_MODE)
        set_string(self.card.tree, "/panel", "compatible", "cmo,g121x1-l03")
        self.assert_accepts(links=1)
        for compatible in ("chimei,g121x1-l03", "acmo,n141i1-l03", "cmo,demo-eeprom"):
            set_string(self.card.tree, "/panel", "compatible", compatible)
            self.assert_rejects(1, "no CMO panel", "overlay")

    def test_misuse(self):
        (self.dir / "compatible").touch()
        for arguments, message in ((["--tree"], "--tree needs a value"),
                                   (["--links", "1"], "only for --tree"),
                                   (["--tree", self.dir], "Use --links 1 or --links 2"),
                                   (["--tree", self.dir, "--links", "3"], "Use --links 1"),
                                   (["--tree", self.dir / "x", "--links", "1"], "not an unpacked"),
                                   (["--unknown"], "Usage")):
            result = subprocess.run([DOCTOR, *arguments], capture_output=True, text=True)
            self.assertIn(message, result.stderr)
            self.assertEqual((result.stdout, result.returncode), ("", 2))


class AdviceCase(DoctorCase):
    def advice(self, board, finding):
        """Check that cmo-doctor reports this. Return the arguments of each command below it."""
        result = board.diagnose()
        self.assertEqual(result.stderr, "")
        pattern = f"(?m)^(?:WRONG|note) .*{finding}.*\n((?:(?:Fix:| ).*\n)*)"
        self.assertRegex(result.stdout, pattern)
        fix = re.search(pattern, result.stdout)[1]
        return re.findall(r"(?m)^ +sudo cmo-overlay (.*)$", fix)

    def carry_out(self, arguments, **placeholders):
        """Run an advised command, with values for its words in capitals. Return the new tree."""
        words = [placeholders.get(word, word) for word in arguments.split()]
        self.do(self.card, *words, live=True)
        return self.card.boots()

    def assert_healthy(self, board):
        result = board.diagnose()
        self.assertEqual((result.stderr, result.returncode), ("", 0), result.stdout)

    def panel_cells(self, name):
        tree = self.card.boots()
        return tree.cells(our_panel(tree), name)


class DoctorAdvisesARewrite(AdviceCase):
    """Something has changed the DTB, and a plain --install must bring back the right one."""

    def assert_rewrite_fixes(self, board, problem, damage):
        right = self.card.tree.read_bytes()
        damage(self.card.tree)
        arguments, = self.advice(board, problem)
        self.assertEqual(arguments, "--install")
        self.carry_out(arguments)
        self.assertEqual(self.card.tree.read_bytes(), right)

    def test_disabled_or_missing_nodes_and_properties(self):
        board = self.start(self.board(), *SMALL)
        self.assert_healthy(board)
        self.assert_rewrite_fixes(board, "panel node /panel is disabled",
                                  lambda dtb: set_string(dtb, "/panel", "status", "disabled"))
        board.has_connector = False
        self.assert_rewrite_fixes(board, "/out .* is disabled",
                                  lambda dtb: set_string(dtb, "/out", "status", "disabled"))
        self.assert_rewrite_fixes(
            board, "not connected",
            lambda dtb: delete_property(dtb, "/panel/port/endpoint", "remote-endpoint"))
        board.probe_log = ["cmo,links ignored: it has 2 bytes, and must be one cell"]
        self.assert_rewrite_fixes(board, "cmo,links ignored",
                                  lambda dtb: set_string(dtb, "/panel", "cmo,links", "1"))
        board.driver = None
        self.assert_rewrite_fixes(board, "has not taken cmo,n14",
                                  lambda dtb: set_string(dtb, "/panel", "compatible", "cmo,n14"))

    def test_ports_without_an_order(self):
        board = self.start(self.board("fsl,imx8mp-ldb"), *WIDE)
        board.driver = None
        board.probe_log = ["error -EINVAL: ports: one port node needs dual-lvds-odd-pixels"]
        self.assert_rewrite_fixes(
            board, "refused the panel: .*ports",
            lambda dtb: delete_property(dtb, "/panel/ports/port@0", "dual-lvds-odd-pixels"))

    def test_original_dtb_is_back(self):
        original = self.board()
        board = self.start(original, *SMALL)
        self.assert_rewrite_fixes(board, "bootloader used another",
                                  lambda dtb: dtb.write_bytes(original.read_bytes()))

    def test_allwinner(self):
        board = self.start(self.board("allwinner,sun7i-a20-tcon0", PANEL_LVDS), *SMALL)
        self.assert_rewrite_fixes(
            board, "parallel RGB",
            lambda dtb: set_string(dtb, "/panel", "compatible", "cmo,n141i1-l03"))
        board.driver = "panel-lvds"
        self.assert_rewrite_fixes(board, "bound to panel-lvds",
                                  lambda dtb: set_string(dtb, "/panel", "width-mm", "303"))

    def test_rockchip(self):
        board = self.start(self.board("rockchip,rk3288-lvds", ROCKCHIP_LVDS), *SMALL)
        self.assert_rewrite_fixes(board, "parallel RGB",
                                  lambda dtb: set_string(dtb, "/out", "rockchip,output", "rgb"))
        board.has_status_file = False
        self.assert_rewrite_fixes(board, "data-mapping .* missing",
                                  lambda dtb: delete_property(dtb, "/panel", "data-mapping"))

    def test_logo_route(self):
        board = self.start(vendor_tree(), *SMALL)
        self.assert_rewrite_fixes(board, "route-lvds is enabled",
                                  lambda dtb: set_string(dtb, LOGO_ROUTE, "status", "okay"))

    def test_raspberry_pi_dpi(self):
        board = self.start(self.board("brcm,bcm2835-dpi", PANEL_LVDS), *SMALL)
        board.other_log = ["vc4: Unknown media bus format 4112"]
        self.assert_rewrite_fixes(
            board, "does not know LVDS bus formats",
            lambda dtb: delete_property(dtb, "/panel", "cmo,transparent-serializer"))

    def test_imx6_clock(self):
        board = self.start(self.nxps("imx6q"), *SMALL)
        board.clock_rates = {"ldb_di0": 37714285}
        self.assert_rewrite_fixes(
            board, "sends a clock of 37714285 Hz",
            lambda dtb: delete_property(dtb, "/ccm", "assigned-clock-parents"))


class DoctorAdvisesOptions(AdviceCase):
    def test_first_install(self):
        self.new_card()
        arguments, = self.advice(RunningBoard(self.card), "no CMO panel")
        self.carry_out(arguments, MODEL="n201j4-l01")
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,n201j4-l01")

    def test_kernel_that_had_no_module(self):
        self.new_card()
        self.card.put(f"lib/modules/{self.card.old}/modules.dep", "")
        (self.card.path / f"lib/modules/{self.card.old}/updates/dkms/panel-cmo.ko.xz").unlink()
        self.install(self.card, *SMALL)
        board = RunningBoard(self.card)
        arguments, = self.advice(board, "has no panel-cmo module")
        self.card.add_module(self.card.old)
        self.assertEqual(self.advice(board, "is not in the device tree"), [arguments])
        self.assertTrue(self.carry_out(arguments).has_cmo_panel())

    def test_links(self):
        board = self.start(self.nxps("imx8qxp"), *HD_MODE)
        for links, problem in ((2, "sends single-link"), (1, "sends dual-link")):
            board.status["links"] = f"{links}, from EDID"
            arguments, = self.advice(board, problem)
            tree = self.carry_out(arguments)
            self.assertEqual(tree.has("/out", "fsl,dual-channel"), links == 2)
            self.assertEqual(self.panel_cells("cmo,links"), [links])
            self.assert_healthy(board)

    def test_links_that_the_driver_has_guessed(self):
        board = self.start(self.nxps("imx8qxp"), *HD_MODE)
        for guessed, real in ((2, 1), (1, 2)):
            board.status["links"] = f"{guessed}, from width"
            if_guess_is_right, if_it_is_wrong = self.advice(board, "from width")
            self.carry_out(if_it_is_wrong)
            self.assertEqual(self.panel_cells("cmo,links"), [real])
            self.carry_out(if_guess_is_right)
            self.assertEqual(self.panel_cells("cmo,links"), [guessed])

    def test_two_ports_for_a_single_link_panel(self):
        board = self.start(self.board("fsl,imx8mp-ldb"), *HD_MODE, "--links", "2")
        board.driver = None
        board.probe_log = ["error -EINVAL: ports: 2 are given, but N141I1-L03 has 1 link"]
        arguments, = self.advice(board, "refused the panel")
        self.assertEqual(self.endpoints(self.carry_out(arguments), "/panel"),
                         ["/panel/port/endpoint"])

    def test_mapping_on_rockchip(self):
        board = self.start(self.board("rockchip,rk3288-lvds", ROCKCHIP_LVDS), *HD_MODE)
        board.status["format"] = "vesa-24, 8 bpc"
        arguments, = self.advice(board, "data-mapping .* jeida-18")
        self.carry_out(arguments)
        self.assertEqual(self.panel(self.card, "data-mapping"), "vesa-24")
        self.assert_healthy(board)

    def test_mapping_on_allwinner(self):
        board = self.start(self.board("allwinner,sun7i-a20-tcon0", PANEL_LVDS), *SMALL)
        set_string(self.card.tree, "/panel", "data-mapping", "jeida-24")
        board.status["format"] = "jeida-24, 6 bpc"
        arguments, = self.advice(board, "cannot send the jeida-24")
        self.carry_out(arguments)
        self.assertEqual(self.panel(self.card, "data-mapping"), "jeida-18")

    def test_ignored_mapping(self):
        board = self.start(self.board(), *HD_MODE, "--mapping", "vesa-24")
        board.probe_log = ['data-mapping ignored: it is "vesa-24", N141I1-L03 allows jeida-18']
        arguments, = self.advice(board, "data-mapping ignored")
        self.carry_out(arguments)
        self.assertEqual(self.panel(self.card, "data-mapping"), "jeida-18")

        board.has_status_file = False
        arguments, = self.advice(board, "data-mapping ignored")
        self.carry_out(arguments, MAPPING="jeida-24")
        self.assertEqual(self.panel(self.card, "data-mapping"), "jeida-24")

    def test_ignored_clock_rotation_and_timing(self):
        board = self.start(self.board(more="&panel { rotation = <45>; };"), *SMALL, "--clock", "70")
        self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [70_000_000])
        board.probe_log = ["cmo,pixel-clock-hz ignored: the clock is 70000000"]
        arguments, = self.advice(board, "cmo,pixel-clock-hz ignored")
        self.carry_out(arguments)
        self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [])

        board.probe_log = ["rotation ignored: it is 45, and must be 0, 90, 180 or 270"]
        arguments, = self.advice(board, "rotation ignored")
        self.carry_out(arguments, DEGREES="90")
        self.assertEqual(self.panel_cells("rotation"), [90])

        board.probe_log = ["panel-timing ignored: it is malformed"]
        arguments, = self.advice(board, "panel-timing ignored")
        tree = self.carry_out(arguments, FILE=self.card.put("timing.dtsi", TIMING))
        self.assertEqual(tree.cells("/panel/panel-timing", "hactive"), [1366])

    def test_supply_of_the_wrong_voltage(self):
        board = self.start(self.board(), *SMALL)
        board.driver = None
        board.probe_log = ["error -EINVAL: power-supply gives 5000 mV, but N141I1-L03 needs 3000"]
        other_model, adapter, _ = self.advice(board, "refused the panel: .*5000 mV")
        tree = self.carry_out(adapter)
        supply = tree.follow("/panel", "power-supply")
        self.assertEqual(tree.cells(supply, "regulator-max-microvolt"), [3_300_000])
        self.assertEqual(tree.follow(supply, "vin-supply"), "/rail")
        self.carry_out(other_model, MODEL="n154i1-l07")
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,n154i1-l07")

    def test_unlisted_panel_that_needs_the_voltage_of_the_supply(self):
        board = self.start(self.board(), "--modeline", HD)
        board.driver = None
        board.probe_log = ["error -EINVAL: power-supply gives 5000 mV, but unlisted panel needs"]
        *_, state_voltage = self.advice(board, "refused the panel: .*5000 mV")
        self.carry_out(state_voltage, VOLTS="5")
        self.assertEqual(self.panel_cells("cmo,vcc-microvolt"), [5_000_000])

    def test_edid_that_cannot_be_read(self):
        board = self.start(self.board(more="&panel { ddc-i2c-bus = <&ddc>; };"), "--ddc")
        board.driver = None
        board.probe_log = ["error -EINVAL: refused: no usable EDID (blank)"]
        by_model, by_edid, by_timing = self.advice(board, "no usable EDID")
        self.carry_out(by_model, MODEL="n154i1-l07")
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,n154i1-l07")
        self.carry_out(by_edid, FILE=self.card.put("edid.bin", SHEETS["N141I1_L03"].edid))
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,n141i1-l03")
        tree = self.carry_out(by_timing, FILE=self.card.put("timing.dtsi", TIMING))
        self.assertEqual(tree.cells("/panel/panel-timing", "hactive"), [1366])

    def test_another_model_is_plugged_in(self):
        board = self.start(self.board(more="&panel { ddc-i2c-bus = <&ddc>; };"), *SMALL)
        board.status["edid"] = 'CMO 0x1526 "N154I1-L07", another model'
        by_model, by_edid = self.advice(board, "but the EDID says")
        self.carry_out(by_model, MODEL="n154i1-l07")
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,n154i1-l07")
        self.carry_out(by_edid)
        self.assertEqual(self.panel(self.card, "compatible"), "cmo,lvds-panel")

    def test_mode_that_is_not_offered_or_not_set(self):
        board = self.start(self.board(), *SMALL)
        for name, value, problem, mhz in (("enabled", "disabled", "no mode is set", 65),
                                          ("modes", "1024x768", "does not offer", 75)):
            board.connector[name] = value
            arguments, = self.advice(board, problem)
            self.carry_out(arguments, MHZ=mhz)
            self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [mhz * 1_000_000])

    def test_clock_that_is_sent(self):
        board = self.start(self.board("fsl,imx8mp-ldb"), *SMALL, "--clock", "79")
        board.clock_rates = {"media_ldb": 7 * 85_000_000}
        let_it_choose, try_another = self.advice(board, "sends a clock of 85000000 Hz")
        self.carry_out(let_it_choose)
        self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [])
        self.carry_out(try_another, MHZ="65")
        self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [65_000_000])

    def test_clock_that_is_measured(self):
        board = self.start(self.board(), *SMALL)
        for measured_khz, finding, advised_hz in ((35500, "frames a second", 80_000_000),
                                                  (90000, "frames a second", 56_010_000),
                                                  (120000, "frames a second", 50_000_000),
                                                  (65000, "not the clock that is", 65_000_000)):
            board.measured_khz = measured_khz
            arguments, = self.advice(board, finding)
            self.carry_out(arguments)
            self.assertEqual(self.panel_cells("cmo,pixel-clock-hz"), [advised_hz])

    def test_no_backlight(self):
        board = self.start(self.board(), *HD_MODE)
        arguments, = self.advice(board, "has no backlight")
        tree = self.carry_out(arguments, PIN="gpio:7")
        self.assertEqual(tree.cells(tree.follow("/panel", "backlight"), "gpios")[1], 7)

    def test_bridge_on_a_raspberry_pi(self):
        self.new_card(RaspberryPi)
        self.card.tree.write_bytes(pi_dtb(CM4, ADDITIONS + PI_CONNECTOR_BUS))
        self.install(self.card, *SMALL)
        board = RunningBoard(self.card)
        board.other_log = ["sn65dsi83 bridge: failed to lock PLL, ret=-6"]
        address, bus, pin, lanes = self.advice(board, "bridge does not answer")
        board.probe_log = ["cmo,host-clocks-hz ignored: N141I1-L03 allows 50000000 to 80000000"]
        self.assertEqual(self.advice(board, "cmo,host-clocks-hz ignored"), [lanes])

        self.carry_out(address, ADDRESS="0x2c")
        self.carry_out(bus, BUS="i2c_csi_dsi")
        self.carry_out(pin, PIN="24")
        tree = self.carry_out(lanes, NUMBER="3")
        bridge, = (node for node in tree.nodes if tree.compatibles(node) == "ti,sn65dsi83")
        self.assertEqual(tree.cells(bridge, "reg"), [0x2c])
        self.assertEqual(bridge.rpartition("/")[0], tree.symbols()["i2c_csi_dsi"])
        self.assertEqual(tree.cells(bridge, "enable-gpios")[1], 24)
        self.assertEqual(tree.cells(f"{bridge}/ports/port@0/endpoint", "data-lanes"), [1, 2, 3])


class DoctorWithoutSavedConfiguration(DoctorCase):
    def setUp(self):
        super().setUp()
        self.running = self.start(self.nxps("imx8qxp"), *HD_MODE)
        (self.card.path / REQUEST).unlink()

    def test_advice_names_properties(self):
        self.running.status["links"] = "2, from EDID"
        self.assertRegex(self.running.diagnose().stdout,
                         r"\nFix:   Add fsl,dual-channel to /out.\n\Z")

    def test_panel_of_another_driver_is_left_alone_unless_this_one_lists_it(self):
        self.running.driver = "panel-simple"
        set_string(self.card.tree, "/panel", "compatible", "cmo,g121x1-l03")
        self.assertRegex(self.running.diagnose().stdout,
                         "^note   /panel .* belongs to another driver.*\nWRONG .* no CMO panel")

        self.card.put(f"lib/modules/{self.card.old}/modules.alias",
                      "alias of:N*T*Ccmo,g121x1-l03 panel_cmo\n")
        self.assertIn("WRONG  the panel is bound to panel-simple", self.running.diagnose().stdout)
