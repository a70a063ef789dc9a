# SPDX-License-Identifier: GPL-2.0-only
"""The board that the steps work on, and the place in it that the new panel takes."""

from __future__ import annotations

from dataclasses import dataclass

from .. import Refused
from ..boards.board import Board
from ..boards.pin_names import PinNames
from ..devicetree import graph
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..hosts.base import Host

# This is the path of a panel node that cmo-overlay adds. panel.dtsi uses the same one.
NEW_PANEL = "/panel-cmo"


class NoConnector(Refused):
    """A refusal that an overlay from the board's maker may solve, by describing the connector."""

    def __init__(self, tree: Tree, reason: str) -> None:
        super().__init__(reason)
        self.tree = tree


@dataclass(frozen=True)
class Workspace:
    """The edits are the only part that a step changes."""

    board: Board
    # This is the board's device tree, with the overlays from --with merged into it.
    original: Tree
    edits: Edits
    pin_names: PinNames
    # If this is False, the tree is only a skeleton, and only the overlay is of any use.
    has_dtb: bool

    @property
    def tree(self) -> Tree:
        """The device tree with the changes so far."""
        return self.edits.tree

    @property
    def labels(self) -> dict[str, str]:
        return self.pin_names.labels

    def find_node(self, option: str, name: str) -> str:
        """Return the node that an option names by its label, its path or the end of its path."""
        path = self.labels.get(name.lstrip("&"), "/" + name.strip("/"))
        if path in self.tree.nodes:
            return path

        # Nodes such as /__local_fixups__ repeat the paths of the real ones.
        found = [node for node in self.tree.nodes
                 if node.endswith(path) and not node.startswith("/__")]
        if not found and not self.has_dtb:
            raise Refused(f"{option}: {name} is not a node that --board {self.board.name} knows.\n"
                          "Use --dtb, so that the board's own nodes can be found.")
        if not found:
            raise Refused(f"{option}: the device tree has no node for {name}.\nUse a node's path. "
                          "A label only works if the DTB was compiled with symbols.")
        if len(found) > 1:
            raise Refused(f"{option}: the device tree has several nodes for {name}.\n"
                          f"Use the whole path, such as {found[0]}.")
        return found[0]


@dataclass(frozen=True)
class Placement:
    """Where the new panel is connected."""

    connector: Connector
    host: Host
    # The device tree had no connector here.
    is_added: bool

    @property
    def panel(self) -> str:
        return self.connector.panel

    @property
    def output(self) -> str:
        return self.connector.output


def check_new_panel_is_free(work: Workspace) -> None:
    """Raise Refused if an earlier run has already added a panel node, for another output."""
    if NEW_PANEL in work.original.nodes:
        raise Refused(f"{work.original.source} already has the node {NEW_PANEL}.\n"
                      "Use the board's original DTB.")


def panel_devices(tree: Tree, panel: str) -> list[str]:
    """Return a panel's node and the devices that it directly needs."""
    backlight = tree.follow(panel, "backlight")
    devices = [panel, backlight, tree.follow(backlight, "pwms"), tree.follow(panel, "power-supply")]
    devices += [graph.owner(endpoint) for endpoint in graph.remote_endpoints(tree, panel)]
    return [device for device in devices if device is not None]
