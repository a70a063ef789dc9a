# SPDX-License-Identifier: GPL-2.0-only
"""Put a finished plan into words. Nothing here decides anything or changes the device tree."""
