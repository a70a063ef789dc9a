# SPDX-License-Identifier: GPL-2.0-only
"""Fit a panel to a board. steps.py has the order of the steps.

Each step reads the device tree, asks the decisions package, edits the tree, and returns a typed
result. The explain package turns those results into the report.
"""
