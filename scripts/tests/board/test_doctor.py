# SPDX-License-Identifier: GPL-2.0-only
"""cmo-doctor under BusyBox, on a healthy board and on broken ones."""

import unittest

from board import Board, panel_source
from facts import SHEETS
from manual_samples import assert_sample

NAMED = panel_source("cmo,n141i1-l03")
EDID = SHEETS["N141I1_L03"].edid
TIMING = """clock-frequency = <65000000>; hactive = <1024>; vactive = <768>;
    hfront-porch = <24>; hsync-len = <136>; hback-porch = <160>;
    vfront-porch = <3>; vsync-len = <6>; vback-porch = <29>;"""
FIVE_VOLTS = """/ { five: five { compatible = "regulator-fixed"; regulator-name = "five";
    regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>; }; };
&panel { power-supply = <&five>; };"""
BRIDGE = """/ { bridge { compatible = "lvds-encoder"; ports {
    #address-cells = <1>; #size-cells = <0>;
    port@0 { reg = <0>; in: endpoint { remote-endpoint = <&host_out>; }; };
    port@1 { reg = <1>; out: endpoint { remote-endpoint = <&panel_in>; }; };
}; }; };
&host_out { remote-endpoint = <&in>; };
&panel_in { remote-endpoint = <&out>; };"""

# The end of a fix that is a cmo-overlay command. scripts/tests/dt/test_doctor_trees.py runs these.
INSTALL = ":\n +sudo cmo-overlay --install"


def posing_as(controller):
    return f'&fimd {{ compatible = "samsung,exynos4210-fimd", "{controller}"; }};'


class Doctor(unittest.TestCase):
    def assert_finds(self, board, wrong, fix):
        status, report = board.attempt("cmo-doctor")
        self.assertRegex(report, f"(?m)^WRONG .*{wrong}.*\nFix: .*{fix}.*\n\\Z")
        self.assertEqual(status, 1)
        return report

    def assert_command_fixes(self, board, wrong, fix):
        """Run the shell command that cmo-doctor advises, and check that the fault is gone."""
        report = self.assert_finds(board, wrong, fix)
        board.run(report.partition("As root, run: ")[2].strip())
        self.assertIn("ok     backlight at 1 of 1\n", board.run("cmo-doctor"))

    def load(self, board):
        board.load_suppliers()
        board.run("modprobe panel-cmo")

    def check(self, source, wrong, fix):
        with Board(source) as board:
            self.load(board)
            self.assert_finds(board, wrong, fix)

    def test_leads_from_a_bare_boot_to_a_healthy_board(self):
        with Board(panel_source("cmo,n141i1-l03", EDID)) as board:
            self.assert_finds(board, "module is not loaded", "modprobe")
            board.run("modprobe panel-cmo")
            self.assert_finds(board, "backlight.*has no driver",
                              "gpio-backlight")
            board.run("modprobe gpio_backlight; sleep 1")
            self.assert_finds(board, "ddc-i2c-bus.*has no driver", "eeprom")
            board.run("insmod /demo-eeprom.ko")
            board.connector()
            self.assert_finds(board, "no mode is set", "modetest")

            board.show_pattern()
            report = board.run("cmo-doctor")
            self.assertEqual(report.count("ok     "), 8)
            self.assertRegex(report, "note .*signal before Vcc")
            self.assertRegex(report, r"\nNo fault was found, but .* cannot tell which clock"
                                     r".*cmo-picture.\n\Z")

            board.run("echo '<3>exynos4-fb 11c00000.fimd: underrun' >/dev/kmsg")
            board.run("echo '<4>exynos4-fb 11c00000.fimd: only a warning' >/dev/kmsg")
            board.run("echo '<3>mmc 12510000.mmc: of another device' >/dev/kmsg")
            self.assert_finds(board, "since the last modeset: .*fimd: underrun", "dmesg")
            board.end_pattern()
            board.turn_off()
            board.show_pattern()
            board.run("cmo-doctor")
            assert_sample(self, "status-file", board.status())

            board.run("echo 0 >/sys/class/backlight/backlight/brightness")
            self.assert_command_fixes(board, "brightness is 0", "echo 1 >")
            board.run("echo 4 >/sys/class/backlight/backlight/bl_power")
            self.assert_command_fixes(board, "backlight is switched off", "echo 0 >")
            board.run("rmmod panel-cmo; modprobe panel-cmo")
            self.assert_finds(board, "has not powered", "off and on")
            board.run("rmmod panel-cmo; rm -r /lib/modules")
            self.assert_finds(board, "not installed", "make install")

    def test_understands_the_log_of_this_module_and_of_1_3_0(self):
        with Board(NAMED) as board:
            self.load(board)
            board.show_pattern()
            warnings = (
                "slow host: t2 took 61000 us, the limit is 50 ms",
                "power-supply stays on (always-on or shared): t3 is not kept",
                "t3 (signal end to Vcc off) took 61 ms, but the limit is 50 ms: the display "
                "controller or bridge is slow")
            for line in (*warnings, "backlight: cannot turn on: -6"):
                board.run(f"echo '<4>panel-cmo panel: {line}' >/dev/kmsg")

            # The status file shows that the backlight has come on since that error.
            report = board.run("cmo-doctor")
            for line in warnings:
                self.assertIn(f"note   {line}\n", report)

            # The status file of 1.3.0 said "lamp on" whether or not that had worked.
            status = "/sys/kernel/debug/panel-cmo/panel/status"
            board.run(f"sed 's/backlight on/lamp on/' {status} >/tmp/status && "
                      f"mount --bind /tmp/status {status}")
            self.assert_finds(board, "backlight: cannot turn on", "inverter")

    def test_overlay_not_applied(self):
        with Board("") as board:
            self.assert_finds(board, "no CMO panel",
                              "overlay.*:\n +sudo cmo-overlay --model MODEL --install")
            board.run("mkdir -p /etc/panel-cmo /run/panel-cmo /var/lib/dpkg; "
                      "touch /etc/panel-cmo/request")
            self.assert_finds(board, "saved configuration is not in the device tree",
                              f"says why.*{INSTALL}")
            board.run("trees=/usr/lib/linux-image-$(uname -r); mkdir -p $trees; "
                      "touch $trees/a.dtb.cmo-stock /run/panel-cmo/booted")
            self.assert_finds(board, "since it booted", "Reboot")
            board.run("rm /run/panel-cmo/booted")
            self.assert_finds(board, "bootloader used another.*/a.dtb,", f"which file.*{INSTALL}")
            board.run("rm -r /lib/modules")
            self.assert_finds(board, "has no panel-cmo module", f"linux-headers-.*{INSTALL}")

            for package, is_warned in (("image", True), ("headers", False)):
                board.run(f"printf 'Package: linux-{package}-%s\\nStatus: install ok installed\\n' "
                          "$(uname -r) >>/var/lib/dpkg/status")
                _, report = board.attempt("cmo-doctor")
                self.assertEqual("next kernel will get no headers" in report, is_warned)

    def test_node_disabled(self):
        self.check(NAMED + '&panel { status = "disabled"; };', "disabled", "okay")

    def test_unknown_compatible(self):
        self.check(panel_source("cmo,n154i1-l09"), "n154i1-l09", "spelling")

    def test_taken_by_panel_lvds(self):
        with Board(f"""&panel {{ compatible = "cmo,n141i1-l03", "panel-lvds";
                width-mm = <303>; height-mm = <190>; data-mapping = "jeida-18";
                panel-timing {{ {TIMING} }}; }};""") as board:
            board.run("modprobe panel-lvds")
            self.load(board)
            self.assert_finds(board, "bound to panel-lvds", "width-mm")

    def test_taken_by_panel_lvds_after_a_refusal(self):
        with Board(f"""&panel {{ compatible = "cmo,n141i1-l03", "panel-lvds";
                width-mm = <303>; height-mm = <190>; data-mapping = "jeida-18";
                panel-timing {{ {TIMING} }}; }};""" + FIVE_VOLTS) as board:
            self.load(board)
            board.run("modprobe panel-lvds")
            self.assert_finds(board, "refused.*5000 mV.*panel-lvds has taken", "voltage")

    def test_supply_of_the_wrong_voltage(self):
        self.check(NAMED + FIVE_VOLTS, "5000 mV", "voltage")

    def test_edid_that_cannot_be_read(self):
        self.check(panel_source("cmo,lvds-panel", b"\xff"), "blank", "DDC")

    def test_mapping_of_the_wrong_depth(self):
        self.check(NAMED + '&panel { data-mapping = "vesa-24"; };',
                   "data-mapping.*vesa-24", "property")

    def test_controller_disabled(self):
        self.check(NAMED + '&fimd { status = "disabled"; };',
                   "display controller.*disabled", "okay")

    def test_bridge_without_a_driver(self):
        self.check(NAMED + BRIDGE, "/bridge.*lacks CONFIG_DRM_LVDS_CODEC", "lvds-encoder")

    def test_allwinner_without_the_trailing_compatible(self):
        self.check(NAMED + posing_as("allwinner,sun7i-a20-tcon"),
                   "parallel RGB", "panel-lvds")

    def test_two_links_on_one_port(self):
        with Board(panel_source("cmo,n201j4-l01") + posing_as("ti,sn65dsi84")) as board:
            self.load(board)
            self.assert_finds(board, "sends single-link", "dual-lvds-odd-pixels")

            board.run("mkdir -p /etc/panel-cmo && touch /etc/panel-cmo/request")
            assert_sample(self, "doctor-with-a-fault", board.attempt("cmo-doctor").output)

    def test_controller_with_timings_of_its_own(self):
        self.check(NAMED + f"&fimd {{ display-timings {{ t {{ {TIMING} }}; }}; }};",
                   "does not offer.*1280x800", "display-timings")

    def test_another_model_is_plugged_in(self):
        with Board(panel_source("cmo,n121i1-l02", EDID)) as board:
            self.load(board)
            board.show_pattern()
            self.assert_finds(board, "n121i1-l02.*N141I1-L03", "model number")
