# SPDX-License-Identifier: GPL-2.0-only
"""Find, add and retire the node of the panel's backlight."""

from __future__ import annotations

from .. import Refused
from ..devicetree.edits import Edits, Ref
from ..devicetree.tree import Tree

NEW_BACKLIGHT = "/backlight-cmo"
BACKLIGHTS_WITH_PINS = ("gpio-backlight", "pwm-backlight")


def unused_backlights(tree: Tree) -> list[str]:
    """Return the enabled backlights that no enabled node refers to."""
    enabled = tree.enabled_nodes()
    used = {tree.follow(node, "backlight") for node in enabled}
    return [node for node in enabled
            if tree.compatibles(node).endswith("-backlight") and node not in used]


def backlight_with_pins(edits: Edits, panel: str, option: str) -> str:
    """Return the panel's backlight, or a new one. Raise Refused if it cannot take a pin."""
    backlight = edits.tree.follow(panel, "backlight")
    if backlight is None:
        edits.own_labels[NEW_BACKLIGHT] = "cmo_lamp"
        edits.set(NEW_BACKLIGHT, "compatible", ["gpio-backlight"])
        edits.set(panel, "backlight", [Ref(NEW_BACKLIGHT)])
        return NEW_BACKLIGHT

    if edits.tree.string(backlight, "compatible") not in BACKLIGHTS_WITH_PINS:
        raise Refused(f"{option} needs a gpio-backlight or a pwm-backlight, but {backlight} is a "
                      f"{edits.tree.compatibles(backlight)}.\n"
                      "To wire another backlight instead, add --backlight none.")
    return backlight


def disable_backlight(edits: Edits, panel: str) -> str | None:
    """Disable the panel's backlight, if it has one, and return it."""
    backlight = edits.tree.follow(panel, "backlight")
    if backlight:
        edits.disable(backlight)
    return backlight
