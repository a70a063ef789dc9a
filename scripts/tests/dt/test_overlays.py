# SPDX-License-Identifier: GPL-2.0-only
"""Each shipped overlay, applied to its board's mainline device tree."""

from checks import OUT, PANEL, TreeCase, board_tree
from cmo_overlay.devicetree.tree import Tree
from facts import SHEETS
from trees import (CM4, EVK, FIREFLY, OLINUXINO, PI, TOP, WANDBOARD, apply, compile_board,
                   compile_tree)

# The board, the display controller, and how many ports the panel has.
CASES = {
    "cmo-sn65dsi83": (PI, "brcm,bcm2711-dsi1", 1),
    "cmo-sn65dsi83-n141i3": (PI, "brcm,bcm2711-dsi1", 1),
    "cmo-sn65dsi84": (CM4, "brcm,bcm2711-dsi1", 2),
    "cmo-dpi": (PI, "brcm,bcm2835-dpi", 1),
    "cmo-imx6q-single": (WANDBOARD, "fsl,imx6q-ipu", 1),
    "cmo-imx6q-dual": (WANDBOARD, "fsl,imx6q-ipu", 1),
    "cmo-imx8mp-single": (EVK, "fsl,imx8mp-lcdif", 1),
    "cmo-imx8mp-dual": (EVK, "fsl,imx8mp-lcdif", 2),
    "cmo-a20": (OLINUXINO, "allwinner,sun7i-a20-display-backend", 1),
    "cmo-rk3288": (FIREFLY, "rockchip,rk3288-vop", 1),
}
# Mainline's Pi 5 has no DSI; test_raspberry_pi.py has these.
PI5_OVERLAYS = {"cmo-sn65dsi83-pi5", "cmo-sn65dsi84-pi5"}


class Overlays(TreeCase):
    def assert_whole(self, name, merged):
        _, controller, ports = CASES[name]
        tree = self.assert_fed(merged, controller, ports)
        large = tree.string(PANEL, "compatible") == "cmo,n201j4-l01"
        self.assertEqual(tree.string(PANEL, "data-mapping"), "vesa-24" if large else "jeida-18")
        self.assertEqual(self.microvolts(tree), 5000000 if large else 3300000)
        self.assertTrue(tree.follow(PANEL, "backlight"))

    def test_every_overlay_has_a_case(self):
        sources = (TOP / "dt-bindings/overlays").glob("*.dtso")
        self.assertEqual({path.stem for path in sources}, {*CASES, *PI5_OVERLAYS})

    def test_on_their_boards(self):
        for name, (board, _, _) in CASES.items():
            with self.subTest(name):
                merged = apply(board_tree(board), name)
                self.assert_valid(merged, board)
                self.assert_whole(name, merged)

    def test_sources_of_format_1_still_build(self):
        """They are copies of that release's, as a user would have kept and edited them."""
        sources = list((TOP / "scripts/tests/dt/format-1").glob("*.dtso"))
        self.assertGreater(len(sources), 0)
        for source in sources:
            with self.subTest(source.stem):
                overlay = compile_tree(OUT / "format-1.dtbo", source.read_text(),
                                       TOP / "dt-bindings/overlays")
                self.assert_whole(source.stem, apply(board_tree(CASES[source.stem][0]), overlay))

    def test_imx8mp_sets_the_rate_that_its_clocks_are_divided_from(self):
        for name, links in (("cmo-imx8mp-single", 1), ("cmo-imx8mp-dual", 2)):
            tree = Tree(apply(board_tree(EVK), name))
            pll_hz = tree.cells(tree.symbols()["lvds_bridge"], "assigned-clock-rates")[-1]
            self.assertEqual({pll_hz % (7 * hz // links)
                              for hz in tree.cells(PANEL, "cmo,host-clocks-hz")}, {0})

    def test_dpi_needs_no_bridge_and_shares_no_pin(self):
        tree = Tree(apply(board_tree(PI), "cmo-dpi"))
        self.assertIsNotNone(tree.raw(PANEL, "cmo,transparent-serializer"))
        dpi = tree.string("/__symbols__", "dpi")
        self.assertEqual(tree.device_of(tree.follow(f"{PANEL}/port/endpoint", "remote-endpoint")),
                         dpi)

        for path in filter(tree.is_enabled, tree.nodes.keys() - {dpi}):
            if tree.string(path, "pinctrl-names") == "default":
                for group in tree.cells(path, "pinctrl-0"):
                    pins = tree.cells(tree.by_phandle[group], "brcm,pins")
                    self.assertFalse(set(pins) & set(range(24)), path)

    def test_rockchip_enables_its_pipeline_and_asks_for_what_it_can_divide(self):
        parts = ("vopb", "vopb_mmu", "vopl", "vopl_mmu")
        bare = compile_board(OUT / "schemas", FIREFLY, "".join(
            f'&{part} {{ status = "disabled"; }};' for part in parts))
        tree = Tree(apply(bare, "cmo-rk3288"))
        for part in parts:
            self.assertTrue(tree.is_enabled(tree.string("/__symbols__", part)))

        plls = tree.cells(tree.string("/__symbols__", "cru"), "assigned-clock-rates")[:3]
        clocks = tree.cells(PANEL, "cmo,host-clocks-hz")
        for asked in clocks:
            sent = max(pll // -(-pll // asked) for pll in plls)
            self.assertLess(asked - sent, 1000)
        self.assertTrue(any(abs(hz / SHEETS["N141I1_L03"].clock_hz - 1) < 0.01 for hz in clocks))
