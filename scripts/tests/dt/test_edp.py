# SPDX-License-Identifier: GPL-2.0-only
"""eDP panels are rejected, and LVDS panels are not. The kernel's source says which is which."""

import re

from cmo_overlay.panel.interface import is_edp, is_lvds
from cmo_overlay.panel.model_number import from_sticker
from command_case import ToolCase
from edids import make_edid, write_files
from trees import HD, KERNEL

PANELS = KERNEL / "drivers/gpu/drm/panel"
# panel-edp.c names these without a suffix, and the suffix is what decides.
MIXED_FAMILIES = {"auo,b101ean01", "auo,b133xtn01", "innolux,n116bge"}
# This is a placeholder, and an abbreviation from an EDID.
NOT_MODEL_NUMBERS = {"edp-panel", "Unknown", "134WT1"}
ASSUMPTION = "The panel is LVDS, and not eDP."


def edp_panels():
    source = (PANELS / "panel-edp.c").read_text()
    names = re.findall(r'(?:compatible = |EDP_PANEL_ENTRY2?\(\'[^"]*)"([^"]+)"', source)
    return set(names) - MIXED_FAMILIES - NOT_MODEL_NUMBERS


def lvds_panels():
    """Return the compatibles of panel-simple's LVDS panels, and of the boards' panel-lvds nodes."""
    source = (PANELS / "panel-simple.c").read_text()
    bodies = dict(re.findall(r"(?s)struct panel_desc (\w+) = \{(.*?)\n\};", source))
    names = {name for name, entry in re.findall(r'compatible = "(.*)",\s*\.data = &(\w+)', source)
             if "CONNECTOR_LVDS" in bodies.get(entry, "")}
    binding = KERNEL / "Documentation/devicetree/bindings/display/panel/panel-lvds.yaml"
    return names | set(re.findall(r"- (\w+,\S+)", binding.read_text()))


def dell_descriptor(link_byte):
    return bytes(13) + bytes([link_byte, 1]) + b"\n  "


class Edp(ToolCase):
    def test_every_panel_of_panel_edp_is_recognised(self):
        names = edp_panels()
        self.assertGreater(len(names), 80)
        self.assertEqual([name for name in names if not is_edp(from_sticker(name))], [])
        self.assertEqual([name for name in names if is_lvds(from_sticker(name))], [])

    def test_no_lvds_panel_of_the_kernel_is_rejected(self):
        names = lvds_panels()
        self.assertGreater(len(names), 60)
        self.assertEqual([name for name in names if is_edp(from_sticker(name))], [])

    def test_edids_that_do_not_state_edp(self):
        for reason, edid in (
            ("NV133FHM-N61 is an eDP panel", make_edid("NV133FHM-N61", "BOE")),
            ("B116XAN04.0 is an eDP panel", make_edid("B116XAN04.0 ", "AUO")),
            ("NV116WH is an eDP panel", make_edid("XDY73\x80NV116WH", "BOE")),
            ("LTN133YL04-P01 is an eDP panel", make_edid("133YL04-P01", "SDC")),
            ("link byte.* is an eDP panel", make_edid("F5KCX\x81116WH6", last=dell_descriptor(9))),
        ):
            with self.subTest(reason):
                self.assert_refused(reason, "--board", "imx6q", *self.edid(edid))

    def test_timing_overrides_the_model_number(self):
        write_files(self.dir, {"edid": make_edid("NV133FHM-N61", "BOE")})
        self.assert_refused("describe it with --timing", "--board", "imx6q", "--edid", "edid")
        self.assertIn(ASSUMPTION, self.make("--board", "imx6q", "--timing", HD))

    def test_interface_is_an_assumption_unless_something_shows_it(self):
        unknown = self.make("--board", "imx6q", *self.edid(make_edid("B156XW02 V6", "AUO")))
        self.assertRegex(unknown, f"Assumed .*{ASSUMPTION} Nothing .* check its connector")
        for text in ("LP156WH4-TLN2", "N156B6-L0B", "LTN154X3-L01"):
            self.assertNotIn("eDP", self.make("--board", "imx6q", *self.edid(make_edid(text))))
        self.assertNotIn("eDP", self.make("--board", "imx6q", "--model", "n141i1-l03"))

    def test_reserved_bits_of_an_old_edid_only_raise_a_doubt(self):
        edid = make_edid("NT156WHM-N10", "BOE", video_input=b"\x03\x95")
        self.assertIn(f"{ASSUMPTION} Its EDID has a sign of eDP",
                      self.make("--board", "imx6q", *self.edid(edid)))
