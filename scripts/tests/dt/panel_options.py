# SPDX-License-Identifier: GPL-2.0-only
"""The options that name the panels which most tests use."""

from trees import HD, HD_PLUS

# This is a listed model, with 1280x800 pixels and one link.
SMALL = ("--model", "n141i1-l03")
# These two are not listed. The first has 1366x768 pixels and one link, the second 1600x900 and two.
HD_MODE = ("--modeline", HD)
WIDE = ("--modeline", HD_PLUS)

FULL_HD = "138.5 1920 1968 2000 2080 1080 1083 1088 1111"
