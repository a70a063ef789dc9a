# SPDX-License-Identifier: GPL-2.0-only
"""The datasheets' figures, read from the table that the KUnit suites use."""

import re
from pathlib import Path
from types import SimpleNamespace

TABLE = (Path(__file__).parents[1] / "datasheets.c").read_text()


def mended(block):
    """An EDID block, with its checksum put right."""
    return block[:127] + bytes([-sum(block[:127]) % 256])


def parse(entry):
    def numbers(field):
        text = re.search(rf"\.{field} = ([^.]*)", entry)[1]
        return [int(number) for number in re.findall(r"\d+", text)]

    timing = numbers("timing")
    return SimpleNamespace(
        compatible=re.search(r'"(cmo,.*?)"', entry)[1],
        clock_hz=timing[0], horizontal=timing[1:5], vertical=timing[5:9],
        vsync_high=".vsync_high" in entry,
        clock_limits=numbers("clock_hz"), links=numbers("links")[0],
        htotal_limits=numbers("htotal"), vtotal_limits=numbers("vtotal"),
        size_mm=numbers("width_mm") + numbers("height_mm"),
        millivolts=numbers("typical_mv")[0],
        edid=bytes.fromhex("".join(re.findall(r'"([0-9a-f]{64})"', entry))))


SHEETS = {name: parse(entry) for name, entry
          in re.findall(r"\[(\w+)\] = \{\n\t\t(\.name.*?)\n\t\}", TABLE, re.S)}
