"""The CPU time and memory of work beside simulating: building codes, matrix files, searching for sets, and theory."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from experiments.benchmark.processes import python

_TIMED = """
import time
from ldpcsim import codes
{warm_up}
start = time.process_time()
{call}
print(time.process_time() - start)
"""
_BUILDS = (
    "regular(n=10**6)",
    "regular(n=10**7)",
    'irregular(n=10**6, preset="rsu_50")',
    'irregular(n=10**6, preset="chung_8000")',
    "peg(n=10**4)",
    'peg(n=10**4, preset="rsu_50")',
    "peg(n=10**5)",
)
_SEARCHES = (
    "code=qc max_size=12 max_unsatisfied=3",
    "code=qc kind=stopping",
    "code=wimax kind=codeword",
    "code=ccsds_tc kind=codeword",
    "code=margulis max_size=14 max_unsatisfied=4 time_limit=60",
)
_ETHERNET_SEARCH = "kind=absorbing max_size=8 max_unsatisfied=8 time_limit=240"
_THEORY = (
    "threshold(regular(3, 6), AWGN())",
    'threshold(regular(3, 6), AWGN(), accuracy="fine")',
    "threshold(regular(3, 6), AWGN(), MinSum(scale=0.75))",
    'threshold(preset("rsu_50"), AWGN())',
    "design(AWGN(), max_degree=50)",
)
_THEORY_WARM_UP = """
from ldpcsim.analysis import design, threshold
from ldpcsim.channels import AWGN
from ldpcsim.decoders import MinSum
regular, preset = codes.DegreeDistribution.regular, codes.DegreeDistribution.preset
threshold(regular(4, 8), AWGN())
"""


def tasks(ethernet: Path | None) -> Iterator[dict[str, Any]]:
    for call in _BUILDS:
        yield _call(call, f"codes.{call}", warm_up="codes.peg(n=200), codes.irregular(n=2000, preset='rsu_50')")
    yield from _files()
    for call in _THEORY:
        yield _call(call, call, _THEORY_WARM_UP)
    for kind in ("absorbing", "stopping", "codeword"):  # to compile
        python("-m", "ldpcsim", "sets", "code=qc", f"kind={kind}", "max_size=4")
    for settings in _SEARCHES:
        yield _search(settings, settings.split())
    if ethernet:
        yield _search(f"802.3an {_ETHERNET_SEARCH}", ["code=file", f"code.path={ethernet}", *_ETHERNET_SEARCH.split()])


def _files() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        for extension in ("alist", "mtx", "npz", "mat"):
            small, large = (repr(str(Path(folder, f"{name}.{extension}"))) for name in ("small", "large"))
            warm_up = f"codes.export(codes.regular(n=100), {small}); codes.file({small})"
            build = f"{warm_up}; code = codes.regular(n=10**6)"
            yield _call(f"write .{extension}, n=10^6", f"codes.export(code, {large})", build)
            yield _call(f"read .{extension}, n=10^6", f"codes.file({large})", warm_up)


def _call(what: str, call: str, warm_up: str) -> dict[str, Any]:
    """Time one call in a process of its own, after a small one that loads its kernels."""
    cost = python("-c", _TIMED.format(warm_up=warm_up, call=call))
    return {"what": what, "cpu_seconds": float(cost.output), "gigabytes": cost.gigabytes}


def _search(what: str, settings: list[str]) -> dict[str, Any]:
    cost = python("-m", "ldpcsim", "sets", *settings)
    return {"what": f"sets {what}", "cpu_seconds": cost.cpu_seconds, "gigabytes": cost.gigabytes}
