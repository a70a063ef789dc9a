# SPDX-License-Identifier: GPL-2.0-only
"""Compile, validate and read device trees."""

import os
import struct
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
OUT = TOP / "build/dt"
KERNEL = Path(os.environ["KERNEL_SOURCE"])

BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


def run(*command, stdin=None):
    result = subprocess.run(command, input=stdin, capture_output=True,
                            text=True)
    if result.returncode:
        raise AssertionError(f"{command} failed:\n{result.stderr}")
    return result


def compile_tree(name, source, include=TOP):
    dtb = OUT / f"{name}.dtb"
    expanded = run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
                   "-I", include, "-I", KERNEL / "scripts/dtc/include-prefixes",
                   "-I", KERNEL / "include", "-", stdin=source).stdout
    run("dtc", "-q", "-@", "-o", dtb, stdin=expanded)
    return dtb


def complaints(dtb):
    """What dt-validate says of a tree, one line for each complaint."""
    result = run("dt-validate", "-s", OUT / "schemas.json", dtb)
    return {line.split(": ", 1)[1]
            for line in (result.stdout + result.stderr).splitlines()
            if line.startswith(str(dtb))}


def c_string(blob, offset):
    return blob[offset:blob.index(0, offset)].decode()


class Tree:
    """A flat tree, read here because Debian 12's pylibfdt crashes Python."""

    def __init__(self, dtb):
        blob = Path(dtb).read_bytes()
        offset, strings = struct.unpack_from(">II", blob, 8)
        self.nodes = {}
        names = []
        while (token := struct.unpack_from(">I", blob, offset)[0]) != END:
            offset += 4
            if token == BEGIN_NODE:
                names.append(c_string(blob, offset))
                offset += len(names[-1]) + 1
                node = self.nodes["/".join(names) or "/"] = {}
            elif token == END_NODE:
                names.pop()
            elif token == PROPERTY:
                size, name = struct.unpack_from(">II", blob, offset)
                offset += 8 + size
                node[c_string(blob, strings + name)] = blob[offset - size:offset]
            offset += -offset % 4

    def raw(self, path, name):
        return self.nodes[path].get(name)

    def string(self, path, name):
        value = self.raw(path, name)
        return value and value.decode().split("\0")[0]

    def cells(self, path, name):
        value = self.raw(path, name)
        return list(struct.unpack(f">{len(value) // 4}I", value))

    def under(self, parent):
        return [path for path in self.nodes if path.startswith(f"{parent}/")]

    def find(self, phandle):
        return next(path for path in self.nodes
                    if self.raw(path, "phandle") == phandle)

    def follow(self, path, name):
        return self.find(self.raw(path, name)[:4])
