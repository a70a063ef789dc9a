# SPDX-License-Identifier: GPL-2.0-only
"""The overlays, the driver and the doctor under real display drivers."""

import re
import sys

from cmo_overlay.toolchain import run
from host_case import (BITS_24_0, BITS_24_1, CHANNEL_0, FORMAT_BITS, JEIDA_0, JEIDA_1, LARGE, SMALL,
                       T5_MS, TWO_LINKS, HostCase, datasheet_mode)
from machines import OUT, Allwinner, Imx6, Imx6OnUart2, Imx8mp, TimedImx6
from manual_samples import assert_sample, read_sample
from trees import (EVK, HD, HD_PLUS, KERNEL, WANDBOARD, apply, cmo_overlay, compile_board,
                   compile_tree)

CUBIEBOARD = "arm/boot/dts/allwinner/sun4i-a10-cubieboard"
ALLWINNER_18_BITS, ALLWINNER_ENABLE = 1 << 26, 1 << 31


def modeline_mode(line):
    clock, *numbers = line.split()[:9]
    return [round(float(clock) * 1000), *map(int, numbers)]


def from_debians_tree(name, *options):
    result = cmo_overlay(OUT, "--dtb", OUT / f"{name}.dtb", *options)
    assert not result.stderr, result.stderr
    return OUT / "cmo-panel.dtb"


def flattened(dtb):
    """The tree with its pin groups directly in the controller's node, as Linux 6.18 has them."""
    source, count = re.subn(r"(?s)\n(\t+)imx6qdl-wandboard \{(.*?)\n\1\};", r"\2",
                            run("dtc", "-q", "-O", "dts", dtb))
    assert count == 1
    flat = dtb.with_name("flat.dtb")
    run("dtc", "-q", "-o", flat, stdin=source.replace("/imx6qdl-wandboard/", "/"))
    return flat


class Imx6Host(HostCase):
    def assert_pads(self, machine, **groups):
        """The overlay's, and one of the board's own: the console's."""
        pins = machine.run("cat /sys/kernel/debug/pinctrl/20e0000.pinctrl/pinmux-pins")
        for pad, group in {"CSI0_DAT10": "uart1grp", "SD4_DAT3": "cmopowergrp",
                           "SD4_DAT2": "cmolampgrp", **groups}.items():
            self.assertRegex(pins, rf"PAD_{pad}\).* group {group}\n")
        self.assertNotIn("no fsl,pins", machine.run("dmesg"))

    def check_wired(self, board, mode, register, *options):
        """These boards switch neither Vcc nor the lamp by a GPIO, and dim it by PWM."""
        with Imx6OnUart2(from_debians_tree(f"armhf/dtbs/{board}", *options)) as machine:
            on = self.light(machine)
            self.assertEqual(machine.mode(), mode)
            self.assertAlmostEqual(machine.clock_hz(), mode[0] * 1000, delta=1000)
            self.assertEqual([(wire, value & FORMAT_BITS) for wire, value, _ in on],
                             [("lvds", register)])
            self.assertRegex(self.assert_doctor_content(machine),
                             "(?s)not measured: .*Python.*ok     backlight at")
            status = machine.status()

            lamp = machine.tree.follow(next(
                path for path in machine.tree.nodes if "cmo," in machine.tree.compatibles(path)),
                "backlight")[1:]
            pwm = f"grep '({lamp} *)' /sys/kernel/debug/pwm"
            self.assertRegex(machine.run(pwm), "enabled period: 5000000 ns duty: [1-9]")
            machine.end_pattern()
            machine.turn_off()
            self.assertIn("duty: 0 ns", machine.run(pwm))
            self.assert_no_splat(machine)
            return status

    def test_sabre_lite_with_no_pin_named(self):
        self.check_wired("imx6q-sabrelite", datasheet_mode(SMALL), CHANNEL_0,
                         "--model", "n141i1-l03")

    def test_timing_in_the_ldb_gives_way_to_two_links(self):
        self.assertIn("links: 2, ", self.check_wired(
            "imx6q-gw54xx", modeline_mode(HD_PLUS), TWO_LINKS, "--modeline", HD_PLUS))

    def test_two_links_on_flat_pin_groups(self):
        with Imx6(apply(flattened(compile_board(OUT, WANDBOARD)), "cmo-imx6q-dual")) as machine:
            on = self.light(machine, host_first=True)
            self.assert_pads(machine)
            self.assertEqual(machine.mode(), datasheet_mode(LARGE))
            self.check(machine, on, LARGE.clock_hz, TWO_LINKS | BITS_24_0 | BITS_24_1)

    def test_cmo_overlay_with_no_ddc_and_pwm(self):
        dtb = from_debians_tree("armhf/dtbs/imx6q-wandboard", "--modeline", HD, "--pwm")
        with Imx6(dtb) as machine:
            on = self.light(machine)
            self.assert_pads(machine, SD4_DAT1="cmopwmgrp")
            self.assertEqual(machine.mode(), modeline_mode(HD))
            list_ranges, dim = read_sample("set-the-brightness").replace("sudo ", "").splitlines()
            self.assertIn("255", machine.run(list_ranges))
            machine.run(dim)
            self.assertRegex(machine.run("cat /sys/kernel/debug/pwm"),
                             "backlight-cmo.* enabled period: 5000000 ns duty: 1000000 ns")
            self.check(machine, on, 69_300_000, CHANNEL_0)

    def test_manuals_hand_written_device_tree(self):
        dtb = compile_tree(OUT / "by-hand.dtb", read_sample("imx6-device-tree"),
                           (KERNEL / "arch" / WANDBOARD).parent)
        with Imx6(dtb) as machine:
            on = self.light(machine)
            self.assert_pads(machine, SD4_DAT3="panelvccgrp", SD4_DAT2="backlightgrp",
                             SD4_DAT1="pwm3grp")
            self.assertEqual(machine.mode(), datasheet_mode(SMALL))
            self.assertRegex(machine.run("cat /sys/kernel/debug/pwm"),
                             "backlight.* enabled period: 5000000 ns duty: [1-9]")
            self.check(machine, on, SMALL.clock_hz, CHANNEL_0)

    def test_unlisted_5_v_panel_with_stated_delays(self):
        dtb = from_debians_tree("armhf/dtbs/imx6q-wandboard", "--modeline", HD, "--vcc=5",
                                "--signal-on-delay=150", "--backlight-on-delay=450",
                                "--backlight-off-delay=400", "--vcc-off-time=3000")
        with Imx6(dtb) as machine:
            on = self.light(machine)
            self.assertEqual(machine.mode(), modeline_mode(HD))
            self.assertIn("rail: 5000 mV, limits 4500 to 5500", machine.status())
            self.assert_doctor_content(machine)
            machine.end_pattern()
            machine.turn_off()
            machine.show_pattern()
            edges = on + machine.edges()

            self.assertEqual([wire for wire, _, _ in edges],
                             "vcc lvds lamp lamp lvds vcc vcc lvds lamp".split())
            vcc, lvds, lamp, dark, silent, cut, vcc_again, _, _ = (ms for _, _, ms in edges)
            self.assertGreaterEqual(lvds - vcc, 150)
            self.assertGreaterEqual(lamp - lvds, 450)
            self.assertGreaterEqual(silent - dark, 400)
            self.assertGreaterEqual(vcc_again - cut, 3000 + 30)
            self.assert_no_splat(machine)

    def test_refresh_rate_is_measured_while_another_program_has_the_display(self):
        dtb = from_debians_tree("armhf/dtbs/imx6q-sabrelite", "--model", "n141i1-l03")
        with TimedImx6(dtb) as machine:
            self.light(machine)
            assert_sample(self, "good-probe", machine.run("dmesg | grep 'panel.cmo'"))
            for hz in (60, 55):
                machine.run(f"echo {hz} >/sys/module/vblank/parameters/hz")
                report = self.assert_doctor_content(machine)
                self.assertAlmostEqual(float(re.search(r"measured (\S+) frames", report)[1]), hz,
                                       delta=1)
                self.assertEqual("not the clock that is sent" in report, hz != 60)
                if hz == 60:
                    assert_sample(self, "doctor-with-no-fault", report)
            for hz, clock in ((30, "80.00"), (90, "50.00")):
                machine.run(f"echo {hz} >/sys/module/vblank/parameters/hz")
                self.assert_doctor_finds(machine, rf"frames a second.* 50000 to 80000\n.*{clock} ")
            self.assertEqual(machine.edges(), [])

            machine.end_pattern()
            machine.run("echo 60 >/sys/module/vblank/parameters/hz")
            self.assertRegex(machine.run("echo | cmo-picture"), r"Measured: (59|60)\.\d Hz")
            machine.turn_off()
            self.assertIn("Not measured: the display is off", machine.run("cmo-picture --measure"))

    def test_bring_up_page_turns_vcc_off_and_on(self):
        machine = Imx6(apply(compile_board(OUT, WANDBOARD), "cmo-imx6q-single"))
        machine.has_text_console = True
        off, on = read_sample("blank-the-console").replace("sudo ", "").splitlines()
        with machine:
            machine.load_panel()
            machine.load_host()
            self.assertIn("power: on, backlight on", machine.status())
            machine.run(off)
            self.assertIn("power: off", machine.status())
            machine.run(on)
            self.assertIn("power: on, backlight on", machine.status())

    def test_doctor_finds_a_wrong_clock_and_a_forced_mode(self):
        dtb = apply(compile_board(OUT, WANDBOARD), "cmo-imx6q-single")
        machine = Imx6(dtb, "video=LVDS-1:1280x800@75")
        run("fdtput", "-d", machine.dtb, machine.node("@20c4000"), "assigned-clocks",
            "assigned-clock-parents")
        with machine:
            self.light(machine)
            self.assert_pads(machine)
            self.assertEqual(machine.mode(), datasheet_mode(SMALL))
            self.assert_doctor_finds(machine, r"sends a clock of 3771\d{4} Hz.*50000000 to 8000")
            machine.end_pattern()
            connector = re.search(r"(?m)^\d+(?=\s+\d+\s+connected)", machine.connector())[0]
            machine.hold(machine.modetest(f"-s '{connector}:#1'"))
            self.assert_doctor_finds(machine, r"not the panel's: its clock is 10\d{7}.*80000000")


class Imx8mpHost(HostCase):
    def test_cmo_overlay_gives_a_panel_its_own_clock(self):
        dtb = from_debians_tree("arm64/dtbs/freescale/imx8mp-evk", "--modeline", HD)
        with Imx8mp(dtb) as machine:
            machine.load_panel()
            self.assert_doctor_finds(machine, "this kernel lacks CONFIG_DRM_FSL_LDB")
            on = self.light(machine)
            self.assertEqual(machine.mode(), modeline_mode(HD))
            self.assertEqual(machine.clock_hz(), 69_300_000)
            self.check(machine, on, 69_300_000, CHANNEL_0 | JEIDA_0)

    def test_connector_of_the_makers_overlay(self):
        dtb = from_debians_tree("arm64/dtbs/freescale/imx8mp-evk", "--modeline", HD_PLUS, "--with",
                                KERNEL / f"arch/{EVK}-mx8-dlvds-lcd1.dtso")
        with Imx8mp(dtb) as machine:
            on = self.light(machine)
            self.assertEqual(machine.mode(), modeline_mode(HD_PLUS))
            self.assertEqual(machine.clock_hz(), 97_750_000)
            self.assertEqual([value & FORMAT_BITS for wire, value, _ in on if wire == "lvds"],
                             [TWO_LINKS | JEIDA_0 | JEIDA_1])
            self.assertIn("power: on, backlight on", machine.status())
            self.assertRegex(self.assert_doctor_content(machine), "ok     backlight at")

    def test_two_links_on_a_board_that_sets_another_pll_rate(self):
        base = compile_board(OUT, EVK, """&media_blk_ctrl {
            assigned-clock-rates = <500000000 200000000 0 0 500000000 506800000>; };""")
        with Imx8mp(apply(base, "cmo-imx8mp-dual")) as machine:
            on = self.light(machine, host_first=True)
            self.assert_inside_limits(machine, LARGE)
            self.check(machine, on, 148_500_000, TWO_LINKS | BITS_24_0 | BITS_24_1)


class AllwinnerHost(HostCase):
    def test_one_link_signal_first(self):
        with Allwinner(apply(compile_board(OUT, CUBIEBOARD), "cmo-a20")) as machine:
            on = self.light(machine)
            self.assertEqual(machine.mode(), datasheet_mode(SMALL))
            self.assert_inside_limits(machine, SMALL)

            self.assertEqual([wire for wire, _, _ in on], ["lvds", "lvds", "vcc", "lamp"])
            self.assertTrue(on[0][1] & ALLWINNER_18_BITS and on[1][1] & ALLWINNER_ENABLE)
            self.assertGreaterEqual(on[3][2] - on[2][2], T5_MS)
            self.assertIn("starts its signal before Vcc", self.assert_doctor_content(machine))
            self.assert_survives_rmmod(machine)

    def test_console_that_starts_as_soon_as_the_panel_is_there(self):
        """As at boot: the display driver is waiting, and its console sets a mode at once."""
        with Allwinner(apply(compile_board(OUT, CUBIEBOARD), "cmo-a20")) as machine:
            machine.run("echo Y >/sys/module/drm_kms_helper/parameters/fbdev_emulation")
            machine.load_host_without_panel()
            machine.attach_scope()
            machine.load_panel()
            machine.run("for i in $(seq 300); do grep -q 'backlight on' "
                        "/sys/kernel/debug/panel-cmo/*/status && break; sleep 0.1; done")

            on = machine.edges()
            self.assertEqual([wire for wire, _, _ in on], ["lvds", "lvds", "vcc", "lamp"])
            _, signal, vcc, lamp = (ms for _, _, ms in on)
            print(f"LVDS {vcc - signal:.0f} ms before Vcc ", end="", file=sys.stderr)
            # A loaded test machine stretches that time, so it is not judged. But if prepare had
            # waited for t4, Vcc would have come on right at its end, after 530 ms.
            self.assertGreater(float(re.search(r"t4: (\S+) ms", machine.status())[1]), 550)
            self.assertGreaterEqual(lamp - vcc, T5_MS)
