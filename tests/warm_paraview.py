"""A pvpython that starts once, and forks for each script.

A start costs three seconds, which is more than most cases then need. Each script still has a
process of its own, in which nothing has run yet, and which ends as any pvpython does.
"""

import gc
import json
import os
import runpy
import select
import signal
import subprocess
import sys
from pathlib import Path

# These differ from case to case, and ParaView's start finds nothing in them.
_OF_THE_CASE = "XDG_CONFIG_HOME", "PYTEST_CURRENT_TEST"


def _shared_variables():
    return {name: value for name, value in os.environ.items() if name not in _OF_THE_CASE}


class WarmParaView:
    def __init__(self, pvpython, preamble, folder):
        self.folder, self.variables = folder, _shared_variables()
        start = folder / "start.py"
        answers, theirs = os.pipe()  # ParaView has its own ways with the standard output.
        start.write_text(f"{preamble}\nimport warm_paraview\nwarm_paraview.serve({theirs})\n")
        self.process = subprocess.Popen(
            [*pvpython, "--no-mpi", start],  # MPI does not survive a fork.
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            pass_fds=[theirs],
            env={**os.environ, "XDG_CONFIG_HOME": str(folder)},
        )
        os.close(theirs)
        self.answers = open(answers, "rb", buffering=0)  # noqa: SIM115
        self.threads = int(self.answers.readline() or 0)
        assert self.threads, self.process.communicate()[1].decode()
        os.set_blocking(self.process.stderr.fileno(), False)
        self.said_at_start = (self.process.stderr.read() or b"").decode()

    def is_as_good_as_new(self):
        """A fork lacks the other threads, and the effect of any variable that a case has set."""
        return self.threads == 1 and self.variables == _shared_variables()

    def run(self, script, cwd, timeout):
        logs = [self.folder / name for name in ("stdout", "stderr")]
        variables = {name: os.environ[name] for name in _OF_THE_CASE}
        request = json.dumps([script, str(cwd), variables, [*map(str, logs)]])
        os.write(self.process.stdin.fileno(), f"{request}\n".encode())
        fork = int(self.answers.readline())
        try:
            select.select([self.answers], [], [], timeout)
        finally:
            if not select.select([self.answers], [], [], 0)[0]:
                os.kill(fork, signal.SIGKILL)
            status = int(self.answers.readline())
        printed, said = (log.read_text() for log in logs)
        return subprocess.CompletedProcess(script, status, printed, self.said_at_start + said)

    def close(self):
        self.process.communicate()
        self.answers.close()


def serve(answers):
    """In pvpython. It has drawn nothing, so each fork makes its own connection to the display."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()  # As the first call of any kernel would.
    gc.freeze()  # Else each fork searches all the modules for garbage, and so copies them.
    os.write(answers, b"%d\n" % len(os.listdir("/proc/self/task")))
    with open(0, closefd=False) as requests:
        for request in requests:
            if not (fork := os.fork()):
                os.close(answers)
                return _run(*json.loads(request))
            os.write(answers, b"%d\n" % fork)
            os.write(answers, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1]))


def _run(script, cwd, variables, logs):
    for number, (path, mode) in enumerate([(os.devnull, "r"), *((log, "w") for log in logs)]):
        with open(path, mode) as stream:
            os.dup2(stream.fileno(), number)
    os.chdir(cwd)
    os.environ.update(variables)
    sys.path[0] = str(Path(script).parent)
    runpy.run_path(script, run_name="__main__")
