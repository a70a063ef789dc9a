# SPDX-License-Identifier: GPL-2.0-only
"""Read and write the compiled form of a device tree, the DTB.

The format is in chapter 5 of the Devicetree Specification. pylibfdt would do this, but the one
in Debian 12 crashes Python.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

# The properties of each node, by the node's path. A parent comes before its children.
Nodes = dict[str, dict[str, bytes]]

MAGIC = bytes.fromhex("d00dfeed")
CELL_SIZE = 4
VERSION = 17
LAST_COMPATIBLE_VERSION = 16

# The tokens of the structure block.
BEGIN_NODE = 1
END_NODE = 2
PROPERTY = 3
END = 9

# A memory reservation is an address and a size. One of all zeros ends the list.
RESERVATION = struct.Struct(">QQ")
HEADER = struct.Struct(">4s9I")


class Header(NamedTuple):
    magic: bytes
    total_size: int
    structure_offset: int
    strings_offset: int
    reservations_offset: int
    version: int
    last_compatible_version: int
    boot_cpu: int
    strings_size: int
    structure_size: int


def parent(path: str) -> str:
    """Return the path of a node's parent. The root is its own parent."""
    return path.rpartition("/")[0] or "/"


def lineage(path: str) -> list[str]:
    """Return the paths from a node up to the root, both included."""
    paths = [path]
    while path != "/":
        path = parent(path)
        paths.append(path)
    return paths


def name_of(path: str) -> str:
    """Return a node's own name, such as "port@1"."""
    return path.rpartition("/")[2]


def encode_cells(*cells: int) -> bytes:
    return struct.pack(f">{len(cells)}I", *cells)


def decode_cells(data: bytes) -> list[int]:
    """Return the whole cells in a property's value."""
    return list(struct.unpack_from(f">{len(data) // CELL_SIZE}I", data))


def padding_after(size: int) -> int:
    """Return the number of bytes from this size up to the next whole cell."""
    return -size % CELL_SIZE


def read_header(blob: bytes) -> Header:
    return Header(*HEADER.unpack_from(blob))


def read_string(blob: bytes, offset: int) -> bytes:
    """Return the bytes from the offset up to the next NUL."""
    return blob[offset:blob.index(0, offset)]


def read_nodes(blob: bytes) -> Nodes:
    """Return the nodes of a DTB. A damaged one raises struct.error, ValueError or LookupError."""
    header = read_header(blob)
    offset = header.structure_offset
    nodes: Nodes = {}
    # The names of the nodes that have begun and not ended. The root's name is empty.
    open_nodes: list[str] = []

    while True:
        token, = struct.unpack_from(">I", blob, offset)
        offset += CELL_SIZE
        if token == END:
            return nodes
        if token == BEGIN_NODE:
            name = read_string(blob, offset)
            offset += len(name) + 1
            open_nodes.append(name.decode())
            nodes["/".join(open_nodes) or "/"] = {}
        elif token == END_NODE:
            open_nodes.pop()
        elif token == PROPERTY:
            size, name_offset = struct.unpack_from(">II", blob, offset)
            offset += 2 * CELL_SIZE
            name = read_string(blob, header.strings_offset + name_offset)
            properties = nodes["/".join(open_nodes) or "/"]
            properties[name.decode()] = blob[offset:offset + size]
            offset += size
        offset += padding_after(offset)


def read_reservations(blob: bytes) -> bytes:
    """Return the memory reservations of a DTB, without the entry that ends them."""
    start = read_header(blob).reservations_offset
    end = start
    while any(RESERVATION.unpack_from(blob, end)):
        end += RESERVATION.size
    return blob[start:end]


class BlockWriter:
    """Builds the structure block and the strings block of a DTB."""

    def __init__(self, nodes: Nodes) -> None:
        self.structure = bytearray()
        self.strings = bytearray()
        self._nodes = nodes
        self._string_offsets: dict[str, int] = {}
        self._children: dict[str, list[str]] = {path: [] for path in nodes}
        for path in nodes:
            if path != "/":
                self._children[parent(path)].append(path)

    def _add_padded(self, data: bytes) -> None:
        self.structure += data + bytes(padding_after(len(data)))

    def _string_offset(self, name: str) -> int:
        """Return where a property's name is in the strings block, adding it if it is new."""
        if name not in self._string_offsets:
            self._string_offsets[name] = len(self.strings)
            self.strings += name.encode() + b"\0"
        return self._string_offsets[name]

    def add_node(self, path: str) -> None:
        """Add a node and everything below it."""
        self.structure += encode_cells(BEGIN_NODE)
        self._add_padded(name_of(path).encode() + b"\0")
        for name, value in self._nodes[path].items():
            self.structure += encode_cells(PROPERTY, len(value), self._string_offset(name))
            self._add_padded(value)
        for child in self._children[path]:
            self.add_node(child)
        self.structure += encode_cells(END_NODE)


def write(nodes: Nodes, reservations: bytes = b"", boot_cpu: int = 0) -> bytes:
    """Return the nodes as a DTB."""
    writer = BlockWriter(nodes)
    writer.add_node("/")
    structure = writer.structure + encode_cells(END)
    reservations += RESERVATION.pack(0, 0)

    structure_offset = HEADER.size + len(reservations)
    strings_offset = structure_offset + len(structure)
    header = Header(
        magic=MAGIC,
        total_size=strings_offset + len(writer.strings),
        structure_offset=structure_offset,
        strings_offset=strings_offset,
        reservations_offset=HEADER.size,
        version=VERSION,
        last_compatible_version=LAST_COMPATIBLE_VERSION,
        boot_cpu=boot_cpu,
        strings_size=len(writer.strings),
        structure_size=len(structure),
    )
    return HEADER.pack(*header) + reservations + structure + writer.strings
