#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Convert an EDID to raw bytes.

Usage: read_edid.py FILE OUTPUT

FILE holds raw bytes, or text such as a hex dump, a log, a C array or base64.
OUTPUT is written only if the EDID's header, checksum and version are right.
"""

import sys
from pathlib import Path

from cmo_overlay.panel.edid_text import NotAnEdid, read


def main() -> int:
    arguments = sys.argv[1:]
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2

    source, target = arguments
    try:
        Path(target).write_bytes(read(source))
    except NotAnEdid as error:
        print(f"error: {source} {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
