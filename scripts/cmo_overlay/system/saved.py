# SPDX-License-Identifier: GPL-2.0-only
"""The configuration that --install saves, as text that a person can read.

After a line with the format number, each line is an option. Lines that start with a bar hold
the contents of that option's file.
"""

from __future__ import annotations

import shlex
from dataclasses import dataclass, field, fields, replace

import read_edid

from .. import Refused
from ..arguments import parse_saved_options
from ..panel.timing_text.reader import states_fex_wiring
from ..panel.voltage import MICROVOLTS_PER_VOLT
from ..request import PANEL_FIELDS, UNSAVED_FIELDS, FexPins, File, Request, flag_of
from . import files
from .boot.detect import BY_NAME
from .root import Root

PATH = "etc/panel-cmo/request"
FORMAT_LINE = "format 2"
# Format 1 has the same syntax, but its panel has passed fewer checks. See connector/format_1.py.
FORMAT_1_LINE = "format 1"
HEADER = ("# The panel that cmo-overlay --install keeps in this board's device trees. Each line\n"
          "# is an option, and the lines after a bar are the contents of its file.\n")
# These options describe one panel, so they are dropped when another panel is named.
PANEL_DETAILS = ("links", "mapping", "clock", "size")
# These could harm another panel, so they are also dropped when the EEPROM is to describe it.
POWER_DETAILS = ("vcc", "signal_on_delay", "backlight_on_delay", "backlight_off_delay",
                 "vcc_off_time")
FILE_FLAGS = ("--edid", "--timing", "--with")
HZ_PER_MHZ = 1e6


@dataclass
class Option:
    flag: str
    # For a file, this is its name.
    value: str
    file_lines: list[str] = field(default_factory=list)

    @property
    def file(self) -> File:
        return File(self.value or None, "\n".join(self.file_lines))


def value_as_text(request: Request, name: str) -> str:
    """Return an option's value as it is typed. A switch has none."""
    value = getattr(request, name)
    if value is True:
        return ""
    if name == "clock":
        return f"{value / HZ_PER_MHZ:g}"
    if name == "vcc":
        return f"{value / MICROVOLTS_PER_VOLT:g}"
    if name == "size":
        return f"{value[0]}x{value[1]}"
    if name == "bridge_address":
        return hex(value)
    return str(value)


def options_of(request: Request) -> list[Option]:
    """Return the options that are saved of a request."""
    options = []
    for request_field in fields(request):
        name = request_field.name
        value = getattr(request, name)
        if name in UNSAVED_FIELDS or value == request_field.default:
            continue
        flag = flag_of(name)
        if flag not in FILE_FLAGS:
            options.append(Option(flag, value_as_text(request, name)))
            continue
        named_files = value if flag == "--with" else [value]
        for file in named_files:
            options.append(Option(flag, file.name or "", file.text.splitlines()))
    return options


def as_command(request: Request) -> str:
    """Return the command that installs this configuration."""
    words = ["sudo", "cmo-overlay"]
    for option in options_of(request):
        words.append(option.flag)
        # A timing that was typed on the command line has no file name.
        value = option.value or option.file.text
        if value:
            words.append(value)
    if request.root:
        words += ["--root", str(request.root)]
    return shlex.join([*words, "--install"])


def has_fex_wiring(request: Request) -> bool:
    """Return whether the panel is described by a fex file that says how it is wired."""
    return request.timing is not None and states_fex_wiring(request.timing.text)


def with_fex_pins(request: Request, if_not_stated: FexPins) -> Request:
    """Return the request with a value for --fex-pins, if it has a fex file that names pins."""
    if request.fex_pins is None and has_fex_wiring(request):
        return replace(request, fex_pins=if_not_stated)
    return request


def save(root: Root, request: Request) -> None:
    lines = [FORMAT_1_LINE if request.is_format_1 else FORMAT_LINE]
    for option in options_of(with_fex_pins(request, FexPins.USE)):
        lines.append(" ".join([option.flag, *option.value.splitlines()]).strip())
        lines += [f"  | {line}" for line in option.file_lines]
    text = HEADER + "\n".join(lines) + "\n"
    files.write(root / PATH, text.encode(errors="replace"))


def read_options(lines: list[str]) -> list[Option]:
    options: list[Option] = []
    for line in lines:
        if line.startswith("-"):
            flag, _, value = line.strip().partition(" ")
            options.append(Option(flag, value.strip()))
        elif options and options[-1].flag in FILE_FLAGS and line.lstrip().startswith("|"):
            options[-1].file_lines.append(line.lstrip()[1:].removeprefix(" "))
        else:
            raise Refused(f"'{line.strip()}' is not an option, and not a line of a file")
    return options


def as_request(options: list[Option]) -> Request:
    arguments = []
    named_files: dict[str, list[File]] = {flag: [] for flag in FILE_FLAGS}
    for option in options:
        if option.flag in FILE_FLAGS:
            named_files[option.flag].append(option.file)
        elif option.value:
            arguments.append(f"{option.flag}={option.value}")
        else:
            arguments.append(option.flag)

    request = replace(parse_saved_options(arguments, list(BY_NAME)),
                      with_=tuple(named_files["--with"]),
                      edid=next(iter(named_files["--edid"]), None),
                      timing=next(iter(named_files["--timing"]), None))
    if request.timing:
        # Release 1.3.0 could save one text as both --timing and --modeline. It used the timing.
        request = replace(request, modeline=None)
    # save() always states --fex-pins. A file without it is from release 1.3.0, which ignored a fex
    # file's pins. That panel is wired to other pins, and an update must not move them.
    return with_fex_pins(request, FexPins.IGNORE)


def parse(text: str) -> Request:
    """Return the request in the text of a saved configuration."""
    lines = [line for line in text.splitlines() if line.strip()[:1] not in ("", "#")]
    first_line = " ".join(lines[0].split()) if lines else ""
    if first_line not in (FORMAT_LINE, FORMAT_1_LINE):
        raise Refused(f"it starts with '{first_line[:40]}', and this release reads "
                      f"'{FORMAT_1_LINE}' and '{FORMAT_LINE}'")
    return replace(as_request(read_options(lines[1:])), is_format_1=first_line == FORMAT_1_LINE)


def load(root: Root) -> Request | None:
    """Return the saved configuration, or None if there is none."""
    if not root.has(PATH):
        return None
    try:
        return parse(read_edid.decode_text(files.read(root / PATH)))
    except Refused as error:
        raise Refused(f"{root / PATH}: {error}. Correct the file, or start again with "
                      "--uninstall.") from None


def with_saved_files(saved: Request, given: Request) -> Request:
    """Fill in each file that was named but no longer exists, if its contents are saved."""
    known = {option.file.name: option.file for option in options_of(saved) if option.file_lines}

    def filled_in(file: File) -> File:
        return file if file.text else known.get(file.name, file)

    return replace(given, with_=tuple(map(filled_in, given.with_)),
                   edid=filled_in(given.edid) if given.edid else None,
                   timing=filled_in(given.timing) if given.timing else None)


def panel_description(request: Request) -> list[str]:
    """Return the words that describe the panel, for telling whether two are the same one."""
    file = request.edid or request.timing
    text = file.text if file else request.model or request.modeline
    return text.lower().split() if text else []


def amend(saved: Request, given: Request) -> Request:
    """Return the saved configuration, changed by the options that were given."""
    given = with_saved_files(saved, given)
    kept = {request_field.name for request_field in fields(given)}
    kept -= {*given.named, *UNSAVED_FIELDS}
    if panel_description(given):
        kept -= set(PANEL_FIELDS)
        if panel_description(given) != panel_description(saved):
            kept -= {*PANEL_DETAILS, *POWER_DETAILS}
    elif given.named.intersection(PANEL_FIELDS):
        kept -= set(POWER_DETAILS)
    else:
        kept.add("is_format_1")
    return replace(given, **{name: getattr(saved, name) for name in kept})
