# SPDX-License-Identifier: GPL-2.0-only
"""Put the user's panel in the place of the tree's, and keep how the board wires it."""

from __future__ import annotations

import re
from argparse import Namespace

from . import Refused, clashes, graph, rails
from .connectors import Candidate
from .edits import Edits, Ref
from .fdt import name_of
from .graph import Connector
from .overrule import overrule
from .panels import Panel
from .plan import NEW_PANEL, Plan
from .timing import as_properties
from .tree import Tree
from .video import choose_links, choose_video, panels_links

# The board's, where the others are the old panel's.
WIRING = re.compile(r"(power|edid)-supply|(enable|bist)-gpios?|backlight|ddc-i2c-bus|rotation"
                    r"|pinctrl-.*|status|(linux,)?phandle|#.*-cells|name|pclk-sample"
                    r"|cmo,transparent-serializer")
SIZE = ("width-mm", "height-mm")
REPLACED = ("compatible", "data-mapping", "bus-format", "bpc", "label")


def find_node(tree: Tree, option: str, name: str) -> str:
    path = tree.path_of(name)
    if path not in tree.nodes:
        raise Refused(f"{option} {name} is no node of the tree")
    return path


def adopt_backlight(plan: Plan, edits: Edits, panel: str) -> None:
    """A display-timings cannot name its backlight, so that is the one that nothing else names."""
    tree = edits.tree
    named = {tree.follow(path, "backlight") for path in filter(tree.is_enabled, tree.nodes)}
    free = [path for path in filter(tree.is_enabled, tree.nodes)
            if tree.compatibles(path).endswith("-backlight") and path not in named]
    likely = [path for path in free if "lvds" in name_of(path)] or free
    if len(likely) == 1:
        edits.set(panel, "backlight", [Ref(likely[0])])
        plan.assumed.append(f"{likely[0]}, which the tree ties to no panel, is this one's "
                            "backlight. If not, give --backlight NODE, or none.")
    elif free:
        plan.notes.append(f"The tree does not say which of {', '.join(free)} lights this panel: "
                          "give --backlight NODE.")


def carry_wiring(plan: Plan, edits: Edits, old: Connector, new: Connector,
                 backlight: str | None) -> None:
    tree, panel = edits.tree, new.panel
    edits.add_node(panel)
    for end, remote in graph.links(tree, panel).items():
        user = graph.owner(tree.follow(remote, "remote-endpoint"))
        if user not in ("", panel) and tree.is_enabled(user):
            edits.set(user, "status", ["disabled"])
            plan.notes.append(f"{user} served this output before, and is turned off.")
        graph.join(edits, end, remote)
    if not graph.links(tree, panel):
        plan.host.attach(edits, new)

    if not tree.has(panel, "ddc-i2c-bus") and (bus := tree.follow(new.output, "ddc-i2c-bus")):
        edits.set(panel, "ddc-i2c-bus", [Ref(bus)])

    if backlight == "none":
        edits.delete(panel, "backlight")
    elif backlight:
        edits.set(panel, "backlight", [Ref(find_node(tree, "--backlight", backlight))])
    elif not old.panel:
        adopt_backlight(plan, edits, panel)


def turn_on(plan: Plan, edits: Edits, connector: Connector) -> None:
    tree, panel = edits.tree, connector.panel
    nodes = [path for node in (panel, tree.follow(panel, "backlight"), connector.output)
             for path in graph.turn_on(edits, node)]
    for end in graph.links(tree, panel).values():
        nodes += graph.turn_on_pipeline(edits, end)
    if nodes:
        plan.choose("enabled", ", ".join(nodes))


def replace_timing(plan: Plan, edits: Edits, node: str, panel: Panel, clock_hz: int) -> list[str]:
    """Returns what is lost of the old one."""
    tree, path = edits.tree, f"{node}/panel-timing"
    edits.drop_node(f"{node}/display-timings")
    # That edge is the serialiser's, and so the board's.
    edge = tree.cells(path, "pixelclk-active")
    if edge and plan.host.needs_serialiser and "pclk-sample" not in plan.panel_properties:
        plan.panel_properties["pclk-sample"] = [int(not edge[0])]

    timing = plan.panel_timing
    if panel.model and clock_hz == panel.model.timing.clock_hz:
        timing = {**as_properties(panel.model.timing)}
    if not timing:
        edits.delete_node(path)
    for name in tree.nodes.get(path, {}).keys() - timing.keys():
        if name == "de-active":
            edits.set(path, name, [1])
        elif name in ("interlaced", "doublescan", "doubleclk"):
            edits.delete(path, name)

    if plan.panel_timing:
        edits.update(path, timing)
        return []
    edits.drop_node(path, instead={**timing, "de-active": [1]})
    return ["panel-timing's pixelclk-active"] if edge and not plan.host.needs_serialiser else []


def replace_panel(plan: Plan, edits: Edits, node: str, panel: Panel, clock_hz: int) -> None:
    tree, new = edits.tree, plan.panel_properties
    lost = replace_timing(plan, edits, node, panel, clock_hz)
    for name in [name for name in tree.nodes[node] if name not in new]:
        if name in SIZE and panel.timing and plan.host.takes_size:
            edits.drop(node, name, instead=[0])
        elif name in SIZE or name.startswith("cmo,") and not WIRING.match(name):
            edits.delete(node, name)
        elif not WIRING.fullmatch(name):
            edits.drop(node, name)
            lost += [] if name in REPLACED else [name]
    edits.update(node, new)
    if lost:
        plan.notes.append(f"Not carried over, as the driver has no use for it: {', '.join(lost)}.")
    if wires := [name for name in lost if re.search(r"-(supply|gpios?)$", name)]:
        plan.notes.append(f"Nothing drives {' or '.join(wires)} now. If the connector needs that, "
                          "the screen stays dark.")


def report_kept(plan: Plan, edits: Edits, old: Connector, panel: str) -> None:
    before, tree = edits.before, edits.tree
    plan.kept.append(("output", f"{old.output} ({plan.host_name})"))
    for topic, name in (("rail", "power-supply"), ("switch", "enable-gpios"),
                        ("switch", "enable-gpio"), ("lamp", "backlight"), ("DDC", "ddc-i2c-bus"),
                        ("pins", "pinctrl-0"), ("rotation", "rotation")):
        if before.has(panel, name) and before.raw(panel, name) == tree.raw(panel, name):
            node, cells = tree.follow(panel, name), tree.cells(panel, name)
            plan.kept.append((topic, {
                "rail": rails.describe(tree, node),
                "switch": f"{name}, line {' '.join(map(str, cells[1:-1]))} of {node}",
                "rotation": f"{sum(cells)} degrees"}.get(topic, node)))
    if not tree.has(panel, "backlight"):
        plan.notes.append("The panel has no backlight in the tree, so t5 and t6 are not kept.")


def settle_links(plan: Plan, edits: Edits, connector: Connector, panel: Panel,
                 options: Namespace) -> int:
    channel = plan.host.channel(edits.tree, connector)
    if options.lvds not in (None, channel):
        raise Refused(f"--lvds is {options.lvds}, and {connector.panel} is on LVDS{channel}")

    wired = plan.host.wired_links(edits.tree, connector)
    links = choose_links(plan, panel, options, wired)
    if links != wired:
        try:
            plan.host.set_links(edits, connector, links)
        except Refused as error:
            raise Refused(f"{panels_links(panel, options.links)}, and the tree wires {wired} on "
                          f"{plan.host_name}: {error}") from None
        plan.notes.append("The host is set to two links: the connector has to bring out both."
                          if links == 2 else "The host is set to one link, the first of its two.")
    if options.swap_links:
        plan.host.swap_links(edits, connector)
    return links


def settle_lanes(plan: Plan, edits: Edits, connector: Connector, given: int | None) -> int:
    tree, end = edits.tree, plan.host.lanes_endpoint(edits.tree, connector)
    if given and not end:
        raise Refused(f"--lanes is {given}, and {plan.host_name} has no DSI lanes")
    for path in (end, tree.follow(end, "remote-endpoint")):
        if given and (path == end or tree.has(path, "data-lanes")):
            edits.set(path, "data-lanes", range(1, given + 1))
    return len(tree.cells(end, "data-lanes"))


def take_over(plan: Plan, candidate: Candidate, panel: Panel, options: Namespace) -> Edits:
    assert plan.tree
    edits, host, old = Edits(plan.tree), plan.host, candidate.connector
    new = Connector(old.panel or NEW_PANEL, old.output)
    plan.choose("replaces", candidate.describe(plan.tree))
    carry_wiring(plan, edits, old, new, options.backlight)
    rails.adopt(plan, edits, new.panel, options.rail)
    rails.check(plan, edits, new.panel, panel, options.adapter)

    signal = choose_video(plan, panel, options, settle_links(plan, edits, new, panel, options),
                          settle_lanes(plan, edits, new, options.lanes))

    plan.panel_properties.update({"compatible": [panel.compatible, *host.more_compatibles],
                                  "data-mapping": [signal.mapping]})
    if plan.knows_clocks and (steps := plan.numbers("HOST_CLOCKS_HZ")):
        plan.panel_properties["cmo,host-clocks-hz"] = steps
    if host.needs_serialiser:
        plan.panel_properties["cmo,transparent-serializer"] = []
    was = edits.before.string(old.panel, "data-mapping")
    if host.mapping_is_wired and was and was[:4] != signal.mapping[:4]:
        plan.notes.append(f"By the tree it is wired for {was}, so this panel's colours will be "
                          "wrong unless it is rewired.")
    if not candidate.shows_lvds:
        plan.assumed.append(f"{old.output} reaches the connector as LVDS.")
    replace_panel(plan, edits, new.panel, panel, signal.clock_hz)

    overrule(plan, edits, new, panel, options)
    turn_on(plan, edits, new)
    plan.notes += host.adapt(edits, new, signal)
    rails.report(plan, edits.tree, new.panel, panel)
    report_kept(plan, edits, old, new.panel)
    clashes.check(plan, edits.before, edits.tree, new.panel)
    return edits
