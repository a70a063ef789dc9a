# SPDX-License-Identifier: GPL-2.0-only
"""A configuration that release 1.4.0 saved keeps its panel, whatever the later checks say."""

from checks import PANEL
from connector_case import PLUGIN, USERS_PANEL
from install_case import REQUEST, InstallCase
from pi_systems import RaspberryPi
from systems import NAME, UBootMenu
from trees import HD, compile_board

TIMING = f"{PANEL}/panel-timing"
TOTALS = "hactive=1280 htotal=1440 vactive=800 vtotal=823"
# Each row has a text, what the warning says, and the clock that release 1.4.0 wrote for it.
CASES = (
    (f"clock 67.45 71 74.55 MHz {TOTALS}", "refused: .*67.45 to 74.55 MHz", 62_490_000),
    (f".clock = 62490 * SCALE, {TOTALS}", r"refused: .*62490 \* scale", 62_490_000),
    (f"clock=62.49 {TOTALS} enable-delay-ms = <20000>;", "refused: .*10000 ms", 62_490_000),
    ("clock=83.323 hactive=800 htotal=1056 vactive=480 vtotal=525", "refused: .*130 Hz",
     83_323_000),
    (f"clock=62.49 {TOTALS}\nFrame period (TV) 815 816 850", "refused: .*816", 62_490_000),
    (f"clock=62.49 {TOTALS} .pixfmt = IPU_PIX_FMT_RGB24,", "vesa-24 instead of .*jeida-18",
     62_490_000),
    ("clock=83.323 hactive=1280 htotal=1400 vactive=1024 vtotal=1040",
     "dual-link .* instead of single-link", 83_323_000),
)


class Format1(InstallCase):
    def updated(self, text):
        """Return a system with this saved timing after a kernel update, and what that printed."""
        system = self.system(RaspberryPi)
        lines = "".join(f"  | {line}\n" for line in text.splitlines())
        system.put(REQUEST, f"format 1\n--board cm4\n--timing panel.txt\n{lines}--lanes 2\n")
        system.add_kernel(system.new)
        self.do(system, "--install")
        return system, self.do(system, "--hook", f"apply {system.new}")

    def test_panel_is_kept_with_a_warning(self):
        for text, warning, clock_hz in CASES:
            with self.subTest(text):
                system, said = self.updated(text)
                self.assertRegex(said, f"warning: The panel stays.*{warning}")
                tree = system.boots()
                self.assertEqual(tree.cells(TIMING, "clock-frequency"), [clock_hz])
                self.assertEqual(tree.string(PANEL, "data-mapping"), "jeida-18")
                self.assertNotIn(f"{PANEL}/ports/port@1", tree.nodes)

    def test_panel_is_kept_if_its_pads_or_its_width_are_now_refused(self):
        on_lcdc = "&lcdc { port { to_panel: endpoint { remote-endpoint = <&panel_in>; }; }; };"
        for board, more, warning in (
                ("allwinner/sun7i-a20-pcduino3-nano", "", "needs the pads"),
                ("ti/omap/am335x-bonegreen",
                 f"--with lcd.dtso\n  | {PLUGIN}{' '.join(USERS_PANEL.split())}{on_lcdc}\n",
                 "multiple of 16")):
            with self.subTest(board):
                system = self.system(UBootMenu)
                dtb = compile_board(self.dir, f"arm/boot/dts/{board}")
                system.tree.write_bytes(dtb.read_bytes())
                system.put(REQUEST, f"format 1\n--dtb {NAME}\n{more}--modeline {HD}\n")
                self.assertRegex(self.do(system, "--hook", "apply"),
                                 f"warning: The panel stays.*{warning}")
                self.assert_boots_with_panel(system)

    def test_figures_that_change_no_signal_are_picked_up(self):
        system, said = self.updated(f"clock=62.49 {TOTALS} enable-delay-ms = <450>;")
        self.assertNotIn("warning", said)
        self.assertEqual(system.boots().cells(PANEL, "cmo,backlight-on-delay-ms"), [450])

    def test_current_rules_apply_once_the_panel_is_named_again(self):
        text = CASES[0][0]
        system, _ = self.updated(text)
        self.assertIn("The panel stays", self.do(system, "--rotation", "90", "--install"))
        self.assert_untouched(system, "67.45 to 74.55 MHz.*--clock 62.49", "--timing", text)
        self.do(system, "--timing", text, "--clock", "62.49", "--install")
        self.assertIn("\nformat 2\n", system.files()[REQUEST].decode())
        self.assertNotIn("warning", self.do(system, "--hook", "apply"))
