# SPDX-License-Identifier: GPL-2.0-only
"""The boards that several tests use: the kernel's own, its overlays for them, and a mock."""

import re
from pathlib import Path

from checks import OUT
from trees import CM4, EVK, FIREFLY, KERNEL, OLINUXINO, PI, WANDBOARD, compile_tree

IMX, IMX8 = "arm/boot/dts/nxp/imx/", "arm64/boot/dts/freescale/"
SABRE_LITE, UDOO, NOVENA, GW54XX, APALIS, B105, NITROGEN, MCCMON = (IMX + name for name in (
    "imx6q-sabrelite", "imx6q-udoo", "imx6q-novena", "imx6q-gw54xx", "imx6q-apalis-ixora-v1.2",
    "imx6dl-b105v2", "imx6q-nitrogen6_max", "imx6q-mccmon6"))
POLLUX, SKOV, PHG, MBA8 = (IMX8 + name for name in (
    "imx8mp-phyboard-pollux-rdk", "imx8mp-skov-revb-mi1010ait-1cp1", "imx8mm-phg",
    "imx8mm-tqma8mqml-mba8mx"))
PAZ00 = "arm/boot/dts/nvidia/tegra20-paz00"
ICORE = "arm/boot/dts/st/stm32mp157a-icore-stm32mp1-edimm2.2"
A711 = "arm/boot/dts/allwinner/sun8i-a83t-tbs-a711"
EK874 = "arm64/boot/dts/renesas/r8a774c0-ek874-idk-2121wr"
HIHOPE = "arm64/boot/dts/renesas/r8a774a1-hihope-rzg2m-ex-idk-1110wr"
PX30 = "arm64/boot/dts/rockchip/px30-engicam-px30-core-ctouch2-of10"
SOLO = "arm/boot/dts/nxp/imx/imx6dl-wandboard"

# Each value of --board has a board, its display controller, and the clock for a 69.3 MHz panel.
CASES = {
    "imx6q": (WANDBOARD, "fsl,imx6q-ipu", 69300000),
    "imx6dl": (SOLO, "fsl,imx6q-ipu", 69300000),
    "imx8mp": (EVK, "fsl,imx8mp-lcdif", 69300000),
    "a20": (OLINUXINO, "allwinner,sun7i-a20-display-backend", 69429000),
    "rk3288": (FIREFLY, "rockchip,rk3288-vop", 66667000),
    "pi4": (PI, "brcm,bcm2711-dsi1", 62490000),
    "cm4": (CM4, "brcm,bcm2711-dsi1", 62490000),
}


def vendor_tree(more=""):
    """Return a mock DTB of Rockchip's own kernel that has an LVDS panel."""
    source = Path(__file__).with_name("rockchip-vendor.dts").read_text()
    return compile_tree(OUT / "vendor.dtb", source + more, symbols=False)


def makers(name):
    source = KERNEL / f"arch/{name}.dtso"
    return compile_tree(OUT / f"{source.stem}.dtbo", source.read_text(), source.parent)


def kernels_pairs():
    """The boards and LVDS overlays that its Makefiles join."""
    for makefile in sorted(KERNEL.glob("arch/arm*/boot/dts/**/Makefile")):
        directory = makefile.parent.relative_to(KERNEL / "arch")
        for base, overlay in re.findall(r"-dtbs\s*[+:]?=[\s\\]*(\S+)\.dtb[\s\\]+(\S+)\.dtbo\n",
                                        makefile.read_text()):
            source = makefile.with_name(f"{overlay}.dtso")
            if source.exists() and re.search(r"(?is)lvds.*panel|panel.*lvds", source.read_text()):
                yield f"{directory}/{base}", f"{directory}/{overlay}"
