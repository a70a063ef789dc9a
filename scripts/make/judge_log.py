#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Decide from its kernel log whether a KUnit run passed, and print a summary.

Usage: judge_log.py LOG

A run fails if a test case fails, if the kernel warns, leaks memory or crashes,
or if no test ran.
"""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

# KUnit prints its results in the KTAP format. A suite, or a case with parameters, starts
# with a "Subtest" line and ends with a result of the same name.
SUBTEST = re.compile(r"^ *# Subtest: (?P<name>\S+)")
RESULT = re.compile(
    r"^(?P<indent> *)(?P<outcome>ok|not ok) \d+ (?:- )?(?P<name>.*?)(?P<skip> # SKIP.*)?$"
)
NOTE = re.compile(r"^ *# \S+: note: (?P<text>.*)")

# kunit/sim/init prints these lines.
STARTED = "init: started"
FINISHED = "init: finished"

KERNEL_COMPLAINT = re.compile(
    r"WARNING:|BUG:|Oops|Kernel panic|INFO: (task|trying)|Call Trace:"
    r"|unreferenced object|ERROR: memory leak|^init: failed"
)
START_OF_CRASH_DUMP = re.compile(r"Kernel panic - not syncing: |Modules linked in|Call Trace:")
# These panics say that something has died, but not why.
VAGUE_PANIC = re.compile(r"kill init|Fatal|Segfault|Kernel mode")
ERROR_MESSAGE = re.compile(
    r"fail|error|errno|cannot|can't|couldn't|unable|must be|not permitted|no such|no working",
    re.IGNORECASE,
)

# The report quotes at most this many lines of the log for each failure.
CONTEXT_LINES = 25
# The cause of a crash is looked for in this many lines before the crash dump.
CAUSE_LINES = 3


@dataclass
class Verdict:
    """The numbers of results, and the lines to print about them."""

    passed: int = 0
    failed: int = 0
    skipped: int = 0
    report: list[str] = field(default_factory=list)

    def fail(self, lines: list[str]) -> None:
        """Count a failure, and add the lines that explain it to the report."""
        self.failed += 1
        self.report += lines

    def summary(self) -> str:
        """Return the numbers as one line."""
        summary = f"{self.passed} passed, {self.failed} failed"
        if self.skipped:
            summary += f", {self.skipped} skipped"
        return summary


class ResultCounter:
    """Counts the KTAP results in a log, which it reads line by line."""

    def __init__(self) -> None:
        self.verdict = Verdict()
        self._open_subtests: set[str] = set()
        self._lines_since_result: list[str] = []
        self._passed_in_earlier_suites = 0

    def read(self, line: str) -> None:
        """Take the next line of the log."""
        self._lines_since_result.append(line)
        if subtest := SUBTEST.match(line):
            self._open_subtests.add(subtest["name"])
        elif note := NOTE.match(line):
            self.verdict.report.append(f"     {note['text']}")
        elif result := RESULT.match(line):
            if result["name"] in self._open_subtests:
                self._close_subtest(result)
            else:
                self._count_case(result)
            self._lines_since_result = []

    def _count_case(self, result: re.Match[str]) -> None:
        """Count one test case. If it failed, report what it printed."""
        if result["outcome"] != "ok":
            *output, result_line = self._lines_since_result
            self.verdict.fail([*output[-CONTEXT_LINES:], result_line])
        elif result["skip"]:
            self.verdict.skipped += 1
        else:
            self.verdict.passed += 1

    def _close_subtest(self, result: re.Match[str]) -> None:
        """Take a result that sums up cases which are already counted."""
        name = result["name"]
        outcome = result["outcome"]
        self._open_subtests.remove(name)

        # A suite can fail without a failed case, for example in its set-up.
        if outcome != "ok" and not self.verdict.failed:
            self.verdict.fail([result.string])

        is_suite = not result["indent"]
        if is_suite:
            passed = self.verdict.passed - self._passed_in_earlier_suites
            self.verdict.report.append(f"{outcome:4} {name} ({passed})")
            self._passed_in_earlier_suites = self.verdict.passed


def find_panic(lines: list[str]) -> str | None:
    """Return the line of the first kernel panic, if there is one."""
    for line in lines:
        if "Kernel panic" in line:
            return line
    return None


def find_error_before_crash(lines: list[str]) -> str | None:
    """Return the last error message just before the crash dump, or before the end of the log."""
    before_crash = []
    for line in lines:
        if START_OF_CRASH_DUMP.search(line):
            break
        before_crash.append(line)

    for line in reversed(before_crash[-CAUSE_LINES:]):
        if ERROR_MESSAGE.search(line):
            return line
    return None


def why_boot_failed(log: list[str]) -> str:
    """Return the line that best explains why the kernel did not get to the tests."""
    lines = [line.strip() for line in log if line.strip()]
    if not lines:
        return "it printed nothing"

    panic = find_panic(lines)
    if panic and not VAGUE_PANIC.search(panic):
        return panic
    return find_error_before_crash(lines) or panic or lines[-1]


def find_complaint(lines: list[str]) -> list[str] | None:
    """Return the kernel's first warning, leak or crash with the lines after it, if there is one."""
    # Linux 6.1's UML warns about its own fork, before any driver is loaded.
    if STARTED in lines:
        lines = lines[lines.index(STARTED):]

    for number, line in enumerate(lines):
        if KERNEL_COMPLAINT.search(line):
            return lines[number:number + CONTEXT_LINES]
    return None


def has_booted(lines: list[str]) -> bool:
    """Return whether the kernel got as far as the tests."""
    return FINISHED in lines or any(SUBTEST.match(line) for line in lines)


def judge(lines: list[str]) -> Verdict:
    """Return the verdict on a whole log."""
    if not has_booted(lines):
        reason = why_boot_failed(lines)
        return Verdict(failed=1, report=[f"User Mode Linux did not start: {reason}"])

    counter = ResultCounter()
    for line in lines:
        counter.read(line)
    verdict = counter.verdict

    complaint = find_complaint(lines)
    if complaint:
        verdict.fail(["The kernel complained:", *complaint])
    if FINISHED not in lines:
        verdict.fail(["The run did not finish:", *lines[-CONTEXT_LINES:]])
    elif not verdict.passed and not verdict.failed:
        verdict.fail(["No test ran."])
    return verdict


def main() -> int:
    log = Path(sys.argv[1])
    lines = log.read_text(errors="replace").splitlines()
    verdict = judge(lines)

    print("\n".join(verdict.report))
    if verdict.failed:
        print(f"The whole log is {log}")
        print(verdict.summary())
        return 1
    print(verdict.summary())
    return 0


if __name__ == "__main__":
    sys.exit(main())
