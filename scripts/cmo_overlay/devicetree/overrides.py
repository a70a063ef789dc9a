# SPDX-License-Identifier: GPL-2.0-only
"""Apply the parameters of a Raspberry Pi's DTB or overlay, as dtparam= does.

Each property of the __overrides__ node is one parameter. Its value is a list of targets, and
each target is a phandle followed by a declaration:

    name            Set a string.
    name:4          Set the 32-bit integer at byte 4. With . ; or # it has 8, 16 or 64 bits.
    name? name!     Create or delete a boolean property. The ! inverts the value.
    name[           Set a byte string from hex digits.
    +1-2=3!4        With a phandle of 0: turn these fragments on or off.

A declaration can end in =VALUE, which replaces the user's value, or in a {key=value,...} table,
which translates it.
"""

from __future__ import annotations

import re

from .. import Refused
from .fdt import CELL_SIZE
from .nodes import Node

INTEGER_SIZES = {".": 1, ";": 2, ":": 4, "#": 8}
TRUE_WORDS = ("y", "yes", "on", "true")
FALSE_WORDS = ("n", "no", "off", "false")
PULL_WORDS = {"down": 1, "up": 2}


class BadValue(Refused):
    """A parameter does not accept the value that it was given."""


class DeclarationReader:
    """Reads the mix of cells and strings that makes up one parameter."""

    def __init__(self, data: bytes) -> None:
        self.rest = data

    def read_cell(self) -> int:
        cell, self.rest = self.rest[:CELL_SIZE], self.rest[CELL_SIZE:]
        return int.from_bytes(cell, "big")

    def read_matching(self, pattern: bytes) -> str:
        """Consume and return the text that matches. Return "" if nothing does."""
        match = re.match(pattern, self.rest)
        if not match:
            return ""
        self.rest = self.rest[match.end():]
        return match[0].decode(errors="replace")

    def read_string(self) -> str:
        return self.read_matching(rb"[^\0]*\0?").rstrip("\0")

    def read_table_value(self) -> str:
        """Read what follows the = of a table entry: a cell, a quoted string or a plain one."""
        if self.read_matching(rb"\0(?=[\s\S])"):
            return str(self.read_cell())
        quoted = self.read_matching(rb"'[^']*'")
        if quoted:
            return quoted[1:-1]
        return self.read_matching(rb"[^,}\0]*")

    def look_up(self, key: str) -> str:
        """Read a table to its end, and return its value for the key."""
        table: dict[str, str] = {}
        while self.rest and not self.read_matching(rb"}\0?|\0"):
            entry = self.read_matching(rb"[^=,}\0]*")
            # An entry without a value passes the key through. The empty key is the default.
            value = self.read_table_value() if self.read_matching(rb"=") else key
            table.setdefault(entry, value)
            self.read_matching(rb",")
        if key in table:
            return table[key]
        if "" in table:
            return table[""]
        raise BadValue(f"'{key}' is not one of {', '.join(table)}")


def parse_integer(text: str) -> int:
    """Read a number as C does, or one of the words that the firmware accepts for a number."""
    if text in TRUE_WORDS:
        return 1
    if text in FALSE_WORDS or not text:
        return 0
    if text in PULL_WORDS:
        return PULL_WORDS[text]
    try:
        return int(text, 8) if re.fullmatch(r"0\d+", text) else int(text, 0)
    except ValueError:
        raise BadValue(f"'{text}' is not a number, on or off") from None


def switch_fragments(root: Node, switches: str, value: str) -> None:
    try:
        is_true = parse_integer(value) != 0
    except BadValue:
        # Here any other text counts as true.
        is_true = True
    wanted = {"+": True, "-": False, "=": is_true, "!": not is_true}
    for sign, number in re.findall(r"([-+=!])(\d+)", switches):
        fragment = root.child(f"fragment@{number}") or root.child(f"fragment-{number}")
        if fragment is None:
            raise BadValue(f"it switches fragment {number}, which does not exist")
        for body in fragment.children:
            if body.name in ("__overlay__", "__dormant__"):
                body.name = "__overlay__" if wanted[sign] else "__dormant__"


def set_property(node: Node, name: str, value: bytes) -> None:
    """Set a property. The firmware appends to bootargs instead of replacing it."""
    old = node.properties.get(name, b"")
    if name == "bootargs" and old.strip(b"\0"):
        value = old[:-1] + b" " + value
    node.properties[name] = value


def set_string(node: Node, name: str, value: str) -> None:
    if name == "name":
        node.name = value
        return
    if name == "status" and value in (*TRUE_WORDS, "enable", "1"):
        value = "okay"
    elif name == "status" and value in (*FALSE_WORDS, "0"):
        value = "disabled"
    # A list of strings is written with \0 between them.
    set_property(node, name, value.replace("\\0", "\0").encode() + b"\0")


def set_integer(node: Node, name: str, offset: int, size: int, value: int) -> None:
    if name != "reg":
        node.set_integer(name, offset, value, size)
        return
    # The firmware never creates or extends reg, and it keeps the unit address in step.
    if len(node.properties.get(name, b"")) >= offset + size:
        node.set_integer(name, offset, value, size)
    if offset == 0 and "@" in node.name:
        node.name = f"{node.name.partition('@')[0]}@{value:x}"


def set_flag(node: Node, name: str, is_set: bool) -> None:
    if is_set:
        node.properties[name] = b""
    else:
        node.properties.pop(name, None)


def set_target(node: Node, name: str, kind: str, value: str) -> None:
    """Change one property. The kind is what follows its name in the declaration."""
    if not kind:
        set_string(node, name, value)
    elif kind == "[":
        try:
            node.properties[name] = bytes.fromhex(value.replace(":", " "))
        except ValueError:
            raise BadValue(f"'{value}' is not a string of hex bytes") from None
    elif kind[0] in INTEGER_SIZES:
        set_integer(node, name, int(kind[1:] or 0), INTEGER_SIZES[kind[0]], parse_integer(value))
    elif kind == "?":
        set_flag(node, name, parse_integer(value) != 0)
    else:
        # The remaining kind, "!", is a flag with the opposite meaning.
        set_flag(node, name, parse_integer(value) == 0)


def read_value(reader: DeclarationReader, kind: str, given: str) -> str:
    """Read the end of a declaration, and return the value that its target gets."""
    if reader.read_matching(rb"{"):
        return reader.look_up(given)
    if not reader.read_matching(rb"="):
        reader.read_string()
        return given
    literal = reader.read_string()
    if literal or kind == "[":
        return literal
    # After a bare =, the value is the next item of the property.
    return str(reader.read_cell()) if kind else reader.read_string()


def has_parameter(root: Node, name: str) -> bool:
    overrides = root.child("__overrides__")
    return overrides is not None and name in overrides.properties


def apply_parameter(root: Node, name: str, given: str) -> None:
    """Apply a parameter that the tree has. Raise BadValue if it does not accept the value."""
    reader = DeclarationReader(root.child_or_new("__overrides__").properties[name])
    while reader.rest:
        phandle = reader.read_cell()
        if phandle == 0:
            switch_fragments(root, reader.read_string(), given)
            continue
        node = root.find_phandle(phandle)
        if node is None:
            raise BadValue("it refers to a node that does not exist")
        property_name = reader.read_matching(rb"[^.;:#?!\[{=\0]*")
        kind = reader.read_matching(rb"[.;:#]\d*|[?!\[]")
        set_target(node, property_name, kind, read_value(reader, kind, given))
