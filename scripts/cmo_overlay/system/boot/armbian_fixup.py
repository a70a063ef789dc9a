# SPDX-License-Identifier: GPL-2.0-only
"""What Armbian's fixup script does to the pins of two overlays, after it has applied them."""

from __future__ import annotations

from collections.abc import Callable

from ...boards.pin_names import PinNames, default_groups
from ...devicetree.edits import Edits, Ref
from ...devicetree.tree import Tree
from ..root import Line

# Each of these variables moves the device with this compatible to the pin that it names.
PIN_VARIABLES = {"param_w1_pin": "w1-gpio", "param_pps_pin": "pps-gpio"}


def move_device(edits: Edits, names: PinNames, device: str, pin: str) -> None:
    line = names.pins.lines[pin]
    controller = names.labels.get(line.controller_label)
    if controller is None:
        return
    edits.set(device, "gpios", [Ref(controller), *line.cells, 0])
    # The script moves the device's pin group too. For finding clashes, the GPIO stands for both.
    if default_groups(edits.tree, device):
        edits.remove_unused(device, "pinctrl-0")


def with_moved_pins(tree: Tree, names: PinNames, setting: Callable[[str], Line | None]) -> Tree:
    """Return the tree after the script has run. setting() looks a boot variable up."""
    edits = Edits(tree)
    for variable, compatible in PIN_VARIABLES.items():
        line = setting(variable)
        pin = names.pins.find_name(line.value) if line else None
        for device in tree.nodes:
            if pin and compatible in tree.strings(device, "compatible"):
                move_device(edits, names, device, pin)
    return edits.tree
