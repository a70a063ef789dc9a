# SPDX-License-Identifier: GPL-2.0-only
"""Paste each LVDS entry of the kernel's panel-simple.c, and compare the tree with the entry.

The expected figures come from the C compiler, so they do not depend on cmo-overlay's reader.
"""

import functools
import json
import re
import unittest
from itertools import accumulate

from checks import OUT, PANEL
from cmo_overlay import Refused
from cmo_overlay.boards.detect import BOARDS
from cmo_overlay.connector.steps import fit
from cmo_overlay.request import File, Request
from cmo_overlay.toolchain import run
from trees import KERNEL

STRUCTURE = re.compile(r"(?ms)^static const struct \w+ (\w+)(?:\[\])? = \{.*?^\};")
MAPPINGS = {"RGB666_1X7X3_SPWG": "jeida-18", "RGB888_1X7X4_SPWG": "vesa-24",
            "RGB888_1X7X4_JEIDA": "jeida-24"}
# The properties for panel-simple's prepare, enable, disable and unprepare, with their defaults.
DELAYS = (("cmo,signal-on-delay-ms", 10), ("cmo,backlight-on-delay-ms", 200),
          ("cmo,backlight-off-delay-ms", 200), ("cmo,vcc-off-time-ms", 500))

# These have only the members that the entries use.
DECLARATIONS = r"""
#include <stdio.h>
#define ARRAY_SIZE(array) 1
struct range { int min, typ, max; };
struct display_timing {
    struct range pixelclock, hactive, hfront_porch, hback_porch, hsync_len;
    struct range vactive, vfront_porch, vback_porch, vsync_len;
    int flags;
};
struct drm_display_mode {
    int clock, hdisplay, hsync_start, hsync_end, htotal;
    int vdisplay, vsync_start, vsync_end, vtotal, flags;
};
struct panel_desc {
    const struct drm_display_mode *modes;
    const struct display_timing *timings;
    int num_modes, num_timings, bpc, bus_format, bus_flags, connector_type;
    struct { int width, height; } size;
    struct { int prepare, enable, disable, unprepare; } delay;
};
#define PARTS(axis) t->axis##active.typ, t->axis##front_porch.typ, t->axis##sync_len.typ, \
    t->axis##back_porch.typ
#define POSITIONS(axis) m->axis##display, m->axis##sync_start, m->axis##sync_end, m->axis##total
static void print(const struct panel_desc *d)
{
    const struct drm_display_mode *m = d->modes;
    const struct display_timing *t = d->timings;

    printf("{\"size\": [%d, %d], \"delays\": [%d, %d, %d, %d], ", d->size.width, d->size.height,
           d->delay.prepare, d->delay.enable, d->delay.disable, d->delay.unprepare);
    if (t)
        printf("\"limits\": [%d, %d], \"parts\": [[%d, %d, %d, %d], [%d, %d, %d, %d]]}\n",
               t->pixelclock.min, t->pixelclock.max, PARTS(h), PARTS(v));
    else
        printf("\"positions\": [[%d, %d, %d, %d], [%d, %d, %d, %d]]}\n",
               POSITIONS(h), POSITIONS(v));
}
"""


@functools.cache
def entries():
    """Return each LVDS entry's name, its text with that of its timing, and its figures."""
    source = (KERNEL / "drivers/gpu/drm/panel/panel-simple.c").read_text()
    structures = {found[1]: found[0] for found in STRUCTURE.finditer(source)}
    parts = {}
    for name, text in structures.items():
        if "DRM_MODE_CONNECTOR_LVDS" in text:
            timing = re.search(r"\.(?:modes|timings) = &?(\w+)", text)[1]
            parts[name] = (structures[timing], text)

    code = "\n".join(dict.fromkeys(part for pair in parts.values() for part in pair))
    code = re.sub(r"\b(DRM|DISPLAY|MEDIA)_\w+", "0", code)
    calls = "".join(f"print(&{name});" for name in parts)
    run("cc", "-x", "c", "-o", OUT / "entries", "-",
        stdin=f"{DECLARATIONS}{code}\nint main(void) {{ {calls} }}")
    figures = map(json.loads, run(OUT / "entries").splitlines())
    return [(name, "\n\n".join(pair), next(figures)) for name, pair in parts.items()]


class PanelSimple(unittest.TestCase):
    def assert_every_figure_is_kept(self, tree, text, figures):
        timing = f"{PANEL}/panel-timing"
        for index, axis in enumerate("hv"):
            parts = [tree.cell(timing, axis + name)
                     for name in ("active", "front-porch", "sync-len", "back-porch")]
            if "parts" in figures:
                self.assertEqual(parts, figures["parts"][index])
            else:
                self.assertEqual(list(accumulate(parts)), figures["positions"][index])
        if "limits" in figures:
            minimum, clock, maximum = tree.cells(timing, "clock-frequency")
            self.assertEqual([minimum, maximum], figures["limits"])
            self.assertTrue(minimum <= clock <= maximum)

        self.assertEqual(tree.cells(PANEL, "width-mm") + tree.cells(PANEL, "height-mm"),
                         figures["size"])
        self.assertEqual(tree.string(PANEL, "data-mapping"),
                         MAPPINGS[re.search(r"MEDIA_BUS_FMT_(\w+)", text)[1]])
        for (name, default_ms), stated_ms in zip(DELAYS, figures["delays"]):
            self.assertEqual(tree.cell(PANEL, name) or default_ms, max(stated_ms, default_ms))

    def count_kept(self, board, **options):
        """Return how many entries fit. Any other must be refused for the board's own limits."""
        kept = 0
        for name, text, figures in entries():
            with self.subTest(name):
                try:
                    plan = fit(Request(timing=File(name, text), **options), BOARDS[board], None)
                except Refused as refusal:
                    self.assertRegex(str(refusal), r"needs a clock of .* MHz, but .*\d MHz\.\n")
                    continue
                self.assert_every_figure_is_kept(plan.tree, text, figures)
                kept += 1
        return kept

    def test_imx6(self):
        self.assertEqual(len(entries()), 67)
        self.assertEqual(self.count_kept("imx6q"), 67)

    def test_pi_4_with_two_lanes(self):
        # Two lanes give only six clocks, of at most 83 MHz. No other entry allows one of them.
        self.assertEqual(self.count_kept("pi4"), 39)

    def test_compute_module_4_with_four_lanes(self):
        self.assertEqual(self.count_kept("cm4", lanes=4), 59)
