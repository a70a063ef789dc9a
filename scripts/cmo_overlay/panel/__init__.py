# SPDX-License-Identifier: GPL-2.0-only
"""Models, EDIDs, labels and timings. Nothing here knows a tree."""
