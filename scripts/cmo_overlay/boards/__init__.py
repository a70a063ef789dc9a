# SPDX-License-Identifier: GPL-2.0-only
"""The boards that --board knows without a DTB, and how each vendor names its pins.

A board's default pins and its list of clocks are read from its .dtsi, in dt-bindings/overlays/.
"""
