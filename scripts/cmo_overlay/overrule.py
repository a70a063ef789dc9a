# SPDX-License-Identifier: GPL-2.0-only
"""The wiring options on a board whose tree has the wiring. Each changes only its own part."""

from __future__ import annotations

from argparse import Namespace

from . import Refused, buses, clashes, rails
from .edits import Edits, Ref
from .fdt import parent
from .graph import Connector
from .panels import Panel
from .pins import Pin
from .plan import Plan
from .wiring import INVERTER_ADDRESS, choose_inverter_bus, parse_pwm

NEW_LAMP = "/backlight-cmo"
ACTIVE_LOW = INVERTED = 1


class Rewiring:
    def __init__(self, plan: Plan, edits: Edits, panel: str) -> None:
        self.plan, self.edits, self.tree, self.panel = plan, edits, edits.tree, panel
        self.pins = plan.board.pins

    @property
    def lamp(self) -> str:
        return self.tree.follow(self.panel, "backlight")

    def node(self, label: str) -> Ref:
        if label not in self.plan.labels:
            raise Refused(f"the tree has no node for {label}")
        return Ref(self.plan.labels[label])

    def is_pin(self, place: tuple[str, str] | None, pin: Pin) -> bool:
        return bool(place and pin in clashes.gpios_in(self.plan, self.tree, *place))

    def set_pad(self, node: str, pin: Pin, pwm: bool) -> None:
        """Unless the pad is set up for that already, at boot or by the connector's own nodes."""
        tree, controller = self.tree, self.plan.labels.get(self.pins.controller, "")
        for user in (controller, node, *clashes.connector_nodes(tree, self.panel)):
            if any(self.pins.sets_up(tree, group, pin, pwm)
                   for group in clashes.default_groups(tree, user)):
                self.plan.set_up_by_tree.add(pin)
                return
        if properties := self.pins.group(pin, pwm, self.plan.numbers("PAD_SETTINGS")):
            beside = next((path for path in tree.under(controller) if tree.has(path, "fsl,pins")),
                          f"{self.node(self.pins.controller).path}/")
            group = f"{parent(beside)}/cmo-{self.pins.name(pin).lower().replace('_', '-')}grp"
            self.edits.update(group, properties)
            others = [] if pwm else clashes.default_groups(tree, node)
            self.edits.update(node, {"pinctrl-names": tree.strings(node, "pinctrl-names")
                                     or ["default"], "pinctrl-0": [*map(Ref, (*others, group))]})

    def set_gpio(self, option: str, node: str, name: str, pin: Pin) -> None:
        self.plan.claim(option, pin)
        label, *cells = self.pins.gpio(pin).split()
        self.edits.set(node, name, [self.node(label[1:]), *map(int, cells), 0])
        self.set_pad(node, pin, pwm=False)

    def vcc_switches(self) -> list[tuple[str, str]]:
        own = [(self.panel, name) for name in rails.PANELS_SWITCH
               if self.tree.has(self.panel, name)]
        behind = rails.switch_of(self.tree, self.tree.follow(self.panel, "power-supply"))
        return own + [behind] if behind else own

    def spare_rail(self, pin: Pin) -> str:
        """A regulator on this pin that feeds nothing but the connector."""
        tree = self.tree
        others = filter(tree.is_enabled, tree.nodes.keys() - {self.panel, self.lamp})
        taken = {tree.follow(path, name) for path in others for name in tree.nodes[path]
                 if name.endswith("-supply")}
        return next((path for path in tree.nodes if path not in taken and tree.is_enabled(path)
                     and (switch := rails.switch_of(tree, path)) and switch[0] == path
                     and self.is_pin(switch, pin)), "")

    def power(self, panel: Panel, options: Namespace) -> None:
        switches = self.vcc_switches()
        if options.power_gpio == "none":
            for name in rails.PANELS_SWITCH:
                self.edits.delete(self.panel, name)
            switches = []
        elif options.power_gpio:
            pin = self.pins.parse("--power-gpio", options.power_gpio)
            if not any(self.is_pin(switch, pin) for switch in switches):
                if rail := self.spare_rail(pin):
                    self.edits.set(self.panel, "power-supply", [Ref(rail)])
                    rails.check(self.plan, self.edits, self.panel, panel, options.adapter)
                else:
                    self.set_gpio("--power-gpio", self.panel, "enable-gpios", pin)
                self.plan.choose("Vcc", f"switched by {self.pins.name(pin)}"
                                 + (f", through {rail}" if rail else ""))
            switches = [switch for switch in self.vcc_switches() if self.is_pin(switch, pin)]

        if options.power_active_low:
            if not switches:
                raise Refused("--power-active-low needs a Vcc switch: give --power-gpio")
            *gpio, flags = self.edits.references(*switches[0], "#gpio-cells")[0]
            assert isinstance(flags, int)
            self.edits.set(*switches[0], [*gpio, flags | ACTIVE_LOW])
            self.edits.delete(switches[0][0], "enable-active-high")

    def switchable_lamp(self, option: str) -> str:
        """The tree's backlight or a new one, of a kind that takes a pin."""
        if not self.lamp:
            self.edits.set(NEW_LAMP, "compatible", ["gpio-backlight"])
            self.edits.set(self.panel, "backlight", [Ref(NEW_LAMP)])
        if self.tree.string(self.lamp, "compatible") not in ("gpio-backlight", "pwm-backlight"):
            raise Refused(f"{option}: {self.lamp} is a {self.tree.compatibles(self.lamp)}. To wire "
                          "another backlight, add --backlight none")
        return self.lamp

    def retire_lamp(self) -> None:
        if lamp := self.lamp:
            self.edits.set(lamp, "status", ["disabled"])
            self.plan.notes.append(f"{lamp} is turned off.")

    def lamp_gpio(self, text: str) -> None:
        name = "enable-gpios" if self.tree.has(self.lamp, "pwms") else "gpios"
        if text == "none" and name == "gpios":
            self.retire_lamp()
            self.edits.delete(self.panel, "backlight")
        elif text == "none":
            self.edits.delete(self.lamp, name)
        else:
            pin, lamp = self.pins.parse("--lamp-gpio", text), self.switchable_lamp("--lamp-gpio")
            supply = rails.switch_of(self.tree, self.tree.follow(lamp, "power-supply"))
            if not self.is_pin((lamp, name), pin) and not self.is_pin(supply, pin):
                self.set_gpio("--lamp-gpio", lamp, name, pin)
                self.plan.choose("lamp", f"on while {self.pins.name(pin)} is high")

    def move_pwm(self, text: str) -> None:
        pin, edits = parse_pwm(self.plan, text), self.edits
        lamp, pwm = self.switchable_lamp("--pwm"), self.pins.pwms[pin]
        controller = self.node(pwm.controller)
        if not self.tree.has(lamp, "pwms"):
            edits.update(lamp, {"compatible": ["pwm-backlight"], "brightness-levels": [0, 255],
                                "num-interpolated-steps": [255], "default-brightness-level": [192]})
            for gpio in edits.references(lamp, "gpios", "#gpio-cells"):
                edits.set(lamp, "enable-gpios", gpio)
            edits.drop(lamp, "gpios")
            edits.drop(lamp, "default-on")
        # The period and the polarity are the lamp's, whichever PWM feeds it.
        old = self.tree.cells(lamp, "pwms")[2:] or self.plan.numbers("PWM_PERIOD_NS")
        cells = sum(self.tree.cells(controller.path, "#pwm-cells"))
        edits.set(lamp, "pwms", [controller, *[pwm.channel, *old, 0][:cells]])
        edits.set(controller.path, "status", ["okay"])
        self.set_pad(controller.path, pin, pwm=True)
        self.plan.choose("dimming", f"by {self.plan.claim('--pwm', pin)}")

    def pwm(self, options: Namespace) -> None:
        if options.pwm or options.pwm == "" and not self.tree.has(self.lamp, "pwms"):
            self.move_pwm(options.pwm)
        if not options.pwm_hz and not options.pwm_inverted:
            return
        if not self.tree.has(self.lamp, "pwms"):
            raise Refused("--pwm-hz and --pwm-inverted need --pwm")

        controller, cells = self.tree.follow(self.lamp, "pwms"), self.tree.cells(self.lamp, "pwms")
        for option, wanted, at in (("--pwm-hz", options.pwm_hz, 2),
                                   ("--pwm-inverted", options.pwm_inverted, 3)):
            if wanted and len(cells) <= at:
                raise Refused(f"{option} needs {at} #pwm-cells, "
                              f"and {controller} has {len(cells) - 1}")
        if options.pwm_hz:
            cells[2] = 10**9 // options.pwm_hz
        if options.pwm_inverted:
            cells[3] |= INVERTED
        self.edits.set(self.lamp, "pwms", [Ref(controller), *cells[1:]])
        self.plan.choose("PWM", f"{10**9 // max(cells[2], 1)} Hz"
                         + (", inverted" if sum(cells[3:]) & INVERTED else ""))

    def inverter(self, bus: str) -> None:
        self.retire_lamp()
        path = self.node(bus).path
        self.edits.update(path, {"#address-cells": [1], "#size-cells": [0],
                                 "clock-frequency": [100_000], "status": ["okay"]})
        inverter = f"{path}/backlight@{INVERTER_ADDRESS:x}"
        self.edits.update(inverter, {
            "compatible": ["maxim,max8759"], "reg": [INVERTER_ADDRESS],
            "default-brightness-level": [5],
            "brightness-levels": self.plan.numbers("INVERTER_LEVELS")})
        self.edits.set(self.panel, "backlight", [Ref(inverter)])

    def bridge(self, output: str, options: Namespace) -> None:
        if options.bridge_bus or options.dsi is not None:
            raise Refused(f"--bridge-bus and --dsi are for a bare board, and the tree has {output}")
        if (options.bridge_gpio or options.bridge_address) and "/i2c" not in output:
            raise Refused(f"--bridge-gpio and --bridge-address: {output} is no bridge on I2C")
        if options.bridge_address:
            self.edits.set(output, "reg", [options.bridge_address])
        if options.bridge_gpio:
            pin = self.pins.parse("--bridge-gpio", options.bridge_gpio)
            if not self.is_pin((output, "enable-gpios"), pin):
                self.set_gpio("--bridge-gpio", output, "enable-gpios", pin)


def overrule(plan: Plan, edits: Edits, connector: Connector, panel: Panel,
             options: Namespace) -> None:
    wiring = Rewiring(plan, edits, connector.panel)
    wiring.power(panel, options)
    if bus := choose_inverter_bus(plan, panel, options):
        wiring.inverter(bus)
    if options.lamp_gpio:
        wiring.lamp_gpio(options.lamp_gpio)
    wiring.pwm(options)
    wiring.bridge(connector.output, options)

    if options.ddc:
        edits.set(connector.panel, "ddc-i2c-bus", [wiring.node(buses.choose_ddc(plan, options))])
    elif options.ddc == "" and not edits.tree.has(connector.panel, "ddc-i2c-bus"):
        raise Refused(f"--ddc needs a bus, as the tree gives {connector.panel} none")
    for label in plan.labels_to_enable:
        edits.set(wiring.node(label).path, "status", ["okay"])
