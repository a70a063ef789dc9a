# SPDX-License-Identifier: GPL-2.0-only
"""Panels for the tests of the decisions. The listed ones are built from the datasheets' figures."""

from cmo_overlay.panel.delays import Delay
from cmo_overlay.panel.description import Panel, listed_panel
from cmo_overlay.panel.models import Limits, Model
from cmo_overlay.panel.timing import Axis, Timing
from cmo_overlay.panel.voltage import PanelVoltage, VoltageRange
from facts import SHEETS

# Two common notebook modes. The first is single-link, and the second dual-link.
HD = Timing(69_300_000, Axis(1366, 16, 34, 50), Axis(768, 2, 6, 12))
HD_PLUS = Timing(97_750_000, Axis(1600, 48, 32, 80), Axis(900, 3, 5, 18))

# The datasheets allow 3.0 to 3.6 V, and 4.5 to 5.5 V for the N201J4-L01.
VOLTS_3V3 = PanelVoltage(VoltageRange(3_000_000, 3_600_000), 3_300_000)
VOLTS_5V = PanelVoltage(VoltageRange(4_500_000, 5_500_000), 5_000_000)

# These datasheets allow 10 ms for Vcc to rise, and ask for t5, t6 and t4. Their t2 is 50 ms.
USUAL_DELAYS_MS = {Delay.SIGNAL_ON: 10, Delay.BACKLIGHT_ON: 200, Delay.BACKLIGHT_OFF: 200,
                   Delay.VCC_OFF: 500}


def from_datasheet(name, voltage, bits_per_colour):
    sheet = SHEETS[name]
    return listed_panel(Model(
        name=name.replace("_", "-"), compatible=sheet.compatible, product_codes=[],
        timing=Timing(sheet.clock_hz, Axis(*sheet.horizontal), Axis(*sheet.vertical)),
        clock_limits=Limits(*sheet.clock_limits), htotal_limits=Limits(*sheet.htotal_limits),
        vtotal_limits=Limits(*sheet.vtotal_limits), voltage=voltage, links=sheet.links,
        bits_per_colour=bits_per_colour, delays_ms=USUAL_DELAYS_MS, latest_signal_ms=50))


N141I1 = from_datasheet("N141I1_L03", VOLTS_3V3, 6)
N141I3 = from_datasheet("N141I3_L05", VOLTS_3V3, 6)
N201J4 = from_datasheet("N201J4_L01", VOLTS_5V, 8)
UNLISTED = Panel(timing=HD)
UNLISTED_WIDE = Panel(timing=HD_PLUS)
# This is the panel of "--ddc" alone.
UNKNOWN = Panel()
