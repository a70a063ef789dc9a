# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay: a request and a device tree go in, and a device tree and a report come out."""


class Refused(Exception):
    """The request cannot be carried out.

    The message is printed after "error: ". It says what is wrong, and then what to do.
    """
