#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Judge the kernel log of a KUnit run.

A failed case, a kernel warning, a leak, a crash and an empty run all fail.
"""

import re
import sys
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

RESULT = re.compile(r"^( *)(ok|not ok) \d+ (?:- )?(.*?)( # SKIP.*)?$")
SUBTEST = re.compile(r"^ *# Subtest: (\S+)")
NOTE = re.compile(r"^ *# \S+: note: (.*)")
SPLAT = re.compile(
    r"WARNING:|BUG:|Oops|Kernel panic|INFO: (task|trying)|Call Trace:"
    r"|unreferenced object|ERROR: memory leak|^init: failed"
)
PANIC = re.compile(r"Kernel panic - not syncing: |Modules linked in|Call Trace:")
CAUSE = re.compile(r"(?i)fail|error|errno|cannot|can't|couldn't|unable|must be|not permitted"
                   r"|no such|no working")
STARTED = "init: started"
FINISHED = "init: finished"
CONTEXT_LINES = 25
CAUSE_LINES = 3


@dataclass
class Verdict:
    passed: int = 0
    failed: int = 0
    skipped: int = 0
    report: list[str] = field(default_factory=list)

    def fail(self, lines: list[str]) -> None:
        self.failed += 1
        self.report += lines


def cause_of_death(lines: list[str]) -> str:
    """The panic's own line, unless that only says that something killed init."""
    lines = [line.strip() for line in lines if line.strip()]
    panic = next((line for line in lines if "Kernel panic" in line), "")
    if panic and not re.search("kill init|Fatal|Segfault|Kernel mode", panic):
        return panic
    before = list(takewhile(lambda line: not PANIC.search(line), lines))
    causes = [line for line in before[-CAUSE_LINES:] if CAUSE.search(line)]
    return causes[-1] if causes else panic or "".join(lines[-1:]) or "it printed nothing"


def judge(lines: list[str]) -> Verdict:
    verdict = Verdict()
    if FINISHED not in lines and not any(map(SUBTEST.match, lines)):
        verdict.fail([f"User Mode Linux did not start: {cause_of_death(lines)}"])
        return verdict

    parents: set[str] = set()
    case_start = 0
    suite_passed = 0

    for number, line in enumerate(lines):
        if subtest := SUBTEST.match(line):
            parents.add(subtest[1])
        elif note := NOTE.match(line):
            verdict.report.append(f"     {note[1]}")
        elif result := RESULT.match(line):
            indent, outcome, name, skip = result.groups()
            if name in parents:
                # It sums up results that are already counted.
                parents.remove(name)
                if outcome != "ok" and not verdict.failed:
                    verdict.fail([line])
                if not indent:
                    count = verdict.passed - suite_passed
                    verdict.report.append(f"{outcome:4} {name} ({count})")
                    suite_passed = verdict.passed
            elif outcome != "ok":
                first = max(case_start, number - CONTEXT_LINES)
                verdict.fail(lines[first:number + 1])
            elif skip:
                verdict.skipped += 1
            else:
                verdict.passed += 1
            case_start = number + 1

    # Linux 6.1's UML trips over its own fork, before any driver is loaded.
    start = lines.index(STARTED) if STARTED in lines else 0
    splats = [n for n in range(start, len(lines)) if SPLAT.search(lines[n])]
    if splats:
        verdict.fail(["The kernel complained:"]
                     + lines[splats[0]:splats[0] + CONTEXT_LINES])
    if FINISHED not in lines:
        verdict.fail(["The run did not finish:"] + lines[-CONTEXT_LINES:])
    elif not verdict.passed and not verdict.failed:
        verdict.fail(["No test ran."])
    return verdict


def main() -> int:
    log = Path(sys.argv[1])
    verdict = judge(log.read_text(errors="replace").splitlines())
    print("\n".join(verdict.report))
    if verdict.failed:
        print(f"The whole log is {log}")
    skipped = f", {verdict.skipped} skipped" if verdict.skipped else ""
    print(f"{verdict.passed} passed, {verdict.failed} failed{skipped}")
    return 1 if verdict.failed else 0


if __name__ == "__main__":
    sys.exit(main())
