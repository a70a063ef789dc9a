# SPDX-License-Identifier: GPL-2.0-only
"""Compile an overlay, check that it is meant for a board, and merge it into the board's tree."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

from .. import Refused
from ..toolchain import run
from . import fdt, pi_merge
from .tree import Tree

# The node that holds a fragment's changes, such as "/fragment@0/__overlay__".
FRAGMENT_BODY = re.compile(r"/(?!__)[^/]+/__overlay__")
# A compiled file is passed around, and saved, as its bytes in hex: "d0 0d fe ed 00 ...".
COMPILED_AS_HEX = re.compile(fdt.MAGIC.hex(" ") + r"(\s+[0-9a-f]{2})*\s*")
# Source with one of these needs other files or the C preprocessor.
INCLUDE_OR_MACRO = re.compile(r"(?m)^\s*#\s*(include|define)\b|/include/|/incbin/")
# Raspberry Pi's overlays state this compatible whichever model they are for.
ANY_RASPBERRY_PI = "brcm,bcm2835"


def compile_source(source: str) -> bytes:
    """Return device tree source compiled, with symbols."""
    with tempfile.TemporaryDirectory() as scratch:
        compiled = Path(scratch, "out")
        run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", compiled, stdin=source)
        return compiled.read_bytes()


def compile_users_source(name: str, source: str) -> bytes:
    """Compile the source that was given to --with."""
    if "/plugin/" not in source:
        raise Refused(f"--with {name} is neither a .dtbo file nor overlay source, which has the "
                      "line /plugin/.\nUse an overlay here, and --dtb for the board's DTB.")
    if INCLUDE_OR_MACRO.search(source):
        raise Refused(f"--with {name} has includes or macros, which cmo-overlay cannot expand.\n"
                      "Use the compiled .dtbo file.")
    try:
        return compile_source(source)
    except Refused as error:
        raise Refused(f"--with {name}: {error}\n"
                      "Correct the source, or use a compiled .dtbo file.") from None


def load(name: str, text: str) -> Tree:
    """Return the overlay that was given to --with, as source or as a compiled file in hex."""
    if COMPILED_AS_HEX.fullmatch(text):
        overlay = Tree(name, bytes.fromhex(text))
    else:
        overlay = Tree(name, compile_users_source(name, text))
    if not any(map(FRAGMENT_BODY.fullmatch, overlay.nodes)):
        raise Refused(f"--with {name} is not an overlay: it has no __overlay__ node.\n"
                      "Use an overlay here, and --dtb for the board's DTB.")
    return overlay


def is_overlay(tree: Tree) -> bool:
    """Return whether a compiled file is an overlay, and not a complete device tree."""
    has_fragments = any(map(FRAGMENT_BODY.fullmatch, tree.nodes))
    return has_fragments and "/cpus" not in tree.nodes


def stated_compatibles(overlay: Tree) -> set[str]:
    """Return the compatibles by which an overlay says which boards it is for."""
    compatibles = set(overlay.strings("/", "compatible"))
    for fragment in overlay.nodes:
        if overlay.string(fragment, "target-path") == "/":
            compatibles.update(overlay.strings(f"{fragment}/__overlay__", "compatible"))
    return compatibles


def find_other_board(tree: Tree, overlay: Tree) -> str | None:
    """Return the board that an overlay says it is for, unless that is the tree's board."""
    stated = stated_compatibles(overlay)
    if not stated:
        return None
    own = tree.strings("/", "compatible")
    if own and len(stated) > 1:
        # The last compatible is the SoC's. An overlay that names a board as well is only for
        # that board, so a match of the SoC does not count.
        stated.discard(own[-1])
    fits = any(compatible in own or compatible == ANY_RASPBERRY_PI for compatible in stated)
    return None if fits else min(stated)


def check_fit(tree: Tree, overlay: Tree) -> None:
    """Raise Refused unless the overlay is meant for this board, and finds its labels there."""
    labels = set(overlay.nodes.get("/__fixups__", {}))
    if labels and not tree.symbols():
        raise Refused(f"--with {overlay.source} needs symbols, but {tree.source} has none.\n"
                      "Compile the board's device tree with dtc -@.")

    advice = "Use the overlay that is written for this board."
    other_board = find_other_board(tree, overlay)
    if other_board:
        raise Refused(f"--with {overlay.source} is for another board, {other_board}, but "
                      f"{tree.source} is for {tree.compatibles('/')}.\n{advice}")
    missing = sorted(labels - set(tree.symbols()))
    if missing:
        raise Refused(f"--with {overlay.source} is for another board: {tree.source} has no "
                      f"{', '.join(missing)}.\n{advice}")


def needs_pi_rules(overlay: Tree) -> bool:
    """Return whether the overlay has a feature that libfdt rejects or gets wrong."""
    for path in overlay.nodes:
        # libfdt would replace the phandle of the fragment's target with this one.
        if FRAGMENT_BODY.fullmatch(path) and overlay.has(path, "phandle"):
            return True
        targets_the_overlay = overlay.has(f"/__local_fixups__{path}", "target")
        if targets_the_overlay and "/__overrides__" in overlay.nodes:
            return True
    return any("/__dormant__" in path for path in overlay.symbols().values())


def apply(tree: Tree, overlay: Tree) -> Tree:
    """Return the tree with the overlay merged. Raise Refused with the reason if that fails."""
    if needs_pi_rules(overlay):
        return pi_merge.merge_keeping_labels(tree, overlay)
    with tempfile.TemporaryDirectory() as scratch:
        base, addition = Path(scratch, "base"), Path(scratch, "overlay")
        base.write_bytes(tree.compiled())
        addition.write_bytes(overlay.compiled())
        try:
            run("fdtoverlay", "-i", base, "-o", base, addition)
        except Refused as error:
            raise Refused(str(error).replace(f" '{addition}'", "")) from None
        return Tree(tree.source, base.read_bytes())


def merged(tree: Tree, overlay: Tree) -> Tree:
    """Merge an overlay that was given to --with, if it is meant for this board."""
    check_fit(tree, overlay)
    try:
        return apply(tree, overlay)
    except Refused as error:
        targets = [overlay.string(fragment, "target-path") for fragment in overlay.nodes]
        missing = [path for path in targets if path.startswith("/") and path not in tree.nodes]
        reason = f"that has no node {' or '.join(missing)}." if missing else error
        raise Refused(f"--with {overlay.source} does not apply to {tree.source}: {reason}\n"
                      "Use the overlay that is written for this board and kernel.") from None
