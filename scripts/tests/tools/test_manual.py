# SPDX-License-Identifier: GPL-2.0-only
"""The manual has every option, and the pages and test files that the project names exist."""

import re
import subprocess
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
MANUAL = TOP / "Documentation"
OPTION = re.compile(r"(?<![\w-])--?[a-z][a-z-]*(?![\w-])")


def options_in(pattern, text):
    """Return the options in the parts of a text that match the pattern."""
    return set(OPTION.findall(" ".join(re.findall(pattern, text))))


class Options(unittest.TestCase):
    def test_page_has_an_entry_for_each_option_of_cmo_overlay_and_for_no_other(self):
        usage = subprocess.run([TOP / "scripts/cmo-overlay", "--help"], capture_output=True,
                               text=True, check=True).stdout
        offered = options_in(r"(?m)^  (-\S+(?: \S+)*)", usage)
        page = (MANUAL / "cmo-overlay.rst").read_text()
        self.assertIn("--model", offered)
        self.assertEqual(options_in(r"(?m)^(``-.*``)\n    \S", page), offered)


class Names(unittest.TestCase):
    def test_pages_that_messages_and_man_pages_name_exist(self):
        sources = [*TOP.glob("scripts/cmo_overlay/**/*.py"), *TOP.glob("scripts/cmo-*"),
                   *TOP.glob("scripts/packaging/man/*")]
        # A man page writes each hyphen with a backslash in front.
        text = "".join(source.read_text() for source in sources).replace("\\-", "-")
        pages = set(re.findall(r"[\w-]+\.rst\b", text))
        self.assertIn("report.rst", pages)
        self.assertEqual([page for page in pages if not (MANUAL / page).exists()], [])

    def test_index_of_the_python_tests_names_files_that_exist(self):
        index = (TOP / "scripts/tests/README.md").read_text()
        named = set(re.findall(r"`(\w+/test_[a-z\d_]+\.py)`", index))
        self.assertIn("dt/test_sweep.py", named)
        self.assertEqual([name for name in named
                          if not (TOP / "scripts/tests" / name).exists()], [])

    def test_index_of_the_kunit_suites_has_every_suite_and_every_file_of_the_driver(self):
        page = (MANUAL / "contributing/testing.rst").read_text()
        index = page.partition("Finding a test")[2].partition("The make targets")[0]
        expected = {path.name for path in TOP.glob("drivers/panel/*.c")
                    if not path.name.endswith(".mod.c")}
        for pattern in ("test-*.c", "unit/*.c"):
            expected.update(str(path.relative_to(TOP / "kunit"))
                            for path in (TOP / "kunit").glob(pattern))
        self.assertEqual(set(re.findall(r"``([\w/-]+\.c)``", index)), expected)
