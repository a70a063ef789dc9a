# SPDX-License-Identifier: GPL-2.0-only
"""The boards to which cmo-overlay can add a connector, and how each vendor names its pins.

A board's connector, its clocks and its default pins are in its .dtsi, in dt-bindings/overlays/.
"""
