# SPDX-License-Identifier: GPL-2.0-only
"""Copy facts into the scripts that cannot read them from their source.

The version comes from dkms.conf, which is not installed beside the commands. The other facts
come from cmo-overlay, which a shell script cannot import.

Each script has a block between two marker lines, which this program overwrites.
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable
from pathlib import Path

from cmo_overlay.decisions import clock
from cmo_overlay.devicetree import graph
from cmo_overlay.hosts import sources
from cmo_overlay.hosts.base import Host
from cmo_overlay.hosts.detect import HOSTS
from cmo_overlay.hosts.drivers import OTHER_DRIVERS
from cmo_overlay.hosts.link_settings import HostFlag, HostString
from cmo_overlay.hosts.ti import Sn65dsi84
from cmo_overlay.panel.mappings import DataMapping
from cmo_overlay.system import kernels

SCRIPTS = Path(__file__).resolve().parents[1]
BEGIN = "# BEGIN shared facts\n"
END = "# END shared facts\n"
NOTICE = '# "make shared-facts" writes this block. Do not edit it.\n'

# These parts of Python's regular expressions have another form in POSIX. The doctor always
# ignores case.
POSIX_FORMS = {r"\S": "[^[:space:]]", r"\w": "[[:alnum:]_]", r"\W": "[^[:alnum:]_]",
               r"\d": "[0-9]", "(?i)": ""}


def project_version() -> str:
    """Return the version that dkms.conf states."""
    config = (SCRIPTS.parent / "dkms.conf").read_text()
    versions: list[str] = re.findall(r'(?m)^PACKAGE_VERSION="(.*)"$', config)
    return versions[0]


def as_posix_pattern(pattern: str) -> str:
    """Return a regular expression in the form that grep -E and sed -E take."""
    for python_form, posix_form in POSIX_FORMS.items():
        pattern = pattern.replace(python_form, posix_form)
    if "(?" in pattern or " " in pattern or "\\b" in pattern:
        raise ValueError(f"{pattern} has a space, a \\b or a (?...) group, which the shell "
                         "scripts cannot match. Write it without that.")
    return pattern


def link_rule(host: type[Host]) -> str:
    """Return how cmo-doctor finds out how many links a host sends."""
    setting = host.link_setting
    if host.max_links == 1:
        return "single"
    if host.driver_is_unknown:
        return "unknown"
    if isinstance(setting, HostFlag):
        return f"flag:{setting.name}"
    if isinstance(setting, HostString):
        return f"string:{setting.name}:{setting.prefix}"
    return "ports"


def possible_mappings(host: type[Host]) -> tuple[DataMapping, ...]:
    """Return the mappings that a correct device tree may state for a host."""
    # A serialiser can be wired for any mapping, and only the device tree says for which.
    if host.mapping_is_wired:
        return tuple(DataMapping)
    return host.mappings


def controller_row(host: type[Host]) -> str:
    """Return a host's row of the doctor's table. A dash stands for an empty field."""
    order = "signal-first" if host.starts_signal_before_vcc else "-"
    pads = "pin-group" if host.pads is not Host.pads else "-"
    rivals = as_posix_pattern(host.rivals) if host.rivals else "-"
    fields = [as_posix_pattern(host.pattern), host.doctor_condition or "-", link_rule(host),
              ",".join(possible_mappings(host)), order, pads, rivals]
    return " ".join(fields)


def driver_rows() -> list[str]:
    """Return the rows of the doctor's table of drivers."""
    drivers = [host.driver for host in HOSTS if host.driver] + list(OTHER_DRIVERS)
    return [f"{as_posix_pattern(driver.pattern)} {driver.module} {driver.option}"
            for driver in dict.fromkeys(drivers)]


def shell_variable(name: str, value: str | int) -> str:
    return f"{name}={shlex.quote(str(value))}\n"


def shell_table(name: str, rows: Iterable[str]) -> str:
    """Return a variable whose value has each row on a line of its own."""
    return shell_variable(name, "\n" + "\n".join(rows) + "\n")


def pipeline_facts() -> str:
    """Return the doctor's tables about the controllers and the devices that feed them."""
    widths = [f"{name} {multiple}" for name, multiple in sources.WIDTH_MULTIPLES.items()]
    dsi_rates = [f"{rate.name} {rate.hz_per_unit}" for rate in sources.FIXED_DSI_RATES]
    return (shell_table("CONTROLLERS", map(controller_row, HOSTS))
            + shell_variable("PICTURE_SOURCE", as_posix_pattern(graph.DISPLAY_CONTROLLER.pattern))
            + shell_table("WIDTH_MULTIPLES", widths)
            + shell_table("FIXED_DSI_RATES", dsi_rates)
            + shell_table("DRIVERS", driver_rows()))


def blocks() -> dict[Path, str]:
    """Return each script's block."""
    shell_version = shell_variable("VERSION", project_version())
    python_version = f'VERSION = "{project_version()}"\n'
    flavour = shell_variable("FLAVOUR_PREFIX", as_posix_pattern(kernels.FLAVOUR_PREFIX))
    directories = shell_table("DTB_DIRECTORIES", kernels.DTB_DIRECTORIES)
    limits = (shell_variable("UNLISTED_MIN_CLOCK_PERCENT", clock.UNLISTED_MIN_PERCENT)
              + shell_variable("UNLISTED_MAX_CLOCK_PERCENT", clock.UNLISTED_MAX_PERCENT)
              + shell_variable("BRIDGE_MAX_PORCH", Sn65dsi84.MAX_PORCH)
              + shell_variable("DSI_BITS_PER_PIXEL", sources.DSI_BITS_PER_PIXEL)
              + shell_variable("MAX_DSI_LANES", sources.MAX_DSI_LANES))
    return {
        SCRIPTS / "cmo-doctor": shell_version + flavour + limits + directories + pipeline_facts(),
        SCRIPTS / "cmo-picture": python_version,
        SCRIPTS / "cmo_overlay/toolchain.py": python_version,
        SCRIPTS / "packaging/debian/postinst": flavour,
    }


def with_block(script: str, block: str) -> str:
    """Return a script's text with this block between its markers."""
    before, rest = script.split(BEGIN)
    _old_block, after = rest.split(END)
    return before + BEGIN + NOTICE + block + END + after


def main() -> None:
    for file, block in blocks().items():
        file.write_text(with_block(file.read_text(), block))


if __name__ == "__main__":
    main()
