# SPDX-License-Identifier: GPL-2.0-only
"""NAME.dtsi, the file for a board's own source. test_sweep.py tries it on every LVDS board."""

import shutil

from boards import CASES, SABRE_LITE, kernels_pairs, makers
from cmo_overlay.devicetree.tree import Tree
from command_case import ToolCase, bare
from includes import BoardSource
from panel_options import SMALL
from systems import Bare
from trees import EVK, HD, HD_PLUS, KERNEL, WANDBOARD

BOARD = """/dts-v1/;
/ { compatible = "maker,board", "renesas,r8a77990";
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    lvds { compatible = "renesas,r8a77990-lvds"; renesas,companion = <&lvds1>; ports {
        port@1 { reg = <1>; out0: endpoint { remote-endpoint = <&in0>; }; }; }; };
    lvds1: lvds1 { compatible = "renesas,r8a77990-lvds"; ports {
        port@1 { reg = <1>; out1: endpoint { remote-endpoint = <&in1>; }; }; }; };
    panel: panel { compatible = "panel-lvds";
        display-timings { native-mode = <&timing>; timing: timing { }; };
        ports {
            port@0 { dual-lvds-odd-pixels; in0: endpoint { remote-endpoint = <&out0>; }; };
            port@1 { dual-lvds-even-pixels; in1: endpoint { remote-endpoint = <&out1>; }; };
}; }; };"""
TIMING = "clock=72MHz hactive=1366 htotal=1526 vactive=768 vtotal=790"


class IncludeCase(ToolCase):
    def setUp(self):
        super().setUp()
        self.include = self.dir / "cmo-panel.dtsi"

    def kernels_board(self, name, more="", symbols=False):
        return BoardSource(self.dir, KERNEL / f"arch/{name}.dts", more, symbols)

    def small_board(self, more="", symbols=False):
        (self.dir / "board.dts").write_text(BOARD)
        return BoardSource(self.dir, self.dir / "board.dts", more, symbols)

    def overlay_file(self, source):
        (self.dir / "own.dtso").write_text(f"/dts-v1/; /plugin/; {source}")
        return "--with", "own.dtso"

    def same_tree(self, board, *options):
        """Check that the include file gives the tree of the DTB, and return the file's text."""
        self.tree(board.dtb, *options)
        self.assertEqual(board.differences(self.dir / "cmo-panel"), [])
        return self.include.read_text()


class SameTree(IncludeCase):
    def test_boards_with_no_panel(self):
        for name, (source, _, _) in CASES.items():
            with self.subTest(name):
                self.same_tree(self.kernels_board(source), "--modeline", HD, "--pwm")

    def test_boards_with_no_panel_and_symbols(self):
        for name, modeline in (("imx6q", HD_PLUS), ("rk3288", HD_PLUS), ("cm4", HD_PLUS),
                               ("a20", HD)):
            with self.subTest(name):
                board = self.kernels_board(CASES[name][0], symbols=True)
                self.assertNotIn("&{", self.same_tree(board, "--modeline", modeline, "--pwm"))

    def test_wiring_options_on_a_board_with_a_panel(self):
        text = self.same_tree(self.kernels_board(SABRE_LITE), *SMALL, "--power-gpio", "2.24",
                              "--power-active-low", "--lamp-gpio", "2.25", "--pwm", "GPIO1_IO19",
                              "--ddc", "i2c3")
        for name in ("enable-gpios", "pwms", "ddc-i2c-bus"):
            self.assertIn(f"\t{name} = <&{{/soc/", text)

    def test_makers_overlays_are_included(self):
        # The pairs repeat the same overlay for a family of boards.
        boards = {overlay: board for board, overlay in kernels_pairs()}
        count = 0
        for overlay, source in boards.items():
            with self.subTest(overlay):
                board = self.kernels_board(source, symbols=True)
                self.assertIn("do not apply those",
                              self.same_tree(board, *SMALL, "--with", makers(overlay)))
                count += 1
        self.assertGreater(count, 5)

    def test_comparison_notices_a_difference(self):
        board = self.small_board()
        text = self.same_tree(board, *SMALL, "--power-gpio", "/gpio:3")
        gpio = Tree(self.merged).cell("/gpio", "phandle")
        for right, wrong in (("&{/gpio}", str(gpio)), ("&{/gpio}", "&{/lvds}"), (" 3 0>", " 4 0>"),
                             ("/delete-node/ display-timings;", "")):
            with self.subTest(wrong):
                self.include.write_text(text.replace(right, wrong))
                self.assertNotEqual(board.differences(self.dir / "cmo-panel"), [])

    def test_source_that_still_refers_to_a_deleted_node(self):
        more = """/ { aliases { timing0 = &timing; };
                      spare { native-mode = <&timing>; endpoint { remote-endpoint = <&in1>; }; }; };
                  &in0 { data-lanes = <1 2 3>; };"""
        for symbols in (False, True):
            text = self.same_tree(self.small_board(more, symbols), *SMALL)
            self.assertIn("/delete-property/ timing0;", text)

    def test_pin_group_that_loses_its_last_user(self):
        board = self.kernels_board(WANDBOARD, """
            &iomuxc { /omit-if-no-ref/ old: oldgrp { }; };
            &pwm3 { pinctrl-names = "default"; pinctrl-0 = <&old>; };""")
        self.assertIn("/omit-if-no-ref/", self.same_tree(board, *SMALL, "--pwm"))

    def test_labels_that_the_board_has_too(self):
        board = self.small_board("/ { cmo_panel_in: other { }; };", symbols=True)
        self.assertIn("cmo_panel_in_2: endpoint {", self.same_tree(board, *SMALL))

        # Without symbols, nothing shows that the board has a label "gpio".
        options = self.overlay_file("&{/} { gpio: other { }; user { link = <&gpio>; }; };")
        board = self.small_board()
        self.tree(board.dtb, *SMALL, *options)
        # fdtoverlay adds the overlay's symbols, and dtc without -@ writes none.
        self.assertEqual({path for path, *_ in board.differences(self.dir / "cmo-panel")},
                         {"/__symbols__"})
        self.assertIn("link = <&cmo_gpio>;", self.include.read_text())

    def test_second_include_file_after_the_first(self):
        first = self.same_tree(self.kernels_board(WANDBOARD), *SMALL, "--power-gpio", "none")
        self.include.unlink()
        second = self.same_tree(self.kernels_board(WANDBOARD, first), *SMALL, "--pwm")
        self.assertIn("pinctrl-0 = <&cmo2_", second)

    def test_names_and_values_that_cpp_or_dtc_would_misread(self):
        options = self.overlay_file(r"""&{/} { KEY_HOME {
            #line-cells = <1>; text = "a \"b\" \\ /* c */ // d", "KEY_HOME"; empty = "";
            accent = "\xc3\xa9\n"; bytes = [01 02 03]; gpios = <&gpio 1 0>, <0>, <&gpio 2 0>;
            }; };""")
        text = self.same_tree(self.small_board("#define KEY_HOME 102", symbols=True), *SMALL,
                              *options)
        self.assertIn(r'text = "a \"b\" \\ /* c */ // d", "KEY_HOME";', text)

    def test_command_in_the_comment_cannot_end_it(self):
        self.same_tree(self.small_board(), "--timing", TIMING.replace(" ", "\n") + "\n*/ \\")

    def test_second_overlay_changes_the_first(self):
        (self.dir / "first.dtso").write_text("""/dts-v1/; /plugin/;
            &{/} { lamp: lamp { compatible = "gpio-backlight"; gpios = <&gpio 1 0>; }; };
            &panel { backlight = <&lamp>; };""")
        options = self.overlay_file("&lamp { gpios = <&gpio 2 0>; };")
        text = self.same_tree(self.small_board(symbols=True), *SMALL, "--with", "first.dtso",
                              *options)
        self.assertIn("gpios = <&gpio 2 0>;", text)


class Text(IncludeCase):
    def test_it_reads_like_a_boards_source(self):
        text = self.same_tree(self.kernels_board(EVK, symbols=True), "--modeline", HD_PLUS,
                              "--pwm")
        self.assertRegex(text, r"\A// SPDX-License-Identifier: .*\n.*\n//   cmo-overlay --dtb ")
        self.assertIn("\n&lvds_bridge {\n", text)
        self.assertRegex(text, r"pinmux = <(0x\w+\s*){6}>;")
        self.assertIn("hactive = <1600>;", text)
        self.assertNotIn("&{", text)

    def test_each_entry_has_its_own_brackets(self):
        options = self.overlay_file("""&{/} { part { reg = <44>; gpios = <&gpio 1 0 &gpio 2 0>;
            fsl,pins = <16 17 18 19 20 21 32 33 34 35 36 37>; }; };""")
        text = self.same_tree(self.small_board(symbols=True), *SMALL, *options).expandtabs()
        self.assertIn("""
                reg = <0x2c>;
                gpios = <&gpio 1 0>, <&gpio 2 0>;
                fsl,pins = <0x10 0x11 0x12 0x13 0x14 0x15>,
                           <0x20 0x21 0x22 0x23 0x24 0x25>;
""", text)

    def test_report_gives_the_line_to_add(self):
        report = self.make("--dtb", bare(WANDBOARD), *SMALL, "-o", "lid.dtsi")
        self.assertRegex(report, 'Wrote lid.dtso, lid.dtbo, lid.dtb, lid.dtsi .*'
                         '#include "lid.dtsi"')


class Files(IncludeCase):
    def test_users_file_of_that_name_stays(self):
        self.include.write_text(TIMING)
        for _ in range(2):
            self.assertIn("cmo-panel.dtsi is left as it is, because cmo-overlay did not write it",
                          self.make("--dtb", bare(WANDBOARD), "--timing", self.include.name))
        self.assertTrue(Tree(self.merged).has_cmo_panel())
        self.assertNotIn(".dtsi", self.make("--board", "imx6q", *SMALL))
        self.assertEqual(self.include.read_text(), TIMING)

    def test_link_to_a_missing_file_is_not_followed(self):
        self.include.symlink_to("missing")
        self.tree(WANDBOARD, *SMALL)
        self.assertFalse((self.dir / "missing").exists())

    def test_own_file_is_replaced_and_then_removed(self):
        self.tree(WANDBOARD, *SMALL)
        self.tree(WANDBOARD, "--modeline", HD)
        self.assertIn("hactive = <1366>;", self.include.read_text())
        self.assertIn("removed cmo-panel.dtsi", self.make("--board", "imx6q", *SMALL))
        self.assertFalse(self.include.exists())

    def test_own_file_stays_if_it_is_an_input(self):
        self.tree(WANDBOARD, "--modeline", HD)
        text = self.include.read_text()
        built = shutil.copy(self.merged, self.dir / "built.dtb")
        self.assertIn("already has a CMO panel, which may come from that file",
                      self.make("--dtb", built, "--modeline", HD, "--rotation", "90"))
        self.make("--board", "imx6q", "--timing", self.include.name)
        self.assertEqual(self.include.read_text(), text)

    def test_overlay_that_depends_on_the_numbers_of_phandles(self):
        board = self.small_board()
        target = Tree(board.dtb).cell("/lvds/ports/port@1/endpoint", "phandle")
        options = self.overlay_file(
            f"/ {{ fragment@0 {{ target = <{target}>; __overlay__ {{ extra; }}; }}; }};")
        self.tree(board.dtb, *SMALL, *options)
        self.assertIn("no .dtsi: own.dtso names its target by a phandle's number", self.report)
        self.assertFalse(self.include.exists())

    def test_on_the_running_board(self):
        board = self.small_board()
        system = Bare(self.dir / "root")
        system.boot(board.dtb)
        file = system.put(f"usr/lib/linux-image-{system.old}/maker.dtb", board.dtb.read_bytes())
        self.assertEqual(system.run(*SMALL, "-o", self.dir, live=True)[0], 0)
        self.assertEqual(board.differences(self.dir / "cmo-panel"), [])
        self.assertIn("the .dts of maker.dtb", self.include.read_text())

        file.unlink()
        self.assertRegex(system.run(*SMALL, "-o", self.dir, live=True)[1],
                         "removed .*dtsi.*There is no .dtsi, because the running .* use --dtb")
