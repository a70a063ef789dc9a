# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx, with the manual's configuration, converts good links and fails on broken ones."""

import subprocess
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
OTHER_PAGE = "Other\n=====\n\nFrom 1.2, with ``--with``\n-------------------------\n\nText.\n"


class Links(unittest.TestCase):
    def build(self, text, readme=""):
        """Build a manual whose index has this text. Return Sphinx's result."""
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        top = Path(scratch.name)
        self.html = top / "html"
        pages = top / "Documentation"
        pages.mkdir()
        (top / "README.md").write_text(readme)
        (pages / "index.rst").write_text(f"Index\n=====\n\n{text}\n")
        (pages / "other.rst").write_text(OTHER_PAGE)
        command = ["sphinx-build", "-q", "-W", "--keep-going", "-c", TOP / "Documentation"]
        return subprocess.run([*command, pages, self.html], capture_output=True, text=True)

    def test_good_links_lead_to_the_html(self):
        result = self.build("`a <other.rst>`_ `b <other.rst#from-12-with---with>`_ "
                            "`c <../README.md>`_ `d <https://example.org/page.rst>`_")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        index = (self.html / "index.html").read_text()
        self.assertIn('href="other.html">a<', index)
        self.assertIn('href="other.html#from-1-2-with-with">b<', index)
        self.assertIn('id="from-1-2-with-with"', (self.html / "other.html").read_text())
        self.assertRegex(index, r'href="_downloads/\w+/README.md">c<')
        self.assertIn('href="https://example.org/page.rst">d<', index)

    def test_each_kind_of_broken_link_is_reported(self):
        result = self.build("`a <other.rst#gone>`_ `b <absent.rst>`_ `c <absent.svg>`_ `d <#up>`_",
                            readme="[e](Documentation/other.rst#moved)")
        self.assertNotEqual(result.returncode, 0)
        for warning in ("other.rst has no section #gone", "there is no page absent.rst",
                        "absent.svg", "index.rst has no section #up",
                        "README.md has a broken link: other.rst has no section #moved"):
            self.assertIn(warning, result.stderr)

    def test_page_that_the_index_omits_is_reported(self):
        result = self.build("No links.")
        self.assertNotEqual(result.returncode, 0)
        self.assertRegex(result.stderr, "other.rst.*isn't included in any toctree")
