"""Run one job: `step.py PLAN MODULE.FUNCTION FILE...`, in a warm worker if there are any, or else here."""

import json
import os
import sys
from multiprocessing.connection import Client


def in_a_worker(key: str, address: str) -> int:
    with Client(address, authkey=key.encode()) as pool:
        pool.send_bytes(json.dumps(sys.argv[1:]).encode())
        status, log = json.loads(pool.recv_bytes())
    sys.stderr.buffer.write(log.encode(errors="backslashreplace"))
    return status


def here() -> int:
    from donghai.pipeline.steps.jobs import run_step, spare_the_collector

    spare_the_collector()
    return run_step(*sys.argv[1:])


workers = os.environ.get("DONGHAI_WORKERS")
sys.exit(in_a_worker(*workers.split(" ", 1)) if workers else here())
