# SPDX-License-Identifier: GPL-2.0-only
"""Which saved options stay when the panel is named again."""

from facts import SHEETS
from install_case import REQUEST, InstallCase
from pi_systems import RaspberryPi
from trees import HD, HD_PLUS

NAMED = "clock=69.3MHz hactive=1366 hfp=16 hsync=34 hbp=50 vactive=768 vfp=2 vsync=6 vbp=12"
DETAILS = ("--mapping", "jeida-24", "--vcc-off-time", "900")


class Amend(InstallCase):
    def installed(self, *options):
        system = self.system(RaspberryPi)
        self.install(system, *options)
        return system

    def test_same_panel_in_other_words(self):
        for first, second in (
            (("--timing", NAMED), ("--timing", f"# from the datasheet\n{NAMED}")),
            (("--timing", NAMED), ("--modeline", HD)),
            (("--model", "N141I1-L03"), ("--model", "N141I1 L03")),
            (("--model", "N141I1-L03"), ("--edid", self.dir / "edid.txt")),
        ):
            self.edid(SHEETS["N141I1_L03"].edid)
            said = self.do(self.installed(*first, *DETAILS), *second, "--install")
            self.assertIn(" ".join(DETAILS), said)
            self.assertNotIn("dropped", said)

    def test_options_of_another_panel_are_dropped_and_listed(self):
        for first, second in (
            (("--modeline", HD), ("--modeline", HD_PLUS)),
            (("--model", "N141I1-L03"), ("--model", "N141I1-L02")),
            (("--timing", f"{NAMED} 344 x 194 mm"), ("--timing", f"{NAMED} 309 x 174 mm")),
        ):
            system = self.installed(*first, *DETAILS)
            self.assertRegex(self.do(system, *second, "--install"),
                             f"^Warning - [^-]*dropped: {' '.join(DETAILS)}")
            self.assertNotRegex(system.files()[REQUEST].decode(), "mapping|vcc")

    def test_eeprom_in_place_of_a_modeline(self):
        system = self.installed("--modeline", HD, "--clock", "62.49", *DETAILS)
        said = self.do(system, "--no-modeline", "--ddc", "i2c1", "--install")
        self.assertIn("dropped: --clock 62.49 --vcc-off-time 900", said)
        self.assertIn("--ddc i2c1 --mapping jeida-24", said)
        self.assertNotIn("/panel-cmo/panel-timing", system.boots().nodes)

    def test_emptied_file_is_refused_and_a_removed_one_is_not(self):
        file = self.dir / "panel.txt"
        file.write_text(NAMED)
        system = self.installed("--timing", file)
        file.write_text("")
        self.assert_untouched(system, "panel.txt is empty", "--timing", file)
        file.unlink()
        self.do(system, "--timing", file, "--install")
