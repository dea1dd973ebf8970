"""How many workers one coordinator can feed: ``python experiments/coordinator_cost.py``.

A real Dask scheduler on loopback serves two worker processes that have many threads between them. Their channel
sleeps instead of computing, so they behave like as many cores on a machine that has few. The figures are the CPU time
that this process and the scheduler spend on each range of frames, and how busy the threads are kept.
"""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import psutil
from distributed import Client
from numpy.typing import NDArray

from ldpcsim import Stop, codes, simulate
from ldpcsim.channels import CustomChannel
from ldpcsim.decoders import MinSum
from ldpcsim.simd._host import host
from ldpcsim.simulation import Dask, Progress

FRAME_SECONDS = 0.25
SETTLING_SECONDS, MEASURED_SECONDS = 40, 40
RESULT = Path(__file__).resolve().parent.parent / "results/published/coordinator_cost/results.csv"


class Sleeping(CustomChannel):
    def llrs(self, bits: NDArray[np.uint8], noise: float, rng: np.random.Generator) -> NDArray[np.floating]:
        time.sleep(FRAME_SECONDS)
        return (1.0 - 2.0 * bits) * rng.uniform(1, 2, bits.shape)


class Reading(NamedTuple):
    seconds: float
    frames: int
    ranges: int
    coordinator_seconds: float
    scheduler_seconds: float


@contextlib.contextmanager
def cluster(threads: int) -> Iterator[tuple[str, psutil.Process]]:
    """Yield the address and the process of a scheduler that has two workers."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address, loopback = f"tcp://127.0.0.1:{port}", ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
    worker = ["dask_worker", address, "--no-nanny", "--memory-limit=0", f"--nthreads={threads // 2}"]
    environment = os.environ | {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False"}  # it samples every thread
    with contextlib.ExitStack() as stack:
        processes = []
        for program, *options in (["dask_scheduler", f"--port={port}"], worker, worker):
            words = [sys.executable, "-m", f"distributed.cli.{program}", *options, *loopback, "--no-dashboard"]
            processes.append(stack.enter_context(subprocess.Popen(words, env=environment, stderr=subprocess.DEVNULL)))
            stack.callback(processes[-1].kill)
        yield address, psutil.Process(processes[0].pid)


def ranges_done(dask_scheduler: Any) -> int:
    return sum(prefix.state_counts.get("memory", 0) for prefix in dask_scheduler.task_prefixes.values())


def measure(threads: int) -> dict[str, Any]:
    readings: list[Reading] = []
    with cluster(threads) as (address, scheduler), Client(address, timeout=120) as client:

        def read(progress: Progress) -> None:
            is_due = progress.seconds > SETTLING_SECONDS + len(readings) * MEASURED_SECONDS
            if is_due and progress.running:
                ranges, busy = client.run_on_scheduler(ranges_done), sum(scheduler.cpu_times()[:2])
                readings.append(
                    Reading(progress.seconds, progress.running[0].frames, ranges, time.process_time(), busy)
                )

        client.wait_for_workers(2)
        stop = Stop(frame_errors=None, total_seconds=SETTLING_SECONDS + MEASURED_SECONDS + 5)
        with tempfile.TemporaryDirectory() as out:
            backend = Dask(address=address, timeout=60)
            simulate(codes.regular(n=24), Sleeping(p=0.1), MinSum(), stop=stop, backend=backend, out=out, progress=read)
    spent = Reading._make(np.subtract(readings[1], readings[0]))
    return {
        "cpu": host().cpu,
        "threads": threads,
        "ranges": int(spent.ranges),
        "range_seconds": spent.frames * FRAME_SECONDS / spent.ranges,
        "coordinator_ms_per_range": 1e3 * spent.coordinator_seconds / spent.ranges,
        "scheduler_ms_per_range": 1e3 * spent.scheduler_seconds / spent.ranges,
        "threads_busy": spent.frames * FRAME_SECONDS / (threads * spent.seconds),
    }


if __name__ == "__main__":
    table = pd.DataFrame([measure(threads) for threads in (250, 1000)]).round(3)
    RESULT.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(RESULT, index=False)
    print(table.to_string(index=False))
