# SPDX-License-Identifier: GPL-2.0-only
"""The contents of the Debian package that "make deb" has built."""

import gzip
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from urllib.parse import unquote, urlsplit

from shared_facts import SCRIPTS, project_version

VERSION = project_version()
PACKAGE = SCRIPTS.parent / f"build/panel-cmo-dkms_{VERSION}_all.deb"
COMMANDS = ("cmo-doctor", "cmo-overlay", "cmo-picture")
DOC = "usr/share/doc/panel-cmo-dkms"
LINK_PATTERNS = {".md": r"\]\(([^)\s]+)\)", ".rst": r"<([^<>\s]+)>`_|(?:image|figure):: (\S+)"}


def run(*command, cwd=None):
    """Run a command that must succeed and print no warning, and return its output."""
    # Without PYTHONPATH, the packaged commands cannot import the source tree's modules.
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "MANWIDTH": "80"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    if result.returncode != 0 or result.stderr:
        raise AssertionError(f"{command} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def linked_files(page):
    """Return the files that a page links to, or shows as images."""
    files = []
    for match in re.finditer(LINK_PATTERNS[page.suffix], page.read_text()):
        address = urlsplit(match[match.lastindex])
        if address.path and not address.scheme:
            files.append(page.parent / unquote(address.path))
    return files


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.root = Path(scratch.name)
        run("dpkg-deb", "--raw-extract", PACKAGE, cls.root)
        # Debian's base-files package has this directory.
        (cls.root / "usr/share/common-licenses").symlink_to("/usr/share/common-licenses")

    def test_lintian_has_no_error_and_no_warning(self):
        self.assertEqual(run("lintian", "--no-cfg", "--allow-root", "--fail-on", "error,warning",
                             PACKAGE), "")

    def test_md5sums_cover_every_file(self):
        checked = run("md5sum", "--check", "DEBIAN/md5sums", cwd=self.root).splitlines()
        files = run("find", "usr", "-type", "f", cwd=self.root).splitlines()
        self.assertCountEqual(checked, [f"{file}: OK" for file in files])

    def test_commands_print_the_version_of_the_package(self):
        version = run("dpkg-deb", "--field", PACKAGE, "Version")
        for command in COMMANDS:
            with self.subTest(command):
                self.assertEqual(run(self.root / "usr/bin" / command, "--version"),
                                 f"{command} (panel-cmo) {version}")

    def test_man_pages_have_every_word_of_the_help(self):
        # man has its own headings in place of these.
        headings = {"usage", "Usage", "options", "optional", "arguments", "examples"}
        for command in COMMANDS:
            with self.subTest(command):
                page = run("man", "--warnings", "--local-file",
                           self.root / f"usr/share/man/man1/{command}.1.gz")
                self.assertRegex(page, rf"\nSYNOPSIS\n +{command} ")
                self.assertIn(f"panel-cmo {VERSION}", page)
                help_words = re.findall(r"\w+", run(self.root / "usr/bin" / command, "--help"))
                self.assertEqual(set(help_words) - set(re.findall(r"\w+", page)) - headings, set())

    def test_changelog_has_each_release_up_to_this_one(self):
        changelog = self.root / DOC / "changelog.gz"
        entries = run("dpkg-parsechangelog", "--file", changelog, "--format", "rfc822", "--all")
        versions = re.findall(r"(?m)^Version: (.*)", entries)
        self.assertEqual(versions[0], VERSION)
        self.assertEqual(versions[-4:], ["1.3.0", "1.2.0", "1.1.0", "1.0.0"])
        text = gzip.decompress(changelog.read_bytes()).decode()
        self.assertIn("cmo-overlay --install", " ".join(text.split()))
        self.assertNotIn("`", text)

    def test_links_of_the_installed_manual_lead_to_files(self):
        doc = self.root / DOC
        self.assertIn(doc / "Documentation/install.rst", linked_files(doc / "README.md"))
        for page in [doc / "README.md", *doc.rglob("*.rst")]:
            for file in linked_files(page):
                self.assertTrue(file.exists(), f"{page.name} links to {file}")
