"""Run one sweep whole, and again with 20 kills. Print the frames that were stored after each kill.

Each attempt is a fork of this warm process, so that the kills strike the simulation and not the imports.
"""

import json
import os
import random
import signal
import sys
import time
from pathlib import Path

from ldpcsim import InputError, codes
from ldpcsim.channels import AWGN
from ldpcsim.simulation import Stop, load, simulate
from ldpcsim.simulation._schedule import coordinator, point_run
from ldpcsim.simulation._store import ledger


def run(out, progress=None):
    channel, stop = AWGN(ebn0_db=[2, 3, 4, 4.5]), Stop(frame_errors=500)
    return simulate(codes.regular(n=96), channel, stop=stop, workers=2, out=out, progress=progress)


def attempt(out, number, rng):
    """Kill a run within a few hundredths of a second of its start, or of its first counts."""
    ready, tell = os.pipe()
    if not (child := os.fork()):
        try:
            run(out, lambda progress: any(point.seconds_left for point in progress.running) and os.write(tell, b"."))
        finally:
            os._exit(0)
    os.close(tell)
    if number % 4:
        os.read(ready, 1)
    time.sleep(rng.uniform(0, 0.06))
    os.kill(child, (signal.SIGKILL, signal.SIGKILL, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)[number % 5])
    os.waitpid(child, 0)
    os.close(ready)


def stored_frames(out):
    """An early kill may leave no counts, or no folder. Losing counts later shows as a fall to 0."""
    try:
        return int(load(out)["frames"].sum())
    except InputError:
        return 0


def main(folder):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits it ignored
    # Write all the time, so that kills also strike while files are appended to and replaced.
    coordinator._TICK_SECONDS, coordinator._TICKS_A_SAVE, ledger._COMPACT_AFTER = 0.003, 1, 20
    point_run._USUAL_RANGE, point_run._SHORTEST_RANGE = 0.005, 0.001
    whole, rng, stored = run(folder / "whole")["frames"].sum(), random.Random(0), []
    for number in range(20):
        attempt(folder / "killed", number, rng)
        stored.append(stored_frames(folder / "killed"))
    assert stored[-1] < whole, "the sweep ended before the last kill"
    run(folder / "killed")
    print(json.dumps(stored))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
