# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay: a request and a tree go in, and a tree and a report come out."""


class Refused(Exception):
    """What was asked for cannot work, for the reason given."""
