# SPDX-License-Identifier: GPL-2.0-only
"""Each overlay, applied to its board's mainline device tree."""

import functools
import re
import shutil
import unittest

from trees import KERNEL, OUT, TOP, Tree, compile_tree, complaints, run

OVERLAYS = TOP / "build/overlays"
PANEL = "/panel-cmo"

PI = "arm/boot/dts/broadcom/bcm2711-rpi-4-b"
CM4 = "arm/boot/dts/broadcom/bcm2711-rpi-cm4-io"
WANDBOARD = "arm/boot/dts/nxp/imx/imx6q-wandboard"
EVK = "arm64/boot/dts/freescale/imx8mp-evk"

# The kernel's binding leaves out the port that its own driver needs.
DSI_PORT = ("dsi@7e700000: Unevaluated properties are not allowed "
            "('port' was unexpected)")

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
    "cmo-a20": ("arm/boot/dts/allwinner/sun7i-a20-olinuxino-micro",
                "allwinner,sun7i-a20-display-backend", 1),
    "cmo-rk3288": ("arm/boot/dts/rockchip/rk3288-firefly",
                   "rockchip,rk3288-vop", 1),
}


@functools.cache
def board_tree(board):
    source = KERNEL / "arch" / f"{board}.dts"
    dtb = compile_tree(source.stem, source.read_text(), source.parent)
    return dtb, complaints(dtb) | {DSI_PORT}


def apply(name, overlay):
    merged = OUT / f"{name}.dtb"
    run("fdtoverlay", "-i", board_tree(CASES[name][0])[0], "-o", merged,
        overlay)
    return merged


def set_parameters(name, parameters):
    """A copy of the overlay, with parameters set as Raspberry Pi documents."""
    original, copy = OVERLAYS / f"{name}.dtbo", OUT / f"{name}.dtbo"
    shutil.copy(original, copy)
    overlay = Tree(original)
    for parameter in parameters.split(","):
        key, _, value = parameter.partition("=")
        override = overlay.raw("/__overrides__", key)
        node = overlay.find(override[:4])
        action = override[4:-1].decode()
        if "=" in action:
            run("fdtput", "-ts", copy, node, *action.split("="))
            continue
        target, offset = action.split(":")
        cells = overlay.cells(node, target) if int(offset) else [0]
        cells[int(offset) // 4] = int(value, 0)
        run("fdtput", "-tx", copy, node, target, *(f"{c:x}" for c in cells))
    return copy


class Overlays(unittest.TestCase):
    def endpoints(self, tree, device):
        return [path for path in tree.under(device)
                if tree.raw(path, "remote-endpoint")]

    def upstream(self, tree, endpoint):
        """The compatibles of the enabled devices that feed an endpoint."""
        remote = tree.follow(endpoint, "remote-endpoint")
        self.assertEqual(tree.follow(remote, "remote-endpoint"), endpoint)

        device = remote
        while True:
            if tree.string(device, "status") == "disabled":
                return set()
            if compatible := tree.string(device, "compatible"):
                break
            device = device.rpartition("/")[0]

        # A device's input is its first port, unless that is the way out.
        inputs = re.sub(r"/port(@\d+)?/endpoint.*", "/port@0/", remote)
        found = {compatible}
        for path in self.endpoints(tree, device):
            if path.startswith(inputs) and not remote.startswith(inputs):
                found |= self.upstream(tree, path)
        return found

    def test_every_overlay_has_a_case(self):
        sources = (TOP / "dt-bindings/overlays").glob("*.dtso")
        self.assertEqual({path.stem for path in sources}, set(CASES))

    def test_on_their_boards(self):
        for name, (board, controller, ports) in CASES.items():
            with self.subTest(name):
                merged = apply(name, OVERLAYS / f"{name}.dtbo")
                self.assertEqual(complaints(merged) - board_tree(board)[1],
                                 set())

                tree = Tree(merged)
                large = tree.string(PANEL, "compatible") == "cmo,n201j4-l01"
                self.assertEqual(tree.string(PANEL, "data-mapping"),
                                 "vesa-24" if large else "jeida-18")
                self.assertEqual(
                    tree.cells(tree.follow(PANEL, "power-supply"),
                               "regulator-max-microvolt"),
                    [5000000 if large else 3300000])

                endpoints = self.endpoints(tree, PANEL)
                self.assertEqual(len(endpoints), ports)
                for endpoint in endpoints:
                    self.assertIn(controller, self.upstream(tree, endpoint))

    def test_raspberry_pi_parameters(self):
        name = "cmo-sn65dsi83"
        merged = apply(name, set_parameters(
            name, "n141i1-l03,clock=74250000,rotation=180,power_gpio=5,"
            "backlight_gpio=6,bridge_gpio=13,addr=0x2c"))
        self.assertEqual(complaints(merged) - board_tree(PI)[1], set())

        tree = Tree(merged)
        bridge = tree.string("/__symbols__", "cmo_bridge")
        self.assertEqual(tree.string(PANEL, "compatible"), "cmo,n141i1-l03")
        self.assertEqual(tree.cells(PANEL, "cmo,pixel-clock-hz"), [74250000])
        self.assertEqual(tree.cells(PANEL, "rotation"), [180])
        self.assertEqual(tree.cells("/regulator-cmo-panel", "gpio")[1], 5)
        self.assertEqual(tree.cells("/backlight-cmo", "gpios")[1], 6)
        self.assertEqual(tree.cells(bridge, "enable-gpios")[1], 13)
        self.assertEqual(tree.cells(bridge, "reg"), [0x2c])

    def test_each_model_has_a_parameter(self):
        small = ("n121i1-l02", "n141i1-l02", "n141i1-l03", "n141i3-l05",
                 "n154i1-l07")
        for name, models in (("cmo-sn65dsi83", small), ("cmo-dpi", small),
                             ("cmo-sn65dsi84", ["n201j4-l01"])):
            for model in models:
                with self.subTest(f"{name},{model}"):
                    tree = Tree(apply(name, set_parameters(name, model)))
                    self.assertEqual(tree.string(PANEL, "compatible"),
                                     f"cmo,{model}")
