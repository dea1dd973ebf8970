"""The same code, rule, schedule, iterations and noise level in ldpcsim and in each peer that is at hand."""

import json
import os
import re
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import scipy.sparse

from experiments.benchmark.python_peers import SCALE
from experiments.benchmark.timing import Speed, Timer, our_timer, side_by_side
from ldpcsim import Code, channels, codes, decoders

PACKAGES = {"sionna": "sionna-no-rt", "ldpc": "ldpc"}
SECONDS = 2
ONE_THREAD = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workload(NamedTuple):
    code: Code
    ebn0_db: float
    rule: str
    precision: str
    schedule: str
    iterations: int

    def decoder(self) -> decoders.Decoder:
        shared: Any = {"precision": self.precision, "schedule": self.schedule, "max_iterations": self.iterations}
        return decoders.SumProduct(**shared) if self.rule == "sum_product" else decoders.MinSum(scale=SCALE, **shared)


def workloads(ethernet: Path | None) -> Iterator[Workload]:
    wimax, regular = codes.wimax(n=576, rate="1/2"), codes.regular(n=8000, dv=3, dc=6)
    long, heavy = codes.dvbs2(n=64800, rate="1/2"), codes.wifi(n=1944, rate="5/6")
    floats = [("sum_product", "float32"), ("min_sum", "float32")]
    nr = Code(codes.nr(base_graph=1, z=384).h, name="5G BG1 Z=384, all columns sent")
    points = [(wimax, 2.5), (wimax, 4.5), (heavy, 3.6), (regular, 1.5), (long, 1.3), (nr, 1.6)]
    if ethernet:
        points.append((Code(codes.file(ethernet).h, name="802.3an (2048,1723)"), 4.6))
    for code, ebn0_db in points:
        for rule, precision in [*floats, ("min_sum", "int16"), ("min_sum", "int8")]:
            yield Workload(code, ebn0_db, rule, precision, "layered", 50)
    for rule, precision in floats:  # the schedule that all peers have
        yield Workload(wimax, 2.0, rule, precision, "flooding", 20)


def find_peers(aff3ct: Path | None, python: Path) -> dict[str, str]:
    """Return the version of each peer that can be run."""
    versions = {}
    if aff3ct:
        said = subprocess.run([aff3ct, "--version"], capture_output=True, text=True).stdout
        versions["aff3ct"] = re.findall(r"aff3ct \(.*\) v?(\S+)", said)[0]
    for peer, package in PACKAGES.items():
        ask = f"import importlib.metadata as m; print(m.version('{package}'))"
        if version := subprocess.run([python, "-c", ask], capture_output=True, text=True).stdout.strip():
            versions[peer] = version
    return versions


def compare(aff3ct: Path | None, python: Path, ethernet: Path | None) -> Iterator[dict[str, Any]]:
    """Yield a row for each workload and simulator."""
    versions = find_peers(aff3ct, python)
    with tempfile.TemporaryDirectory() as folder:
        for work in workloads(ethernet):
            timers = {
                "ldpcsim": our_timer(
                    work.code, channels.AWGN(ebn0_db=work.ebn0_db), work.decoder(), seconds=SECONDS / 2
                )
            }
            if aff3ct:
                timers["aff3ct"] = _aff3ct_timer(aff3ct, work, Path(folder))
            if work.schedule == "flooding":
                timers |= {
                    peer: _python_timer(python, peer, work, Path(folder)) for peer in PACKAGES if peer in versions
                }
            speeds = side_by_side(timers, rounds=3)
            for simulator, speed in speeds.items():
                ratio = speeds["ldpcsim"].frames_per_second / speed.frames_per_second
                settings = work._asdict() | {"code": work.code.name, "simulator": simulator}
                megabits = speed.frames_per_second * work.code.n / 1e6
                yield settings | speed._asdict() | {"megabits_per_second": megabits, "times_slower": ratio}


def _aff3ct_timer(binary: Path, work: Workload, folder: Path) -> Timer:
    """AFF3CT at its best: SIMD across frames, fast noise and quantiser, the all-zero word. It has no 8-bit NMS."""
    matrix = folder / f"{work.code.fingerprint}.alist"
    if not matrix.exists():
        with warnings.catch_warnings(action="ignore"):  # that the file does not say where the message is
            codes.export(work.code, matrix)
    rule = "--dec-implem SPA" if work.rule == "sum_product" else f"--dec-implem NMS --dec-norm {SCALE}"
    schedule = {"layered": "BP_HORIZONTAL_LAYERED", "flooding": "BP_FLOODING"}[work.schedule]
    numbers = "-p 32" if work.precision == "float32" else "-p 16 --qnt-implem FAST --qnt-bits 12 --qnt-dec 5"  # as ours
    options = (
        f"-C LDPC -t 1 -K {work.code.k} -N {work.code.n} -m {work.ebn0_db} -M {work.ebn0_db} -i {work.iterations} "
        f"{numbers} --src-type AZCW --chn-implem FAST --mdm-implem FAST {rule} "
        f"--dec-type {schedule} --dec-simd INTER -e 1000000000 --sim-stop-time {SECONDS} --ter-freq 0"
    )

    def timed() -> Speed:
        said = subprocess.check_output([binary, *options.split(), "--dec-h-path", matrix], text=True)
        cells = re.split(r"\|+", next(line for line in said.splitlines() if "||" in line and line[0] != "#"))
        frames, frame_errors, megabits_per_second = int(float(cells[2])), int(float(cells[4])), float(cells[7])
        return Speed(1e6 * megabits_per_second / work.code.k, frames, frame_errors / frames)

    return timed


def _python_timer(python: Path, peer: str, work: Workload, folder: Path) -> Timer:
    matrix = folder / "h.npz"
    scipy.sparse.save_npz(matrix, scipy.sparse.csr_matrix(work.code.h))
    sigma = channels.AWGN().noise(work.ebn0_db, work.code.rate)
    script = Path(__file__).with_name("python_peers.py")
    command = [python, script, peer, matrix, work.code.k, sigma, work.rule, work.iterations, 2 * SECONDS]
    return lambda: Speed(*json.loads(subprocess.check_output(list(map(str, command)), env=ONE_THREAD).splitlines()[-1]))
