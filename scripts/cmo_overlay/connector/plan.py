# SPDX-License-Identifier: GPL-2.0-only
"""A change to a board in the making, with the reasons for it."""

from .. import Refused
from ..boards import Board
from ..devicetree.edits import Edits, Value
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..hosts.base import Host
from ..panel.description import Panel
from ..report import Report
from ..request import Request

# As panel.dtsi names it.
NEW_PANEL = "/panel-cmo"


class Plan:
    # The first step settles these.
    connector: Connector
    host: Host
    host_name: str
    is_added = False
    # Otherwise the host is only asked for it.
    knows_clock = True

    def __init__(self, request: Request, panel: Panel, board: Board, stock: Tree, edits: Edits,
                 has_tree: bool) -> None:
        self.request, self.panel, self.board, self.has_tree = request, panel, board, has_tree
        self.edits, self.tree, self.stock = edits, edits.tree, stock
        self.labels = board.find_labels(stock)
        self.report = Report()
        # For the panel's node, and its panel-timing.
        self.properties: dict[str, Value] = {}
        self.timing: dict[str, Value] = {}
        # The option that named each pin, the pins whose pads were ready, and the buses turned on.
        self.claims: dict[str, str] = {}
        self.set_up_by_tree: set[str] = set()
        self.buses: list[str] = []

    def settle(self, connector: Connector, host: Host, host_name: str, board: str) -> None:
        host.check(self.stock, connector)
        self.connector, self.host, self.host_name = connector, host, host_name
        self.report.chosen[:0] = [("board", board), ("panel", self.panel.title),
                                  *self.panel.details]
        self.report.assume(*self.panel.assumed)
        self.report.note(*host.caveats)

    @property
    def node(self) -> str:
        return self.connector.panel

    def follow(self, name: str) -> str:
        return self.tree.follow(self.node, name)

    def path_of(self, option: str, name: str) -> str:
        """The node that a user means: by its label, its path, or the end of its path."""
        path = self.labels.get(name.lstrip("&"), "/" + name.strip("/"))
        found = {path} & self.tree.nodes.keys() or {
            node for node in self.tree.nodes if node.endswith(path) and not node.startswith("/__")}
        if len(found) != 1:
            raise Refused(f"{option}: the tree has {'several nodes' if found else 'no node'} for "
                          f"{name}")
        return found.pop()

    def claim(self, option: str, pin: str) -> None:
        if pin in self.board.taken_pins:
            raise Refused(f"{option} needs {pin}, which carries the picture on {self.board.name}")
        if pin in self.claims:
            raise Refused(f"{option} and {self.claims[pin]} both need {pin}: move one of them")
        self.claims[pin] = option
