# SPDX-License-Identifier: GPL-2.0-only
"""The installed kernels: their releases, their images and their directories of DTBs."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from . import files
from .root import Root

# In these patterns, the {} stands for a kernel release.
# On a Raspberry Pi, Ubuntu's flash-kernel fills the boot partition from here. It does so at each
# update of the initramfs too.
UBUNTU_DTBS = "lib/firmware/{}/device-tree"
# A package's own directory comes before copies of it.
DTB_DIRECTORIES = (
    "usr/lib/linux-image-{}",
    "lib/modules/{}/dtb",
    UBUNTU_DTBS,
    "boot/dtbs/{}",
    "boot/dtb-{}",
    "boot/dtb/{}",
    "boot/usr/lib/linux-image-{}",
)
# This is what comes before the flavour in a release, such as "6.1.0-9-" or "6.12.25+rpt-".
FLAVOUR_PREFIX = r"^[0-9.]+(-[0-9]+|\+[^-]*)?-"
# The names under which a boot script loads whichever kernel is current.
CURRENT_IMAGES = ("Image", "zImage", "uImage", "vmlinuz")

GZIP_MAGIC = b"\x1f\x8b\x08"
# This makes zlib expect a gzip header.
GZIP_WINDOW_BITS = zlib.MAX_WBITS + 16
MAX_IMAGE_BYTES = 128 * 1024 * 1024


def version_key(release: str) -> list[int]:
    """Return a key that sorts releases from oldest to newest."""
    return [int(number) for number in re.findall(r"\d+", release)]


def newest(releases: Iterable[str]) -> str | None:
    ordered = sorted(releases, key=version_key)
    return ordered[-1] if ordered else None


def flavour(release: str) -> str:
    """Return the part of a release after the version, such as armmp or rpi-v8."""
    return re.sub(FLAVOUR_PREFIX, "", release)


def releases_in(root: Root, pattern: str) -> list[str]:
    """Return the releases for which a path exists, oldest first. The pattern has a {}."""
    directory, _, prefix = pattern.partition("{}")[0].rpartition("/")
    releases = []
    for path in (root / directory).glob(f"{prefix}[0-9]*.*"):
        release = path.name.removeprefix(prefix)
        if root.has(pattern.format(release)):
            releases.append(release)
    return sorted(releases, key=version_key)


def installed(root: Root) -> list[str]:
    """Return the releases of the installed kernels, oldest first."""
    with_modules = releases_in(root, "lib/modules/{}")
    # Headers, or a kernel that was removed, leave a directory here too.
    complete = [release for release in with_modules
                if root.has(f"lib/modules/{release}/modules.order")]
    return complete or with_modules


def dtb_directories(root: Root) -> dict[Path, str]:
    """Return each directory of DTBs that is named after a kernel, with that kernel's release."""
    directories = {}
    for pattern in DTB_DIRECTORIES:
        for release in releases_in(root, pattern):
            directory = root / pattern.format(release)
            if directory.is_dir():
                directories[directory] = release
    return directories


def release_in_banner(image: bytes) -> str | None:
    """Return the release that a plain or a gzipped kernel image states."""
    start = image.find(GZIP_MAGIC)
    texts = [image]
    if start >= 0:
        try:
            unpacker = zlib.decompressobj(GZIP_WINDOW_BITS)
            texts.append(unpacker.decompress(image[start:], MAX_IMAGE_BYTES))
        except zlib.error:
            # Those three bytes were not the start of a gzip stream.
            pass
    for text in texts:
        banner = re.search(rb"Linux version (\d[!-~]*) \(", text)
        if banner:
            return banner[1].decode()
    return None


def release_of_image(root: Root, image: Path) -> str | None:
    """Return the release of a kernel image, from its name or its contents, if either tells."""
    image = root / image
    if not image.is_file():
        return None
    named = re.fullmatch(r"vmlinu[xz]-(\d.*)", image.name)
    if named:
        return named[1]

    content = files.read(image)
    for release in reversed(releases_in(root, "boot/vmlinuz-{}")):
        packaged = root / f"boot/vmlinuz-{release}"
        if packaged.stat().st_size == len(content) and files.read(packaged) == content:
            return release
    for release in installed(root):
        if image.name.endswith(f"-{release}"):
            return release
    return release_in_banner(content)


def current_release(root: Root, directory: Path) -> str | None:
    """Return the release of the Image, zImage or similar file in a directory."""
    for name in CURRENT_IMAGES:
        # A link that dangles still shows which name this system uses.
        if os.path.lexists(directory / name):
            return release_of_image(root, directory / name)
    return None
