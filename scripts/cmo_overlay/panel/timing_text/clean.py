# SPDX-License-Identifier: GPL-2.0-only
"""Remove from a pasted text what is not part of the timing."""

from __future__ import annotations

import html
import re
import unicodedata

from .. import edid_text

# Word processors, web pages and PDF files use these in place of ASCII characters.
TO_ASCII = str.maketrans({
    "\N{HYPHEN}": "-",
    "\N{NON-BREAKING HYPHEN}": "-",
    "\N{FIGURE DASH}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "\N{MINUS SIGN}": "-",
    "\N{LEFT DOUBLE QUOTATION MARK}": '"',
    "\N{RIGHT DOUBLE QUOTATION MARK}": '"',
    "\N{DOUBLE LOW-9 QUOTATION MARK}": '"',
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{ZERO WIDTH NO-BREAK SPACE}": None,
    "\N{ZERO WIDTH SPACE}": None,
})

# An HTML entity: "&lt;", "&#60;". It needs its semicolon, or "&micro_panel" would be one too.
HTML_ENTITY = re.compile(r"&#?\w{1,8};")

# Any amount of white space, such as two tabs.
WHITE_SPACE = re.compile(r"\s+")

# What a mail or a log puts at the start of each line.
LINE_PREFIX = re.compile(r"""
    ^(?:\s*>)+[ ]?                          # quoting: "> > "
    | ^\[[ ]*\d+\.\d+\]                     # a time stamp: "[ 9.1]"
      (?:[ ]\(\S\S\)[ ]\w+\(\w+\):)?        # and in Xorg's log: " (ii) intel(0):"
""", re.VERBOSE)

# The start of a line that only a patch has: "@@ -1 +1 @@" or "+hactive". A line that starts with
# "+hsync" is a wrapped modeline, unless it goes on as "+hsync-len".
PATCH_LINE = re.compile(r"@@ |\+(?![hv]sync\b(?!-))")
# The lines of a patch that are not in the new file start with one of these.
NOT_IN_NEW_FILE = ("-", "@@ ", "+++")

# The keyword of "#define lcd_hfp 16", which would make the line look like a comment.
DEFINE = re.compile(r"^ ?# ?define\b", re.MULTILINE)

# A row of 16 bytes, as edid-decode prints above its decoded text: "00 ff ff ... 14".
HEX_ROW = re.compile(r"(?:\b[0-9a-f]{2} ){15}[0-9a-f]{2}\b")

COMMENT = re.compile(r"""
    /\*(?s:.*?)(?:\*/|\Z)           # "/* text */", whose end may be cut off
    | (?<!:)//.*                    # "// text", but not "https://"
    | \#(?!\d+[ ]+\d+x\d).*         # "# text", but not modetest's "#0 1366x768"
    | ^[ ]?;.*                      # "; text" on a line of its own, in a fex file
    | (?<=\d)[ \t]+;.*(?<![;}])$    # "768 ; text", unless the line ends like C or a device tree
""", re.MULTILINE | re.VERBOSE)


def unescape_entity(entity: re.Match[str]) -> str:
    return html.unescape(entity[0])


def simplify_characters(text: str) -> str:
    """Return the text in lower case, without colour codes, HTML entities or typographic signs."""
    text = edid_text.COLOUR.sub("", text)
    text = HTML_ENTITY.sub(unescape_entity, text)
    text = unicodedata.normalize("NFKC", text)
    return text.lower().translate(TO_ASCII)


def split_lines(text: str) -> list[str]:
    """Return the lines that are not blank, with single spaces and no mail or log prefix."""
    lines = []
    for line in text.splitlines():
        if line.strip():
            single_spaced = WHITE_SPACE.sub(" ", line)
            lines.append(LINE_PREFIX.sub("", single_spaced))
    return lines


def new_lines_of_patch(patch: list[str]) -> list[str]:
    """Return the lines as they are after the patch has been applied."""
    lines = []
    for line in patch:
        if not line.startswith(NOT_IN_NEW_FILE):
            lines.append(line.removeprefix("+"))
    return lines


def clean(text: str) -> str:
    """Return the text in lower case, without quoting, comments or the lines a patch removes."""
    lines = split_lines(simplify_characters(text))
    if any(PATCH_LINE.match(line) for line in lines):
        lines = new_lines_of_patch(lines)

    text = "\n".join(lines)
    text = DEFINE.sub("", text)
    text = HEX_ROW.sub("", text)
    return COMMENT.sub(" ", text)
