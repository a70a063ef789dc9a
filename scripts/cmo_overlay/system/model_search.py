# SPDX-License-Identifier: GPL-2.0-only
"""Turn the --model of a panel that is not listed into an EDID, or say how to get one."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import replace

from .. import Refused
from ..option_values import as_hex
from ..panel import description, edid_text, model_number
from ..panel.search import WITHOUT_AN_EDID
from ..request import File, Request
from .edid_directory import EdidDirectory

COLLECTION = "https://github.com/linuxhw/EDID"
# The collection has a folder for each vendor code and product code, such as AUO22EC. These are the
# codes of notebook panels. Most of the collection is monitors and televisions.
NOTEBOOK_FOLDERS = ("APP9", "APPA0", "AUO", "BOE", "CMI", "CMN", "CMO", "COR", "CPT", "HSD", "HTC",
                    "HYD", "IBM", "INL", "IVO", "LCD", "LEN4", "LGD", "LGP", "LPD", "LPL", "MTD",
                    "QDS", "SDC", "SEC", "TNJ", "TSL")


def clone_commands() -> list[str]:
    """Return the commands that download the notebook panels of the collection into ./EDID."""
    patterns = shlex.join(f"{folder}*" for folder in NOTEBOOK_FOLDERS)
    return [f"git clone --depth 1 --filter=blob:none --no-checkout {COLLECTION}",
            f"git -C EDID sparse-checkout set --no-cone {patterns}",
            "git -C EDID checkout"]


def explain_how_to_search(request: Request, arguments: Sequence[str]) -> str:
    """Return the advice for a model that is not listed, with the user's own command in it."""
    search = shlex.join(["cmo-overlay", *arguments, "--edid", "EDID/Digital"])
    if request.install:
        search = f"sudo {search}"
    commands = "".join(f"  {command}\n" for command in [*clone_commands(), search])
    return ("Its EDID is probably in the public linuxhw/EDID collection. Download the notebook "
            f"panels of that, and search them:\n{commands}{WITHOUT_AN_EDID}")


def with_searched_edid(request: Request, arguments: Sequence[str]) -> Request:
    """Return the request, with the EDID that was found in place of a model that is not listed."""
    if request.model is None:
        if request.edid_directory:
            raise Refused(f"--edid {request.edid_directory} is a directory, but there is no model "
                          "number to search it for.\nAdd --model with the number on the panel's "
                          "sticker, or use --edid with one file.")
        return request

    number = model_number.from_sticker(request.model)
    if description.find_model_by_number(number):
        return request
    description.check_number(request.model, number)
    if request.edid_directory is None:
        raise Refused(f"{description.explain_unlisted(request.model, number)}\n"
                      f"{explain_how_to_search(request, arguments)}")

    found = EdidDirectory(request.edid_directory).find(number)
    # The search reads only base blocks, and nothing that the command decides needs more.
    edid = File(found.chosen.path, as_hex(found.chosen.edid.data[:edid_text.BLOCK]))
    return replace(request, model=None, edid=edid, found=found)
