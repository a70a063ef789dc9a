# SPDX-License-Identifier: GPL-2.0-only
"""The finished result of fitting a panel to a board. Nothing has been written to a file yet."""

from __future__ import annotations

from dataclasses import dataclass

from ..decisions.delays import DelayChoice
from ..devicetree.edits import Edits
from ..devicetree.tree import Tree
from ..panel.delays import Delay
from ..panel.description import Panel
from ..request import Request
from .add_bridge import AddedBridge
from .backlight import Backlight
from .buses import Bus
from .ddc import DdcChange
from .fex import FexPlan
from .find import Candidate
from .output_pads import OutputPads
from .pins import WiredPin
from .rivals import Rival
from .supply import NewSupply
from .upstream import Upstream
from .vcc_switch import ReusedRegulator
from .vendor_flags import InvertedSwitch, ReplacedFlag
from .video import Video
from .workspace import Placement, Workspace


@dataclass(frozen=True)
class Connection:
    """How the panel got its connector."""

    place: Placement
    # This is None if the connector was added.
    replaced: Candidate | None
    added_bridge: AddedBridge | None
    # These nodes had the panel's place in the pipeline, and are now disabled.
    displaced: list[str]
    # An overlay has taken the input of these devices, which are still enabled.
    cut_off: list[str]


@dataclass(frozen=True)
class Inheritance:
    """What had to change in the wiring that the old panel's node describes."""

    new_supply: NewSupply | None
    inverted_switch: InvertedSwitch | None
    replaced_flags: list[ReplacedFlag]


@dataclass(frozen=True)
class Wiring:
    """What the wiring options and their defaults changed."""

    vcc_switch: WiredPin | ReusedRegulator | None
    backlight: Backlight
    bridge_enable: WiredPin | None
    ddc: DdcChange
    fex: FexPlan

    def pins(self) -> list[WiredPin]:
        """Return every pin that is newly wired."""
        results = (self.vcc_switch, self.backlight.switch_pin, self.backlight.dimming.pin,
                   self.bridge_enable)
        return [result for result in results if isinstance(result, WiredPin)]

    def buses(self) -> list[Bus]:
        """Return the I2C buses that the options name."""
        return [bus for bus in (self.backlight.inverter_bus, self.ddc.new_bus) if bus]


@dataclass(frozen=True)
class Feed:
    """What was done, and what could not be checked, so that the picture reaches the panel."""

    enabled_nodes: list[str]
    rivals: list[Rival]
    # These outputs take their picture from the same port of the display controller as the panel.
    sharing_the_source: list[str]
    pads: OutputPads
    # These devices limit the mode, but the panel's timing is only known at boot.
    unchecked_sources: list[str]


@dataclass(frozen=True)
class Plan:
    """The inputs, and the result of each step."""

    request: Request
    panel: Panel
    work: Workspace

    connection: Connection
    inheritance: Inheritance
    video: Video
    delays: dict[Delay, DelayChoice]
    # The old panel had these properties, and the driver has no use for them.
    lost_properties: list[str]
    wiring: Wiring
    feed: Feed
    # The host's class says in these sentences what it changed.
    host_notes: list[str]
    upstream: Upstream
    # This says why a saved configuration keeps its earlier result. See format_1.py.
    format_1_warning: str | None = None

    @property
    def place(self) -> Placement:
        return self.connection.place

    @property
    def edits(self) -> Edits:
        return self.work.edits

    @property
    def tree(self) -> Tree:
        """The new device tree."""
        return self.work.tree
