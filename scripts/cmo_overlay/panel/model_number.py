# SPDX-License-Identifier: GPL-2.0-only
"""The model number on a panel's sticker, such as N141I1-L03. Most EDIDs carry it too."""

from __future__ import annotations

import re

EDID_COLLECTION = "https://github.com/linuxhw/EDID"

# The model numbers of eDP panels, which look like LVDS panels from the outside.
EDP_MODEL = re.compile(r"""
    \b( N\d{3}[A-Z]\w{1,2}-E\w\w    # Chi Mei and Innolux: N156BGE-E21
      | N\d{3}[A-Z]{3}E\w\w         # the same without the dash
      | LP\d{3}\w{3}-?[TS]P         # LG: LP156WH4-TPA1 and LP140WF1-SPB1
      )""", re.VERBOSE)
# The vendor prefix of a compatible, and a revision such as " Rev.C1".
NOT_PART_OF_THE_NUMBER = re.compile(r"^CMO,|\W+REV\b.*")
# LG's stickers have brackets, as in "LP156WH4 (TL)(N2)". Only the first one stands for a dash.
LATER_BRACKETS = re.compile(r"\)\s*\(|\)")
SEPARATOR = re.compile(r"[\s_(]+|-+")
EASILY_MISREAD = str.maketrans("ILO", "110")
SAFE_FOR_A_SHELL = re.compile(r"[-A-Z0-9.]+")


def normalise(typed: str) -> str:
    """Return a model number as EDIDs spell it: "lp156wh4 (TL)(N2)" becomes "LP156WH4-TLN2"."""
    number = NOT_PART_OF_THE_NUMBER.sub("", typed.strip().upper())
    number = LATER_BRACKETS.sub("", number)
    return SEPARATOR.sub("-", number)


def look_alike(first: str, second: str) -> bool:
    """Return whether two model numbers differ only in dashes and in letters read as digits."""
    def simplified(number: str) -> str:
        return re.sub(r"\W", "", number).translate(EASILY_MISREAD)

    return simplified(first) == simplified(second)


def is_edp(number: str) -> bool:
    return EDP_MODEL.search(number.upper()) is not None


def explain_edp(number: str) -> str:
    return (f"going by its model number, {number} is an eDP panel. This driver is for LVDS, and "
            "no cable converts between the two.\n"
            "If you are sure that the panel is LVDS, describe it with --timing.")


def explain_how_to_find_edid(number: str) -> str:
    if not SAFE_FOR_A_SHELL.fullmatch(number):
        number = "MODEL-NUMBER"
    return ("The panel's EDID is probably in the public linuxhw/EDID collection:\n"
            f"  git clone --depth 1 {EDID_COLLECTION}\n"
            f"  grep -rlF {number} EDID/Digital\n"
            "Use one of those files with --edid. If there is none, search for the part before "
            "the dash.\nYou can also use --timing with the figures from the panel's datasheet, "
            "or wire its EEPROM and use --ddc.")
