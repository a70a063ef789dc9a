# SPDX-License-Identifier: GPL-2.0-only
"""Read the macros of a board's .dtsi file. dt-bindings/overlays/defaults.dtsi explains them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..devicetree.overlay_source import HEADER
from ..panel.models import GENERIC_COMPATIBLE
from ..toolchain import preprocess

# This is put in front of a macro, to find its value again in the preprocessor's output.
VALUE_MARK = "@"


@dataclass(frozen=True)
class Include:
    # This is the file's name without ".dtsi".
    name: str
    # These macros select one board of several that share the file.
    flags: tuple[str, ...] = ()

    def _source(self, macros: Mapping[str, object]) -> str:
        source = HEADER
        for flag in self.flags:
            source += f"#define {flag}\n"
        for name, value in macros.items():
            source += f"#define {name} {value}\n"
        source += f'#define PANEL "{GENERIC_COMPATIBLE}"\n'
        return source + f'#include "{self.name}.dtsi"\n'

    def words(self, name: str, macros: Mapping[str, object] | None = None) -> list[str]:
        """Return the words of a macro's value. A macro that is not defined has none."""
        output = preprocess(self._source(macros or {}) + f"{VALUE_MARK} {name}\n")
        words = output.rpartition(VALUE_MARK)[2].split()
        if words == [name]:
            return []
        return words

    def numbers(self, name: str, macros: Mapping[str, object] | None = None) -> list[int]:
        """Return the value of a macro that is a list of numbers."""
        return [int(word) for word in self.words(name, macros)]
