# SPDX-License-Identifier: GPL-2.0-only
"""Models, EDIDs, model numbers and timings. Nothing here reads a board's device tree."""
