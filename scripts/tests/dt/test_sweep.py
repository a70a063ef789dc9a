# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay on every tree in the kernel's source that has one enabled LVDS panel.

Which panels are LVDS is taken from the kernel's panel-simple, and not from the command.
cmo-doctor must accept every tree that the command writes, and the board's source with the
include file must compile to that tree.
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from cmo_overlay.devicetree.tree import Tree
from doctor import diagnose_tree
from includes import BoardSource
from trees import HD_PLUS, KERNEL, apply, cmo_overlay

COMPILED = Path(os.environ["TREE_CACHE"])
MODEL, RAIL_MICROVOLTS = "n141i1-l03", (3_000_000, 3_600_000)
OUTRANKING = ("fsl,data-mapping", "fsl,data-width", "fsl,dual-channel")
# The include file is also tested with symbols on one tree in so many.
SYMBOLS_EVERY = int(os.environ.get("SYMBOLS_EVERY", 5))


def board_sources():
    return {file.stem: file for arch in ("arm", "arm64")
            for file in (KERNEL / f"arch/{arch}/boot/dts").rglob("*.dts")}


def compile_all():
    """Once for each source, as it takes a minute."""
    stamp = COMPILED / "done"
    if stamp.exists() and stamp.stat().st_mtime > KERNEL.stat().st_ctime:
        return
    COMPILED.mkdir(parents=True, exist_ok=True)
    for source in board_sources().values():
        text = subprocess.run(
            ["cpp", "-P", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", "-I",
             KERNEL / "scripts/dtc/include-prefixes", source], capture_output=True).stdout
        if re.search(b"panel|display-timings", text) and b"/plugin/" not in text:
            subprocess.run(["dtc", "-q", "-i", source.parent, "-o",
                            COMPILED / f"{source.stem}.dtb"],
                           input=text, capture_output=True)
    stamp.touch()


def lvds_compatibles():
    table = (KERNEL / "drivers/gpu/drm/panel/panel-simple.c").read_text()
    lvds = {name for name, body in re.findall(r"(?s)struct panel_desc (\w+) = \{(.*?)\n\};", table)
            if "CONNECTOR_LVDS" in body}
    return {"panel-lvds", *(compatible for compatible, name in re.findall(
        r'\.compatible = "(.*?)",\s*\.data = &(\w+)', table) if name in lvds)}


def outputs(tree, panel):
    """The nodes that send it the picture. A timing inside an LDB's channel stands for one."""
    if panel.endswith("/display-timings"):
        return {panel.rpartition("/")[0]}
    ends = {end: tree.follow(end, "remote-endpoint") for end in tree.under(panel)}
    return ({re.sub(r"/port@[24]/endpoint", "", remote) if "lvds-channel" in remote else remote
             for end, remote in ends.items() if tree.follow(remote, "remote-endpoint") == end}
            or {path for path in tree.nodes for name in ("nvidia,panel", "fsl,panel")
                if tree.follow(path, name) == panel})


def lvds_panels(tree, compatibles):
    linked = [path for path in tree.nodes if "panel" in path.rpartition("/")[2]
              and any("lvds-channel" in output for output in outputs(tree, path))]
    found = [path for path in tree.nodes if path in linked
             or compatibles & set(tree.strings(path, "compatible"))
             or tree.string(path, "compatible").startswith("cmo,")]
    found += [path for path in tree.nodes if re.search(r"lvds-channel@./display-timings$", path)
              and not any(outputs(tree, path) == outputs(tree, other) for other in found)]
    return list(filter(tree.is_enabled, found))


def claimed(tree):
    return Counter((tree.by_phandle.get(cells[0]), *cells[1:2])
                   for path in filter(tree.is_enabled, tree.nodes) for name in tree.nodes[path]
                   if re.search(r"(^|-)gpios?$|^pwms$", name) and not tree.has(path, "gpio-hog")
                   for cells in tree.specifiers(path, name,
                                                "#pwm-cells" if name == "pwms" else "#gpio-cells"))


def rail_is_wrong(tree, panel):
    rail = tree.follow(panel, "power-supply")
    while rail and not tree.has(rail, "regulator-min-microvolt"):
        rail = tree.follow(rail, "vin-supply")
    return rail and (tree.cells(rail, "regulator-min-microvolt")[0] > RAIL_MICROVOLTS[1]
                     or tree.cells(rail, "regulator-max-microvolt")[0] < RAIL_MICROVOLTS[0])


def sent_mapping(tree, panel):
    """For a 6-bit panel, whose three lanes jeida-24 has too. Nothing if it cannot have them."""
    hosts = " ".join(tree.compatibles(tree.device_of(output)) for output in outputs(tree, panel))
    wired = "lvds-encoder" in hosts and tree.string(panel, "data-mapping")
    if re.search("tc358764|ptn3460", hosts) or wired == "vesa-24":
        return ""
    return wired or ("jeida-24" if re.search("stm32mp2|sam9x7", hosts) else "jeida-18")


class Sweep(unittest.TestCase):
    def assert_right(self, before, old, after):
        panel, = lvds_panels(after, self.compatibles)
        self.assertEqual(after.string(panel, "compatible"), f"cmo,{MODEL}")
        self.assertEqual(after.string(panel, "data-mapping"), sent_mapping(before, old))
        self.assertIn(after.cells(f"{panel}/panel-timing", "hactive"), ([], [1280]))

        output, = outputs(after, panel)
        self.assertIn(output, outputs(before, old))
        self.assertTrue(after.is_enabled(output))
        self.assertIn([after.raw(output, name) for name in OUTRANKING[:2]],
                      ([None, None], [b"spwg\0", bytes((0, 0, 0, 18))],
                       [None, bytes((0, 0, 0, 18))]))
        self.assertFalse(after.has(output.rpartition("/")[0], OUTRANKING[2]))

        for name in ("power-supply", "enable-gpios", "ddc-i2c-bus", "pinctrl-0", "backlight"):
            if name != "backlight" or not old.endswith("/display-timings"):
                self.assertEqual(after.raw(panel, name), before.raw(old, name))
        for name in ("power-supply", "backlight"):
            if part := after.follow(panel, name):
                self.assertEqual({**after.nodes[part], "phandle": 0},
                                 {**before.nodes[part], "phandle": 0})
        self.assertEqual(claimed(after) - claimed(before), Counter())

    def assert_doctor_accepts(self, dtb, links):
        result = diagnose_tree(dtb, links)
        self.assertEqual((result.stderr, result.returncode), ("", 0), result.stdout)

    def assert_include_is_right(self, directory, board):
        self.assertEqual(board.differences(directory / "cmo-panel"), [])

    def dual_link_outcome(self, directory, board, old):
        """Try a dual-link panel. Many outputs refuse it, but the doctor must accept the rest."""
        result = cmo_overlay(directory, "--dtb", board.dtb, "--modeline", HD_PLUS, "--replace",
                             old.removesuffix("/display-timings"))
        if result.returncode != 0:
            self.assertRegex(result.stderr, "^error: ")
            return []
        self.assert_doctor_accepts(directory / "cmo-panel.dtb", links=2)
        self.assert_include_is_right(directory, board)
        return ["dual-link too"]

    def outcome(self, directory, board, old):
        dtb, before = board.dtb, Tree(board.dtb)
        result = cmo_overlay(directory, "--dtb", dtb, "--model", MODEL)
        asked = "--replace NODE" in result.stderr
        if asked:
            self.assertIn(old.removesuffix("/display-timings"), result.stderr)
            result = cmo_overlay(directory, "--dtb", dtb, "--model", MODEL, "--replace",
                                 old.removesuffix("/display-timings"))
        if rail_is_wrong(before, old):
            self.assertRegex(result.stderr, r"connector [\d.]+ V .* needs 3 to 3.6 V")
            return ["refused for the rail", *["--replace"] * asked]
        if not sent_mapping(before, old):
            self.assertRegex(result.stderr, "needs jeida-18 .* vesa-24|edid-emulation")
            return ["refused for the bridge", *["--replace"] * asked]

        self.assertEqual(result.stderr, "")
        self.assert_right(before, old, Tree(directory / "cmo-panel.dtb"))
        self.assert_doctor_accepts(directory / "cmo-panel.dtb", links=1)
        self.assert_include_is_right(directory, board)
        overlay = directory / "cmo-panel.dtbo"
        self.assertEqual(overlay.exists(), "no overlay: " not in " ".join(result.stdout.split()))
        if overlay.exists():
            (directory / "base.dtb").write_bytes(dtb.read_bytes())
            self.assert_right(before, old, Tree(apply(directory / "base.dtb", overlay)))
        return ["right", *["--replace"] * asked, *["with an overlay"] * overlay.exists()]

    def outcomes_with_symbols(self, directory, source, old):
        board = BoardSource(directory, source, symbols=True)
        outcomes = self.outcome(directory, board, old)
        outcomes += self.dual_link_outcome(directory, board, old)
        return [f"{what} with symbols" for what in outcomes if what in ("right", "dual-link too")]

    def test_every_tree_with_one_lvds_panel(self):
        compile_all()
        self.compatibles, count = lvds_compatibles(), Counter()
        sources = board_sources()
        directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        hint = re.compile("|".join(map(re.escape, ("lvds", *self.compatibles))).encode())
        for dtb in sorted(COMPILED.glob("*.dtb")):
            if not hint.search(dtb.read_bytes()):
                continue
            before = Tree(dtb)
            if len(panels := lvds_panels(before, self.compatibles)) == 1:
                with self.subTest(dtb.stem):
                    count["trees"] += 1
                    source = sources[dtb.stem]
                    board = BoardSource(directory, source, compiled=dtb)
                    count.update(self.outcome(directory, board, panels[0]))
                    count.update(self.dual_link_outcome(directory, board, panels[0]))
                    if count["trees"] % SYMBOLS_EVERY == 0:
                        count.update(self.outcomes_with_symbols(directory, source, panels[0]))

        print(", ".join(f"{number} {what}" for what, number in count.items()), end=" ",
              file=sys.stderr)
        self.assertGreater(count["trees"], 50)
        self.assertGreater(count["dual-link too"], 25)
        self.assertGreater(count["right with symbols"], 5)
        self.assertLessEqual(count["--replace"], count["trees"] / 5)
