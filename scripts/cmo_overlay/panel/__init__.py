# SPDX-License-Identifier: GPL-2.0-only
"""Models, EDIDs, model numbers and timings. Nothing here knows a device tree."""
