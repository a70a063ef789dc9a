# SPDX-License-Identifier: GPL-2.0-only
"""The options for a bridge that sends the LVDS."""

from .. import Refused
from . import pins
from .plan import Plan


def settle_lanes(plan: Plan) -> int:
    tree, given = plan.tree, plan.request.lanes
    end = plan.host.lanes_endpoint(tree, plan.connector)
    if given and not end:
        raise Refused(f"--lanes is {given}, and {plan.host_name} has no DSI lanes")
    for path in (end, tree.follow(end, "remote-endpoint")):
        if given and (path == end or tree.has(path, "data-lanes")):
            plan.edits.set(path, "data-lanes", range(1, given + 1))
    return len(tree.cells(end, "data-lanes"))


def wire_bridge(plan: Plan) -> None:
    request, output = plan.request, plan.connector.output
    is_placed = request.bridge_bus or request.dsi is not None
    if (is_placed or request.bridge_gpio or request.bridge_address) and "/i2c" not in output:
        raise Refused(f"--dsi and the --bridge options: {plan.host_name} has no bridge on I2C")
    if is_placed and not plan.is_added:
        raise Refused(f"--bridge-bus and --dsi are for a bare board, and the tree has {output}")
    if request.bridge_gpio == "none":
        raise Refused("--bridge-gpio is none, and the bridge's driver resets it through EN")

    if request.bridge_address:
        plan.edits.set(output, "reg", [request.bridge_address])
    pin = pins.given_or_default(plan, "bridge", request.bridge_gpio)
    if pin and pin not in pins.gpios_in(plan, plan.stock, output, "enable-gpios"):
        pins.set_gpio(plan, "bridge", output, "enable-gpios", pin)
        plan.report.choose("EN", f"the bridge's, on {pin.name}")
