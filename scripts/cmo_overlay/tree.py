# SPDX-License-Identifier: GPL-2.0-only
"""Read a compiled device tree. Debian 12's pylibfdt crashes Python, so this does."""

from __future__ import annotations

import struct
from pathlib import Path

from . import Refused

MAGIC = bytes.fromhex("d00dfeed")
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


def c_string(blob: bytes, offset: int) -> str:
    return blob[offset:blob.index(0, offset)].decode()


def read_nodes(blob: bytes) -> dict[str, dict[str, bytes]]:
    offset, strings = struct.unpack_from(">II", blob, 8)
    nodes: dict[str, dict[str, bytes]] = {}
    names = []
    while (token := struct.unpack_from(">I", blob, offset)[0]) != END:
        offset += 4
        if token == BEGIN_NODE:
            names.append(c_string(blob, offset))
            offset += len(names[-1]) + 1
            nodes["/".join(names) or "/"] = {}
        elif token == END_NODE:
            names.pop()
        elif token == PROPERTY:
            size, name = struct.unpack_from(">II", blob, offset)
            offset += 8 + size
            nodes["/".join(names) or "/"][c_string(blob, strings + name)] = (
                blob[offset - size:offset])
        offset += -offset % 4
    return nodes


def parent(path: str) -> str:
    return path.rpartition("/")[0] or "/"


class Tree:
    def __init__(self, dtb: str | Path) -> None:
        blob = Path(dtb).read_bytes()
        if not blob.startswith(MAGIC):
            raise Refused(f"{dtb} is no compiled device tree: it starts with "
                          f"{blob[:4].hex() or 'nothing'}, and a .dtb with {MAGIC.hex()}")
        try:
            self.nodes = read_nodes(blob)
            self.by_phandle = {self.cells(path, "phandle")[0]: path for path in self.nodes
                               if self.raw(path, "phandle")}
        except (struct.error, ValueError, LookupError):
            raise Refused(f"{dtb} is a damaged device tree") from None

    def raw(self, path: str, name: str) -> bytes | None:
        return self.nodes.get(path, {}).get(name)

    def strings(self, path: str, name: str) -> list[str]:
        return (self.raw(path, name) or b"").decode(errors="replace").split("\0")[:-1]

    def string(self, path: str, name: str) -> str:
        return "".join(self.strings(path, name)[:1])

    def cells(self, path: str, name: str) -> list[int]:
        value = self.raw(path, name) or b""
        return list(struct.unpack_from(f">{len(value) // 4}I", value))

    def under(self, node: str) -> list[str]:
        return [path for path in self.nodes if path.startswith(f"{node}/")]

    def follow(self, path: str, name: str) -> str:
        """The node that a property's first cell points to, or nothing."""
        return self.by_phandle.get((self.cells(path, name) or [0])[0], "")

    def specifiers(self, path: str, name: str, count: str) -> list[list[int]]:
        """A list such as "clocks", cut up by each provider's #clock-cells."""
        cells, found = self.cells(path, name), []
        while cells:
            size = 1 + sum(self.cells(self.by_phandle.get(cells[0], ""), count))
            found.append(cells[:size])
            del cells[:size]
        return found

    def device_of(self, path: str) -> str:
        while path != "/" and not self.raw(path, "compatible"):
            path = parent(path)
        return path

    def is_enabled(self, path: str) -> bool:
        return (self.string(path, "status") in ("", "ok", "okay")
                and (path == "/" or self.is_enabled(parent(path))))
