# SPDX-License-Identifier: GPL-2.0-only
"""What each host can do, and what it needs in the device tree.

A host is the device that sends the panel its LVDS signal: a display controller, an LVDS encoder
or a bridge. Each vendor has a file, and each kind of host a class.
"""
