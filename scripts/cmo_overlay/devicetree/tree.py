# SPDX-License-Identifier: GPL-2.0-only
"""A device tree in memory, and the questions that are asked of it."""

from __future__ import annotations

import struct
from pathlib import Path

from .. import Refused
from . import fdt
from .fdt import lineage, parent

# The most that arm64 boots with, and several times the largest tree in the kernel.
MAX_BYTES = 2 * 1024 * 1024
MAX_DEPTH = 64


def read_directory(directory: Path) -> fdt.Nodes:
    """As sysfs shows the running tree. It adds each "name", and hides some secrets."""
    return {"/" + "/".join(node.relative_to(directory).parts): {
        file.name: file.read_bytes() for file in sorted(node.iterdir())
        if file.is_file() and file.name != "name" and not file.name.startswith("security-")}
        for node in (directory, *sorted(filter(Path.is_dir, directory.rglob("*"))))}


def read_blob(dtb: str | Path) -> bytes:
    with open(dtb, "rb") as file:
        blob = file.read(MAX_BYTES + 1)
    if len(blob) > MAX_BYTES:
        raise Refused(f"{dtb} is no device tree: it is over the limit of {MAX_BYTES} bytes")
    if not blob.startswith(fdt.MAGIC):
        raise Refused(f"{dtb} is no compiled device tree: it starts with "
                      f"{blob[:4].hex() or 'nothing'}, and a .dtb with {fdt.MAGIC.hex()}")
    return blob


class Tree:
    def __init__(self, source: str | Path, blob: bytes = b"") -> None:
        self.source = Path(source)
        self.is_running = (self.source / "compatible").is_file()
        self.reservations, self.boot_cpu = b"", 0
        try:
            if self.is_running and not blob:
                self.nodes = read_directory(self.source)
            else:
                blob = blob or read_blob(source)
                self.nodes = fdt.read_nodes(blob)
                self.reservations = fdt.read_reservations(blob)
                self.boot_cpu = int.from_bytes(blob[fdt.BOOT_CPU], "big")
            self.by_phandle = {self.cells(path, "phandle")[0]: path for path in self.nodes
                               if self.raw(path, "phandle")}
            if "/" not in self.nodes or any(
                    parent(path) not in self.nodes or path.count("/") > MAX_DEPTH
                    or not path.startswith("/") for path in self.nodes):
                raise ValueError
        except (struct.error, ValueError, LookupError):
            raise Refused(f"{source} is a damaged device tree") from None

    def compiled(self) -> bytes:
        return fdt.write(self.nodes, self.reservations, self.boot_cpu)

    def raw(self, path: str, name: str) -> bytes | None:
        return self.nodes.get(path, {}).get(name)

    def has(self, path: str, name: str) -> bool:
        return self.raw(path, name) is not None

    def strings(self, path: str, name: str) -> list[str]:
        return (self.raw(path, name) or b"").decode(errors="replace").split("\0")[:-1]

    def string(self, path: str, name: str) -> str:
        return "".join(self.strings(path, name)[:1])

    def compatibles(self, path: str) -> str:
        return " ".join(self.strings(path, "compatible"))

    def has_cmo_panel(self) -> bool:
        return any(self.compatibles(path).startswith("cmo,") for path in self.nodes)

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

    def symbols(self, node: str = "/__symbols__") -> dict[str, str]:
        return {label: self.string(node, label) for label in self.nodes.get(node, ())}

    def device_of(self, path: str) -> str:
        return next((node for node in lineage(path) if self.raw(node, "compatible")), "/")

    def status_is_okay(self, path: str) -> bool:
        return self.string(path, "status") in ("", "ok", "okay")

    def is_enabled(self, path: str) -> bool:
        return all(map(self.status_is_okay, lineage(path)))
