# SPDX-License-Identifier: GPL-2.0-only
"""The model number on a panel's sticker, which most EDIDs carry too."""

import re

TEXT_DESCRIPTORS = (b"\0\0\0\xfe", b"\0\0\0\xfc")
# Chi Mei's and Innolux's N...-E.., and LG's LP...-TP.. and -SP.., with or without the dash.
EDP = re.compile(r"\b(N\d{3}[A-Z]\w{1,2}-E\w\w|N\d{3}[A-Z]{3}E\w\w|LP\d{3}\w{3}-?[TS]P)")
COLLECTION = "https://github.com/linuxhw/EDID"


def from_sticker(text: str) -> str:
    """As an EDID has it: "lp156wh4 (TL)(N2)" is LP156WH4-TLN2, and a revision is left out."""
    text = re.sub(r"^CMO,|\W+REV\b.*", "", text.strip().upper())
    return re.sub(r"[\s_(]+|-+", "-", re.sub(r"\)\s*\(|\)", "", text))


def as_seen(label: str) -> str:
    """Without what is easily misread or left out."""
    return re.sub(r"\W", "", label).translate(str.maketrans("ILO", "110"))


def in_edid(edid: bytes) -> list[str]:
    """Dell's begin with a part number and a revision byte. Other texts are tables, or a maker."""
    texts = (edid[at + 5:at + 18].partition(b"\n")[0].rstrip(b"\0 ") for at in range(54, 126, 18)
             if edid[at:at + 4] in TEXT_DESCRIPTORS)
    labels = (re.sub(rb"(?s)^(\w{5})[^ -~]", rb"\1 ", text).strip() for text in texts)
    return list(dict.fromkeys(label.decode() for label in labels
                              if re.fullmatch(rb"[ -~]*\d[ -~]*", label)))


def why_edp(label: str) -> str:
    return (f"by its label, {label} is an eDP panel and not LVDS, so no cable fits it to this "
            "driver. If you know better, give its --timing") if EDP.search(label.upper()) else ""


def how_to_find(label: str) -> str:
    # The line is for a shell.
    label = label if re.fullmatch(r"[-A-Z0-9.]+", label) else "LABEL"
    return ("Its EDID is likely to be in the public linuxhw/EDID collection:\n"
            f"  git clone --depth 1 {COLLECTION}\n"
            f"  grep -rlF {label} EDID/Digital\n"
            "Give one of those files to --edid as it is. If there is none, search for the part "
            "before the dash,\nor give --timing from its datasheet, or wire --ddc")
