# SPDX-License-Identifier: GPL-2.0-only
"""Find the LVDS connectors that a tree describes, and choose the one to take over."""

from __future__ import annotations

import re
from typing import NamedTuple

from .. import Refused
from ..boards import BOARDS, Board
from ..devicetree import graph
from ..devicetree.fdt import name_of, parent
from ..devicetree.graph import Connector
from ..devicetree.tree import Tree
from ..hosts import host_of
from ..hosts.base import Host
from ..panel.mappings import BUS_FORMATS
from ..request import Request

LVDS_BUS_FORMATS = [[code] for code in BUS_FORMATS.values()]
PANEL_PROPERTIES = {"backlight", "data-mapping", "width-mm"}
LVDS_EXIT = re.compile(r"/lvds-channel@./port@4/|/lvds[^/]*/ports/port@1/")


class NoConnector(Refused):
    """The maker's overlay may describe one."""

    def __init__(self, tree: Tree, reason: str) -> None:
        super().__init__(reason)
        self.tree = tree


class Candidate(NamedTuple):
    connector: Connector
    host: Host
    shows_lvds: bool
    enabled: bool

    def describe(self, tree: Tree) -> str:
        node, output = self.connector.node, self.connector.output
        what = (f"{tree.string(node, 'compatible') or 'no compatible'}, on {output}"
                if self.connector.panel else "a display-timings")
        return (f"{node} ({what}{'' if self.enabled else ', disabled'}"
                f"{'' if self.shows_lvds else ', not shown to be LVDS'})")


def is_platform_device(tree: Tree, path: str) -> bool:
    bus = parent(path)
    return not tree.has(path, "reg") and (bus == "/" or "simple-bus" in tree.compatibles(bus))


def find_connectors(tree: Tree) -> list[Connector]:
    remotes: dict[str, list[str]] = {}
    for path in sorted(tree.nodes):
        if remote := tree.follow(path, "remote-endpoint"):
            remotes.setdefault(graph.owner(path), []).append(remote)
    named = {tree.follow(path, name): [path] for path in tree.nodes for name in tree.nodes[path]
             if name.endswith(",panel") and tree.follow(path, name)}

    def is_panel(path: str, ends: list[str]) -> bool:
        if not is_platform_device(tree, path):
            return False
        if path in named or "panel" in tree.compatibles(path):
            return True
        # A panel may be named for the bridge that feeds it, as panel-lvds-bridge is.
        name = name_of(path)
        if name.startswith("panel") and tree.has(path, "backlight"):
            name = "panel"
        if re.search("coder|bridge|connector", f"{name} {tree.compatibles(path)}"):
            return False
        return ("panel" in name or bool(PANEL_PROPERTIES & tree.nodes[path].keys())
                or any(tree.has(parent(end), graph.ODD) for end in graph.links(tree, path))
                or len(ends) == 1 and bool(LVDS_EXIT.search(ends[0])))

    found = [Connector(path, graph.owner(ends[0])) for path, ends in {**named, **remotes}.items()
             if is_panel(path, ends)]
    return found + [Connector("", parent(path)) for path in tree.nodes
                    if re.search(r"/lvds-channel@[01]/display-timings$", path)
                    and parent(path) not in (connector.output for connector in found)]


def find_candidates(tree: Tree) -> list[Candidate]:
    found = []
    for connector in find_connectors(tree):
        panel = connector.panel
        if host := host_of(tree, connector):
            shows_lvds = (host.is_lvds or tree.has(panel, "data-mapping")
                          or tree.cells(panel, "bus-format") in LVDS_BUS_FORMATS
                          or "lvds" in f"{name_of(panel)} {tree.compatibles(panel)}")
            found.append(Candidate(connector, host, shows_lvds, tree.is_enabled(connector.node)))
    return found


def listing(tree: Tree, candidates: list[Candidate]) -> str:
    return "".join(f"\n  {candidate.describe(tree)}" for candidate in candidates)


def by_name(tree: Tree, candidates: list[Candidate], name: str) -> Candidate:
    path = tree.symbols().get(name.lstrip("&"), "/" + name.strip("/"))
    named = ([one for one in candidates if one.connector.node == path]
             or [one for one in candidates if one.connector.node.endswith(path)])
    if len(named) != 1:
        raise Refused(f"--replace {name} names no one panel of the tree, which has"
                      + (f":{listing(tree, candidates)}" if candidates else " none to replace"))
    return named[0]


def choose(tree: Tree, board: Board, request: Request) -> Candidate | None:
    """None means a bare board: the panel is to be added, on the SoC's own output."""
    candidates, channel = find_candidates(tree), request.lvds
    pins_named = request.power_gpio or request.lamp_gpio or request.pwm or request.inverter_bus
    if request.replace:
        return by_name(tree, candidates, request.replace)

    if board.is_known:
        # Its LVDS output is another than that of a panel on parallel RGB.
        candidates = [one for one in candidates if one.shows_lvds]
    ready = [one for one in candidates if one.enabled and one.shows_lvds]
    if len(ready) == 1 and channel is None:
        return ready[0]

    if channel is not None or pins_named and board.is_known:
        # The user has said how the panel is wired, and so which output it is on.
        there = [one for one in candidates if one.host.is_lvds
                 and one.host.channel(tree, one.connector) == (channel or 0)]
        there = [one for one in there if one.enabled] or there
        if len(there) == 1 or not there and board.is_known:
            return there[0] if there else None

    if not candidates and board.is_known:
        return None
    if not candidates:
        raise NoConnector(tree, f"{tree.source} has no LVDS panel to replace, and is of "
                          f"{tree.compatibles('/') or 'no board'}. A connector can be added only "
                          f"to {', '.join(BOARDS)}")
    ask = ". Give --replace NODE for the one whose connector yours is on:"
    ask += listing(tree, candidates)
    raise (Refused(f"the tree has several LVDS panels{ask}") if ready else
           NoConnector(tree, f"the tree has no panel that is enabled and shown to be LVDS{ask}"))
