# SPDX-License-Identifier: GPL-2.0-only
"""A made-up board with a chain of three devices, whose last one can be any host."""

from command_case import ToolCase
from panel_options import HD_MODE
from trees import compile_tree

TIMING = """clock-frequency = <69300000>; hactive = <1366>; hfront-porch = <16>; hsync-len = <34>;
    hback-porch = <40 50 60>; vactive = <768>; vfront-porch = <2>; vsync-len = <6>;
    vback-porch = <12>;"""
# A controller, a device in between, and the output.
CHAIN = """/dts-v1/; / { compatible = "maker,board";
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    ccm: ccm { #clock-cells = <1>; };
    ddc: i2c { };
    rail: rail { compatible = "regulator-fixed"; gpio = <&gpio 5 0>; enable-active-high; };
    lcd: lcd { compatible = "maker,lcd"; port { a: endpoint { remote-endpoint = <&b>; }; }; };
    middle: middle { compatible = "maker,dsi"; ports {
        port@0 { b: endpoint { remote-endpoint = <&a>; }; };
        port@1 { c: endpoint { remote-endpoint = <&d>; }; }; }; };
    out: out { compatible = "%s"; clocks = <&ccm 1>; %s {
        port@%d { d: endpoint { remote-endpoint = <&c>; }; };
        port@%d { reg = <%d>; e: endpoint { remote-endpoint = <&f>; }; }; }; };
    panel: panel { compatible = "simple-panel"; power-supply = <&rail>;
        port { f: endpoint { remote-endpoint = <&e>; }; }; };
}; %s"""
# The bindings of these devices have the panel on another port than 1.
PANEL_PORTS = {"ti,sn65dsi8": 2, "toshiba,tc358775": 2, "lontium,lt9211": 2, "parade,ps862": 0,
               "nxp,ptn3460": 0, "fsl,imx53-ldb": 2, "fsl,imx6q-ldb": 4}


def panel_port_of(compatible):
    for start, port in PANEL_PORTS.items():
        if compatible.startswith(start):
            return port
    return 1


class ChainCase(ToolCase):
    def board(self, compatible="maker,lvds", more="", ports="ports", panel_port=None):
        if panel_port is None:
            panel_port = panel_port_of(compatible)
        input_port = 1 if panel_port == 0 else 0
        if compatible.startswith("ti,sn65dsi8"):
            more = "&d { data-lanes = <1 2 3 4>; };" + more
        return compile_tree(self.dir / "board.dtb",
                            CHAIN % (compatible, ports, input_port, panel_port, panel_port, more))

    def nxps(self, soc, more=""):
        return self.board(f"fsl,{soc}-ldb", more, "channel: lvds-channel@0")

    def refused(self, reason, board, *options):
        self.assert_refused(reason, "--dtb", board, *(options or HD_MODE))

    def mapping(self, board, *options):
        return self.tree(board, *options).string("/panel", "data-mapping")
