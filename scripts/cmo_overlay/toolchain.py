# SPDX-License-Identifier: GPL-2.0-only
"""The project's own files, and the programs that compile them."""

from __future__ import annotations

import re
import subprocess
from pathlib import Path

from . import Refused

SHARE = Path(__file__).resolve().parents[1]
INSTALLED = (SHARE / "overlays").is_dir()
OVERLAYS = SHARE / "overlays" if INSTALLED else SHARE.parent / "dt-bindings/overlays"
MODELS = SHARE / "models.c" if INSTALLED else SHARE.parent / "drivers/panel/models.c"


def run(*command: str | Path, stdin: str = "") -> str:
    try:
        result = subprocess.run(command, input=stdin, capture_output=True, text=True)
    except FileNotFoundError:
        package = "cpp" if command[0] == "cpp" else "device-tree-compiler"
        raise Refused(f"{command[0]} is not installed: it is in the package {package}") from None
    if result.returncode:
        raise Refused(f"{command[0]} failed: {result.stderr.strip()}")
    return result.stdout


def preprocess(source: str) -> str:
    return run("cpp", "-P", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-I", OVERLAYS, "-",
               stdin=source)


def expand(source: str, macro: str) -> list[str]:
    """The words that a macro stands for at the end of a source; none if it is undefined."""
    words = preprocess(f"{source}\n@ {macro}\n").rpartition("@")[2].split()
    return [] if words == [macro] else words


def tidy(source: str) -> str:
    """Preprocessed source, laid out for reading."""
    lines: list[str] = []
    depth = 0
    for statement in re.findall(r"(?:&\{/[^}]*\}|[^;{])*[;{]", source):
        statement = " ".join(statement.split())
        depth -= statement.startswith("}")
        if statement.endswith("{") and lines and not lines[-1].endswith("{"):
            lines.append("")
        lines.append("\t" * depth + statement)
        depth += statement.endswith("{")
    return "\n".join(lines) + "\n"
