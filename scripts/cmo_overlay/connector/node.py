# SPDX-License-Identifier: GPL-2.0-only
"""The panel's node: the old one's wiring stays, and the rest gives way to the new panel."""

import re

from .. import Refused
from ..devicetree import graph
from ..devicetree.edits import Ref
from ..devicetree.graph import Connector
from ..hosts.base import Signal
from ..panel.mappings import as_settings
from ..panel.timing import as_properties
from . import old_panel, pins, vcc
from .find import Candidate
from .plan import NEW_PANEL, Plan

# The board's, where the others are the old panel's.
WIRING = re.compile(r"(power|edid)-supply|(enable|bist)-gpios?|backlight|ddc-i2c-bus|rotation"
                    r"|pinctrl-.*|status|(linux,)?phandle|#.*-cells|name|pclk-sample"
                    r"|cmo,transparent-serializer")
SIZE = ("width-mm", "height-mm")
REPLACED = ("compatible", "data-mapping", "bus-format", "bpc", "label")


def take_over(plan: Plan, old: Candidate) -> None:
    tree, edits, output = plan.tree, plan.edits, old.connector.output
    plan.settle(Connector(old.connector.panel or NEW_PANEL, output), old.host,
                tree.string(tree.device_of(output), "compatible"),
                tree.string("/", "model") or tree.string("/", "compatible"))
    plan.report.choose("replaces", old.describe(tree))
    plan.report.kept.append(("output", f"{output} ({plan.host_name})"))
    if not old.shows_lvds:
        plan.report.assume(f"{output} reaches the connector as LVDS.")
    if plan.request.lvds not in (None, channel := plan.host.channel(tree, plan.connector)):
        raise Refused(f"--lvds is {plan.request.lvds}, and {plan.node} is on LVDS{channel}")

    edits.add_node(plan.node)
    for end, remote in graph.links(tree, plan.node).items():
        graph.join(edits, end, remote)
    if not graph.links(tree, plan.node):
        plan.host.attach(edits, plan.connector)
    if not plan.follow("ddc-i2c-bus") and (bus := tree.follow(output, "ddc-i2c-bus")):
        edits.set(plan.node, "ddc-i2c-bus", [Ref(bus)])


def displace_others(plan: Plan) -> None:
    """On an added connector their backlights go too, as the new one may need their pins."""
    tree = plan.tree
    for output in graph.links(tree, plan.node).values():
        for end in (output, *graph.sources(tree, output)):
            was = graph.owner(plan.stock.follow(end, "remote-endpoint"))
            if was != graph.owner(tree.follow(end, "remote-endpoint")) and tree.is_enabled(was):
                lamp = tree.follow(was, "backlight") if plan.is_added else ""
                for node in filter(None, (was, lamp)):
                    plan.edits.set(node, "status", ["disabled"])
                    plan.report.note(f"{node} served this output before, and is turned off.")


def replace_timing(plan: Plan, clock_hz: int) -> list[str]:
    """Returns what is lost of the old one."""
    tree, edits, path, model = plan.tree, plan.edits, f"{plan.node}/panel-timing", plan.panel.model
    # That edge is the serialiser's, and so the board's.
    edge = tree.cells(old_panel.timing_node(tree, plan.node), "pixelclk-active")
    edits.drop_node(f"{plan.node}/display-timings")
    if edge and plan.host.needs_serialiser:
        plan.properties.setdefault("pclk-sample", [int(not edge[0])])

    timing = plan.timing
    if model and clock_hz == model.timing.clock_hz:
        timing = {**as_properties(model.timing)}
    if not timing:
        edits.delete_node(path)
    for name in tree.nodes.get(path, {}).keys() - timing.keys():
        if name == "de-active":
            edits.set(path, name, [1])
        elif name in ("interlaced", "doublescan", "doubleclk"):
            edits.delete(path, name)

    if plan.timing:
        edits.update(path, timing)
        return []
    edits.drop_node(path, instead={**timing, "de-active": [1]})
    return ["the timing's pixelclk-active"] if edge and not plan.host.needs_serialiser else []


def describe_panel(plan: Plan, signal: Signal) -> None:
    edits, node, new, host = plan.edits, plan.node, plan.properties, plan.host
    new.update({"compatible": [f"cmo,{plan.panel.name.lower()}", *host.more_compatibles],
                "data-mapping": [signal.mapping]})
    if host.needs_serialiser:
        new["cmo,transparent-serializer"] = []
    # Older drivers of Rockchip's read these in the panel's node.
    new.update({name: value for name, value in as_settings(signal.mapping).items()
                if "rockchip" in name and plan.tree.has(node, name)})
    lost = replace_timing(plan, signal.clock_hz)
    for name in [name for name in plan.tree.nodes[node] if name not in new]:
        if name in SIZE and plan.panel.timing and host.takes_size:
            edits.drop(node, name, instead=[0])
        elif name in SIZE or name.startswith("cmo,") and not WIRING.match(name):
            edits.delete(node, name)
        elif not WIRING.fullmatch(name):
            edits.drop(node, name)
            lost += [] if name in REPLACED else [name]
    edits.update(node, new)
    if lost:
        plan.report.note(f"Not carried over, as the driver has no use for it: {', '.join(lost)}.")
    if wires := [name for name in lost if re.search(r"-(supply|gpios?)$", name)]:
        plan.report.note(f"Nothing drives {' or '.join(wires)} now. If the connector needs that, "
                         "the screen stays dark.")


def turn_on(plan: Plan) -> None:
    nodes = [path for node in (plan.node, plan.follow("backlight"), plan.connector.output)
             for path in graph.turn_on(plan.edits, node, with_parts=True)]
    for end in graph.links(plan.tree, plan.node).values():
        nodes += graph.turn_on_pipeline(plan.edits, end)
    if nodes:
        plan.report.choose("enabled", ", ".join(nodes))


def report_kept(plan: Plan) -> None:
    tree, panel = plan.tree, plan.node
    for topic, name in (("rail", "power-supply"), ("switch", "enable-gpios"),
                        ("switch", "enable-gpio"), ("lamp", "backlight"), ("DDC", "ddc-i2c-bus"),
                        ("pins", "pinctrl-0"), ("rotation", "rotation")):
        if tree.has(panel, name) and plan.stock.raw(panel, name) == tree.raw(panel, name):
            plan.report.kept.append((topic, {
                "rail": vcc.describe(tree, plan.follow(name)),
                "switch": "".join(f"{name}, {pin.name}"
                                  for pin in pins.gpios_in(plan, tree, panel, name)[:1]),
                "rotation": f"{sum(tree.cells(panel, name))} degrees",
            }.get(topic, plan.follow(name))))
