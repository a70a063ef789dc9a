# SPDX-License-Identifier: GPL-2.0-only
"""Whatever goes wrong under UML has to fail "make test"."""

import subprocess
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/make/judge_log.py"
GOOD = """init: started
    # Subtest: suite
    ok 1 plain
        # Subtest: parameters
        ok 1 first
        ok 2 second
    ok 2 parameters
ok 1 suite
init: finished
"""


def report(log):
    with tempfile.NamedTemporaryFile("w") as file:
        print(log, file=file, flush=True)
        result = subprocess.run([SCRIPT, file.name], capture_output=True,
                                text=True)
    return result.returncode, result.stdout.splitlines()


def judge(log):
    status, lines = report(log)
    return status, lines[-1]


class JudgeLog(unittest.TestCase):
    def test_counts_each_case_once(self):
        self.assertEqual(judge(GOOD), (0, "3 passed, 0 failed"))

    def test_failed_case(self):
        log = GOOD.replace("ok 2", "not ok 2").replace("ok 1 s", "not ok 1 s")
        self.assertEqual(judge(log), (1, "2 passed, 1 failed"))

    def test_kernel_complaints(self):
        for line in ("WARNING: CPU: 0 PID: 1", "BUG: KASAN: use-after-free",
                     "unreferenced object 0x1", "init: failed: insmod"):
            with self.subTest(line):
                self.assertEqual(judge(GOOD + line), (1, "3 passed, 1 failed"))

    def test_crash(self):
        self.assertEqual(judge(GOOD.replace("init: finished", "")),
                         (1, "3 passed, 1 failed"))

    def test_death_before_the_first_test_gives_its_cause_and_no_stack(self):
        stack = "CPU: 0 PID: 1 Comm: init\nCall Trace:\n [<6001>] show_stack+0x1/0x2\n"
        killed = "Kernel panic - not syncing: Attempted to kill init! exitcode=0x0000000b"
        for cause, rest in (
            ("userspace - ptrace set fp regs failed, errno = 14", f"{killed}\n{stack}"),
            ("Kernel panic - not syncing: No working init found.", stack),
            (killed, stack),
            ("Couldn't allocate shadow memory: Cannot allocate memory", ""),
        ):
            with self.subTest(cause):
                status, lines = report(f"Run /init as init process\n{cause}\n{rest}")
                self.assertEqual((status, lines[0], len(lines)),
                                 (1, f"User Mode Linux did not start: {cause}", 3))

    def test_empty_run(self):
        self.assertEqual(judge("init: started\ninit: finished"),
                         (1, "0 passed, 1 failed"))
