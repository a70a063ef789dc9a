# SPDX-License-Identifier: GPL-2.0-only
"""The configuration that --install saves, as text that a person can read.

After a line with the format number, each line is an option. Lines that start with a bar hold
the contents of that option's file.
"""

from __future__ import annotations

import re
import shlex
from dataclasses import dataclass, field, fields, replace

from .. import Refused
from ..arguments import parse_saved_options
from ..panel import edid_text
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
FILE_FLAGS = ("--edid", "--timing", "--with")
HZ_PER_MHZ = 1e6

LINE_END = re.compile(r"\r\n|\r|\n")
# An option and its value, as a person may write them: "--mapping vesa-24", "--mapping=vesa-24".
OPTION_LINE = re.compile(r"(?P<flag>-[^\s=]*)[\s=]?(?P<value>.*)")
# In the values of these options, a # does not start a comment.
FLAGS_WITH_ANY_TEXT = (*FILE_FLAGS, "--modeline", "--dtb")
# Format 1 has the comment line of cvt or gtf, and the modeline after it, on one line.
JOINED_COMMENT = re.compile(r"^(#.*?) (?=modeline )", re.IGNORECASE)


@dataclass
class Option:
    flag: str
    # For a file, this is its name.
    value: str
    file_lines: list[str] = field(default_factory=list)
    # This is the number of its line in the file that it was read from.
    line_number: int = 0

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


def split_lines(text: str) -> list[str]:
    """Return the lines of a text, without blank ones at its end."""
    return LINE_END.split(text.rstrip()) if text.strip() else []


def as_one_line(text: str) -> str:
    return " ".join(split_lines(text)).strip()


def options_of(request: Request) -> list[Option]:
    """Return the options that are saved of a request."""
    options = []
    for request_field in fields(request):
        name = request_field.name
        value = getattr(request, name)
        if name in UNSAVED_FIELDS or value == request_field.default:
            continue
        flag = flag_of(name)
        if flag in FILE_FLAGS:
            for file in value if flag == "--with" else [value]:
                options.append(Option(flag, as_one_line(file.name or ""), split_lines(file.text)))
        elif flag == "--modeline" and len(split_lines(value)) > 1:
            options.append(Option(flag, "", split_lines(value)))
        else:
            options.append(Option(flag, as_one_line(value_as_text(request, name))))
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


def as_bytes(request: Request) -> bytes:
    lines = [FORMAT_1_LINE if request.is_format_1 else FORMAT_LINE]
    for option in options_of(with_fex_pins(request, FexPins.USE)):
        lines.append(f"{option.flag} {option.value}".strip())
        lines += [f"  | {line}" for line in option.file_lines]
    return (HEADER + "\n".join(lines) + "\n").encode(errors="replace")


def save(root: Root, request: Request) -> None:
    files.write(root / PATH, as_bytes(request))


def read_option(line: str, number: int) -> Option | None:
    """Return the option on a line, without a comment after it or quotes around its value."""
    written = OPTION_LINE.fullmatch(line.strip())
    if written is None:
        return None
    flag, value = written["flag"], written["value"].strip()
    if flag not in FLAGS_WITH_ANY_TEXT:
        value = re.split(r"(?:^|\s)#", value)[0].strip()
    if flag not in FILE_FLAGS and len(value) > 2 and value[0] == value[-1] in "'\"":
        value = value[1:-1]
    return Option(flag, value, line_number=number)


def read_options(lines: list[tuple[int, str]]) -> list[Option]:
    """Return the options on these lines, each of which comes with its number."""
    options: list[Option] = []
    for number, line in lines:
        option = read_option(line, number)
        may_have_text = options and options[-1].flag in (*FILE_FLAGS, "--modeline")
        if option:
            options.append(option)
        elif may_have_text and line.lstrip().startswith("|"):
            options[-1].file_lines.append(line.lstrip()[1:].removeprefix(" "))
        else:
            raise Refused(f"line {number}: '{line.strip()}' is not an option, and not a line of a "
                          "file")
    return options


def as_argument(option: Option) -> str:
    value = "\n".join(filter(None, [option.value, option.file.text]))
    if option.flag == "--modeline":
        value = JOINED_COMMENT.sub(r"\1\n", value)
    return f"{option.flag}={value}" if value else option.flag


def check_option(option: Option) -> None:
    """Raise Refused if one option makes no sense by itself."""
    if option.flag in FILE_FLAGS:
        if not option.file_lines:
            raise Refused(f"{option.flag} needs the contents of its file below it, with a bar at "
                          "the start of each line")
        return
    named = parse_saved_options([as_argument(option)], list(BY_NAME)).named
    if named.intersection(UNSAVED_FIELDS) or set(map(flag_of, named)).intersection(FILE_FLAGS):
        raise Refused(f"{option.flag} is not an option that can be saved")


def as_request(options: list[Option]) -> Request:
    arguments = []
    named_files: dict[str, list[File]] = {flag: [] for flag in FILE_FLAGS}
    for option in options:
        try:
            check_option(option)
        except Refused as error:
            raise Refused(f"line {option.line_number}: {error}") from None
        if option.flag in FILE_FLAGS:
            named_files[option.flag].append(option.file)
        else:
            arguments.append(as_argument(option))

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


def check_has_one_panel(options: list[Option]) -> None:
    panels = [option for option in options if option.flag in map(flag_of, PANEL_FIELDS)]
    if len(panels) > 1:
        raise Refused(f"line {panels[1].line_number}: {panels[1].flag} describes the panel, but so "
                      f"does {panels[0].flag} on line {panels[0].line_number}")


def parse(data: bytes) -> Request:
    """Return the request in the contents of a saved configuration."""
    numbered = enumerate(LINE_END.split(edid_text.decode_text(data)), start=1)
    lines = [(number, line) for number, line in numbered if line.strip()[:1] not in ("", "#")]
    number, first_line = lines[0] if lines else (1, "")
    first_line = " ".join(first_line.split())
    if first_line not in (FORMAT_LINE, FORMAT_1_LINE):
        raise Refused(f"line {number}: it starts with '{first_line[:40]}', and this release reads "
                      f"'{FORMAT_1_LINE}' and '{FORMAT_LINE}'")

    options = read_options(lines[1:])
    if first_line == FORMAT_LINE:
        check_has_one_panel(options)
    return replace(as_request(options), is_format_1=first_line == FORMAT_1_LINE)


def load(root: Root) -> Request | None:
    """Return the saved configuration, or None if there is none."""
    if not root.has(PATH):
        return None
    try:
        return parse(files.read(root / PATH))
    except Refused as error:
        raise Refused(f"{root / PATH}: {error}. Correct the file, or start again with "
                      "--uninstall.") from None


def words_of(request: Request) -> list[tuple[str, list[str]]]:
    """Return each saved option with the words of its value. A file's name is only a label."""
    return [(option.flag, option.file.text.split() if option.file_lines else option.value.split())
            for option in options_of(request)]


def as_saved(request: Request) -> Request:
    """Return the request as a kernel update will load it. Raise Refused if that is another one.

    --install applies this result, so an update can never come to a different one.
    """
    try:
        loaded = parse(as_bytes(request))
    except Refused as error:
        raise Refused(f"these options cannot be saved, because they would not load again: {error}."
                      "\nChange that value.") from None

    # A byte that is not UTF-8 is saved as a question mark.
    for flag, words in words_of(request):
        saved_words = [word.encode(errors="replace").decode() for word in words]
        if (flag, saved_words) not in words_of(loaded):
            raise Refused(f"the value of {flag} cannot be saved, because it would load as another."
                          "\nRemove any quotes, # signs and control characters from it.")
    for_this_run = {name: getattr(request, name) for name in UNSAVED_FIELDS}
    return replace(loaded, fex_pins=request.fex_pins, **for_this_run)
