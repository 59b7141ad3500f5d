"""Warm workers. On one machine a job is handed to a process that has its libraries and kernels loaded already.

A job's script (workflow/scripts/step.py) calls the address in `DONGHAI_WORKERS`, and waits for its status and its log.
On a cluster nothing listens, and each job runs in its own process.
"""

import atexit
import contextlib
import io
import json
import os
import secrets
import subprocess
import sys
import threading
import traceback
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener

import psutil

from donghai.core.threads import ONE_THREAD
from donghai.pipeline.steps.jobs import run_step, spare_the_collector

RETIRE_BYTES = 600 * 2**20  # a worker that has grown to this gives its memory back
Outcome = tuple[int, str]


class Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", "donghai.pipeline.workers"]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | ONE_THREAD)
        self.is_usable = True

    def run(self, job: bytes) -> Outcome:
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(job + b"\n")
            self.process.stdin.flush()
            status, log, size = json.loads(self.process.stdout.readline())
        except (OSError, ValueError):
            status, log, size = 1, "Error: the job's process was killed, perhaps for lack of memory.\n", 0
        self.is_usable = status == 0 and size < RETIRE_BYTES
        return status, log

    def stop(self) -> None:
        self.process.communicate()


class Pool:
    """Snakemake limits how many jobs run at once, and so how many workers there are."""

    def __init__(self) -> None:
        self.idle: list[Worker] = []

    def serve(self, listener: Listener) -> None:
        while True:
            with contextlib.suppress(AuthenticationError, EOFError, ConnectionError):
                threading.Thread(target=self.answer, args=[listener.accept()], daemon=True).start()

    def answer(self, caller: Connection) -> None:
        with caller, contextlib.suppress(EOFError, OSError):  # the job was cancelled
            caller.send_bytes(json.dumps(self.run(caller.recv_bytes())).encode())

    def run(self, job: bytes) -> Outcome:
        try:
            worker = self.idle.pop()  # the last to work is the warmest
        except IndexError:
            worker = Worker()
        outcome = worker.run(job)
        if worker.is_usable:
            self.idle.append(worker)
        else:
            worker.stop()
        return outcome

    def stop(self) -> None:
        for worker in self.idle:
            worker.stop()


def start_workers() -> None:
    """For the jobs of this process, until it ends."""
    key = secrets.token_hex()
    try:
        listener = Listener(backlog=256, authkey=key.encode())
    except OSError:  # no local socket here, so each job starts cold
        return
    pool = Pool()
    threading.Thread(target=pool.serve, args=[listener], daemon=True).start()
    atexit.register(pool.stop)
    os.environ["DONGHAI_WORKERS"] = f"{key} {listener.address}"


def _work() -> None:
    """A job a line, until the pool closes our input. What libraries print must not mix with the answers."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    spare_the_collector()
    for line in sys.stdin.buffer:
        with contextlib.redirect_stderr(io.StringIO()) as log:
            try:
                status = run_step(*json.loads(line))
            except Exception:
                status = 1
                traceback.print_exc()
        print(json.dumps([status, log.getvalue(), psutil.Process().memory_info().rss]), file=answers, flush=True)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        _work()
