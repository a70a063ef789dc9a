# SPDX-License-Identifier: GPL-2.0-only
"""Compile a board's source with NAME.dtsi at its end, and compare the result with NAME.dtb.

The two trees number their phandles differently, and a DTB does not say which cells are phandles.
So the DTB that cmo-overlay starts from is compiled with phandles that no other cell has. They show
every reference in NAME.dtb, and a phandle that NAME.dtsi had copied as a number would be noticed.
dtc reads both trees, so the comparison shares no code with cmo-overlay.
"""

import re

from cmo_overlay.toolchain import run
from trees import compile_tree

PHANDLE_BASE = 0x7ace0000
MARKED_PHANDLE = re.compile(r"0x7ace[0-9a-f]{4}\b")


def decompile(dtb):
    """Return the text of each property by (path, name). Each node is there as (path, None)."""
    entries, names = {}, []
    for line in map(str.strip, run("dtc", "-q", "-f", "-I", "dtb", "-O", "dts", dtb).splitlines()):
        if line.endswith(" {"):
            names.append(line.removesuffix(" {").strip("/"))
            entries["/".join(names) or "/", None] = "node"
        elif line == "};":
            names.pop()
        elif line:
            name, _, value = line.removesuffix(";").partition(" = ")
            entries["/".join(names) or "/", name] = value
    return entries


def take_phandles(entries):
    """Remove the phandle properties, and return each one's text by its node's path."""
    paths = [path for path, name in entries if name == "phandle"]
    return {path: entries.pop((path, "phandle")).strip("<>") for path in paths}


def compare(marked_dtb, other_dtb):
    """Return (path, name, value, other value) for everything that differs, phandles apart."""
    expected, actual = decompile(marked_dtb), decompile(other_dtb)
    paths = {phandle: path for path, phandle in take_phandles(expected).items()}
    other_phandles = take_phandles(actual)

    def renumber(match):
        return other_phandles.get(paths.get(match[0]), "nowhere")

    expected = {key: MARKED_PHANDLE.sub(renumber, value) for key, value in expected.items()}
    return [(*key, expected.get(key), actual.get(key)) for key in {**expected, **actual}
            if expected.get(key) != actual.get(key)]


class BoardSource:
    """A board's .dts, and the DTB of it to give to cmo-overlay."""

    def __init__(self, directory, source, more="", symbols=False, compiled=None):
        """more is added to the source. compiled is a DTB of it, if there is one already."""
        self.source, self.more, self.symbols = source, more, symbols
        self.dtb = directory / f"{source.stem}.dtb"
        phandles = take_phandles(decompile(compiled or self.compile(self.dtb, "")))
        self.compile(self.dtb, "".join(
            f"&{{{path}}} {{ phandle = <{PHANDLE_BASE + int(phandle, 16)}>; }};\n"
            for path, phandle in phandles.items()))

    def compile(self, dtb, ending):
        text = f'#include "{self.source}"\n{self.more}\n{ending}'
        return compile_tree(dtb, text, self.source.parent, self.symbols)

    def differences(self, name):
        """Return how the source with NAME.dtsi differs from NAME.dtb."""
        built = self.compile(name.with_name("included.dtb"), f'#include "{name}.dtsi"\n')
        return compare(name.with_suffix(".dtb"), built)
