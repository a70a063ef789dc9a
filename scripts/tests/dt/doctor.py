# SPDX-License-Identifier: GPL-2.0-only
"""Run cmo-doctor's device tree checks on a DTB."""

import os
import subprocess
import tempfile

from cmo_overlay.devicetree.tree import Tree
from trees import TOP, unpack

DOCTOR = TOP / "scripts/cmo-doctor"
# A board's device tree unpacks to thousands of files, which is much faster in memory.
RAM_DISK = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def diagnose_tree(dtb_path, links, doctor=DOCTOR):
    """Run cmo-doctor --tree on a DTB whose panel has that number of links.

    Return the subprocess.CompletedProcess, with its output as text.
    """
    with tempfile.TemporaryDirectory(dir=RAM_DISK) as directory:
        unpack(Tree(dtb_path), directory)
        return subprocess.run([doctor, "--tree", directory, "--links", str(links)],
                              capture_output=True, text=True)
