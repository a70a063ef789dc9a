# SPDX-License-Identifier: GPL-2.0-only
"""The schemas are well formed, pass their examples and fail bad nodes."""

import unittest

from checks import OUT, complaints, output_of
from cmo_overlay.toolchain import run
from trees import compile_tree

SCHEMAS = ("display/panel/cmo,lvds-panel.yaml",
           "leds/backlight/maxim,max8759.yaml")

BOARD = """/dts-v1/;
/ {
    compatible = "test";
    model = "test";
    #address-cells = <1>;
    #size-cells = <1>;
    rail: rail { };
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    %s
};"""
DELAYS = ("cmo,signal-on-delay-ms", "cmo,backlight-on-delay-ms", "cmo,backlight-off-delay-ms",
          "cmo,vcc-off-time-ms")
ODD, EVEN = "dual-lvds-odd-pixels;", "dual-lvds-even-pixels;"


def panel(model, more="", supply="power-supply = <&rail>;"):
    return f'panel {{ compatible = "cmo,{model}"; {supply} {more} }};'


def ports(first, second):
    return f"""ports {{ #address-cells = <1>; #size-cells = <0>;
        port@0 {{ reg = <0>; {first} }}; port@1 {{ reg = <1>; {second} }};
    }};"""


def inverter(more):
    return f"""i2c {{ #address-cells = <1>; #size-cells = <0>; backlight@2c {{
        compatible = "maxim,max8759"; reg = <0x2c>; {more} }}; }};"""


GOOD = [
    panel("n141i1-l03", supply=""),
    panel("n141i1-l03", "cmo,host-clocks-hz = <62500000 83333000>; cmo,transparent-serializer;"),
    panel("n141i1-l03", "cmo,transparent-serializer; pclk-sample = <1>;"),
    panel("lvds-panel", "ddc-i2c-bus = <&rail>; cmo,links = <2>; width-mm = <344>; "
          "height-mm = <193>;"),
    panel("n141i1-l03"),
    panel('n141i1-l03", "panel-lvds', 'data-mapping = "jeida-24";'),
    panel("n141i3-l05", "bist-gpios = <&gpio 1 0>; rotation = <90>;"),
    panel("n121i1-l02", "cmo,pixel-clock-hz = <80000000>;"),
    panel("n201j4-l01", ports(EVEN, ODD)),
    panel("n201j4-l01", "cmo,vcc-microvolt = <5000000>; cmo,vcc-off-time-ms = <1000>;"),
    panel("lvds-panel", "ddc-i2c-bus = <&rail>; cmo,vcc-microvolt = <12000000>; "
          + "".join(f"{delay} = <10000>;" for delay in DELAYS)),
    inverter("brightness-levels = <0 255>;"),
]

# Each with a word that the complaint has to hold.
BAD = [
    (panel("n141i1-l03", "pclk-sample = <1>;"), "cmo,transparent-serializer"),
    (panel("n141i1-l03", "cmo,transparent-serializer; pclk-sample = <2>;"), "pclk-sample"),
    (panel("n141i1-l03", "cmo,links = <1>;"), "cmo,links"),
    (panel("lvds-panel", "ddc-i2c-bus = <&rail>; cmo,links = <3>;"), "cmo,links"),
    (panel("n154i1-l09"), "n154i1-l09"),
    (panel("g121x1-l99"), "is not one of"),
    (panel("lvds-panel"), "ddc-i2c-bus"),
    (panel("n141i1-l03", 'data-mapping = "vesa-24";'), "vesa-24"),
    (panel("n201j4-l01", 'data-mapping = "jeida-18";'), "vesa-24"),
    (panel("n141i1-l03", "cmo,pixel-clock-hz = <80000001>;"), "80000000"),
    (panel("n201j4-l01", "cmo,pixel-clock-hz = <74250000>;"), "100000000"),
    (panel("n141i1-l03", ports(ODD, EVEN)), "ports"),
    (panel("n201j4-l01", ports("", "")), "ports"),
    (panel("n201j4-l01", ports(ODD, ODD)), "ports"),
    (panel("n154i1-l07", "bist-gpios = <&gpio 1 0>;"), "bist-gpios"),
    (panel("n141i1-l03", "rotation = <45>;"), "rotation"),
    (panel("n141i1-l03", "width-mm = <303>;"), "width-mm"),
    (panel("n141i1-l03", "cmo,vcc-microvolt = <5000000>;"), "3300000"),
    (panel("n201j4-l01", "cmo,vcc-microvolt = <3300000>;"), "5000000"),
    (panel("lvds-panel", "ddc-i2c-bus = <&rail>; cmo,vcc-microvolt = <5000>;"), "1800000"),
    *((panel("n141i1-l03", f"{delay} = <10001>;"), "10000") for delay in DELAYS),
    (inverter("brightness-levels = <0 256>;"), "255"),
]


def check(nodes):
    return complaints(compile_tree(OUT / "node.dtb", BOARD % nodes))


class Bindings(unittest.TestCase):
    def test_schemas_and_their_examples(self):
        for name in SCHEMAS:
            with self.subTest(name):
                schema = OUT / "schemas" / name
                self.assertEqual(output_of("dt-doc-validate", "-u", OUT / "schemas", schema), "")

                examples = run("dt-extract-example", schema)
                self.assertIn("compatible", examples)
                self.assertEqual(complaints(compile_tree(OUT / "example.dtb", examples)), set())

    def test_good_nodes_pass(self):
        nodes = "".join(f"case{number} {{ {node} }};"
                        for number, node in enumerate(GOOD))
        self.assertEqual(check(nodes), set())

    def test_bad_nodes_fail(self):
        for node, word in BAD:
            with self.subTest(node):
                self.assertIn(word, "".join(check(node)))
