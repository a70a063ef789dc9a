# SPDX-License-Identifier: GPL-2.0-only
"""The request that --install keeps, as text that a person can read."""

from __future__ import annotations

import re
import shlex
from dataclasses import fields, replace

import read_edid

from .. import Refused
from ..request import OF_THIS_RUN, PANELS, File, Request, flag_of, parse
from .root import Root, read, write

PATH = "etc/panel-cmo/request"
FORMAT = 1
HEAD = ("# The panel that cmo-overlay --install keeps in this board's device trees. Each line is\n"
        "# an option, and the lines behind a bar are its file. That command also changes this.\n")
OF_THE_PANEL = (*PANELS, "links", "mapping", "clock", "size")
FILES = ("--edid", "--timing", "--with")


def options_of(request: Request) -> list[tuple[str, File]]:
    """Each with its value, as the name of a file that may be empty."""
    options = []
    for one in fields(request):
        value = getattr(request, one.name)
        if one.name in OF_THIS_RUN or value == one.default:
            continue
        if flag_of(one.name) in FILES:
            files = value if one.name == "with_" else [value]
        else:
            files = [File("" if value is True else f"{value / 1e6:g}" if one.name == "clock" else
                          "{}x{}".format(*value) if one.name == "size" else
                          hex(value) if one.name == "bridge_address" else str(value), "")]
        options += [(flag_of(one.name), file) for file in files]
    return options


def as_command(request: Request) -> str:
    words = [word for flag, file in options_of(request) for word in (flag, file.name or file.text)]
    words += ["--root", str(request.root)] if request.root else []
    return shlex.join(["sudo", "cmo-overlay", *filter(None, words), "--install"])


def save(root: Root, request: Request) -> None:
    lines = [f"format {FORMAT}"]
    for flag, file in options_of(request):
        lines.append(" ".join((flag, *file.name.splitlines())).strip())
        lines += (f"  | {line}" for line in file.text.splitlines())
    write(root / PATH, (HEAD + "\n".join(lines) + "\n").encode(errors="replace"))


def load(root: Root) -> Request | None:
    if not (root / PATH).exists():
        return None
    text = read_edid.decode_text(read(root / PATH))
    head, *entries = re.split(r"\n(?=-)", "".join(
        f"\n{line}" for line in text.splitlines() if line.strip()[:1] not in ("", "#")))
    try:
        if head.split() != ["format", str(FORMAT)]:
            raise Refused(f"it starts with '{' '.join(head.split())[:40]}', and this release reads "
                          f"'format {FORMAT}'")
        arguments = []
        files: dict[str, list[File]] = {flag: [] for flag in FILES}
        for first, *lines in (entry.split("\n") for entry in entries):
            flag, _, value = first.strip().partition(" ")
            for line in (line for line in lines if flag not in FILES or line.lstrip()[0] != "|"):
                raise Refused(f"'{line.strip()}' is no option, and no line of a file")
            if flag in FILES:
                files[flag].append(File(value.strip(), "\n".join(
                    line.lstrip()[1:].removeprefix(" ") for line in lines)))
            else:
                arguments.append(f"{flag}={value.strip()}" if value else flag)
        return replace(parse(arguments, from_file=True), with_=tuple(files["--with"]),
                       edid=next(iter(files["--edid"]), None),
                       timing=next(iter(files["--timing"]), None))
    except Refused as error:
        raise Refused(f"{root / PATH}: {error}. Mend it, or start anew with --uninstall") from None


def amend(stored: Request, given: Request) -> Request:
    """An option replaces the stored one of its name. A file that has gone is the stored one."""
    known = {file.name: file for _, file in options_of(stored) if file.text}

    def found(file: File) -> File:
        return file if file.text else known.get(file.name, file)

    given = replace(given, with_=tuple(map(found, given.with_)),
                    edid=given.edid and found(given.edid),
                    timing=given.timing and found(given.timing))
    is_new = panel_of(given) and panel_of(given) != panel_of(stored)
    kept = {one.name for one in fields(given)} - given.named - {*OF_THIS_RUN}
    return replace(given, **{name: getattr(stored, name) for name in kept
                             if not (is_new and name in OF_THE_PANEL)})


def panel_of(request: Request) -> list[str]:
    file = request.edid or request.timing
    return (file.text if file else request.model or request.modeline).lower().split()
