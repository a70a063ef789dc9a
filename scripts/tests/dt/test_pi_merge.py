# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi's rules for overlays and their parameters.

The expected values follow Raspberry Pi's documentation of overlay parameters.
"""

import unittest

from cmo_overlay import Refused
from cmo_overlay.devicetree.nodes import as_tree, link_nodes
from cmo_overlay.devicetree.overlay import compile_source
from cmo_overlay.devicetree.overrides import BadValue, apply_parameter
from cmo_overlay.devicetree.pi_merge import MissingLabel, PendingOverlay
from cmo_overlay.devicetree.tree import Tree

BASE = """/dts-v1/; / {
    aliases { first = "/bus0"; };
    bus0: bus0 { };
    bus1: bus1 { };
};"""

OVERLAY = """/dts-v1/; /plugin/; / {
    placement: fragment@0 {
        target = <&bus0>;
        body: __overlay__ {
            chip: chip@10 { reg = <0x10>; pins = <1 2>; pulled-up; };
        };
    };
    fragment@1 { target = <&chip>; __dormant__ { is-fast; }; };
    fragment@2 { target-path = "first"; __overlay__ { found-by-alias; }; };
    __exports__ { chip; };
    __overrides__ {
        text = <&chip>, "label";
        enable = <&body>, "status";
        pin = <&chip>, "pins:4";
        small = <&chip>, "bytes.1";
        address = <&chip>, "reg:0";
        pull = <&chip>, "pulled-up?";
        quiet = <&chip>, "is-loud!";
        mac = <&chip>, "mac[";
        fast = <0>, "=1";
        second_bus = <&placement>, "target:0=", <&bus1>;
        fixed = <&chip>, "pins:0=7", <&chip>, "label=seven";
        mode = <&chip>, "pins:0{a=3,b=", <4>, "=9}", <&chip>, "label{a='x,y',b}";
    };
};"""
CHIP = "/bus0/chip@10"


def merge(parameter=None, overlay=OVERLAY):
    base = Tree("base", compile_source(BASE))
    nodes = link_nodes(base)
    pending = PendingOverlay(nodes, Tree("overlay", compile_source(overlay)))
    if parameter:
        apply_parameter(pending.root, *parameter.split("="))
    pending.merge()
    return as_tree(nodes, like=base)


class Parameters(unittest.TestCase):
    def test_each_kind(self):
        for parameter, path, name, expected in (
            ("text=hello", CHIP, "label", b"hello\0"),
            ("enable=off", "/bus0", "status", b"disabled\0"),
            ("pin=0x11", CHIP, "pins", bytes.fromhex("00000001 00000011")),
            ("small=5", CHIP, "bytes", b"\0\5"),
            ("address=44", "/bus0/chip@2c", "reg", bytes.fromhex("0000002c")),
            ("pull=off", CHIP, "pulled-up", None),
            ("quiet=no", CHIP, "is-loud", b""),
            ("mac=01:ab", CHIP, "mac", b"\x01\xab"),
            ("fast=on", CHIP, "is-fast", b""),
            ("fast=off", CHIP, "is-fast", None),
            ("second_bus=on", "/bus1/chip@10", "pulled-up", b""),
            ("fixed=on", CHIP, "pins", bytes.fromhex("00000007 00000002")),
            ("fixed=on", CHIP, "label", b"seven\0"),
            ("mode=a", CHIP, "label", b"x,y\0"),
            ("mode=b", CHIP, "label", b"b\0"),
            ("mode=b", CHIP, "pins", bytes.fromhex("00000004 00000002")),
        ):
            with self.subTest(parameter):
                self.assertEqual(merge(parameter).raw(path, name), expected)

    def test_values_that_are_not_accepted(self):
        for parameter in ("pin=many", "mac=xyz", "mode=c"):
            with self.subTest(parameter), self.assertRaises(BadValue):
                merge(parameter)


class Merging(unittest.TestCase):
    def test_target_keeps_its_phandle_and_only_exported_labels_are_added(self):
        tree, base = merge(), Tree("base", compile_source(BASE))
        self.assertEqual(tree.cells("/bus0", "phandle"), base.cells("/bus0", "phandle"))
        self.assertEqual(tree.symbols(), {**base.symbols(), "chip": CHIP})
        self.assertTrue(tree.has("/bus0", "found-by-alias"))

    def test_missing_label_or_path(self):
        with self.assertRaisesRegex(MissingLabel, "absent"):
            merge(overlay="/dts-v1/; /plugin/; &absent { };")
        with self.assertRaisesRegex(Refused, "no node /absent"):
            merge(overlay="/dts-v1/; /plugin/; &{/absent} { };")
