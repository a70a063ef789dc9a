# SPDX-License-Identifier: GPL-2.0-only
"""NXP's hosts. Most are versions of the i.MX's LVDS display bridge (LDB)."""
