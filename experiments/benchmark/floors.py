"""What it costs to reach error rates that counting cannot: whole runs from the command line, on one worker."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from experiments.benchmark.processes import python

_TANNER = "code=qc count=codeword decoder=min_sum decoder.scale=0.75 decoder.precision=int16"
_WIMAX = "code=wimax decoder=min_sum decoder.scale=0.75"
_ETHERNET = "decoder=min_sum decoder.scale=0.5 decoder.schedule=flooding decoder.max_iterations=30 channel.ebn0_db=4.5"
_DVB = "code=dvbs2 decoder=min_sum decoder.scale=0.75 decoder.max_iterations=20"
_ERRORS = 60  # as narrow as so many counted errors: within ±30%


class Workload(NamedTuple):
    name: str
    settings: list[str]
    most_seconds: float | None
    published_fer: float | None = None  # in aff3ct/error_rate_references, from 100 errors


def workloads(ethernet: Path | None) -> Iterator[Workload]:
    for name, code in (("Tanner (155,64)", _TANNER), ("WiMAX (576,288)", _WIMAX)):
        for fer, seconds in (("1e-12", 60), ("1e-15", 300)):
            yield Workload(f"{name}, the curve to {fer}", f"{code} stop.target_fer={fer}".split(), seconds)
    if ethernet:
        yield Workload("802.3an at 4.5 dB", ["code=file", f"code.path={ethernet}", *_ETHERNET.split()], 120, 4.06e-9)
    short = f"{_DVB} code.n=16200 code.rate=8/9 channel.ebn0_db=4.6"
    yield Workload("DVB-S2 (16200,14400) at 4.6 dB", short.split(), 600, 2.76e-7)
    long = f"{_DVB} code.n=64800 code.rate=8/9 decoder.precision=int16 channel.ebn0_db=4.0 stop.max_frames=1"
    yield Workload("DVB-S2 (64800,57600) at 4 dB, one replica", long.split(), None)


def floors(ethernet: Path | None) -> Iterator[dict[str, Any]]:
    for work in workloads(ethernet):
        is_curve = any(setting.startswith("stop.target_fer") for setting in work.settings)
        table, seconds, gigabytes = _run([*work.settings, f"estimator={'auto' if is_curve else 'rare_event'}"])
        estimates = table[table["estimator"] == "rare_event"]
        yield {
            "workload": work.name,
            "cpu_seconds": seconds,
            "at_most": work.most_seconds,
            "gigabytes": gigabytes,
            "points": table["ebn0_db"].nunique(),
            "last_fer": estimates["fer"].iloc[-1],
            "published_fer": work.published_fer,
            "last_decodings": estimates["decodings"].iloc[-1],
            "widest_interval": (estimates["fer_high"] / estimates["fer"]).max() - 1,
            "settled": estimates["settled"].all(),
        }


def _run(settings: list[str]) -> tuple[pd.DataFrame, float, float]:
    """Return a run's table, its CPU seconds, start-up included, and its peak gigabytes."""
    with tempfile.TemporaryDirectory() as out:
        shared = [f"stop.frame_errors={_ERRORS}", "workers=1", f"out={out}"]
        cost = python("-m", "ldpcsim", "run", *settings, *shared)
        return pd.read_csv(Path(out, "results.csv")), cost.cpu_seconds, cost.gigabytes
