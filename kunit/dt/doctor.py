# SPDX-License-Identifier: GPL-2.0-only
"""Run cmo-doctor's device tree checks on a DTB."""

import os
import subprocess
import tempfile

from cmo_overlay.devicetree.tree import Tree
from trees import TOP

DOCTOR = TOP / "scripts/cmo-doctor"
# A board's device tree unpacks to thousands of files, which is much faster in memory.
RAM_DISK = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def unpack(tree, directory):
    """Write a tree as sysfs shows it: a directory for each node, and a file for each property."""
    for node, properties in tree.nodes.items():
        os.makedirs(f"{directory}{node}", exist_ok=True)
        node_name = node.rpartition("/")[2].partition("@")[0]
        for name, value in {"name": f"{node_name}\0".encode(), **properties}.items():
            with open(f"{directory}{node}/{name}", "wb", buffering=0) as file:
                file.write(value)


def diagnose_tree(dtb_path, links, doctor=DOCTOR):
    """Run cmo-doctor --tree on a DTB whose panel has that number of links.

    Return the subprocess.CompletedProcess, with its output as text.
    """
    with tempfile.TemporaryDirectory(dir=RAM_DISK) as directory:
        unpack(Tree(dtb_path), directory)
        return subprocess.run([doctor, "--tree", directory, "--links", str(links)],
                              capture_output=True, text=True)
