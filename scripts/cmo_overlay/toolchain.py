# SPDX-License-Identifier: GPL-2.0-only
"""The project's own files, and the programs that compile them."""

from __future__ import annotations

import subprocess
from pathlib import Path

from . import Refused

SHARE = Path(__file__).resolve().parents[1]
INSTALLED = (SHARE / "overlays").is_dir()
OVERLAYS = SHARE / "overlays" if INSTALLED else SHARE.parent / "dt-bindings/overlays"
MODELS = SHARE / "models.c" if INSTALLED else SHARE.parent / "drivers/panel/models.c"


def run(*command: str | Path, stdin: str = "") -> str:
    try:
        result = subprocess.run(command, input=stdin, capture_output=True, errors="replace")
    except FileNotFoundError:
        package = "cpp" if command[0] == "cpp" else "device-tree-compiler"
        raise Refused(f"{command[0]} is not installed: it is in the package {package}") from None
    if result.returncode:
        raise Refused(f"{command[0]} failed: {' '.join(result.stderr.split())}")
    return result.stdout


def preprocess(source: str) -> str:
    return run("cpp", "-P", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-I", OVERLAYS, "-",
               stdin=source)
