# SPDX-License-Identifier: GPL-2.0-only
"""The installed kernels: which have the module, and where each has its trees."""

from __future__ import annotations

import re
from pathlib import Path

from .root import Root

TREE_DIRECTORIES = ("usr/lib/linux-image-{}", "lib/modules/{}/dtb", "lib/firmware/{}/device-tree",
                    "boot/dtbs/{}", "boot/dtb-{}", "boot/dtb/{}")
MODULE = re.compile(r"(\S*/panel[-_]cmo\.ko[.a-z]*):?(?: |$)")


def by_age(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)]


def releases(root: Root, pattern: str) -> list[str]:
    """Those that a path can have in place of its {}, oldest first."""
    directory, _, prefix = pattern.partition("{}")[0].rpartition("/")
    found = (path.name[len(prefix):] for path in (root / directory).glob(f"{prefix}[0-9]*.*"))
    return sorted((one for one in found if (root / pattern.format(one)).exists()), key=by_age)


def is_armbian(root: Root) -> bool:
    return any((root / sign).exists() for sign in ("boot/armbianEnv.txt", "etc/armbian-release"))


def armbians_release(root: Root) -> str:
    """On FAT the image is renamed, and only its own config stays beside it."""
    images = [(root / f"boot/{link}").name for link in ("Image", "zImage", "vmlinuz")]
    installed = releases(root, "boot/config-{}") or releases(root, "lib/modules/{}")
    return next((name.removeprefix("vmlinuz-") for name in images if name.startswith("vmlinuz-")),
                "".join(installed[-1:]))


def tree_directories(root: Root) -> dict[Path, str]:
    """With the kernel that boots from each, if one does. A package's own come before copies."""
    found = {root / pattern.format(release): release for pattern in TREE_DIRECTORIES
             for release in releases(root, pattern)}
    if is_armbian(root):
        # One folder for whichever kernel boots, from a package of its own.
        found = {**dict.fromkeys(found, ""), root / "boot/dtb": armbians_release(root)}
    return {directory: release for directory, release in found.items() if directory.is_dir()}


def has_module(root: Root, release: str) -> bool:
    modules = f"lib/modules/{release}"
    if any(map(MODULE.match, root.lines(f"{modules}/modules.builtin"))):
        return True
    if not (root / f"{modules}/modules.dep").exists():
        # An image that is being built.
        return any((root / modules).rglob("panel-cmo.ko*"))
    return any((root / f"{modules}/{found[1]}").exists()
               for found in map(MODULE.match, root.lines(f"{modules}/modules.dep")) if found)


def how_to_get_module(root: Root, release: str) -> str:
    if (root / f"lib/modules/{release}/build").exists():
        return (f"run sudo dkms autoinstall -k {release}, or make install for it, and then sudo "
                "cmo-overlay --install")
    flavour = re.sub(r"^[\d.]+(-\d+|\+[^-]*)?-", "", release)
    return (f"install its headers. linux-headers-{flavour} has the newest kernel's, and brings "
            "those of each to come")
