# SPDX-License-Identifier: GPL-2.0-only
"""Decide which LVDS data mapping the host sends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from .. import Refused
from ..hosts.base import Host
from ..panel.description import Panel
from ..panel.mappings import DataMapping
from .old_panel import OldPanel


class MappingReason(Enum):
    COMMAND_LINE = auto()
    # The timing's text states it.
    DESCRIPTION = auto()
    SAME_AS_OLD_PANEL = auto()
    ONLY_ONE_POSSIBLE = auto()
    COLOUR_DEPTH = auto()
    MOST_COMMON = auto()


@dataclass(frozen=True)
class MappingChoice:
    mapping: DataMapping
    reason: MappingReason
    # This is what to try if the colours are wrong. It is None if the mapping is certain.
    alternative: DataMapping | None = None


def either(mappings: Sequence[DataMapping]) -> str:
    return " or ".join(mappings)


def sendable_mappings(host: Host, old_mapping: DataMapping | None) -> Sequence[DataMapping]:
    """Return the mappings that can reach the connector without a soldering iron."""
    if host.mapping_is_wired and old_mapping:
        return (old_mapping,)
    return host.mappings


def check_requested(requested: DataMapping, panel: Panel, host: Host) -> None:
    if panel.model and requested not in panel.mappings:
        raise Refused(f"--mapping is {requested}, but the {panel.model.name} needs "
                      f"{either(panel.mappings)}.\nLeave out --mapping.")
    if requested not in host.mappings:
        raise Refused(f"--mapping is {requested}, but {host} can only send "
                      f"{either(host.mappings)}.\n"
                      "Use a mapping that it can send, or leave out --mapping.")


def usable_mappings(panel: Panel, host: Host, old_mapping: DataMapping | None) -> list[DataMapping]:
    """Return the mappings that suit both ends, the most likely first. There is at least one."""
    sendable = sendable_mappings(host, old_mapping)
    usable = [mapping for mapping in panel.mappings if mapping in sendable]
    if usable:
        return usable

    needs = f"the panel needs {either(panel.mappings)}"
    if sendable == host.mappings:
        raise Refused(f"{needs}, but {host} can only send {either(sendable)}.\n"
                      "Use another panel, or another board or bridge.")
    raise Refused(f"{needs}, but the device tree says that {host} is wired for {old_mapping}.\n"
                  "If you have rewired the serialiser, use --mapping.")


def is_certain(panel: Panel) -> bool:
    """Return whether every mapping in panel.mappings is known to give the right colours."""
    return bool(panel.model or panel.stated_mapping or panel.stated_bits == 6)


def guess(mapping: DataMapping, reason: MappingReason, panel: Panel,
          old_mapping: DataMapping | None) -> MappingChoice:
    """Return an uncertain choice. Its alternative is the most likely one of the other bit order."""
    alternatives = [other for other in panel.mappings if other.bit_order != mapping.bit_order]
    if old_mapping in alternatives:
        return MappingChoice(mapping, reason, alternative=old_mapping)
    return MappingChoice(mapping, reason, alternative=alternatives[0])


def reason_for_first_usable(panel: Panel, sendable: Sequence[DataMapping]) -> MappingReason:
    if panel.stated_mapping:
        return MappingReason.DESCRIPTION
    if len(sendable) == 1:
        return MappingReason.ONLY_ONE_POSSIBLE
    if panel.stated_bits:
        return MappingReason.COLOUR_DEPTH
    return MappingReason.MOST_COMMON


def choose_mapping(requested: DataMapping | None, panel: Panel, host: Host,
                   old: OldPanel | None) -> MappingChoice:
    """Take the mapping from the most reliable source that has one."""
    if requested:
        check_requested(requested, panel, host)
        return MappingChoice(requested, MappingReason.COMMAND_LINE)

    old_mapping = old.mapping if old else None
    usable = usable_mappings(panel, host, old_mapping)
    first_reason = reason_for_first_usable(panel, sendable_mappings(host, old_mapping))
    if is_certain(panel):
        return MappingChoice(usable[0], first_reason)
    if old and old.mapping in usable and old.has_timing(panel.timing):
        return guess(old.mapping, MappingReason.SAME_AS_OLD_PANEL, panel, old_mapping)
    return guess(usable[0], first_reason, panel, old_mapping)
