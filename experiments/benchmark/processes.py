"""What a whole process costs."""

import json
import os
import subprocess
import sys
from typing import NamedTuple

# A process inherits its parent's peak memory as its own, so a small one stands between it and the benchmark.
_MEASURE = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
output = subprocess.check_output([sys.executable, *sys.argv[1:]], text=True)
seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps([seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20, output]))
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    gigabytes: float  # the peak of the largest process
    output: str


def python(*words: str, cache: str | None = None) -> Cost:
    """Run Python with these arguments, and optionally with another compile cache."""
    environment = os.environ | ({"LDPCSIM_CACHE": cache} if cache else {})
    done = subprocess.run([sys.executable, "-c", _MEASURE, *words], env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(words)} failed:\n{done.stderr}")
    return Cost(*json.loads(done.stdout))
