# SPDX-License-Identifier: GPL-2.0-only
"""The project's version, its own files, and the programs that compile them."""

from __future__ import annotations

import subprocess
from pathlib import Path

from . import Refused

# The version is stated in dkms.conf. Change it there.
# BEGIN shared facts
# "make shared-facts" writes this block. Do not edit it.
VERSION = "1.5.0"
# END shared facts

PACKAGE_PARENT = Path(__file__).resolve().parents[1]

if (PACKAGE_PARENT / "overlays").is_dir():
    # The command is installed, and everything is in share/panel-cmo/.
    OVERLAYS = PACKAGE_PARENT / "overlays"
    MODELS = PACKAGE_PARENT / "models.c"
else:
    OVERLAYS = PACKAGE_PARENT.parent / "dt-bindings/overlays"
    MODELS = PACKAGE_PARENT.parent / "drivers/panel/models.c"


def run(*command: str | Path, stdin: str = "") -> str:
    """Run a program and return its output. Raise Refused if it is missing or fails."""
    program = command[0]
    try:
        result = subprocess.run(command, input=stdin, capture_output=True, errors="replace")
    except FileNotFoundError:
        package = "cpp" if program == "cpp" else "device-tree-compiler"
        raise Refused(f"{program} is not installed.\nInstall the package {package}.") from None
    if result.returncode != 0:
        reason = " ".join(result.stderr.split())
        raise Refused(f"{program} failed: {reason}")
    return result.stdout


def preprocess(source: str) -> str:
    """Expand the macros in a source text, which may include the project's .dtsi files."""
    return run("cpp", "-P", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-I", OVERLAYS, "-",
               stdin=source)
