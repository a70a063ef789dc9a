# SPDX-License-Identifier: GPL-2.0-only
"""The command's entry point: run the request, and turn a failure into a message and a status."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence

from . import Interrupted, PartlyDone, Refused
from .arguments import parse_command_line
from .generate import generate
from .request import Request
from .system import dtb_files, hooks, install, model_search
from .system.boot.detect import BY_NAME
from .system.root import Root


def change_system(request: Request) -> None:
    """Carry out --install, --uninstall or a hook of the package."""
    root = Root(request.root)
    root.check_is_mounted()
    with root.locked():
        if request.hook:
            hooks.run_hook(root, *request.hook.split())
        elif request.uninstall:
            install.uninstall(root)
        else:
            install.install(root, request)


def run(arguments: Sequence[str]) -> None:
    try:
        request = parse_command_line(arguments, list(BY_NAME))
        if request.dtb and not request.uninstall:
            dtb_files.check_is_complete_dtb(request.dtb)
        request = model_search.with_searched_edid(request, arguments)
        if request.install or request.uninstall or request.hook:
            change_system(request)
        else:
            generate(request, arguments)
    finally:
        # A closed pipe has to show up here, where main() can handle it, and not as Python exits.
        sys.stdout.flush()


def describe(error: Exception) -> str:
    if isinstance(error, PartlyDone):
        return f"{describe(error.error)}\n{error.state}"
    if not isinstance(error, OSError):
        return str(error)
    message = f"{error.filename}: {error.strerror}."
    if isinstance(error, PermissionError) and os.getuid() != 0:
        message += "\nRun it with sudo."
    elif isinstance(error, FileNotFoundError):
        message += "\nCheck the path."
    return message


def main() -> int:
    """Return the exit status: 0 for success, 1 for an error and 130 after Ctrl-C.

    A usage error exits with 2.
    """
    try:
        run(sys.argv[1:])
    except BrokenPipeError:
        # The reader, such as head, has seen enough. Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Refused, OSError, PartlyDone) as error:
        print(f"error: {describe(error)}", file=sys.stderr)
        return 1
    except Interrupted as state:
        print(f"Interrupted. {state}", file=sys.stderr)
        return 128 + signal.SIGINT
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0
