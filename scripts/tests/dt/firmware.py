# SPDX-License-Identifier: GPL-2.0-only
"""A model of how a Raspberry Pi applies an overlay and its parameters.

It follows the firmware's documented rules and dtmerge's source. Neither is packaged.
"""

import re
import struct

from cmo_overlay.devicetree.tree import Tree


class Merged(Tree):
    def __init__(self, base, overlay, parameters=""):
        super().__init__(base)
        self.overlay = Tree(overlay)
        self.resolve()
        self.dormant = {path for path in self.overlay.nodes if path.endswith("/__dormant__")}
        for parameter in filter(None, parameters.split(",")):
            name, _, value = parameter.partition("=")
            self.override(self.overlay.raw("/__overrides__", name), value or "1")
        self.merge()

    def patch(self, path, name, offset, value):
        old = self.overlay.nodes[path].get(name, b"").ljust(offset + 4, b"\0")
        self.overlay.nodes[path][name] = old[:offset] + struct.pack(">I", value) + old[offset + 4:]

    def resolve(self):
        overlay, shift = self.overlay, max(self.by_phandle)
        for path in overlay.under("/__local_fixups__"):
            target = path.removeprefix("/__local_fixups__")
            for name in overlay.nodes[path]:
                for offset in overlay.cells(path, name):
                    old, = struct.unpack_from(">I", overlay.raw(target, name), offset)
                    self.patch(target, name, offset, old + shift)
        overlay.by_phandle = {old + shift: path for old, path in overlay.by_phandle.items()}
        for phandle, path in overlay.by_phandle.items():
            self.patch(path, "phandle", 0, phandle)

        for label in overlay.nodes["/__fixups__"]:
            phandle, = self.cells(self.string("/__symbols__", label), "phandle")
            for place in overlay.strings("/__fixups__", label):
                path, name, offset = place.split(":")
                self.patch(path, name, int(offset), phandle)

    def override(self, data, value):
        while data:
            phandle, = struct.unpack_from(">I", data)
            action, data = data[4:].split(b"\0", 1)
            action, path = action.decode(), self.overlay.by_phandle.get(phandle)
            if not phandle:
                for sign, number in re.findall(r"([+=])(\d+)", action):
                    if sign == "+" or value not in ("0", "off"):
                        self.dormant.remove(f"/fragment@{number}/__dormant__")
            elif cell := re.fullmatch(r"(.*):(\d+)(=?)", action):
                number = struct.unpack_from(">I", data)[0] if cell[3] else int(value, 0)
                data = data[4 if cell[3] else 0:]
                self.patch(path, cell[1], int(cell[2]), number)
            else:
                name, text = action.split("=")
                self.overlay.nodes[path][name] = text.encode() + b"\0"

    def copy(self, source, tree, target):
        for path in (source, *self.overlay.under(source)):
            properties = {name: value for name, value in self.overlay.nodes[path].items()
                          if (path, name) != (source, "phandle")}
            where = target.rstrip("/") + path.removeprefix(source) or "/"
            tree.nodes.setdefault(where, {}).update(properties)
            for phandle in tree.cells(where, "phandle"):
                tree.by_phandle[phandle] = where

    def merge(self):
        """Fragments that aim at the overlay itself go first."""
        overlay = self.overlay
        bodies = [path for path in overlay.nodes if path not in self.dormant
                  and re.fullmatch(r"/fragment@\d+/__(overlay|dormant)__", path)]
        for tree in (overlay, self):
            for body in list(bodies):
                fragment = body.rpartition("/")[0]
                path = overlay.string(fragment, "target-path")
                target = (tree is self and path if path
                          else tree.by_phandle.get(overlay.cells(fragment, "target")[0]))
                if target and target in tree.nodes:
                    self.copy(body, tree, target)
                    bodies.remove(body)
        assert not bodies, f"no target for {bodies}"
