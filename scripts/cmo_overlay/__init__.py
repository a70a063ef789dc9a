# SPDX-License-Identifier: GPL-2.0-only
"""cmo-overlay: a request and a device tree go in, and a device tree and a report come out."""


class Refused(Exception):
    """The request cannot be carried out.

    The message is printed after "error: ". It says what is wrong, and then what to do.
    """


class PartlyDone(Exception):
    """An error stopped --install after it had begun to change files."""

    def __init__(self, error: Exception, state: str) -> None:
        super().__init__(error, state)
        self.error = error
        # This says in what state the board is now.
        self.state = state


class Interrupted(KeyboardInterrupt):
    """The user pressed Ctrl-C during --install. The message says in what state the board is now."""
