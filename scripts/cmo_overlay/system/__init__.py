# SPDX-License-Identifier: GPL-2.0-only
"""The user's files: the board that the command runs on, and what it writes."""
