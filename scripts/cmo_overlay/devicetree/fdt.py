# SPDX-License-Identifier: GPL-2.0-only
"""The compiled form of a device tree. Debian 12's pylibfdt crashes Python, so this is here."""

import struct

Nodes = dict[str, dict[str, bytes]]

MAGIC = bytes.fromhex("d00dfeed")
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9
HEADER_SIZE, BOOT_CPU = 40, slice(28, 32)
NO_RESERVATION = bytes(16)


def parent(path: str) -> str:
    return path.rpartition("/")[0] or "/"


def lineage(path: str) -> list[str]:
    """From a node up to the root."""
    return [path] if path == "/" else [path, *lineage(parent(path))]


def name_of(path: str) -> str:
    return path.rpartition("/")[2]


def c_string(blob: bytes, offset: int) -> str:
    return blob[offset:blob.index(0, offset)].decode()


def read_nodes(blob: bytes) -> Nodes:
    offset, strings = struct.unpack_from(">II", blob, 8)
    nodes: Nodes = {}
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


def read_reservations(blob: bytes) -> bytes:
    start = end = struct.unpack_from(">I", blob, 16)[0]
    while any(struct.unpack_from(">QQ", blob, end)):
        end += len(NO_RESERVATION)
    return blob[start:end]


def write(nodes: Nodes, reservations: bytes, boot_cpu: int) -> bytes:
    children: dict[str, list[str]] = {path: [] for path in nodes}
    for path in nodes:
        if path != "/":
            children[parent(path)].append(path)
    offsets: dict[str, int] = {}
    strings, body = bytearray(), bytearray()

    def emit(data: bytes, *cells: int) -> None:
        body.extend(struct.pack(f">{len(cells)}I", *cells) + data + bytes(-len(data) % 4))

    def emit_node(path: str) -> None:
        emit(name_of(path).encode() + b"\0", BEGIN_NODE)
        for name, value in nodes[path].items():
            if name not in offsets:
                offsets[name] = len(strings)
                strings.extend(name.encode() + b"\0")
            emit(value, PROPERTY, len(value), offsets[name])
        for child in children[path]:
            emit_node(child)
        emit(b"", END_NODE)

    emit_node("/")
    emit(b"", END)
    reservations += NO_RESERVATION
    start = HEADER_SIZE + len(reservations)
    end = start + len(body)
    return (MAGIC + struct.pack(">9I", end + len(strings), start, end, HEADER_SIZE, 17, 16,
                                boot_cpu, len(strings), len(body))
            + reservations + body + strings)
