# SPDX-License-Identifier: GPL-2.0-only
"""Host nodes that their driver would not bind, changes of the links, and corrections by --with.

The expected ports, properties and limits are those of the kernel's drivers and bindings.
"""

import re
import textwrap

from chain_case import TIMING, ChainCase
from checks import EVEN, ODD
from cmo_overlay.devicetree import graph
from cmo_overlay.devicetree.tree import Tree
from doctor import diagnose_tree
from install_case import InstallCase
from panel_options import HD_MODE, SMALL, WIDE
from pi_systems import RaspberryPi, dtb as pi_dtb
from systems import System
from trees import CM4, KERNEL, TOP, apply, cmo_overlay, compile_board, compile_tree

TABLET = "arm/boot/dts/allwinner/sun8i-a83t-tbs-a711"
PANEL_LVDS = '&panel { compatible = "panel-lvds"; };'
LVDS_RESET = '&out { reset-names = "lcd", "lvds"; };'

# A carrier board's overlay for a CM4, which HostCase.carrier() completes.
CARRIER = """/dts-v1/; /plugin/;
&dsi1 {{ status = "okay";
    port {{ from_soc: endpoint {{ remote-endpoint = <&to_bridge>; {host_lanes} }}; }}; }};
&i2c1 {{ status = "okay"; #address-cells = <1>; #size-cells = <0>;
    lvds@2d {{ compatible = "ti,sn65dsi83"; reg = <0x2d>; enable-gpios = <&gpio 5 0>; {bridge}
        ports {{ #address-cells = <1>; #size-cells = <0>;
            port@0 {{ reg = <0>; to_bridge: endpoint {{ remote-endpoint = <&from_soc>; {lanes} }};
            }};
            port@{port} {{ reg = <{port}>;
                from_bridge: endpoint {{ remote-endpoint = <&to_panel>; }}; }}; }}; }}; }};
&{{/}} {{ panel {{ compatible = "maker,panel"; {panel}
    port {{ to_panel: endpoint {{ remote-endpoint = <&from_bridge>; }}; }}; }}; }};"""
FOUR_LANES = "data-lanes = <1 2 3 4>;"
BRIDGE = "/soc/i2c@7e804000/lvds@2d"

# An AM62 with a single-link panel on OLDI0.
AM62 = """/dts-v1/; / { compatible = "maker,board", "ti,am625";
    dss { compatible = "ti,am625-dss";
        oldi-transmitters {
            oldi0: oldi@0 { reg = <0>; ports {
                port@0 { reg = <0>; in0: endpoint { remote-endpoint = <&vp>; }; };
                port@1 { reg = <1>; out0: endpoint { remote-endpoint = <&lcd>; }; }; }; };
            oldi1: oldi@1 { reg = <1>; status = "disabled"; ports {
                port@0 { reg = <0>; }; oldi1_port1: port@1 { reg = <1>; }; }; }; };
        ports { port@0 { reg = <0>; vp: endpoint { remote-endpoint = <&in0>; }; }; }; };
    panel { compatible = "panel-lvds"; port { lcd: endpoint { remote-endpoint = <&out0>; }; }; };
};"""
OLDI0, OLDI1 = "/dss/oldi-transmitters/oldi@0", "/dss/oldi-transmitters/oldi@1"


class HostCase(ChainCase, InstallCase):
    def write(self, name, text):
        (self.dir / name).write_text(text)
        return self.dir / name

    def advised_overlay(self, error):
        """Save the overlay that an error prints, and return the options that add it."""
        source = re.search(r"/dts-v1/; /plugin/; &\{.*?\} \{ .*?; \};", error)[0]
        return "--with", self.write("fix.dtso", source)

    def follow_advice(self, reason, board, *options):
        """Check the refusal, add the overlay that it prints, and return the resulting tree."""
        result = cmo_overlay(self.dir, "--dtb", board, *options)
        self.assertRegex(result.stderr, f"^error: .*{reason}")
        self.assertEqual(result.returncode, 1)
        return self.tree(board, *options, *self.advised_overlay(result.stderr))

    def carrier(self, host_lanes="", bridge="", lanes=FOUR_LANES, port=2, panel=""):
        source = CARRIER.format(host_lanes=host_lanes, bridge=bridge, lanes=lanes, port=port,
                                panel=panel)
        return "--with", self.write("carrier.dtso", source)

    def cm4(self):
        (self.dir / "cm4.dtb").write_bytes(pi_dtb(CM4))
        return self.dir / "cm4.dtb"

    def again(self, *options):
        """Run the command on the DTB that it has just written."""
        return self.tree(self.merged.replace(self.dir / "earlier.dtb"), *options)

    def links_of(self, tree):
        """Return the output's port and the pixel flags for each of the panel's endpoints."""
        links = []
        for endpoint, remote in graph.connections(tree, "/panel").items():
            self.assertEqual(tree.follow(remote, "remote-endpoint"), endpoint)
            flags = [flag for flag in (ODD, EVEN) if tree.has(endpoint.rpartition("/")[0], flag)]
            links.append((remote.rpartition("/")[0], *flags))
        return links


class Allwinner(HostCase):
    def tcons_of_the_driver(self):
        """Return each compatible in sun4i_tcon.c, with the text of its quirks."""
        source = (KERNEL / "drivers/gpu/drm/sun4i/sun4i_tcon.c").read_text()
        quirks = dict(re.findall(r"(?s)struct sun4i_tcon_quirks (\w+) = \{(.*?)\};", source))
        table = re.findall(r'\.compatible = "(.*?)", \.data = &(\w+)', source)
        self.assertGreater(len(table), 15)
        return {compatible: quirks[name] for compatible, name in table}

    def test_each_tcon_of_the_driver(self):
        for compatible, quirks in self.tcons_of_the_driver().items():
            with self.subTest(compatible):
                board = self.board(compatible, PANEL_LVDS + LVDS_RESET)
                if "supports_lvds" not in quirks:
                    self.refused(f"/out is an {compatible}, .* no LVDS support", board, *SMALL)
                    continue
                self.tree(board, *SMALL)
                self.assertEqual("stay dark:" in self.report, "has_lvds_alt" in quirks)
                self.assertEqual("lvds-alt" in self.report, "has_lvds_alt" in quirks)

    def test_first_known_compatible_counts(self):
        a64 = '"allwinner,sun50i-a64-tcon-lcd", "allwinner,sun8i-a83t-tcon-lcd"'
        self.tree(self.board(more=f"&out {{ compatible = {a64}; }};" + PANEL_LVDS + LVDS_RESET),
                  *SMALL)
        self.assertNotIn("stay dark:", self.report)

    def test_unknown_tcon_and_missing_reset_are_warnings(self):
        self.tree(self.board("allwinner,sun99i-tcon", PANEL_LVDS), *SMALL)
        self.assertIn("does not know /out (allwinner,sun99i-tcon)", self.report)
        self.tree(self.board("allwinner,sun7i-a20-tcon0", PANEL_LVDS), *SMALL)
        self.assertIn('stay dark: /out has no "lvds" in its reset-names', self.report)

    def test_tcon_without_lvds_may_feed_a_serialiser(self):
        tree = self.tree(self.board("allwinner,sun4i-a10-tcon"), *SMALL, "--replace", "panel")
        self.assertTrue(tree.has("/panel", "cmo,transparent-serializer"))

    def test_patched_kernel(self):
        tree = self.follow_advice("no LVDS support",
                                  self.board("allwinner,sun20i-d1-tcon-lcd", PANEL_LVDS), *SMALL)
        self.assertEqual(tree.compatibles("/panel"), "cmo,n141i1-l03 panel-lvds")
        self.assertFalse(tree.has("/out", "cmo,vendor-driver"))

    def test_display_engine_is_enabled(self):
        for board, engine in (
                (TABLET, "/display-engine"),
                ("arm64/boot/dts/rockchip/px30-engicam-px30-core-ctouch2-of10",
                 "/display-subsystem"),
                ("arm/boot/dts/nxp/imx/imx6q-icore", "/display-subsystem")):
            with self.subTest(board):
                dtb = compile_board(self.dir, board, f'&{{{engine}}} {{ status = "disabled"; }};')
                self.assertTrue(self.tree(dtb, *SMALL).is_enabled(engine))
                self.assertIn(f"enabled {engine}", self.report)
                self.assertNotIn("stay dark:", self.report)


class Sn65dsi83(HostCase):
    def assert_binds(self, tree, lanes):
        self.assertEqual(self.links_of(tree), [(f"{BRIDGE}/ports/port@2",)])
        self.assertEqual(tree.cells(f"{BRIDGE}/ports/port@2", "reg"), [2])
        self.assertEqual(len(tree.cells(f"{BRIDGE}/ports/port@0/endpoint", "data-lanes")), lanes)

    def test_wrong_port_and_missing_lanes_are_corrected(self):
        carrier = self.carrier(host_lanes="data-lanes = <0 1 2 3>;", lanes="", port=1)
        tree = self.tree(self.cm4(), *carrier, *SMALL)
        self.assert_binds(tree, lanes=4)
        self.assertNotIn(f"{BRIDGE}/ports/port@1", tree.nodes)
        self.assertRegex(self.report, r"71\.42 MHz.* moved from port@1 .* now has data-lanes")

        makers = compile_tree(self.dir / "carrier.dtbo", carrier[1].read_text())
        self.assert_binds(Tree(apply(apply(self.cm4(), makers), self.overlay)), lanes=4)

        system = self.system(RaspberryPi)
        self.do(system, "--board", "cm4", *carrier, *SMALL, "--install")
        self.assert_binds(system.boots(), lanes=4)

    def test_lanes_are_not_guessed(self):
        for lanes in ("", "data-lanes = <1 2 3 4 5>;"):
            options = (*self.carrier(lanes=lanes), *SMALL)
            self.refused("has no data-lanes.*Use --lanes", self.cm4(), *options)
            self.assert_binds(self.tree(self.cm4(), *options, "--lanes", "3"), lanes=3)

    def test_missing_input(self):
        board = self.board("ti,sn65dsi83", "&d { /delete-property/ remote-endpoint; };")
        self.refused("/out has no DSI input.*--with", board)
        fix = self.write("fix.dtso", "/dts-v1/; /plugin/; &d { remote-endpoint = <&c>; };")
        self.assertTrue(self.tree(board, *HD_MODE, "--with", fix).has_cmo_panel())


class OtherBridges(HostCase):
    def test_panel_on_a_port_where_the_driver_does_not_look(self):
        for compatible, right in (("ti,sn65dsi84", 2), ("toshiba,tc358764", 1),
                                  ("parade,ps8622", 0), ("microchip,sam9x75-lvds", 1),
                                  ("lvds-encoder", 1), ("renesas,r8a7795-lvds", 1),
                                  ("st,stm32mp25-lvds", 1), ("fsl,imx8mp-ldb", 1)):
            with self.subTest(compatible):
                board = self.board(compatible, panel_port=3)
                self.refused(f"panel on port@3/endpoint, .* endpoint 0 of port@{right}", board)

    def test_overlay_can_move_the_panel(self):
        fix = self.write("fix.dtso", """/dts-v1/; /plugin/;
            &{/out/ports} { port@2 { reg = <2>; new: endpoint { remote-endpoint = <&f>; }; }; };
            &f { remote-endpoint = <&new>; };""")
        tree = self.tree(self.board("ti,sn65dsi84", panel_port=3), *HD_MODE, "--with", fix)
        self.assertEqual(self.links_of(tree), [("/out/ports/port@2",)])

    def test_only_rockchip_looks_at_every_endpoint(self):
        second = '&e { reg = <1>; }; &out { rockchip,output = "lvds"; };'
        self.refused("only looks at endpoint 0", self.board("renesas,r8a7795-lvds", second))
        tree = self.tree(self.board("rockchip,px30-lvds", second), *HD_MODE)
        self.assertTrue(tree.has_cmo_panel())

    def test_warnings_name_the_cause_and_an_overlay_ends_them(self):
        reset = "reset-gpios = <&gpio 1 0>;"
        for compatible, more, cause, fix in (
                ("toshiba,tc358764", "", "/out has no reset-gpios", f"&out {{ {reset} }};"),
                ("parade,ps8625", f"&out {{ {reset} }};", "/out has no sleep-gpios",
                 "&out { sleep-gpio = <&gpio 2 0>; };"),
                ("nxp,ptn3460", f"&out {{ {reset} }};", "/out has no powerdown-gpios",
                 "&out { powerdown-gpios = <&gpio 2 0>; };"),
                ("toshiba,tc358775", f"&out {{ {reset} }};", "/out has no data-lanes",
                 f"&d {{ {FOUR_LANES} }};"),
                ("lontium,lt9211", "", "/out has no data-lanes", f"&d {{ {FOUR_LANES} }};"),
                ("lvds-encoder", "&out { ports { port@1 { /delete-property/ reg; }; }; };",
                 "/out/ports/port@1 has no reg", "&{/out/ports/port@1} { reg = <1>; };")):
            with self.subTest(compatible):
                board = self.board(compatible, more)
                self.tree(board, *HD_MODE)
                self.assertIn(f"stay dark: {cause}", self.report)
                self.tree(board, *HD_MODE, "--with",
                          self.write("fix.dtso", f"/dts-v1/; /plugin/; {fix}"))
                self.assertNotIn("stay dark:", self.report)

    def test_bridge_that_vendors_drive_in_their_own_way(self):
        self.tree(self.board("toshiba,tc358775", panel_port=1), *HD_MODE)
        self.assertIn("stay dark: /out has the panel on port@1/endpoint instead of", self.report)

    def test_what_only_linux_6_1_needs(self):
        self.tree(self.board("toshiba,tc358775", f"&d {{ {FOUR_LANES} }};"), *HD_MODE)
        self.assertRegex(self.report, "In Linux 6.1, .* has data-lanes too.* 6.1, .* stby-gpios")
        self.tree(self.board("fsl,imx8mp-ldb", panel_port=2), *HD_MODE)
        self.assertIn("needs a newer kernel than Linux 6.1", self.report)

    def test_ptn3460_always_gets_its_edid_emulation(self):
        tree = self.tree(self.board("nxp,ptn3460"), "--modeline",
                         "65 1024 1048 1184 1344 768 771 777 806")
        self.assertEqual(tree.cells("/out", "edid-emulation"), [0])


class Links(HostCase):
    def assert_doctor_sees(self, links):
        statuses = [diagnose_tree(self.merged, count).returncode for count in (links, 3 - links)]
        self.assertEqual(statuses, [0, 1])

    def test_stm32mp25(self):
        board = self.board("st,stm32mp25-lvds")
        self.assertEqual(self.links_of(self.tree(board, *WIDE, "--swap-links")),
                         [("/out/ports/port@1", EVEN), ("/out/ports/port@2", ODD)])
        tree = self.tree(board, *WIDE)
        self.assertEqual(self.links_of(tree),
                         [("/out/ports/port@1", ODD), ("/out/ports/port@2", EVEN)])
        self.assertEqual(tree.cells("/out/ports/port@2", "reg"), [2])

        tree = self.again(*HD_MODE)
        self.assertEqual(self.links_of(tree), [("/out/ports/port@1",)])
        self.assertNotIn("/out/ports/port@2", tree.nodes)

    def test_am62(self):
        tree = self.tree(compile_tree(self.dir / "am62.dtb", AM62), *WIDE)
        self.assertEqual(self.links_of(tree),
                         [(f"{OLDI0}/ports/port@1", ODD), (f"{OLDI1}/ports/port@1", EVEN)])
        for number, (oldi, companion) in enumerate(((OLDI0, OLDI1), (OLDI1, OLDI0))):
            source = f"/dss/ports/port@0/endpoint@{number}"
            self.assertTrue(tree.is_enabled(oldi))
            self.assertEqual(tree.follow(oldi, "ti,companion-oldi"), companion)
            self.assertEqual(tree.has(oldi, "ti,secondary-oldi"), oldi == OLDI1)
            self.assertEqual(tree.follow(f"{oldi}/ports/port@0/endpoint", "remote-endpoint"),
                             source)
            self.assertEqual((graph.remote_owner(tree, source), tree.cells(source, "reg")),
                             (oldi, [number]))
        self.assertNotIn("/dss/ports/port@0/endpoint", tree.nodes)
        self.assert_doctor_sees(links=2)

        tree = self.again(*HD_MODE)
        self.assertEqual(self.links_of(tree), [(f"{OLDI0}/ports/port@1",)])
        self.assertFalse(tree.has(OLDI0, "ti,companion-oldi") or tree.is_enabled(OLDI1))
        self.assertEqual(graph.remote_owner(tree, "/dss/ports/port@0/endpoint@0"), OLDI0)
        self.assertNotIn("stay dark:", self.report)
        self.assert_doctor_sees(links=1)

    def test_what_an_am62_cannot_do(self):
        board = compile_tree(self.dir / "am62.dtb", AM62)
        self.refused("Swap the two links in the cable", board, *WIDE, "--swap-links")
        other_panel = """&oldi1_port1 { out1: endpoint { remote-endpoint = <&other>; }; };
            &oldi0 { ti,companion-oldi = <&oldi1>; };
            / { panel2 { port { other: endpoint { remote-endpoint = <&out1>; }; }; }; };"""
        compile_tree(board, AM62 + other_panel)
        self.refused("in use by /panel2", board, *WIDE, "--replace", "/panel")
        self.refused("starts on OLDI1", board, *WIDE, "--replace", "/panel2")
        self.tree(board, *HD_MODE, "--replace", "/panel")
        self.assertIn("is single-link, but has ti,companion-oldi", self.report)

    def overlay_from_the_manual(self, name):
        manual = (TOP / "Documentation/connectors.rst").read_text()
        source = re.search(rf"(?s)``{name}``::\n\n(.*?)\n(?=\S|\Z)", manual)[1]
        return "--with", self.write(name, textwrap.dedent(source).replace("/lvds", "/out"))

    def test_unknown_output_with_the_manuals_overlays(self):
        self.refused("does not know how to change.*--with.*connectors.rst", self.board(), *WIDE)
        tree = self.tree(self.board(), *WIDE, *self.overlay_from_the_manual("dual.dtso"))
        self.assertEqual(self.links_of(tree),
                         [("/out/ports/port@1", ODD), ("/out/ports/port@2", EVEN)])

        board = self.merged.replace(self.dir / "dual.dtb")
        self.refused("does not know how to change.*--with", board, *HD_MODE)
        tree = self.tree(board, *HD_MODE, *self.overlay_from_the_manual("single.dtso"))
        self.assertEqual(self.links_of(tree), [("/out/ports/port@1",)])
        self.assertNotIn("/out/ports/port@2", tree.nodes)

    def test_unknown_output_that_has_a_flag(self):
        tree = self.tree(self.board(), *WIDE, *self.overlay_from_the_manual("flag.dtso"))
        self.assertTrue(tree.has("/out", "maker,dual-channel"))
        self.assertEqual(tree.cells("/panel/panel-timing", "hactive"), [1600])


class Deletions(HostCase):
    OWN_TIMING = f"ti,lvds-bpp = <24>; display-timings {{ t {{ {TIMING} }}; }};"

    def cases(self):
        """Yield each refused board, with its reason, and the node and the names that must go."""
        yield (self.board(more="&panel { data-mirror; maker,lane-swap; };"), "has data-mirror",
               "/panel", ("data-mirror", "maker,lane-swap"))
        yield (self.board("ti,sn65dsi83", f"&out {{ {self.OWN_TIMING} }};"), "has its own",
               "/out", ("ti,lvds-bpp", "display-timings"))
        yield (self.board(more="&middle { panel-timing { }; };"), "has its own",
               "/middle", ("panel-timing",))
        yield (self.board(more="&panel { power-invert; }; &rail { regulator-always-on; };"),
               "has power-invert", "/panel", ("power-invert",))

    def assert_deleted(self, tree, node, names):
        self.assertTrue(tree.has_cmo_panel())
        for name in (*names, "cmo,delete"):
            self.assertFalse(tree.has(node, name) or f"{node}/{name}" in tree.nodes, name)

    def test_printed_overlay(self):
        for board, reason, node, names in self.cases():
            with self.subTest(names):
                self.assert_deleted(self.follow_advice(reason, board, *SMALL), node, names)

    def test_printed_overlay_under_install(self):
        for board, reason, node, names in self.cases():
            with self.subTest(names):
                system = self.system(System)
                system.tree.write_bytes(board.read_bytes())
                error = self.assert_untouched(system, reason, *system.first_run, *SMALL)
                self.install(system, *SMALL, *self.advised_overlay(error))
                self.assert_deleted(system.boots(), node, names)

                # An update brings the original DTB back, and the saved configuration suffices.
                (self.dir / "fix.dtso").unlink()
                system.tree.write_bytes(board.read_bytes())
                self.do(system, "--install")
                self.assert_deleted(system.boots(), node, names)

    def test_printed_overlay_on_a_raspberry_pi(self):
        for more, node, names in (({"panel": "data-mirror;"}, "/panel", ["data-mirror"]),
                                  ({"bridge": self.OWN_TIMING}, BRIDGE, ["display-timings"])):
            system = self.system(RaspberryPi)
            options = ("--board", "cm4", *self.carrier(**more), *SMALL)
            error = self.assert_untouched(system, names[0], *options)
            self.do(system, *options, *self.advised_overlay(error), "--install")
            self.assert_deleted(system.boots(), node, names)

    def test_vendors_timing_is_named_before_what_mainline_misses(self):
        board = self.board("ti,sn65dsi83", f"&out {{ {self.OWN_TIMING} }};", panel_port=3)
        self.refused("has its own display-timings", board)

    def test_mistakes_in_the_list(self):
        fix = self.write("fix.dtso", '/dts-v1/; /plugin/; &{/} { cmo,delete = "", "absent"; };')
        self.assertTrue(self.tree(self.board(), *HD_MODE, "--with", fix).has_cmo_panel())
        fix.write_text('/dts-v1/; /plugin/; &{/} { cmo,delete = "out"; };')
        self.refused("would delete /out, which the new panel needs", self.board(), *HD_MODE,
                     "--with", fix)
