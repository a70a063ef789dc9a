# SPDX-License-Identifier: GPL-2.0-only
"""The decisions: links, mapping, clock, size, supply, backlight and pins.

Each function takes plain facts and returns a typed result, or raises Refused. Nothing here reads
or edits a device tree, and nothing here writes the report.
"""
