# SPDX-License-Identifier: GPL-2.0-only
"""Decide whether the panel is single-link or dual-link."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from .. import Refused
from ..hosts.base import Host
from ..panel.description import Panel
from ..panel.link_byte import DUAL_LINK_WIDTH, FAST_LINK_MAX_HZ, has_dual_link_size
from .old_panel import OldPanel
from .other_boards import advise_dual_link_boards

LINK_NAMES = {1: "single-link", 2: "dual-link"}


class LinkReason(Enum):
    COMMAND_LINE = auto()
    DATASHEET = auto()
    # The EDID or the timing's text states it.
    DESCRIPTION = auto()
    # Nothing is known about the panel, so the connector stays as it is.
    WIRING = auto()
    SAME_AS_OLD_PANEL = auto()
    # A saved configuration of format 1 has always had this count.
    SAVED = auto()
    GUESS_FROM_WIDTH = auto()
    GUESS_FOR_SXGA = auto()
    BLIND_GUESS = auto()


# Both the report and the errors give the reason, so its wording is here.
REASON_PHRASES = {
    LinkReason.COMMAND_LINE: "as given",
    LinkReason.DATASHEET: "as its datasheet states",
    LinkReason.DESCRIPTION: "as its description states",
    LinkReason.WIRING: "as the device tree has it",
    LinkReason.SAME_AS_OLD_PANEL: "as for the old panel, which has the same timing",
    LinkReason.SAVED: "as it was installed",
    LinkReason.GUESS_FOR_SXGA: "like most 1280x1024 panels",
    LinkReason.BLIND_GUESS: "like most panels",
}


@dataclass(frozen=True)
class LinkChoice:
    count: int
    reason: LinkReason
    # The panel's clock is too fast for one link, so --links 1 cannot correct a guess.
    needs_two: bool = False

    @property
    def is_guess(self) -> bool:
        return self.reason in (LinkReason.GUESS_FROM_WIDTH, LinkReason.GUESS_FOR_SXGA,
                               LinkReason.BLIND_GUESS)

    @property
    def driver_must_be_told(self) -> bool:
        """Whether the driver, which guesses from the size, could come to another count."""
        return not self.is_guess and self.reason is not LinkReason.WIRING

    @property
    def name(self) -> str:
        return LINK_NAMES[self.count]

    def __str__(self) -> str:
        """Return the count with its reason, such as "dual-link, as its datasheet states"."""
        if self.reason is not LinkReason.GUESS_FROM_WIDTH:
            return f"{self.name}, {REASON_PHRASES[self.reason]}"
        comparison = "at least" if self.count == 2 else "less than"
        return f"{self.name}, like most panels that are {comparison} {DUAL_LINK_WIDTH} pixels wide"

    def how_to_correct(self) -> str:
        """Return the sentence that tells the user how to check a guess."""
        if self.count == 1:
            return "If the panel's connector has two clock pairs, use --links 2."
        return "If the panel's connector has only one clock pair, use --links 1."

    def refusal(self, obstacle: str) -> Refused:
        """Return the error for an obstacle to this count. The obstacle includes its own advice."""
        if not self.is_guess or self.needs_two:
            return Refused(f"the panel is {self}, but {obstacle}")
        return Refused(f"the panel is probably {self}, but {obstacle}\n{self.how_to_correct()}")


def choose_links(requested: int | None, panel: Panel, old: OldPanel | None) -> LinkChoice:
    """Take the number of links from the most reliable source that has one."""
    if requested:
        return LinkChoice(requested, LinkReason.COMMAND_LINE)
    if panel.model:
        return LinkChoice(panel.model.links, LinkReason.DATASHEET)
    if panel.stated_links:
        return LinkChoice(panel.stated_links, LinkReason.DESCRIPTION)
    if panel.timing is None:
        if old:
            return LinkChoice(old.links, LinkReason.WIRING)
        return LinkChoice(1, LinkReason.BLIND_GUESS)
    if old and old.has_timing(panel.timing):
        return LinkChoice(old.links, LinkReason.SAME_AS_OLD_PANEL)

    needs_two = panel.timing.clock_hz > FAST_LINK_MAX_HZ
    if panel.timing.h.active >= DUAL_LINK_WIDTH:
        return LinkChoice(2, LinkReason.GUESS_FROM_WIDTH, needs_two)
    if has_dual_link_size(panel.timing) and panel.is_format_1:
        return LinkChoice(1, LinkReason.SAVED)
    if has_dual_link_size(panel.timing):
        return LinkChoice(2, LinkReason.GUESS_FOR_SXGA, needs_two)
    return LinkChoice(1, LinkReason.GUESS_FROM_WIDTH)


def check_links(links: LinkChoice, swap: bool, panel: Panel, host: Host) -> None:
    """Raise Refused unless both the panel and the host can work with these links."""
    if panel.model and links.count != panel.model.links:
        raise Refused(f"--links is {links.count}, but the {panel.model.name} is "
                      f"{LINK_NAMES[panel.model.links]}.\nLeave out --links.")
    if links.count > host.max_links:
        raise links.refusal(f"{host} can only send single-link.\n"
                            + advise_dual_link_boards(panel.timing, panel.model,
                                                      panel.stated_clock_limits))
    if swap and host.max_links == 1:
        raise Refused(f"--swap-links needs a dual-link panel, but {host} can only send "
                      "single-link.\nLeave out --swap-links.")
    if swap and links.count == 1:
        raise links.refusal("--swap-links needs a dual-link panel.\nLeave out --swap-links.")
    if swap and not host.can_swap_links:
        raise Refused(f"--swap-links: {host} has no known setting that sends the odd pixels on "
                      "the other link.\nSwap the two links in the cable instead.")
