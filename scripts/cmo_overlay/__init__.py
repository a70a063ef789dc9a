# SPDX-License-Identifier: GPL-2.0-only
"""The parts of cmo-overlay: a panel and a board, to a plan, to a source, to a tree."""


class Refused(Exception):
    """What was asked for cannot work, for the reason given."""
