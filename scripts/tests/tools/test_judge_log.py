# SPDX-License-Identifier: GPL-2.0-only
"""Check that whatever goes wrong under UML makes "make test" fail."""

import subprocess
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[3] / "scripts/make/judge_log.py"

GOOD_LOG = """init: started
    # Subtest: suite
    ok 1 plain
        # Subtest: parameters
        ok 1 first
        ok 2 second
    ok 2 parameters
ok 1 suite
init: finished
"""
STACK_TRACE = """CPU: 0 PID: 1 Comm: init
Call Trace:
 [<6001>] show_stack+0x1/0x2
"""
INIT_KILLED = "Kernel panic - not syncing: Attempted to kill init! exitcode=0x0000000b"


def judge(log):
    """Run judge_log.py on a log, and return the result."""
    with tempfile.NamedTemporaryFile("w") as file:
        print(log, file=file, flush=True)
        return subprocess.run([SCRIPT, file.name], capture_output=True, text=True)


class JudgeLog(unittest.TestCase):
    def assert_verdict(self, log, status, summary):
        """Check the exit status and the last line of the output."""
        result = judge(log)
        self.assertEqual(result.stdout.splitlines()[-1], summary)
        self.assertEqual(result.returncode, status)

    def test_counts_each_case_once(self):
        self.assert_verdict(GOOD_LOG, 0, "3 passed, 0 failed")

    def test_failed_case(self):
        # KUnit also marks everything that contains the case as failed.
        log = GOOD_LOG
        for result in ("ok 2 second", "ok 2 parameters", "ok 1 suite"):
            log = log.replace(result, f"not {result}")
        self.assert_verdict(log, 1, "2 passed, 1 failed")

    def test_kernel_complaints(self):
        complaints = (
            "WARNING: CPU: 0 PID: 1",
            "BUG: KASAN: use-after-free",
            "unreferenced object 0x1",
            "init: failed: insmod",
        )
        for complaint in complaints:
            with self.subTest(complaint):
                self.assert_verdict(GOOD_LOG + complaint, 1, "3 passed, 1 failed")

    def test_crash(self):
        log = GOOD_LOG.replace("init: finished", "")
        self.assert_verdict(log, 1, "3 passed, 1 failed")

    def test_failed_boot_reports_its_cause_and_no_stack_trace(self):
        output_after_cause = {
            "userspace - ptrace set fp regs failed, errno = 14": f"{INIT_KILLED}\n{STACK_TRACE}",
            "Kernel panic - not syncing: No working init found.": STACK_TRACE,
            INIT_KILLED: STACK_TRACE,
            "Couldn't allocate shadow memory: Cannot allocate memory": "",
        }
        for cause, rest in output_after_cause.items():
            with self.subTest(cause):
                result = judge(f"Run /init as init process\n{cause}\n{rest}")
                lines = result.stdout.splitlines()
                self.assertEqual(result.returncode, 1)
                self.assertEqual(lines[0], f"User Mode Linux did not start: {cause}")
                # The other two lines are the path of the log and the summary.
                self.assertEqual(len(lines), 3)

    def test_empty_run(self):
        self.assert_verdict("init: started\ninit: finished", 1, "0 passed, 1 failed")
