# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay on boards whose tree has an LVDS connector. test_sweep.py has the plain case."""

import os
import shutil
from pathlib import Path

from boards import (A711, APALIS, B105, EK874, GW54XX, HIHOPE, ICORE, IMX, MBA8, MCCMON, NITROGEN,
                    NOVENA, PAZ00, PHG, POLLUX, PX30, SABRE_LITE, SKOV, UDOO, vendor_tree)
from checks import EVEN, ODD, board_tree, our_panel
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from panel_options import SMALL
from systems import Bare
from trees import HD, HD_PLUS, PI, WANDBOARD, apply, compile_board


def node(tree, end):
    return next(path for path in tree.nodes if path.endswith(end))


def changed(board, tree):
    before = Tree(bare(board))
    return {path for path in before.nodes.keys() | tree.nodes.keys()
            if before.nodes.get(path) != tree.nodes.get(path)}


class Takeover(ToolCase):
    def test_only_the_panel_changes_and_the_rest_is_reported(self):
        tree = self.tree(PAZ00, "--modeline", HD, "--replace", "panel")
        self.assertEqual(changed(PAZ00, tree), {"/panel", "/panel/panel-timing"})
        self.assertTrue(tree.has("/panel", "cmo,transparent-serializer"))
        self.assertRegex(self.report, "Kept from the tree output .*/rgb .* "
                         "supply /regulator-3v0, 3.3 V "
                         "switch .* backlight /backlight DDC /i2c@7000c000 .* "
                         "clocks are not known")
        self.assertEqual(tree.reservations, Tree(bare(PAZ00)).reservations)

    def test_ddc_alone_may_be_the_trees(self):
        self.assertEqual(changed(PAZ00, self.tree(PAZ00, "--ddc", "--replace", "/panel")),
                         {"/panel"})
        self.assert_refused("--ddc needs a bus", "--dtb", bare(PHG), "--ddc")
        tree = self.tree(PHG, "--ddc", "i2c-1")
        self.assertRegex(tree.follow("/panel", "ddc-i2c-bus"), "@30a30000$")
        self.assertNotIn("/panel/panel-timing", tree.nodes)

    def test_overlay_is_written_where_it_can_say_the_same(self):
        base = shutil.copy(board_tree(IMX + "imx6q-icore"), self.dir / "base.dtb")
        self.tree(base, "--modeline", HD, "--mapping", "jeida-24")
        tree = self.assert_fed(apply(base, self.overlay), "fsl,imx6q-ipu", 1)
        channel = "/ldb/lvds-channel@0"
        self.assertEqual((tree.string(channel, "fsl,data-mapping"),
                          tree.cells(channel, "fsl,data-width")), ("jeida", [24]))
        self.assertEqual(tree.follow("/panel-cmo", "backlight"), "/backlight-lvds")

        for board, reason in ((board_tree(NOVENA), "cannot delete.*fsl,dual-channel"),
                              (GW54XX, "/backlight, for which the DTB has no symbol")):
            self.tree(board, *SMALL)
            self.assertRegex(self.report, f"only the .dtb.*{reason}")
            self.assertFalse(self.overlay.exists())

    def test_asks_which_panel(self):
        for board, listed in ((NITROGEN, "several.*/panel-lvds0 .*/panel-lvds1 "),
                              (UDOO, "/panel7 .*disabled"),
                              (PAZ00, "/panel .*not shown to be LVDS")):
            self.assert_refused(listed, "--dtb", bare(board), *SMALL)
        self.assert_refused("--replace lamp .*/panel7", "--dtb", bare(UDOO), *SMALL,
                            "--replace=lamp")
        for options in (("--replace", "/panel-lvds1"), ("--lvds", "1")):
            tree = self.tree(NITROGEN, *SMALL, *options)
            self.assertEqual(changed(NITROGEN, tree), {"/panel-lvds1", node(tree, "@20c4000")})

    def test_second_run_cannot_move_an_added_node_to_another_output(self):
        first = self.tree(IMX + "imx53-tx53-x13x", *SMALL, "--replace", "lvds-channel@0")
        self.assert_refused("already has the node /panel-cmo.*original DTB", "--dtb",
                            first.source.rename(self.dir / "first.dtb"), *SMALL,
                            "--replace", "lvds-channel@1")

    def test_replace_turns_on_the_backlight_and_the_way_to_the_panel(self):
        for board, controller in ((APALIS, "fsl,imx6q-ipu"), (MBA8, "fsl,imx8mm-lcdif")):
            tree = self.tree(board, *SMALL, "--replace", "/panel-lvds")
            self.assertIn(controller, self.upstream(tree, "/panel-lvds/port/endpoint"))
            self.assertTrue(all(map(tree.is_enabled, (
                "/panel-lvds", "/backlight", tree.follow("/backlight", "pwms")))))

    def test_rail_is_checked_and_never_restated(self):
        for options in ((), ("--power-gpio", "none"), ("--power-gpio", "2.11")):
            self.assert_refused(r"5 V \(/regulator-lcd\).* 3 to 3.6 V.*--adapter", "--dtb",
                                bare(B105), *SMALL, *options)
        self.assert_refused("3.3 V .* 4.5 to 5.5 V", "--dtb", bare(MCCMON), "--model", "n201j4-l01")
        self.assert_refused("--adapter makes 3.3 V", "--dtb", bare(B105), "--model", "n201j4-l01",
                            "--adapter")

        tree = self.tree(B105, *SMALL, "--adapter")
        adapter = tree.follow("/panel", "power-supply")
        self.assertEqual(tree.cells(adapter, "regulator-max-microvolt"), [3300000])
        self.assertEqual(tree.follow(adapter, "vin-supply"), "/regulator-lcd")
        self.assertNotIn("/regulator-lcd", changed(B105, tree))
        self.assertEqual(self.tree(B105, "--model", "n201j4-l01").follow("/panel", "power-supply"),
                         "/regulator-lcd")

    def test_rail_under_another_name(self):
        def with_supplies(supplies):
            return vendor_tree(f"""/ {{
                five: five {{ compatible = "regulator-fixed"; regulator-min-microvolt = <5000000>;
                              regulator-max-microvolt = <5000000>; }};
                panel {{ /delete-property/ power-supply; {supplies} }}; }};""")

        self.assert_refused("nothing to choose.*power-supply", "--dtb", vendor_tree(), *SMALL,
                            "--rail", "none")
        self.assert_refused("connector 5 V", "--dtb", with_supplies("vdd-supply = <&five>;"),
                            *SMALL)

        base = with_supplies("power0-supply = <&five>; power1-supply = <&rail>;")
        for reason, options in (
            (r"--rail.*power0-supply \(/five, 5 V\).*power1-supply .*3.3 V", ()),
            ("--rail is vcc-supply.*power0-supply", ("--rail", "vcc-supply")),
            ("connector 5 V", ("--rail", "power0-supply")),
        ):
            self.assert_refused(reason, "--dtb", base, *SMALL, *options)
        for rail, kept, lost in (("power1-supply", "/vcc3v3-lcd", "power0-supply"),
                                 ("none", None, "power0-supply or power1-supply")):
            tree = self.tree(base, *SMALL, "--rail", rail)
            self.assertEqual(tree.follow("/panel", "power-supply"), kept)
            self.assertIn(f"Nothing drives {lost} now", self.report)

    def test_adapter_on_a_connector_with_no_rail(self):
        tree = self.tree(SABRE_LITE, *SMALL, "--adapter")
        adapter = tree.follow("/panel-lvds0", "power-supply")
        self.assertEqual(tree.cells(adapter, "regulator-min-microvolt"), [3300000])
        self.assertFalse(tree.has(adapter, "vin-supply"))

    def test_allwinner_keeps_its_trailing_compatible_and_loses_the_size(self):
        tree = self.tree(A711, "--modeline", HD)
        self.assertEqual(tree.compatibles("/panel"), "cmo,lvds-panel panel-lvds")
        self.assertFalse(tree.has("/panel", "width-mm"))

    def test_imx6_keeps_its_other_clocks(self):
        base = compile_board(self.dir, SABRE_LITE, """
            &clks { assigned-clocks = <&clks 200>, <&clks 34>, <&clks 201>;
                    assigned-clock-parents = <0>, <&clks 172>, <&clks 6>;
                    assigned-clock-rates = <24000000>; };""", symbols=False)
        tree = self.tree(base, *SMALL)
        clks = node(tree, "@20c4000")
        self.assertEqual([[clock[-1] for clock in tree.specifiers(clks, name, "#clock-cells")]
                          for name in ("assigned-clocks", "assigned-clock-parents")],
                         [[33, 200, 34, 201], [195, 0, 172, 6]])
        self.assertEqual(tree.cells(clks, "assigned-clock-rates"), [0, 24000000])

    def test_imx8mp_pll_is_a_multiple_of_seven_clocks(self):
        for board in (POLLUX, SKOV):
            for line, clock_hz in ((HD, 69_300_000), (HD.replace("69.3", "76.42"), 76_425_000),
                                   ("25 640 656 752 800 480 490 492 525", 25_000_000)):
                tree = self.tree(board, "--modeline", line)
                self.assertEqual(tree.cells(f"{our_panel(tree)}/panel-timing", "clock-frequency"),
                                 [clock_hz])
                *_, pixel_hz, _, pll_hz = tree.cells(node(tree, "@32ec0000"),
                                                     "assigned-clock-rates")
                self.assertEqual((pll_hz % (7 * clock_hz), pixel_hz), (0, 0))

    def test_rockchips_own_kernel(self):
        base = vendor_tree()
        self.tree(base, "--modeline", HD)
        self.assertRegex(self.report,
                         "old panel are removed.*: prepare-delay-ms.*route-lvds is turned off")
        for tree in (Tree(self.merged), Tree(apply(base, self.overlay))):
            self.assertEqual([tree.is_enabled(f"/display-subsystem/route/route-{name}")
                              for name in ("lvds", "hdmi")], [False, True])
            self.assertEqual((tree.compatibles("/panel"), tree.follow("/panel", "power-supply")),
                             ("cmo,lvds-panel", "/vcc3v3-lcd"))
            self.assertEqual(sum(tree.cells("/panel", "width-mm")), 0)
            self.assertFalse(tree.has("/syscon/lvds", "rockchip,output"))

        tree = self.tree(vendor_tree('&lvds { compatible = "rockchip,rk3288-lvds"; };'),
                         "--modeline", HD_PLUS, "--swap-links")
        self.assertLess({"dual-channel", "rockchip,data-swap"}, tree.nodes["/syscon/lvds"].keys())

    def test_rockchips_own_kernel_with_a_serialiser(self):
        tree = self.tree(vendor_tree("""&lvds { compatible = "rockchip,rk3568-rgb"; };
            /delete-node/ &route_lvds;
            / { display-subsystem { route { route-rgb { connect = <&vop_out>; }; }; }; };"""),
                         "--modeline", HD)
        self.assertEqual([tree.is_enabled(f"/display-subsystem/route/route-{name}")
                          for name in ("rgb", "hdmi")], [False, True])
        self.assertTrue(tree.has("/panel", "cmo,transparent-serializer"))


class Links(ToolCase):
    def pixels(self, tree):
        """What each of the host's ports is told to send."""
        return {remote.split("/")[-2]: tree.has(end.rpartition("/")[0], ODD) and ODD or
                tree.has(end.rpartition("/")[0], EVEN) and EVEN
                for end in self.endpoints(tree, our_panel(tree))
                if tree.follow(remote := tree.follow(end, "remote-endpoint"),
                               "remote-endpoint") == end}

    def test_are_changed_where_the_host_is_known(self):
        self.assertTrue(self.tree(SABRE_LITE, "--modeline", HD_PLUS).has("/ldb",
                                                                         "fsl,dual-channel"))
        tree = self.tree(NOVENA, *SMALL)
        self.assertEqual((self.pixels(tree), tree.has("/ldb", "fsl,dual-channel")),
                         ({"port@4": False}, False))
        self.assertEqual(self.pixels(self.tree(POLLUX, "--modeline", HD_PLUS)),
                         {"port@1": ODD, "port@2": EVEN})
        self.assertEqual(self.pixels(self.tree(ICORE, "--modeline", HD_PLUS, "--lanes", "4",
                                               "--swap-links")), {"port@2": EVEN, "port@3": ODD})
        tree = self.tree(EK874, *SMALL)
        self.assertEqual(self.pixels(tree), {"port@1": False})
        self.assertFalse(tree.has(node(tree, "@feb90100/ports/port@1/endpoint"), "remote-endpoint"))

    def test_are_refused_elsewhere(self):
        for reason, board, *options in (
            (r"dual-link, .*\(ti,sn65dsi83\) can only send single-link.*--links 1", PHG),
            ("dual-link, .* sets .*renesas.* to single-link, .* only .* RZ/G2E", HIHOPE),
            ("lvds-channel@1, .* is in use", NITROGEN, "--replace", "panel-lvds0"),
            ("start on LVDS0", IMX + "imx6q-sabresd"),
            ("--swap-links: .*in the cable", POLLUX, "--swap-links"),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--dtb", bare(board), "--modeline", HD_PLUS, *options)


class NamedPins(ToolCase):
    def test_the_connectors_own_change_nothing(self):
        for board, replaced, *pins in (
            (UDOO, "panel7", "--power-gpio", "1.2", "--backlight-gpio", "1.4"),
            (APALIS, "panel-lvds", "--backlight-gpio", "3.13", "--pwm", "2.10"),
            (GW54XX, "lvds-channel@0", "--pwm", "1.18"),
            (MCCMON, "panel-lvds0", "--power-gpio", "1.19", "--backlight-gpio", "1.2", "--pwm"),
            (NOVENA, "panel", "--backlight-gpio", "4.15", "--pwm", "4.29"),
        ):
            with self.subTest(board):
                self.assertEqual(self.tree(board, *SMALL, *pins).nodes,
                                 self.tree(board, *SMALL, "--replace", replaced).nodes)

    def test_switch_that_the_tree_ties_to_no_panel_becomes_its_rail(self):
        tree = self.tree(NOVENA, *SMALL, "--power-gpio", "4.15")
        self.assertEqual(tree.follow("/panel", "power-supply"), "/regulator-lvds-lcd")

    def test_each_overrules_only_its_own_part(self):
        tree = self.tree(SABRE_LITE, *SMALL, "--power-gpio", "GPIO6_IO31", "--power-active-low")
        self.assertEqual(tree.cells("/panel-lvds0", "enable-gpios")[1:], [31, 1])
        self.assertEqual(tree.cells(tree.follow("/panel-lvds0", "pinctrl-0"), "fsl,pins")[:5],
                         [0x158, 0x46c, 0, 5, 0])
        self.assertNotIn("/backlight-lvds", changed(SABRE_LITE, tree))

        tree = self.tree(MCCMON, *SMALL, "--pwm-hz", "1000", "--backlight-gpio", "none")
        self.assertEqual(tree.cells("/backlight", "pwms")[1:], [0, 1000000, 1])
        self.assertFalse(tree.has("/backlight", "enable-gpios"))
        self.assertEqual(self.tree(SABRE_LITE, *SMALL, "--pwm-inverted")
                         .cells("/backlight-lvds", "pwms")[1:], [0, 5000000, 1])

        tree = self.tree(UDOO, *SMALL, "--pwm", "1.9")
        self.assertEqual((tree.compatibles("/backlight"),
                          tree.cells("/backlight", "enable-gpios")[1]),
                         ("pwm-backlight", 4))
        self.assertTrue(tree.is_enabled(tree.follow("/backlight", "pwms")))

        tree = self.tree(SABRE_LITE, "--model", "n141i3-l05", "--inverter-bus", "i2c3")
        self.assertRegex(tree.follow("/panel-lvds0", "backlight"), "@21a8000/backlight@2c$")
        self.assertFalse(tree.is_enabled("/backlight-lvds"))

    def test_another_devices_are_refused(self):
        for reason, board, *options in (
            ("GPIO2_IO11, but .* to .*mmc", SABRE_LITE, "--power-gpio", "2.11"),
            ("PWM channel 0 of .*@2080000, but .*backlight-lcd", SABRE_LITE, "--pwm", "1.21"),
            ("GPIO1_IO02, .*backlight", MCCMON, "--power-gpio", "1.2"),
            ("line 20 of .*, but .* to .*lvds-connector-en-hog", HIHOPE, "--power-gpio",
             "gpio@e6051000:20"),
            ("3 is not a pin.*CONTROLLER:LINE", PHG, "--power-gpio", "3"),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--dtb", bare(board), *SMALL, *options)


class PinsOfAnySoc(ToolCase):
    def gpio(self, tree, node, name):
        return tree.follow(node, name).rpartition("@")[2], *tree.cells(node, name)[1:]

    def test_controller_by_label_or_node(self):
        for board, controller in ((board_tree(PHG), "gpio4"), (board_tree(PHG), "&gpio4"),
                                  (PHG, "gpio@30230000"),
                                  (PHG, "/soc@0/bus@30000000/gpio@30230000")):
            tree = self.tree(board, *SMALL, "--power-gpio", f"{controller}:30", "--backlight-gpio",
                             f"{controller}:31", "--bridge-gpio", f"{controller}:29", "--pwm",
                             "pwm@30670000:0")
            lamp = tree.follow("/panel", "backlight")
            self.assertEqual([self.gpio(tree, *place) for place in (
                ("/panel", "enable-gpios"), (lamp, "enable-gpios"), (lamp, "pwms"),
                (node(tree, "bridge@2c"), "enable-gpios"))],
                [("30230000", 30, 0), ("30230000", 31, 0), ("30670000", 0, 5000000, 0),
                 ("30230000", 29, 0)])
            self.assertRegex(self.report, r"pad of line 30 of \S*@30230000 is a GPIO already")

    def test_known_pad_is_set_up_whichever_way_it_is_named(self):
        self.assertEqual(self.tree(SABRE_LITE, *SMALL, "--power-gpio", "gpio@20b0000:31").nodes,
                         self.tree(SABRE_LITE, *SMALL, "--power-gpio", "GPIO6_IO31").nodes)
        self.assertNotIn("The pad", self.report)

    def test_rockchips_and_allwinners_names(self):
        """The addresses are those of the SoCs' manuals."""
        for board, pin, gpio in ((PX30, "GPIO3_B4", ("ff270000", 12, 0)),
                                 (A711, "PH10", ("1c20800", 7, 10, 0)),
                                 (A711, "PL12", ("1f02c00", 0, 12, 0)),
                                 (A711, "pinctrl@1c20800:7,10", ("1c20800", 7, 10, 0)),
                                 (A711, "pinctrl@1c20800:234", ("1c20800", 7, 10, 0))):
            tree = self.tree(board, *SMALL, "--power-gpio", pin)
            self.assertEqual(self.gpio(tree, "/panel", "enable-gpios"), gpio)
            self.assertNotIn("The pad", self.report)
        for board, pin, pwm in ((PX30, "GPIO0_C0", "ff200010"), (A711, "PD28", "1c21400")):
            tree = self.tree(board, *SMALL, "--pwm", pin)
            self.assertEqual(self.gpio(tree, "/backlight", "pwms")[:2], (pwm, 0))

    def test_bad_ones(self):
        for reason, pin in (("no node for gpio4", "gpio4:1"),
                            ("/cpus is not a GPIO controller", "cpus:1"),
                            ("needs 3 #gpio-cells.* has 2", "gpio@30230000:1,2"),
                            ("from 0 to 1023", "gpio@30230000:4000"),
                            ("several nodes for endpoint", "endpoint:1"),
                            ("line 3 of .*@30210000, but .* to .*bridge", "gpio@30210000:3")):
            with self.subTest(reason):
                self.assert_refused(reason, "--dtb", bare(PHG), *SMALL, "--power-gpio", pin)


class OnTheBoard(ToolCase):
    def run_on(self, running, *files):
        shutil.rmtree(self.dir / "root", ignore_errors=True)
        system = Bare(self.dir / "root")
        system.boot(running)
        for name, source in files:
            system.put(name, Path(source).read_bytes())
        status, said = system.run(*SMALL, "-o", self.dir, live=True)
        self.assertEqual(status, 0)
        return said

    def test_finds_its_file_and_its_boot_system(self):
        trees = f"usr/lib/linux-image-{Bare.flavour.format(9)}"
        files = [(f"{trees}/a.dtb", bare(WANDBOARD)), (f"{trees}/b.dtb", bare(SABRE_LITE))]
        self.assertRegex(self.run_on(bare(SABRE_LITE), *files,
                                     ("usr/sbin/flash-kernel", os.devnull)),
                         r"-name b.dtb.* flash-kernel .*To undo.* DTB \S*/b.dtb ")
        # After a boot with the result.
        again = shutil.copy(self.merged, self.dir / "running")
        files.append((f"boot/dtbs/{Bare.flavour.format(9)}/b.dtb", again))
        self.assertRegex(self.run_on(again, *files, ("usr/sbin/u-boot-update", os.devnull)),
                         r"u-boot-update.* DTB \S*/b.dtb ")

    def test_starts_from_the_running_tree(self):
        self.assertRegex(self.run_on(vendor_tree(), ("boot/armbianEnv.txt", os.devnull)),
                         "apply .*cmo-panel.dtbo.* DTB the running one")
        self.assertEqual(Tree(self.merged).nodes, self.tree(vendor_tree(), *SMALL).nodes)

    def test_raspberry_pi_gets_an_overlay_alone(self):
        self.assertIn("dtoverlay=cmo-panel", self.run_on(apply(board_tree(PI), "cmo-sn65dsi83")))
        self.assertFalse(self.merged.exists())
