# SPDX-License-Identifier: GPL-2.0-only
"""Read the commands and their output from a page of the manual, and check that they are true.

An example is an indented block, or a fenced one in Markdown, with lines that start with "$ ":

    $ cmo-overlay --board imx6q \\
          --model n141i1-l03
    Chosen
    ...

A command goes on while its lines end with a backslash. The lines up to the next command, or to the
end of the block, are all that it prints. A line "..." stands for any number of lines.
"""

import os
import re
import subprocess
import textwrap
from typing import NamedTuple

from trees import TOP

OMISSION = "..."
# A title in reStructuredText or in Markdown.
TITLE = re.compile(r"(?m)^(\S.*)\n([-=~^])\2{2,}$|^#+ (.*)$")


class Example(NamedTuple):
    command: str
    output: list[str]


def section(text, title):
    """Return the text from a title up to the next title of any level."""
    # A shell comment in a fenced block looks like a title.
    fences = [match.span() for match in re.finditer(r"(?ms)^```.*?^```", text)]
    titles = [match for match in TITLE.finditer(text)
              if not any(start < match.start() < end for start, end in fences)]
    ends = [match.start() for match in titles[1:]] + [len(text)]
    for match, end in zip(titles, ends):
        if title in (match[1], match[3]):
            return text[match.end():end]
    raise LookupError(f"there is no section {title!r}")


def blocks(text):
    """Return the text of each fenced or indented block, without its indentation."""
    found = re.findall(r"(?m)^ *```.*\n((?s:.*?))^ *```|(?<=\n\n)(( {4,})\S.*\n(?:\3.*\n|\n)*)",
                       text)
    return [textwrap.dedent(fenced or indented).strip("\n") for fenced, indented, _ in found]


def read_examples(page, title=None):
    """Return the examples of a page such as "README.md", or of one of its sections."""
    text = (TOP / page).read_text()
    examples = []
    for block in blocks(section(text, title) if title else text):
        for command, output in re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)",
                                          block + "\n"):
            examples.append(Example(command, output.rstrip().splitlines()))
    if not examples:
        raise LookupError(f"{page} has no example in {title or 'any section'}")
    return examples


def matches(expected, printed):
    """Return whether the printed text has the expected lines. A tab equals its spaces."""
    pattern = ""
    for line in expected:
        if line.strip() == OMISSION:
            pattern += r"(?:.*\n)*?"
        else:
            pattern += re.escape(line.expandtabs().rstrip()) + "\n"
    lines = printed.rstrip().expandtabs().splitlines()
    return re.fullmatch(pattern, "".join(f"{line.rstrip()}\n" for line in lines)) is not None


def check_example(case, example, directory, status=0):
    """Run an example in a shell that finds the project's commands. The case is a TestCase."""
    environment = {**os.environ, "PATH": f"{TOP / 'scripts'}:{os.environ['PATH']}"}
    # A make that the example starts must not take itself for a part of "make test-dt".
    for name in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS"):
        environment.pop(name, None)
    result = subprocess.run(["bash", "-e", "-c", example.command], cwd=directory, env=environment,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True)
    shown = "\n".join(example.output)
    message = f"\n$ {example.command}\n{result.stdout}\nThe manual shows:\n{shown}"
    case.assertEqual(result.returncode, status, message)
    case.assertTrue(matches(example.output, result.stdout), message)
