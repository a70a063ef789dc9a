# SPDX-License-Identifier: GPL-2.0-only
"""Read, write, follow and edit a device tree. Nothing here knows a panel's model."""
